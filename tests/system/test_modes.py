# SPDX-License-Identifier: MIT
"""The mode table against edid-decode, and modes as people type them."""
import json
import re
import subprocess

import pytest

from common import assert_refused, vidadc

FIGURES = ("clock_hz", "width", "hfront", "hsync", "hback", "height", "vfront", "vsync", "vback",
           "hsync_positive", "vsync_positive", "interlaced")


def modes(*arguments):
    result = vidadc("modes", "--json", *arguments)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def figures(mode):
    return tuple(mode[name] for name in FIGURES)


def edid_decode(*arguments):
    return subprocess.run(["edid-decode", *arguments], capture_output=True, text=True,
                          check=True).stdout


def standard_figures(kind, number):
    text = edid_decode(kind, number)
    width, height, interlaced, mhz = re.search(r"(\d+)x(\d+)(i?) .* ([\d.]+) MHz", text).groups()

    def get(name):
        return int((re.search(name + r" +(\d+)", text) or [0, 0])[1])

    return (round(float(mhz) * 1e6), int(width), get("Hfront") + get("Hborder"), get("Hsync"),
            get("Hback") + get("Hborder"), int(height), get("Vfront") + get("Vborder"),
            get("Vsync"), get("Vback") + get("Vborder"), "Hpol P" in text, "Vpol P" in text,
            bool(interlaced))


@pytest.mark.parametrize("kind", ["dmt", "vic"])
def test_every_standard_mode_up_to_162_mhz(kind):
    table = {figures(mode) for mode in modes()}
    listed = re.findall(r"^\w+ +(\w+):.* ([\d.]+) MHz", edid_decode(f"--list-{kind}s"), re.M)
    wanted = [number for number, mhz in listed if float(mhz) <= 162]
    assert len(wanted) > 50
    assert [n for n in wanted if standard_figures(f"--{kind}", n) not in table] == []


def test_every_name_means_its_own_mode():
    table = modes()
    assert modes(*(mode["name"] for mode in table)) == table


@pytest.mark.parametrize("typed, name", [
    ("1024X768", "1024x768@60"), ("1024x768@60Hz", "1024x768@60"), ("1024×768@60", "1024x768@60"),
    (" 1024 x 768 @ 60 Hz\r\n", "1024x768@60"), ("1024x768_60.00", "1024x768@60"),
    ("XGA", "1024x768@60"), ("xga@75", "1024x768@75"), ("SXGA+", "1400x1050@60"),
    ("640x480@59.94", "640x480@60"), ("640x480@72.8", "640x480@72"), ("720x400", "720x400@70"),
    ("PAL", "720x576i@50"), ("NTSC", "720x480i@60"), ("576p", "720x576@50"),
    ("240p", "720x240@60"), ("720p", "1280x720@60"), ("720p50", "1280x720@50"),
    ("1080p60", "1920x1080@60"), ("1080i", "1920x1080i@60"), ("1080i50", "1920x1080i@50"),
    ("1920x1080p24", "1920x1080@24"), ("1280x800", "1280x800@60"),
    ("1280x800@60rb", "1280x800@60rb"), ("1920x1200@60", "1920x1200@60rb"),
    ("1024x768i@43", "1024x768i@87"), ("1080i25", "1920x1080i@50"),
    ("480i29.97", "720x480i@60"),
])
def test_names_as_typed(typed, name):
    assert modes(typed) == modes(name)
    assert modes(typed)[0]["name"] == name


def test_ntsc_rates_slow_the_clock():
    assert modes("1080p59.94")[0]["clock_hz"] == round(148.5e6 / 1.001)


@pytest.mark.parametrize("modeline, name", [
    ("65 1024 1048 1184 1344 768 771 777 806 -hsync -vsync", "1024x768@60"),
    ('\tModeLine "1024x768" 65.0 1024 1048 1184 1344 768 771 777 806 -HSync -VSync # VESA\r\n',
     "1024x768@60"),
    ('# 1280x800 59.81 Hz (CVT 1.02MA) hsync: 49.70 kHz; pclk: 83.50 MHz\n'
     'Modeline "1280x800_60.00"   83.50  1280 1352 1480 1680  800 803 809 831 -hsync +vsync',
     "1280x800@60"),
    ("74.25 1920 2008 2052 2200 1080 1084 1094 1125 +hsync +vsync Interlace", "1080i"),
    ("85.5 1024 1048 1144 1336 768 769 772 800 +hsync +vsync", "1024x768@80"),
])
def test_modelines(modeline, name):
    assert modes(modeline) == modes(name)


@pytest.mark.parametrize("typed, words", [
    ("1024x768@61", "1024x768@60"), ("1000x700", "1024x768@60"), ("huge", "like 1024x768@60"),
    ("", "unknown mode"), ("1024x768@60rb", "1024x768@60"),
    ("65 1024 1048 1184 1344 768 771 777", "four vertical"),
    ("65 1024 1000 1184 1344 768 771 777 806", "must rise"),
    ("65000 1024 1048 1184 1344 768 771 777 806", "MHz"),
    ("65 1024 1048 1184 1344 768 771 777 806 doublescan", "doublescan"),
    ("65 1024 1048 1184 99999 768 771 777 806", "99999"),
])
def test_bad_modes(typed, words):
    assert_refused(vidadc("modes", typed), words)


def test_modes_of_a_chip():
    def names(chip):
        return {mode["name"] for mode in modes("--chip", chip)}

    assert "1920x1080@60" in names("cat9883c") - names("ad9883a")
    assert names("sda9206") == {"720x240@60", "720x288@50", "720x480i@60", "720x576i@50"}
