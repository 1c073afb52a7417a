# SPDX-License-Identifier: MIT
"""Sources that follow no standard, in the real guests. test_auto_adjust.py has many more."""

import json
import random
import re

import numpy as np
import pytest

import screens
from common import load, psnr, save, vidadc
from firmware_guest import passes, scenario
from linux_guest import Guest, run, until

LEAST_DB = {"ideal": 99, "typical": 38}
PLAIN = screens.Mode(22, 600, 60, 70, 90, 380, 9, 6, 25)
# The syncs of VGA text, which has 900 clocks in a line
VGA_GRAPHICS = screens.Mode(25.175, 640, 16, 96, 48, 400, 12, 2, 35, "-hsync +vsync")


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.fixture(scope="module")
def guest():
    """Its clock counts instructions, so a busy host does not make it late."""
    with Guest(qemu=["-icount", "shift=0,sleep=off"]) as booted:
        yield booted


def set_up(guest, picture, **source):
    """Returns what the viewer says, and how many of the guest's seconds it took."""
    guest.show(picture, **{"sync": "separate", "quality": "ideal", **source})
    output = guest.sh("exec 5</dev/video0; sleep 0.3; time -p vidadc-viewer --setup")
    return output.splitlines()[0], float(re.search(r"real (\S+)", output)[1])


def assert_found(guest, picture, quality="ideal", **source):
    said, seconds = set_up(guest, picture, quality=quality, **source)
    print(f"{source['mode']}, {quality}: {seconds} s")
    assert said == f"picture {picture.shape[1]}x{picture.shape[0]}"
    assert seconds < 5
    # The next program's query must not undo it.
    guest.sh("v4l2-ctl --set-dv-bt-timings query")
    assert psnr(guest.frame(), picture) >= LEAST_DB[quality]
    assert not guest.findings()


@pytest.mark.parametrize("index", [4, *map(slow, (0, 1, 2, 3, 5, 6, 7, 8, 9, 10, 11))])
def test_modes_of_the_sweep(guest, index):
    picture, source = screens.sweep_case("guest", index)
    assert_found(guest, picture, ("typical", "ideal")[index % 2], **source)


@pytest.mark.parametrize("mode, sync", [
    # Hsync is longer than the separator's usual threshold, and the back porch is short.
    (screens.Mode(14, 640, 20, 130, 8, 300, 2, 3, 7), "composite"),
    # Sampled four times and twice, the latter without a front porch
    (screens.Mode(5.4, 256, 20, 26, 42, 224, 12, 3, 22), "green"),
    slow(screens.Mode(7.2, 380, 0, 36, 42, 224, 12, 3, 22), "separate"),
    # Hsync runs on into the picture.
    (screens.Mode(16, 520, 10, 300, -120, 350, 2, 4, 24), "separate"),
    # No porch at all
    slow(screens.Mode(8.5, 440, 0, 90, 0, 280, 0, 12, 4), "separate"),
    # The sync and the clock of 800x600@60, but a larger picture
    (screens.Mode(40, 840, 20, 128, 68, 610, 1, 4, 13, "+hsync +vsync"), "separate"),
    slow(screens.Mode(14.2, 640, 86, 76, 106, 512, 28, 4, 81, "interlace"), "composite"),
], ids=str)
def test_odd_signals(guest, mode, sync):
    assert_found(guest, screens.lettering(random.Random(1), mode.width, mode.height),
                 mode=str(mode), sync=sync)


@pytest.mark.parametrize("kind, options", [
    (screens.pixel_art, {"scale": 2}), slow(screens.boot_message, {})])
def test_vga_graphics_are_told_from_text(guest, kind, options):
    assert_found(guest, kind(random.Random(1), 640, 400, **options), mode=str(VGA_GRAPHICS))


@pytest.mark.parametrize("mode, encoding, sync", [
    ("480p", "ypbpr", "green"), slow("720p", "ypbpr", "green"), slow("480p", "ypbpr", "separate"),
    slow("640x480@60", "rgb", "green"), slow("800x600@60", "rgb", "separate")])
@pytest.mark.parametrize("replugs", [3, slow(30)])
def test_black_borders_leave_a_standard_mode_in_its_place(mode, encoding, sync, replugs):
    size, = json.loads(vidadc("modes", "--json", mode).stdout)
    lit = screens.photo(random.Random(1), size["width"] - 80, size["height"] - 60)
    save("boxed.png", np.pad(lit, [(30, 30), (40, 40), (0, 0)]))
    right = "expect console picture within=30s\nexpect frame psnr=40 within=1s\n"
    passes(scenario(
        f"guest linux\nsource mode={mode} encoding={encoding} sync={sync} quality=typical\n"
        "source picture=boxed.png\n" + right + "".join(
            f"source connected=off\nexpect console 'no signal'\nwait {seed}ms\n"
            f"source connected=on seed={seed}\n{right}" for seed in range(1, replugs + 1))))


@pytest.mark.parametrize("guest_name", ["firmware", slow("linux")])
def test_weak_and_sagging_sync_on_green_and_an_extra_line(guest_name):
    save("bright.png", screens.photo(random.Random(1), 640, 480) // 4 + 190)
    right = "expect console 'picture 640x480' within=30s\nexpect frame\nexpect no-findings\n"
    passes(scenario(
        f"guest {guest_name}\nsource mode=vga picture=bright.png sync=green sync-mv=120\n{right}"
        f"source sync-mv=300 sync-sag-mv=200\nauto\n{right}source extra-line=on\nauto\n{right}"
        # The picture's green averages 0.87 of white, which leaves 300 - 0.87 * 280 = 56 mV.
        "source sync-sag-mv=280\nexpect finding sog-threshold\n"))


def test_the_window_grows_with_the_picture(guest):
    def said():
        return guest.sh("tail -n 1 /tmp/said").strip()

    draw = random.Random(1)
    picture = screens.lettering(draw, PLAIN.width, PLAIN.height)
    guest.show(screens.boot_message(draw, PLAIN.width, PLAIN.height), mode=str(PLAIN),
               sync="separate", quality="ideal")
    guest.sh("sleep 0.3; vidadc-viewer >/tmp/said & echo $! >/tmp/viewer")
    try:
        until("a doubt", lambda: said().endswith("(unsure of its edges)"))
        guest.show(np.pad(picture[20:-20, 30:-30], [(20, 20), (30, 30), (0, 0)]))
        until("the inner picture", lambda: said() == "picture 540x340")
        guest.show(picture)
        until("the whole picture", lambda: np.array_equal(guest.screen(), picture))
    finally:
        guest.sh("kill $(cat /tmp/viewer); while [ -e /proc/$(cat /tmp/viewer)/fd/0 ]; do "
                 "sleep 0.1; done")
    assert guest.size() == (PLAIN.width, PLAIN.height)


def test_a_picture_after_a_black_screen_is_adjusted_to():
    save("game.png", screens.pixel_art(random.Random(1), 640, 400, scale=2))
    passes(scenario(f'guest linux\nsource "mode={VGA_GRAPHICS}" pattern=black\n'
                    'expect console "picture 720x400" within=30s\n'
                    "source picture=game.png\nexpect frame within=3s\n"))


@pytest.mark.parametrize("kind, status, message", [
    (screens.boot_message, 1, "(unsure of its edges) of a source of 600x380"),
    slow(screens.lettering, 0, ""),
    # The guest cannot know that there is a black border, but the command can.
    slow(lambda draw, width, height: np.pad(screens.photo(draw, width - 20, height),
                                            [(0, 0), (10, 10), (0, 0)]),
         1, "the guest shows 580x380 of a source of 600x380"),
])
def test_a_screenshot_that_is_a_guess_fails(kind, status, message):
    save("in.png", kind(random.Random(1), PLAIN.width, PLAIN.height))
    result = run("in.png", "--mode", PLAIN, "--screenshot", "out.png")
    assert result.returncode == status, result.stderr
    assert message in result.stderr
    assert load("out.png").any()


def test_the_firmware_does_not_pass_other_modes_off_as_standard_ones():
    # 640x480@60, but for Hsync
    passes(scenario('source "mode=25.175 640 656 720 800 480 490 492 525"\n'
                    'expect console "unsure of the mode"\n'
                    f'source "mode={PLAIN}"\nexpect console "out of range"\n'))
    # This has the very sync of 240p.
    result = run("--guest", "firmware", "--mode", "nes", "--screenshot", "out.png")
    assert result.returncode == 1
    assert "the guest shows 720x240 of a source of 256x240" in result.stderr
