# SPDX-License-Identifier: MIT
"""Models of analog video digitizers; docs/reference/library.md is the manual.

    adc = vidadc.Digitizer("mst9883", mode="640x480@60", picture="photo.png")
    adc.smbus.write_byte_data(0x4c, 0x04, 0x80)
    adc.sleep(0.3)
    print(adc.findings())
    adc.save_picture("out.png")
"""
from ._digitizer import Clock, Digitizer, Finding, Image, Write
from ._library import Error, ErrorCode
from ._smbus import SMBus

__all__ = ["Clock", "Digitizer", "Error", "ErrorCode", "Finding", "Image", "SMBus", "Write"]
