# SPDX-License-Identifier: MIT
"""The examples for simavr and Verilator, with Debian's Arduino core and compilers."""
import pathlib
import subprocess

import numpy as np
import pytest

from common import TOP, load, noise

SIMAVR = TOP / "examples" / "simavr"
WIRES = "scl=D8,sda=pb1,sogout=D2,vsout=PD3"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("avr")
    strict = ["-Wall", "-Wextra", "-Wno-unused-parameter", "-Werror"]
    for command in (
            [SIMAVR / "build", "vidadc-avr", *strict],
            [SIMAVR / "build-sketch", "wire.elf", SIMAVR / "wire/wire.ino", *strict],
            [SIMAVR / "build-sketch", "bit-bang.elf", SIMAVR / "bit-bang/bit-bang.ino", *strict],
            [SIMAVR / "build-sketch", "pulse.elf", TOP / "tests/system/avr/pulse.ino"],
            ["avr-gcc", "-mmcu=atmega328p", "-Os", *strict, "-o", "polled.elf",
             TOP / "tests/system/avr/polled.c"],
            ["avr-gcc", "-mmcu=atmega328p", "-Os", *strict, "-o", "wedged.elf",
             TOP / "tests/system/avr/wedged.c"],
            ["avr-objcopy", "-O", "ihex", "wire.elf", "wire.hex"]):
        subprocess.run(command, cwd=folder, check=True)
    return folder


@pytest.fixture
def run(built):
    return lambda firmware, *arguments: subprocess.run(
        [built / "vidadc-avr", "--chip", "mst9883", "--mode", "640x480@60", built / firmware,
         *arguments], capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("firmware", ["wire.elf", "wire.hex"])
def test_the_stock_wire_library(run, firmware):
    picture = noise("in.png", 640, 480)
    result = run(firmware, "in.png", "-o", "out.png", "--strict")
    assert (result.returncode, result.stdout, result.stderr) == (0, "Hsync found\nPLL locked\n", "")
    assert np.array_equal(load("out.png"), picture)


@pytest.mark.parametrize("width, height, lines",
                         [(640, 480, 525), (800, 600, 628), (1024, 768, 806)])
def test_bit_banging_after_counting_lines(run, width, height, lines):
    picture, mode = noise("in.png", width, height), f"{width}x{height}@60"
    result = run("bit-bang.elf", "in.png", "--mode", mode, "--wire", WIRES, "-o", "out.png")
    assert (result.stdout, result.stderr) == (f"{lines} lines: {mode}\n", "")
    assert np.array_equal(load("out.png"), picture)


@pytest.mark.parametrize("firmware, arguments, printed", [
    # Wire's documented codes for a NACK of the address, and of data
    ("wire.elf", ["--set", "address=0x4d"], "Wire error 2"),
    ("wire.elf", ["--wire", WIRES], "Wire error 2"),
    ("wire.elf", ["--set", "fault-nack-data-length=1"], "Wire error 3"),
    ("wire.elf", ["--mode", "800x600@60"], "Hsync found"),
    ("bit-bang.elf", ["--wire", "scl=D9,sda=D8,sogout=D2,vsout=D3"], "does not answer"),
    ("bit-bang.elf", ["--wire", "scl=D8,sda=D9"], "0 lines: no known mode"),
])
def test_what_goes_wrong_shows_in_the_sketch_and_the_findings(run, firmware, arguments, printed):
    result = run(firmware, "--strict", "--time", "0.4", *arguments)
    assert printed in result.stdout
    assert result.returncode == 1 and "error: divider-mismatch" in result.stderr


def test_firmware_that_polls_sleeps_and_is_reset(run):
    *statuses, byte_time, lines = run("polled.elf", "--wire", "sogout=PD2").stdout.split()
    # The data sheet's tables for a master, around the reset values of registers 01 and 02
    assert statuses == "08 18 28 10 40 50 69 58 d0 08 20 30 05 f8".split()
    assert int(byte_time, 16) * 4 == pytest.approx(90, abs=4)
    assert int(lines, 16) == pytest.approx(31.469 * 4, abs=2)


def test_the_twi_obeys_the_wires_and_its_clock(run):
    # TWCR is TWINT 80, TWSTA 20, TWSTO 10 and TWEN 04.
    assert run("wedged.elf", "--time", "0.1").stdout.splitlines() == [
        "status fb f8",  # only the prescaler can be written, and bit 2 is always 0
        "stop 14 04 f8 01",  # TWSTO until it is sent, then no TWINT, and SDA is high
        "no-clock 00 00 48 04",  # writes are lost, and the registers are as they were
        "paused 00 24 08",  # a START goes on only once the clock is back
        "held-stop 50 14 00",  # the last byte was acknowledged, so the chip sends on
        "held-start 24 f8 00",  # the bus is not free
        "recovered 08 18",  # after clocks by hand
        "held-restart 38 a4"]


def test_the_stock_pulse_in_on_one_of_two_wires(run):
    # This mode's Hsync is 3.8 us, and its Vsync 63.6 us. pulseIn() looks at the pin once a
    # microsecond, and adds one to its count.
    for first, second, width_us in (("sogout=D2", "vsout=D3", 3.8),
                                    ("vsout=D2", "sogout=D3", 63.6)):
        result = run("pulse.elf", "--wire", first, "--wire", second, "--time", "0.1")
        assert int(result.stdout) == pytest.approx(width_us + 1, abs=1)


@pytest.mark.parametrize("arguments, words", [
    (["--wire", "scl=PE0"], "no pin 'PE0'"), (["--wire", "hs=D2"], "hsout"),
    (["--wire", "hsout=A4"], "PC4 has two wires"), (["--wire", "scl"], "'scl' is not"),
    (["--set", "sync"], "KEY=VALUE"), (["--time", "0"], "--time"), (["--clock", "0"], "--clock"),
    (["gone.png"], "gone.png"), (["-o", "out.jpg"], ".png or .ppm"),
])
def test_bad_arguments(run, arguments, words):
    result = run("wire.elf", *arguments)
    assert result.returncode == 2 and words in result.stderr


@pytest.mark.parametrize("source, spoil, words", [
    ("wire.elf", lambda data: data[:len(data) // 2], "cut short"),
    ("wire.hex", lambda data: data[:len(data) // 2], "cut short"),
    ("wire.hex", lambda data: data.replace(b":1001000", b":1001100"), "damaged"),
    ("wire.hex", lambda data: b":020000021000EC\n" + data, "does not fit"),
    ("wire.elf", lambda data: data[:36] + b"\6" + data[37:], "family avr6"),
    ("wire.hex", lambda data: b"", "neither"),
    ("vidadc-avr", lambda data: data, "no program for an AVR"),
])
def test_bad_firmware(built, run, source, spoil, words):
    bad = pathlib.Path("bad").absolute()
    bad.write_bytes(spoil((built / source).read_bytes()))
    result = run(bad)
    assert result.returncode == 2 and words in result.stderr


def test_the_verilog_design():
    def run_with(old="", new=""):
        pathlib.Path("table.hex").write_text(table.replace(old, new, 1))
        return subprocess.run(["out/bench", "frame.png"], stdout=subprocess.PIPE, text=True,
                              timeout=120)

    subprocess.run([TOP / "examples/verilator/build", "out"], check=True)
    table = pathlib.Path("out/table.hex").read_text()
    result = run_with()
    assert (result.returncode, result.stdout) == (0, "the picture came back bit for bit\n")
    # Uniform bytes have this deviation, so the picture was a random one.
    assert load("frame.png").std() == pytest.approx(256 / 12 ** 0.5, abs=1)

    result = run_with("31 f0", "32 00")
    assert result.returncode == 1 and "the frame differs" in result.stdout
    assert "divider-mismatch: 801 samples a line, but the source has 800" in result.stdout
