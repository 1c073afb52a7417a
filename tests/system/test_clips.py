# SPDX-License-Identifier: MIT
"""Clips: their frame times, colours and shapes, and what is refused."""
import os
import pathlib
import struct
import subprocess

import numpy as np
import pytest
from PIL import Image

from common import assert_refused, load, noise, psnr, save
from digitizer import FRAME_SECONDS, HEIGHT, WIDTH, digitize, shown
from linux_guest import Guest
from picture_files import avif

# vidadc digitize takes the first frame to begin 500 ms after the script.
SETTLING_SECONDS = 0.5 + FRAME_SECONDS / 2
COLOURS = [(255, 0, 0), (0, 255, 0), (0, 0, 255), (200, 120, 40)]


def ffmpeg(*arguments, **options):
    subprocess.run(["ffmpeg", "-nostdin", "-v", "error", *arguments], check=True, **options)


def counting_clip(*output, **options):
    """50 frames at 10 a second, frame n being grey 5 n."""
    frames = np.repeat(np.arange(50, dtype=np.uint8) * 5, 64 * 48 * 3)
    ffmpeg("-f", "rawvideo", "-pix_fmt", "rgb24", "-s", "64x48", "-r", "10", "-i", "-", *output,
           input=frames.tobytes(), **options)


def centre(clip, seconds, *arguments):
    return shown(clip, *arguments, seconds=seconds - SETTLING_SECONDS)[240, 320]


def frame_number(clip, seconds, *arguments):
    return round(centre(clip, seconds, *arguments)[1] / 5)


@pytest.mark.parametrize("name, options", [
    ("a.mp4", "-c:v libx264 -g 8 -bf 3 -qp 1 -pix_fmt yuv420p"),
    ("a.mp4", "-c:v libx264 -g 8 -qp 1 -movflags frag_keyframe+empty_moov"),
    ("a.mp4", "-c:v libx264 -g 8 -qp 1 -output_ts_offset 3600 "
              "-movflags frag_keyframe+empty_moov+frag_discont -use_editlist 0 "
              "-avoid_negative_ts disabled"),
    ("a.mkv", "-c:v libx264 -x264-params open-gop=1:keyint=12 -qp 1 -output_ts_offset 7"),
    ("a.webm", "-c:v libvpx-vp9 -lossless 1 -g 8"),
    ("a.webm", "-c:v libvpx-vp9 -lossless 1 -live 1"),
    ("a.y4m", "-pix_fmt yuv420p"), ("a.avi", "-c:v ffv1"), ("a.gif", "-pix_fmt gray"),
])
def test_frames_come_at_their_times_and_loop(name, options):
    counting_clip(*options.split(), name)
    os.rename(name, "clip.png")
    for seconds in (0.55, 3.15, 4.95, 5.05, 502.35):
        assert frame_number("clip.png", seconds) == int(seconds % 5 * 10)
    # Played through, over the end, and not sought.
    assert frame_number("clip.png", 5.25 - 59 * FRAME_SECONDS, "--frames", 60) == 2


def test_a_clip_plays_in_the_guest():
    counting_clip("-c:v", "ffv1", "a.mkv")
    with Guest("a.mkv", "--mode", "640x480@60") as guest:
        greys = guest.capture("RGB3", frames=30).reshape(30, HEIGHT, WIDTH, 3)[:, 240, 320, 1]
    assert not (greys % 5).any() and len(set(greys)) >= 5


def test_uneven_frame_times():
    frames = [Image.new("RGB", (64, 48), colour) for colour in COLOURS]
    frames[0].save("a.gif", save_all=True, append_images=frames[1:],
                   duration=[700, 100, 1000, 200], loop=0)
    for seconds, index in [(0.65, 0), (0.75, 1), (0.85, 2), (1.75, 2), (1.9, 3), (2.1, 0)]:
        assert tuple(centre("a.gif", seconds)) == COLOURS[index]


def test_a_transparent_gif_is_over_black():
    Image.new("P", (64, 48), 1).save("a.gif", transparency=1, palette=bytes([9, 9, 9, 99, 99, 99]))
    assert not shown("a.gif").any()


@pytest.mark.parametrize("matrix, tag", [("bt601", "smpte170m"), ("bt709", "bt709")])
@pytest.mark.parametrize("levels", ["tv", "pc"])
def test_colour_matrix_and_range(matrix, tag, levels):
    save("bars.png", np.tile(np.repeat(COLOURS, WIDTH // 4, axis=0), (HEIGHT, 1, 1)))
    ffmpeg("-i", "bars.png", "-vf", f"scale=out_color_matrix={matrix}:out_range={levels}",
           "-pix_fmt", "yuv444p", "-colorspace", tag, "-color_range", levels, "-c:v", "ffv1",
           "a.mkv")
    assert np.abs(shown("a.mkv")[240, 80::160] - COLOURS).max() <= 2


def test_a_lossless_clip_of_the_modes_size_is_untouched():
    pixels = noise("a.ppm", WIDTH, HEIGHT)
    ffmpeg("-i", "a.ppm", "-c:v", "ffv1", "a.mkv")
    assert np.array_equal(shown("a.mkv"), pixels)


def test_untagged_grey_is_full_range():
    grey = np.random.default_rng(1).integers(0, 256, (HEIGHT, WIDTH), dtype=np.uint8)
    pathlib.Path("a.y4m").write_bytes(
        f"YUV4MPEG2 W{WIDTH} H{HEIGHT} F25:1 Ip Cmono\nFRAME\n".encode() + grey.tobytes())
    assert (shown("a.y4m") == grey[:, :, None]).all()


def display_matrix(a, b, c, d):
    return struct.pack(">9i", a << 16, b << 16, 0, c << 16, d << 16, 0, 0, 0, 1 << 30)


@pytest.mark.parametrize("a, b, c, d", [
    (0, 1, -1, 0), (-1, 0, 0, -1), (0, -1, 1, 0),
    (-1, 0, 0, 1), (1, 0, 0, -1), (0, 1, 1, 0), (0, -1, -1, 0)])
def test_a_phones_turns_and_mirrors(a, b, c, d):
    noise("a.ppm", *((WIDTH, HEIGHT) if a else (HEIGHT, WIDTH)))
    ffmpeg("-i", "a.ppm", "-c:v", "libx264rgb", "-qp", "0", "plain.mp4")
    # The last matrix is the track's.
    head, _, tail = pathlib.Path("plain.mp4").read_bytes().rpartition(display_matrix(1, 0, 0, 1))
    pathlib.Path("a.mp4").write_bytes(head + display_matrix(a, b, c, d) + tail)
    ffmpeg("-i", "a.mp4", "upright.ppm")
    assert psnr(load("upright.ppm").ravel(), load("a.ppm").ravel()) < 10
    assert np.array_equal(shown("a.mp4"), load("upright.ppm"))


@pytest.mark.parametrize("atom", [b"free", b"skip", b"pnot"])
def test_an_old_quicktime_file_without_a_type(atom):
    pixels = noise("in.png", WIDTH, HEIGHT)
    ffmpeg("-i", "in.png", "-c:v", "png", "a.mov")
    clip = pathlib.Path("a.mov")
    clip.write_bytes(clip.read_bytes().replace(b"ftyp", atom, 1))
    assert np.array_equal(shown("a.mov"), pixels)


def test_wide_pixels():
    ffmpeg("-f", "lavfi", "-i", "color=white:64x48:d=1", "-vf", "setsar=2", "-c:v", "ffv1", "a.mkv")
    assert list(np.flatnonzero(shown("a.mkv")[:, 320, 0])) == list(range(120, 360))


def test_a_clip_cut_short_holds_its_last_frame():
    counting_clip("-c:v", "ffv1", "a.mkv")
    os.truncate("a.mkv", os.path.getsize("a.mkv") * 2 // 3)
    assert frame_number("a.mkv", 1.05) == 10
    assert 10 < frame_number("a.mkv", 4.85) == frame_number("a.mkv", 4.55) < 45


def test_nothing_but_the_file_is_opened():
    counting_clip("a.mp4")
    pathlib.Path("list.mp4").write_text("ffconcat version 1.0\nfile a.mp4\n")
    pathlib.Path("list.m3u8").write_text(
        "#EXTM3U\n#EXT-X-TARGETDURATION:5\n#EXTINF:5,\na.mp4\n#EXT-X-ENDLIST\n")
    for name in ("list.mp4", "list.m3u8"):
        assert_refused(digitize(name), name, "format")
    for name in ("file:a.mp4", "concat:a.mp4|a.mp4"):
        assert_refused(digitize(name), "No such file")
    os.rename("a.mp4", "pipe:0")
    assert frame_number("pipe:0", 1.05) == 10


def test_clips_that_cannot_be_shown():
    ffmpeg("-f", "lavfi", "-i", "sine=d=0.1", "sound.mkv")
    assert_refused(digitize("sound.mkv"), "sound.mkv", "no video")
    counting_clip("a.mp4")
    os.truncate("a.mp4", 300)
    assert_refused(digitize("a.mp4"), "a.mp4")
    pathlib.Path("vast.y4m").write_text("YUV4MPEG2 W12000 H9000 F25:1 Ip C420\nFRAME\n")
    assert_refused(digitize("vast.y4m"), "vast.y4m", "36 megapixels")


@pytest.mark.parametrize("name, codec", [
    ("a.gif", "gif"), ("a.avi", "mjpeg"), ("a.mkv", "mjpeg"), ("a.mov", "mjpeg")])
def test_the_limit_on_pixels_is_named(name, codec):
    ffmpeg("-f", "lavfi", "-i", "color=white:6100x6000", "-frames", "1", "-c:v", codec, name)
    assert_refused(digitize(name), "6100x6000", "36 megapixels")


def test_the_limit_itself_is_allowed_and_far_more_is_named():
    ffmpeg("-f", "lavfi", "-i", "color=white:6000x6000", "-frames", "1", "-c:v", "mjpeg", "a.avi")
    assert shown("a.avi")[240, 320].min() > 250
    pathlib.Path("vast.y4m").write_text("YUV4MPEG2 W40000 H30000 F25:1 Ip C420\nFRAME\n")
    assert_refused(digitize("vast.y4m"), "40000x30000", "36 megapixels")


def test_padding_in_an_avi_is_not_taken_for_alpha():
    ffmpeg("-f", "rawvideo", "-pix_fmt", "bgra", "-s", "64x48", "-i", "-", "-c:v", "rawvideo",
           "a.avi", input=bytes([30, 20, 10, 0]) * 64 * 48)
    assert tuple(shown("a.avi")[240, 320]) == (10, 20, 30)


def test_an_animated_avif_shows_its_picture_and_not_its_alpha():
    Image.new("RGBA", (64, 48), COLOURS[3]).save("a.png")
    Image.new("RGBA", (64, 48), (*COLOURS[3], 254)).save("b.png")
    avif("a.png b.png", "a.avif")
    assert np.abs(shown("a.avif")[240, 320] - COLOURS[3]).max() <= 3
