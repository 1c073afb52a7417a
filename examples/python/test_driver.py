# SPDX-License-Identifier: MIT
"""A driver that was written for smbus2, and its tests, which need no hardware.

    pytest test_driver.py
"""
import errno
import random

import pytest

import vidadc

ADDRESS = 0x4c
DIVIDER, STATUS, STATUS_HSYNC = 0x01, 0x14, 0x80
# The divider, the PLL, the phase, the clamp, the width of HSOUT, and the gains
VGA = [0x31, 0xf0, 0x30, 0x80, 0x09, 0x14, 0x60, 0x66, 0x66, 0x66]


class Driver:
    """On a Raspberry Pi this would be Driver(smbus2.SMBus(1))."""

    def __init__(self, bus):
        self.bus = bus

    def has_signal(self):
        return bool(self.bus.read_byte_data(ADDRESS, STATUS) & STATUS_HSYNC)

    def set_up(self, registers, retries=1):
        try:
            self.bus.write_i2c_block_data(ADDRESS, DIVIDER, registers)
        except OSError:
            if not retries:
                raise
            self.set_up(registers, retries - 1)


@pytest.fixture
def adc():
    return vidadc.Digitizer("mst9883", mode="640x480@60")


def test_the_picture_comes_back_bit_for_bit(adc):
    picture = vidadc.Image(640, 480, random.randbytes(640 * 480 * 3))
    adc.show(picture)
    Driver(adc.smbus).set_up(VGA)
    adc.sleep(0.3)
    assert adc.findings() == []
    assert adc.picture() == picture


def test_a_wrong_divider_is_named_and_cured(adc):
    Driver(adc.smbus).set_up([0x32, 0x00, *VGA[2:]])
    adc.sleep(0.3)
    finding, = adc.findings()
    assert (finding.id, finding.severity) == ("divider-mismatch", "error")
    assert finding.writes == [(0x01, 0x31), (0x02, 0xf0)]


def test_one_nack_is_retried(adc):
    adc.set(fault_nack_data_start=4, fault_nack_data_length=1)
    Driver(adc.smbus).set_up(VGA)
    assert adc.get("fault_nack_data_fired") == "1"
    assert adc.smbus.read_i2c_block_data(ADDRESS, DIVIDER, len(VGA)) == VGA


def test_a_dead_chip_is_reported(adc):
    adc.set(fault_nack_address_length=2)
    with pytest.raises(OSError) as failure:
        Driver(adc.smbus).set_up(VGA)
    assert failure.value.errno == errno.EREMOTEIO


def test_hot_plug(adc):
    driver = Driver(adc.smbus)
    for connected in (True, False, True):
        adc.set(connected=connected)
        adc.sleep(0.1)
        assert driver.has_signal() == connected
