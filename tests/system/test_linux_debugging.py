# SPDX-License-Identifier: MIT
"""The driver author's loop: a folder is built, a crash has source lines, GDB has symbols."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from common import TOP, VIDADC, assert_refused, load, noise, vidadc
from linux_guest import PATIENCE_S, read_line, run, succeed

ON_ARM = ["--guest", "linux", "--machine", "virt"]
FOLDER = "my \"driver\" $(x), #2"
CRASH = "*(volatile int *)NULL = 1;"
IN_PROBE = "\tv4l2_i2c_subdev_init("
IN_SET_TIMINGS = "\tfor (i = 0;"


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def example_with(statement="", before=IN_PROBE):
    """Copies the example driver, plants a line, and returns that line's FILE:LINE."""
    source = Path(shutil.copytree(TOP / "guest/linux/example", FOLDER), "minimal-9883.c")
    head, tail = source.read_text().split(before)
    source.write_text(f"{head}\t{statement}\n{before}{tail}")
    return f"{source.resolve()}:{head.count(chr(10)) + 1}"


def source_line(place):
    path, number = place.rsplit(":", 1)
    return Path(path).read_text().splitlines()[int(number) - 1]


def test_a_folder_is_built_for_the_board_and_stays_as_it_was():
    example_with()
    before = sorted(Path(FOLDER).iterdir())
    picture = noise("in.png", 640, 480)
    said = succeed("in.png", *ON_ARM, "--mode", "640x480@60", "--module", FOLDER,
                   "--screenshot", "out.png", "--exec", "cut -d' ' -f1 /proc/modules")
    assert "minimal_9883" in said.split() and "ad9883" not in said.split()
    assert np.array_equal(load("out.png"), picture)
    assert sorted(Path(FOLDER).iterdir()) == before


@pytest.mark.slow
def test_a_folder_may_hold_our_own_drivers():
    shutil.copytree(TOP / "guest/linux", "ours")
    assert succeed("--chip", "mst9883", "--module", "ours", "--i2c-dev", 1, "--exec",
                   "test -c /dev/video0 && cat /sys/bus/i2c/devices/1-004c/name") == "mst9883\n"


def test_a_compiler_error_names_the_users_file():
    place = example_with("no_such_variable = 1;")
    result = run("--module", FOLDER, "--exec", "true")
    assert result.returncode == 2
    assert f"{place}:" in result.stderr and "no_such_variable" in result.stderr
    assert not result.stdout


def test_a_folder_without_a_makefile_or_from_a_scenario_is_refused():
    assert_refused(run("--module", "."), "Kbuild or Makefile")
    example_with()
    Path("folder.scenario").write_text("vidadc-scenario 1\nguest linux\nmodule .\nwait 1ms\n")
    assert_refused(vidadc("test", "folder.scenario"), "folder.scenario:3", "--module")


@pytest.mark.parametrize("machine", [[], ON_ARM, pytest.param(["--kernel", "6.12"],
                                                              marks=pytest.mark.slow)])
def test_an_oops_at_probe_ends_the_run_with_its_source_line(machine):
    place = example_with(CRASH)
    result = run(*machine, "--module", FOLDER, "--screenshot", "out.png")
    first, cause, *report = result.stderr.splitlines()
    assert result.returncode == 1
    assert first == f"vidadc: the guest's kernel has crashed in minimal_probe at {place}"
    assert "NULL pointer dereference" in cause + report[0]
    assert any("i2c_device_probe" in line for line in report)
    assert "end Kernel panic" in report[-1]


def test_a_later_oops_has_our_frames_too():
    place = example_with(CRASH, IN_SET_TIMINGS)
    result = run("--module", FOLDER, "--shell")
    assert result.returncode == 1
    theirs, *ours = re.findall(r"=> \w+ at (.*)", result.stderr)
    assert place in theirs
    callers = [source_line(place) for frame in ours if frame.startswith(str(TOP))
               for place in frame.split(", inlined at ")]
    assert any("s_dv_timings" in line or "set_timings" in line for line in callers), result.stderr


def test_an_oops_fails_a_scenario_at_once():
    place = example_with(CRASH)
    Path("oops.scenario").write_text(
        "vidadc-scenario 1\nguest linux\nexpect console picture within=1000s\n")
    result = vidadc("test", "oops.scenario", "--module", FOLDER)
    assert result.returncode == 1
    assert f"crashed in minimal_probe at {place}" in result.stdout.replace("\\#", "#")
    assert "Call Trace:" in result.stdout


@pytest.mark.parametrize("command", [
    ["run", "--exec", "true"],
    pytest.param(["run", "--exec", "true", *ON_ARM], marks=pytest.mark.slow),
    pytest.param(["test", TOP / "examples/scenarios/linux.scenario"], marks=pytest.mark.slow)])
def test_gdb_gets_the_modules_symbols_and_sources(command):
    place = example_with('dev_dbg(&client->dev, "a place to stop");')
    with subprocess.Popen([VIDADC, *command, "--module", FOLDER, "--gdb", "0"], bufsize=0,
                          stdin=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            lines = iter(lambda: read_line(process.stderr), "")
            script = next(line for line in lines if " -x " in line).split()[-1]
            steps = ["break minimal_probe", "continue", "print client->name", "info source",
                     "delete", "break minimal_set_timings", "continue", "up", "delete", "detach"]
            gdb = subprocess.run(["gdb-multiarch", "-nx", "-batch", "-x", script,
                                  *(word for step in steps for word in ("-ex", step))],
                                 capture_output=True, text=True, timeout=PATIENCE_S)
            said = gdb.stdout + gdb.stderr
            assert re.search(r"Breakpoint 1(\.\d)?, minimal_probe", said), said
            assert '$1 = "ad9883a' in said
            assert f"Located in {place.rsplit(':', 1)[0]}\n" in said
            # The caller is ours, and GDB prints a line of its source.
            assert re.search(r"^#1 .* at \S*guest/linux/capture/.*\n\d+\t\s*\S", said, re.M), said
            assert "No such file" not in said
            assert process.wait(PATIENCE_S) == 0
        finally:
            process.kill()
