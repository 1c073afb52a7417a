# SPDX-License-Identifier: MIT
"""panel.py SECONDS: run by the script beside it. A Linux guest at 1024x768@60, in Chromium."""
import pathlib
import statistics
import subprocess
import sys
import time

from common import VIDADC
from panel_page import Browser, Run

TCG = ["-accel", "tcg"]
CHANGES = 20

# Notes each picture that is put on a canvas, with its first pixel's red.
COUNT_PICTURES = """
const put = CanvasRenderingContext2D.prototype.putImageData;
window.drawn = { left: 0, right: 0 };
window.onDrawn = () => {};
CanvasRenderingContext2D.prototype.putImageData = function (image, ...rest) {
    const side = this.canvas.closest(".pane").id;
    put.call(this, image, ...rest);
    if (this.canvas.className === "picture") {
        drawn[side]++;
        onDrawn(side, image.data[4 * (image.width + 1)]);
    }
};"""

# From a slider's move until the animation frame after the picture that shows it
TIME_A_CHANGE = """
const [gain, done] = arguments, slider = document.getElementById("knob-red-gain");
const start = performance.now();
window.onDrawn = (side, red) => {
    if (side === "right" && (red < 200) === (gain === 255)) {
        window.onDrawn = () => {};
        requestAnimationFrame(() => done(performance.now() - start));
    }
};
slider.value = gain;
slider.dispatchEvent(new Event("input"));"""


def tasks(pid):
    return list(pathlib.Path(f"/proc/{pid}/task").iterdir())


def descendants(pid):
    children = [int(word) for task in tasks(pid)
                for word in (task / "children").read_text().split()]
    return children + [below for child in children for below in descendants(child)]


def cpu_s(pids):
    return sum(int((task / "schedstat").read_text().split()[0])
               for pid in pids for task in tasks(pid)) / 1e9


def shares(seconds, **groups):
    """Each group of processes' share of a core over that time, in percent."""
    before = {name: cpu_s(pids) for name, pids in groups.items()}
    time.sleep(seconds)
    return {name: 100 * (cpu_s(pids) - before[name]) / seconds for name, pids in groups.items()}


def describe(percents):
    return ", ".join(f"{name} {percent:.2f}%" for name, percent in percents.items())


def parts_of(process):
    return {"vidadc": [process.pid], "QEMU": descendants(process.pid)}


def frame_rate(browser, run, seconds, left):
    browser.choose("left-choice", left)
    browser.script("drawn.left = drawn.right = 0; window.since = performance.now()")
    load = shares(seconds, **parts_of(run.process),
                  Chromium=descendants(browser.driver.service.process.pid))
    rates = browser.script("return [drawn.left, drawn.right].map("
                           "(count) => 1000 * count / (performance.now() - since))")
    print(f"{left} and screen, both moving: {rates[0]:.1f} and {rates[1]:.1f} frames a second; "
          f"of a core: {describe(load)}")


def delay(browser, right):
    browser.choose("right-choice", right)
    times_ms = []
    for number in range(CHANGES):
        time.sleep(0.5)  # so that the page has slowed down, as it does when nothing moves
        times_ms.append(browser.driver.execute_async_script(
            TIME_A_CHANGE, 0x66 if number % 2 else 0xff))
    print(f"from a slider to the {right}: median {statistics.median(times_ms):.0f} ms, "
          f"worst {max(times_ms):.0f} ms of {CHANGES}")


def main(seconds):
    with Run(qemu=TCG) as run:
        with Browser() as browser:
            browser.open(run)
            browser.script(COUNT_PICTURES)
            delay(browser, "pins")
            delay(browser, "screen")
            run.post("source", name="pattern", value="moving")
            frame_rate(browser, run, seconds, "source")
            frame_rate(browser, run, seconds, "pins")
        run.post("source", name="pattern", value="bars")
        print("after the tab is closed:", describe(shares(seconds, **parts_of(run.process))))
        thread, = (task for task in tasks(run.process.pid)
                   if (task / "comm").read_text() == "panel\n")
        before = (thread / "schedstat").read_text().split()[0]
        time.sleep(seconds)
        used_ns = int((thread / "schedstat").read_text().split()[0]) - int(before)
        print(f"the panel's thread alone: {used_ns / seconds / 1e7:.4f}%")

    # The shell keeps a run that has no display going, with the picture live.
    with subprocess.Popen([VIDADC, "run", "--shell", "--", *TCG], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as plain:
        plain.stdout.readline()
        time.sleep(seconds)
        print("without --panel:", describe(shares(seconds, **parts_of(plain))))
        plain.terminate()


if __name__ == "__main__":
    main(float(sys.argv[1]))
