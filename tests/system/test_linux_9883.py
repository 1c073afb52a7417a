# SPDX-License-Identifier: MIT
"""The 9883 driver and its chip, seen from inside the guest."""

import re

import numpy as np
import pytest

from linux_guest import Guest, random_picture, succeed, until

CONTROL, POWERED = 0x0f, 0x02
STRIPES = np.tile([[[200] * 3, [40] * 3]], (480, 320, 1))


@pytest.fixture(scope="module", params=["ad9883a", "mst9883", "cat9883c"])
def booted(request):
    with Guest("--chip", request.param, "--mode", "640x480@60") as guest:
        yield guest


@pytest.fixture
def guest(booted):
    yield booted
    booted.sh("v4l2-ctl -c contrast=100,sampling_phase=1,brightness=1\n"
              "v4l2-ctl -c red_gain=1000,green_offset=0\n"
              "v4l2-ctl -c contrast=128,sampling_phase=16,brightness=0")


def assert_near(got, expected, codes):
    assert np.abs(got - np.clip(expected, 0, 255)).max() <= codes


def test_without_a_driver_the_chip_shows_its_reset_values():
    found, dump = succeed("--no-driver", "--exec", "i2cdetect -y -r 0; echo +; "
                          "i2cdump -y -r 0-0x13 0 0x4c b").split("+")
    assert re.findall(r" ([0-9a-f]{2})(?= )", found) == ["4c"]
    values = re.findall(r" ([0-9a-f]{2})(?= )", dump)
    # Table VI of the data sheet
    assert " ".join(values[1:]) == "69 d0 48 80 80 80 20 80 80 80 80 80 80 40 4e b8 20 00 00"


def test_a_gain_from_i2cset_survives_into_the_frames(guest):
    picture = guest.show(random_picture(640, 480))
    guest.sh("i2cset -f -y 0 0x4c 0x09 0xcc")
    full_scale_mv = 500 + 500 * 0xcc / 255
    assert_near(guest.frame(), picture * [1, 700 / full_scale_mv, 1], 0.5)


def test_a_phase_from_i2cset_survives_into_the_frames(guest):
    guest.show(STRIPES)
    guest.sh("i2cset -f -y 0 0x4c 0x04 0")
    # Phase 0 samples the middle of each edge.
    assert (guest.frame()[:, 1:] == 120).all()


def test_controls_act_as_their_units_say(guest):
    picture = guest.show(random_picture(640, 480))
    guest.sh("v4l2-ctl -c red_gain=800,green_offset=-20,brightness=10,contrast=144")
    # The registers' steps are up to 0.4% and one code.
    assert_near(guest.frame(), picture * [0.8, 1, 1] * 144 / 128 + [10, -10, 10], 1.5)
    guest.sh("v4l2-ctl -c sampling_phase=21")
    assert guest.register(0x04) == 21 << 3


def test_the_chip_sleeps_while_idle_and_wakes_for_a_frame(guest):
    picture = guest.show(random_picture(640, 480))
    until("power-down", lambda: not guest.register(CONTROL) & POWERED)
    assert np.array_equal(guest.frame(), picture)
    assert not guest.findings()


def test_log_status_tells_of_signal_and_chip(guest):
    log = guest.sh("v4l2-ctl --log-status")
    for text in ("sync stable: yes", "1050 half lines", "800 clocks a line",
                 "Hsync: yes, Vsync: yes, sync on green: no", "Sampling Phase: 16"):
        assert text in log
