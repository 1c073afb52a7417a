# SPDX-License-Identifier: MIT
"""Firmware files: their formats, and what a damaged one is told."""
import datetime
import pathlib
import struct
import subprocess

import pytest

from common import assert_refused
from firmware_guest import EXAMPLE, build_probe, build_test_firmware, fails, passes, scenario
from linux_guest import run, succeed

STARTS = "expect console started within=40ms\n"


def record(kind, offset=0, data=b""):
    body = bytes([len(data), offset >> 8, offset & 255, kind]) + data
    return ":" + (body + bytes([-sum(body) & 255])).hex().upper() + "\n"


DATA, END = record(0, 0, bytes(4)), record(1)


def refused(name, *arguments):
    result = run("--firmware", name, *arguments)
    assert result.returncode == 2
    return result


@pytest.mark.parametrize("text, words", [
    (DATA + ":0400040001020304EF\n" + END, "line 2: the checksum is EF, but should be EE"),
    (DATA + "\n:04000400010203\n" + END, "line 3: it has 14 digits, but its count needs 18"),
    (DATA + ":04000400010g0304EE\n" + END, "line 2: column 13"),
    ("garbage\n" + DATA + END, "line 1: a record begins with a colon"),
    (DATA + DATA + END, "line 2: an earlier line has filled 0"),
    (record(0, 2, bytes(4)) + DATA + END, "line 2: an earlier line"),
    (DATA + record(0x0f, 0, bytes(4)) + END, "line 2: there is no record of type 0F"),
    (record(0x0a, 0, b"\x99") + DATA + END, "line 1: the block of Universal Hex names no board"),
    (record(0x0a, 0, b"\x99\x03\xc0\xde") + DATA + END, "no part for the micro:bit v1"),
    (DATA + record(4, 0, bytes(1)) + END, "line 2: there is no record of type 04 with 1"),
    (DATA + record(0, 4, bytes(4)), "line 2: the file is cut short"),
    (DATA + END + DATA, "line 3: it follows the end-of-file record"),
    (END, "nothing to load"), ("", "line 1: the file is cut short")])
def test_damaged_hex(text, words):
    pathlib.Path("my.hex").write_text(text)
    assert_refused(refused("my.hex"), "my.hex", words)


@pytest.mark.parametrize("encoding, newline", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                                               ("ascii", "\r")])
def test_hex_as_other_tools_write_it(encoding, newline):
    """In lower case, backwards, by segment addresses, and under any name."""
    subprocess.run(["arm-linux-gnueabi-objcopy", "-O", "binary", build_probe(), "raw"], check=True)
    raw = pathlib.Path("raw").read_bytes()
    text = "".join(record(2, 0, struct.pack(">H", at // 16)) + record(0, 0, raw[at:at + 32])
                   for at in reversed(range(0, len(raw), 32)))
    pathlib.Path("image").write_text((text + END).lower() + "\n\x1a", encoding, newline=newline)
    passes(scenario(STARTS), "--firmware", "image")


@pytest.mark.parametrize("damage, words", [
    (lambda elf: elf[:30], "it ends at offset 0x1e, but the header"),
    (lambda elf: elf[:60], "the table of segments at offset 0x34"),
    (lambda elf: elf[:5000], "it ends at offset 0x1388, but a segment at offset"),
    (lambda elf: elf[:-1], "the table of sections"),
    (lambda elf: elf[:42] + b"\x21" + elf[43:], "offset 0x2a"),
    (lambda elf: elf[:72] + bytes(4) + elf[76:], "offset 0x34 is larger in the file"),
    (lambda elf: elf[:16] + b"\1" + elf[17:], "not a linked"),
    (lambda elf: elf[:5] + b"\2" + elf[6:], "little-endian"),
    (lambda elf: elf[:18] + b"\xf3" + elf[19:], "it is for riscv32, and the mps2-an385"),
    (lambda elf: b"\0" + elf[1:],
     "neither ELF nor Intel HEX, and a raw image needs --load-address")])
def test_damaged_elf(damage, words):
    pathlib.Path("my.elf").write_bytes(damage(EXAMPLE.read_bytes()))
    assert_refused(refused("my.elf"), "my.elf", words)


@pytest.mark.parametrize("board, address", [
    ("cubieboard", []), ("cubieboard", ["--load-address", "0x41230000"]),
    ("raspi2b", ["--load-address", "0x8000"]), ("sabrelite", ["--load-address", "0x10800000"])])
def test_position_independent(board, address):
    elf = build_test_firmware("moved", "-march=armv7-a", "-marm", "-fpie", "-pie",
                              "-Wl,-z,max-page-size=4096")
    passes(scenario('expect console "pointers are right" within=40ms\n'), "--semihosting",
           "--machine", board, "--firmware", elf, *address)


def build_reader(flash, *flags):
    return build_test_firmware("reader", "-mcpu=cortex-m0", "-mthumb", "-fno-pie", "-static",
                               f"-Wl,--section-start=.vectors={flash:#x},-Ttext={flash + 256:#x}",
                               *flags)


def read_numbers(board, firmware):
    console = succeed("--machine", board, "--firmware", firmware, "--semihosting")
    return [int(line, 16) for line in console.split()]


def as_hex(elf):
    """Without the last record"""
    subprocess.run(["arm-linux-gnueabi-objcopy", "-O", "ihex", elf, "plain.hex"], check=True)
    return pathlib.Path("plain.hex").read_text().replace(END, "")


@pytest.mark.parametrize("board, flash, kib", [
    ("b-l475e-iot01a", 0x08000000, 1024), ("microbit", 0, 256), ("lm3s6965evb", 0, 256)])
def test_flash_that_the_image_leaves_is_erased(board, flash, kib):
    """Between the vectors and the code, after the code, and at the end"""
    elf = build_reader(flash, f"-DADDRESSES={flash + 64},{flash + 8192},{flash + kib * 1024 - 4}")
    pathlib.Path("my.hex").write_text(as_hex(elf) + END)
    assert read_numbers(board, "my.hex") == [0xffffffff] * 3 + [0xff]
    assert read_numbers(board, elf)[1:] == [0xffffffff] * 2 + [0xff]


UICR = record(4, 0, b"\x10\x00") + record(0, 0x1080, bytes([1, 2, 3, 4]))


def test_the_uicr_is_loaded_and_outlasts_a_reset():
    elf = build_reader(0, "-DRESETS", "-DADDRESSES=0x10001084,0x10001080")
    pathlib.Path("my.hex").write_text(as_hex(elf) + UICR + END)
    assert read_numbers("microbit", "my.hex") == [0xffffffff, 0x04030201, 2]
    pathlib.Path("my.hex").write_text(as_hex(elf) + UICR + record(0, 0x1200, bytes(4)) + END)
    assert_refused(refused("my.hex", "--machine", "microbit"), "outside the nRF51's UICR")


@pytest.mark.parametrize("v1_first", [True, False])
def test_universal_hex(v1_first):
    def section(board, records):
        return (record(4, 0, bytes(2)) + record(0x0a, 0, board + b"\xc0\xde") + records +
                record(0x0c, 0, b"\xff" * 16) + record(0x0b, 0, b"\xff" * 5))

    v1 = section(b"\x99\x00", as_hex(build_reader(0, "-DADDRESSES=0x8000,0x10001080")) + UICR)
    v2 = section(b"\x99\x03", record(0x0d, 0, bytes(16)) + record(0x0d, 0x8000, bytes(4)) +
                 record(4, 0, b"\x10\x00") + record(0x0d, 0x1200, bytes(4)))
    source = record(0x0e, 0, b"print('hello')")
    pathlib.Path("my.hex").write_text(v1 + v2 + source + END if v1_first else
                                      v2 + v1 + END + "\n" + source)
    assert read_numbers("microbit", "my.hex") == [0xffffffff, 0x04030201, 2]


def test_semihosting_tells_virtual_time():
    """The loop is 40 million instructions of 32 ns, and the calendar starts in 2000."""
    *_, ticks, ticks_a_second, centiseconds, date = read_numbers("microbit", build_reader(0))
    assert ticks / ticks_a_second == pytest.approx(1.28, abs=1e-4)
    assert centiseconds == 128
    assert date == datetime.datetime(2000, 1, 1, 0, 0, 1, tzinfo=datetime.UTC).timestamp()


def test_an_image_in_the_wrong_place_locks_up():
    subprocess.run(["arm-linux-gnueabi-objcopy", "-O", "binary", build_probe(), "raw"], check=True)
    passes(scenario("firmware raw\nload-address 0\n" + STARTS))
    for board in "mps2-an385", "microbit":
        tap = fails(scenario(f"machine {board}\nfirmware raw\nload-address 0x1000\n" + STARTS))
        assert "locked up" in tap and "no vector table" in tap


@pytest.mark.parametrize("arguments, words", [
    (["--firmware", EXAMPLE, "--load-address", "0"], "not position-independent"),
    (["--firmware", "my.hex", "--load-address", "0"], "has its own addresses"),
    (["--firmware", "big", "--load-address", "0x100000000"], "load address"),
    (["--load-address", "0"], "needs --firmware"),
    (["--machine", "microbit", "--flash", "big"], "flash ends at offset 0x40000"),
    (["--flash", "my.hex"], "give it as --firmware"),
    (["--flash", "big", "--firmware", EXAMPLE], "both fill"),
    (["--machine", "cubieboard", "--flash", "big"], "has no flash"),
    (["--machine", "microbit", "--sd", "big"], "no SD slot"),
    (["--machine", "raspi2b", "--sd", "big"], "does not boot"),
    (["--machine", "cubieboard", "--sd", "empty"], "is empty"),
    (["--machine", "cubieboard", "--sd", "."], "not a file"),
    (["--machine", "cubieboard"], "no example")])
def test_options_that_do_not_fit(arguments, words):
    pathlib.Path("my.hex").write_text(DATA + END)
    pathlib.Path("big").write_bytes(bytes(300_000))
    pathlib.Path("empty").touch()
    result = run(*arguments)
    assert_refused(result, words)
    assert result.returncode == 2


@pytest.mark.parametrize("board", ["ast2500-evb", "ast2600-evb"])
def test_an_aspeed_board_boots_from_flash(board):
    # ldr r0, =UART5; mov r1, #'!'; str r1, [r0]; b .
    pathlib.Path("flash").write_bytes(
        struct.pack("<5I", 0xe59f0008, 0xe3a01021, 0xe5801000, 0xeafffffe, 0x1e784000))
    passes(scenario(f'machine {board}\nflash flash\nexpect prompt "!" within=20ms\n'))
