# SPDX-License-Identifier: MIT
"""The chip's bus, with the methods and the errors of smbus2.SMBus."""
from __future__ import annotations

import ctypes
import errno
import os
import weakref
from typing import Any, Sequence

from . import _library as c

MAX_ADDRESS = 0x7f
MAX_BLOCK_BYTES = 32
# The limits of Linux's I2C_RDWR
MAX_MESSAGES = 42
MAX_MESSAGE_BYTES = 8192
I2C_M_RD = 0x0001
I2C_FUNC_I2C = 0x00000001
I2C_FUNC_SMBUS_ALL_BUT_PEC = 0x0fff8000


def _os_error(number: int, cause: object) -> OSError:
    return OSError(number, f"{os.strerror(number)} ({cause})")


def _block(data: Sequence[int]) -> bytes:
    if len(data) > MAX_BLOCK_BYTES:
        raise ValueError(f"a block has at most {MAX_BLOCK_BYTES} bytes, not {len(data)}")
    return _bytes(*data)


def _bytes(*values: int) -> bytes:
    """smbus2 sends the low byte of each, and drivers rely on that."""
    return bytes(value & 0xff for value in values)


class SMBus:
    """Get it from a Digitizer. A NACK is OSError 121, as on a Raspberry Pi."""

    def __init__(self, handle: object, bus: int | str | None = 1, force: bool = False) -> None:
        self._handle = handle
        self.fd: int | None = None
        self.funcs = 0
        self.address: int | None = None
        self.force = force
        if bus is not None:
            self.open(bus)

    def __enter__(self) -> SMBus:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def open(self, bus: int | str) -> None:
        """Any bus is the chip's. The descriptor is that of /dev/null, and leads to no chip."""
        if not isinstance(bus, (int, str)):
            raise TypeError(f"a bus is a number or a path, not {type(bus)}")
        self.close()
        self.fd = os.open(os.devnull, os.O_RDWR)
        self._close_fd = weakref.finalize(self, os.close, self.fd)
        self.funcs = I2C_FUNC_I2C | I2C_FUNC_SMBUS_ALL_BUT_PEC

    def close(self) -> None:
        if self.fd is not None:
            self._close_fd()
            self.fd = None

    def enable_pec(self, enable: bool = True) -> None:
        if enable:
            raise _os_error(errno.EOPNOTSUPP, "these chips have no packet error checking")

    pec = property(lambda self: 0, enable_pec)

    def write_quick(self, i2c_addr: int, force: bool | None = None) -> None:
        self._exchange(i2c_addr, b"")

    def read_byte(self, i2c_addr: int, force: bool | None = None) -> int:
        return self._exchange(i2c_addr, None, 1)[0]

    def write_byte(self, i2c_addr: int, value: int, force: bool | None = None) -> None:
        self._exchange(i2c_addr, _bytes(value))

    def read_byte_data(self, i2c_addr: int, register: int, force: bool | None = None) -> int:
        return self._exchange(i2c_addr, _bytes(register), 1)[0]

    def write_byte_data(self, i2c_addr: int, register: int, value: int,
                        force: bool | None = None) -> None:
        self._exchange(i2c_addr, _bytes(register, value))

    def read_word_data(self, i2c_addr: int, register: int, force: bool | None = None) -> int:
        return int.from_bytes(self._exchange(i2c_addr, _bytes(register), 2), "little")

    def write_word_data(self, i2c_addr: int, register: int, value: int,
                        force: bool | None = None) -> None:
        self._exchange(i2c_addr, _bytes(register, value, value >> 8))

    def process_call(self, i2c_addr: int, register: int, value: int,
                     force: bool | None = None) -> int:
        reply = self._exchange(i2c_addr, _bytes(register, value, value >> 8), 2)
        return int.from_bytes(reply, "little")

    def read_block_data(self, i2c_addr: int, register: int,
                        force: bool | None = None) -> list[int]:
        return self._read_counted(i2c_addr, _bytes(register))

    def write_block_data(self, i2c_addr: int, register: int, data: Sequence[int],
                         force: bool | None = None) -> None:
        self._exchange(i2c_addr, _bytes(register, len(data)) + _block(data))

    def block_process_call(self, i2c_addr: int, register: int, data: Sequence[int],
                           force: bool | None = None) -> list[int]:
        return self._read_counted(i2c_addr, _bytes(register, len(data)) + _block(data))

    def read_i2c_block_data(self, i2c_addr: int, register: int, length: int,
                            force: bool | None = None) -> list[int]:
        c.in_range("a block's length", length, MAX_BLOCK_BYTES)
        return list(self._exchange(i2c_addr, _bytes(register), length))

    def write_i2c_block_data(self, i2c_addr: int, register: int, data: Sequence[int],
                             force: bool | None = None) -> None:
        self._exchange(i2c_addr, _bytes(register) + _block(data))

    def i2c_rdwr(self, *i2c_msgs: Any) -> None:
        """Takes messages from smbus2.i2c_msg, and fills in those that read."""
        self._check_open()
        if not 0 < len(i2c_msgs) <= MAX_MESSAGES:
            raise _os_error(errno.EINVAL, f"a transfer has 1 to {MAX_MESSAGES} messages")
        if any(message.len > MAX_MESSAGE_BYTES for message in i2c_msgs):
            raise _os_error(errno.EINVAL, f"a message has at most {MAX_MESSAGE_BYTES} bytes")
        if any(message.flags & ~I2C_M_RD for message in i2c_msgs):
            raise _os_error(errno.EOPNOTSUPP, "a message has a flag other than I2C_M_RD")
        self._transfer([self._message(
            message.addr, c.MessageKind.READ if message.flags else c.MessageKind.WRITE,
            message.buf, message.len) for message in i2c_msgs])

    def _check_open(self) -> None:
        """smbus2 hands None to ioctl(), which is a TypeError."""
        if self.fd is None:
            raise TypeError("the bus is not open")

    @staticmethod
    def _message(address: int, kind: c.MessageKind, data: Any, length: int) -> c.Message:
        if not 0 <= address <= MAX_ADDRESS:
            raise _os_error(errno.EINVAL, f"{address:#x} is no 7-bit address")
        return c.Message(address, kind, ctypes.cast(data, ctypes.c_void_p), length)

    def _transfer(self, messages: list[c.Message]) -> None:
        try:
            c.checked(c.transfer, self._handle, (c.Message * len(messages))(*messages),
                      len(messages))
        except c.Error as nack:
            raise _os_error(errno.EREMOTEIO, nack) from None

    def _exchange(self, address: int, sent: bytes | None, reply_length: int = 0,
                  kind: c.MessageKind = c.MessageKind.READ) -> bytes:
        self._check_open()
        reply = ctypes.create_string_buffer(reply_length)
        messages = []
        if sent is not None:
            messages.append(self._message(address, c.MessageKind.WRITE, sent, len(sent)))
        if reply_length:
            messages.append(self._message(address, kind, reply, reply_length))
        self.address = address
        self._transfer(messages)
        return reply.raw

    def _read_counted(self, address: int, sent: bytes) -> list[int]:
        count, *data = self._exchange(address, sent, 1 + MAX_BLOCK_BYTES,
                                      c.MessageKind.READ_COUNTED)
        if not 0 < count <= MAX_BLOCK_BYTES:
            raise _os_error(errno.EPROTO, f"the chip sent {count} as the block's length")
        return data[:count]
