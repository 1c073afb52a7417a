# SPDX-License-Identifier: MIT
"""One boot, and the host goes through the mode table."""

import json

import numpy as np
import pytest

from common import vidadc
from linux_guest import Guest, random_picture

# Modes whose sync is that of another, and the size that the driver then names.
# docs/reference/linux.md has the same list.
TWINS = {
    "1440x240@60": (720, 240), "2880x240@60": (720, 240),
    "1440x288@50": (720, 288), "2880x288@50": (720, 288),
    "1440x480@60": (720, 480), "2880x480@60": (720, 480),
    "1440x480i@60": (720, 480), "2880x480i@60": (720, 480),
    "1440x576@50": (720, 576), "2880x576@50": (720, 576),
    "1440x576i@50": (720, 576), "2880x576i@50": (720, 576),
    "1680x720@24": (1280, 720),
    "1920x1080i@50rb": (720, 576),
}
# Its two fields have the same sync, so no capture can weave them.
UNWEAVABLE = "1920x1080i@50rb"
DEFAULT_RUN_TAKES_ONE_IN = 9


def modes_of(chip):
    return json.loads(vidadc("modes", "--json", "--chip", chip).stdout)


def set_by_hand(guest, mode):
    vertical = f"vfp={mode['vfront']},vs={mode['vsync']},vbp={mode['vback']}"
    if mode["interlaced"]:
        vertical += f",il_vfp={mode['vfront']},il_vs={mode['vsync']},il_vbp={mode['vback'] + 1}"
    guest.sh("v4l2-ctl --set-dv-bt-timings clear,width={width},height={height},"
             "interlaced={interlaced:d},pixelclock={clock_hz},hfp={hfront},hs={hsync},hbp={hback},"
             .format(**mode) + vertical)


def check(guest, mode):
    size = mode["width"], mode["height"]
    picture = guest.show(random_picture(*size), mode=mode["name"])
    guest.tune(*TWINS.get(mode["name"], size))
    if mode["name"] == UNWEAVABLE:
        return
    if mode["name"] in TWINS:
        set_by_hand(guest, mode)
    assert np.array_equal(guest.frame(), picture), mode["name"]
    assert not guest.findings(), mode["name"]


@pytest.mark.parametrize("chip, first, step", [
    ("cat9883c", 0, DEFAULT_RUN_TAKES_ONE_IN), ("mst9883", 4, DEFAULT_RUN_TAKES_ONE_IN),
    *(pytest.param(chip, 0, 1, marks=pytest.mark.slow)
      for chip in ("ad9883a", "mst9883", "cat9883c")),
])
def test_modes_are_found_and_captured_bit_for_bit(chip, first, step):
    modes = modes_of(chip)
    assert len(modes) > 80
    with Guest("--chip", chip) as guest:
        for mode in modes[first::step]:
            check(guest, mode)
