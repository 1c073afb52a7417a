# SPDX-License-Identifier: MIT
"""The examples that bit-bang I2C and time the sync pins, and the picture on the chip's pins."""
import concurrent.futures
import os
import pathlib
import re
import subprocess

import numpy as np
import pytest

from common import TOP, load, noise, save, vidadc
from firmware_guest import EXAMPLE, build_variant, fails, passes, scenario
from linux_guest import succeed

STM32, MICROBIT = "b-l475e-iot01a", "microbit"
BOARDS = [(STM32, 0x08000000), (MICROBIT, 0)]
MODES = {"640x480@60": (640, 480), "800x600@60": (800, 600), "1024x768@60": (1024, 768),
         "576i": (720, 576)}
WIRES = {STM32: "scl=PB8,sda=PB9,hsout=PA0,vsout=PA1", MICROBIT: "hsout=P0,vsout=P0.2"}
BOOT = 'source mode=576i pattern=stripes\nexpect console "picture 576i"\nexpect frame within=0s\n'


@pytest.mark.parametrize("board, chip, sync", [
    (STM32, "ad9883a", "separate"), (MICROBIT, "mst9883,address=0x4d", "separate"),
    (STM32, "cat9883c", "composite")])
def test_it_tells_the_modes_apart_and_follows_the_cable(board, chip, sync):
    text = f'chip {chip}\nsource sync={sync} connected=off\nexpect console "no signal"\n'
    for mode, size in MODES.items():
        noise(f"{mode}.ppm", *size)
        text += (f'source mode={mode} picture={mode}.ppm connected=on\n'
                 f'expect console "picture {mode}"\nexpect frame within=0s\n'
                 'expect no-findings within=0s\n')
    text += ('source connected=off\nexpect console "no signal"\n'
             'source mode=640x480@75 connected=on\nexpect console "out of range"\n')
    passes(scenario(text), "--machine", board)


def test_the_sda9206_has_its_own_pins():
    passes(scenario(f'machine {STM32}\nchip sda9206\nwire hs=PA0 vs=PA1 bln=PC0\nwire h2=PC1\n'
                    'source pattern=ramp\nexpect console "picture 576i"\nexpect frame psnr=40\n'))


@pytest.mark.parametrize("board, address", BOARDS)
def test_every_kind_of_image_gives_the_same_log(board, address):
    elf = EXAMPLE.with_name(f"{board}.elf")
    for kind, name in [("ihex", "my.hex"), ("binary", "my.bin")]:
        subprocess.run(["arm-linux-gnueabi-objcopy", "-O", kind, elf, name], check=True)
    logs = set()
    for arguments in (["--firmware", elf], ["--firmware", "my.hex"], ["--flash", "my.bin"],
                      ["--firmware", "my.bin", "--load-address", hex(address)]):
        passes(scenario(BOOT), "--machine", board, "--wire", WIRES[board], "--keep", *arguments)
        logs.add(tuple(pathlib.Path("vidadc-results/test", name).read_text()
                       for name in ("i2c.log", "console.txt")))
    (i2c, _), = logs
    assert "write 01=35 DIVIDER_MSB" in i2c


@pytest.mark.parametrize("board, runs", [
    ("mps2-an385", 30), (STM32, 30), (MICROBIT, 4),
    pytest.param(MICROBIT, 30, marks=pytest.mark.slow)])
def test_noisy_screenshots_repeat_on_a_busy_host(board, runs):
    def screenshot(name, seed=1):
        succeed("noise.ppm", "--machine", board, "--mode", "640x480@60", "--source",
                f"quality=typical,seed={seed}", "--screenshot", f"{name}.ppm")
        return pathlib.Path(f"{name}.ppm").read_bytes()

    picture = noise("noise.ppm", 640, 480)
    # More runs at once than cores, so that each is the others' load.
    with concurrent.futures.ThreadPoolExecutor(min(os.cpu_count() + 1, 20)) as pool:
        only, = set(pool.map(screenshot, range(runs)))
    assert not np.array_equal(load("0.ppm"), picture)
    assert screenshot("other", seed=2) != only


def test_a_sweep_and_faults_work_over_gpio():
    name = scenario(f'machine {STM32}\nsource connected=off\n'
                    'expect console "found ad9883a" within=20ms\n')
    tap = passes(name, "--sweep-i2c", "--jobs", "3", "--keep")
    transfers = pathlib.Path("vidadc-results/test/i2c.log").read_text().count(" start ")
    assert transfers > 10
    assert re.findall(r"^ok \d+ - .* transfer (\d+) ", tap, re.M) == [
        str(number + 1) for number in range(transfers)]

    passes(scenario(f"machine {MICROBIT}\nsource mode=576i\nfault nack-data start=9\n"
                    "fault corrupt-read start=5\nexpect frame\nexpect fired nack-data 1\n"
                    'expect fired corrupt-read 1\nfault reset\nexpect console "chip fault"\n'
                    "expect frame\n"))


def test_without_its_wires_the_firmware_is_blind():
    assert "out of range" in fails(scenario(BOOT), "--machine", STM32, "--wire", "vsout=none")
    tap = fails(scenario(BOOT), "--machine", STM32, "--wire", "scl=PB9,sda=PB8")
    assert "chip fault: no answer" in tap and "no I2C transfer has reached the chip" in tap


def test_a_wrong_address_is_named():
    build_variant("digitizer.c", '#include "i2c.h"', '#include "i2c.h"\n'
                  "#define i2c_write(address, ...) i2c_write((address) >> 1, __VA_ARGS__)")
    subprocess.run(["variant/gpio/build", STM32, "my.elf", "-I", TOP / "hw"], check=True)
    assert re.search("nothing answers at address 0x2[6ce];",
                     fails(scenario(BOOT), "--machine", STM32, "--firmware", "my.elf"))


@pytest.mark.parametrize("part, old, new, finding, any_levels", [
    ("9883", "gain_register(range_mv))", "gain_register(range_mv + 175))", "", passes),
    ("9883", "NEUTRAL_OFFSET 0x7e", "NEUTRAL_OFFSET 0x60", "clipping", passes),
    ("9883", "mode_line_clocks(mode) - 1", "mode_line_clocks(mode)", "divider-mismatch", fails),
    ("genlock", "DIGITIZER_PHASES / 2", "0", "phase-on-edge", fails),
    ("9883", "lobe + mode->hback / 4", "lobe + mode->hback * 2", "clamp-in-picture", fails)])
def test_other_levels_are_accepted_but_no_other_mistake(part, old, new, finding, any_levels):
    build_variant(f"digitizer-{part}.c", old, new)
    subprocess.run(["variant/gpio/build", STM32, "my.elf", "-I", TOP / "hw"], check=True)
    noise("noise.ppm", 640, 480)
    head = (f"machine {STM32}\nfirmware my.elf\nwire {WIRES[STM32]}\n"
            'source mode=640x480@60 picture=noise.ppm\nexpect console "picture 640"\n')
    tap = fails(scenario(head + "expect frame within=0s\n"))
    assert f"finding: {finding}" in tap or not finding
    any_levels(scenario(head + "expect frame levels=any within=0s\n"))


@pytest.mark.parametrize("pattern", ["white", "bars", "ramp"])
def test_no_levels_make_a_picture_of_a_blank_screen(pattern):
    assert "samples differ" in fails(scenario(
        f"capture none\nsource pattern={pattern} connected=off\n"
        "expect frame levels=any within=0s\n"))


def test_any_levels_with_a_psnr():
    noise("noise.ppm", 640, 480)
    # Every sample off by 4, after the fit, is 20 log(255 / 4) = 36.1 dB.
    picture = load("noise.ppm")
    save("other.ppm", np.clip(picture * 0.9 + 10 + np.where(picture % 2, 4, -4), 0, 255))
    head = 'source mode=640x480@60 picture=noise.ppm\nexpect console "picture"\n'
    passes(scenario(head + "expect frame other.ppm levels=any psnr=35 within=0s\n"))
    fails(scenario(head + "expect frame other.ppm levels=any psnr=37 within=0s\n"))


def test_firmware_that_never_reaches_the_chip_is_told_so():
    result = vidadc("run", "--firmware", EXAMPLE, "--i2c-bus", "2", "--capture", "none",
                    "--screenshot", "out.ppm")
    assert result.returncode == 124 and "--i2c-bus" in result.stderr


@pytest.mark.parametrize("name", ["mps2-an385", MICROBIT, STM32, f"{STM32}-i2c1", "netduinoplus2",
                                  "stm32vldiscovery"])
def test_the_examples_keep_scl_within_the_rating(name):
    wires = [] if name in ("mps2-an385", MICROBIT) else ["--wire", "hsout=PA0,vsout=PA1"]
    passes(scenario('expect console "found ad9883a"\n'), "--machine", name.removesuffix("-i2c1"),
           "--firmware", EXAMPLE.with_name(f"{name}.elf"), *wires, "--keep", "--findings-json", "f")
    log = pathlib.Path("vidadc-results/test/i2c.log").read_text()
    bytes_s = [float(after) - float(before) for before, after in
               re.findall(r"^(\S+) start .* writing\n(\S+) write", log, re.M)]
    assert 50e3 < 9 / min(bytes_s) < 100.1e3 and "bus-speed" not in pathlib.Path("f").read_text()


@pytest.mark.parametrize("board, file", [("mps2-an385", "sbcon.c"), (MICROBIT, "gpio/microbit.c")])
def test_a_bus_that_is_too_fast_gets_a_note(board, file):
    elf = build_variant(file, "i < PAUSE_LOOPS", "i < 2")
    if board == MICROBIT:
        subprocess.run(["variant/gpio/build", board, elf, "-I", TOP / "hw"], check=True)
    wires = ["--wire", WIRES[board]] if board in WIRES else []
    passes(scenario('source mode=576i\nexpect console "picture "\n'
                    "expect finding bus-speed within=0s\nexpect no-findings within=0s\n"),
           "--machine", board, "--firmware", elf, *wires)
