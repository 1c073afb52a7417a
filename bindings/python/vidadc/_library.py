# SPDX-License-Identifier: MIT
"""The types and functions of vidadc-digitizer.h, for ctypes."""
import ctypes
import enum
import os
import pathlib
from ctypes import (POINTER, c_bool, c_char_p, c_int, c_int64, c_size_t, c_uint, c_uint8,
                    c_void_p)
from typing import Any

SONAME = "libvidadc-digitizer.so.0"
NEVER = 2**63 - 1
MAX_WRITES = 8


class ErrorCode(enum.IntEnum):
    VALUE = 0
    NAME = 1
    FILE = 2
    SNAPSHOT = 3
    NO_FRAME = 4
    NACK_ADDRESS = 5
    NACK_REGISTER = 6
    NACK_DATA = 7


class Error(Exception):
    """What the library refused, and why."""

    def __init__(self, code: ErrorCode, message: str) -> None:
        super().__init__(code, message)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[1])


class MessageKind(enum.IntEnum):
    WRITE = 0
    READ = 1
    READ_COUNTED = 2


class GError(ctypes.Structure):
    _fields_ = [("domain", c_uint), ("code", c_int), ("message", c_char_p)]


class Message(ctypes.Structure):
    _fields_ = [("address", c_uint8), ("kind", c_int), ("data", c_void_p), ("length", c_size_t)]


class Clock(ctypes.Structure):
    _fields_ = [("time_ns", c_int64), ("data", c_uint8 * 3), ("pins", c_uint8)]


class Image(ctypes.Structure):
    _fields_ = [("width", c_int), ("height", c_int), ("rgb", c_void_p),
                ("whole_width", c_int), ("whole_height", c_int), ("end_ns", c_int64)]


class Finding(ctypes.Structure):
    _fields_ = [("id", c_char_p), ("severity", c_int), ("text", c_char_p),
                ("write_count", c_int), ("writes", c_uint8 * 2 * MAX_WRITES)]


class Findings(ctypes.Structure):
    _fields_ = [("data", POINTER(Finding)), ("len", c_uint)]


def find_library() -> str:
    """An installed package has a link to its library, and a checkout builds one."""
    package = pathlib.Path(__file__).resolve().parent
    checkout = package.parent.parent.parent
    build = pathlib.Path(os.environ.get("VIDADC_BUILD", checkout / "build"))
    if (checkout / "hw" / "vidadc-digitizer.h").exists():
        if not (build / "project" / SONAME).exists():
            raise ImportError(f"{SONAME} is not built; run scripts/setup --only command")
        return str(build / "project" / SONAME)
    # Resolved, since a portable archive's library finds the others from its own folder.
    return str((package / SONAME).resolve()) if (package / SONAME).exists() else SONAME


_library = ctypes.CDLL(find_library())


def _function(name: str, result: Any, *arguments: Any) -> Any:
    function = _library[name]
    function.restype, function.argtypes = result, arguments
    return function


def _method(name: str, result: Any, *arguments: Any) -> Any:
    return _function(f"vidadc_digitizer_{name}", result, c_void_p, *arguments)


_ERROR = POINTER(POINTER(GError))

g_free = _function("g_free", None, c_void_p)
g_error_free = _function("g_error_free", None, POINTER(GError))
g_array_unref = _function("g_array_unref", None, c_void_p)
g_bytes_new = _function("g_bytes_new", c_void_p, c_char_p, c_size_t)
g_bytes_get_data = _function("g_bytes_get_data", c_void_p, c_void_p, POINTER(c_size_t))
g_bytes_unref = _function("g_bytes_unref", None, c_void_p)

new = _function("vidadc_digitizer_new", c_void_p, c_char_p, POINTER(c_char_p), _ERROR)
free = _method("free", None)
set_property = _method("set", c_bool, c_char_p, c_char_p, _ERROR)
get_property = _method("get", c_void_p, c_char_p, _ERROR)
show = _method("show", c_bool, c_char_p, c_int, c_int, _ERROR)
reset = _method("reset", None)
now_ns = _method("now_ns", c_int64)
wait = _method("wait", None, c_int64)
transfer = _method("transfer", c_bool, POINTER(Message), c_size_t, _ERROR)
peek = _method("peek", c_int, c_uint8)
drive_i2c = _method("drive_i2c", c_bool, c_bool, c_bool)
find_pin = _method("find_pin", c_int, c_char_p, _ERROR)
pin = _method("pin", c_bool, c_int, c_int64, POINTER(c_int64))
run_clock = _method("run_clock", c_size_t, POINTER(Clock), c_size_t, c_int64)
picture = _method("picture", POINTER(Image))
source_picture = _method("source_picture", POINTER(Image))
raster = _method("raster", POINTER(Image), c_void_p, _ERROR)
image_save = _function("vidadc_image_save", c_bool, POINTER(Image), c_char_p, _ERROR)
findings = _method("findings", POINTER(Findings))
save = _method("save", c_void_p)
load = _method("load", c_bool, c_void_p, _ERROR)


def checked(function: Any, *arguments: Any) -> Any:
    """Calls a function whose last argument is a GError, and raises that."""
    error = POINTER(GError)()
    result = function(*arguments, ctypes.byref(error))
    if error:
        failure = Error(ErrorCode(error[0].code), error[0].message.decode())
        g_error_free(error)
        raise failure
    return result


def text(value: object) -> bytes:
    """A name, a path or a property's value, as the library reads it."""
    encoded = os.fsencode(value if isinstance(value, (bytes, os.PathLike)) else str(value))
    if b"\0" in encoded:
        raise ValueError(f"{value!r} has a null character")
    return encoded


def in_range(what: str, value: int, limit: int) -> int:
    """ctypes would cut a number short without a word."""
    if not 0 <= value <= limit:
        raise ValueError(f"{what} must be from 0 to {limit:#x}, not {value:#x}")
    return value
