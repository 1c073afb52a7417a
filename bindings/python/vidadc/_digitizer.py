# SPDX-License-Identifier: MIT
"""The handle of vidadc-digitizer.h, as a class."""
from __future__ import annotations

import ctypes
import dataclasses
import os
import weakref
from typing import Any, NamedTuple

from . import _library as c
from ._smbus import SMBus

NS_PER_S = 1_000_000_000
PIXEL_BYTES = 3
MAX_SIDE = 2**31 - 1
SEVERITIES = ("note", "warning", "error")


class Write(NamedTuple):
    register: int
    value: int


@dataclasses.dataclass(frozen=True)
class Finding:
    id: str
    severity: str  # "note", "warning" or "error"
    text: str
    writes: list[Write]  # the cure, to be made in this order

    def __str__(self) -> str:
        return f"{self.id}: {self.text}"


@dataclasses.dataclass(frozen=True)
class Image:
    width: int
    height: int
    # Three bytes a pixel, and no padding. A NumPy array of uint8 is turned into that.
    rgb: bytes = dataclasses.field(repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "rgb", memoryview(self.rgb).tobytes())
        if not (0 < self.width <= MAX_SIDE and 0 < self.height <= MAX_SIDE):
            raise ValueError(f"a picture cannot be {self.width}x{self.height}")
        if len(self.rgb) != self.width * self.height * PIXEL_BYTES:
            raise ValueError(f"{self.width}x{self.height} pixels need "
                             f"{self.width * self.height * PIXEL_BYTES} bytes, not {len(self.rgb)}")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .png or .ppm file."""
        image = c.Image(self.width, self.height,
                        ctypes.cast(ctypes.c_char_p(self.rgb), ctypes.c_void_p))
        c.checked(c.image_save, image, c.text(path))


class Clock(NamedTuple):
    """What the outputs carry for one period of the pixel clock."""
    time_ns: int
    data: bytes  # the three data ports
    pins: int  # bit 0 is the line pulse, and bit 1 the field pulse


def _name(keyword: str) -> bytes:
    return c.text(keyword.replace("_", "-"))


def _take_image(pointer: Any) -> Image:
    try:
        image = pointer[0]
        return Image(image.width, image.height,
                     ctypes.string_at(image.rgb, image.width * image.height * PIXEL_BYTES))
    finally:
        c.g_free(pointer)


class _Handle:
    """Frees the library's handle once neither a Digitizer nor its SMBus is left."""

    def __init__(self, pointer: int) -> None:
        self._as_parameter_ = ctypes.c_void_p(pointer)
        weakref.finalize(self, c.free, pointer).atexit = False


class Digitizer:
    """A source, a chip and the virtual time. Use it from one thread at a time.

    Each keyword is a property of the source or the chip, or a fault, with "_" for "-".
    """

    def __init__(self, chip: str = "ad9883a", **properties: object) -> None:
        words = [word for name, value in properties.items()
                 for word in (_name(name), c.text(value))]
        pairs = (ctypes.c_char_p * (len(words) + 1))(*words)
        self._handle = _Handle(c.checked(c.new, c.text(chip), pairs))
        self._smbus = self.open_smbus()

    def open_smbus(self, bus: int | str | None = None, force: bool = False) -> SMBus:
        """Stands in for the class smbus2.SMBus: each call gives a connection of its own."""
        return SMBus(self._handle, bus, force)

    @property
    def smbus(self) -> SMBus:
        """An open connection. Once that has been closed, it is a new one."""
        if self._smbus.fd is None:
            self._smbus = self.open_smbus(1)
        return self._smbus

    def set(self, **properties: object) -> None:
        """Changes properties now, one by one, up to the first that is refused."""
        for name, value in properties.items():
            c.checked(c.set_property, self._handle, _name(name), c.text(value))

    def get(self, name: str) -> str:
        value = c.checked(c.get_property, self._handle, _name(name))
        try:
            return os.fsdecode(ctypes.string_at(value))
        finally:
            c.g_free(value)

    def show(self, image: Image) -> None:
        """Shows a picture from memory."""
        c.checked(c.show, self._handle, image.rgb, image.width, image.height)

    def reset(self) -> None:
        """Puts the chip back as it was at power-up."""
        c.reset(self._handle)

    @property
    def now_ns(self) -> int:
        return int(c.now_ns(self._handle))

    def sleep(self, seconds: float) -> None:
        """Lets virtual time pass, which takes no real time."""
        if seconds < 0:
            raise ValueError(f"cannot sleep for {seconds} seconds")
        c.wait(self._handle, min(round(seconds * NS_PER_S), c.NEVER))

    def peek(self, register: int) -> int | None:
        """A register's value with no transfer, or None if the chip lacks it."""
        value = c.peek(self._handle, c.in_range("a register", register, 0xff))
        return None if value < 0 else int(value)

    def drive_i2c(self, scl: bool, sda: bool) -> bool:
        """Releases each line (True) or pulls it low, and returns the level of SDA."""
        return bool(c.drive_i2c(self._handle, scl, sda))

    def pin(self, name: str) -> bool:
        """The level of a sync pin, such as "hsout"."""
        return bool(c.pin(self._handle, self._find_pin(name), self.now_ns, None))

    def next_edge_ns(self, name: str) -> int | None:
        """When that pin next changes, or None if it is at rest."""
        edge_ns = ctypes.c_int64()
        c.pin(self._handle, self._find_pin(name), self.now_ns, edge_ns)
        return None if edge_ns.value == c.NEVER else edge_ns.value

    def run_clock(self, count: int) -> list[Clock]:
        """The next periods of the pixel clock, whose time passes; none if it is stopped."""
        clocks = (c.Clock * count)()
        done = c.run_clock(self._handle, clocks, count, c.NEVER)
        return [Clock(clock.time_ns, bytes(clock.data), clock.pins) for clock in clocks[:done]]

    def picture(self) -> Image:
        """What the pins carry, cropped to the source's picture."""
        return _take_image(c.picture(self._handle))

    def source_picture(self) -> Image:
        """What the source sends in that frame."""
        return _take_image(c.source_picture(self._handle))

    def raster(self) -> Image:
        """The next frame with its blanking, in the chip's own codes."""
        return _take_image(c.checked(c.raster, self._handle, None))

    def save_picture(self, path: str | os.PathLike[str]) -> None:
        self.picture().save(path)

    def findings(self) -> list[Finding]:
        array = c.findings(self._handle)
        try:
            return [Finding(found.id.decode(), SEVERITIES[found.severity], found.text.decode(),
                            [Write(*write) for write in found.writes[:found.write_count]])
                    for found in array[0].data[:array[0].len]]
        finally:
            c.g_array_unref(array)

    def save(self) -> bytes:
        """A snapshot, for load()."""
        snapshot, length = c.save(self._handle), ctypes.c_size_t()
        try:
            data = c.g_bytes_get_data(snapshot, length)
            return ctypes.string_at(data, length.value)
        finally:
            c.g_bytes_unref(snapshot)

    def load(self, snapshot: bytes) -> None:
        copy = c.g_bytes_new(bytes(snapshot), len(snapshot))
        try:
            c.checked(c.load, self._handle, copy)
        finally:
            c.g_bytes_unref(copy)

    def _find_pin(self, name: str) -> int:
        return int(c.checked(c.find_pin, self._handle, c.text(name)))
