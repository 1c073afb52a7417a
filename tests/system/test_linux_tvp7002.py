# SPDX-License-Identifier: MIT
"""The TVP7002 under Linux's own driver, which is compiled as Debian ships it."""
import hashlib
import os
import pathlib
import random
import re
import subprocess

import numpy as np
import pytest

import screens
from common import TOP, load, psnr, save
from firmware_guest import passes, scenario
from linux_guest import run, succeed

CHIP = ["--chip", "tvp7002"]
ARM = ["--guest", "linux", "--machine", "raspi2b"]
# The driver's AVID start is so many samples below what TI's rule gives.
MODES = {"720p60": (1280, 720, 0), "1080i60": (1920, 1080, 1), "1080p60": (1920, 1080, 1),
         "480p": (720, 480, 4), "576p": (720, 576, 4)}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def with_fitted_levels(shown, picture):
    """Each channel gets the gain and offset that bring it nearest."""
    return np.dstack([np.polyval(np.polyfit(shown[..., i].ravel(), picture[..., i].ravel(), 1),
                                 shown[..., i]) for i in range(3)])


@pytest.mark.parametrize("mode, machine", [
    ("720p60", []), ("480p", ARM), slow("720p60", ["--kernel", "6.12"]),
    slow("720p60", [*ARM, "--kernel", "6.12"]), slow("576p", [*ARM[:-1], "ast2600-evb"]),
    *(slow(mode, []) for mode in MODES if mode != "720p60"),
    *(slow(mode, ARM) for mode in MODES if mode != "480p")], ids=str)
def test_the_photo_comes_through(mode, machine):
    width, height, early = MODES[mode]
    # Without dark parts, which the driver's levels cut off
    picture = save("photo.png", screens.photo(random.Random(1), width, height) * 3 // 4 + 48)
    result = run("photo.png", *CHIP, "--mode", mode, *machine, "--screenshot", "out.png",
                 "--fail-on", "error")
    assert result.returncode == 0, result.stderr
    shown = load("out.png")
    assert shown.shape == picture.shape
    shown, picture = shown[:, early:], picture[:, :width - early]
    db = psnr(with_fitted_levels(shown, picture), picture)
    print(f"{mode}: {db:.1f} dB")
    assert db >= 44


def test_at_720p50_the_driver_programs_60_hz_and_a_finding_says_so():
    result = run(*CHIP, "--mode", "720p50", "--exec",
                 "v4l2-ctl --query-dv-timings; v4l2-ctl -d /dev/v4l-subdev0 --get-dv-timings")
    assert re.findall(r"Total width: (\d+)", result.stdout) == ["1980", "1650"]
    assert "divider-mismatch: 1650 samples a line, but the source has 1980" in result.stderr


def test_the_viewer_follows_the_cable_and_the_mode_although_the_pins_float():
    passes(scenario(
        "guest linux\nchip tvp7002\nsource mode=480p\nexpect console 'picture 720x480' within=30s\n"
        "source connected=off\nexpect console 'no signal'\nexpect register 17=03\n"
        "source connected=on mode=576p\nexpect console 'picture 720x576'\nexpect no-errors\n"
        "source mode=1024x768@60\nexpect console 'no signal'\n"
        "source mode=720p\nexpect console 'picture 1280x720'\nexpect no-errors\n"))


@pytest.mark.slow
def test_the_node_has_the_drivers_own_modes_and_limits():
    said = succeed(*CHIP, "--exec", "v4l2-ctl --list-dv-timings --get-dv-timings-cap; "
                   "v4l2-ctl --set-dv-bt-timings cvt,width=800,height=600,fps=60 2>&1; true")
    assert len(re.findall("Index:", said)) == 7 and "Maximum PClock: 148500000" in said
    assert "VIDIOC_S_DV_TIMINGS: failed" in said


@pytest.mark.slow
@pytest.mark.parametrize("kernel, complaints", [
    # The kernel's core fills in max_num_buffers, which to this tool is still reserved.
    ("6.1", set()), ("6.12", {"check_0(crbufs.reserved, sizeof(crbufs.reserved))"})])
def test_v4l2_compliance_finds_nothing_of_the_bridges(kernel, complaints):
    report = run(*CHIP, "--mode", "480p", "--kernel", kernel, "--exec",
                 "v4l2-compliance -d /dev/video0 -s", "--", "-icount", "shift=0,sleep=off").stdout
    assert set(re.findall(r"(?:fail|warn): \S+ (.*)", report)) == complaints, report
    assert "test MMAP (epoll): OK\n" in report


@pytest.mark.slow
@pytest.mark.parametrize("series", ["6.1", "6.12"])
def test_the_compiled_source_is_the_packages(series):
    succeed(*CHIP, "--kernel", series, "--exec", "grep tvp7002 /proc/modules")
    subprocess.run(["bash", "-c", f". {TOP}/scripts/steps/common.sh; . {TOP}/scripts/steps/apt.sh; "
                    f'. {TOP}/scripts/steps/kernel.sh; apt_unpack "$PWD/package" '
                    f'"linux-source-{series}/$(kernel_suite {series})"'], check=True)
    folder = pathlib.Path(os.environ["VIDADC_WORK"], f"drivers-{series}-mainline")
    # Kbuild records what it has compiled.
    compiled = re.search(r"^source_\S+ := (\S+)", (folder / ".tvp7002.o.cmd").read_text(), re.M)[1]
    for file in folder / compiled, folder / "tvp7002_reg.h":
        packaged = subprocess.check_output(
            ["tar", "-xOf", f"package/usr/src/linux-source-{series}.tar.xz", "-I", "xz -T0",
             f"linux-source-{series}/drivers/media/i2c/{file.name}"])
        assert hashlib.sha256(file.read_bytes()).digest() == hashlib.sha256(packaged).digest()
