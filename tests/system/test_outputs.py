# SPDX-License-Identifier: MIT
"""An output never destroys what is not an output, and may be a stream."""
import json
import os
import pathlib
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

from common import TOP, VIDADC, assert_refused, noise, vidadc
from firmware_guest import fails, passes, scenario

QUICK = "expect register 01=69 within=0s\n"
DIGITIZE = ["digitize", "--mode", "vga", "--i2c", "s.i2c"]


@pytest.fixture
def files():
    noise("photo.ppm", 64, 48)
    os.symlink("photo.ppm", "link.ppm")
    scenario(QUICK, "a.scenario")
    scenario(QUICK, "b.scenario")
    scenario(QUICK, "odd.xml")
    pathlib.Path("s.i2c").write_text((TOP / "examples/i2c/ad9883a-vga.i2c").read_text())
    pathlib.Path("mode.json").write_text("640x480@60")
    return snapshot()


def snapshot():
    return {path: path.read_bytes() for path in pathlib.Path().rglob("*") if path.is_file()}


def shell(command):
    return subprocess.run(["bash", "-c", command], capture_output=True, text=True, timeout=120,
                          stdin=subprocess.DEVNULL, env={**os.environ, "V": VIDADC})


@pytest.mark.parametrize("arguments, words", [
    (["test", "--junit", "a.scenario", "b.scenario"], "no JUnit report"),
    (["test", "--findings-json", "a.scenario", "b.scenario"], "no list of findings"),
    (["test", "--results", "a.scenario", "b.scenario"], "not a folder"),
    (["test", "odd.xml", "--junit", "./odd.xml"], "an input"),
    (["test", "a.scenario", "--junit", "new", "--findings-json", "./new"], "another output"),
    (["run", "--findings-json", "photo.ppm"], "no list of findings"),
    (["run", "photo.ppm", "--screenshot", "link.ppm"], "an input"),
    (["run", "--guest", "linux", "--machine", "raspi2b", "--save-dtb", "photo.ppm"], "no device"),
    ([*DIGITIZE, "--source", "picture=link.ppm", "-o", "photo.ppm"], "an input"),
    ([*DIGITIZE, "-o", "new.ppm", "--findings-json", "s.i2c"], "an input"),
    ([*DIGITIZE, "-o", "new.ppm", "--mode", "mode.json", "--findings-json", "mode.json"], "input"),
    ([*DIGITIZE, "-o", "new.ppm", "--findings-json", "/dev/fd/0"], "not open for writing"),
])
def test_what_is_no_output_is_kept(files, arguments, words):
    with open("s.i2c") as stdin:
        result = vidadc(*arguments, stdin=stdin)
    assert_refused(result, words)
    assert result.returncode == 2 and snapshot() == files


def test_an_earlier_report_is_replaced_whatever_its_name(files):
    for name in "a.scenario", "b.scenario":
        passes(name, "--junit", "report", "--findings-json", "findings")
        assert ElementTree.parse("report").find(".//testcase").get("name") == name
        assert json.loads(pathlib.Path("findings").read_text())


@pytest.mark.parametrize("tail", [
    "/dev/stdout >>log", "- >>log", "/dev/stdout | cat >>log", "log >>log",
    "/dev/stderr >>log 2>&1", "/dev/fd/3 >>log 3>&1", ">(cat >>log) >>log; wait $!"])
@pytest.mark.parametrize("option, start", [("--junit", "<?xml"), ("--findings-json", "[")])
def test_a_report_is_added_to_a_stream(files, option, start, tail):
    pathlib.Path("log").write_text("earlier\n")
    result = shell(f'"$V" test a.scenario {option} {tail}')
    assert result.returncode == 0, result.stderr
    before, report = pathlib.Path("log").read_text().split("1..1\n")
    assert before.startswith("earlier\nTAP version 13\nok 1") and report.startswith(start)
    assert len((json.loads if start == "[" else ElementTree.fromstring)(report))


def test_a_report_follows_what_was_printed_into_a_new_file(files):
    result = shell('(echo first; "$V" test a.scenario --junit /dev/stdout; echo last) >log')
    assert result.stdout == ""
    lines = pathlib.Path("log").read_text().splitlines()
    assert lines[:2] + lines[-2:] == ["first", "TAP version 13", "</testsuites>", "last"]


def test_qemus_i2c_log_is_added_to_a_stream():
    pathlib.Path("log").write_text("earlier\n")
    assert shell('"$V" run --guest firmware --mode vga --screenshot out.ppm '
                 "-- -global vidadc-chip.i2c-log=/dev/stderr 2>>log").returncode == 0
    text = pathlib.Path("log").read_text()
    assert text.startswith("earlier\n") and "write 01=31 DIVIDER_MSB" in text


@pytest.mark.parametrize("name, step", [("console.txt", QUICK),
                                        ("expected.png", "expect frame boot/expected.png\n")])
def test_evidence_takes_no_file_of_the_users(name, step):
    os.mkdir("boot")
    noise("boot/expected.png", 64, 48)
    os.rename("boot/expected.png", f"boot/{name}")
    if name == "expected.png":
        pathlib.Path("boot/qemu.log").touch()
    scenario(step, "boot.scenario")
    before = snapshot()
    assert f"would replace your file './boot/{name}'" in fails("boot.scenario", "--results", ".")
    assert snapshot() == before


@pytest.mark.parametrize("command", ["modes", "run --guest firmware --mode vga --screenshot o.ppm",
                                     "test a.scenario"])
def test_a_full_standard_output_is_named(files, command):
    assert_refused(shell(f'"$V" {command} >/dev/full'), "standard output: No space left")
