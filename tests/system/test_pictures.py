# SPDX-License-Identifier: MIT
"""Stills as people have them."""
import os
import pathlib
import resource
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageOps

from common import assert_refused, load, noise, psnr, save
from digitizer import HEIGHT, WIDTH, digitize, shown
from picture_files import avif, ffmpeg, heic, png_chunk, tool


def smooth():
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    return np.dstack([x * 255 // WIDTH, y * 255 // HEIGHT, (x + y) * 255 // (WIDTH + HEIGHT)])


def image(pixels):
    return Image.fromarray(pixels.astype(np.uint8))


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
    ffmpeg("-i clean.ppm -flags +ildct interlaced.png")
    assert pathlib.Path("interlaced.png").read_bytes()[28] == 1
    assert np.array_equal(shown("interlaced.png"), pixels)


@pytest.mark.parametrize("name", ["a.png", "a.webp", "a.tif", "a.tga"])
def test_alpha_goes_over_black(name):
    pixels = noise("clean.ppm", WIDTH, HEIGHT)
    alpha = np.broadcast_to(np.arange(WIDTH)[:, None] % 256, (HEIGHT, WIDTH, 1))
    image(np.dstack([pixels, alpha])).save(name, lossless=True)
    assert np.array_equal(shown(name), np.round(pixels * alpha / 255))


@pytest.mark.parametrize("name, command", [
    ("a.tif", "convert in.png -depth 16 -type TrueColorAlpha"),
    ("a.tif", "convert in.png -type TrueColorAlpha -define tiff:alpha=associated"),
    ("a.tif", "convert in.png -type TrueColorAlpha -interlace plane"),
    ("a.tif", "convert in.png -type TrueColorAlpha -define tiff:tile-geometry=112x112"),
    ("a.tif", "convert in.png -type GrayscaleAlpha -depth 8"),
    ("a.tif", "convert in.png -type GrayscaleAlpha -depth 16 -define tiff:endian=msb"),
    ("a.tif", "convert in.png -type GrayscaleAlpha -depth 16 -define tiff:tile-geometry=112x112"),
    ("a.tif", "convert in.png -colorspace CMYK -depth 8"),
    ("a.png", "convert in.png -define png:color-type=4 -define png:bit-depth=16"),
    ("a.bmp", "convert in.png -type TrueColorAlpha"),
    ("a.heic", "heif-enc -L -p preset=ultrafast in.png -o"),
    ("a.avif", "avifenc -s 10 --lossless in.png"),
    ("a.avif", "avifenc -s 10 --min 0 --max 0 --depth 10 in.png"),
    ("a.avif", "avifenc -s 10 --min 0 --max 0 --premultiply in.png"),
    ("a.mov", "ffmpeg -v error -i in.png -c:v qtrle"),
    ("a.mov", "ffmpeg -v error -i in.png -c:v prores_ks -pix_fmt yuva444p10le"),
    ("a.avi", "ffmpeg -v error -i in.png -c:v ffv1"),
    ("a.webm", "ffmpeg -v error -i in.png -c:v libvpx-vp9 -lossless 1 -pix_fmt yuva420p"),
])
def test_alpha_is_applied_once(name, command):
    grey, alpha, _ = smooth().transpose(2, 0, 1)
    image(np.dstack([grey, grey, grey, alpha])).save("in.png")
    tool(command, name)
    assert np.abs(shown(name) - (grey * alpha / 255)[:, :, None]).max() < 3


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


@pytest.mark.parametrize("name", ["a.jpg", "a.png", "a.webp", "a.tif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_as_pillow_shows_it(name, orientation):
    stored = image(smooth().transpose(1, 0, 2) if orientation > 4 else smooth())
    stored.save(name, quality=95, method=0)
    order = "MM" if orientation % 2 else "II"
    tool(f"exiftool -q -n -Orientation={orientation} -ExifByteOrder={order} {name}")
    stored.getexif()[0x0112] = orientation
    assert psnr(shown(name), np.asarray(ImageOps.exif_transpose(stored))) > 40


def test_exif_after_the_pixels_of_a_png():
    exif = Image.Exif()
    exif[0x0112] = 6
    save("a.png", np.rot90(smooth()))
    png = pathlib.Path("a.png").read_bytes()
    pathlib.Path("a.png").write_bytes(png[:-12] + png_chunk(b"eXIf", exif.tobytes()) + png[-12:])
    assert np.array_equal(shown("a.png"), smooth())


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("mirror", [None, 0, 1])
def test_heif_turns_and_mirrors(turns, mirror):
    # A reader turns anticlockwise, and then exchanges top and bottom (0) or left and right (1).
    save("in.png", np.rot90(smooth() if mirror is None else np.flip(smooth(), mirror), -turns))
    avif("in.png", "a.avif", f"--irot {turns}" + ("" if mirror is None else f" --imir {mirror}"))
    assert psnr(shown("a.avif"), smooth()) > 40


@pytest.mark.parametrize("encode, orientation", [(avif, 2), (avif, 6), (heic, 3), (heic, 7)])
def test_exif_turns_a_heif_once(encode, orientation):
    # Some encoders only copy the EXIF, and others add HEIF's own turns and mirrors as well.
    stored = image(smooth().transpose(1, 0, 2) if orientation > 4 else smooth())
    stored.getexif()[0x0112] = orientation
    stored.save("in.jpg", quality=95, exif=stored.getexif())
    encode("in.jpg", "a.heif")
    assert psnr(shown("a.heif"), np.asarray(ImageOps.exif_transpose(stored))) > 40


@pytest.mark.parametrize("encode, options", [
    (heic, ""), (heic, "-b 10"), (heic, "--thumb 100 -p chroma=444"), (avif, "--yuv 420"),
    (avif, "--depth 10 --yuv 420 --range limited --cicp 1/13/1"), (avif, "--depth 12"),
    (avif, "--range limited --cicp 1/13/1"), (avif, "--grid 2x2"),
])
def test_heic_and_avif(encode, options):
    save("in.png", smooth())
    tool("convert in.png PNG48:deep.png" if "-b" in options else "cp in.png deep.png")
    encode("deep.png", "a.heif", options)
    assert psnr(shown("a.heif"), smooth()) > 40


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


@pytest.mark.parametrize("name", ["a.jpg", "a.tif", "a.bmp", "a.ppm", "a.avif"])
def test_too_many_pixels_in_other_formats(name):
    save("in.png", smooth())
    tool("avifenc -s 10 in.png" if name == "a.avif" else "convert in.png", name)
    if name == "a.tif":
        tool("tiffset -s 256 16000 a.tif")
        tool("tiffset -s 278 9000 a.tif")
        tool("tiffset -s 257 9000 a.tif")
    else:
        form = {"a.jpg": ">HH", "a.bmp": "<II", "a.avif": ">II"}.get(name)
        order = -1 if name == "a.jpg" else 1
        old, new = (struct.pack(form, *size[::order]) if form else b"%d %d" % size
                    for size in [(WIDTH, HEIGHT), (16000, 9000)])
        pathlib.Path(name).write_bytes(pathlib.Path(name).read_bytes().replace(old, new, 1))
    assert_refused(digitize(name), "16000x9000", "128 megapixels")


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


@pytest.mark.parametrize("name, command", [
    ("a.jpg", "convert in.png -interlace plane"), ("a.png", "convert in.png -interlace plane"),
    ("a.heic", "heif-enc -p preset=ultrafast in.png -o"), ("a.avif", "avifenc -s 10 in.png")])
def test_a_progressive_or_heif_file_cut_short_is_refused(name, command):
    noise("in.png", WIDTH, HEIGHT)
    tool(command, name)
    os.truncate(name, os.path.getsize(name) * 3 // 4)
    assert_refused(digitize(name), name, "ends before")


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"subsampling": 0}])
def test_a_jpeg_needs_its_rows_but_not_its_end_marker(options):
    image(noise("clean.ppm", WIDTH, HEIGHT)).save("whole.jpg", **options)
    whole, expected = pathlib.Path("whole.jpg").read_bytes(), shown("whole.jpg")
    for data in (whole[:-2], whole[:-1], whole + b"a motion photo's clip"):
        pathlib.Path("a.jpg").write_bytes(data)
        assert np.array_equal(shown("a.jpg"), expected)
    for data in (whole[:-6], whole[:whole.rindex(b"\xff\xda")]):
        pathlib.Path("a.jpg").write_bytes(data)
        assert_refused(digitize("a.jpg"), "ends before")


def test_a_png_needs_no_end_chunk():
    pixels = noise("a.png", WIDTH, HEIGHT)
    os.truncate("a.png", os.path.getsize("a.png") - 12)
    assert np.array_equal(shown("a.png"), pixels)


def test_a_pnm_in_ascii_needs_no_last_line_end():
    text = f"P3 {WIDTH} {HEIGHT} 255 " + " ".join(map(str, smooth().ravel()))
    pathlib.Path("a.ppm").write_text(text)
    assert np.array_equal(shown("a.ppm"), smooth())
    pathlib.Path("a.ppm").write_text(text[:-10])
    assert_refused(digitize("a.ppm"), "a.ppm")


@pytest.mark.parametrize("name", ["a.png", "a.webp"])
def test_an_animated_still_shows_its_first_frame(name):
    image(smooth()).save(name, save_all=True, append_images=[image(255 - smooth())], lossless=True,
                         method=0)
    assert np.array_equal(shown(name), smooth())


def test_what_is_no_picture():
    pathlib.Path("text.png").write_text("hello\n" * 100)
    pathlib.Path("empty.png").touch()
    os.mkfifo("pipe.png")
    save("out.ppm", smooth())
    for name, cause in [("text.png", "convert a picture"), ("empty.png", "empty"),
                        ("pipe.png", "regular"), (".", "regular"),
                        ("two\nlines.png", "No such file")]:
        assert_refused(digitize(name), name.split()[0], cause)
    assert np.array_equal(load("out.ppm"), smooth())
