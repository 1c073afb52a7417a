# SPDX-License-Identifier: MIT
"""Trace points, the register dump and the VCD export."""
import pathlib
import re
import subprocess

import numpy as np

from firmware_guest import EXAMPLE, MPS2, MS, Qemu, passes, scenario


def test_trace_points_have_names():
    passes(scenario("source mode=640x480@60\nexpect console picture\n"), "--keep",
           "--", "-trace", "vidadc_*")
    trace = pathlib.Path("vidadc-results/test/qemu.log").read_text()
    assert re.search(r"vidadc_i2c adc at \d+ ns: write 03=28 PLL VCO_RANGE=0 CURRENT=5\n", trace)
    assert "vidadc_capture_write 0x048 CROP_SIZE 0x01e00280\n" in trace


def test_the_dump_has_no_side_effects():
    with Qemu(*MPS2, "-kernel", EXAMPLE, "-device", "sda9206,id=adc") as qemu:
        dump = qemu.get("adc", "registers")
        assert "01=40 DELAY YD=4\n" in dump and "POR=7" in dump
        assert qemu.get("adc", "registers") == dump
        # A read by the firmware does clear POR.
        qemu.run_until(50 * MS)
        assert "POR=0" in qemu.get("adc", "registers")


def edges_ns(vcd, pin, level):
    code = re.search(rf"wire 1 (\w) {pin} ", vcd)[1]
    return np.array([10 * int(block.split()[0]) for block in vcd.split("#")[1:]
                     if f"{level}{code}" in block.split()[1:]])


def test_vcd():
    passes(scenario("source mode=640x480@60\nfault nack-data start=9\nwait 150ms\n"
                    "expect fired nack-data 1\n"),
           "--keep", "--", "-global", "vidadc-chip.vcd=pins.vcd")
    decoded = subprocess.run(
        ["sigrok-cli", "-I", "vcd:downsample=10", "-i", "pins.vcd", "-P", "i2c:scl=SCL:sda=SDA",
         "-A", "i2c=addr-data"], capture_output=True, text=True, check=True).stdout
    decoded = " ".join(re.sub(r"i2c-1: (Read|Write)\n|i2c-1: ", "", decoded).split())
    # The divider for 800 clocks, and the status with both syncs found
    assert "Start Address write: 4C ACK Data write: 01 ACK Data write: 31 ACK Data write: F0" \
        in decoded
    assert "Data write: 14 ACK Stop Start Address read: 4C ACK Data read: 91 NACK Stop" in decoded

    log = pathlib.Path("vidadc-results/test/i2c.log").read_text()
    logged = re.findall(r" (read|write) (?:\w\w=)?(\w\w)", log)
    assert re.findall(r"Data (read|write): (\w\w)", decoded) == [
        (verb, byte.upper()) for verb, byte in logged]
    assert len(re.findall(r"Data write: \w\w NACK", decoded)) == log.count("NACK") > 1

    # VESA DMT: lines of 31.778 us, 525 to a frame, with a negative Hsync of 3.813 us
    vcd = pathlib.Path("pins.vcd").read_text()
    for pin, level, period_ns in [("HSYNC", 0, 31778), ("HSOUT", 1, 31778),
                                  ("VSYNC", 0, 16683217), ("VSOUT", 0, 16683217)]:
        times = edges_ns(vcd, pin, level)
        periods = np.diff(times[times > 100 * MS])
        assert len(periods) > 1 and np.abs(periods - period_ns).max() <= 15, pin
    falls, rises = edges_ns(vcd, "HSYNC", 0), edges_ns(vcd, "HSYNC", 1)
    assert abs(rises[rises > falls[100]][0] - falls[100] - 3813) <= 15
