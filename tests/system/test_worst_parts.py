# SPDX-License-Identifier: MIT
"""Our guests on parts at the data sheets' limits, with cables at the standards' limits."""
import random

import pytest

from firmware_guest import passes, scenario

FAMILY = ["ad9883a", "ad9883a,grade=b", "mst9883", "cat9883c"]
VGA_PIXEL_PS = 39722
# A column out of place costs far more than 40 dB leaves, in each of these.
PATTERNS = ["stripes", "checker", "ramp", "bars"]


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(n, marks=pytest.mark.slow) for n in range(quick, slow))]


def check(guest, chip, source, frame="psnr=40 levels=any"):
    passes(scenario(f"guest {guest}\nchip {chip}\nsource {source}\n"
                    f'expect console "picture" within=30s\nexpect frame {frame} within=100ms\n'
                    "expect no-findings within=0s\n"))


def cable(seed, pixel_ps=VGA_PIXEL_PS):
    """Half of the draws are at a limit."""
    draw = random.Random(seed)

    def within(limit):
        return draw.choice([draw.randint(-limit, limit), draw.choice([-limit, limit])])

    return (f"skew-ps={within(pixel_ps // 2)} level-mv={700 + within(35)} "
            f"clock-error-ppm={within(5000)}")


@pytest.mark.parametrize("guest, seed", [
    *(("firmware", seed) for seed in range(4)), ("linux", 1),
    *(pytest.param("firmware", seed, marks=pytest.mark.slow) for seed in range(4, 48)),
    *(pytest.param("linux", seed, marks=pytest.mark.slow) for seed in range(2, 9))])
def test_rgb(guest, seed):
    check(guest, f"{FAMILY[seed % 4]},part=worst,seed={seed}",
          f"mode=640x480@60 pattern={PATTERNS[(seed + seed // 4) % 4]} {cable(seed)}")


@pytest.mark.parametrize("guest", ["firmware", pytest.param("linux", marks=pytest.mark.slow)])
@pytest.mark.parametrize("pixels", [-0.53, 0.53])
@pytest.mark.parametrize("pattern", ["stripes", pytest.param("ramp", marks=pytest.mark.slow)])
def test_one_lit_edge_tells_early_from_late(guest, pixels, pattern):
    check(guest, "ad9883a,part=worst",
          f"mode=640x480@60 pattern={pattern} skew-ps={round(pixels * VGA_PIXEL_PS)}")


@pytest.mark.parametrize("guest", ["firmware", pytest.param("linux", marks=pytest.mark.slow)])
def test_a_strong_signal_gets_its_true_levels(guest):
    # 735 mV fills the range even where the gain is 4% low, so nothing needs fitting.
    check(guest, "ad9883a,part=worst,seed=3", "mode=640x480@60 pattern=bars level-mv=735",
          "psnr=40")


def test_a_checkerboard_does_not_mislead_the_linux_guests_divider():
    # Its squares are a whole number of samples wide with 650 clocks in a line too.
    check("linux", "ad9883a,part=worst,seed=869340",
          "mode=640x480@60 pattern=checker skew-ps=-10325")


@pytest.mark.parametrize("seed", seeds(1, 8))
def test_ypbpr_on_a_9883(seed):
    check("firmware", f"{FAMILY[seed % 4]},part=worst,seed={seed}",
          f"mode=480p encoding=ypbpr sync=green pattern=checker {cable(seed, 37037)}")


@pytest.mark.parametrize("seed", seeds(1, 8))
def test_tvp7002(seed):
    check("firmware", f"tvp7002,part=worst,seed={seed}",
          f"mode=640x480@60 pattern=checker {cable(seed, 39722)}")


@pytest.mark.parametrize("seed", seeds(1, 8))
def test_sda9206(seed):
    # The chip has no phase to set, so skew would smear the ramp's bright end.
    check("firmware", f"sda9206,part=worst,seed={seed}", f"pattern=ramp {cable(seed, 0)}")


@pytest.mark.parametrize("seed", seeds(1, 4))
def test_black_is_black_on_the_sda9206(seed):
    # Untrimmed, its 6 codes of offset would be 8 or more on the screen, which is 30 dB.
    check("firmware", f"sda9206,part=worst,seed={seed}", "pattern=black", "psnr=42")


def test_noise_alone_leaves_the_firmwares_gain_as_it_is():
    passes(scenario("source mode=640x480@60 pattern=stripes quality=typical\n"
                    'expect console "picture"\n' +
                    "".join(f"expect register 0{gain}=66 within=0s\n" for gain in "89a")))
