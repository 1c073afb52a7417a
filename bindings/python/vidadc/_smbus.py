# SPDX-License-Identifier: MIT
"""The chip's bus, with the methods and the errors of smbus2.SMBus."""
from __future__ import annotations

import ctypes
import errno
import os
from typing import Any, Sequence

from . import _library as c

MAX_ADDRESS = 0x7f
MAX_BLOCK_BYTES = 32
I2C_M_RD = 0x0001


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
    """Get it as Digitizer.smbus. A NACK is OSError 121, as on a Raspberry Pi."""

    def __init__(self, handle: object) -> None:
        self._handle = handle

    def __enter__(self) -> SMBus:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def open(self, bus: int | str) -> None:
        """The bus is always open."""

    def close(self) -> None:
        """The bus is always open."""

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
        if any(message.flags & ~I2C_M_RD for message in i2c_msgs):
            raise _os_error(errno.EOPNOTSUPP, "a message has a flag other than I2C_M_RD")
        self._transfer([self._message(
            message.addr, c.MessageKind.READ if message.flags else c.MessageKind.WRITE,
            message.buf, message.len) for message in i2c_msgs])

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
        reply = ctypes.create_string_buffer(reply_length)
        messages = []
        if sent is not None:
            messages.append(self._message(address, c.MessageKind.WRITE, sent, len(sent)))
        if reply_length:
            messages.append(self._message(address, kind, reply, reply_length))
        self._transfer(messages)
        return reply.raw

    def _read_counted(self, address: int, sent: bytes) -> list[int]:
        count, *data = self._exchange(address, sent, 1 + MAX_BLOCK_BYTES,
                                      c.MessageKind.READ_COUNTED)
        if not 0 < count <= MAX_BLOCK_BYTES:
            raise _os_error(errno.EPROTO, f"the chip sent {count} as the block's length")
        return data[:count]
