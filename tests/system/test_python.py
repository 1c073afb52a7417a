# SPDX-License-Identifier: MIT
"""The Python package, from the checkout."""
import errno
import gc
import inspect
import lzma
import os
import pathlib
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
import smbus2

from common import TOP, load, noise

PYTHONPATH = str(TOP / "bindings" / "python")
sys.path.insert(0, PYTHONPATH)
import vidadc  # noqa: E402

VGA = [0x31, 0xf0, 0x30, 0x80, 0x09, 0x14, 0x60, 0x66, 0x66, 0x66]


@pytest.fixture
def adc():
    return vidadc.Digitizer("mst9883", mode="640x480@60")


def program(adc):
    adc.smbus.write_i2c_block_data(0x4c, 0x01, VGA)
    adc.sleep(0.3)


def test_the_example_passes():
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", TOP / "examples/python"],
        env={**os.environ, "PYTHONPATH": PYTHONPATH}, stdout=subprocess.PIPE, text=True)
    assert result.returncode == 0 and "5 passed" in result.stdout, result.stdout


def test_a_file_with_an_awkward_name_comes_back():
    name = pathlib.Path(os.fsdecode(b"caf\xe9, 100%s=x.png"))
    picture = noise(name, 640, 480)
    adc = vidadc.Digitizer("mst9883", mode="640x480@60", picture=name)
    program(adc)
    adc.save_picture("out.png")
    assert np.array_equal(load("out.png"), picture)
    assert adc.get("picture") == str(name)
    assert np.array_equal(np.frombuffer(adc.source_picture().rgb, np.uint8), picture.ravel())
    raster = adc.raster()
    rows = np.frombuffer(raster.rgb, np.uint8).reshape(525, 800, 3)
    assert np.array_equal(rows[35:515, 148:788], picture)


def test_the_bus_has_smbus2s_methods_and_their_parameters():
    def parameters(bus, name):
        return list(inspect.signature(getattr(bus, name)).parameters)

    names = [name for name in vars(smbus2.SMBus)
             if re.match("read|write|i2c|.*call|open|close", name)]
    assert len(names) == 16
    for name in names:
        assert parameters(vidadc.SMBus, name) == parameters(smbus2.SMBus, name)


def test_each_method_puts_smbuss_bytes_on_the_bus(adc):
    def registers(first, count):
        return [adc.peek(first + i) for i in range(count)]

    def bytes_on_the_bus(method, *arguments):
        start_ns = adc.now_ns
        return method(0x4c, *arguments), (adc.now_ns - start_ns) / 90_000

    bus = adc.smbus
    assert bytes_on_the_bus(bus.write_quick) == (None, 1)
    assert bytes_on_the_bus(bus.write_byte, 0x01) == (None, 2)
    assert bytes_on_the_bus(bus.read_byte) == (0x69, 2)
    assert bytes_on_the_bus(bus.read_word_data, 0x01) == (0xd069, 5)
    assert bytes_on_the_bus(bus.write_word_data, 0x08, 0x1234) == (None, 4)
    assert bytes_on_the_bus(bus.write_byte_data, 0x0a, ~0x0f) == (None, 3)
    assert registers(0x08, 3) == [0x34, 0x12, 0xf0]
    assert bytes_on_the_bus(bus.process_call, 0x06, 0x2010) == (0x1234, 7)
    # The chip knows nothing of blocks, and so the count is a register's value.
    assert bytes_on_the_bus(bus.write_block_data, 0x08, [7, 9]) == (None, 5)
    assert bytes_on_the_bus(bus.read_block_data, 0x08) == ([7, 9], 6)
    assert bytes_on_the_bus(bus.block_process_call, 0x06, [0x60]) == ([7, 9], 8)
    assert registers(0x06, 2) == [1, 0x60]


def test_the_bus_has_smbus2s_attributes(adc):
    bus = adc.open_smbus(force=True)
    for name in "fd", "funcs", "address", "force", "pec":
        assert getattr(bus, name) == getattr(smbus2.SMBus(force=True), name)
    bus.open("/dev/i2c-1")
    bus.read_byte(0x4c)
    assert bus.address == 0x4c and os.fstat(bus.fd)
    func = smbus2.I2cFunc
    assert bus.funcs == (func.I2C | func.SMBUS_EMUL | func.SMBUS_READ_BLOCK_DATA
                         | func.SMBUS_BLOCK_PROC_CALL) & ~func.SMBUS_PEC


@pytest.mark.parametrize("call", [
    lambda bus: bus.read_byte_data(0x4c, 1), lambda bus: bus.write_quick(0x4c),
    lambda bus: bus.i2c_rdwr(smbus2.i2c_msg.read(0x4c, 1)), lambda bus: bus.open(1.0)])
def test_a_closed_bus_fails_as_smbus2s_does(adc, call):
    with adc.open_smbus(1) as own, adc.smbus as shared:
        pass
    for bus in smbus2.SMBus(), own, shared:
        with pytest.raises(TypeError):
            call(bus)
    assert adc.smbus.read_byte_data(0x4c, 1) == 0x69


def notes_on_speed(adc):
    return [(f.severity, f.text) for f in adc.findings() if f.id == "bus-speed"]


@pytest.mark.parametrize("chip, address, rated_khz", [
    ("ad9883a", 0x4c, 100), ("cat9883c", 0x4c, 100), ("mst9883", 0x4c, 100),
    ("sda9206", 0x58, 400), ("tvp7002", 0x5c, 400)])
def test_a_bus_above_the_rating_works_and_gets_a_note(chip, address, rated_khz):
    adc = vidadc.Digitizer(chip, i2c_hz=rated_khz * 1000)
    adc.smbus.write_byte_data(address, 0x05, 0x11)
    adc.smbus.read_i2c_block_data(address, 0x05, 4)
    assert notes_on_speed(adc) == []
    adc.set(i2c_hz=rated_khz * 1250)
    adc.smbus.write_byte_data(address, 0x05, 0x12)
    (severity, text), = notes_on_speed(adc)
    assert severity == "note" and adc.peek(0x05) == 0x12
    assert re.findall(r"(\d+) kHz", text) == [str(rated_khz * 5 // 4), str(rated_khz)]
    adc.reset()
    assert notes_on_speed(adc) == []


@pytest.mark.parametrize("half_bit_us, noted", [(5, False), (2, True), (0, False)])
def test_the_speed_of_driven_wires(adc, half_bit_us, noted):
    adc.sleep(0.001)
    adc.drive_i2c(True, False)
    for bit in f"{0x4c << 1:08b}1{0x04:08b}1":
        for scl in False, True:
            adc.drive_i2c(scl, bit == "1")
            adc.sleep(half_bit_us / 1e6)
    assert ["250 kHz" in text for _, text in notes_on_speed(adc)] == [True] * noted


def test_a_stored_snapshot_keeps_the_speed_of_the_bus(adc):
    # Programmed as above, at 400 kHz
    for name, notes in ("v4", 1), ("v3", 0):
        path = TOP / f"tests/fixtures/snapshot-{name}-digitizer.xz"
        adc.load(lzma.decompress(path.read_bytes()))
        assert len(notes_on_speed(adc)) == notes and adc.peek(0x01) == 0x31


def test_a_stored_tvp7002_goes_on_settling():
    # Set up as in examples/i2c/tvp7002-vga.i2c for white, and saved 1 ms after a write of 1f=08
    adc = vidadc.Digitizer("tvp7002")
    adc.load(lzma.decompress((TOP / "tests/fixtures/snapshot-v4-tvp7002.xz").read_bytes()))
    assert "alc-settling" in [finding.id for finding in adc.findings()]
    adc.sleep(0.2)
    # 525 progressive lines, each of 206 periods at 6.5 MHz
    assert adc.smbus.read_i2c_block_data(0x5c, 0x37, 4) == [0x0d, 0x22, 206, 0]
    assert adc.findings() == [] and set(adc.picture().rgb) == {255}


def test_smbus2s_own_messages(adc):
    write, read = smbus2.i2c_msg.write(0x4c, [0x01]), smbus2.i2c_msg.read(0x4c, 2)
    with adc.smbus as bus:
        bus.i2c_rdwr(write, read)
    assert list(read) == [0x69, 0xd0]


@pytest.mark.parametrize("call, number, words", [
    (lambda bus: bus.read_byte(0x4d), errno.EREMOTEIO, "the mst9883 is at 0x4c"),
    (lambda bus: bus.write_byte_data(0x4c, 0x40, 0), errno.EREMOTEIO, "register 0x40"),
    (lambda bus: setattr(bus, "pec", 1), errno.EOPNOTSUPP, "packet error"),
    (lambda bus: bus.write_quick(0x14c), errno.EINVAL, "7-bit"),
    (lambda bus: bus.i2c_rdwr(), errno.EINVAL, "1 to 42"),
    (lambda bus: bus.i2c_rdwr(*[smbus2.i2c_msg.read(0x4c, 1)] * 43), errno.EINVAL, "1 to 42"),
    (lambda bus: bus.i2c_rdwr(smbus2.i2c_msg.read(0x4c, 8193)), errno.EINVAL, "8192"),
    (lambda bus: bus.read_block_data(0x4c, 0x01), errno.EPROTO, "105"),
])
def test_a_failed_transfer_is_an_os_error(adc, call, number, words):
    with pytest.raises(OSError, match=words) as failure:
        call(adc.smbus)
    assert failure.value.errno == number


@pytest.mark.parametrize("call, code, words", [
    (lambda adc: vidadc.Digitizer("tvp7003"), "NAME", "sda9206"),
    (lambda adc: adc.set(colour=1), "NAME", "colour"),
    (lambda adc: adc.set(level_mv=-1), "VALUE", "level-mv"),
    (lambda adc: adc.set(picture="gone.png"), "FILE", "gone.png"),
    (lambda adc: adc.save_picture("gone/out.png"), "FILE", "gone/out.png"),
    (lambda adc: adc.load(b"junk"), "SNAPSHOT", "cut short"),
    (lambda adc: adc.pin("bln"), "NAME", "hsout"),
    (lambda adc: vidadc.Digitizer(connected=False).raster(), "NO_FRAME", "no frames"),
])
def test_a_refusal_has_its_code(adc, call, code, words):
    with pytest.raises(vidadc.Error, match=words) as failure:
        call(adc)
    assert pickle.loads(pickle.dumps(failure.value)).code.name == code


@pytest.mark.parametrize("call", [
    lambda adc: adc.sleep(-1), lambda adc: adc.peek(0x101), lambda adc: adc.set(mode="576i\0x"),
    lambda adc: adc.show(vidadc.Image(640, 480, b"short")),
    lambda adc: adc.show(vidadc.Image(-1, -1, b"rgb")),
    lambda adc: adc.show(vidadc.Image(2, 1, np.zeros(6, np.uint16))),
    lambda adc: adc.smbus.write_i2c_block_data(0x4c, 1, [0] * 33),
    lambda adc: adc.smbus.read_i2c_block_data(0x4c, 1, 33),
])
def test_what_c_would_misread_is_refused(adc, call):
    with pytest.raises(ValueError):
        call(adc)


def test_an_array_that_is_not_contiguous_can_be_shown(adc):
    mirrored = noise("in.png", 640, 480).astype(np.uint8)[:, ::-1]
    adc.show(vidadc.Image(640, 480, mirrored))
    program(adc)
    assert adc.picture().rgb == mirrored.tobytes()


def test_the_error_codes_are_the_headers():
    header = (TOP / "hw" / "vidadc-digitizer.h").read_text()
    assert list(enumerate(re.findall(r"^    VIDADC_ERROR_(\w+),", header, re.M))) == [
        (code.value, code.name) for code in vidadc.ErrorCode]


def test_the_bus_keeps_its_chip_alive():
    bus = vidadc.Digitizer().smbus
    gc.collect()
    others = [vidadc.Digitizer("sda9206") for _ in range(3)]
    assert bus.read_byte_data(0x4c, 0x01) == 0x69 and others[0].get("address") == "0x58"


def test_pins(adc):
    program(adc)
    while not adc.pin("hsout"):
        adc.sleep((adc.next_edge_ns("hsout") - adc.now_ns) / 1e9)
    assert sum(clock.pins & 1 for clock in adc.run_clock(1600)) == 2 * 0x60
    assert adc.drive_i2c(scl=True, sda=False) is False
    for bit in f"{0x4c << 1:08b}":
        adc.drive_i2c(False, bit == "1")
        adc.drive_i2c(True, bit == "1")
    assert adc.drive_i2c(False, True) is False
    adc.set(connected=False)
    assert adc.next_edge_ns("vsout") is None


def test_a_stored_snapshot_loads(adc):
    # Programmed as above, 0.3 s later, with a red and a blue pixel from memory
    snapshot = lzma.decompress((TOP / "tests/fixtures/snapshot-v3-digitizer.xz").read_bytes())
    adc.set(mode="576i")
    adc.load(snapshot)
    rows = np.frombuffer(adc.picture().rgb, np.uint8).reshape(480, 640, 3)
    assert adc.now_ns == 300_000_000 + 12 * 90_000 and adc.findings() == []
    assert rows[240, 0].tolist() == [255, 0, 0] and rows[240, 639].tolist() == [0, 0, 255]
    adc.load(adc.save())
    adc.reset()
    assert adc.peek(0x01) == 0x69 and adc.peek(0x40) is None
