# SPDX-License-Identifier: MIT
"""Debian's own U-Boot binaries, typed at: firmware that we did not write."""
import os
import pathlib
import re

import numpy as np
import pytest

from common import BIN, TOP, load, noise
from firmware_guest import fails, passes, scenario
from linux_guest import succeed

U_BOOT = pathlib.Path(os.environ.get("VIDADC_WORK", BIN.parent / "work"), "u-boot/usr/lib/u-boot")
SCENARIO = TOP / "examples" / "u-boot" / "cubieboard.scenario"


@pytest.fixture
def card():
    """The boot ROM looks at 8 KiB. The size is no power of two, so it gets filled up."""
    image = bytes(8192) + (U_BOOT / "Cubieboard" / "u-boot-sunxi-with-spl.bin").read_bytes()
    pathlib.Path("my,card:1.img").write_bytes(image)
    return "my,card:1.img"


def test_it_programs_the_chip_bit_for_bit(card):
    os.truncate(card, 64 << 20)
    before = pathlib.Path(card).read_bytes()
    noise("noise.ppm", 640, 480)
    passes(SCENARIO, "--sd", card, "--source", "picture=noise.ppm")
    assert pathlib.Path(card).read_bytes() == before


def test_one_wrong_value_is_named(card):
    wrong = SCENARIO.read_text().replace("02 f0", "02 e0").replace("31 f0", "31 e0")
    pathlib.Path("wrong.scenario").write_text(wrong)
    tap = fails("wrong.scenario", "--sd", card)
    assert "expect frame" in tap and "samples differ" in tap
    assert "divider-mismatch: 799 samples a line, but the source has 800" in tap


def test_standard_input_and_a_screenshot_with_no_word_from_the_firmware(card):
    picture = noise("noise.ppm", 640, 480)
    lines = re.findall(r'^send "(.*)"', SCENARIO.read_text(), re.M)
    console = succeed("noise.ppm", "--mode", "640x480@60", "--machine", "cubieboard", "--sd", card,
                      "--screenshot", "out.ppm", input="\n" * 8 + "\n".join(lines) + "\n")
    assert "0001: 31 f0" in console
    assert np.array_equal(load("out.ppm"), picture)


def test_writes_to_the_card_stay_out_of_the_file(card):
    os.truncate(card, 64 << 20)
    passes(scenario(f'machine cubieboard\nsd {card}\nexpect prompt "autoboot" within=20s\nsend ""\n'
                    'expect prompt "=> "\nsend "mw 42000000 1234; mmc write 42000000 4000 1"\n'
                    'expect console "1 blocks written: OK"\n'))
    assert not any(pathlib.Path(card).read_bytes()[1 << 20:])


def test_on_the_sabre_lite_bus_numbers_are_u_boots():
    # The boot ROM, which QEMU lacks, would load what follows this header.
    image = (U_BOOT / "mx6qsabrelite" / "u-boot-dtb.imx").read_bytes()[3072:]
    pathlib.Path("u-boot.bin").write_bytes(image)
    passes(scenario('machine sabrelite\ni2c-bus 2\nexpect prompt "autoboot" within=30s\nsend ""\n'
                    'expect prompt "=> "\nsend "i2c dev 2; i2c mw 4c 08 12; i2c md 4c 01 2"\n'
                    'expect console "0001: 69 d0"\nexpect register 08=12\n'),
           "--firmware", "u-boot.bin", "--load-address", "0x17800000")


@pytest.mark.parametrize("option, name", [("--flash", "u-boot.bin"), ("--firmware", "uboot.elf")])
def test_a_flash_image_and_a_position_independent_file(option, name):
    passes(scenario('machine virt\nexpect console "U-Boot 20" within=10s\n'),
           option, U_BOOT / "qemu_arm" / name)
