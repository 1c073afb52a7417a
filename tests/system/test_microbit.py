# SPDX-License-Identifier: MIT
"""The micro:bit's own peripherals, under MicroPython and in snapshots. Their registers' tests are
tests/qtest/arm-nrf51-*.c."""
import lzma
import pathlib
import re

from common import BIN, TOP, noise
from firmware_guest import MS, SCENARIOS, Qemu, fails, passes, scenario

HEAD = ("machine microbit\nfirmware /usr/share/firmware-microbit-micropython/firmware.hex\n"
        'source mode=800x600@60\n{}\nexpect prompt ">>> "\n')
FIXTURE = TOP / "tests" / "fixtures" / "snapshot-v3-microbit.xz"
TWI0, GPIOTE, TIMER0, TIMER1, PPI = 0x40003000, 0x40006000, 0x40008000, 0x40009000, 0x4001f000
LINE_NS = 26_400

# HSOUT's falls on P0.3 make TIMER1 count; VSOUT's on P0.2 capture and clear it.
COUNT_LINES = [
    (GPIOTE + 0x510, 0x20301), (GPIOTE + 0x514, 0x20201),
    (PPI + 0x510, GPIOTE + 0x100), (PPI + 0x514, TIMER1 + 0x008),
    (PPI + 0x518, GPIOTE + 0x104), (PPI + 0x51c, TIMER1 + 0x040),
    (PPI + 0x520, GPIOTE + 0x104), (PPI + 0x524, TIMER1 + 0x00c),
    (PPI + 0x500, 7), (TIMER1 + 0x504, 1), (TIMER1, 1)]
SET_UP_TWI = [(TWI0 + 0x508, 0), (TWI0 + 0x50c, 30), (TWI0 + 0x524, 0x01980000),
              (TWI0 + 0x588, 0x4c), (TWI0 + 0x500, 5)]


def typed(*lines):
    return "".join(f'send "{line}"\nwait {len(line) + 20}ms\n' for line in lines)


def test_micropython_gets_every_sample_of_a_picture():
    noise("noise.ppm", 800, 600)
    passes(SCENARIOS / "micropython.scenario", "--source", "picture=noise.ppm", "--keep")
    log = pathlib.Path("vidadc-results/micropython/i2c.log").read_text()
    # Nine clocks at 100 kHz, and a little for the driver
    first, second = (float(re.search(rf"^(\S+) write {text}", log, re.M)[1])
                     for text in ("01=41", "02=f0"))
    assert 90e-6 < second - first < 100e-6
    assert re.search(
        r"start.*read.*\n.* read 01=41.*\n.* read 02=f0.*\n.* read 03=68.*\n.* stop\n$", log)


def test_micropython_meets_faults():
    passes(scenario(HEAD.format("") + "fault nack-address\n" + typed("i2c.read(76, 2)")
                    + 'expect console "OSError: I2C read error"\nfault corrupt-read bit=1\n'
                    + typed("i2c.write(76, bytes([1])); list(i2c.read(76, 1))")
                    + 'expect console "[107]"\nfault nack-data start=2\n'
                    + typed("i2c.write(76, bytes([8, 1]))")
                    + "expect fired nack-data 1\nexpect register 08=80\n"))


def test_a_sweep_finds_the_write_that_is_not_retried():
    name = scenario(HEAD.format("") + typed(
        # The prompt would indent lines that are typed one by one.
        "lines = ['def put(d):', ' try: i2c.write(76, d)', ' except OSError: i2c.write(76, d)']",
        "exec(chr(10).join(lines))",
        "put(bytes([8, 1])); i2c.write(76, bytes([9, 2]))")
        + "expect register 09=02 within=100ms\n")
    tap = fails(name, "--sweep-i2c")
    assert re.findall(r"^(ok|not ok) \d+ - .* transfer (\d+) ", tap, re.M) == [
        ("ok", "1"), ("not ok", "2")]


def test_other_pins_must_be_named_on_both_sides():
    head = HEAD.format("wire scl=P13 sda=P15")
    scan = 'send "i2c.scan()"\nexpect console "[76]" within=200ms\n'
    assert "SCL on P0.0, but the chip's is on P0.23" in fails(scenario(head + scan))
    passes(scenario(head + typed("i2c.init(freq=400000, scl=pin13, sda=pin15)") + scan))


def test_micropython_counts_lines():
    """It keeps TIMER0 and TIMER1 for itself."""
    def on_timer_2(word):
        return word + 0x1000 if word & ~0xfff == TIMER1 else word

    passes(scenario(
        HEAD.format("wire hsout=P0 vsout=P1") + "poke 01=41 02=f0 03=68 07=80\n"
        + typed("from machine import mem32",
                *(f"mem32[{on_timer_2(address):#x}] = {on_timer_2(value):#x}"
                  for address, value in COUNT_LINES),
                f"print('lines', mem32[{on_timer_2(TIMER1) + 0x540:#x}])")
        + 'expect console "lines 628"\n'))


def board(*more, folder=BIN):
    return Qemu("-machine", "microbit", "-object", "vidadc-source,id=src,mode=800x600@60",
                "-device", "vidadc-gpio-i2c,id=wires,scl=0x50000000:0,sda=0x50000000:30",
                "-device", "ad9883a,id=adc,bus=wires.0,source=src,hsout=0x50000000:3,"
                "vsout=0x50000000:2", *more, folder=folder, qtest=True)


def put(qemu, writes):
    for address, value in writes:
        qemu.qtest("writel", address, value)


def resume(qemu, path, time_ns):
    qemu.qtest("clock_step", time_ns)
    assert qemu.load(path)
    qemu.execute("cont")


def count(qemu, timer):
    qemu.qtest("writel", timer + 0x04c, 1)
    return qemu.qtest("readl", timer + 0x54c)


def test_a_snapshot_in_mid_byte_and_mid_count():
    with board() as qemu:
        qemu.set("adc", "poke", "01=41 02=f0 03=68 07=80")
        put(qemu, COUNT_LINES + SET_UP_TWI + [(TIMER0, 1), (TWI0 + 0x51c, 8), (TWI0 + 8, 1)])
        qemu.qtest("clock_step", 60 * MS)
        put(qemu, [(TWI0 + 0x11c, 0), (TWI0 + 0x51c, 0xa5), (TIMER1 + 0x540, 0)])
        saved_ns = qemu.qtest("clock_step", 40_500)
        qemu.save("snapshot")
    with board("-incoming", "defer") as qemu:
        resume(qemu, "snapshot", saved_ns)
        qemu.qtest("clock_step", 45_500)
        assert not qemu.qtest("readl", TWI0 + 0x11c) and count(qemu, TIMER0) == 60_086
        qemu.qtest("clock_step", 10_000)
        assert qemu.qtest("readl", TWI0 + 0x11c) and "08=a5" in qemu.get("adc", "registers")
        qemu.qtest("clock_step", 400 * LINE_NS)
        assert qemu.qtest("readl", TIMER1 + 0x540) == 628


def make_old_snapshot(path, folder):
    """The fixture came from this, with the release whose TWI was a stub. TIMER0 has run for 5 ms
    of the 8 until its compare, and TIMER1 has counted twice."""
    with board(folder=folder) as qemu:
        put(qemu, SET_UP_TWI + [(TIMER0 + 0x510, 4), (TIMER0 + 0x540, 8000), (TIMER0, 1),
                                (TIMER1 + 0x504, 1), (TIMER1 + 8, 1), (TIMER1 + 8, 1)])
        qemu.qtest("clock_step", 5 * MS)
        qemu.save(path)


def test_a_snapshot_from_before_the_twi_goes_on():
    pathlib.Path("snapshot").write_bytes(lzma.decompress(FIXTURE.read_bytes()))
    with board("-incoming", "defer") as qemu:
        resume(qemu, "snapshot", 5 * MS)
        put(qemu, [(TIMER1 + 8, 1), (TWI0 + 8, 1)])
        for byte in 0x08, 0xa5:
            put(qemu, [(TWI0 + 0x51c, byte)])
            qemu.qtest("clock_step", MS)
        assert "08=a5" in qemu.get("adc", "registers")
        assert (count(qemu, TIMER0), count(qemu, TIMER1)) == (7000, 3)
        assert not qemu.qtest("readl", TIMER0 + 0x140)
        qemu.qtest("clock_step", MS)
        assert qemu.qtest("readl", TIMER0 + 0x140)
