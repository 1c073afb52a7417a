# SPDX-License-Identifier: MIT
"""Starts "vidadc run", and drives one booted guest through many commands."""

import json
import re
import select
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from common import VIDADC, load, save, vidadc

# Only so that a hang ends the test; nothing is expected to come near it.
PATIENCE_S = 120
# For the card to notice that the old signal has gone. It goes by the guest's clock.
AWAIT_SYNC_CHANGE = "usleep 150000"
# A chip without runtime power management is turned off as its device is closed.
AWAIT_IDLE_CHIP = ("until grep -qx 'suspended\\|unsupported' "
                   "/sys/bus/i2c/devices/0-00*/power/runtime_status; do usleep 50000; done")
BLOCK = 48
SERVE = """while read -r _; do
    sh -e /mnt/script </dev/null >/tmp/output 2>&1
    status=$?
    cp /tmp/output /mnt/output
    echo $status
done"""


def run(*args, **options):
    return vidadc("run", *args, timeout=PATIENCE_S, **options)


def succeed(*args, **options):
    result = run(*args, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def random_picture(width, height, seed=0):
    return np.random.default_rng(seed).integers(0, 256, (height, width, 3))


def blocks(width, height):
    """Random colours in squares, whose middles survive chroma filters and JPEG."""
    squares = random_picture(width // BLOCK + 1, height // BLOCK + 1)
    return squares.repeat(BLOCK, 0).repeat(BLOCK, 1)[:height, :width]


def block_middles(pixels):
    return pixels[BLOCK // 2::BLOCK, BLOCK // 2::BLOCK]


def until(what, attempt):
    """Repeats attempt() until it returns something true, and returns that."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := attempt()):
        assert time.monotonic() < deadline, f"never happened: {what}"
        time.sleep(0.05)
    return result


def await_call(function, pid="$!"):
    """Shell text that waits until a process sleeps in this kernel function, or has ended."""
    return (f"while [ -e /proc/{pid}/exe ] && ! grep -q '{function}' /proc/{pid}/wchan; "
            "do usleep 10000; done")


def read_line(stream):
    assert select.select([stream], [], [], PATIENCE_S)[0], "no answer"
    return stream.readline().decode()


class Monitor:
    """A QMP socket; give its arguments to QEMU."""

    def __init__(self):
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name, "qmp")
        self.arguments = ["-qmp", f"unix:{self.path},server=on,wait=off"]
        self.stream = None

    def execute(self, command, **arguments):
        if not self.stream:
            with socket.socket(socket.AF_UNIX) as link:
                until("a monitor",
                      lambda: link.connect_ex(str(self.path)) == 0)
                link.settimeout(PATIENCE_S)
                self.stream = link.makefile("rw")
            self.execute("qmp_capabilities")
        print(json.dumps({"execute": command, "arguments": arguments}),
              file=self.stream, flush=True)
        for line in self.stream:
            reply = json.loads(line)
            assert "error" not in reply, reply
            if "return" in reply:
                return reply["return"]
        raise AssertionError("QEMU has ended")

    def findings_now(self):
        return self.execute("qom-get", path="adc", property="findings")

    def set_source(self, **properties):
        for name, value in properties.items():
            self.execute("qom-set", path="src", value=value,
                         property=name.replace("_", "-"))

    def screen(self):
        path = self.path.with_name("screen.png")
        self.execute("screendump", filename=str(path), format="png")
        return load(path)

    def close(self):
        if self.stream:
            self.stream.close()
        self.folder.cleanup()


class Guest(Monitor):
    """The guest's /mnt is self.share on the host."""

    def __init__(self, *args, qemu=()):
        super().__init__()
        self.share = Path(self.folder.name, "share")
        self.share.mkdir()
        self.process = subprocess.Popen(
            [VIDADC, "run", *map(str, args), "--share", self.share,
             "--exec", SERVE, "--", *self.arguments, *qemu],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)

    def __enter__(self):
        try:
            self.sh("true")
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, failure, *_):
        try:
            if not failure:
                self.assert_kernel_is_content()
        finally:
            self.close()

    def close(self):
        self.process.terminate()
        self.process.communicate()
        super().close()

    def attempt(self, script):
        """Returns the script's status and all that it printed."""
        (self.share / "script").write_text(script)
        self.process.stdin.write(b"\n")
        status = read_line(self.process.stdout)
        assert status, "the guest has ended"
        return int(status), (self.share / "output").read_text()

    def sh(self, script):
        status, output = self.attempt(script)
        assert status == 0, output
        return output

    def show(self, pixels, **properties):
        """Puts a picture on the source."""
        path = self.path.with_name("picture.ppm")
        save(path, pixels)
        self.set_source(**properties, picture=str(path))
        return pixels

    def query(self):
        """The figures that VIDIOC_QUERY_DV_TIMINGS gives, or its error."""
        status, text = self.attempt("v4l2-ctl --query-dv-timings")
        if status:
            return re.search("failed: (.*)", text)[1]
        return dict(re.findall(r"^\t([\w ]+): ?(.*)", text, re.M)[::-1])

    def tune(self, width, height):
        """Sets the timings that the driver finds, once they have this size."""
        def found():
            return self.attempt("v4l2-ctl --set-dv-bt-timings query")[0] == 0 \
                and self.size() == (width, height)

        self.sh(AWAIT_SYNC_CHANGE)
        self.sh("v4l2-ctl --set-ctrl forget_timings=1")
        until(f"{width}x{height} is found", found)

    def register(self, address):
        return int(self.sh(f"i2cget -f -y 0 0x4c {address}"), 16)

    def findings(self):
        """While the device is open, since an idle chip is powered down."""
        self.sh("exec 5</dev/video0; sleep 1000 & echo $! >/tmp/holder")
        try:
            return self.findings_now()
        finally:
            self.sh("kill $(cat /tmp/holder)")

    def capture(self, fourcc, options="--stream-mmap", frames=1):
        """Returns the bytes of frames that v4l2-ctl captures."""
        self.sh(f"v4l2-ctl --set-fmt-video=pixelformat={fourcc} {options} "
                f"--stream-count={frames} --stream-to=/mnt/frames")
        return np.fromfile(self.share / "frames", np.uint8).astype(int)

    def size(self):
        text = self.sh("v4l2-ctl --get-fmt-video")
        size = text.split("Width/Height")[1].split()[1]
        return tuple(map(int, size.split("/")))

    def frame(self):
        width, height = self.size()
        return self.capture("RGB3").reshape(height, width, 3)

    def assert_kernel_is_content(self):
        # All taints but those for an out-of-tree and an unsigned module
        allowed = 1 << 12 | 1 << 13
        log = self.sh("dmesg")
        assert not int(self.sh("cat /proc/sys/kernel/tainted")) & ~allowed, log
        assert "Call Trace" not in log, log
