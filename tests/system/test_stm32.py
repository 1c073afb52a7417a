# SPDX-License-Identifier: MIT
"""The examples that use an STM32's I2C controller and timer, and what goes wrong with them."""
import lzma
import pathlib
import re
import shutil
import subprocess

import numpy as np
import pytest

from common import TOP, noise
from firmware_guest import EXAMPLE, MS, Qemu, fails, passes, scenario
from panel_page import Run, wait_for

L4, F4, F1 = "b-l475e-iot01a", "netduinoplus2", "stm32vldiscovery"
EXAMPLES = {L4: f"{L4}-i2c1", F4: F4, F1: F1}
PORT_A = {L4: 0x48000000, F4: 0x40020000, F1: 0x40010800}
FIXTURES = TOP / "tests" / "fixtures"


def elf(board):
    return EXAMPLE.with_name(f"{EXAMPLES[board]}.elf")


def head(board, firmware=None):
    return f"machine {board}\nfirmware {firmware or elf(board)}\nwire hsout=PA0 vsout=PA1\n"


@pytest.mark.parametrize("board", EXAMPLES)
def test_it_counts_lines_and_outlives_faults(board):
    noise("svga.ppm", 800, 600)
    passes(scenario(head(board) + """source mode=800x600@60 picture=svga.ppm
        fault nack-data start=9
        expect console "picture 800x600@60"
        expect frame within=0s
        expect no-findings within=0s
        expect fired nack-data 1
        source mode=576i pattern=stripes
        expect console "picture 576i"
        fault reset
        expect console "chip fault"
        expect frame
        """))


@pytest.mark.parametrize("board", [L4, F1, pytest.param(F4, marks=pytest.mark.slow)])
def test_a_sweep_reaches_each_transfer(board):
    name = scenario(head(board) + 'source connected=off\n'
                    'expect console "found ad9883a" within=20ms\n')
    tap = passes(name, "--sweep-i2c", "--jobs", "2", "--keep")
    transfers = pathlib.Path("vidadc-results/test/i2c.log").read_text().count(" start ")
    assert len(re.findall(r"^ok \d+ - .* transfer \d+ ", tap, re.M)) == transfers > 10


def test_the_timer_tells_the_mode_at_each_corner():
    name = scenario(head(F1) + 'source mode=800x600@60\nexpect console "picture 800x600@60"\n')
    assert "3 of 3 corners pass" in passes(name, "--corners", "3")


def test_the_panel_shows_what_the_controller_sends():
    picture = noise("vga.png", 640, 480)
    with Run("vga.png", "--machine", F1, "--mode", "640x480@60") as run:
        wait_for("the picture", lambda: np.array_equal(
            run.look(left="source", right="pins")["right"], picture))
        run.post("source", name="mode", value="800x600@60")
        wait_for("the new divider", lambda: any(
            "01=41" in transfer["text"] for transfer in run.look()["log"]["transfers"]))


@pytest.mark.parametrize("board, file, old, new, words", [
    (L4, "stm32l4.c", "(1u << 21 | 0x1u)", "0x1u",
     "I2C1: its clock is off, so it ignores what is written; set bit 21 of RCC_APB1ENR1"),
    (F4, "stm32f4.c", "9, FUNCTION_I2C1", "7, FUNCTION_I2C1",
     "I2C1: its SDA reaches nothing, since PB9, where sda is wired, is not in alternate "
     "function 4"),
    (F4, "stm32f4-clocks.h", "FUNCTION_TIM2 1", "FUNCTION_TIM2 2",
     "TIM2: its CH1 reaches nothing, since PA0, where hsout is wired"),
    (F1, "stm32f1.c", "PB8_PB9 0x2u", "PB8_PB9 0", "AFIO's remapping"),
    (F1, "stm32f1.c", "0x444444eeu", "0x444444aau", "SDA is driven high"),
    (F4, "stm32f4.c", "stm32f4_start_clocks();", "while (!REGISTER(0x40006404)) {}", "CAN1")])
def test_a_mistake_in_the_set_up_is_named(board, file, old, new, words):
    shutil.copytree(TOP / "guest" / "firmware", "variant")
    path = pathlib.Path("variant", "gpio", file)
    assert path.read_text().count(old) == 1
    path.write_text(path.read_text().replace(old, new))
    subprocess.run(["variant/gpio/build", EXAMPLES[board], "my.elf", "-I", TOP / "hw", "-O1"],
                   check=True)
    tap = fails(scenario(head(board, "my.elf") + 'expect console "picture" within=150ms\n'))
    assert words in tap


def test_pins_that_the_controller_cannot_have_are_named():
    assert "with --wire, choose PB6 or PB8" in fails(scenario(
        head(F4) + 'wire scl=PB10 sda=PB11\nexpect console "found" within=20ms\n'))


def machine(board, log, *more, **options):
    port_a, port_b = PORT_A[board], PORT_A[board] + 0x400
    return Qemu("-machine", board, "-object", "vidadc-source,id=src,mode=576i", "-device",
                f"vidadc-gpio-i2c,id=wires,scl={port_b}:8,sda={port_b}:9", "-device",
                f"ad9883a,bus=wires.0,source=src,hsout={port_a}:0,vsout={port_a}:1,i2c-log={log}",
                *more, **options)


def events(log):
    return re.findall(r"^(\d+)\.(\d+) (.*)", pathlib.Path(log).read_text(), re.M)


@pytest.mark.parametrize("board", EXAMPLES)
def test_it_resumes_in_mid_transfer_like_an_unbroken_run(board):
    with machine(board, "unbroken.log", "-kernel", elf(board)) as qemu:
        qemu.run_until(500 * MS)
    unbroken = events("unbroken.log")
    index = next(index for index, event in enumerate(unbroken) if " 01=35" in event[2])
    with machine(board, "before.log", "-kernel", elf(board)) as qemu:
        qemu.run_until((int(unbroken[index - 1][1]) + int(unbroken[index][1])) // 2)
        qemu.save("snapshot")
    with machine(board, "after.log", "-kernel", elf(board), "-incoming", "defer") as qemu:
        assert qemu.load("snapshot")
        qemu.run_until(500 * MS)
    assert events("before.log") == unbroken[:index] and events("after.log") == unbroken[index:]


def make_snapshot(board, firmware, path, **options):
    """How the fixtures were made: at 120 ms, an example is measuring the mode."""
    with machine(board, "made.log", "-kernel", firmware, **options) as qemu:
        qemu.run_until(120 * MS)
        qemu.save(path)


@pytest.mark.parametrize("board, name", [
    (L4, "snapshot-v3-stm32l4"), (L4, "snapshot-stm32l4-i2c1"), (F4, "snapshot-stm32f4"),
    (F1, "snapshot-stm32f1")])
def test_a_stored_snapshot_goes_on_to_program_the_chip(board, name):
    """The first is from before the STM32L4 had I2C controllers and timers."""
    pathlib.Path("snapshot").write_bytes(lzma.decompress((FIXTURES / f"{name}.xz").read_bytes()))
    with machine(board, "after.log", "-incoming", "defer") as qemu:
        assert qemu.load("snapshot")
        qemu.run_until(500 * MS)
    assert " 01=35" in pathlib.Path("after.log").read_text()
