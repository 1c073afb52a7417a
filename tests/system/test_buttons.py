# SPDX-License-Identifier: MIT
"""The guests' Auto button and input switch, and what a new signal undoes."""
import pytest

from common import assert_refused, noise, vidadc
from firmware_guest import passes, scenario

BOOT = "expect console picture within=30s\n"
AGAIN = "expect console picture within=10s\n"
EXACT = "expect frame\nexpect no-findings\n"
# Rounding Y, Pb and Pr to 8 bits leaves an error of about half a code in R, G and B.
NEARLY = "expect frame psnr=48\nexpect no-findings\n"
slow = pytest.mark.slow


def start(guest, chip="ad9883a"):
    noise("a.png", 640, 480)
    return f"guest {guest}\nchip {chip}\nsource mode=640x480@60 picture=a.png\n{BOOT}"


@pytest.mark.parametrize("guest", ["linux", "firmware"])
def test_the_input_switch_turns_with_the_source_and_by_itself(guest):
    passes(scenario(
        start(guest) + "source level-mv=900\nauto\n" + AGAIN
        + "source level-mv=700 encoding=ypbpr\n" + AGAIN + NEARLY
        # Above 576 lines the colours are those of BT.709.
        + "source mode=800x600@60\nexpect console 'picture 800x600' within=10s\n" + NEARLY
        + "input rgb\n" + AGAIN + "expect finding clamp-level\n"
        + "source encoding=rgb\n" + AGAIN + EXACT))


@slow
def test_a_switch_that_is_turned_before_linux_has_booted():
    passes(scenario("guest linux\nsource mode=640x480@60\nwait 0s\nsource encoding=ypbpr\nauto\n"
                    + BOOT + "expect frame psnr=48 within=10s\n"))


def test_only_our_guests_have_the_switch():
    for text, words in [("input vga", "the form"), ("input", "the form"),
                        ("machine microbit\ninput rgb", "input switch")]:
        assert_refused(vidadc("test", scenario(f"{text}\nexpect frame\n")), words)


@pytest.mark.parametrize("chip, more", [
    ("cat9883c", "84=0c 85=00"), pytest.param("ad9883a", "", marks=slow),
    pytest.param("mst9883", "", marks=slow)])
def test_auto_and_a_new_mode_undo_any_write_to_a_9883(chip, more):
    everything = " ".join(f"{number:02x}={value}" for number, value in zip(
        [*range(1, 0x14), 0x15],
        "10 00 c0 00 ff ff 00 ff 00 ff 00 fe 00 fb d0 07 01 ff ff 00".split()))
    passes(scenario(
        start("linux", chip) + f"poke {everything} {more}\nexpect console 'no '\nauto\n"
        + AGAIN + EXACT
        # Forced to the polarity of this mode, which the next one does not have
        + "poke 0e=84\nwait 1s\nexpect register 0e=84\n" + EXACT
        + "source mode=800x600@60\nexpect console 'picture 800x600' within=10s\n" + EXACT))


@slow
def test_auto_undoes_writes_to_the_sda_9206():
    passes(scenario(
        f"guest linux\nchip sda9206\n{BOOT}poke 01=f0 11=60\nexpect finding luma-delay\n"
        f"auto\n{AGAIN}expect register 01=40\nexpect register 11=66\nexpect no-findings\n"))
