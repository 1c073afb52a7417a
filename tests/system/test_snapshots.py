# SPDX-License-Identifier: MIT
"""Snapshots of whole machines; tests/unit/test-snapshot.c damages every field."""
import lzma
import pathlib
import re
import struct

import numpy as np
import pytest

from common import TOP, noise
from firmware_guest import EXAMPLE, MPS2, MS, Qemu

FIXTURE = TOP / "tests" / "fixtures" / "snapshot-v1.xz"
INCOMING = ["-incoming", "defer"]


def firmware(chip, source, log, *more):
    return Qemu(*MPS2, "-kernel", EXAMPLE, "-object", f"vidadc-source,id=src,{source}",
                "-device", f"{chip},id=adc,source=src,i2c-log={log}", *more)


def frames_from(qemu, start_ns):
    frames = []
    for time_ns in range(start_ns, start_ns + 60 * MS, 20 * MS):
        qemu.run_until(time_ns)
        frames.append(qemu.screen())
    return np.array(frames)


def events(log):
    return [(int(line.split()[0].replace(".", "")), line)
            for line in pathlib.Path(log).read_text().splitlines()]


@pytest.mark.parametrize("chip, source, burst", [
    ("cat9883c", "mode=640x480@60", "write 02=f0"), ("tvp7002", "mode=640x480@60", "write 02=00"),
    ("sda9206", "mode=576i,encoding=ypbpr,sync=green", "write 08=13")])
def test_resumes_like_an_unbroken_run(chip, source, burst):
    source += ",pattern=moving,quality=typical,seed=3"
    with firmware(chip, source, "unbroken.log") as qemu:
        expected = frames_from(qemu, 700 * MS)
    assert (expected[0] != expected[2]).any()
    unbroken = events("unbroken.log")
    # A few bits into the byte after this one; and with a buffer in the queue
    mid_transfer_ns = next(time_ns for time_ns, line in unbroken if burst in line) + 20_000
    for time_ns in (mid_transfer_ns, 671 * MS):
        with firmware(chip, source, "before.log") as qemu:
            qemu.run_until(time_ns)
            qemu.save("snapshot")
        with firmware(chip, "pattern=black", "after.log", *INCOMING) as qemu:
            assert qemu.load("snapshot")
            assert np.array_equal(frames_from(qemu, 700 * MS), expected)
        assert events("before.log") + events("after.log") == unbroken
        assert ("stop" in events("before.log")[-1][1]) == (time_ns != mid_transfer_ns)


def test_a_picture_is_not_opened(capfd):
    noise("secret.ppm", 8, 8)
    with firmware("ad9883a", "picture=secret.ppm", "log") as qemu:
        qemu.save("snapshot")
    with firmware("ad9883a", "pattern=bars", "log", *INCOMING) as qemu:
        assert not qemu.load("snapshot")
    assert "it shows 'secret.ppm'" in capfd.readouterr().err
    with firmware("ad9883a", "picture=./secret.ppm", "log", *INCOMING) as qemu:
        assert qemu.load("snapshot")


# The fixture is a q35 with every kind of device; the test plays its CPU.
CARD, MMIO, LIST, BUFFER = 0xe0000000, 0xf0000000, 0x1000, 0x100000
I2C_DATA, I2C_COMMAND = CARD + 0x10c, CARD + 0x110
START, STOP, WRITE = 0x80, 0x40, 0x10
SAVED_AT_NS = 105 * MS


def every_device(*more):
    # A BIOS of our own, since a snapshot holds a copy of it.
    pathlib.Path("blank.bin").write_bytes(bytes(65536))
    return Qemu("-machine", "pc-q35-10.0,acpi=off", "-m", "4M", "-bios", "blank.bin",
                "-global", "apic-common.vapic=off",
                "-object", "vidadc-source,id=src", "-device", "vidadc-capture-pci,id=cap,addr=4",
                "-device", "ad9883a,id=adc,bus=cap.0,source=src",
                "-device", "cat9883c,id=cat,bus=cap.0,source=src,address=0x4d",
                "-device", "sda9206,id=sda,bus=cap.0,source=src",
                "-device", f"vidadc-capture-mmio,base={MMIO}", *more, emulator="x86_64", qtest=True)


def send(qemu, data, first=0, last=0):
    for index, byte in enumerate(data):
        qemu.qtest("writel", I2C_DATA, byte)
        qemu.qtest("writel", I2C_COMMAND,
                   WRITE | (index == 0) * first | (index == len(data) - 1) * last)
        assert not qemu.qtest("readl", I2C_COMMAND) & 0x80


def make_snapshot(path, **late_settings):
    """Stops in mid-frame and mid-burst, with a buffer queued and a fault armed."""
    with every_device() as qemu:
        qemu.set("src", "mode", "640x480@60")
        qemu.set("src", "pattern", "stripes")
        qemu.configure_card(CARD, 0x6)
        qemu.qtest("writel", CARD + 0x108, 0x80)
        send(qemu, [0x4d << 1, 0x99, 0x08], START, STOP)
        send(qemu, [0x58 << 1, 0x08, 0x13], START, STOP)
        send(qemu, [0x4c << 1, 0x01, 0x31, 0xf0, 0x28, 0x80, 0x0c, 0x18, 0x60, 0x66], START)
        qemu.qtest("clock_step", SAVED_AT_NS)
        for name, value in late_settings.items():
            qemu.set("src", name.replace("_", "-"), value)
        qemu.qtest("write", LIST, 16, "0x" + struct.pack("<QII", BUFFER, 640 * 480 * 3, 0).hex())
        for offset, value in [(0x44, 35 << 16 | 148), (0x48, 480 << 16 | 640), (0x4c, 1),
                              (0x50, 640 * 3), (0xa0, LIST), (0xa8, 1), (0x08, 1)]:
            qemu.qtest("writel", CARD + offset, value)
        for index, value in enumerate([1 << 31 | 1, BUFFER, 0, 480 << 16 | 640, 640 * 3]):
            qemu.qtest("writel", MMIO + 0x200 + 4 * index, value)
        qemu.set("cap", "fault-drop-frame-length", 1)
        qemu.save(path)


def load_snapshot(qemu, path):
    # qtest's clock is the one thing that does not travel.
    qemu.qtest("clock_step", SAVED_AT_NS)
    return qemu.load(path)


@pytest.mark.parametrize("origin", ["fresh", "version 1"])
def test_every_device(origin):
    if origin == "fresh":
        make_snapshot("snapshot")
    else:
        pathlib.Path("snapshot").write_bytes(lzma.decompress(FIXTURE.read_bytes()))
    with every_device(*INCOMING) as qemu:
        assert load_snapshot(qemu, "snapshot")
        qemu.execute("cont")
        send(qemu, [0x66, 0x66, 0x7e, 0x7e, 0x7e], last=STOP)
        qemu.qtest("clock_step", 60 * MS)
        assert qemu.get("cap", "fault-drop-frame-fired") == 1
        assert (qemu.screen() == np.array([255, 0] * 320)[None, :, None]).all()
        assert "99=08" in qemu.get("cat", "registers")
        assert "08=13" in qemu.get("sda", "registers")


@pytest.mark.parametrize("origin", ["fresh", "version 3"])
def test_a_source_goes_on_warming_up(origin):
    if origin == "fresh":
        make_snapshot("snapshot", skew_drift_ps=30000, warm_up_ms=200)
    else:
        fixture = FIXTURE.with_name("snapshot-v3.xz")
        pathlib.Path("snapshot").write_bytes(lzma.decompress(fixture.read_bytes()))
    with every_device(*INCOMING) as qemu:
        assert load_snapshot(qemu, "snapshot")
        qemu.execute("cont")
        send(qemu, [0x66, 0x66, 0x7e, 0x7e, 0x7e], last=STOP)
        qemu.qtest("clock_step", 60 * MS)
        assert (qemu.screen() == np.array([255, 0] * 320)[None, :, None]).all()
        left_ns = re.search(r"by another ([\d.]+) ns", qemu.get("adc", "findings-json"))[1]
        # The tenth frame began at 150.15 ms.
        assert float(left_ns) == pytest.approx(30 * np.exp(-(150.15 - 105) / 200), abs=0.02)


def test_a_newer_version_is_refused(capfd):
    head = struct.pack("<qq", 1, len("capture")) + b"capture"
    snapshot = lzma.decompress(FIXTURE.read_bytes())
    assert head in snapshot
    pathlib.Path("snapshot").write_bytes(snapshot.replace(head, b"\x63" + head[1:]))
    with every_device(*INCOMING) as qemu:
        assert not load_snapshot(qemu, "snapshot")
    assert "its version is 99" in capfd.readouterr().err
