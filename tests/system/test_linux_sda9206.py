# SPDX-License-Identifier: MIT
"""The SDA 9206's driver, seen from inside the guest."""

import re

import numpy as np
import pytest

from common import load, save
from linux_guest import BLOCK, Guest, block_middles, blocks, succeed, until

# 178.5 codes are stretched to 255, and chroma's error is nearly doubled in RGB.
RGB_ERROR_CODES = 3


@pytest.fixture(scope="module")
def booted():
    with Guest("--chip", "sda9206") as guest:
        yield guest


@pytest.fixture
def guest(booted):
    booted.set_source(connected=True, vsync_missing_every=0)
    return booted


def tune(guest, standard, height):
    def found():
        return standard in guest.sh("v4l2-ctl --get-detected-standard") and \
            guest.sh(f"v4l2-ctl --set-standard {standard}") and guest.size() == (720, height)

    until(f"{standard} with {height} rows", found)


def assert_shows(frame, picture):
    assert np.abs(block_middles(frame) - block_middles(picture)).max() <= RGB_ERROR_CODES


def test_run_shows_the_picture():
    picture = save("in.png", blocks(720, 576))
    succeed("in.png", "--chip", "sda9206", "--screenshot", "out.png")
    assert_shows(load("out.png"), picture)


@pytest.mark.parametrize("mode, standard, height, field", [
    ("480i", "NTSC", 480, "Interlaced Top-Bottom"), ("240p", "NTSC", 240, "None"),
    ("288p", "PAL", 288, "None"), ("576i", "PAL", 576, "Interlaced Top-Bottom")])
def test_every_mode_is_found_and_in_place(guest, mode, standard, height, field):
    picture = guest.show(blocks(720, height), mode=mode)
    tune(guest, standard, height)
    assert re.search(f"Field *: {field}\n", guest.sh("v4l2-ctl --get-fmt-video"))
    frame = guest.frame()
    assert_shows(frame, picture)
    # Rows are not filtered, so each is exactly in its place and its field.
    assert np.abs(frame - picture)[:, BLOCK // 2::BLOCK].max() <= RGB_ERROR_CODES
    assert not guest.findings()

    line = np.zeros((height, 720, 3))
    line[:, 101] = 255
    guest.show(line)
    assert (guest.frame()[..., 1].argmax(1) == 101).all()


def test_yuv_has_the_levels_of_bt601(guest):
    guest.show(np.repeat([[[0, 0, 0], [255, 255, 255], [255, 0, 0]]], 240, 1).repeat(576, 0),
               mode="576i")
    tune(guest, "PAL", 576)
    pairs = guest.capture("UYVY").reshape(576, 360, 4)[288, 60::120]
    assert np.abs(pairs - [[128, 16, 128, 16], [128, 235, 128, 235], [90, 81, 240, 81]]).max() <= 1


def test_the_card_does_brightness_and_contrast(guest):
    picture = guest.show(blocks(720, 576), mode="576i")
    tune(guest, "PAL", 576)
    guest.sh("v4l2-ctl -c contrast=64,brightness=30")
    frame = guest.frame()
    guest.sh("v4l2-ctl -c contrast=128,brightness=0")
    assert_shows(frame, picture / 2 + 30)


def test_the_flywheel_rides_over_missing_vsyncs(guest):
    picture = guest.show(blocks(720, 576), mode="576i", vsync_missing_every=5)
    tune(guest, "PAL", 576)
    for frame in guest.capture("RGB3", frames=6).reshape(6, 576, 720, 3):
        assert_shows(frame, picture)


def test_the_viewer_follows_standards_and_the_cable(guest):
    def says(text, **change):
        guest.set_source(**change)
        until(text, lambda: guest.sh("tail -n 1 /tmp/said") == text + "\n")

    guest.sh("vidadc-viewer >/tmp/said &")
    says("picture 720x480", mode="480i")
    says("no signal", connected=False)
    assert "no signal" in guest.sh("v4l2-ctl --get-input")
    says("picture 720x576", mode="576i", connected=True)
    says("picture 720x288", mode="288p")
    guest.sh("killall vidadc-viewer")
