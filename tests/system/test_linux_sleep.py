# SPDX-License-Identifier: MIT
"""The drivers through a suspend to RAM, in which QEMU resets the chip and the card."""

import os
import pathlib
import subprocess

import pytest

from common import BIN, VIDADC
from linux_guest import AWAIT_IDLE_CHIP, Monitor, read_line, until

WORK = pathlib.Path(os.environ.get("VIDADC_WORK", BIN.parent / "work"))
FRAMES = 12
# A shared folder does not survive the sleep, so frames come back as their hashes.
SCRIPT = """
    frames() {{ for _ in $(seq $1); do dd bs=4M count=1 <&5 2>/dev/null | md5sum; done; }}
    {tune}; exec 5</dev/video0; frames 1; exec 5<&-; {idle}
    {mark}; echo ready; read -r _
    {before}
    echo mem >/sys/power/state
    {after}; {read_mark}"""
STREAMING = {"before": f"exec 5</dev/video0; frames {FRAMES} &\n"
                       "until grep -qs vb2 /proc/$(pidof dd)/wchan; do usleep 10000; done",
             "after": "wait"}
IDLE = {"before": "", "after": f"exec 5</dev/video0; frames {FRAMES}"}
# The mark is in a register that the driver leaves alone, so only a reset removes it.
CHIPS = {
    "ad9883a": {"tune": "v4l2-ctl -c brightness=9; i2cset -f -y 0 0x4c 0x08 0xc0",
                "mark": "i2cset -f -y 0 0x4c 0x16 1", "read_mark": "i2cget -f -y 0 0x4c 0x16"},
    "sda9206": {"tune": "v4l2-ctl -c brightness=9", "mark": "i2cset -f -y 0 0x58 0x0a 1",
                "read_mark": "i2ctransfer -f -y 0 w1@0x58 0x0a r3 | cut -d' ' -f3"},
}


@pytest.mark.parametrize("chip, state, series", [
    ("ad9883a", STREAMING, "6.1"), ("sda9206", STREAMING, "6.1"),
    pytest.param("ad9883a", IDLE, "6.1", marks=pytest.mark.slow),
    pytest.param("sda9206", IDLE, "6.1", marks=pytest.mark.slow),
    pytest.param("ad9883a", STREAMING, "6.12", marks=pytest.mark.slow),
], ids=lambda value: {id(STREAMING): "streaming", id(IDLE): "idle"}.get(id(value)))
def test_the_same_frames_come_after_a_power_cut(chip, state, series):
    def hold_buffers(fields):
        monitor.execute("qom-set", path="cap", property="fault-drop-frame-length", value=fields)

    # The firmware resumes only a kernel that it has booted from its packed image, and it does
    # not bring back the timers that Linux would otherwise keep the time with.
    kernel, = WORK.glob(f"linux-{series}/boot/vmlinuz-*")
    monitor = Monitor()
    with subprocess.Popen(
            [VIDADC, "run", "--chip", chip, "--mode", "480i", "--kernel", kernel,
             "--append", "clocksource=jiffies",
             "--exec", SCRIPT.format(idle=AWAIT_IDLE_CHIP, **CHIPS[chip], **state),
             "--", *monitor.arguments],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as guest:
        try:
            frame = read_line(guest.stdout)
            assert read_line(guest.stdout) == "ready\n"
            # So all of a stream's buffers are in the card when it loses power.
            hold_buffers(1000000)
            guest.stdin.write(b"\n")
            until("the guest sleeps",
                  lambda: monitor.execute("query-status")["status"] == "suspended")
            hold_buffers(0)
            monitor.execute("system_wakeup")
            said = [read_line(guest.stdout) for _ in range(FRAMES + 1)]
        finally:
            guest.terminate()
            monitor.close()
    assert not frame.startswith("d41d8cd9"), "the hash of nothing"
    assert said == [frame] * FRAMES + ["0x00\n"]
