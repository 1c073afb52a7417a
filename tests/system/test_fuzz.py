# SPDX-License-Identifier: MIT
"""vidadc fuzz and the firmware template. Whatever needs the fuzzing kernel is marked slow."""
import functools
import graphlib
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
# What format 2 adds
(RACE, WAIT, UNLOAD, NODE, CHIP_PAD, CHIP_DETECT, CHIP_TIMINGS, CHIP_STANDARD, CHIP_CONTROL,
 CHIP_LOG_STATUS, CHIP_EVENTS, MEDIA) = range(21, 33)
# What format 3 adds
REGISTER, STATUS_BYTE, STANDARD_MODE, JUDGE = range(33, 37)
VSYNC_WORD = 10
WRONG_INDEX = "UBSAN: array-index-out-of-bounds in buggy_log_status"
WARNING = "WARNING in buggy_log_status"
PLANTED = {
    "UBSAN: division-overflow in buggy_set_timings",
    WRONG_INDEX,
    "KASAN: use-after-free after buggy_remove",
}
# Each gives its bug with the released code. Their first bytes mean other actions in later formats.
RELEASED = {version: TOP / "tests" / "fixtures" / f"fuzz-format-{version}" for version in (1, 2)}
# What the module "wayward" does in LOG_STATUS if the chip's status is 1, 2 and so on: the code,
# and the bug's title. Stored inputs have those numbers, so add to the end.
FAILURES = {
    "stored-though-refused": (
        "WARN_ON(buggy_write(sd, 0x08, 0x5a) < 0 && buggy_read(sd, 0x08) == 0x5a);", "WARNING"),
    "high-register": ("WARN_ON(buggy_read(sd, 0xab) == 0x5a);", "WARNING"),
    "warning": ("WARN_ON(1);", "WARNING"),
    "null": ("*(volatile int *)NULL = 0;", "KASAN: null-ptr-deref"),
    "oops": ('asm volatile("movl $0, (%0)" : : "r"(LIST_POISON1));', "general protection fault"),
    "spinning": ("while (READ_ONCE(sd->name[0])) continue;", "hang"),
    "asleep": ("DECLARE_COMPLETION_ONSTACK(never); wait_for_completion(&never);", "hang"),
    "lock-order": ("static DEFINE_MUTEX(a); static DEFINE_MUTEX(b); "
                   "mutex_lock(&a); mutex_lock(&b); mutex_unlock(&a); mutex_lock(&a); "
                   "mutex_unlock(&a); mutex_unlock(&b);", "possible circular locking dependency"),
    "atomic": ("static DEFINE_SPINLOCK(a); spin_lock(&a); might_sleep(); spin_unlock(&a);",
               "sleeping function called"),
    "memory": ("kstrdup(sd->name, GFP_KERNEL);", "memory leak"),
    "module": ("__module_get(THIS_MODULE);", "module reference leak"),
}
# Faults to put into a copy of our own drivers: the file, the right text and the wrong one
UNBIND_DURING_READ = [
    ("capture/video.c", "\tvideo_unregister_device(", "\tvb2_video_unregister_device("),
    ("capture/video.c", "\tvb2_queue_release(&video->queue);\n\tvideo->queue.owner = NULL;\n", ""),
]
MISSING_LOCK = [
    ("digitizer.h", "\tmutex_lock(&chip->node_lock);\n", ""),
    ("digitizer.h", "\tmutex_unlock(&chip->node_lock);\n", ""),
]
LEAK_AFTER_AN_ERROR = [
    ("ad9883/subdev.c", "\tu8 regs[AD9883_FORMAT + 1];", "\tu8 regs[AD9883_FORMAT + 1], *copy;"),
    ("ad9883/subdev.c", "\terr = regmap_bulk_read(adc->regmap, 0, regs, sizeof(regs));\n",
     "\tcopy = kzalloc(sizeof(regs), GFP_KERNEL);\n\tif (!copy)\n\t\treturn -ENOMEM;\n"
     "\terr = regmap_bulk_read(adc->regmap, 0, copy, sizeof(regs));\n"),
    ("ad9883/subdev.c", "\tdivider = regs[AD9883_DIVIDER_MSB]",
     "\tmemcpy(regs, copy, sizeof(regs));\n\tkfree(copy);\n\tdivider = regs[AD9883_DIVIDER_MSB]"),
]


def step(action, a=0, b=0, c=0, value=0):
    return struct.pack("<4BI", action, a, b, c, value)


def race(second_point, first_point=0, rivals=1):
    return step(RACE, rivals - 1, value=second_point | first_point << 16)


def standard_mode(name):
    return step(STANDARD_MODE,
                value=functools.reduce(lambda sum, byte: (33 * sum + byte) % 2**32, name.encode(),
                                       5381))


def status_for(failure):
    return 1 + list(FAILURES).index(failure)


def provoke(failure):
    return step(REGISTER_BITS, 0x14, 0xff, status_for(failure)) + step(LOG_STATUS)


def write_case(steps, chip="ad9883a", version=3):
    pathlib.Path("case").write_bytes(f"vidadc-fuzz {version} {chip}\n".encode() + b"".join(steps))
    return "case"


def replay_file(module, path):
    return vidadc("fuzz", "--replay", path, *(["--module", module] if module else []),
                  timeout=KERNEL_BUILD_S)


def replay(module, *steps, chip="ad9883a", version=1):
    return replay_file(module, write_case(steps, chip, version))


def hunt(module, limit_s, is_enough, options=("--skip", "pictures")):
    """Runs a campaign until is_enough(titles), and returns the reproducers by their titles."""
    found = {}
    with subprocess.Popen([VIDADC, "fuzz", "--time", str(limit_s), *options,
                           *(["--module", module] if module else [])], text=True,
                          stdout=subprocess.PIPE) as campaign:
        for line in campaign.stdout:
            print(line, end="")
            if match := re.search(r"  found (.*): (\S+)$", line):
                assert match[1] not in found
                found[match[1]] = pathlib.Path(match[2])
                if is_enough(found.keys()):
                    campaign.send_signal(signal.SIGINT)
    assert campaign.returncode == 1
    return found


def assert_found(result, title):
    assert result.stdout.splitlines()[-1] == f"found {title}", result.stdout + result.stderr
    assert result.returncode == 1


def assert_clean(result):
    assert result.stdout.splitlines()[-1] == "nothing went wrong", result.stdout + result.stderr
    assert result.returncode == 0


def in_log_status(code):
    return "/* Bug 2", f"{code}\n/* Bug 2"


def build_module(folder, *changes):
    shutil.copytree(TOP / "guest" / "linux" / "example-bugs", folder)
    source = folder / "buggy-9883.c"
    for old, new in changes:
        assert source.read_text().count(old) == 1
        source.write_text(source.read_text().replace(old, new))
    subprocess.run([TOP / "scripts" / "guest-module", folder, "fuzz"], check=True,
                   timeout=KERNEL_BUILD_S)
    return next(folder.glob("*.ko"))


def spoil_our_drivers(folder, faults):
    shutil.copytree(TOP / "guest" / "linux", folder)
    unneeded = ("Kbuild", " sda9206.o vidadc-capture.o vidadc-empty-buses.o", " vidadc-capture.o")
    for name, right, wrong in [unneeded, *faults]:
        text = (folder / name).read_text()
        assert text.count(right) == 1, (name, right)
        (folder / name).write_text(text.replace(right, wrong))
    return folder


@pytest.fixture(scope="module")
def buggy(tmp_path_factory):
    return build_module(tmp_path_factory.mktemp("modules") / "buggy")


@pytest.fixture(scope="module")
def wayward(tmp_path_factory):
    """The planted bugs and all FAILURES, in a driver that takes more chips."""
    cases = "".join(f"if (status == {number}) {{ {code} }}\n"
                    for number, (code, _) in enumerate(FAILURES.values(), 1))
    return build_module(tmp_path_factory.mktemp("modules") / "wayward", in_log_status(cases),
                        ('{ "ad9883a" },', '{ "ad9883a" }, { "cat9883c" }, { "sda9206" },'))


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
    (["--replay", "future"], ["format 4", "format 1", "format 3"]),
    (["--print", "cut"], ["damaged"]),
    (["--print", "cut", "--replay", "cut"], ["--print", "--replay"]),
    (["--module", "."], ["Kbuild"]),
    (["--replay", "cut"], ["damaged"]),
])
def test_bad_arguments_are_refused_before_anything_is_built(arguments, words):
    pathlib.Path("text").write_text("hello\n")
    pathlib.Path("stock.ko").write_bytes(b"\x7fELF vermagic=6.1.0 SMP")
    pathlib.Path("future").write_text("vidadc-fuzz 4 ad9883a\n")
    pathlib.Path("cut").write_text("vidadc-fuzz 1 ad9883a\nabc")
    assert_refused(vidadc("fuzz", *arguments), *words)
    assert not pathlib.Path("vidadc-fuzz").exists()


def test_a_reproducer_is_put_into_words():
    write_case([step(NACKS, 130, 1), race(300, 2, rivals=2), step(WAIT), step(MODE, 13),
                step(CHIP_TIMINGS, 4, VSYNC_WORD, 1, 12), step(REPLUG, 0, 7), step(UNLOAD, 1, 1),
                standard_mode("1280x720@50"), step(JUDGE)])
    assert vidadc("fuzz", "--print", "case").stdout == """\
 1. after 2 bytes, the chip refuses the next 2
 2. a race:
 3.     second task: block in read(); preempted at point 300
 4.     the source changes to 720p
 5.     first task, meanwhile: S_DV_TIMINGS with the driver's timings number 4, but vsync = 6, \
on the chip's node; preempted at point 2
 6.     first task, meanwhile: unbind the card's driver
 7. close every node, and unload the bridge's module
 8. the source changes to 1280x720@50
 9. with a steady signal and no fault, capture a frame and judge it
"""


@pytest.mark.parametrize("chip, action, a, target", [
    ("ad9883a", REGISTER, 0x14, "register 0x14 (STATUS)"),
    ("cat9883c", REGISTER, 0xab, "register 0xab (LINES_LSB)"),
    ("ad9883a", REGISTER, 0xab, "register 0xab"),
    ("sda9206", STATUS_BYTE, 5, "status byte 1 (STATUS1)"),
    ("ad9883a", REGISTER_BITS, 0x34, "register 0x14 (STATUS)"),
    ("sda9206", REGISTER_BITS, 0x21, "byte at position 0x01"),
])
def test_the_words_name_the_register(chip, action, a, target):
    assert vidadc("fuzz", "--print", write_case([step(action, a, 0xf0, 3)], chip)).stdout == (
        f" 1. the chip's {target} reads with bits 0xf0 cleared, and then 0x03 inverted\n")


@pytest.mark.parametrize("version, name, expected", [
    (1, "KASAN-use-after-free-after-buggy_remove",
     " 1. REQBUFS for 3 MMAP buffers, QBUF of 3, STREAMON\n 2. unbind the chip's driver\n"),
    (2, "KASAN-use-after-free-after-buggy_remove",
     " 1. REQBUFS for 3 MMAP buffers, QBUF of 3, STREAMON\n"
     " 2. close every node, and unload all modules\n"),
    (2, "UBSAN-array-index-out-of-bounds-in-buggy_log_status",
     " 1. the chip's register 0x14 (STATUS) reads with bits 0xc0 cleared, and then 0xc0 inverted\n"
     " 2. LOG_STATUS\n"),
], ids=["1", "2-unload", "2-register"])
def test_earlier_formats_keep_their_meaning(version, name, expected):
    def words(path):
        return vidadc("fuzz", "--print", path).stdout

    path = RELEASED[version] / f"{name}.input"
    assert words(path) == expected
    for corpus_version in 1, 2, 3:
        bare = pathlib.Path(f"corpus-v{corpus_version}/input")
        bare.parent.mkdir()
        bare.write_bytes(path.read_bytes().split(b"\n", 1)[1])
        assert (words(bare) == expected) == (corpus_version == version)


def test_the_agents_files_form_no_circle():
    uses = {}
    for path in (TOP / "guest" / "fuzz").glob("*.[ch]"):
        included = re.findall(r'^#include "(\w+)\.h"', path.read_text(), re.M)
        uses.setdefault(path.stem, set()).update(set(included) - {path.stem})
    *others, top = graphlib.TopologicalSorter(uses).static_order()
    assert top == "main" and set(others) < uses.keys()


def test_the_device_says_what_it_needs():
    result = subprocess.run([BIN / "qemu-system-x86_64", "-machine", "q35", "-nodefaults",
                             "-display", "none", "-device", "vidadc-fuzzer"],
                            capture_output=True, text=True, timeout=60)
    assert_refused(result, "-icount", "vidadc fuzz")


@pytest.mark.slow
def test_a_campaign_finds_the_planted_bugs_and_each_replays(buggy):
    found = hunt(buggy, 900, PLANTED.issubset)
    assert found.keys() == PLANTED
    for title, path in found.items():
        assert title.split()[-1] in path.with_suffix(".txt").read_text().split("\n", 1)[1]
        assert_found(replay_file(buggy, path), title)


@pytest.mark.slow
@pytest.mark.parametrize("faults, pattern, needed", [
    # The other task may sleep in its call, or a race may stop it there.
    (UNBIND_DURING_READ, "vidadc_", "second task: "),
    (MISSING_LOCK, "^KASAN|^general protection", "on the chip's node"),
    (LEAK_AFTER_AN_ERROR, "^memory leak in ad9883_log_status$", "the chip refuses"),
], ids=["unbind-during-read", "missing-lock", "leak"])
def test_a_fault_in_our_drivers_is_found_and_always_replays(faults, pattern, needed, tmp_path):
    folder = spoil_our_drivers(tmp_path / "spoilt", faults)
    title, path = next(iter(hunt(folder, 1200, bool).items()))
    assert re.search(pattern, title)
    assert needed in path.with_suffix(".txt").read_text()
    subprocess.run([TOP / "scripts" / "guest-module", folder, "fuzz"], check=True)
    modules = ["--module", folder / "ad9883.ko", "--module", folder / "vidadc-capture.ko"]
    for _ in range(10):
        assert_found(vidadc("fuzz", *modules, "--replay", path), title)
    assert_clean(replay_file(None, path))


@pytest.mark.slow
def test_comparisons_lead_to_a_magic_number(tmp_path):
    code = ("{ u32 id = 0; i2c_smbus_read_i2c_block_data(v4l2_get_subdevdata(sd), 0, 4, (u8 *)&id);"
            "WARN_ON(id == 0x2b5c91e7); }")
    module = build_module(tmp_path / "mine", in_log_status(code))
    assert WARNING in hunt(module, 900, lambda titles: WARNING in titles)


@pytest.mark.slow
def test_reproducers_of_format_1_replay(buggy):
    assert {replay_file(buggy, path).stdout.splitlines()[-1]
            for path in RELEASED[1].iterdir()} == {f"found {title}" for title in PLANTED}


@pytest.mark.slow
@pytest.mark.parametrize("name, title", [
    # It unloads the module, and the bug keeps its title all the same.
    ("KASAN-use-after-free-after-buggy_remove", "KASAN: use-after-free after buggy_remove"),
    ("UBSAN-array-index-out-of-bounds-in-buggy_log_status", WRONG_INDEX),
    ("stored-though-refused", WARNING),
    ("register-0x0b-means-0xab-too", WARNING),
    ("register-0x14-means-a-status-byte", WARNING),
])
def test_reproducers_of_format_2_replay(name, title, wayward):
    assert_found(replay_file(wayward, RELEASED[2] / f"{name}.input"), title)


@pytest.mark.slow
@pytest.mark.parametrize("chip, right, wrong, call", [
    ("cat9883c", step(REGISTER, 0xab, 0xff, 0x5a), step(REGISTER, 0x0b, 0xff, 0x5a),
     provoke("high-register")),
    # The driver asks for register 0x14, and takes the first status byte for it.
    ("sda9206", step(STATUS_BYTE, 0, 0xff, status_for("warning")),
     step(STATUS_BYTE, 0, 0xff, 0) + step(REGISTER, 0x14, 0xff, status_for("warning")),
     step(LOG_STATUS)),
], ids=["high-register", "status-byte"])
def test_wrong_bits_strike_just_where_they_are_aimed(chip, right, wrong, call, wayward):
    assert_found(replay(wayward, right, call, chip=chip, version=3), WARNING)
    assert_clean(replay(wayward, wrong, call, chip=chip, version=3))


@pytest.mark.slow
def test_a_released_corpus_resumes_and_reaches_work_items_and_interrupts(buggy):
    def unreached():
        result = vidadc("fuzz", "--module", buggy, "--jobs", 1, "--skip", "pictures", "--",
                        "-runs=0")
        assert result.returncode == 0, result.stdout + result.stderr
        report = pathlib.Path("vidadc-fuzz/unreached.txt").read_text()
        return {pathlib.Path(file).read_text().splitlines()[int(line) - 1].strip(): what
                for file, line, what in re.findall(r"^(/.*):(\d+): (.*)$", report, re.M)}

    work_item = "static void buggy_poll(struct work_struct *work)"
    in_interrupt = "video->awaiting_first = false;"
    at_first = unreached()
    assert at_first[work_item] == "buggy_poll() was never called"
    assert at_first[in_interrupt] == "never reached, in vidadc_finish_buffer()"
    assert "buggy_probe() was never called" not in at_first.values()

    stored = {
        pathlib.Path("vidadc-fuzz/corpus-v1/input"): step(BUFFERS + 21, 3, 3, 1)
        + step(SLEEP + 21, 128, 128) + step(STREAM + 21, 1) + step(SLEEP + 21, 128, 128),
        pathlib.Path("vidadc-fuzz/corpus-v2/input"): step(LOG_STATUS + 33),
    }
    for path, steps in stored.items():
        path.parent.mkdir()
        path.write_bytes(steps)
    later = unreached()
    assert work_item not in later and in_interrupt not in later
    assert "buggy_log_status() was never called" in at_first.values()
    assert "buggy_log_status() was never called" not in later.values()
    assert "never reached, in buggy_probe()" in later.values()
    assert all(path.read_bytes() == steps for path, steps in stored.items())


@pytest.mark.slow
def test_a_race_stops_each_task_where_it_says(buggy):
    def stops(*points):
        result = replay(buggy, race(*points), step(LOG_STATUS), step(TIMINGS, 0, 20), version=2)
        assert_clean(result)
        return re.findall(r"Preempting (.*) at (\S+)", result.stdout)

    assert stops(0) == []
    [(task, place)] = stops(1)
    assert task == "the second task" and place.startswith("vidadc_log_status+")
    (_, later), (task, place) = stops(2, 1)
    assert later != stops(1)[0][1]
    assert task == "the first task" and "timings" in place


@pytest.mark.slow
def test_steps_keep_their_meaning(buggy):
    assert_clean(replay(buggy, step(LOG_STATUS), step(TIMINGS, 0, VSYNC_WORD, value=2),
                        step(REPLUG), step(SLEEP, 128, 128)))
    for lie in step(REGISTER_BITS, 0x14, 0xc0, 0xc0), step(REPLIES, value=0xc0):
        assert_found(replay(buggy, lie, step(LOG_STATUS)), WRONG_INDEX)
    assert_clean(replay(buggy, step(REPLIES, value=0xc0), step(NACKS), step(LOG_STATUS)))
    assert_found(replay(buggy, step(TIMINGS, 0, VSYNC_WORD)),
                 "UBSAN: division-overflow in buggy_set_timings")
    assert_found(replay(buggy, step(BUFFERS, 3, 3, 1), step(REPLUG)),
                 "KASAN: use-after-free after buggy_remove")


@pytest.mark.slow
@pytest.mark.parametrize("failure", ["warning", "null", "oops", "spinning", "asleep"])
def test_every_kind_of_failure_is_caught(failure, wayward):
    assert_found(replay(wayward, provoke(failure)), f"{FAILURES[failure][1]} in buggy_log_status")


@pytest.mark.slow
@pytest.mark.parametrize("failure", ["lock-order", "atomic", "memory", "module"])
def test_locks_and_leaks_are_checked(failure, wayward):
    place = "" if failure == "module" else " in buggy_log_status"
    assert_found(replay(wayward, provoke(failure), step(UNLOAD), version=2),
                 FAILURES[failure][1] + place)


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
def test_a_campaign_outlasts_libfuzzers_own_timer():
    # That first rings after half of -timeout and a second, which is 601 s by default.
    result = vidadc("fuzz", "--jobs", 1, "--time", 10, "--", "-timeout=2", timeout=KERNEL_BUILD_S)
    assert result.returncode == 0 and "\n0:10 " in result.stdout, result.stdout + result.stderr


@pytest.mark.slow
def test_linuxs_own_tvp7002_driver_is_run_and_measured():
    result = vidadc("fuzz", "--chip", "tvp7002", "--folder", "out", "--jobs", 1, "--runs", 500,
                    "--seed", 1, "--skip", "pictures", timeout=KERNEL_BUILD_S)
    reached = re.search(r"tvp7002.ko: never reached (\d+) of its (\d+) functions", result.stdout)
    assert reached and 2 * int(reached[1]) < int(reached[2]), result.stdout + result.stderr
    assert int(re.findall(r"(\d+) blocks", result.stdout)[-1]) > 100
    unreached = pathlib.Path("out/unreached.txt").read_text()
    assert "tvp7002_s_stream() was never called" not in unreached
    # The driver's memory goes when it is unbound, though its node may still be open.
    assert re.findall(r"  found (.*): ", result.stdout) == [
        "KASAN: use-after-free of memory from tvp7002_probe"]


@pytest.mark.slow
def test_mainlines_wrong_divider_is_found_with_no_hint():
    title = "wrong result: divider-mismatch"
    path = hunt(None, 1200, lambda titles: title in titles, ["--chip", "tvp7002"])[title]
    result = replay_file(None, path)
    assert_found(result, title)
    assert re.search(r"In (1280x720@50|1920x1080i@50), divider-mismatch", result.stdout)
    assert path.with_suffix(".png").exists()
    allowed = vidadc("fuzz", "--replay", path, "--allow", "divider-mismatch")
    assert title not in allowed.stdout
    assert_clean(vidadc("fuzz", "--replay", path, "--skip", "pictures"))


@pytest.mark.slow
@pytest.mark.parametrize("steps, verdict", [
    ([standard_mode("1280x1024@60"), step(SIGNAL, 3)],
     "In 1280x1024@60 with sync=composite, the picture is right"),
    ([step(CONTROL, a, 1) for a in range(20)], "the picture is right"),
    ([step(NACKS, 5, 2), step(CONTROL, 1, 1)], "the picture is right"),
    ([step(NACKS, 0, 0xf0), step(SIGNAL, 0), step(SIGNAL, 10), step(INPUT, 1, 1)],
     "the picture is right"),
    ([step(REGISTER, 0x14, 0, 1)], None),
    ([step(REPLUG)], None),
], ids=["mode", "controls", "failed-control", "faults", "lie", "unbound"])
def test_what_rightly_changes_the_picture_is_no_bug(steps, verdict):
    result = replay(None, *steps, step(JUDGE), version=3)
    assert_clean(result)
    assert verdict in result.stdout if verdict else "picture" not in result.stdout


@pytest.mark.slow
def test_a_driver_for_separate_syncs_can_be_spared_the_others():
    module = shutil.copytree(TOP / "guest/linux/example", "mine")

    def run(signals, *steps):
        return vidadc("fuzz", "--module", module, "--replay", write_case([*steps, step(JUDGE)]),
                      *(["--signals", signals] if signals else []), timeout=KERNEL_BUILD_S)

    composite = step(SIGNAL, 3)
    for signals in None, "composite":
        assert_found(run(signals, composite), "wrong result: no-coast")
    assert_clean(run("separate,green", composite))
    assert "the picture is right" in run("green").stdout


@pytest.mark.slow
def test_the_judge_does_not_repair_what_a_step_has_left_wrong(tmp_path):
    folder = spoil_our_drivers(tmp_path / "spoilt", [
        ("ad9883/subdev.c", "\terr = regmap_bulk_read(adc->regmap, 0, regs, sizeof(regs));\n",
         "\tregmap_write(adc->regmap, AD9883_DIVIDER_LSB, 0);\n"
         "\terr = regmap_bulk_read(adc->regmap, 0, regs, sizeof(regs));\n")])
    set_mode, spoil = step(DETECT, 1), step(LOG_STATUS)
    assert_found(replay(folder, set_mode, spoil, step(JUDGE), version=3),
                 "wrong result: divider-mismatch")
    assert_clean(replay(folder, spoil, set_mode, step(JUDGE), version=3))


@pytest.mark.slow
def test_a_race_that_only_leaves_a_wrong_picture_is_found(tmp_path):
    """LOG_STATUS writes the settings again, which needs the lock."""
    def driver(name, refresh):
        read = "\terr = regmap_bulk_read(adc->regmap, 0, regs, sizeof(regs));\n"
        return spoil_our_drivers(tmp_path / name, [("ad9883/subdev.c", read, refresh + read)])

    refresh = "ad9883_configure(adc, &adc->timings, adc->code);"
    racy = driver("racy", refresh)
    locked = driver("locked", f"mutex_lock(adc->controls.lock); {refresh} "
                              "mutex_unlock(adc->controls.lock);")
    title, path = hunt(racy, 1200, bool, options=()).popitem()
    assert title.startswith("wrong result: ")
    assert_found(replay_file(racy, path), title)
    result = replay_file(locked, path)
    assert "Preempting" in result.stdout and "the picture is right" in result.stdout


@pytest.mark.slow
@pytest.mark.parametrize("unbind", [[step(REPLUG)], [race(1), step(REPLUG), step(ASK)]],
                         ids=["alone", "stopped by a race"])
def test_an_unbind_is_too_quick_to_hide_work_that_is_due(buggy, unbind):
    assert_found(replay(buggy, step(STREAM, 4, 0xd1), *unbind, version=2),
                 "KASAN: use-after-free after buggy_remove")


@pytest.mark.slow
def test_a_timer_that_outlives_a_failed_probe_is_one_short_bug(tmp_path):
    module = build_module(
        tmp_path / "mine",
        ("kzalloc(", "devm_kzalloc(&client->dev, "), ("\t\tkfree(chip);", "\t\treturn err;"),
        ("due. */\n\tkfree(chip);", "due. */\n\tcancel_delayed_work_sync(&chip->poll);"),
        ("\terr = v4l2_async_register_subdev(&chip->sd);",
         "\tschedule_delayed_work(&chip->poll, HZ / 20);\n"
         "\terr = buggy_write(&chip->sd, 1, 0) ?: v4l2_async_register_subdev(&chip->sd);"))
    title = "KASAN: use-after-free of memory from buggy_probe"
    failed_probe = [step(REPLUG), step(NACKS, 0, 0xf0), step(REPLUG, 1)]
    corpus = pathlib.Path("vidadc-fuzz/corpus-v3")
    corpus.mkdir(parents=True)
    busy_bridge = [step(REPLUG, 0, 7), step(REPLUG, 1, 7)] * 8 + [step(UNLOAD, 1)]
    assert "[vidadc_capture]" in replay(module, *failed_probe, *busy_bridge,
                                        version=3).stdout.split("Allocated by")[0]
    (corpus / "idle").write_bytes(b"".join([step(ASK)] * 14 + failed_probe))
    (corpus / "busy").write_bytes(b"".join(failed_probe + busy_bridge))
    result = vidadc("fuzz", "--module", module, "--jobs", 1, "--skip", "pictures", "--", "-runs=0")
    (found, path), = re.findall(r"  found (.*): (\S+)$", result.stdout, re.M)
    assert found == title
    assert len(vidadc("fuzz", "--print", path).stdout.splitlines()) <= len(failed_probe)


@pytest.mark.slow
def test_our_modules_outlive_the_last_close_of_the_chips_node():
    result = replay(None, step(NODE), step(REPLUG, 0, 7), step(REOPEN, 1),
                    race(1), step(NODE, 1), step(UNLOAD), version=2)
    assert "Preempting the second task at digitizer_release_node" in result.stdout
    assert_clean(result)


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
