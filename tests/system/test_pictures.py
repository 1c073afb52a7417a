# SPDX-License-Identifier: MIT
"""Stills as people have them."""
import os
import pathlib
import resource
import struct
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image

from common import assert_refused, load, noise, psnr, save
from digitizer import HEIGHT, WIDTH, digitize, shown


def smooth():
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    return np.dstack([x * 255 // WIDTH, y * 255 // HEIGHT, (x + y) * 255 // (WIDTH + HEIGHT)])


def image(pixels):
    return Image.fromarray(pixels.astype(np.uint8))


def convert(*arguments):
    subprocess.run(["ffmpeg", "-nostdin", "-v", "error", *arguments], check=True)


@pytest.mark.parametrize("form, options", [
    ("PNG", {}), ("BMP", {}), ("PPM", {}), ("TIFF", {}), ("TIFF", {"compression": "tiff_lzw"}),
    ("WEBP", {"lossless": True}),
])
def test_lossless_formats_by_content(form, options):
    pixels = noise("clean.ppm", WIDTH, HEIGHT)
    image(pixels).save("misnamed.jpg", form, **options)
    assert np.array_equal(shown("misnamed.jpg"), pixels)


@pytest.mark.parametrize("name, mode", [
    ("a.png", "P"), ("a.png", "L"), ("a.png", "1"), ("a.gif", "P"), ("a.bmp", "P"), ("a.pgm", "L"),
    ("a.pbm", "1"), ("a.tif", "L"),
])
def test_palette_and_grey(name, mode):
    reduced = image(noise("clean.ppm", WIDTH, HEIGHT)).convert(mode)
    reduced.save(name)
    assert np.array_equal(shown(name), np.asarray(reduced.convert("RGB")))


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def write_png(name, width, height, depth, rows):
    pathlib.Path(name).write_bytes(
        b"\x89PNG\r\n\x1a\n"
        + png_chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, depth, 2, 0, 0, 0))
        + png_chunk(b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows)))
        + png_chunk(b"IEND", b""))


def test_png_with_16_bits_or_interlace():
    pixels = noise("clean.ppm", WIDTH, HEIGHT)
    write_png("deep.png", WIDTH, HEIGHT, 16, map(bytes, (pixels * 257).astype(">u2")))
    assert np.array_equal(shown("deep.png"), pixels)
    convert("-i", "clean.ppm", "-flags", "+ildct", "interlaced.png")
    assert pathlib.Path("interlaced.png").read_bytes()[28] == 1
    assert np.array_equal(shown("interlaced.png"), pixels)


@pytest.mark.parametrize("name", ["a.png", "a.webp"])
def test_alpha_goes_over_black(name):
    pixels = noise("clean.ppm", WIDTH, HEIGHT)
    alpha = np.broadcast_to(np.arange(WIDTH)[:, None] % 256, (HEIGHT, WIDTH, 1))
    image(np.dstack([pixels, alpha])).save(name, lossless=True)
    assert np.array_equal(shown(name), np.round(pixels * alpha / 255))


@pytest.mark.parametrize("mode, options", [
    ("RGB", {}), ("RGB", {"progressive": True}), ("CMYK", {}),
])
def test_jpeg(mode, options):
    image(smooth()).convert(mode).save("a.jpg", quality=95, **options)
    assert psnr(shown("a.jpg"), smooth()) > 40


@pytest.mark.parametrize("orientation, stored", [
    (3, lambda p: np.rot90(p, 2)), (6, lambda p: np.rot90(p, 1)), (8, lambda p: np.rot90(p, -1)),
    (2, np.fliplr),
])
def test_exif_orientation(orientation, stored):
    exif = Image.Exif()
    exif[0x0112] = orientation
    image(stored(smooth())).save("a.jpg", quality=95, exif=exif)
    assert psnr(shown("a.jpg"), smooth()) > 40


@pytest.mark.parametrize("width, height, box", [
    (1, 1, (80, 0, 560, 480)), (64, 24, (0, 120, 640, 360)), (1000, 3000, (240, 0, 400, 480)),
    (30000, 1, (0, 239, 640, 240)), (640, 400, (0, 40, 640, 440)),
])
def test_other_sizes_fit_on_black(width, height, box):
    Image.new("RGB", (width, height), (10, 200, 90)).save("a.png")
    expected = np.zeros((HEIGHT, WIDTH, 3))
    expected[box[1]:box[3], box[0]:box[2]] = (10, 200, 90)
    assert np.array_equal(shown("a.png"), expected)


def test_shrinking_averages():
    save("fine.png", np.indices((3 * HEIGHT, 3 * WIDTH)).sum(axis=0) % 2 * 255)
    assert np.abs(shown("fine.png")[2:-2, 2:-2] - 127.5).max() < 16


def test_100_megapixels():
    image(smooth()).resize((11548, 8661)).save("huge.jpg")
    assert psnr(shown("huge.jpg"), smooth()) > 38


def test_too_many_pixels_are_refused_before_memory_is_taken():
    def little_memory():
        resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

    write_png("bomb.png", 20000, 20000, 8, [bytes(60000)] * 10)
    assert_refused(digitize("bomb.png", preexec_fn=little_memory), "bomb.png", "128 megapixels")


@pytest.mark.parametrize("name", ["a b.png", "a,b,,c=d.png", "http:x.png", "-o.png", "写真 é.png",
                                  "$(x)'\".png", os.fsdecode(b"caf\xe9.png")])
def test_any_file_name(name):
    pixels = noise("clean.png", WIDTH, HEIGHT)
    os.rename("clean.png", name)
    assert np.array_equal(shown(name), pixels)


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.bmp", "a.ppm", "a.tif", "a.webp"])
def test_a_file_cut_short_is_refused(name):
    noise(name, WIDTH, HEIGHT)
    os.truncate(name, os.path.getsize(name) // 2)
    assert_refused(digitize(name), name)


def test_what_is_no_picture():
    pathlib.Path("text.png").write_text("hello\n" * 100)
    pathlib.Path("empty.png").touch()
    os.mkfifo("pipe.png")
    save("out.ppm", smooth())
    for name, cause in [("text.png", "format"), ("empty.png", "empty"), ("pipe.png", "regular"),
                        (".", "regular"), ("two\nlines.png", "No such file")]:
        assert_refused(digitize(name), name.split()[0], cause)
    assert np.array_equal(load("out.ppm"), smooth())
