# SPDX-License-Identifier: MIT
"""The table of boards, and the wires on each, with the test playing the processor."""
import json
import lzma
import pathlib
import random
import re
import subprocess

import pytest

from common import BIN, TOP, assert_refused, vidadc
from firmware_guest import EXAMPLE, MS, Qemu, passes, scenario
from linux_guest import run

FIXTURE = TOP / "tests" / "fixtures" / "snapshot-v2.xz"
NEW_BOARDS = ["b-l475e-iot01a", "microbit", "lm3s6965evb", "raspi2b", "cubieboard", "sabrelite",
              "netduinoplus2", "stm32vldiscovery"]
SCL, SDA, HSOUT, VSOUT = 4, 5, 6, 7


class Port:
    """Lines 4 to 7 of a GPIO controller, by the register map in its reference manual."""

    def __init__(self, qemu):
        self.qemu = qemu

    def read(self, offset):
        return self.qemu.qtest("readl", self.base + offset)

    def write(self, offset, value):
        self.qemu.qtest("writel", self.base + offset, value)

    def change(self, offset, shift, value, bits=1):
        self.write(offset, self.read(offset) & ~((1 << bits) - 1 << shift) | value << shift)

    def level(self, line):
        return self.read(self.input) >> line & 1


class Stm32(Port):
    board, base, input = "b-l475e-iot01a", 0x48000800, 0x10

    def __init__(self, qemu):
        super().__init__(qemu)
        qemu.qtest("writel", 0x4002104c, 1 << 2)

    def set_up(self, line, output, high, open_drain):
        self.change(0x04, line, open_drain)
        self.write(0x18, 1 << line + 16 * (not high))
        self.change(0x00, 2 * line, output, 2)


class Stm32F1(Port):
    board, base, input = "stm32vldiscovery", 0x40011000, 0x08

    def __init__(self, qemu):
        super().__init__(qemu)
        qemu.qtest("writel", 0x40021018, 1 << 4)

    def set_up(self, line, output, high, open_drain):
        self.write(0x10, 1 << line + 16 * (not high))
        self.change(0x00, 4 * line, 1 | 4 * open_drain if output else 4, 4)


class Nrf51(Port):
    board, base, input = "microbit", 0x50000000, 0x510

    def set_up(self, line, output, high, open_drain):
        self.write(0x508 if high else 0x50c, 1 << line)
        self.write(0x700 + 4 * line, output | 0x600 * open_drain)


class Stellaris(Port):
    board, base, input = "lm3s6965evb", 0x40005000, 0x3fc

    def set_up(self, line, output, high, open_drain):
        if self.board == Stellaris.board:
            self.change(0x51c, line, 1)
            self.change(0x50c, line, open_drain)
        # An output reads back its own latch, so the line is released by making it an input.
        self.change(0x400, line, output and not (high and open_drain))
        self.write(4 << line, high << line)


class Virt(Stellaris):
    board, base = "virt", 0x09030000


class Imx6(Port):
    board, base, input = "sabrelite", 0x020a4000, 0x08

    def set_up(self, line, output, high, open_drain):
        self.change(0x04, line, output)
        self.change(0x00, line, high)


class ImxByDirection(Imx6):
    def set_up(self, line, output, high, open_drain):
        self.write(0x00, 0)
        self.change(0x04, line, output)


class Bcm2835(Port):
    board, base, input = "raspi2b", 0x3f200000, 0x34

    def set_up(self, line, output, high, open_drain):
        self.write(0x1c if high else 0x28, 1 << line)
        self.change(0x00, 3 * line, output, 3)


class Master:
    def __init__(self, port, open_drain):
        self.port, self.open_drain = port, open_drain

    def drive(self, line, high):
        if self.open_drain:
            self.port.set_up(line, True, high, True)
        else:
            self.port.set_up(line, not high, False, False)

    def start(self):
        for line, high in (SDA, 1), (SCL, 1), (SDA, 0), (SCL, 0):
            self.drive(line, high)

    def stop(self):
        for line, high in (SDA, 0), (SCL, 1), (SDA, 1):
            self.drive(line, high)

    def bits(self, text):
        seen = ""
        for bit in text:
            self.drive(SDA, int(bit))
            self.drive(SCL, 1)
            seen += str(self.port.level(SDA))
            self.drive(SCL, 0)
        return seen

    def send(self, *data):
        return all(self.bits(f"{byte:08b}1")[8] == "0" for byte in data)

    def read(self, register):
        self.start()
        assert self.send(0x98, register)
        self.start()
        assert self.send(0x99)
        value = int(self.bits("1" * 9)[:8], 2)
        self.stop()
        return value


def wired(port, *more, source="mode=640x480@60"):
    return Qemu("-machine", port.board, "-object", f"vidadc-source,id=src,{source}", "-device",
                f"vidadc-gpio-i2c,id=wires,scl={port.base}:{SCL},sda={port.base:#x}:{SDA}",
                "-device", f"ad9883a,id=adc,bus=wires.0,source=src,hsout={port.base}:{HSOUT},"
                f"vsout={port.base}:{VSOUT}", *more, qtest=True)


def inputs(port):
    for line in SCL, SDA, HSOUT, VSOUT:
        port.set_up(line, False, False, False)
    return port


@pytest.mark.parametrize("kind, open_drain", [
    (Stm32, True), (Stm32, False), (Stm32F1, True), (Stm32F1, False),
    (Nrf51, True), (Nrf51, False), (Stellaris, True),
    (Stellaris, False), (Virt, False), (Imx6, True), (ImxByDirection, False), (Bcm2835, False)])
def test_i2c_and_sync_on_every_controller(kind, open_drain):
    with wired(kind) as qemu:
        port = inputs(kind(qemu))
        master = Master(port, open_drain)
        assert master.read(0x01) == 0x69
        master.start()
        assert not master.send(0x9a)
        master.start()
        assert master.send(0x98, 0x01, 0x31, 0xf0, 0x28, 0x80, 0x0c, 0x18, 96)
        master.stop()
        assert master.read(0x07) == 96

        # A line is 31778 ns and its pulse 3813. Vsync, inverted at reset, lasts two lines.
        # Phase 16 of 32 delays HSOUT by half a pixel, which is 20 ns.
        now_ns, frame_ns = 0, 16_683_217
        for time_ns, hsout, vsout in [(-10, 0, 0), (10, 0, 1), (30, 1, 1), (3820, 1, 1),
                                      (3850, 0, 1), (31_780, 0, 1), (31_810, 1, 1),
                                      (63_540, 0, 1), (63_565, 0, 0), (63_590, 1, 0)]:
            now_ns = qemu.qtest("clock_step", frame_ns + time_ns - now_ns)
            assert (port.level(HSOUT), port.level(VSOUT)) == (hsout, vsout), time_ns


def test_sda_driven_high_overpowers_the_chip(capfd):
    with wired(Stm32, "-d", "guest_errors") as qemu:
        master = Master(inputs(Stm32(qemu)), True)
        master.drive = lambda line, high: master.port.set_up(line, True, high, False)
        master.start()
        assert not master.send(0x98)
    assert capfd.readouterr().err.count("SDA is driven high") == 1


@pytest.mark.parametrize("kind, enable, status", [
    (Stellaris, [(0x40c, 1 << VSOUT)], 0x414), (Imx6, [(0x0c, 0xaaaaaaaa), (0x18, 0xff)], 0x18)])
def test_an_edge_raises_the_controllers_interrupt(kind, enable, status):
    with wired(kind) as qemu:
        port = inputs(kind(qemu))
        qemu.qtest("clock_step", MS)
        for offset, value in enable:
            port.write(offset, value)
        port.write({Stellaris: 0x41c, Imx6: 0x18}[kind], 0xff)
        qemu.qtest("clock_step", 15 * MS)
        assert not port.read(status) >> VSOUT & 1
        qemu.qtest("clock_step", MS)
        assert port.read(status) >> VSOUT & 1


@pytest.mark.parametrize("offset, value, words", [
    (0x51c, 0, "clear in GPIODEN"), (0x420, 1, "set in GPIOAFSEL")])
def test_a_stellaris_pin_must_be_digital_and_not_handed_over(offset, value, words):
    with wired(Stellaris, "-device", "vidadc-remarks,id=remarks") as qemu:
        port = inputs(Stellaris(qemu))
        qemu.qtest("clock_step", 16_700_000)
        assert port.level(VSOUT) and port.level(SDA)
        for line in VSOUT, SDA:
            port.change(offset, line, value)
        port.write(0x40c, 1 << VSOUT)
        port.write(0x41c, 0xff)
        qemu.qtest("clock_step", 16_683_217)
        assert not port.read(0x414) >> VSOUT & 1
        assert not any(port.level(VSOUT) or port.level(SDA) for _ in range(20))
        assert f"pin {SDA} is read, but its bit is {words}" in str(qemu.get("remarks", "list"))

        master = Master(port, False)
        master.drive = lambda line, high: port.change(0x400, line, not high)
        master.start()
        master.send(0x98)
        assert qemu.get("adc", "transfers") == 0
        port.change(offset, SDA, not value)
        master.start()
        assert master.send(0x98) and qemu.get("adc", "transfers") == 1


def make_snapshot(path):
    """Stops after three bits of the byte a5, which is for register 08."""
    with wired(Nrf51) as qemu:
        master = Master(inputs(Nrf51(qemu)), True)
        master.start()
        assert master.send(0x98, 0x08)
        master.bits("101")
        qemu.qtest("clock_step", MS)
        qemu.save(path)


@pytest.mark.parametrize("origin", ["fresh", "version 2"])
def test_a_snapshot_in_mid_byte(origin):
    if origin == "fresh":
        make_snapshot("snapshot")
    else:
        pathlib.Path("snapshot").write_bytes(lzma.decompress(FIXTURE.read_bytes()))
    with wired(Nrf51, "-incoming", "defer", source="mode=576i") as qemu:
        qemu.qtest("clock_step", MS)
        assert qemu.load("snapshot")
        qemu.execute("cont")
        master = Master(Nrf51(qemu), True)
        assert master.bits("001011") == "001010"
        master.stop()
        assert master.read(0x08) == 0xa5
        assert not master.port.level(VSOUT)
        qemu.qtest("clock_step", 16_700_000 - MS)
        assert master.port.level(VSOUT)


def test_firmware_resumes_in_mid_byte_like_an_unbroken_run():
    def board(log, *more):
        return Qemu("-machine", "b-l475e-iot01a",
                    "-kernel", EXAMPLE.with_name("b-l475e-iot01a.elf"),
                    "-object", "vidadc-source,id=src,mode=576i", "-device",
                    "vidadc-gpio-i2c,id=wires,scl=0x48000400:8,sda=0x48000400:9", "-device",
                    f"ad9883a,bus=wires.0,source=src,hsout=0x48000000:0,vsout=0x48000000:1,"
                    f"i2c-log={log}", *more)

    def events(log):
        return re.findall(r"^(\d+)\.(\d+) (.*)", pathlib.Path(log).read_text(), re.M)

    with board("unbroken.log") as qemu:
        qemu.run_until(400 * MS)
    unbroken = events("unbroken.log")
    index = next(index for index, event in enumerate(unbroken) if " 01=35" in event[2])
    with board("before.log") as qemu:
        qemu.run_until((int(unbroken[index - 1][1]) + int(unbroken[index][1])) // 2)
        qemu.save("snapshot")
    with board("after.log", "-incoming", "defer") as qemu:
        assert qemu.load("snapshot")
        qemu.run_until(400 * MS)
    assert events("before.log") == unbroken[:index] and events("after.log") == unbroken[index:]


@pytest.mark.parametrize("steps", [1500, pytest.param(40_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", [Stm32, Stm32F1, Nrf51, Stellaris, Imx6, Bcm2835])
def test_no_pin_sequence_harms_qemu(kind, steps):
    """Transfers that break off anywhere, with stray accesses to the controller in between."""
    choose = random.Random(1)
    with wired(kind) as qemu:
        port = inputs(kind(qemu))
        master = Master(port, False)
        actions = [
            lambda: port.set_up(choose.randrange(4, 8), *choose.choices([False, True], k=3)),
            lambda: master.drive(choose.choice([SCL, SDA]), choose.randrange(2)),
            lambda: qemu.qtest(choose.choice(["readb", "readw", "readl"]),
                               kind.base + choose.randrange(0x100) * choose.choice([1, 4])),
            lambda: port.write(4 * choose.randrange(5), choose.getrandbits(8)),
            lambda: qemu.qtest("clock_step", choose.randrange(1, 100_000))]
        for step in range(steps):
            choose.choice(actions)()
            if step % 100 == 0:
                master.start()
                master.send(choose.choice([0x98, 0x99, 0]), *choose.randbytes(choose.randrange(3)))
        qemu.execute("system_reset")
        qemu.execute("query-status")
        assert Master(inputs(kind(qemu)), False).read(0x01) == 0x69


# The board, its RCC, the offsets of the enables, and the bases of ports A and B, AFIO and EXTI
STM32S = [
    ("b-l475e-iot01a", 0x40021000, [0x4c, 0x58, 0x60], 0x48000000, 0x40010000, 0x40010400),
    ("netduinoplus2", 0x40023800, [0x30, 0x40, 0x44], 0x40020000, 0x40013800, 0x40013c00),
    ("stm32vldiscovery", 0x40021000, [0x18, 0x1c], 0x40010800, 0x40010000, 0x40010400)]


@pytest.mark.parametrize("steps", [6000, pytest.param(300_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("board, rcc, enables, port_a, syscfg, exti", STM32S,
                         ids=[row[0] for row in STM32S])
def test_no_register_sequence_harms_an_stm32(board, rcc, enables, port_a, syscfg, exti, steps):
    """Mostly I2C1 and TIM2, which are given their clocks and the wired pins again and again."""
    choose = random.Random(1)
    port_b, i2c1, tim2 = port_a + 0x400, 0x40005400, 0x40000000
    tim1 = 0x40010000 if board == "netduinoplus2" else 0x40012c00
    others = [rcc, port_a, port_b, syscfg, exti, 0x40004400, 0x40007000, 0x40001000, 0x40014400,
              0xe0001000]
    pins = ([(syscfg + 4, 2), (port_a, 0x44), (port_b + 4, 0xee)] if "vl" in board else
            [(port_a + 0x20, 0x11), (port_a, 0xa), (port_b + 4, 0x300), (port_b + 0x24, 0x44),
             (port_b, 0xa0000)])
    commands = [0x98, 0x99, 0x101, 0x201, 0x501, 0x22098, 0x2022498, 0x1012498, 0x4000, 0x57]

    def word():
        return choose.choice([choose.getrandbits(choose.choice([1, 2, 4, 8, 16, 32])),
                              1 << choose.randrange(32), choose.choice(commands), 0xffffffff])

    with Qemu("-machine", board, "-object", "vidadc-source,id=src", "-device",
              f"vidadc-gpio-i2c,id=wires,scl={port_b}:8,sda={port_b}:9", "-device",
              f"ad9883a,bus=wires.0,source=src,hsout={port_a}:0,vsout={port_a}:1,i2c-log=i2c.log",
              qtest=True) as qemu:
        for step in range(steps):
            if step % 100 == 0:
                for offset in enables:
                    qemu.qtest("writel", rcc + offset - (0xc if "vl" in board else 0x20), 0)
                    qemu.qtest("writel", rcc + offset, 0xffffffff)
                opening = ([(0, 0), (0x10, 0), (0, 1), (4, 0x22098)] if "l475" in board else
                           [(0, 0x8000), (0, 0), (0, 0x101)])
                for address, value in pins + [(i2c1 + offset, value) for offset, value in opening]:
                    qemu.qtest("writel", address, value)
                qemu.qtest("clock_step", 50_000)
                qemu.qtest("readl", i2c1 + 0x14)
                qemu.qtest("writel", i2c1 + 0x10, choose.choice([0x98, 0x99]))
            base, words = choose.choice([(i2c1, 11), (i2c1, 11), (tim2, 18), (tim1, 18),
                                         (choose.choice(others), 40)])
            size, letter = choose.choice([(1, "b"), (2, "w"), (4, "l"), (4, "l"), (4, "l")])
            address = base + 4 * choose.randrange(words) + choose.randrange(0, 4, size)
            choose.choice([
                lambda: qemu.qtest("write" + letter, address, word() % 256 ** size),
                lambda: qemu.qtest("write" + letter, address, word() % 256 ** size),
                lambda: qemu.qtest("read" + letter, address),
                lambda: qemu.qtest("clock_step", 1 << choose.randrange(20))])()
        qemu.execute("system_reset")
        qemu.execute("query-status")
        assert qemu.qtest("readl", tim2) == 0
    assert " start " in pathlib.Path("i2c.log").read_text()


def listed_boards():
    return dict(re.findall(r"^(\S+): .*\n((?:  .*\n)+)", vidadc("boards").stdout, re.M))


def test_every_row_is_true_of_qemu():
    """The machine starts with the chip on each bus, and with a wire on each port."""
    boards = listed_boards()
    assert set(NEW_BOARDS) < set(boards)
    pathlib.Path("spin").write_bytes(bytes(8))
    names = []
    for board, text in boards.items():
        assert re.search(r"in QEMU +\w", text)
        buses = re.search(r"I2C buses +(.*)", text)[1]
        ports = "".join(re.findall(r"^ +ports (.*(?:\n {6}.*)*)", text, re.M))
        lines = [f"i2c-bus {number}" for number in re.findall(r"\b(\d+)(?: at|$)", buses)]
        lines += [f"wire vsout={prefix}1" for prefix in re.findall(r"([A-Z]\S+) at\s+0x", ports)
                  if f"{prefix}1" != "GPIO1"]
        assert lines or board == "virt"
        names += [scenario(f"machine {board}\nfirmware spin\nload-address 0x20000000\n{line}\n"
                           "expect register 01=69 within=0s\n", f"{board}-{number}.scenario")
                  for number, line in enumerate(lines or [""])
                  if number == 0 or board in NEW_BOARDS + ["mps2-an385", "ast2600-evb"]]
    result = vidadc("test", *names, "--jobs", "2")
    assert result.returncode == 0, result.stdout + result.stderr
    # QEMU offers no way to connect the second Ethernet port of the ast2500-evb.
    assert result.stderr == "qemu-system-arm: warning: nic ftgmac100.1 has no peer\n"


def test_a_boards_network_sends_nothing_of_its_own():
    """An IPv6 router speaks up within 600 s (RFC 4861), and QEMU complains if nobody listens."""
    # A stack, the reset vector, and WFI in a loop
    pathlib.Path("sleep").write_bytes(bytes.fromhex("00000120 09000000 30bf fde7"))
    result = vidadc("test", scenario("firmware sleep\nload-address 0\nsource connected=off\n"
                                     "wait 601s\nexpect register 01=69\n"))
    assert result.returncode == 0 and result.stderr == ""


@pytest.mark.parametrize("board", ["mps2-an385", "ast1030-evb", "ast2500-evb", "ast2600-evb"])
def test_the_usual_bus_is_the_one_that_plain_qemu_picks(board):
    number = re.search(r"--i2c-bus (\d+)", listed_boards()[board])[1]
    chosen = (f"bus=aspeed.i2c.bus.{number}" if "ast" in board else
              "controller=" + re.search(rf"{number} at\s+(\w+)", listed_boards()[board])[1])
    with Qemu("-machine", board, "-device", "ad9883a,id=a", "-device", f"sda9206,id=b,{chosen}",
              qtest=True) as qemu:
        assert qemu.get("a", "parent_bus") == qemu.get("b", "parent_bus")


def test_a_bus_number_reaches_that_controller():
    passes(scenario('i2c-bus 3\nexpect console "found ad9883a"\n'))
    passes(scenario('i2c-bus 2\nexpect console "no chip answers"\n'))
    # The Stellaris has two buses of one name. MCR, MSA, MDR and MCS with START and RUN:
    for base, other in (0x40020000, 0x40021000), (0x40021000, 0x40020000):
        with Qemu("-machine", "lm3s6965evb", "-device", f"ad9883a,id=adc,controller={base}",
                  qtest=True) as qemu:
            for controller, value in (base, 0x12), (other, 0x34):
                for offset, word in [(0x20, 0x10), (0, 0x98), (8, 0x08), (4, 3), (8, value),
                                     (4, 5)]:
                    qemu.qtest("writel", controller + offset, word)
            assert "08=12" in qemu.get("adc", "registers")


@pytest.mark.parametrize("arguments, words", [
    ("--machine microbot", ["no machine 'microbot'", "microbit"]),
    ("--machine raspi2b --i2c-bus 3", ["no I2C bus '3'", "0 to 2"]),
    ("--machine romulus-bmc --i2c-bus 99", ["aspeed.i2c.bus.13"]),
    ("--machine microbit --i2c-bus 0", ["no I2C bus", "--wire scl=P19,sda=P20"]),
    ("--machine raspi2b --i2c-bus 1 --wire scl=GPIO3,sda=GPIO2", ["both"]),
    ("--machine raspi2b --wire scl=GPIO3", ["scl and sda"]),
    ("--machine b-l475e-iot01a --wire hsout=PA16", ["no pin 'PA16'", "PB0 to PB7, PB10 to PB15"]),
    ("--machine b-l475e-iot01a --wire hsout=PA3,vsout=pa3", ["already", "PA0 to PA2, PA4 to"]),
    ("--machine microbit --wire hsout=P1,vsout=P0.2", ["already", "P0 (P0.3), P2 (P0.1)"]),
    ("--machine microbit --wire hs=P0", ["no pin 'hs'", "hsout, vsout, sogout"]),
    ("--machine microbit --wire P0", ["KEY=VALUE"]),
    ("--machine cubieboard --wire hsout=PA0", ["no GPIO controller"]),
    ("--machine raspi0 --wire hsout=1:2,,x=y", ["no pin 'x'"]),
    ("--machine raspi0 --wire hsout=1:2:3", ["ADDRESS:LINE"]),
    ("--capture 0x20000000", ["taken", "free nearby are", "0x20800000 to 0x20ffffff"])])
def test_a_wrong_place_lists_what_is_free(arguments, words):
    result = run("--firmware", EXAMPLE, *arguments.split())
    assert result.returncode == (1 if "--capture" in arguments else 2)
    for word in words:
        assert word in result.stderr.splitlines()[0]


@pytest.mark.parametrize("device, words", [
    ("vidadc-gpio-i2c,scl=0x50000000:0", "sda takes"),
    ("vidadc-gpio-i2c,scl=0x50000000:0,sda=0x50000000:0", "wired already"),
    ("vidadc-gpio-i2c,scl=0x50000000:32,sda=0x50000000:0", "from 0 to 31"),
    ("vidadc-gpio-i2c,scl=0x20000000:1,sda=0x50000000:0", "no GPIO controller at 0x20000000"),
    (json.dumps({"driver": "vidadc-typist", "target": "none"}), "character device")])
def test_bad_properties(device, words):
    assert_refused(subprocess.run([BIN / "qemu-system-arm", "-machine", "microbit", "-display",
                                   "none", "-device", device],
                                  capture_output=True, text=True, timeout=60), words)


def test_a_flash_drive_among_the_users_arguments_is_taken():
    with open("flash.img", "wb") as image:
        image.truncate(32 << 20)
    with open("flash.scenario", "w") as scenario:
        scenario.write("vidadc-scenario 1\nmachine ast2500-evb\nexpect register 01=69\n")
    result = vidadc("test", "flash.scenario", "--", "-drive", "file=flash.img,if=mtd,format=raw")
    assert result.returncode == 0, result.stdout + result.stderr
