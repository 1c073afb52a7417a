# SPDX-License-Identifier: MIT
"""The viewer's auto-adjust and the drivers' arithmetic, on the host against libvidadc."""

import json
import os
import random
import subprocess
from dataclasses import dataclass

import numpy as np
import pytest

import screens
from common import BIN, load, psnr, save, vidadc

ON_HOST = BIN.parent / "project" / "tests" / "adjust" / "adjust-on-host"
# One sample of the largest picture that is one code off gives less.
EXACT_DB = 160
LEAST_DB = {"ideal": EXACT_DB, "typical": 38}
# What the manual claims for the sweep
SWEEP_LEAST_DB = {"ideal": EXACT_DB, "typical": 46}
SWEEP_SEED = os.environ.get("VIDADC_SWEEP_SEED", "2027")
PLAIN = screens.Mode(30, 700, 30, 80, 70, 420, 9, 4, 25)


@dataclass
class Outcome:
    report: str
    virtual_ms: int
    findings: list
    db: float
    shown: np.ndarray

    @property
    def sure(self):
        return "unsure" not in self.report


def adjust(picture, chip="ad9883a", **source):
    """With picture=None the source shows its pattern."""
    if picture is not None:
        save("in.ppm", picture)
        source["picture"] = "in.ppm"
    settings = ",".join(f"{name.replace('_', '-')}={value}" for name, value in source.items())
    report, figures, *findings = subprocess.check_output(
        [ON_HOST, chip, settings, "out.ppm"], text=True, timeout=120).splitlines()
    shown = load("out.ppm")
    db = psnr(shown, picture) if np.shape(picture) == shown.shape else 0
    return Outcome(report, int(figures.split()[2]), findings, db, shown)


def db_with_wide_pixels(shown, picture):
    """Repeated columns are the same signal as wide ones, so they may come back as one."""
    repeat = round(picture.shape[1] / shown.shape[1])
    wanted = picture[:, ::max(repeat, 1)]
    is_whole = np.array_equal(wanted.repeat(repeat, 1)[:, :picture.shape[1]], picture)
    return psnr(shown, wanted) if is_whole and wanted.shape == shown.shape else 0


def assert_found(picture, least_db=EXACT_DB, **options):
    outcome = adjust(picture, **options)
    assert outcome.sure and outcome.db >= least_db, (options, outcome.report, outcome.db)
    assert not outcome.findings, options


def drawn(kind, mode, **options):
    return kind(random.Random(1), mode.width, mode.height, **options)


@pytest.mark.parametrize("quality", SWEEP_LEAST_DB)
@pytest.mark.parametrize("count", [9, pytest.param(216, marks=pytest.mark.slow)])
def test_sweep_of_modes_in_no_table(quality, count):
    least_db, slowest_ms = float("inf"), 0
    for index in range(count):
        picture, source = screens.sweep_case(SWEEP_SEED, index)
        outcome = adjust(picture, quality=quality, **source)
        db = db_with_wide_pixels(outcome.shown, picture)
        assert outcome.sure and db >= SWEEP_LEAST_DB[quality], (index, source, outcome.report, db)
        least_db = min(least_db, db)
        slowest_ms = max(slowest_ms, outcome.virtual_ms)
    print(f"{quality}: at least {least_db:.1f} dB, and the slowest waited {slowest_ms} ms")
    assert slowest_ms < 5000


@pytest.mark.parametrize("quality", LEAST_DB)
@pytest.mark.parametrize("count", [12, pytest.param(216, marks=pytest.mark.slow)])
def test_sweep_of_awkward_sources(quality, count):
    """Where the size is right the picture is too. Any other size makes "vidadc run" speak up."""
    cropped = 0
    for index in range(count):
        picture, lit, source = screens.awkward_case(SWEEP_SEED, index)
        outcome = adjust(picture, quality=quality, **source)
        case = index, source, outcome.report, outcome.findings
        if lit is not picture and outcome.shown.shape != picture.shape:
            cropped += 1
            assert not outcome.sure or psnr(outcome.shown, lit) >= LEAST_DB[quality], case
        else:
            assert outcome.sure and outcome.db >= LEAST_DB[quality] and not outcome.findings, case
    print(f"{quality}: {cropped} of {count} lose their black borders")


@pytest.mark.parametrize("step", [6, pytest.param(1, marks=pytest.mark.slow)])
def test_old_machines(step):
    machines = json.loads(vidadc("modes", "--machines", "--json").stdout)
    single = [mode for mode in machines if not mode["double_scan"]]
    assert len(single) > 25
    for mode in single[::step]:
        picture = screens.lettering(random.Random(mode["name"]), mode["width"], mode["height"])
        assert_found(picture, mode=mode["name"])
        assert_found(picture, 40, mode=mode["name"], quality="typical")


@pytest.mark.parametrize("mode, source", [
    # Porches of next to nothing
    (screens.Mode(30, 700, 0, 80, 2, 420, 0, 4, 1), {}),
    (screens.Mode(15, 440, 0, 90, 0, 280, 0, 12, 0), {}),
    (screens.Mode(30, 700, 1, 80, 3, 420, 1, 4, 2), {"sync": "green"}),
    # Hsync is longer than the separator's usual threshold, and broad pulses are shorter
    (screens.Mode(12.5, 600, 20, 150, 20, 250, 4, 3, 9), {"sync": "composite"}),
    (screens.Mode(110, 900, 20, 90, 90, 900, 8, 6, 59, "interlace"), {"sync": "composite"}),
    # Sampled twice and four times
    (screens.Mode(7.5, 380, 20, 35, 40, 250, 4, 3, 9), {"sync": "green"}),
    (screens.Mode(3, 150, 8, 15, 17, 250, 4, 3, 9), {}),
    # A console's short line, just after the picture
    (screens.Mode(5.37, 256, 20, 25, 40, 224, 13, 3, 22),
     {"sync": "composite", "short_line_ns": 186, "short_line_at": -13}),
    # Hsync runs on into the picture
    (screens.Mode(16, 520, 10, 300, -120, 350, 2, 4, 24), {}),
    (PLAIN, {"hsync_duty_percent": 49, "sync": "composite"}),
    *((PLAIN, {"sync": "composite", "composite_sync": gate})
      for gate in ("xor", "and", "unserrated")),
    (PLAIN, {"vsync_offset_ns": -9000}),
    (PLAIN, {"vsync_offset_ns": 9000, "sync": "green"}),
], ids=str)
def test_odd_signals(mode, source):
    picture = drawn(screens.lettering, mode)
    assert_found(picture, mode=mode, **source)
    assert_found(picture, 40, mode=mode, quality="typical", **source)


@pytest.mark.parametrize("mhz", [4, 9, 13])
def test_sharp_edges_at_slow_clocks_are_missed_at_any_skew(mhz):
    total = round(mhz * 1000 / 15.7)
    mode = screens.Mode(mhz, total - 70, 15, 25, 30, 240, 4, 3, 15)
    picture = drawn(screens.pixel_art, mode, scale=1)
    for sixteenths in range(-7, 8, 2):
        assert_found(picture, 45, mode=mode, quality="typical",
                     skew_ps=round(1e6 / mhz * sixteenths / 16))


@pytest.mark.parametrize("chip", ["ad9883a,part=worst", "mst9883,part=worst,seed=2"])
def test_worst_parts(chip):
    picture = drawn(screens.pixel_art, PLAIN) * 7 // 8
    picture[100:200, 100:200] = 255
    assert_found(picture, 38, mode=PLAIN, chip=chip, quality="typical")


@pytest.mark.parametrize("seed", [2, 7, 8])
def test_white_that_is_a_code_too_strong_is_not_cut_off(seed):
    # Where the part's gain is 4% low, these levels are too strong by up to two codes.
    mode = screens.Mode(12.5, 320, 10, 30, 40, 240, 4, 3, 15)
    picture = drawn(screens.pixel_art, mode) * 7 // 8
    picture[100:200, 100:200] = 255
    for level_mv in range(730, 735):
        assert_found(picture, 40, mode=mode, chip=f"ad9883a,part=worst,seed={seed}",
                     level_mv=level_mv)


@pytest.mark.parametrize("mode", ["cga", "nes", "ega"])
def test_rows_in_pairs_do_not_halve_the_pixels(mode):
    size, = json.loads(vidadc("modes", "--json", mode).stdout)
    half = screens.lettering(random.Random(2), size["width"], size["height"] // 2)
    assert_found(half.repeat(2, 0), mode=mode)


def test_doubled_pixels_are_not_shown_narrower_than_high():
    assert_found(drawn(screens.pixel_art, PLAIN, scale=2), mode=PLAIN)


@pytest.mark.parametrize("kind", [screens.photo, screens.pixel_art])
def test_its_own_gain_cuts_nothing_off(kind):
    mode = screens.Mode(7.159, 320, 40, 32, 64, 223, 16, 7, 16)
    for seed in range(20):
        picture = kind(random.Random(seed), 320, 223)
        outcome = adjust(picture, mode=mode, quality="typical", seed=seed)
        assert outcome.sure and not outcome.findings, seed


def test_one_single_pixel_among_wide_ones_is_kept():
    picture = drawn(screens.photo, PLAIN)[:, ::2].repeat(2, 1)
    picture[50:150, 301] = 0
    assert_found(picture, mode=PLAIN)


@pytest.mark.parametrize("quality", ["ideal", "typical"])
def test_steps_of_a_code_or_two_are_detail_enough(quality):
    y, x = np.mgrid[:PLAIN.height, :PLAIN.width]
    waves = 128 + 80 * np.sin(np.dstack([x / 40 + y / 90, x / 33 - y / 31, y / 17 + x / 70]))
    assert_found(waves.astype(int), LEAST_DB[quality], mode=PLAIN, quality=quality)


@pytest.mark.parametrize("width, height, rate", [
    (1024, 600, "60"), (1280, 480, "72"), (1440, 600, "60rb"), (904, 700, "50")])
def test_cvt_gives_the_size_of_a_picture_with_black_borders(width, height, rate):
    picture = screens.photo(random.Random(1), width - 200, height - 20)
    assert_found(np.pad(picture, [(10, 10), (100, 100), (0, 0)]), mode=f"{width}x{height}@{rate}")


def test_a_soft_picture_is_not_taken_for_a_doubled_one():
    picture, source = screens.sweep_case("2026", 44)
    assert_found(picture, **source)


def test_a_pale_palette_is_not_taken_for_weak_white():
    picture = drawn(screens.pixel_art, PLAIN) // 2
    for channel in range(3):
        picture[100:200, 100 * channel:][:, :100, channel] = 242
    assert_found(picture, 45, mode=PLAIN, quality="typical")


def test_a_moving_picture_shows_its_clock():
    outcome = adjust(None, mode=screens.Mode(8, 400, 20, 40, 50, 240, 4, 3, 15), pattern="moving")
    assert outcome.report == "picture 400x240"
    assert not outcome.findings


@pytest.mark.parametrize("source", [{}, {"quality": "typical"}, {"hsync_duty_percent": 30}],
                         ids=str)
def test_a_boot_message_is_shown_whole_and_doubted(source):
    picture = drawn(screens.boot_message, PLAIN)
    # Where that long Hsync ends
    picture[:, 104:124] = 0
    outcome = adjust(picture, mode=PLAIN, **source)
    assert outcome.report.endswith("(unsure of its edges)")
    assert outcome.shown.shape[0] >= PLAIN.height and outcome.shown.shape[1] >= PLAIN.width
    assert (outcome.shown > 85).sum() == (picture > 85).sum()


@pytest.mark.parametrize("pattern", ["black", "white", "bars", "checker"])
def test_a_picture_without_detail_is_doubted(pattern):
    assert adjust(None, mode=PLAIN, pattern=pattern).report.endswith("(unsure of the pixel clock)")
