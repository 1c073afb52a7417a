# SPDX-License-Identifier: MIT
"""A user who makes random moves in a browser. VIDADC_MOVES_SEED picks other ones."""
import os
import random
import re

import pytest
from selenium.common.exceptions import NoSuchElementException, StaleElementReferenceException

import screens
from common import psnr, save, vidadc
from linux_guest import PATIENCE_S, Monitor
from panel_page import Browser, Run, wait_for

SEED = os.environ.get("VIDADC_MOVES_SEED", "1")
GOOD_DB = 40
# The SDA 9206 halves the resolution of colour, and filters all three signals.
TV_DB = 30
# With each change of the page's word, this compares the two pictures that the page shows then.
WATCH_THE_PAGE = """
    const pixels = (side) => {
        const canvas = document.querySelector(`#${side} .picture`);
        return canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    };
    const check = () => {
        const isGood = document.getElementById("verdict").className === "good";
        const showsScreen = document.querySelector("#right-choice [value=screen]").checked;
        if (isGood && showsScreen) {
            const [source, screen] = [pixels("left"), pixels("right")];
            const squares = source.reduce((sum, code, i) => sum + (code - screen[i]) ** 2, 0);
            if (!(10 * Math.log10(255 ** 2 * source.length / squares) >= arguments[0])) {
                console.error("a wrong screen is called good");
            }
        }
    };
    new MutationObserver(check).observe(
        document.getElementById("verdict"), { attributes: true, subtree: true, childList: true });
"""


def photo(seed, width, height):
    """With a white square, since Auto takes the brightest flat area for white."""
    picture = screens.photo(random.Random(seed), width, height)
    picture[40:120, 40:120] = 255
    return picture


class User:
    def __init__(self, page, run, monitor, chip):
        self.page, self.run, self.monitor = page, run, monitor
        self.draw = random.Random(f"{SEED} {chip}")
        self.is_tv = chip == "sda9206"
        self.setup = run.setup()
        self.drops = 0
        self.tabs = []
        self.open_tab()

    def open_tab(self):
        self.page.open(self.run, said="")
        self.page.script(WATCH_THE_PAGE, GOOD_DB)
        self.tabs.append(self.page.driver.current_window_handle)

    def change_mode(self):
        self.page.select("#source-mode", self.draw.choice(
            ["720x480i@60", "720x576i@50"] if self.is_tv else
            ["640x480@60", "640x480@75", "800x600@60", "720x480@60"]))

    def change_signal(self):
        name, values = self.draw.choice([
            ("sync", ["separate", "composite", "green"]), ("encoding", ["rgb", "ypbpr"]),
            ("quality", ["ideal", "typical"])])
        self.page.choose(f"source-{name}", self.draw.choice(values))

    def pull_or_plug(self):
        self.page.click("#source-connected")

    def drop_picture(self):
        self.drops += 1
        name = f"{self.drops}.png"
        save(name, photo(self.drops, *self.draw.choice([(640, 480), (640, 360), (360, 480)])))
        self.page.drop(name)
        self.page.wait_for_text("#choose", name)

    def make_mistake(self):
        name = self.draw.choice(self.setup["mistakes"])["name"]
        self.page.click("#mistakes-button")
        self.page.press(name)

    def cure(self):
        ids = self.page.script("return [...document.querySelectorAll('#findings button')]"
                               ".map((button) => button.parentNode.dataset.id)")
        which = self.draw.random()
        try:
            if ids:
                self.page.click(f"[data-id={ids[int(which * len(ids))]}] button")
        except (NoSuchElementException, StaleElementReferenceException):
            pass  # noise has made the finding come and go

    def edit(self):
        register = self.draw.choice([row for row in self.setup["registers"] if row["writable"]])
        self.page.type(f"field-{register['name']}", f"{self.draw.randrange(256):02x}")

    def hold(self):
        self.page.click("#hold")

    def reload(self):
        self.page.reload()
        self.page.script(WATCH_THE_PAGE, GOOD_DB)

    def change_tab(self):
        if len(self.tabs) == 1:
            self.page.driver.switch_to.new_window("tab")
            self.open_tab()
        else:
            self.tabs.reverse()
            self.page.driver.switch_to.window(self.tabs[-1])

    def press_auto(self):
        self.page.click("#auto")

    def move(self):
        weights = {self.change_mode: 2, self.change_signal: 3, self.pull_or_plug: 0.5,
                   self.drop_picture: 0.5, self.make_mistake: 4, self.cure: 5, self.edit: 4,
                   self.hold: 1, self.reload: 1, self.change_tab: 1, self.press_auto: 0.5}
        move, = self.draw.choices(list(weights), weights.values())
        print(move.__name__)
        move()
        self.look()

    def wait(self):
        """Until the page has sent all, the guest has done with it, and the page shows that."""
        catch_up = """const done = arguments[0];
            import("./link.js").then(({ isBehind }) => {
                const timer = setInterval(() => isBehind() || done(clearInterval(timer)), 20);
            });"""
        self.page.driver.execute_async_script(catch_up)
        state = wait_for("the mistake", lambda: (state := self.run.settle()) and (
            not state["mistake"]["isPending"] or state["source"]["connected"] == "off") and state)
        self.page.driver.execute_async_script(catch_up)
        return state

    def screen_db(self):
        source, screen = self.run.look(left="source", right="source")["left"], self.monitor.screen()
        return psnr(screen, source) if screen.shape == source.shape else 0

    def last_frame_ns(self):
        return self.monitor.execute("qom-get", path="cap", property="frame-done-ns")

    def look(self):
        """What the page calls good is right, and alive, in QEMU's own window."""
        state = self.wait()
        if self.page.verdict() == "good":
            frame_ns = self.last_frame_ns()
            is_right = self.screen_db() >= GOOD_DB - 0.5 and not state["held"]
            # The page may have been a look behind.
            wait_for("a frame, or another verdict", lambda: self.page.verdict() != "good" or (
                is_right or self.screen_db() >= GOOD_DB) and self.last_frame_ns() > frame_ns)
        assert not self.page.script_errors()

    def recover(self):
        print("recover")
        if self.wait()["source"]["connected"] == "off":
            self.pull_or_plug()
        self.page.make_mistake("No mistake")
        if self.is_tv:
            # No register makes this chip take other signals.
            self.page.choose("source-encoding", "ypbpr")
            if self.wait()["source"]["sync"] == "separate":
                self.page.choose("source-sync", "green")
        self.press_auto()
        self.wait()
        wait_for("a live screen", lambda: self.page.verdict() not in ("frozen", "open"))
        assert self.screen_db() >= (TV_DB if self.is_tv else GOOD_DB), self.run.state()
        wait_for("the page to say so", lambda: self.page.verdict() in ("good", "limited"))


def replay(path):
    return vidadc("test", path, timeout=30 * PATIENCE_S)


@pytest.mark.parametrize("chip, count", [("ad9883a", 8), *(
    pytest.param(chip, 200, marks=pytest.mark.slow)
    for chip in ("ad9883a", "mst9883", "cat9883c", "sda9206"))])
def test_random_moves(chip, count):
    monitor = Monitor()
    save("first.png", photo(0, 640, 480))
    with Browser() as page, Run("first.png", "--chip", chip, "--mode",
                                "480i" if chip == "sda9206" else "640x480@60",
                                qemu=monitor.arguments) as run:
        user = User(page, run, monitor, chip)
        user.wait()
        # So that even the shortest run has a cure
        page.make_mistake(user.setup["mistakes"][1]["name"])
        wait_for("a cure", lambda: page.script("return document.querySelector('#findings button')"))
        user.cure()
        for number in range(1, count + 1):
            user.move()
            if number == count or user.draw.random() < 1 / 8:
                user.recover()
        path = page.save_scenario("saved", files=1 + user.drops)
    monitor.close()

    text = path.read_text()
    assert "expect frame" in text
    result = replay(path)
    assert result.returncode == 0, result.stdout + result.stderr

    cure = user.draw.choice(list(re.finditer(r"^poke .*\n(?=expect no-finding )", text, re.M)))
    path.write_text(text[:cure.start()] + "\n" + text[cure.end():])
    result = replay(path)
    line = text.count("\n", 0, cure.end()) + 1
    assert result.returncode == 1 and f":{line}: expect no-finding " in result.stdout, result.stdout
