# SPDX-License-Identifier: MIT
"""vidadc test"""
import concurrent.futures
import os
import pathlib
import re
import resource
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest

from common import assert_refused, load, noise, save, vidadc
from firmware_guest import SCENARIOS, build_variant, fails, passes, scenario

BOOT = SCENARIOS / "boot.scenario"
VGA = "source mode=640x480@60\n"
RESULTS = pathlib.Path("vidadc-results")


@pytest.mark.parametrize("name", sorted(path.name for path in SCENARIOS.glob("*.scenario")))
def test_shipped(name):
    assert passes(SCENARIOS / name) == f"TAP version 13\nok 1 - {SCENARIOS / name}\n1..1\n"


def test_runs_repeat_on_a_busy_host():
    def evidence(number, seed=1):
        passes(SCENARIOS / "real-cable.scenario", "--keep", "--results", number,
               "--source", f"seed={seed}")
        return tuple(pathlib.Path(str(number), "real-cable", name).read_bytes()
                     for name in ("first.png", "second.png", "i2c.log"))

    # More runs at once than cores, so that each is the others' load.
    with concurrent.futures.ThreadPoolExecutor(min(os.cpu_count() + 1, 20)) as pool:
        (first, second, log), = set(pool.map(evidence, range(20)))
    assert first != second and b"PHASE" in log
    assert not {first, second, log} & set(evidence("other", seed=2))


def test_a_divider_mistake_is_named():
    elf = build_variant("digitizer-9883.c", "mode_line_clocks(mode) - 1", "mode_line_clocks(mode)")
    cause = "divider-mismatch: 801 samples a line, but the source has 800; write 799"
    tap = fails(BOOT, "--firmware", elf, "--junit", "report.xml")
    assert f"not ok 1 - {BOOT}\n# {BOOT}:6: expect frame" in tap and cause in tap
    assert cause in ElementTree.parse("report.xml").find(".//failure").text
    folder = RESULTS / "boot"
    assert cause in (folder / "findings.txt").read_text()
    assert "write 01=32 DIVIDER_MSB" in (folder / "i2c.log").read_text()
    differs = load(folder / "frame.png") != load(folder / "expected.png")
    assert differs.any() and np.array_equal(load(folder / "difference.png") > 0, differs)

    passes(BOOT)
    assert not folder.exists()


def test_console_text_stays_text():
    elf = build_variant("main.c", '"found %s at 0x%x"',
                        r'"</system-out><b a=\"&amp;]]>\033[2J\001\377\357\277\276\303\251\r'
                        r'ok 9\nnot ok 7 %s %x"')
    name = scenario(VGA + 'expect console "<never> & \'" within=100ms\n', 'a <"#> TODO\n.scenario')
    tap = fails(name, "--firmware", elf, "--junit", "report.xml")
    shown = '</system-out><b a="&amp;]]>\\x1b[2J\\x01\\xff\\xef\\xbf\\xbeé\\x0dok 9\n'
    case, = ElementTree.parse("report.xml").iter("testcase")
    assert [child.tag for child in case] == ["failure", "system-out"]
    assert case.get("name") == 'a <"#> TODO\\x0a.scenario'
    assert '"<never> & \'"' in case[0].get("message")
    assert shown in case[0].text and case[1].text.startswith(shown)
    assert [line for line in tap.splitlines() if not line.startswith("# ")] == [
        "TAP version 13", 'not ok 1 - a <"\\#> TODO\\\\x0a.scenario', "1..1"]


def test_sweep_reaches_every_transfer_and_finds_a_missing_retry():
    name = scenario('chip sda9206\nexpect console "found sda9206 at 0x58" within=20ms\n')
    tap = passes(name, "--sweep-i2c", "--keep")
    # The log also has the probes of other addresses, which nobody answers anyway.
    transfers = (RESULTS / "test" / "i2c.log").read_text().count(" start 58 ")
    assert transfers > 5
    assert re.findall(r"^ok \d+ - .* transfer (\d+) ", tap, re.M) == [
        str(number + 1) for number in range(transfers)]

    elf = build_variant("digitizer.c", "#define TRIES 4", "#define TRIES 1")
    tap = fails(name, "--sweep-i2c", "--firmware", elf)
    assert "\nok 1 " in tap and "\nnot ok 2 - test.scenario, transfer 1 unanswered" in tap
    assert "NACK (fault nack-address)" in (RESULTS / "test" / "i2c-1" / "i2c.log").read_text()


def test_frames_from_files():
    os.mkdir("sub, dir")
    picture = noise("sub, dir/in.png", 640, 480)
    # Every sample off by 4 is 20 log(255 / 4) = 36.09 dB.
    save("sub, dir/near.png", picture ^ 4)
    name = scenario("source mode=640x480@60 picture=in.png\nexpect frame in.png\n"
                    "expect frame near.png psnr=36 within=0s\n"
                    "expect frame near.png psnr=36.2 within=0s\n", "sub, dir/a.scenario")
    assert re.search(r"a.scenario:5: .* PSNR is 36.1 dB", fails(name))


def test_pictures_in_a_folder_whose_name_is_not_utf_8():
    folder = os.fsdecode(b"caf\xe9")
    os.mkdir(folder)
    noise(f"{folder}/a.png", 640, 480)
    noise(f"{folder}/b.png", 640, 480, seed=2)
    passes(scenario("source mode=640x480@60 picture=a.png\nexpect frame\n"
                    "source picture=b.png\nexpect frame b.png\n", f"{folder}/a.scenario"))


def test_expected_frames_take_no_memory_until_their_turn():
    def little_memory():
        resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))

    # Kept as pictures, these 150 different ones would take 600 MB.
    text = "".join(f"source mode='108 {1280 - n} 1328 1440 1688 1024 1025 1028 1066'\n"
                   "expect frame\n" for n in range(150))
    assert_refused(vidadc("test", scenario(text + "jump\n"), preexec_fn=little_memory),
                   "test.scenario:302: unknown word")


def test_the_expected_frame_follows_the_source():
    noise("a.png", 640, 240)
    passes(scenario(f"{VGA}expect frame\nsource picture=a.png\nexpect frame\n"
                    "source double-scan=on\nexpect frame\n"
                    "source pattern=checker\nexpect frame\n"))


def test_a_scenario_cannot_save_its_own_reference():
    (RESULTS / "test").mkdir(parents=True)
    noise(RESULTS / "test" / "a.png", 640, 480)
    assert "a.png' has changed since" in fails(scenario(
        f"{VGA}expect frame\nsave a.png\nexpect frame {RESULTS}/test/a.png\n"))


def test_each_expectation_can_fail():
    cases = {
        'expect console found\nexpect console found within=50ms': "no new line",
        'expect console picture within=130ms': "at 0.130 s",
        "expect register 01=68 within=0s": "the chip has 01=69 DIVIDER_MSB",
        "expect no-findings within=0s": "divider-mismatch",
        "expect finding no-coast within=0s": "no such finding",
        "expect frame within=0s": "samples differ",
        "wait 0s\nsource mode=800x600@60\nexpect frame within=0s": "640x480, not 800x600",
        "fault dma-error\nexpect fired dma-error 1 within=0s": "count is 0",
    }
    names = [scenario(VGA + text, f"{number}.scenario") for number, text in enumerate(cases)]
    fails(*names, BOOT, "--junit", "report.xml")
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("9", "8")
    for failure, words in zip(suite.iter("failure"), cases.values(), strict=True):
        assert words in failure.get("message")


def test_a_machine_that_dies_is_a_failure():
    assert "QEMU did not start" in fails(BOOT, "--capture", "0x20000000")
    elf = build_variant("main.c", "board_sleep_ms(SETTLE_MS);",
                        "BOARD_REGISTER(0xe000ed0c) = 0x05fa0004;")
    assert "console: found ad9883a" in fails(BOOT, "--firmware", elf, "--", "-no-reboot")


@pytest.mark.parametrize("text, line, words", [
    ("chip ad9884", 2, "unknown chip"), ("guest bsd", 2, "no guest"),
    ("firmware none.elf", 2, "none.elf"), ("source mode=17x17@1", 2, "17x17"),
    ("source picture=none.png", 2, "none.png"), ("source connected", 2, "KEY=VALUE"),
    ("\n# note\nwait 5", 4, "not a time"), ("wait nans", 2, "not a time"),
    ("wait 1s\nchip mst9883", 3, "before the first step"),
    ("wait 1s\nsource sync=blue", 3, "one of"), ("jump", 2, "unknown word 'jump'"),
    ("fault", 2, "no fault"), ("fault reset bit=1", 2, "does not take 'bit=1'"),
    ("fault stuck-bit", 2, "needs register="), ("fault nack-data start=-1", 2, "whole number"),
    ('expect console "open', 2, "quote"), ("expect console two words", 2, "form"),
    ('expect console ""', 2, "form"), ("expect register 40=00", 2, "no register 40"),
    ("expect register 01=31 mask=0f", 2, "mask"), ("expect frame psnr=0", 2, "PSNR"),
    ("source pattern=moving\nexpect frame", 3, "moves"), ("expect", 2, "cannot expect"),
    ("capture none\nfault dma-error", 3, "capture device"), ("save ../a.png", 2, "no folder"),
    ("expect finding no-cost", 2, "unknown finding 'no-cost'"),
    ("machine mps2", 2, "no machine 'mps2'"), ("wait 1s", 2, "never fail")])
def test_mistakes_are_found_before_anything_boots(text, line, words):
    result = vidadc("test", BOOT, scenario(text + "\n"))
    assert_refused(result, f"test.scenario:{line}: ", words)
    assert (result.returncode, result.stdout) == (2, "")


@pytest.mark.parametrize("text, words", [("", "never fail"), ("wait 1s\n", "vidadc-scenario 1"),
                                         ("vidadc-scenario 2\n", "reads version 1")])
def test_version_line(text, words):
    pathlib.Path("a").write_text(text)
    assert_refused(vidadc("test", "a"), "a:1: ", words)


@pytest.mark.parametrize("wires", ["hsout=PA0, vsout=PA1,", "hsout = PA0 ,vsout= PA1"])
def test_lists_may_have_commas_and_blanks(wires):
    passes(scenario(f"machine b-l475e-iot01a\nwire {wires}\nwire scl=PB8,sda=PB9\n"
                    f'allow clipping, no-coast\n{VGA}expect console "picture 640x480"\n'))


def test_as_windows_saves_it():
    pathlib.Path("a").write_text(BOOT.read_text(), encoding="utf-16", newline="\r\n")
    assert "ok 1 - a" in passes("a")
