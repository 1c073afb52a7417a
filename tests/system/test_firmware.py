# SPDX-License-Identifier: MIT
"""The example firmware, users' firmware under "vidadc run", and vidadc-capture-mmio."""
import pathlib
import subprocess

import numpy as np
import pytest

from common import BIN, VIDADC, assert_refused, load, noise, save
from firmware_guest import EXAMPLE, MPS2, Qemu, build_variant, passes, scenario
from linux_guest import random_picture, run, succeed

DISPLAY = 0x41000200
RAM = 0x21000000


def screenshot(*arguments):
    console = succeed("--guest", "firmware", "--screenshot", "out.ppm", *arguments)
    return load("out.ppm"), console


@pytest.mark.parametrize("chip, address", [("ad9883a", "0x4c"), ("mst9883", "0x4d"),
                                           ("cat9883c", "0x4c"), ("tvp7002", "0x5d")])
def test_bit_for_bit(chip, address):
    picture = noise("noise.ppm", 1024, 768)
    seen, console = screenshot("noise.ppm", "--chip", f"{chip},address={address}")
    assert f"found {chip} at {address}\n" in console
    assert np.array_equal(seen, picture)


@pytest.mark.parametrize("chip, mode, width, height", [
    ("sda9206", "576i", 720, 576), ("sda9206,address=0x59", "480i", 720, 480),
    ("sda9206", "288p", 720, 288), ("ad9883a", "720p", 1280, 720), ("mst9883", "480i", 720, 480),
    ("tvp7002", "720p", 1280, 720), ("tvp7002", "576i", 720, 576)])
def test_ypbpr_is_within_3_codes_where_flat(chip, mode, width, height):
    # Flat is 16 pixels from an edge, where the chroma filter has stopped ringing.
    flat = (np.arange(width) % 80 >= 16) & (np.arange(width) % 80 < 64)
    picture = save("blocks.ppm", random_picture(width // 80, height).repeat(80, 1))
    seen, _ = screenshot("blocks.ppm", "--chip", chip, "--mode", mode,
                         "--source", "encoding=ypbpr,sync=green")
    assert seen.shape == picture.shape
    assert np.abs(seen - picture)[:, flat].max() <= 3


@pytest.mark.parametrize("mode, width, height, sync", [
    ("800x600@72", 800, 600, "green"), ("1280x1024@75", 1280, 1024, "composite"),
    ("1600x1200@60", 1600, 1200, "separate"), ("576i", 720, 576, "separate")])
def test_rgb_through_the_tvp7002(mode, width, height, sync):
    picture = noise("noise.ppm", width, height)
    seen, _ = screenshot("noise.ppm", "--chip", "tvp7002", "--mode", mode,
                         "--source", f"sync={sync}")
    assert np.array_equal(seen, picture)


@pytest.mark.parametrize("mode, width, height, sync", [
    ("640x350@85", 640, 350, "separate"), ("640x400@85", 640, 400, "separate"),
    ("800x600@72", 800, 600, "green"), ("1280x1024@75", 1280, 1024, "composite"),
    ("1366x768@60", 1366, 768, "separate"), ("1080i", 1920, 1080, "separate"),
    ("2560x1080@30", 2560, 1080, "separate")])
def test_modes(mode, width, height, sync):
    picture = noise("noise.ppm", width, height)
    seen, _ = screenshot("noise.ppm", "--mode", mode, "--source", f"sync={sync}")
    assert np.array_equal(seen, picture)


def test_says_what_it_cannot_show():
    passes(scenario('source mode=1600x1200@60\nexpect console "out of range"\n'
                    'fault nack-address length=1000\nexpect console "no chip answers"\n'))


def test_users_firmware_needs_no_protocol():
    elf = build_variant("main.c", '"picture %s"', '"error in %s"')
    picture = noise("noise.ppm", 640, 480)
    # The screenshot comes when the time is up, so that is doubled until it suffices.
    for seconds in (1, 2, 4, 8, 16, 32):
        console = succeed("noise.ppm", "--mode", "640x480@60", "--firmware", elf, "--machine",
                          "mps2-an386", "--screenshot", "out.ppm", "--timeout", seconds)
        if "error in 640x480@60" in console:
            break
    assert np.array_equal(load("out.ppm"), picture)


@pytest.mark.parametrize("arguments, words", [
    (["--firmware", "missing.elf"], ["missing.elf", "No such file"]),
    (["--firmware", VIDADC], ["32-bit Arm"]),
    (["--guest", "firmware", "--exec", "true"], ["--exec", "Linux"]),
    (["--guest", "linux", "--firmware", EXAMPLE], ["--firmware", "Linux"]),
    (["--firmware", EXAMPLE, "--capture", "0x1000,irq=3"], ["interrupt", "irq=3"]),
    (["--firmware", EXAMPLE, "--capture", ""], ["address"])])
def test_bad_options(arguments, words):
    assert_refused(run(*arguments), *words)


def test_a_machine_name_stays_text():
    result = run("--firmware", EXAMPLE, "--machine", "mps2-an385,dump-guest-core=off")
    assert result.returncode == 2 and "no machine 'mps2-an385,dump-guest-core=off'" in result.stderr


@pytest.mark.parametrize("machine, properties, words", [
    ("mps2-an385", "", "base=ADDR"), ("mps2-an385", ",base=0x41000004", "multiple"),
    ("mps2-an385", ",base=0x20000000", "taken by mps.ssram23"),
    ("mps2-an385", ",base=0x42000000", "taken by bitband"),
    ("mps2-an385", ",base=0x41000000,irq=32", "no interrupt 32"),
    ("mps2-an385", ",base=0x41000000,irq=1,irq-controller=/none", "no device '/none'")])
def test_bad_places(machine, properties, words):
    result = subprocess.run([BIN / "qemu-system-arm", "-machine", machine, "-display", "none",
                             "-device", "vidadc-capture-mmio" + properties],
                            capture_output=True, text=True, timeout=60)
    assert result.returncode == 1 and words in result.stderr


@pytest.mark.parametrize("machine, base", [
    ("virt", 0x0b000000), ("ast2500-evb", 0x70000000), ("ast2600-evb", 0x70000000)])
def test_other_boards_need_no_patch(machine, base):
    with Qemu("-machine", machine, "-device", f"vidadc-capture-mmio,base={base},irq=30",
              qtest=True) as qemu:
        assert qemu.qtest("readl", base) == 0x56414443
        qemu.qtest("writel", base + 0x50, 1234)
        assert qemu.qtest("readl", base + 0x50) == 1234
        qemu.execute("system_reset")
        qemu.execute("query-status")
        assert qemu.qtest("readl", base + 0x50) == 0


def show(qemu, pixel_format, address, width, height, stride):
    words = [1 << 31 | pixel_format, address & 0xffffffff, address >> 32, height << 16 | width,
             stride]
    for index, word in enumerate(words):
        qemu.qtest("writel", DISPLAY + 4 * index, word)
    return qemu.screen()


def test_display():
    with Qemu(*MPS2, qtest=True) as qemu:
        qemu.qtest("write", RAM, 8, "0x1ff83040e0077080")
        assert show(qemu, 0, RAM, 1, 2, 4).tolist() == [[[0x30, 0xf8, 0x1f]], [[0x70, 0x07, 0xe0]]]
        assert show(qemu, 1, RAM, 2, 1, 0).tolist() == [[[0x1f, 0xf8, 0x30], [0x40, 0xe0, 0x07]]]
        assert show(qemu, 2, RAM, 1, 2, 4).tolist() == [[[255, 0, 255]], [[0, 255, 0]]]
        # Its own registers, the end of the address space, and a format that it lacks
        for pixel_format, address in [(0, 0x41000000), (0, 2 ** 64 - 4), (7, RAM)]:
            assert show(qemu, pixel_format, address, 2, 2, 8).tolist() == [[[0, 0, 0]] * 2] * 2
        assert show(qemu, 0, RAM, 8191, 8191, 0).shape == (480, 640, 3)


def test_presses_that_pile_up_share_one_adjustment():
    passes(scenario("source mode=640x480@60\nexpect console picture\n" + "auto\n" * 5 +
                    "expect console picture\nwait 1s\n"), "--keep")
    assert pathlib.Path("vidadc-results/test/console.txt").read_text().count("picture") == 2
