# SPDX-License-Identifier: MIT
"""vidadc fuzz --firmware, and the steps that its scenarios need."""
import pathlib
import re
import signal
import subprocess

import pytest

from common import TOP, VIDADC, assert_refused, vidadc
from firmware_guest import F4, build_f4_variant, fails, passes, scenario

ONE_MODE = ["--modes", "640x480@60", "--source", "sync=separate"]
TWO_MODES = ["--modes", "640x480@60,800x600@60", "--source", "sync=separate"]
CORPUS = pathlib.Path("vidadc-fuzz/firmware-corpus-v1")
# Version 1, written out here so that a change to it fails a test.
STORED_INPUT = ("[('signal', 0, 0, 300000, b'640x480@60'), ('signal', 0, 0, 0, b'a mode of old'), "
                "('keys', 0, 0, 50000, b'unlock 734918262')]\n")
SLOW_S = 1800


def with_console(planted):
    console = TOP / "tests" / "system" / "firmware" / "console.h"
    return build_f4_variant("gpio/main.c", "#define POLL_MS",
                            f'#define PLANTED {planted}\n#include "{console}"\n#define POLL_MS')


def fuzz(*arguments, status):
    result = vidadc("fuzz", "--jobs", 1, "--seed", 1, *arguments, timeout=SLOW_S)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout


def found(said):
    """The scenario of each title"""
    return dict(re.findall(r"  found (.*): (.*)$", said, re.M))


def first_bug(*arguments):
    """Its title and scenario, from a campaign that Ctrl-C then ends"""
    with subprocess.Popen([VIDADC, "fuzz", "--jobs", "1", "--seed", "1", "--runs", "2000",
                           *arguments], text=True, stdout=subprocess.PIPE) as campaign:
        bugs = next(filter(None, map(found, campaign.stdout)), {})
        campaign.send_signal(signal.SIGINT)
        assert "What was never reached" in campaign.stdout.read()
    assert campaign.returncode == 1
    return bugs.popitem()


def steps(path):
    return pathlib.Path(path).read_text().split("source pattern=card")[1].splitlines()[1:]


def test_comparisons_lead_to_a_fault_behind_a_command():
    title, path = first_bug(*with_console(1), *ONE_MODE, "--skip", "pictures,i2c,reset")
    assert title == "HardFault in unlock"
    assert len(steps(path)) <= 5
    assert any(line.startswith("send 'unlock 734918262") for line in steps(path))
    assert "HardFault (undefined instruction)" in fails(path)
    assert pathlib.Path(path).with_suffix("").joinpath("frame.png").exists()

    unreached = pathlib.Path("vidadc-fuzz/unreached.txt").read_text()
    assert re.search(r"console.h:\d+: never_called\(\) was never called", unreached)
    assert "unlock" not in unreached
    with_console(0)
    passes(path)


def test_a_stored_corpus_runs_first_even_without_symbols():
    with_console(1)
    subprocess.run(["arm-linux-gnueabi-objcopy", "-O", "ihex", "my firmware.elf", "my.hex"],
                   check=True)
    CORPUS.mkdir(parents=True)
    (CORPUS / "input").write_text(STORED_INPUT)
    arguments = ["--firmware", "my.hex", *F4, *ONE_MODE, "--runs", 1]
    said = fuzz(*arguments, status=1)
    assert re.fullmatch("HardFault at 0x0800[0-9a-f]{4}", *found(said))
    assert "has no symbols" in said
    assert not found(fuzz(*arguments, "--skip", "keys", status=0))

    (CORPUS / "input").write_text(STORED_INPUT.replace("50000", "-1"))
    refusal = vidadc("fuzz", *arguments)
    assert_refused(refusal, "input: event 3 is damaged")
    assert not refusal.stdout  # before the search for modes, which takes a while


def test_no_crash_spares_a_reboot_that_was_asked_for():
    firmware = with_console(1)
    passes(scenario("expect no-crash\n" + "send reboot\n" * 4 + "send-bytes 08 ff 0d\n"
                    "expect console '#'\n"), *firmware)


@pytest.mark.parametrize("keys", ["", "send 'a line that nobody reads'\n"])
def test_no_crash_fails_on_a_slow_reset_loop(keys):
    firmware = build_f4_variant(
        "gpio/main.c", "    board_start();",
        "    board_start(); board_sleep_ms(90); REGISTER(0xe000ed0c) = 0x05fa0004;")
    assert "is in a reset loop" in fails(scenario(f"expect no-crash\n{keys}wait 1s\n"), *firmware)


@pytest.mark.parametrize("line, words", [
    ("send-bytes", "send-bytes HH"), ("send-bytes 0d 100", "100"),
    ("expect no-crash now", "expect no-crash"), ("guest linux\nexpect no-crash", "firmware")])
def test_bad_steps_are_refused(line, words):
    assert_refused(vidadc("test", scenario(f"{line}\nexpect no-errors\n")), words)


@pytest.mark.parametrize("arguments, words", [
    ([*F4, "--replay", "x"], ["scenario", "vidadc test"]),
    ([*F4, "--skip", "kyes"], ["kyes", "keys"]),
    ([*F4, "--runs", "-1"], ["--runs"]),
    ([*F4, "--modes", "1x1"], ["--modes"]),
    (["--firmware", "absent.elf"], ["absent.elf"]),
    (["--modes", "576i"], ["--modes does not apply"]),
    (["--skip", "keys"], ["--skip keys is for firmware"]),
    (["--guest", "linux"], ["--guest does not apply"]),
])
def test_bad_arguments_are_refused(arguments, words):
    assert_refused(vidadc("fuzz", *arguments), *words)
    assert not pathlib.Path("vidadc-fuzz").exists()


@pytest.mark.slow
def test_a_mode_that_never_works_leaves_only_crashes_to_look_for():
    said = fuzz(*F4, "--modes", "1280x1024@60", status=1)
    assert "1. modes, 1280x1024@60: " in said and "inputs" not in said
    assert "3 inputs" in fuzz(*F4, "--modes", "1280x1024@60", "--skip", "pictures", "--runs", 3,
                              status=0)


@pytest.mark.slow
def test_a_fault_in_a_mode_that_is_only_tried_gets_a_scenario_that_has_that_mode():
    firmware = build_f4_variant("gpio/main.c", "    for (size_t i = 0; i < sizeof(known)",
                                "    if (seen.lines == 2 * 666) __builtin_trap();\n"
                                "    for (size_t i = 0; i < sizeof(known)")
    title, path = first_bug(*firmware, "--source", "sync=separate")
    assert title == "HardFault in measure_mode"
    assert any("mode=800x600@72" in line for line in steps(path))
    fails(path)


WRONG_PICTURES = {
    "an I2C error": ('        say("chip fault: ", adc.failure);',
                     "        for (;;) board_sleep_ms(9);", "reset", "fault nack-"),
    "a reset of the chip": ("    const char *said = NULL;", "    static const char *said;", "i2c",
                            "fault reset start="),
    "a hot-plug": ("        said = state;",
                   "        while (said && !input.present) board_sleep_ms(9);\n said = state;",
                   "changes,i2c,reset", "wait "),
}


@pytest.mark.slow
@pytest.mark.parametrize("upset", WRONG_PICTURES)
def test_a_picture_that_does_not_come_back_is_a_bug(upset):
    right, wrong, skipped, needed = WRONG_PICTURES[upset]
    title, path = first_bug(*build_f4_variant("gpio/main.c", right, wrong), *TWO_MODES,
                            "--skip", skipped)
    assert title == f"wrong picture after {upset}"
    assert len(steps(path)) <= 8 and any(line.startswith(needed) for line in steps(path))
    fails(path)
    build_f4_variant()
    passes(path)


@pytest.mark.slow
@pytest.mark.parametrize("board", ["mps2-an385", "b-l475e-iot01a", "netduinoplus2",
                                   "stm32vldiscovery", "microbit"])
def test_our_firmware_survives_and_a_campaign_resumes(board):
    def covered(runs):
        said = fuzz("--machine", board, *TWO_MODES, "--folder", "a b, $c", "--runs", runs, status=0)
        return int(re.findall(r"(\d+) instructions", said)[-1])

    at_first, grown = covered(1), covered(60)
    assert grown > at_first
    assert covered(len(list(pathlib.Path("a b, $c", CORPUS.name).iterdir()))) == grown
