# SPDX-License-Identifier: MIT
"""The video node, used by stock applications."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from linux_guest import Guest, await_call, random_picture, run, succeed, until

SECOND_CARD = ["-device", "vidadc-capture-pci,id=cap2",
               "-device", "ad9883a,bus=cap2.0,address=0x4c"]
# v4l2-compliance warns of dropped frames. In time counted by the guest's own
# instructions, a busy host drops none.
OWN_TIME = ["--", "-icount", "shift=0,sleep=off"]
BT601, BT709 = (0.299, 0.114), (0.2126, 0.0722)


@pytest.fixture(scope="module")
def booted():
    # The second card is there to export buffers.
    with Guest(qemu=SECOND_CARD) as guest:
        yield guest


@pytest.fixture
def guest(booted):
    booted.set_source(connected=True, sync="separate", encoding="rgb", vsync_missing_every=0,
                      copy_protection=False)
    booted.sh("v4l2-ctl --set-input 0")
    return booted


@pytest.fixture
def picture(guest):
    pixels = guest.show(random_picture(640, 480), mode="640x480@60")
    guest.tune(640, 480)
    return pixels


def ycbcr(rgb, weights):
    """Y, Cb and Cr in limited range, from BT.601's or BT.709's equations."""
    red, green, blue = np.moveaxis(rgb / 255, -1, 0)
    kr, kb = weights
    luma = kr * red + (1 - kr - kb) * green + kb * blue
    return (16 + 219 * luma, 128 + 112 * (blue - luma) / (1 - kb),
            128 + 112 * (red - luma) / (1 - kr))


def yuyv(rgb, weights):
    luma, cb, cr = ycbcr(rgb, weights)
    return np.dstack([luma[:, ::2], cb[:, ::2], luma[:, 1::2], cr[:, ::2]])


@pytest.mark.parametrize("chip", [
    "ad9883a", "sda9206",
    *(pytest.param(chip, marks=pytest.mark.slow) for chip in ("mst9883", "cat9883c"))])
def test_v4l2_compliance_finds_nothing(chip):
    report = succeed("--chip", chip, "--exec", "vidadc-compliance -s -m 0", *OWN_TIME)
    assert re.findall(r"^Total for .*/dev/(\S+): .* Failed: 0, Warnings: 0", report, re.M) == [
        "media0", "video0", "v4l-subdev0"], report
    for test in "MMAP (epoll)", "Try VIDIOC_SUBDEV_G/S_FMT", "Active VIDIOC_SUBDEV_G/S_FMT":
        assert f"test {test}: OK\n" in report
    assert re.search(r"to remote pad \S+ of entity 'vidadc-capture'", report)


@pytest.mark.parametrize("chip", ["cat9883c", pytest.param("sda9206", marks=pytest.mark.slow)])
def test_on_linux_6_12_compliance_only_trips_over_a_newer_field(chip):
    # The kernel's core fills in max_num_buffers, which to this tool is still reserved.
    report = run("--chip", chip, "--mode", "480i", "--kernel", "6.12", "--exec",
                 "v4l2-compliance -s", *OWN_TIME).stdout
    assert set(re.findall(r"(?:fail|warn): \S+ (.*)", report)) == {
        "check_0(crbufs.reserved, sizeof(crbufs.reserved))"}, report
    assert "test MMAP (epoll): OK\n" in report


def test_rgb_formats_have_their_bytes_in_order(guest, picture):
    assert np.array_equal(guest.capture("XR24").reshape(480, 640, 4)[..., 2::-1], picture)
    red, green, blue = np.moveaxis(picture, -1, 0)
    assert np.array_equal(guest.capture("RGBP").reshape(480, 640, 2) @ [1, 256],
                          red >> 3 << 11 | green >> 2 << 5 | blue >> 3)


@pytest.mark.parametrize("fourcc, order", [("YUYV", [0, 1, 2, 3]), ("UYVY", [1, 0, 3, 2])])
def test_rgb_is_converted_to_ycbcr(guest, picture, fourcc, order):
    got = guest.capture(fourcc).reshape(480, 320, 4)
    assert np.abs(got - yuyv(picture, BT601)[..., order]).max() < 0.6


@pytest.mark.parametrize("method", ["--stream-user", "--stream-dmabuf --export-device 1"])
def test_other_kinds_of_buffer_get_the_same_frames(guest, picture, method):
    guest.sh("v4l2-ctl -d 1 --set-fmt-video=pixelformat=RGB3")
    assert np.array_equal(guest.capture("RGB3", method, frames=5), np.tile(picture.ravel(), 5))


def test_read_gives_whole_frames(guest, picture):
    guest.sh("v4l2-ctl --set-fmt-video=pixelformat=RGB3\n"
             f"dd if=/dev/video0 of=/mnt/read bs={picture.size} count=2")
    assert np.array_equal(np.fromfile(guest.share / "read", np.uint8), np.tile(picture.ravel(), 2))


def test_ffmpeg_captures_correct_frames(guest, picture):
    ffmpeg = shutil.which("ffmpeg")
    libraries = subprocess.check_output(["ldd", ffmpeg], text=True)
    (guest.share / "ffmpeg").mkdir()
    for file in [ffmpeg, *re.findall(r"(/\S+) \(0x", libraries)]:
        shutil.copy(file, guest.share / "ffmpeg")
    guest.sh("ffmpeg/ld-linux-x86-64.so.2 --library-path ffmpeg ffmpeg/ffmpeg -nostdin "
             "-f v4l2 -input_format rgb24 -i /dev/video0 -frames:v 3 -f rawvideo ffmpeg.rgb")
    assert np.array_equal(np.fromfile(guest.share / "ffmpeg.rgb", np.uint8),
                          np.tile(picture.ravel(), 3))


@pytest.mark.parametrize("sync", ["composite", "green"])
@pytest.mark.parametrize("mode, width, height", [
    ("800x600@60", 800, 600), ("480i", 720, 480), ("576i", 720, 576), ("1080i", 1920, 1080)])
def test_mixed_syncs_are_exact_too(guest, sync, mode, width, height):
    picture = guest.show(random_picture(width, height), mode=mode, sync=sync,
                         copy_protection=mode == "480i")
    guest.tune(width, height)
    assert np.array_equal(guest.frame(), picture)
    assert not guest.findings()


@pytest.mark.parametrize("mode, width, height, weights", [
    ("576i", 720, 576, BT601), ("720p", 1280, 720, BT709), ("1080i", 1920, 1080, BT709)])
def test_component_video_gives_ycbcr_and_rgb(guest, mode, width, height, weights):
    picture = guest.show(random_picture(width, height), mode=mode, sync="green", encoding="ypbpr")
    guest.sh("v4l2-ctl --set-input 1")
    guest.tune(width, height)
    # Two roundings to 8 bits; in RGB, chroma's is nearly doubled.
    assert np.abs(guest.capture("YUYV") - yuyv(picture, weights).ravel()).max() < 1.5
    assert np.abs(guest.frame() - picture).max() <= 2
    assert not guest.findings()


def test_fields_can_be_had_one_by_one(guest):
    picture = guest.show(random_picture(720, 480), mode="480i")
    guest.tune(720, 480)
    log = guest.sh("v4l2-ctl --set-fmt-video=pixelformat=RGB3,field=alternate --verbose "
                   "--stream-mmap --stream-count=12 --stream-to=/mnt/fields\n"
                   "v4l2-ctl --set-fmt-video=field=any")
    numbers = re.findall(r"seq: +(\d+)", log)
    fields = np.fromfile(guest.share / "fields", np.uint8).reshape(12, 240, 720, 3)
    # The two fields of a frame share its number, and the top one comes first.
    pairs = [i for i in range(11) if numbers[i] == numbers[i + 1]]
    assert pairs
    for i in pairs:
        assert np.array_equal(fields[i], picture[0::2])
        assert np.array_equal(fields[i + 1], picture[1::2])


@pytest.mark.parametrize("modeline, standard", [
    # From edid-decode --cvt and --gtf
    ("80 1152 1216 1336 1520 720 723 729 752 -hsync +vsync", "CVT"),
    ("46.75 1024 1072 1104 1184 640 643 649 659 +hsync -vsync", "CVT"),
    ("81.62 1152 1216 1336 1520 864 865 868 895 -hsync +vsync", "GTF"),
])
def test_formula_modes_are_recognised(guest, modeline, standard):
    width, height = map(int, modeline.split()[1:6:4])
    picture = guest.show(random_picture(width, height), mode=modeline)
    guest.tune(width, height)
    assert guest.query()["Standards"] == standard
    assert np.array_equal(guest.frame(), picture)


@pytest.mark.parametrize("fault, error, status", [
    ({"connected": False}, "Link has been severed", "no signal"),
    ({"vsync_missing_every": 3}, "No locks available", "no sync"),
    ({"mode": "1600x1200@60"}, "Numerical result out of range", "ok"),
])
def test_faults_are_told_apart(guest, picture, fault, error, status):
    guest.set_source(**fault)
    until(error, lambda: guest.query() == error)
    until(status, lambda: status in guest.sh("v4l2-ctl --get-input"))


@pytest.mark.parametrize("change", [
    {"mode": "800x600@60"}, {"connected": False}, {"hsync_polarity": "positive"}])
def test_a_change_is_an_event_and_the_timings_stay(guest, picture, change):
    guest.sh("v4l2-ctl --wait-for-event=source_change=0 >/tmp/event &\n" +
             await_call("ioctl\\|dequeue") + "; pidof v4l2-ctl; sleep 0.6")
    assert not guest.sh("cat /tmp/event")
    guest.set_source(**change)
    until("an event", lambda: "source_change" in guest.sh("cat /tmp/event"))
    assert guest.size() == (640, 480)
    guest.set_source(hsync_polarity="auto")
