# SPDX-License-Identifier: MIT
"""The viewer: auto-adjust, and following the signal."""

import numpy as np
import pytest

from common import load, psnr, save
from linux_guest import Guest, random_picture, succeed, until

PHASES = 32


def detailed(width, height):
    """Smooth colour under fine grain, with a black and a white square."""
    y, x = np.mgrid[:height, :width]
    smooth = 128 + 80 * np.sin(np.dstack([x / 40 + y / 90, x / 23 - y / 31, y / 17 + x / 70]))
    picture = (smooth + random_picture(width, height) / 3 - 42).astype(int)
    picture[40:140, 40:140] = 0
    picture[40:140, 200:300] = 255
    return picture


@pytest.fixture(scope="module")
def booted():
    with Guest() as guest:
        yield guest


@pytest.fixture
def guest(booted):
    booted.set_source(quality="ideal", connected=True, level_mv=700, sync="separate")
    return booted


def best_psnr_of_any_phase(guest, picture):
    """Where the phase wraps, the picture moves a pixel; that is not held against it."""
    guest.sh(f"""for phase in $(seq 0 {PHASES - 1}); do
                   v4l2-ctl -c sampling_phase=$phase --stream-mmap --stream-count=1 --stream-to=-
                 done >/mnt/sweep""")
    frames = np.fromfile(guest.share / "sweep", np.uint8).reshape(PHASES, *picture.shape)
    return max(psnr(np.roll(frame, shift, 1)[:, 1:-1], picture[:, 1:-1])
               for frame in frames for shift in (-1, 0, 1))


@pytest.mark.parametrize("seed", [
    1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 21))])
def test_auto_adjust_finds_the_best_phase(guest, seed):
    picture = guest.show(detailed(1024, 768), mode="1024x768@60", quality="typical", seed=seed)
    guest.tune(1024, 768)
    guest.sh("vidadc-viewer --setup")
    reached_db = psnr(guest.frame(), picture)
    best_db = best_psnr_of_any_phase(guest, picture)
    print(f"seed {seed}: {reached_db:.2f} dB; the best phase has {best_db:.2f} dB")
    assert reached_db >= 40
    assert reached_db >= best_db - 0.5


@pytest.mark.parametrize("quality, least_db", [("ideal", 99), ("typical", 40)])
@pytest.mark.parametrize("modeline", [
    "52 950 990 1080 1213 610 615 619 660 +hsync +vsync",
    # The sync of 1024x768@60, with eight more clocks in a line
    "65.387 1030 1055 1192 1352 768 771 777 806 -hsync -vsync",
])
def test_auto_adjust_finds_a_mode_of_no_standard(guest, modeline, quality, least_db):
    width, _, _, total, height = map(int, modeline.split()[1:6])
    picture = guest.show(detailed(width, height), mode=modeline, quality=quality)
    until("the mode's line count", lambda: guest.sh("v4l2-ctl --log-status").count(
        f"Field: {2 * int(modeline.split()[8])} half lines"))
    guest.sh("vidadc-viewer --setup")
    assert (guest.register(0x01) << 4 | guest.register(0x02) >> 4) + 1 == total
    assert guest.size() == (width, height)
    assert psnr(guest.frame(), picture) >= least_db


@pytest.mark.parametrize("quality, least_db", [("ideal", 99), ("typical", 40)])
def test_auto_adjust_finds_a_standard_mode_that_is_out_of_place(guest, quality, least_db):
    # 800x600@60, but 30 pixels further right and 9 lines higher
    picture = guest.show(detailed(800, 600), quality=quality,
                         mode="40 800 810 938 1056 600 610 614 628 +hsync +vsync")
    guest.tune(800, 600)
    guest.sh("vidadc-viewer --setup")
    assert psnr(guest.frame(), picture) >= least_db


def test_a_moving_picture_does_not_mislead_it(guest):
    guest.set_source(mode="640x480@60", picture="", pattern="moving")
    guest.tune(640, 480)
    standard = guest.query()
    guest.sh("vidadc-viewer --setup")
    assert guest.query() == standard
    # On an ideal signal, these phases are exact and this gain is 700 mV.
    assert 4 <= guest.register(0x04) >> 3 <= 28
    assert guest.register(0x08) == 0x66


@pytest.mark.parametrize("level_mv, option", [(900, ""), (560, "--auto")])
def test_auto_adjust_finds_white(guest, level_mv, option):
    picture = guest.show(detailed(640, 480), mode="640x480@60", level_mv=level_mv)
    guest.tune(640, 480)
    guest.sh(f"vidadc-viewer --setup {option}")
    assert np.abs(guest.frame() - picture).max() <= 2


def test_a_dim_picture_with_black_edges_is_left_as_it_is(guest):
    picture = np.pad(detailed(540, 400) * 3 // 4, [(40, 40), (50, 50), (0, 0)])
    guest.show(picture, mode="640x480@60", quality="typical", seed=5)
    guest.tune(640, 480)
    guest.sh("vidadc-viewer --setup")
    assert psnr(guest.frame(), picture) >= 40


def test_auto_adjust_evens_out_a_real_part():
    picture = save("in.png", detailed(640, 480))
    succeed("in.png", "--mode", "640x480@60", "--chip", "ad9883a,part=typical",
            "--screenshot", "out.png")
    shown = load("out.png")
    assert np.abs((shown - picture).mean((0, 1))).max() < 1.5
    assert psnr(shown, picture) >= 40


def test_the_viewer_follows_modes_and_the_cable(guest):
    def shows(width, height, mode):
        picture = guest.show(random_picture(width, height), mode=mode, connected=True)
        until(mode, lambda: np.array_equal(guest.screen(), picture))

    def says(message, **fault):
        guest.set_source(**fault)
        until(message, lambda: guest.sh("tail -n 1 /tmp/said") == message + "\n")
        assert len(np.unique(guest.screen().reshape(-1, 3), axis=0)) == 2

    guest.sh("vidadc-viewer >/tmp/said &")
    shows(800, 600, "800x600@60")
    says("no signal", connected=False)
    shows(1366, 768, "1366x768@60")
    says("out of range", mode="1600x1200@60")
    shows(720, 576, "576i")
    guest.sh("killall vidadc-viewer")
