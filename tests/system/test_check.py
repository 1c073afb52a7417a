# SPDX-License-Identifier: MIT
"""vidadc check, on code with known mistakes and on our own."""
import os
import pathlib
import pty
import re
import shlex
import shutil
import signal
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

from common import TOP, VIDADC, assert_refused, edit, load, vidadc
from firmware_guest import F4, build_f4_variant, fails, passes, scenario
from linux_guest import PATIENCE_S

CHIPS = ["ad9883a", "mst9883", "cat9883c", "sda9206", "tvp7002"]
TWO_MODES = ["--modes", "640x480@60,800x600@60"]
FOLDER = pathlib.Path("vidadc-results/check")
SLOW_S = 1800


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def check(*arguments, status=0):
    result = vidadc("check", *arguments, timeout=SLOW_S)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout


def rows(said):
    """The verdict and the result of each group and subject"""
    found = re.findall(r"^([\w-]+) +(.*?) *(pass|FAIL|tried|n/a) +(.*)", said, re.M)
    return {(group, subject): (verdict, result) for group, subject, verdict, result in found}


def causes(said):
    return re.findall(r"^\d+\. (.*)", said, re.M)


def repeats(said):
    """The arguments of each command that repeats a failure"""
    return [shlex.split(line) for line in re.findall(r"^   repeat: vidadc test (.*)", said, re.M)]


def steps(path):
    lines = pathlib.Path(path).read_text().splitlines()
    return lines[[line.startswith("source pattern=card") for line in lines].index(True) + 1:]


def copy_driver():
    shutil.copytree(TOP / "guest/linux/ad9883", "mine/ad9883", dirs_exist_ok=True)
    sources = sorted(path.stem for path in pathlib.Path("mine/ad9883").glob("*.c"))
    pathlib.Path("mine/Kbuild").write_text(
        f"obj-m += mine.o\nmine-y := {' '.join(f'ad9883/{name}.o' for name in sources)}\n")


@pytest.mark.slow
def test_right_firmware_passes_every_group():
    said = check(*F4, *TWO_MODES, "--junit", "report.xml")
    held = {row: verdict for row, (verdict, _) in rows(said).items() if verdict != "tried"}
    assert {group for group, _ in held} == {"modes", "changes", "hot-plug", "i2c", "reset"}
    assert set(held.values()) == {"pass"} and said.endswith("\nPassed.\n")
    cases = ElementTree.parse("report.xml").findall(".//testcase")
    assert len(cases) == len(rows(said)) and not any(case.findall("failure") for case in cases)
    assert not FOLDER.exists()


FIRMWARE_MISTAKES = {
    "a wrong line of the table": (
        "modes", ("gpio/main.c", "800, 40, 128, 88", "800, 42, 128, 88"),
        "modes, 800x600@60: divider-mismatch: 1058 samples a line, but the source has 1056", 2),
    "no second look after a loss": (
        "hot-plug", ("gpio/main.c", "        said = state;",
                     "        while (said && !input.present) board_sleep_ms(9);\n said = state;"),
        None, None),
    "an error is ignored": (
        "i2c", ("digitizer.c", "!digitizer_send(adc, burst, count)) {\n            return false;"
                "\n        }\n    }\n    return verify(adc, first, last);\n}\n\n"
                "bool digitizer_check(Digitizer *adc)\n{\n    return verify",
                "!i2c_write(adc->address, burst, count)) {}\n    }\n    return true;\n}\n\n"
                "bool digitizer_check(Digitizer *adc)\n{\n    return true || verify"),
        "i2c, transfer ", None),
    "a set-up that fails after all its tries is ignored": (
        "i2c", ("gpio/main.c", "/* Until the chip fails. */", "#define digitizer_check(adc) 1\n"
                "#define program(mode, input) (program(mode, input) || 1)"),
        "i2c, transfers ", None),
    "a reset is reported, but the mode is not set again": (
        "reset", ("gpio/main.c", "    const char *said = NULL;", "    static const char *said;"),
        "reset, ", None),
}


@pytest.mark.parametrize("name", FIRMWARE_MISTAKES)
def test_a_mistake_in_firmware_leaves_a_scenario_that_passes_once_it_is_mended(name):
    group, change, cause, length = FIRMWARE_MISTAKES[name]
    said = check(*build_f4_variant(*change), *TWO_MODES, "--only", group, "--junit", "report.xml",
                 status=1)
    assert causes(said)[0].startswith(cause or group) and "boot of its own" not in said
    assert causes(said)[0].split(", ", 1)[1] in ElementTree.parse("report.xml").find(
        ".//failure").text
    for (path,) in repeats(said):
        assert "not ok" in fails(path)
        assert (load(path.replace(".scenario", "/difference.png")) > 0).any()
    assert not length or len(steps(repeats(said)[0][0])) == length

    build_f4_variant()
    passes(*(path for path, in repeats(said)))
    (FOLDER / "mine.scenario").write_text("vidadc-scenario 1\n")
    check("--firmware", "my firmware.elf", *F4, "--modes", "640x480@60", "--only", "modes")
    assert os.listdir(FOLDER) == ["mine.scenario"]


def test_a_setting_that_goes_stale_shows_only_in_a_change():
    # From power-up the gain is right in both modes, and the picture stays usable in any case.
    firmware = build_f4_variant(
        "digitizer-9883.c", "    want_pll(adc, mode);",
        "    want_pll(adc, mode);\n    if (mode->width == 800) want_levels(adc, 2, 800, 0);")
    said = check(*firmware, *TWO_MODES, "--only", "modes,changes", status=1)
    assert rows(said)["modes", "separate sync"][0] == "pass"
    cause, = causes(said)
    # 700 mV of 800 are 223 codes.
    assert re.search(r"800x600@60.* to 640x480@60.*: blue runs from code 0 to 223, and not from "
                     r"0 to 255", cause)


def test_no_trial_sees_what_another_has_left_in_memory():
    firmware = build_f4_variant("gpio/main.c", "    board_start();",
                                "if ((*(volatile char *)0x20010000)++) for (;;) {}\nboard_start();")
    check(*firmware, *TWO_MODES, "--only", "modes", "--jobs", "1")


def test_without_modes_the_table_says_which_work():
    said = check(*F4[:2], "--chip", "sda9206", "--only", "modes")
    assert rows(said)["modes", "YPbPr"] == (
        "tried", "works in 2 of 4 modes: 720x288@50, 720x576i@50")


def test_firmware_that_never_reaches_the_chip_fails_and_is_explained():
    said = check(*build_f4_variant()[:4], "--wire", "scl=PB6,sda=PB7", "--chip", "sda9206",
                 "--junit", "report.xml", status=1)
    assert rows(said)["i2c", ""] == ("n/a", "no mode works") and len(causes(said)) == 1
    assert "no I2C transfer has reached the chip" in said and "finding:" not in said
    assert len(ElementTree.parse("report.xml").findall(".//skipped")) == 4


def test_a_signal_that_is_named_is_held_to():
    modes = ["--modes", "576i", "--only", "modes"]
    assert rows(check(*F4, *modes))["modes", "sync on green"] == (
        "tried", "works in 0 of 1 mode (clamp-level)")
    assert "clamp-level" in causes(check(*F4, *modes, "--signals", "green", status=1))[0]


def test_a_warning_is_told_and_fails_only_if_asked():
    # 25 MHz in the second range, which begins at 32
    firmware = build_f4_variant("digitizer-9883.c", "int range = 0;", "int range = 1;")
    arguments = [*firmware, "--modes", "640x480@60", "--only", "modes"]
    assert "warning in 640x480@60: vco-range" in check(*arguments)
    assert "vco-range" in causes(check(*arguments, "--strict", status=1))[0]
    assert "expect picture" in (FOLDER / "modes-vco-range.scenario").read_text()
    assert "vco-range" not in check(*arguments, "--strict", "--allow", "vco-range")


def test_a_board_with_a_flash_chip_boots_for_each_trial():
    # This firmware is an endless loop, so the chip keeps the values of its reset.
    pathlib.Path("loop.bin").write_bytes(bytes.fromhex("feffffea"))
    said = check("--machine", "ast2500-evb", "--flash", "loop.bin", "--chip", "sda9206",
                 "--modes", "576i", status=1)
    assert "has not programmed the chip" in said and "no I2C transfer has reached the chip" in said


@pytest.mark.slow
def test_auto_adjust_hides_no_mistake_of_a_linux_driver():
    copy_driver()
    edit("mine/ad9883/setup.c", "new->line_clocks - 1", "new->line_clocks - (new->line_clocks "
         "!= 1056)")
    edit("mine/ad9883/controls.c", "ad9883_write_gain(adc, ctrl->id - DIGITIZER_CID_RED_GAIN",
         "ad9883_write_gain(adc, DIGITIZER_CID_BLUE_GAIN - ctrl->id")
    edit("mine/ad9883/subdev.c", "*timings = adc->timings;",
         "*timings = adc->timings;\ntimings->bt.height &= ~15;")
    said = check("--module", "mine", "--modes", "640x480@60,800x600@60,800x600@75,720x400@70",
                 "--only", "modes,api", status=1)
    assert "modes, 800x600@60: divider-mismatch: 1057 samples" in causes(said)[0]
    assert "fails in: 800x600@60, 800x600@75\n" in said
    assert re.search(r"1920x1080@\d+ was set, but 1920x1072@\d+ reads back", said)
    assert re.search(r"lowering red-gain at 640x480@60: "
                     r"red runs up to code 255, and is not below 25\d", said)
    copy_driver()
    passes(*(path for path, *_ in repeats(said)), "--module", "mine", "--jobs", "2")


@pytest.mark.slow
def test_mainlines_tvp7002_driver():
    said = check("--chip", "tvp7002", "--only", "modes,detect", status=1)
    assert ("divider-mismatch: 1650 samples a line, but the source has 1980; write 1980 "
            "(01=7b 02=c0)\n   fails in: 1280x720@50, 1920x1080i@50\n") in said
    assert re.search(r"detect, 720x576@100: the driver reports 720x576: 625 lines at 50.0 Hz.*"
                     r"625 lines at 100.0 Hz", said)
    assert rows(said)["detect", "its own modes"] == ("pass", "7 trials")


@pytest.mark.slow
def test_a_driver_that_crashes_or_does_not_probe():
    shutil.copytree(TOP / "guest/linux/example", "mine")
    said = check("--module", "mine", "--chip", "mst9883", status=1)
    assert "no driver took the mst9883" in said and rows(said)["api", ""][0] == "n/a"
    # Only with a signal, so that the guest has to boot again after each such trial.
    edit("mine/minimal-9883.c", "v4l2_get_subdevdata(sd)",
         "bt->width == 800 && i2c_smbus_read_byte_data(v4l2_get_subdevdata(sd), 0x14) & 0x80 ? "
         "NULL : v4l2_get_subdevdata(sd)")
    said = check("--module", "mine", "--modes", "800x600@60,640x480@60,800x600@75", "--only",
                 "modes", "--jobs", "1", status=1)
    cause, = causes(said)
    assert "the guest's kernel has crashed" in cause
    assert rows(said)["modes", "separate sync"] == ("FAIL", "2 of 3 modes")


def test_progress_on_a_terminal_and_a_report_after_ctrl_c():
    ours, theirs = pty.openpty()
    with subprocess.Popen([VIDADC, "check", *F4, "--junit", "report.xml"], stderr=theirs,
                          stdout=subprocess.PIPE, text=True) as running:
        shown = b""
        while b"modes: 3 of 88" not in shown:
            shown += os.read(ours, 100)
        running.send_signal(signal.SIGINT)
        said = running.communicate(timeout=PATIENCE_S)[0]
    os.close(ours)
    os.close(theirs)
    assert running.returncode == -signal.SIGINT and "Passed" not in said
    assert [failure.get("message") for failure in ElementTree.parse("report.xml").findall(
        ".//failure")] == ["the run was interrupted"] * 5


@pytest.mark.parametrize("arguments, words", [
    (["my.elf"], "--firmware"), (["--only", "mode"], "there are: modes, changes"),
    (["--only", ""], "no ''"), (["--only", "i2c", "--skip", "i2c"], "nothing to check"),
    ([*F4, "--only", "api"], "for Linux"), (["--modes", "640x480@60,17"], "--modes: "),
    (["--signals", "blue"], "there are: separate"), (["--jobs", "0"], "--jobs"),
    (["--gdb", "1234"], "vidadc test"), (["--source", "mode=576i"], "--modes"),
    (["--source", "pattern=moving"], "moves"), (["--allow", "clip"], "unknown finding"),
    (["--psnr", "-1"], "--psnr"), (["--auto-adjust", "on"], "auto-adjust"),
    (["--module", "none"], "none")])
def test_bad_input(arguments, words):
    result = vidadc("check", *arguments)
    assert_refused(result, words)
    assert (result.returncode, result.stdout) == (2, "")


def test_a_files_name_cannot_add_a_line_to_the_scenarios():
    firmware = build_f4_variant(name="a.elf\nsend reboot")
    assert_refused(vidadc("check", *firmware), "a scenario cannot hold")


@pytest.mark.parametrize("text, words", [
    ("prefer 576i", "auto-adjust off"), ("expect timings", "auto-adjust off"),
    ("expect success true", "Linux"), ("expect picture levels=9", "BLACK:WHITE"),
    ("expect picture levels=0:255,any", "BLACK:WHITE"), ("expect picture or=else", "'error'"),
    ("expect picture again=soon", "not a time"), ("hold\nexpect picture", "release"),
    ("auto-adjust no\nexpect picture", "on or off")])
def test_mistakes_in_its_steps(text, words):
    assert_refused(vidadc("test", scenario(text + "\n")), words)


def test_again_needs_an_expectation_that_lasts():
    head = "machine netduinoplus2\nsource mode=640x480@60 pattern=card\nexpect picture\n"
    passes(scenario(head + "expect register 01=31 within=0s again=1s\n"))
    # The firmware takes a while to notice the change.
    passes(scenario(head + "source mode=800x600@60\nexpect register 01=31 within=0s\n"))
    fails(scenario(head + "source mode=800x600@60\nexpect register 01=31 within=0s again=1s\n"))


def test_only_an_error_after_the_fault_excuses_a_picture():
    head = "machine netduinoplus2\nsource mode=1280x720@60 pattern=card\n"
    early = 'fault nack-address length=20\nexpect console "chip fault"\nwait 1s\n'
    passes(scenario(head + "fault nack-address length=20\nexpect picture or=error\n"))
    fails(scenario(head + early + "fault nack-address\nexpect picture or=error within=500ms\n"))


@pytest.mark.slow
@pytest.mark.parametrize("chip", CHIPS[:4])
def test_our_linux_drivers_pass(chip):
    verdicts = {verdict for verdict, _ in rows(check("--chip", chip)).values()}
    assert verdicts == ({"pass", "n/a"} if chip == "sda9206" else {"pass", "tried"})


@pytest.mark.slow
@pytest.mark.parametrize("board", ["raspi2b", "virt"])
def test_linux_on_a_board(board):
    said = check("--guest", "linux", "--machine", board, *TWO_MODES, "--only", "modes,reset")
    assert rows(said)["reset", "before a probe"][0] == "pass"


@pytest.mark.slow
@pytest.mark.parametrize("board, chip", [
    *(("mps2-an385", chip) for chip in CHIPS), *(("netduinoplus2", chip) for chip in CHIPS),
    ("b-l475e-iot01a", "ad9883a"), ("stm32vldiscovery", "cat9883c"), ("microbit", "mst9883")])
def test_our_firmware_passes(board, chip):
    modes = "576i" if chip == "sda9206" else "640x480@60,800x600@60,1024x768@60,576i"
    assert rows(check("--machine", board, "--chip", chip, "--modes", modes))[
        "reset", "at any time"][0] == "pass"
