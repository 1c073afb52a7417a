# SPDX-License-Identifier: MIT
"""What "run" and "test" say of firmware that is stuck or has faulted.

The addresses are from the chips' reference manuals.
"""
import pathlib
import re
import subprocess

import pytest

from common import TOP, VIDADC
from firmware_guest import build_test_firmware, fails, passes, scenario
from linux_guest import read_line, run

STM32, STM32_CAN_MSR = "b-l475e-iot01a", 0x40006404
MPS2, MPS2_UART_STATE, MPS2_UART_GAP = "mps2-an385", 0x40004004, 0x40004020
NOTHING = 0x9f000000
# The processor, and where the program goes
BOARDS = {STM32: ("cortex-m4", 0x08000000), "microbit": ("cortex-m0", 0),
          MPS2: ("cortex-m3", 0), "lm3s6965evb": ("cortex-m3", 0),
          "cubieboard": ("cortex-a8", 0x40100000),
          "virt": ("cortex-a15", 0x40200000), "raspi2b": ("cortex-a7", 0x100000)}
SILENT = "no I2C transfer has reached the chip"
ADVICE = "check --i2c-bus or --wire"


def build(board, deed, address=0, *flags):
    processor, base = BOARDS[board]
    layout = (["-mthumb", f"-Wl,--section-start=.vectors={base:#x},-Ttext={base + 256:#x}"]
              if "-m" in processor else ["-marm", f"-Wl,-Ttext={base:#x}"])
    elf = build_test_firmware("stuck", f"-mcpu={processor}", "-fno-pie", "-static", *layout,
                              f"-DDEED={deed}", f"-DADDRESS={address:#x}", *flags)
    return ["--machine", board, "--firmware", elf]


def explain(arguments, within="1ms"):
    return fails(scenario(f"expect console never within={within}\n"), *arguments)


def place(*frames):
    """A pattern for functions, each with the comment on its line in the source."""
    lines = (TOP / "tests/system/firmware/stuck.c").read_text().splitlines()
    numbers = [next(number for number, line in enumerate(lines, 1) if f" {comment} */" in line)
               for _, comment in frames]
    return "at PC 0x[0-9a-f]{8} in " + ", called from ".join(
        rf"{function} \(stuck\.c:{number}\)" for (function, _), number in zip(frames, numbers))


def assert_says(text, words, pattern=""):
    assert re.search(re.escape(words) + pattern, text), text


WAITS = place(("is_ready", "reads"), ("wait_for", "waits"), ("act", "acts"))


def test_a_wait_for_the_can_controller_is_named_while_it_lasts():
    with subprocess.Popen([VIDADC, "run", *build(STM32, "wait_for", STM32_CAN_MSR)], bufsize=0,
                          stdin=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            line = read_line(process.stderr)
        finally:
            process.terminate()
    assert_says(line, "vidadc: the firmware polls 0x40006404 (CAN1 + 0x4), which is not modelled, ",
                WAITS)


def test_a_wait_that_has_timed_out_is_named_too():
    tap = explain(build(STM32, "give_up_on", STM32_CAN_MSR), "5ms")
    assert "polls 0x40006404 (CAN1 + 0x4)" in tap and SILENT in tap and ADVICE not in tap
    assert_says(tap, "the processor is ", place(("spin", "spins"), ("give_up_on", "gives up"),
                                                ("act", "acts"), ("start", "starts")))


@pytest.mark.parametrize("board, address, words", [
    (MPS2, MPS2_UART_GAP, '(uart + 0x20), of which QEMU says "CMSDK APB UART read: bad offset 20"'),
    ("lm3s6965evb", 0x40028004, "(PWM + 0x4), which is not modelled"),
    ("cubieboard", 0x01c2bc00, "where QEMU's board has nothing"),
    ("raspi2b", 0x3f203000, "(bcm2835-i2s + 0x0), which is not modelled")])
def test_polling_on_other_boards(board, address, words):
    tap = explain(build(board, "wait_for", address))
    assert f"the firmware polls {address:#010x}" in tap and ADVICE not in tap
    assert_says(tap, words + ", ", WAITS)


@pytest.mark.parametrize("board, deed, address, words, frame", [
    (STM32, "write_to", NOTHING, "HardFault (write at 0x9f000000)", "writes"),
    ("microbit", "write_to", 0x20000001, "HardFault (unaligned write at 0x20000001)", "writes"),
    ("lm3s6965evb", "run_nonsense", 0, "HardFault (undefined instruction)", "is undefined"),
    ("virt", "write_to", 0x0b000000, "Data Abort (write at 0x0b000000)", "writes"),
    ("cubieboard", "run_nonsense", 0, "Undefined Instruction", "is undefined")])
def test_faults(board, deed, address, words, frame):
    tap = explain(build(board, deed, address))
    assert_says(tap, f"the firmware has faulted: {words} ",
                place((deed, frame), ("act", "acts")) + ", called from start")
    assert ADVICE not in tap


def test_a_fault_fails_a_scenario_only_once_it_expects_no_crash():
    faulty = build(STM32, "write_to", NOTHING)
    passes(scenario("wait 50ms\nexpect register 00=00 mask=80\n"), *faulty)
    for steps, line in (("expect no-crash\nwait 1s\n", "wait 1s: at 0.020 s"),
                        ("wait 1s\nexpect no-crash\n", "expect no-crash: at 1.000 s")):
        assert f":3: {line}, the firmware has faulted" in fails(scenario(steps), *faulty)


def test_a_call_through_a_bad_pointer_names_the_caller():
    tap = explain(build(STM32, "jump_to", NOTHING + 1))
    assert_says(tap, "HardFault (no code to fetch) at PC 0x9f000000, called from ",
                place(("jump_to", "jumps"), ("act", "acts")).split(" in ")[1])
    assert_says(tap, "the processor is ", place(("on_fault", "handles it")))


def test_an_access_of_the_wrong_size():
    assert_says(explain(build("microbit", "write_byte_to", 0x8000)),
                "has written to 0x00008000 (nrf51_soc.flash + 0x8000), which refuses this 8-bit")


def test_a_fault_is_told_but_changes_no_status():
    arguments = build(STM32, "write_to", NOTHING)
    result = run(*arguments, "--screenshot", "out.png", "--timeout", "0.02")
    assert result.returncode == 0
    for text in result.stderr, passes(scenario("wait 1ms\nexpect register 01=69\n"), *arguments):
        assert "has faulted: HardFault" in text and SILENT + "\n" in text
    assert "has written to 0x9f000000, where QEMU's board has nothing" in result.stderr


def test_without_a_known_cause_the_bus_is_suspected():
    tap = explain(build(MPS2, "wait_for", MPS2_UART_STATE))
    assert "the processor keeps reading 0x40004004 (uart + 0x4)" in tap and ADVICE in tap
    tap = explain(build(MPS2, "doze"))
    assert_says(tap, "the processor is asleep ", place(("doze", "dozes")))


def test_files_that_say_less():
    assert re.search(r"is at PC 0x\w+ in spin\n", explain(build(MPS2, "spin", 0, "-g0")))
    assert re.search(r"is at PC 0x000001\w\w\n", explain(build(MPS2, "spin", 0, "-s")))


def read_log():
    return pathlib.Path("vidadc-results/test/qemu.log").read_text().splitlines()


def test_the_log_counts_what_repeats():
    explain(build(MPS2, "wait_for", MPS2_UART_GAP), "10ms")
    first, total = read_log()
    # The loop has three instructions of 32 ns.
    count = re.fullmatch(rf"(\d+) times in all: {first}", total)[1]
    assert int(count) == pytest.approx(10e6 / 96, abs=10)

    explain(build(STM32, "count_into", STM32_CAN_MSR), "10ms")
    *lines, rest = read_log()
    assert len(lines) == 256 and re.fullmatch(r"\d{5,} more lines like those were left out", rest)


def test_the_users_own_log_has_only_what_was_asked_for():
    arguments = [*build(STM32, "write_to", STM32_CAN_MSR), "--screenshot", "out.png",
                 "--timeout", "0.02"]
    logged = "CAN1: unimplemented device write"
    assert logged not in run(*arguments).stderr
    assert logged in run(*arguments, "--", "-d", "unimp").stderr
    traced = run(*arguments, "--", "-trace", "memory_region_ops_write").stderr
    assert "memory_region_ops_write" in traced and logged not in traced
