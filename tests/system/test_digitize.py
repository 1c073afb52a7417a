# SPDX-License-Identifier: MIT
"""vidadc digitize: scripts as people have them, the output file, and refusals."""
import json
import os
import pathlib
import resource
import signal
import subprocess

import numpy as np
import pytest

from common import BIN, TOP, assert_refused, load, noise, vidadc

VGA = [0x31, 0xf0, 0x30, 0x80, 0x09, 0x14, 0x20, 0x66, 0x66, 0x66, 0x7e, 0x7e, 0x7e]
SCRIPT = "".join(f"i2cset -y 1 0x4c 0x{i + 1:02x} 0x{value:02x}\n" for i, value in enumerate(VGA))
CROP = "148,35,640,480"
DUMP = """\
$ sudo i2cdump -y 1 0x4c
No size specified (using byte-data access)
     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef
00: 00 31 f0 30 80 09 14 20 66 66 66 7e 7e 7e 40 4e    .1?0??? fff~~~@N
10: b8 20 00 00 95 ff 00 00 00 XX XX XX XX XX XX XX    ? ..?....XXXXXXX
20: XX XX XX XX XX XX XX XX XX XX XX XX XX XX XX XX    XXXXXXXXXXXXXXXX
"""
RANGED_DUMP = """\
     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef
00:    31 f0 30 80 09 14 20 66 66 66 7e 7e 7e           1?0??? fff~~~
"""


def digitize(script, *arguments, output="out.ppm", **options):
    pathlib.Path("s.i2c").write_bytes(script if isinstance(script, bytes) else script.encode())
    return vidadc("digitize", "--mode", "640x480@60", "--i2c", "s.i2c", "-o", output, *arguments,
                  **options)


@pytest.mark.parametrize("script", [
    SCRIPT,
    SCRIPT.encode("utf-8-sig"), SCRIPT.encode("utf-16"), SCRIPT.encode("utf-16-be"),
    SCRIPT.replace("\n", "\r\n"), SCRIPT.replace("\n", "\r"), SCRIPT.replace(" ", "\t"),
    SCRIPT.replace(" ", "\u00a0"), SCRIPT.upper(), SCRIPT.rstrip(),
    "#!/bin/sh\nset -e\n\n# it's the divider\n" + SCRIPT.replace("\n", "  # don't; \"\n\n"),
    b"# r\xe9glage\n" + SCRIPT.encode(),
    SCRIPT.replace("i2cset", "$ sudo /usr/sbin/i2cset -f"), SCRIPT.replace("\n", " b; "),
    "".join(f"i2cset -y 1 76 {i + 1} {value}\n" for i, value in enumerate(VGA)),
    "i2cset -y 1 0x4c 1 " + " ".join(map(hex, VGA)) + " i",
    "i2ctransfer -y 1 w8@0x4c 1 0x31 0xf0 0x30 \\\n 0x80 9 024 32 w4 8 0x66= w4 11 0x7e=",
    SCRIPT + "i2cset -y 1 0x4c 1 0x5555 w\ni2cset -y 1 0x4c 1 0xf031 w",
    DUMP, DUMP.replace("\n", "\r\n").upper(), RANGED_DUMP,
], ids=lambda script: None)
def test_script_forms(script):
    picture = noise("in.ppm", 640, 480)
    result = digitize(script, "in.ppm", "--crop", CROP, "--strict")
    assert (result.returncode, result.stderr) == (0, "")
    assert np.array_equal(load("out.ppm"), picture)


def test_whole_raster_as_png():
    picture = noise("in.ppm", 640, 480)
    assert digitize(SCRIPT, "in.ppm", output="OUT.PNG").returncode == 0
    assert pathlib.Path("OUT.PNG").read_bytes().startswith(b"\x89PNG")
    raster = load("OUT.PNG")
    assert raster.shape == (525, 800, 3)
    assert np.array_equal(raster[35:515, 148:788], picture)
    assert raster.sum() == picture.sum()


def test_reads_print_as_i2c_tools_print_them():
    result = digitize("""
        i2cget -y 1 0x4c 0x01
        i2cget -y 1 0x4c
        i2cget -y 1 0x4c 0x01 w
        i2cget -y 1 0x4c 0x01 i 3
        i2ctransfer -y 1 w1@0x4c 0x0e r2 r1
        i2cset -y -m 0x0f -r 1 0x4c 0x08 0x35
        i2cset -y -r 1 0x4c 0x00 0x01
        sleep 0.1
        i2cget -y 1 0x4c 0x14 c
    """)
    assert result.stdout.splitlines() == [
        "0x69", "0xd0", "0xd069", "0x69 0xd0 0x48", "0x40 0x4e", "0xb8",
        "Value 0x85 written, readback matched",
        "Warning - data mismatch - wrote 0x01, read back 0x00", "0x95"]


def test_findings_fail_only_a_strict_run():
    script = SCRIPT + "i2ctransfer -y 1 w3@0x4c 1 0x32 0"
    lenient, strict = digitize(script), digitize(script, "--strict", output="strict.ppm")
    assert (lenient.returncode, strict.returncode) == (0, 1)
    assert lenient.stderr == strict.stderr == (
        "divider-mismatch: 801 samples a line, but the source has 800; write 799 (01=31 02=f0)\n")
    assert load("strict.ppm").shape == (525, 801, 3)


@pytest.mark.parametrize("line, severity", [
    ("i2cset -y 1 0x4c 0x04 0", "error"), ("i2cset -y 1 0x4c 0x04 0x81", "warning"),
    ("i2cset -y 1 0x4c 0x08 0xff", "note"),
])
def test_severities_and_allowed_findings(line, severity):
    order = ["note", "warning", "error"]
    result = digitize(SCRIPT + line, "--findings-json", "f.json")
    [finding] = json.loads(pathlib.Path("f.json").read_text())
    assert (result.returncode, finding["severity"]) == (0, severity)
    assert result.stderr == "note: " * (severity == "note") + "{id}: {text}\n".format(**finding)
    for least in order:
        fails = order.index(severity) >= order.index(least)
        assert digitize(SCRIPT + line, "--fail-on", least).returncode == fails
    assert digitize(SCRIPT + line, "--strict").returncode == (severity != "note")
    assert digitize(SCRIPT + line, "--fail-on=note", "--allow", "no-coast").returncode == 1
    assert digitize(SCRIPT + line, "--fail-on=note", "--allow", "no-coast",
                    "--allow", "clipping," + finding["id"]).returncode == 0

    cure = "".join("\ni2cset -y 1 0x4c {register} {value}".format(**w) for w in finding["writes"])
    assert digitize(SCRIPT + line + cure, "--findings-json", "f.json").stderr == ""
    assert json.loads(pathlib.Path("f.json").read_text()) == []


def test_a_refused_register_is_explained():
    assert_refused(digitize(SCRIPT + "i2cset -y 1 0x4c 0x28 0", "--findings-json", "f.json"),
                   "note: no-register: 28 was not acknowledged")
    assert [f["id"] for f in json.loads(pathlib.Path("f.json").read_text())] == ["no-register"]


def test_no_frames_give_black_and_say_so():
    result = digitize(SCRIPT + "i2cset -y 1 0x4c 0x0f 0x4c")
    assert result.stderr.startswith("powered-down: ") and "no frames" in result.stderr
    assert not load("out.ppm").any()


def test_frames_and_seeds():
    def run(*arguments):
        assert digitize(SCRIPT, "--source", "quality=typical", *arguments).returncode == 0
        return load("out.ppm")

    assert np.array_equal(run("--frames", 3), run("--frames", 3))
    assert not np.array_equal(run("--frames", 3), run("--frames", 2))
    assert not np.array_equal(run(), run("--source", "seed=1"))


@pytest.mark.parametrize("line, words", [
    ("i2cset -y 1 0x98 1 2", "7-bit one, 0x4c"),
    ("i2cset -y 1 0x4d 1 2", "nothing answers at 0x4d"),
    ("i2cset -y 1 0x4c 0x19 2", "register 0x19"), ("i2cset -y 1 0x4c 1 256", "over 0xff"),
    ("i2cset -y 1 0x4c 1 f0", "needs 0x"), ("i2cset -y 1 0x4c 1 f", "mode"),
    ("i2cset -y 1 0x4c 08 1", "'08'"), ("i2cset -y 1 0x4c 1 2 3", "2 values"),
    ("i2cset -y $BUS $ADDR 1 2", "not a number"), ("i2cset -y -m", "missing"),
    ("i2ctransfer -y 1 w3@0x4c 1 2", "missing"), ("i2ctransfer -y 1 w1@0x4c 1 2", "like w2@0x4c"),
    ("sleep soon", "seconds"), ("sleep -1", "seconds"), ("rm -rf x", "'rm' is not"),
    ("00: 00 3g", "'3g'"), ("i2cset 'oops", "quote"),
])
def test_bad_scripts_name_the_line_and_keep_the_output(line, words):
    pathlib.Path("out.ppm").write_text("precious")
    assert_refused(digitize(f"# one\n\n{line}\n"), "s.i2c:3: ", words)
    assert pathlib.Path("out.ppm").read_text() == "precious"


def test_limits_on_scripts():
    assert_refused(digitize("i2ctransfer -y 1 w8192@0x4c 0=\n" * 20), "100000 bus bytes")
    assert_refused(vidadc("digitize", "--i2c", "/dev/zero", "-o", "out.ppm"), "4 MiB")
    assert_refused(digitize(b"\x89PNG\r\n\x1a\n\0\0"), "not text")


@pytest.mark.parametrize("arguments, words", [
    (["--chip", "ad9884"], "mst9883"), (["--chip", "ad9883a,address=0x98"], "0x4c"),
    (["--chip", "ad9883a,address=0x4e"], "0x4c or 0x4d"), (["--chip", "cat9883c,grade=b"], "grade"),
    (["--source", "sync=blue"], "separate, composite, green"), (["--source", "noise"], "KEY=VALUE"),
    (["--source", "level-mv=7000"], "0 to 2000"), (["--crop", "1,2,3"], "X,Y,WIDTH,HEIGHT"),
    (["--crop", "700,0,640,480"], "800x525"), (["--frames", "0"], "at least 1"),
    (["-o", "out.jpg"], ".png or .ppm"), (["-o", "no/out.png"], "No such file"),
    (["--i2c", "none.i2c"], "none.i2c"), (["a.png", "b.png"], "b.png"), (["--bogus"], "--bogus"),
    (["--fail-on", "fatal"], "error, warning or note"), (["--allow", "clipping,vco"], "vco-range"),
    (["--allow", ""], "missing"), (["--strict", "--fail-on", "error"], "--strict means"),
    (["--findings-json", "no/f.json"], "No such file"),
])
def test_bad_arguments(arguments, words):
    assert_refused(digitize(SCRIPT, *arguments), words)


def test_a_failed_write_keeps_the_old_file():
    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    pathlib.Path("out.ppm").write_text("precious")
    assert_refused(digitize(SCRIPT, preexec_fn=little_room), "cannot write 'out.ppm'")
    assert pathlib.Path("out.ppm").read_text() == "precious"
    assert sorted(os.listdir()) == ["out.ppm", "s.i2c"]


@pytest.mark.parametrize("options, words", [
    ("-device ad9883a,address=0x4e", "0x4c or 0x4d"), ("-device sda9206,address=0xb0", "0x58"),
    ("-device ad9883a -device mst9883", "0x4c is taken"), ("-device ad9883a,part=best", "typical"),
    ("-object vidadc-source,id=src,picture=none.png", "none.png"),
    ("-object vidadc-source,id=src,mode=1024x768@6", "10 to 300 Hz"),
])
def test_qemu_refuses_alike(options, words):
    assert_refused(subprocess.run(
        [BIN / "qemu-system-x86_64", "-M", "q35", "-nodefaults", "-display", "none", "-S",
         *options.split()], capture_output=True, text=True, timeout=30), words)


def test_the_example_for_the_tvp7002_gives_the_picture_bit_for_bit():
    picture = noise("in.png", 640, 480)
    result = vidadc("digitize", "in.png", "--chip", "tvp7002", "--mode", "640x480@60", "--strict",
                    "--i2c", TOP / "examples/i2c/tvp7002-vga.i2c", "--crop", "144,35,640,480",
                    "-o", "out.png")
    assert (result.returncode, result.stderr) == (0, "")
    assert np.array_equal(load("out.png"), picture)
