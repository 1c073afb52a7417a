# SPDX-License-Identifier: MIT
"""vidadc fuzz and the firmware template. Whatever needs the fuzzing kernel is marked slow."""
import pathlib
import re
import shutil
import signal
import struct
import subprocess

import pytest

from common import BIN, TOP, VIDADC, assert_refused, vidadc

KERNEL_BUILD_S = 3600
# Format 1, written out here so that a change to it fails a test.
(REGISTER_BITS, REPLIES, NACKS, MEASUREMENT, INTERRUPT, MODE, SIGNAL, SLEEP, REOPEN, REPLUG,
 DETECT, TIMINGS, STANDARD, INPUT, FORMAT, CONTROL, ASK, LOG_STATUS, EVENTS, BUFFERS,
 STREAM) = range(21)
VSYNC_WORD = 10
PLANTED = {
    "UBSAN: division-overflow in buggy_set_timings",
    "UBSAN: array-index-out-of-bounds in buggy_log_status",
    "KASAN: use-after-free after buggy_remove",
}


def step(action, a=0, b=0, c=0, value=0):
    return struct.pack("<4BI", action, a, b, c, value)


def replay(module, *steps, chip="ad9883a"):
    pathlib.Path("case").write_bytes(f"vidadc-fuzz 1 {chip}\n".encode() + b"".join(steps))
    return vidadc("fuzz", "--replay", "case", *(["--module", module] if module else []),
                  timeout=KERNEL_BUILD_S)


def assert_found(result, title):
    assert result.stdout.splitlines()[-1] == f"found {title}", result.stdout + result.stderr
    assert result.returncode == 1


def assert_clean(result):
    assert result.stdout.splitlines()[-1] == "nothing went wrong", result.stdout + result.stderr
    assert result.returncode == 0


def build_module(folder, source, old="", new=""):
    shutil.copytree(TOP / "guest" / "linux" / source, folder)
    for path in folder.glob("*.c"):
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))
    subprocess.run([TOP / "scripts" / "guest-module", folder, "fuzz"], check=True,
                   timeout=KERNEL_BUILD_S)
    return next(folder.glob("*.ko"))


@pytest.fixture(scope="module")
def buggy(tmp_path_factory):
    return build_module(tmp_path_factory.mktemp("modules") / "buggy", "example-bugs")


@pytest.mark.parametrize("arguments, words", [
    (["--chip", "ad9999"], ["ad9999", "sda9206"]),
    (["--jobs", "0"], ["--jobs"]),
    (["--time", "-1"], ["--time"]),
    (["--time", "soon"], ["soon"]),
    (["my.ko"], ["unexpected 'my.ko'"]),
    (["--folder", "text"], ["'text' is not a folder"]),
    (["--module", "absent.ko"], ["absent.ko", "no such file"]),
    (["--module", "text"], ["not a kernel module"]),
    (["--module", "stock.ko"], ["scripts/guest-module FOLDER fuzz"]),
    (["--replay", "absent"], ["absent", "No such file"]),
    (["--replay", "text"], ["not a reproducer"]),
    (["--replay", "future"], ["format 2", "format 1"]),
    (["--replay", "cut"], ["damaged"]),
])
def test_bad_arguments_are_refused_before_anything_is_built(arguments, words):
    pathlib.Path("text").write_text("hello\n")
    pathlib.Path("stock.ko").write_bytes(b"\x7fELF vermagic=6.1.0 SMP")
    pathlib.Path("future").write_text("vidadc-fuzz 2 ad9883a\n")
    pathlib.Path("cut").write_text("vidadc-fuzz 1 ad9883a\nabc")
    assert_refused(vidadc("fuzz", *arguments), *words)
    assert not pathlib.Path("vidadc-fuzz").exists()


def test_the_device_says_what_it_needs():
    result = subprocess.run([BIN / "qemu-system-x86_64", "-machine", "q35", "-nodefaults",
                             "-display", "none", "-device", "vidadc-fuzzer"],
                            capture_output=True, text=True, timeout=60)
    assert_refused(result, "-icount", "vidadc fuzz")


@pytest.mark.slow
def test_a_campaign_finds_the_planted_bugs_and_each_replays(buggy):
    found = {}
    with subprocess.Popen([VIDADC, "fuzz", "--module", buggy, "--time", "900"], text=True,
                          stdout=subprocess.PIPE) as campaign:
        for line in campaign.stdout:
            print(line, end="")
            if match := re.search(r"  found (.*): (\S+)$", line):
                assert match[1] not in found
                found[match[1]] = pathlib.Path(match[2])
                if PLANTED <= found.keys():
                    campaign.send_signal(signal.SIGINT)
    assert campaign.returncode == 1
    assert found.keys() == PLANTED
    for title, path in found.items():
        assert title.split()[-1] in path.with_suffix(".txt").read_text().split("\n", 1)[1]
        assert_found(vidadc("fuzz", "--module", buggy, "--replay", path), title)


@pytest.mark.slow
def test_steps_keep_their_meaning(buggy):
    assert_clean(replay(buggy, step(LOG_STATUS), step(TIMINGS, 0, VSYNC_WORD, value=2),
                        step(REPLUG), step(SLEEP, 128, 128)))
    for lie in step(REGISTER_BITS, 0x14, 0xc0, 0xc0), step(REPLIES, value=0xc0):
        assert_found(replay(buggy, lie, step(LOG_STATUS)),
                     "UBSAN: array-index-out-of-bounds in buggy_log_status")
    assert_clean(replay(buggy, step(REPLIES, value=0xc0), step(NACKS), step(LOG_STATUS)))
    assert_found(replay(buggy, step(TIMINGS, 0, VSYNC_WORD)),
                 "UBSAN: division-overflow in buggy_set_timings")
    assert_found(replay(buggy, step(BUFFERS, 3, 3, 1), step(REPLUG)),
                 "KASAN: use-after-free after buggy_remove")


@pytest.mark.slow
@pytest.mark.parametrize("code, title", [
    ("WARN_ON(1);", "WARNING in buggy_log_status"),
    ("*(volatile int *)NULL = 0;", "general protection fault in buggy_log_status"),
    ("while (READ_ONCE(sd->name[0])) continue;", "hang in buggy_log_status"),
    ("{ DECLARE_COMPLETION_ONSTACK(never); "
     "wait_for_completion(&never); }", "hang in buggy_log_status"),
], ids=["warning", "oops", "spinning", "asleep"])
def test_every_kind_of_failure_is_caught(code, title, tmp_path):
    marker = "/* Bug 2"
    module = build_module(tmp_path / "mine", "example-bugs", marker, f"{code}\n{marker}")
    assert_found(replay(module, step(LOG_STATUS)), title)


@pytest.mark.slow
def test_a_module_for_another_chip_is_told_so(buggy):
    assert_refused(vidadc("fuzz", "--module", buggy, "--chip", "sda9206"), "--chip")


@pytest.mark.slow
@pytest.mark.parametrize("chip", ["ad9883a", "sda9206"])
def test_our_drivers_survive_and_a_campaign_resumes(chip):
    def blocks_after(runs):
        result = vidadc("fuzz", "--chip", chip, "--folder", "a b, $c", "--jobs", 1, "--",
                        f"-runs={runs}", "-seed=1", timeout=KERNEL_BUILD_S)
        assert result.returncode == 0, result.stdout + result.stderr
        return int(re.findall(r"(\d+) blocks", result.stdout)[-1])

    at_first = blocks_after(0)
    grown = blocks_after(500)
    assert grown > at_first + 100
    # Equal only if no input is affected by those that ran before it.
    assert blocks_after(0) == grown


@pytest.mark.slow
@pytest.mark.parametrize("planted", [False, True])
def test_firmware_template(planted, tmp_path):
    template = TOP / "examples" / "fuzz-firmware"
    subprocess.run([TOP / "scripts" / "steps" / "packages", "fuzz"], check=True)
    driver = shutil.copytree(TOP / "guest" / "firmware", tmp_path / "driver")
    if planted:
        source = driver / "digitizer.c"
        source.write_text(source.read_text().replace("try < TRIES; try++", "try < TRIES;", 1))
    subprocess.run([template / "build", "fuzzer", template / "harness.c", "-I", driver,
                    *driver.glob("digitizer*.c"), driver / "modes.c"], check=True)
    result = subprocess.run(["./fuzzer", "-runs=2000", "-seed=1"], capture_output=True, text=True,
                            errors="replace")
    assert ("MAX_TRANSFERS_A_CALL" in result.stderr) == planted, result.stderr
    assert (result.returncode != 0) == planted
