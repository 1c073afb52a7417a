# SPDX-License-Identifier: MIT
"""The devices under plain QEMU: property values, reset and bus mastering."""
import json
import subprocess

import pytest

from common import BIN, assert_refused
from firmware_guest import MPS2, Qemu

SBCON_SET, SBCON_CLEAR = 0x4002a000, 0x4002a004
SCL, SDA = 1, 2


@pytest.mark.parametrize("device, words", [
    ("ad9883a,seed=abc", ["seed", "abc"]),
    ("ad9883a,fault-reset-length=x", ["fault-reset-length", "'x'"]),
    ("vidadc-capture-pci,fault-drop-frame-length=x", ["fault-drop-frame-length", "'x'"]),
    (json.dumps({"driver": "ad9883a", "seed": 1.5}), ["seed", "1.5"]),
    (json.dumps({"driver": "ad9883a", "seed": [1]}), ["seed", "a number"])])
def test_a_bad_value_is_refused(device, words):
    assert_refused(subprocess.run([BIN / "qemu-system-x86_64", "-machine", "q35", "-nodefaults",
                                   "-display", "none", "-device", device],
                                  capture_output=True, text=True, timeout=60), *words)


@pytest.mark.parametrize("arguments", [
    ["-device", "ad9883a,id=adc,seed=0x15"],
    ["-device", json.dumps({"driver": "ad9883a", "id": "adc", "seed": "21"})],
    ["-device", json.dumps({"driver": "ad9883a", "id": "adc", "seed": 21})],
    ["-global", "ad9883a.seed=21", "-device", "ad9883a,id=adc"]])
def test_every_way_to_give_a_value(arguments):
    with Qemu(*MPS2, *arguments, qtest=True) as qemu:
        assert qemu.get("adc", "seed") == 21


def sbcon_addresses(qemu, address):
    """A start and an address by bit-banging, with no stop. Returns whether it was acknowledged."""
    def put(line, level):
        qemu.qtest("writel", SBCON_SET if level else SBCON_CLEAR, line)

    for line, level in (SCL, 0), (SDA, 1), (SCL, 1), (SDA, 0):
        put(line, level)
    for bit in f"{address:07b}01":
        put(SCL, 0)
        put(SDA, bit == "1")
        put(SCL, 1)
    return not qemu.qtest("readl", SBCON_SET) & SDA


def test_a_reset_ends_a_transfer_on_mps2():
    with Qemu(*MPS2, "-device", "ad9883a", qtest=True) as qemu:
        assert sbcon_addresses(qemu, 0x4c)
        qemu.execute("system_reset")
        qemu.execute("query-status")
        assert not sbcon_addresses(qemu, 0x33)
        assert sbcon_addresses(qemu, 0x4c)


def test_dma_without_bus_mastering_says_so(capfd):
    card = 0xe0000000
    with Qemu("-machine", "q35", "-d", "guest_errors", "-object", "vidadc-source,id=src",
              "-device", "vidadc-capture-pci,addr=4", "-device", "ad9883a,source=src",
              emulator="x86_64", qtest=True) as qemu:
        qemu.configure_card(card, 0x2)
        for offset, value in [(0xa0, 0x1000), (0xa8, 1), (0x08, 1)]:
            qemu.qtest("writel", card + offset, value)
        qemu.qtest("clock_step", 300_000_000)
    assert "bus mastering is off" in capfd.readouterr().err
