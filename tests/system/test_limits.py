# SPDX-License-Identifier: MIT
"""Every input has a limit, and a run starts and ends well with little of everything."""
import json
import os
import pathlib
import re
import resource
import signal
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

from common import TOP, VIDADC, assert_refused, vidadc
from firmware_guest import SCENARIOS, build_variant, fails, passes, scenario
from linux_guest import PATIENCE_S, Monitor, read_line

BOOT = SCENARIOS / "boot.scenario"
QUICK = "expect register 01=69 within=0s\n"


def limit(kind, value):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (value, value))}


def sparse(name, start, megabytes):
    pathlib.Path(name).write_bytes(start)
    os.truncate(name, megabytes << 20)


@pytest.mark.parametrize("start, megabytes, arguments, words", [
    (b":020000040000FA\n", 65, ["run", "--firmware"], "64 MiB for Intel HEX"),
    (b":020000040000FA\n", 1200, ["run", "--firmware"], "256 MiB"),
    (b"\x7fELF", 900, ["run", "--firmware"], "256 MiB"),
    (b"", 900, ["run", "--load-address", 0, "--firmware"], "256 MiB"),
    (b"", 3000, ["run", "--machine", "microbit", "--flash"], "flash ends at"),
    (b"", (2 << 20) + 1, ["run", "--machine", "cubieboard", "--sd"], "2097152 MiB"),
    (b"vermagic=", 1500, ["run", "--module"], "256 MiB"), (b"", 3000, ["run", "--kernel"], "1024"),
    (b"", 3000, ["run", "--guest", "linux", "--machine", "raspi2b", "--dtb"], "limit"),
    (b"x", 3000, ["test"], "4 MiB"), (b"x", 3000, ["modes"], "4 MiB"),
    (b"x", 3000, ["fuzz", "--print"], "not a reproducer"),
    (b"P6 20000 20000 255\n", 1200, ["run"], "megapixels"),
])
def test_a_huge_input_is_refused_with_little_memory(start, megabytes, arguments, words):
    sparse("huge", start, megabytes)
    result = vidadc(*arguments, "./huge", **limit(resource.RLIMIT_AS, 1 << 30))
    assert_refused(result, "huge", words)
    assert result.returncode == 2


def test_a_card_of_any_size_is_not_copied():
    sparse("card", b"x", 30_000)
    # The limit on a file's size holds for one in memory too.
    result = vidadc("test", scenario(QUICK), "--machine", "cubieboard", "--sd", "card",
                    **limit(resource.RLIMIT_FSIZE, 64 << 20))
    assert result.returncode == 0, result.stdout + result.stderr


def test_reports_stay_small():
    elf = build_variant("main.c", 'board_say("found %s at 0x%x"',
                        r'for (;;) { BOARD_REGISTER(0x40004000) = 1; } board_say("%s %x"')
    tap = fails(scenario(f'expect console "{"x" * 100_000}" within=40ms\n'), "--firmware", elf,
                "--junit", "report.xml")
    assert os.path.getsize("vidadc-results/test/console.txt") > 200_000 and len(tap) < 16_384
    assert len(ElementTree.parse("report.xml").find(".//system-out").text) == 65_536
    assert os.path.getsize("report.xml") < 65_536 + 20_000
    assert len(vidadc("test", scenario("x" * 1_000_000)).stderr) < 5000


@pytest.mark.slow
def test_a_long_log_keeps_its_ends():
    elf = build_variant("main.c", 'board_say("found %s at 0x%x"',
                        'for (;;) { digitizer_start(&adc); } board_say("%s %x"')
    passes(scenario("wait 45s\n" + QUICK), "--firmware", elf, "--keep")
    log = pathlib.Path("vidadc-results/test/i2c.log").read_text()
    assert len(log) < (8 << 20) + 100 and "\0" not in log and "bytes are left out]" in log
    assert log.startswith("0.0") and log.splitlines()[-1].startswith(("44.9", "45.0"))


@pytest.mark.parametrize("closed", [[0], [2], [0, 2]])
def test_closed_standard_streams(closed):
    def close():
        for fd in closed:
            os.close(fd)

    assert vidadc("test", BOOT, preexec_fn=close).returncode == 0
    result = vidadc("run", "--guest", "firmware", "--mode", "vga", "--screenshot", "out.ppm",
                    preexec_fn=close)
    assert result.returncode == 0 and "picture 640x480" in result.stdout


def test_few_file_descriptors():
    name = scenario(QUICK)
    result = vidadc("test", name, "--corners", 8, "--jobs", 8, **limit(resource.RLIMIT_NOFILE, 52))
    assert "8 of 8 corners pass" in result.stdout and "only --jobs 2" in result.stderr
    for command in ["test", name], ["run"]:
        assert_refused(vidadc(*command, **limit(resource.RLIMIT_NOFILE, 16)), "ulimit -n")


def interrupt(arguments, awaited, number):
    """As a terminal or timeout(1) does it, to the whole group. Returns the rest of the output."""
    with subprocess.Popen([VIDADC, *map(str, arguments)], stdin=subprocess.DEVNULL, bufsize=0,
                          stdout=subprocess.PIPE, start_new_session=True) as process:
        try:
            while not (line := read_line(process.stdout)).startswith(awaited):
                assert line
            process.send_signal(number)
            if number == signal.SIGINT:
                os.killpg(process.pid, number)
            output = process.communicate(timeout=PATIENCE_S)[0].decode()
        finally:
            process.kill()
    assert process.returncode == -number
    return output


@pytest.mark.parametrize("arguments, awaited, number", [
    (["--guest", "firmware", "--panel", 0], "picture", signal.SIGINT),
    (["--guest", "firmware", "--panel", 0], "picture", signal.SIGTERM),
    (["--no-driver", "--exec", "echo up; sleep 1000"], "up", signal.SIGINT)])
def test_an_interrupted_run_writes_its_findings(arguments, awaited, number):
    pathlib.Path("f.json").write_text("old")
    interrupt(["run", "--mode", "vga", "--findings-json", "f.json", *arguments], awaited, number)
    ids = [finding["id"] for finding in json.loads(pathlib.Path("f.json").read_text())]
    assert ("divider-mismatch" in ids) == (awaited == "up")


def test_interrupted_tests_are_reported_as_failures():
    long = scenario("wait 3600s\n" * 9 + QUICK, "long.scenario")
    tap = interrupt(["test", scenario(QUICK), long, long, "--junit", "r.xml"], "ok 1",
                    signal.SIGINT)
    assert tap.count("not ok") == 2 and tap.endswith("1..3\n")
    assert ["interrupted" in failure.get("message")
            for failure in ElementTree.parse("r.xml").iter("failure")] == [True, True]


@pytest.mark.parametrize("board", ["b-l475e-iot01a", "netduinoplus2", "sabrelite"])
def test_the_manuals_paths_are_no_boards_own(board):
    """Boards have parts called adc and src too."""
    manual = "".join(page.read_text() for page in (TOP / "docs").rglob("*.md"))
    paths = set(re.findall(r'(?:qom-[gs]et |"path": ")([\w/]+)', manual))
    monitor = Monitor()
    with subprocess.Popen([VIDADC, "run", "--machine", board, "--", "-S", *monitor.arguments],
                          stdin=subprocess.DEVNULL) as process:
        try:
            types = {monitor.execute("qom-get", path=path, property="type") for path in paths}
        finally:
            process.terminate()
    assert types == {"ad9883a", "vidadc-source"}


@pytest.mark.slow
def test_jobs_that_start_at_the_same_moment_do_not_wait_for_each_other():
    assert "600 of 600 corners pass" in passes(scenario(QUICK), "--corners", 600, "--jobs", 8)
