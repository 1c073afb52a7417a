# SPDX-License-Identifier: MIT
"""Bring your own: a chip driver, a kernel, or a QEMU command line."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from common import TOP, load, noise
from linux_guest import read_line, run, succeed

GUEST = TOP / "build/share/vidadc/linux"


@pytest.mark.parametrize("series", ["6.1", "6.12"])
def test_the_example_module_takes_the_place_of_our_driver(series):
    shutil.copytree(TOP / "guest/linux/example", "my driver")
    subprocess.run([TOP / "scripts/guest-module", "my driver", series], check=True)
    picture = noise("in.png", 800, 600)
    said = succeed("in.png", "--mode", "800x600@60", "--kernel", series,
                   "--module", "my driver/minimal-9883.ko", "--screenshot", "out.png",
                   "--exec", "uname -r; lsmod")
    assert said.startswith(series + ".")
    assert "minimal_9883" in said and "ad9883" not in said
    assert np.array_equal(load("out.png"), picture)


def test_a_module_that_uses_the_first_releases_names_still_builds():
    names = {"DIVIDER_HIGH": 0x01, "DIVIDER_LOW": 0x02, "PLL_PUMP": 0x38, "PHASE_STEP": 0xf8,
             "GAIN(2)": 0x0a, "SYNC_VSOUT_AS_INPUT": 0x04, "CONTROL_CLAMP_PIN_LOW": 0x40,
             "CONTROL_POWERED": 0x02, "SLICER": 0x10, "SLICER_THRESHOLD": 0xf8,
             "SLICER_RED_MIDSCALE": 0x04, "SLICER_BLUE_MIDSCALE": 0x01, "SLICER_MAX_MV": 330,
             "SLICER_STEP_MV": 10, "STATUS_USING_GREEN": 0x40, "STATUS_GREEN": 0x02,
             "OUTPUT": 0x15, "OUTPUT_444": 0x02}
    headers = ["linux/module.h", "ad9883-regs.h", "ad9883.h", "capture-regs.h", "compat.h",
               "digitizer-controls.h", "vidadc.h"]
    Path("Kbuild").write_text("obj-m += old.o\n")
    Path("old.c").write_text(
        "".join(f'#include "{header}"\n' for header in headers) +
        "".join(f"static_assert(AD9883_{name} == {value});\n" for name, value in names.items()) +
        'MODULE_LICENSE("GPL");\n')
    subprocess.run([TOP / "scripts/guest-module", "."], check=True)
    assert Path("old.ko").exists()


def test_the_first_releases_example_still_captures():
    # With the headers of that release, and with no media pad
    subprocess.run(["tar", "-xf", TOP / "tests/fixtures/released-example.tar.xz",
                    "--one-top-level=old"], check=True)
    subprocess.run([TOP / "scripts/guest-module", "old"], check=True)
    picture = noise("in.png", 800, 600)
    said = succeed("in.png", "--mode", "800x600@60", "--module", "old/minimal-9883.ko",
                   "--screenshot", "out.png", "--exec", "lsmod")
    assert "minimal_9883" in said and "ad9883" not in said
    assert np.array_equal(load("out.png"), picture)


@pytest.mark.slow
@pytest.mark.parametrize("series", ["6.1", "6.12", "newest"])
def test_the_drivers_compile_without_a_warning(series):
    subprocess.run([TOP / "scripts/check-drivers", series], check=True)


def test_a_module_that_does_not_load_is_named():
    Path("my.ko").write_text("vermagic=6.1.0, and nothing else of a module")
    result = run("--module", "my.ko", "--exec", "true")
    assert result.returncode == 1
    assert "cannot load my.ko" in result.stderr.splitlines()[0]


def test_a_kernel_image_is_booted():
    shutil.copy(GUEST / "6.12/vmlinux", "my,kernel")
    image = Path("my,kernel")
    image.write_bytes(image.read_bytes().replace(b"debian-kernel@", b"my-own-kernel@"))
    assert "my-own-kernel@" in succeed("--kernel", image, "--exec",
                                       "test -c /dev/video0 && cat /proc/version")


def documented(emulator):
    """The command line that docs/reference/linux.md gives, to be run from the top folder."""
    text = (TOP / "docs/reference/linux.md").read_text()
    return "exec " + re.search(rf"build/bin/{emulator}(.*\\\n)*.*", text)[0]


def test_the_chip_on_the_smbus_of_q35():
    with subprocess.Popen(documented("qemu-system-x86_64"), shell=True, cwd=TOP, bufsize=0,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as qemu:
        def lines():
            while line := read_line(qemu.stdout):
                yield line

        try:
            assert any("built-in commands" in line for line in lines())
            qemu.stdin.write(b"modprobe -a i2c-i801 ad9883; "
                             b"echo ad9883a 0x4c >/sys/bus/i2c/devices/i2c-0/new_device; "
                             b"echo got $(i2cget -f -y 0 0x4c 0x08) $(i2cget -f -y 0 0x4c 0x14)\n")
            _, gain, status = next(line for line in lines() if line.startswith("got")).split()
        finally:
            qemu.kill()
    # Our driver has set 700 mV, and the chip sees Hsync and Vsync.
    assert gain == "0x66"
    assert int(status, 16) & 0x90 == 0x90


def test_the_chip_on_an_aspeed_board():
    # Bus 1 of the AST2500's controller, in byte mode, driven as its firmware would.
    bus = 0x1e78a080
    control, command, data = bus, bus + 0x14, bus + 0x20
    start, send, receive, last, stop = 0x01, 0x02, 0x08, 0x10, 0x20
    writes = [(control, 1), (data, 0x4c << 1), (command, start | send),
              (data, 0x01), (command, send), (data, 0x4c << 1 | 1), (command, start | send),
              (command, receive | last), (command, stop)]
    script = "".join(f"writel {address:#x} {value:#x}\n" for address, value in writes)
    with subprocess.Popen(documented("qemu-system-arm") + " -S -serial none -monitor none"
                          " -qtest stdio -qtest-log none", shell=True, cwd=TOP, bufsize=0,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as qemu:
        try:
            qemu.stdin.write(f"{script}readl {data:#x}\n".encode())
            replies = [read_line(qemu.stdout) for _ in range(len(writes) + 1)]
        finally:
            qemu.kill()
    # Register 01 resets to 69.
    assert int(replies[-1].split()[1], 16) >> 8 == 0x69
