# SPDX-License-Identifier: MIT
"""The bridge's platform front end, and the chips' endpoints, on a Raspberry Pi."""

import re
import subprocess

import numpy as np
import pytest

from common import load, save, vidadc
from linux_guest import block_middles, blocks, run, succeed

pytestmark = pytest.mark.slow

# No interrupt is named, so the driver polls.
PI = ["--guest", "linux", "--machine", "raspi2b", "--capture", "0x41000000"]
REBIND = """cd /sys/bus/platform/drivers/vidadc-capture; device=$(echo *.video-capture)
    exec 5</dev/video0 6</dev/media0 7</dev/v4l-subdev0; dd bs=4M count=1 of=/dev/null <&5
    echo $device >unbind; test ! -e /dev/media0 || exit
    exec 5<&- 6<&- 7<&-
    echo $device >bind; ls /dev/media0 /dev/v4l-subdev0 && ! dmesg | grep 'Call trace\\|WARN'"""


@pytest.mark.parametrize("chip", ["ad9883a", "sda9206"])
def test_v4l2_compliance_finds_nothing_without_an_interrupt(chip):
    report = vidadc("run", *PI, "--chip", chip, "--mode", "480i", "--timeout", 900, "--exec",
                    "! grep vidadc /proc/interrupts || exit\n"
                    "vidadc-compliance -s -m 0", "--", "-icount", "shift=0,sleep=off",
                    timeout=1000).stdout
    assert re.findall(r"^Total for .*/dev/(\S+): .* Failed: 0, Warnings: 0", report, re.M) == [
        "media0", "video0", "v4l-subdev0"], report
    assert "test MMAP (epoll): OK\n" in report


@pytest.mark.parametrize("chip, address, endpoint, code", [
    ("ad9883a", "4c", {"bus-width": 16, "hsync-active": 0, "vsync-active": 0}, "YUYV8_1X16"),
    ("sda9206", "58", {"bus-width": 8}, "UYVY8_2X8")], ids=["ad9883a", "sda9206"])
def test_a_narrow_bus_carries_the_picture_after_a_rebind(chip, address, endpoint, code):
    picture = save("in.png", blocks(720, 576))
    machine = ["in.png", *PI, "--chip", chip, "--mode", "576i",
               "--source", "sync=green,encoding=ypbpr"]
    # The tree is saved before the machine starts.
    run(*machine, "--save-dtb", "pi.dtb", "--exec", "true", "--timeout", "0.001")
    for name, value in endpoint.items():
        subprocess.run(["fdtput", "pi.dtb", f"/soc/i2c@7e804000/digitizer@{address}/port/endpoint",
                        name, str(value)], check=True)
    said = succeed(*machine, "--dtb", "pi.dtb", "--append", "slub_debug=FPU,kmalloc-*", "--exec",
                   f"{REBIND} && v4l2-ctl -d /dev/v4l-subdev0 --get-subdev-fmt 0 && "
                   "vidadc-viewer --setup", "--screenshot", "out.png")
    assert code in said
    # Chroma's rounding is nearly doubled in RGB, and the SDA 9206 spans fewer codes.
    assert np.abs(block_middles(load("out.png")) - block_middles(picture)).max() <= 3
