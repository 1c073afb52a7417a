# SPDX-License-Identifier: MIT
"""Findings under "vidadc run" and "vidadc test", and corners."""
import json
import pathlib
import re
import shlex
import subprocess

import pytest

from common import VIDADC, assert_refused, noise, vidadc
from firmware_guest import SCENARIOS, build_variant, fails, passes, scenario
from linux_guest import AWAIT_IDLE_CHIP, PATIENCE_S, read_line, run

BOOT = SCENARIOS / "boot.scenario"
VGA = ["--mode", "640x480@60"]
UP = 'source mode=640x480@60\nexpect console "picture"\n'
DIVIDER = ("divider-mismatch: 801 samples a line, but the source has 800; "
           "write 799 (01=31 02=f0)")


def off_by_one():
    return build_variant("digitizer-9883.c", "mode_line_clocks(mode) - 1", "mode_line_clocks(mode)")


@pytest.mark.parametrize("guest", [["--guest", "linux"], ["--guest", "firmware"],
                                   ["--machine", "b-l475e-iot01a"],
                                   ["--guest", "firmware", "--chip", "sda9206"]])
def test_a_healthy_start_prints_nothing(guest):
    result = run(*guest, "--screenshot", "out.png", "--strict")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("chip, name", [("ad9883a", "powered-down"), ("sda9206", "outputs-off")])
def test_a_driver_may_turn_an_idle_chip_off(chip, name):
    # Longer than a finding must stand before it is printed
    result = run("--chip", chip, "--exec", f"{AWAIT_IDLE_CHIP}; sleep 2.5", "--strict",
                 "--findings-json", "idle.json")
    assert (result.returncode, result.stderr) == (0, "")
    saved = json.loads(pathlib.Path("idle.json").read_text())
    assert [finding["severity"] for finding in saved if finding["id"] == name] == ["note"]


def test_a_screenshot_of_a_mistake_names_it():
    wrong = [*VGA, "--firmware", off_by_one(), "--screenshot", "out.png"]
    result = run(*wrong, "--findings-json", "findings.json")
    assert (result.returncode, result.stderr) == (0, f"finding: {DIVIDER}\n")
    saved = json.loads(pathlib.Path("findings.json").read_text())
    assert [finding["writes"] for finding in saved if finding["severity"] == "error"] == [
        [{"register": 1, "value": 0x31}, {"register": 2, "value": 0xf0}]]

    assert run(*wrong, "--fail-on", "error").returncode == 1
    result = run(*wrong, "--strict", "--allow", "divider-mismatch")
    assert (result.returncode, result.stderr) == (0, "")


def test_a_finding_is_printed_when_it_stands_and_when_it_clears():
    # The wrong phase is gone again within the second.
    script = ("i2ctransfer -f -y 0 w2@0x4c 0x04 0x00 w2@0x4c 0x04 0x80\n"
              "i2ctransfer -f -y 0 w3@0x4c 0x01 0x32 0x00; read -r _; echo between >&2\n"
              "i2ctransfer -f -y 0 w3@0x4c 0x01 0x31 0xf0; read -r _; echo after >&2")
    with subprocess.Popen([VIDADC, "run", *VGA, "--exec", script], bufsize=0,
                          stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            for said, then in (f"finding: {DIVIDER}", "between"), \
                    ("cleared: divider-mismatch", "after"):
                assert read_line(process.stderr) == f"{said}\n"
                process.stdin.write(b"\n")
                assert read_line(process.stderr) == f"{then}\n"
            assert process.communicate(timeout=PATIENCE_S)[1] == b""
        finally:
            process.terminate()


def test_cures_are_printed_in_the_order_in_which_they_work():
    result = run(*VGA, "--no-driver", "--exec", "i2cset -y 0 0x4c 0x0e 0xd8", "--findings-json",
                 "findings.json")
    saved = [finding["id"] for finding in json.loads(pathlib.Path("findings.json").read_text())
             if finding["severity"] != "note"]
    assert saved != sorted(saved)
    assert re.findall(r"^finding: ([a-z-]+)", result.stderr, re.M) == saved


def test_notes_come_only_on_request():
    elf = build_variant("digitizer-9883.c", "only_on_cat = CAT9883_CALIBRATION",
                        "only_on_cat = 0x2a")
    stray = ["--firmware", elf, "--screenshot", "out.png"]
    result = run(*stray, "--notes")
    assert result.returncode == 0 and "finding: note: no-register" in result.stderr
    result = run(*stray, "--fail-on", "note")
    assert result.returncode == 1


@pytest.mark.parametrize("board", ["mps2-an385", "microbit"])
def test_the_examples_leave_no_note(board):
    result = run("--machine", board, "--guest", "firmware", "--screenshot", "out.png",
                 "--fail-on", "note")
    assert result.returncode == 0, result.stderr


def test_a_chip_that_was_never_programmed_can_fail_a_run():
    result = run("--no-driver", "--exec", "true", "--fail-on", "error")
    assert result.returncode == 1 and "finding: divider-mismatch" in result.stderr


def test_no_errors_and_allow_in_a_scenario():
    # 25 MHz is below the second VCO range, but near enough to lock.
    build_variant("digitizer-9883.c", "int range = 0;", "int range = 1;")
    head = "firmware variant.elf\n" + UP
    passes(scenario(head + "expect no-errors within=0s\nexpect finding vco-range within=0s\n"))
    assert ":5: " in fails(scenario(head + "expect no-findings within=0s\nallow vco-range\n"))
    passes(scenario("allow clipping vco-range\n" + head + "expect no-findings within=0s\n"))
    passes(scenario(head + "expect no-findings within=0s\n"), "--allow", "vco-range")
    passes(scenario(head), "--fail-on", "error")
    assert "at its end, vco-range" in fails(scenario(head), "--strict")
    assert "divider-mismatch" in fails(scenario(UP + "expect no-errors within=0s\n"),
                                       "--firmware", off_by_one())


def test_findings_json_of_several_scenarios():
    names = [scenario(UP, name) for name in ("a", "b")]
    passes(*names, "--firmware", off_by_one(), "--findings-json", "findings.json")
    saved = json.loads(pathlib.Path("findings.json").read_text())
    assert [finding["scenario"] for finding in saved
            if finding["id"] == "divider-mismatch"] == names


@pytest.mark.parametrize("text, arguments, words", [
    ("allow", [], ":2: the form"), ("allow divider", [], ":2: unknown finding 'divider'"),
    ("expect no-errors now", [], "expect no-errors"), (UP, ["--fail-on", "all"], "error, warning"),
    (UP, ["--corners", "-1"], "--corners"), (UP, ["--corners", "2", "--corner", "1"], "--corner")])
def test_mistakes(text, arguments, words):
    assert_refused(vidadc("test", scenario(text + "\n"), *arguments), words)


@pytest.mark.parametrize("corners", [12, pytest.param(50, marks=pytest.mark.slow)])
def test_corners_catch_a_fixed_phase_and_say_how_to_repeat_it(corners):
    elf = build_variant("adjust.c", "(edge + half) % DIGITIZER_PHASES", "half")
    name = scenario('source mode=640x480@60 pattern=stripes\nexpect console "picture"\n'
                    "expect frame within=0s\n", "it's a.scenario")
    passes(name, "--firmware", elf)
    tap = fails(name, "--corners", corners, "--jobs=2", "--firmware", elf, "--junit", "report.xml")
    failed = re.findall(r"^not ok \d+ - .*, corner (\d+)\n(# .*)", tap, re.M)
    assert 0 < len(failed) < corners and "finding: phase-on-edge" in tap
    assert f"# {name}: {corners - len(failed)} of {corners} corners pass\n" in tap

    command = shlex.split(re.search(r"^# repeat: (.*)", tap, re.M)[1])
    assert command == ["vidadc", "test", name, "--corner", failed[0][0], "--firmware", elf]
    assert failed[0][1] in fails(*command[2:])


def test_corners_catch_levels_without_margin():
    noise("noise.ppm", 640, 480)
    tap = fails(scenario("machine b-l475e-iot01a\nsource mode=640x480@60 picture=noise.ppm\n"
                         'expect console "picture"\nexpect frame within=0s\n'), "--corners", "3")
    assert "\nok 1 " in tap and "finding: clipping" in tap


@pytest.mark.parametrize("name, corners", [
    ("boot", 6), ("hot-plug", 2), ("linux", 1),
    *(pytest.param(name, 50, marks=pytest.mark.slow) for name in ("boot", "hot-plug", "linux"))])
def test_our_guests_pass_their_corners(name, corners):
    result = vidadc("test", SCENARIOS / f"{name}.scenario", "--corners", corners, "--jobs", "2",
                    timeout=3600)
    assert result.returncode == 0, result.stdout
    assert f": {corners} of {corners} corners pass\n" in result.stdout
