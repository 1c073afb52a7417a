# SPDX-License-Identifier: MIT
"""--host-root and --i2c-dev: the host's own programs, as a Raspberry Pi's user has them."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest

from common import TOP, assert_refused, load, noise
from linux_guest import run, succeed

AS_ON_A_PI = ["--no-driver", "--host-root", "--i2c-dev", 1, "--mode", "640x480@60"]

# The data sheet's settings for VGA at 60 Hz, with the gain for 700 mV
BASH = """#!/bin/bash
set -euo pipefail
sudo modprobe i2c-dev
BUS=1 ADDR=0x4c
declare -A settings=([0x01]=0x31 [0x02]=0xf0 [0x03]=0x30 [0x04]=0x80 [0x05]=0x09 [0x06]=0x14)
for register in $(printf '%s\\n' "${!settings[@]}" | sort); do
    sudo i2cset -y $BUS $ADDR "$register" "${settings[$register]}"
done
for ((channel = 0; channel < 3; channel++)); do
    /usr/bin/sudo -E -u root /usr/sbin/i2cset -y 1 $ADDR $((0x08 + channel)) 0x66
    i2cset -y 1 $ADDR $((0x0b + channel)) 0x7e
done
sleep 0.2
i2cget -y 1 $ADDR 0x01
"""

SMBUS2 = """#!/usr/bin/python3
import errno
from smbus2 import SMBus

with SMBus(1) as bus:
    print(hex(bus.read_byte_data(0x4c, 0x01)))
    bus.write_i2c_block_data(0x4c, 0x01, [0x31, 0xf0, 0x30, 0x80, 0x09, 0x14])
    bus.write_i2c_block_data(0x4c, 0x08, [0x66] * 3 + [0x7e] * 3)
    print(bus.read_i2c_block_data(0x4c, 0x01, 2), bus.read_byte_data(0x4c, 0x14) & 0x90)
    try:
        bus.read_byte_data(0x4d, 0)
    except OSError as error:
        print(errno.errorcode[error.errno])
"""

OPENCV = """#!/usr/bin/python3
import cv2

camera = cv2.VideoCapture(0, cv2.CAP_V4L2)
good, frame = camera.read()
assert good and cv2.imwrite("opencv.png", frame)
"""


def program(name, text):
    Path(name).write_text(text)
    Path(name).chmod(0o755)
    return f"./{name}"


def test_a_bash_script_programs_the_chip():
    assert succeed(*AS_ON_A_PI, "--strict", "--exec", program("set-up", BASH)) == "0x31\n"


def test_a_bash_script_that_is_wrong_is_told_why():
    result = run(*AS_ON_A_PI, "--strict", "--exec",
                 program("set-up", BASH.replace("[0x02]=0xf0", "[0x02]=0xd0")))
    assert result.returncode == 1
    assert "divider-mismatch" in result.stderr


def test_a_python_script_programs_the_chip_with_smbus2():
    said = succeed(*AS_ON_A_PI, "--strict", "--exec", program("set-up.py", SMBUS2))
    # The reset value; the new divider, with Hsync and Vsync seen; and i2c-ocores's word for a NACK
    assert said.splitlines() == ["0x69", f"{[0x31, 0xf0]} {0x90}", "EIO"]


def test_the_hosts_files_are_read_and_never_written():
    folder = Path("it's $(here), too").absolute()
    folder.mkdir()
    (folder / "mine").write_text("as it was")
    value = "two\nlines ' \" $(reboot)"
    said = succeed("--no-driver", "--host-root", "--exec", """
        cat mine; echo
        printf '%s\\n' "$VALUE"
        echo scratch >/tmp/only-in-the-guest && cat /tmp/only-in-the-guest
        attempts() {
            echo changed >mine || echo refused
            touch new || echo refused
            rm mine || echo refused
        }
        attempts
        # Root in the guest can lift its own flags, but not QEMU's.
        for flags in remount,rw remount,rw,bind; do
            /proc/1/root/lib/ld-linux-x86-64.so.2 --library-path /proc/1/root/lib \\
                /proc/1/root/bin/busybox mount -o $flags host "$(stat -c %m .)"
        done
        grep -q "^host $(stat -c %m .) 9p rw" /proc/mounts || echo still read-only
        attempts
        """, cwd=folder, env={**os.environ, "VALUE": value})
    assert said == f"as it was\n{value}\nscratch\n" + "refused\n" * 6
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("mine", "as it was")]
    assert not Path("/tmp/only-in-the-guest").exists()


def test_the_command_starts_in_a_folder_that_the_guest_has_too():
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        Path(folder, "mine").write_text("found")
        assert succeed("--no-driver", "--host-root", "--exec", "cat mine", cwd=folder) == "found"


def test_the_host_is_not_there_unless_asked_for():
    assert succeed("--i2c-dev", 3, "--exec", """
        cat /sys/bus/virtio/devices/*/mount_tag 2>/dev/null; i2cget -f -y 3 0x4c 0x08
        """) == "0x66\n"


@pytest.mark.slow
def test_gstreamer_and_opencv_capture_bit_for_bit():
    subprocess.run([TOP / "scripts/steps/packages", "host-programs"], check=True)
    picture = noise("in.png", 640, 480)
    succeed("in.png", "--mode", "640x480@60", "--host-root", "--share", ".", "--exec", f"""
        set -e
        gst-launch-1.0 v4l2src num-buffers=1 ! video/x-raw,format=RGB ! pngenc ! \\
            filesink location=gstreamer.png
        {program("capture.py", OPENCV)}""")
    assert np.array_equal(load("gstreamer.png"), picture)
    assert np.array_equal(load("opencv.png"), picture)


@pytest.mark.parametrize("arguments", [["--stream"], ["--screenshot", "out.png"],
                                       ["--guest", "firmware"]])
def test_host_root_is_refused_where_no_program_would_run(arguments):
    assert_refused(run("--host-root", *arguments), "--host-root")
