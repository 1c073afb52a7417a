# SPDX-License-Identifier: MIT
"""Colour profiles, wide gamuts and HDR. Other tools convert from sRGB, and we must get it back."""
import colorsys
import pathlib
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms

from common import noise, save
from digitizer import HEIGHT, WIDTH, shown
from firmware_guest import passes, scenario
from picture_files import PATCHES, avif, ffmpeg, heic, patches_of, png_chunk, save_patches, tool

PROFILES = pathlib.Path("/usr/share/color/icc")
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB"))
# Without those at the edge of sRGB, where one code in a wider gamut is many in the dark channels
INSIDE = slice(4, None)
FROM_SRGB = "format=gbrp,zscale=pin=bt709:tin=iec61966-2-1:min=gbr:rin=full"
H273 = {"bt2020": 9, "smpte432": 12, "iec61966-2-1": 13, "smpte2084": 16, "arib-std-b67": 18}


def save_with_profile(image, name, profile):
    if name.endswith((".heic", ".avif")):
        image.save("first.png", icc_profile=profile)
        (heic if name.endswith(".heic") else avif)("first.png", name)
    else:
        image.save(name, icc_profile=profile, lossless=True, quality=98)


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.webp", "a.tif", "a.heic", "a.avif"])
@pytest.mark.parametrize("space", ["AdobeRGB1998", "SwappedRedAndGreen"])
def test_icc_profiles(name, space):
    profile = PROFILES / "colord" / f"{space}.icc"
    save_patches("srgb.png")
    stored = ImageCms.profileToProfile(Image.open("srgb.png"), SRGB, str(profile))
    assert np.abs(patches_of(np.asarray(stored)) - PATCHES)[INSIDE].max() > 15
    # A large profile takes several segments of a JPEG.
    save_with_profile(stored, name, profile.read_bytes() + bytes(70000 * (name == "a.jpg")))
    assert np.abs(patches_of(shown(name)) - PATCHES)[INSIDE].max() <= 5


def test_a_profile_applies_before_alpha():
    stored = Image.new("RGBA", (WIDTH, HEIGHT), (255, 0, 0, 128))
    for name in ("a.png", "a.tif"):
        save_with_profile(stored, name, (PROFILES / "colord/SwappedRedAndGreen.icc").read_bytes())
        assert np.abs(shown(name) - (0, 128, 0)).max() <= 2


def test_a_grey_profile():
    # This one is CIE L*, and 50 is 18.4% of white, which is 119 in sRGB.
    save_with_profile(Image.new("L", (WIDTH, HEIGHT), 128), "a.png",
                      (PROFILES / "Gray-CIE_L.icc").read_bytes())
    assert np.abs(shown("a.png") - 119).max() <= 1


def test_a_grey_profile_that_was_left_in_a_colour_picture_is_ignored():
    pixels = noise("clean.ppm", WIDTH, HEIGHT)
    save_with_profile(Image.open("clean.ppm"), "a.tif", (PROFILES / "Gray-CIE_L.icc").read_bytes())
    assert np.array_equal(shown("a.tif"), pixels)


@pytest.mark.parametrize("profile", ["colord/sRGB.icc", "sRGB.icc", "lcms", "damaged"])
@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.webp"])
def test_srgb_stays_untouched(name, profile):
    pixels = noise("clean.ppm", WIDTH, HEIGHT)
    save_with_profile(Image.open("clean.ppm"), name,
                      SRGB.tobytes() if profile == "lcms" else
                      SRGB.tobytes()[:200] if profile == "damaged" else
                      (PROFILES / profile).read_bytes())
    assert np.array_equal(shown(name), pixels)


def test_a_clip_tagged_bt709_stays_untouched():
    pixels = noise("a.ppm", WIDTH, HEIGHT)
    ffmpeg("-i a.ppm -c:v ffv1 -color_primaries bt709 -color_trc bt709 a.mkv")
    assert np.array_equal(shown("a.mkv"), pixels)


def add_chunk(source, name, kind, data):
    png = pathlib.Path(source).read_bytes()
    pathlib.Path(name).write_bytes(png[:33] + png_chunk(kind, data) + png[33:])


def convert(name, primaries, transfer, nits=203):
    """From srgb.png, whose white gets so many nits in HDR."""
    zscale = f"-i srgb.png -vf {FROM_SRGB}:p={primaries}:t={transfer}:npl={nits}"
    tag = [H273[primaries], H273[transfer]]
    if name.endswith((".mov", ".webm")):
        codec = ("libx265 -x265-params log-level=none:qp=2 -preset ultrafast"
                 if name.endswith(".mov") else "libvpx-vp9 -lossless 1 -cpu-used 8")
        ffmpeg(f"{zscale}:m=2020_ncl:r=tv,format=yuv420p10le -c:v {codec} -colorspace bt2020nc "
               f"-color_primaries {primaries} -color_trc {transfer} {name}")
        return
    ffmpeg(f"{zscale},format=gbrp16le -f rawvideo raw")
    green, blue, red = np.fromfile("raw", "<u2").reshape(3, HEIGHT, WIDTH)
    np.dstack([red, green, blue]).astype(">u2").tofile("raw")
    ffmpeg(f"-f rawvideo -pix_fmt rgb48be -s {WIDTH}x{HEIGHT} -i raw deep.png")
    if name.endswith(".avif"):
        avif("deep.png", name, "--depth 10 --cicp {}/{}/9".format(*tag))
    elif name.endswith(".heic"):
        # Debian 12's encoder writes no tag, so one takes the place of a profile.
        add_chunk("deep.png", "in.png", b"iCCP", b"a\0\0" + zlib.compress(SRGB.tobytes()))
        heic("in.png", name, "-b 10")
        head, _, tail = pathlib.Path(name).read_bytes().partition(b"colrprof")
        nclx = struct.pack(">HHHB", *tag, 6, 0x80)
        pathlib.Path(name).write_bytes(head + b"colrnclx" + nclx + tail[len(nclx):])
    else:
        add_chunk("deep.png", name, b"cICP", bytes([*tag, 0, 1]))


@pytest.mark.parametrize("name", ["a.mov", "a.avif", "a.heic", "a.png"])
@pytest.mark.parametrize("primaries", ["smpte432", "bt2020"])
def test_wide_gamuts(name, primaries):
    save_patches("srgb.png")
    convert(name, primaries, "iec61966-2-1")
    errors = np.abs(patches_of(shown(name)) - PATCHES)
    assert errors[INSIDE].max() <= 3 and errors.max() <= 16


@pytest.mark.parametrize("name", ["a.mov", "a.webm", "a.avif", "a.heic", "a.png"])
@pytest.mark.parametrize("transfer", ["arib-std-b67", "smpte2084"])
def test_hdr_keeps_hue_and_saturation(name, transfer):
    save_patches("srgb.png")
    convert(name, "bt2020", transfer)
    seen = patches_of(shown(name))
    for got, wanted in zip(seen, PATCHES):
        hue, saturation, _ = np.subtract(colorsys.rgb_to_hsv(*got), colorsys.rgb_to_hsv(*wanted))
        assert abs(saturation) < 0.06, (got, wanted)
        assert np.ptp(wanted) == 0 or abs((hue + 0.5) % 1 - 0.5) < 4 / 360, (got, wanted)
    # Only the brightest third of the light makes room for highlights.
    assert np.abs(seen - PATCHES)[PATCHES.max(axis=1) <= 200].max() <= 5
    assert 220 < seen[-1].min() < 245


def test_hdr_highlights_keep_their_order():
    save_patches("srgb.png", np.repeat(np.linspace(30, 255, 10).astype(int), 3).reshape(10, 3))
    convert("a.mov", "bt2020", "smpte2084", nits=1000)
    greys = patches_of(shown("a.mov"))
    assert np.ptp(greys, axis=1).max() <= 1 and (np.diff(greys[:, 1]) > 0).all()
    assert greys[-1, 1] >= 250


def test_phone_pictures_in_qemu():
    save_patches("srgb.png")
    convert("a.mov", "bt2020", "arib-std-b67")
    save_with_profile(Image.open("srgb.png"), "a.heic",
                      (PROFILES / "colord/SwappedRedAndGreen.icc").read_bytes())
    tool("convert srgb.png a.tif")
    for name in ("a.mov", "a.heic"):
        save(f"{name}.png", shown(name))
    passes(scenario("source mode=640x480@60 picture=a.heic\nexpect frame a.heic.png\n"
                    "expect frame a.heic\nsource picture=a.mov\nexpect frame a.mov.png\n"
                    "source picture=a.tif\nexpect frame srgb.png\n"))
