# SPDX-License-Identifier: MIT
"""The mode tables and CVT against edid-decode, and names as people type them."""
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


def decoded_figures(text):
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
    assert [n for n in wanted if decoded_figures(edid_decode(f"--{kind}", n))
            not in table] == []


def test_established_timings_are_found_by_size_and_rate():
    listed = re.split(r"^Byte ", edid_decode("--list-established-timings", "-L"), flags=re.M)[1:18]
    names = ["{}@{}".format(*re.search(r"(\d+x\d+i?) +([\d.]+) Hz", text).groups())
             for text in listed]
    different = [mode["name"] for mode, text in zip(modes(*names), listed)
                 if figures(mode) != decoded_figures(text)]
    # The BIOS's own text mode, which edid-decode gives a rounded clock and other porches
    assert different == ["720x400@70"] and names[-1].startswith("1152x870")


def test_cvt_against_edid_decode():
    sizes = [(320, 240), (800, 480), (1024, 600), (1152, 864), (1280, 1024), (1366, 768),
             (1440, 900), (1000, 700), (1920, 1080)]
    cases = [(width, height, rate, kind) for width, height in sizes for rate in (47, 60, 72.5, 100)
             for kind in ("", ",rb=1", ",interlaced") if (width, kind) != (320, ",interlaced")]
    names = [f"{width}x{height}{'i' * ('lace' in kind)}M{'R' * ('rb' in kind)}@{rate}"
             for width, height, rate, kind in cases]
    for name, mode, case in zip(names, modes(*names), cases):
        expected = decoded_figures(edid_decode("--cvt", "w={},h={},fps={}{}".format(*case)))
        assert figures(mode) == expected, name


def test_gtf_against_edid_decode():
    sizes = [(640, 480), (800, 480), (1024, 768), (1152, 864), (1366, 768), (1600, 1200)]
    cases = [(width, height, rate, kind) for width, height in sizes for rate in (50, 60, 72.5, 100)
             for kind in ("", ",interlaced") if height >= 768 or not kind]
    for width, height, rate, kind in cases:
        name = f"{width}x{height}{'i' * bool(kind)}@{rate}gtf"
        decoded = edid_decode("--gtf", f"w={width},h={height},fps={rate}{kind}")
        # At low line rates the formula's sync pulse starts inside the picture.
        if re.search(r"Hfront +-", decoded):
            assert_refused(vidadc("modes", name), "GTF has no mode")
        else:
            assert figures(modes(name)[0]) == decoded_figures(decoded), name
    assert modes("gtf 800 600 75", "800x600 75Hz (GTF)") == modes("800x600@75gtf") * 2
    assert modes("cvt 800 600 75") == modes("800x600M@75")


@pytest.mark.parametrize("typed, forced, words", [
    ("800x480", "800x480M@60", "29.5 800 824 896 992"), ("1920x1080R", "1920x1080MR@60", "138.5"),
    ("1024x768@61", "1024x768M@61", "have 1024x768@60,"), ("1152x864@60", "1152x864M", "@75"),
    ("1024x768@60rb", "1024x768MR", "1024x768@120rb"), ("256x224", "256x224M", "snes"),
    ("1024x600_60.00", "1024x600M", "49 1024"),
])
def test_what_no_table_has_is_computed_and_said(typed, forced, words):
    said = vidadc("modes", typed).stderr
    assert "computed by CVT" in said and words in said
    assert modes(typed) == modes(forced)


# The line rates in kHz and field rates in Hz for which these machines are known
@pytest.mark.parametrize("typed, size, khz, hz", [
    ("320x200", (320, 400), 31.469, 70.086), ("Mode 13h", (320, 400), 31.469, 70.086),
    ("640x400@70", (640, 400), 31.469, 70.086), ("640x350@70", (640, 350), 31.469, 70.086),
    ("mode-x", (320, 480), 31.469, 59.940), ("640x480@67", (640, 480), 35.000, 66.667),
    ("Mac Plus", (512, 342), 22.255, 60.147), ("512x384", (512, 384), 24.480, 60.147),
    ("1152x900", (1152, 900), 61.796, 65.950), ("1152x900@76", (1152, 900), 71.713, 76.047),
    ("MDA", (720, 350), 18.432, 49.816), ("CGA", (640, 200), 15.700, 59.923),
    ("EGA", (640, 350), 21.851, 59.865), ("PC-98", (640, 400), 24.826, 56.423),
    ("Hercules", (720, 348), 18.519, 50.050),
    ("X68000", (768, 512), 31.500, 55.458), ("Amiga", (640, 256), 15.625, 49.920),
    ("amiga_ntsc", (640, 200), 15.734, 59.826), ("amiga-lace", (640, 512), 15.625, 50.000),
    ("Atari ST", (320, 200), 15.666, 50.053), ("atari-st-mono", (640, 400), 35.809, 71.475),
    ("NES", (256, 240), 15.746, 60.099), ("nes-pal", (256, 240), 15.602, 50.007),
    ("SNES", (256, 224), 15.746, 60.099), ("Genesis", (320, 224), 15.700, 59.923),
    ("MegaDrive PAL", (320, 224), 15.557, 49.701), ("Neo Geo", (320, 224), 15.625, 59.186),
])
def test_machines(typed, size, khz, hz):
    mode, = modes(typed)
    line_hz = mode["clock_hz"] / mode["htotal"]
    assert (mode["width"], mode["height"]) == size and mode["origin"]
    assert line_hz / 1000 == pytest.approx(khz, abs=0.001)
    assert line_hz / mode["vtotal"] * (1 + mode["interlaced"]) == pytest.approx(hz, abs=0.001)


# From the counters of the 6845, the EGA's CRTC and the ST's GLUE
@pytest.mark.parametrize("typed, lines", [
    ("hercules", (0, 16, 6)), ("ega", (0, 13, 2)), ("atari-st", (47, 3, 63)),
    ("atari-st-medium", (47, 3, 63)), ("atari-st-high", (64, 1, 36))])
def test_vertical_blanking_of_machines(typed, lines):
    mode, = modes(typed)
    assert (mode["vfront"], mode["vsync"], mode["vback"]) == lines


def test_every_alias_and_modeline_means_its_own_mode():
    aliases = [(alias, mode) for mode in modes("--machines") for alias in mode["aliases"].split()]
    assert modes(*(alias for alias, _ in aliases)) == [mode for _, mode in aliases]
    table = modes()
    for mode, again in zip(table, modes(*(mode["modeline"] for mode in table))):
        assert again["modeline"] == mode["modeline"] and figures(again) == figures(mode)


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
    ("480i29.97", "720x480i@60"), ("1024x768 75Hz", "1024x768@75"), ("1024x768x75", "1024x768@75"),
    ("1024x768-24@75", "1024x768@75"), ("1024x768x32 @ 75 Hz", "1024x768@75"),
    ("1024x768x16 75Hz", "1024x768@75"), ("1024 by 768 at 75 Hz", "1024x768@75"),
    ("1024*768, 75Hz", "1024x768@75"), ("1024x768 (75 Hz)", "1024x768@75"),
    ("   1024x768      75.03*+", "1024x768@75"), ("640x480@72,8", "640x480@72"),
    ("video=VGA-1:1024x768-32@75e", "1024x768@75"), ("1280x800R", "1280x800@60rb"),
    ("1920x1080-24", "1920x1080@24"), ("1 920 x 1 080", "1920x1080@60"),
    ("video=1920x1080@50i", "1920x1080i@50"), ("1920x1080 interlaced", "1920x1080i@60"),
    ("640x400", "640x400@85"), ("800x600rb", "800x600@120rb"), ("832x624", "832x624@75"),
    ("PAL60", "720x480i@60"), ("PAL 60 Hz", "720x480i@60"), ("PAL-M", "720x480i@60"),
    ("Mode 12h", "640x480@60"), ("vga-03h", "720x400@70"), ("U:1024x768p-75", "1024x768@75"),
    ("1024x768 @ 75Hz (4:3)", "1024x768@75"), ("1024x768, 32-bit, 75 Hz", "1024x768@75"),
    ("1024x768x16bpp@75", "1024x768@75"), ("1024x768 32bpp", "1024x768@60"),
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
    ("1024x768x24", "colour depth"), ("1024x768-16", "colour depth"), ("640x480x256", "depth"),
    ("1024x768 32", "colour depth"), ("1024x768@0", "unknown mode"), ("1080p60i", "unknown mode"),
    ("NTSC50", "unknown mode"), ("vga-12", "unknown mode"),
    ("123x45", "CVT has no mode"), ("800x600@5", "10 to 300"), ("9000x600", "4096"),
    ("2.9 256 266 290 320 224 234 237 256", "from 3 to"),
    ("15 512 526 900 704 342 342 346 370", "half a line"),
    ("huge", "like 1024x768@60"), ("", "unknown mode"),
    ("65 1024 1048 1184 1344 768 771 777", "four vertical"),
    ("65 1024 1000 1184 1344 768 771 777 806", "must rise"),
    ("65000 1024 1048 1184 1344 768 771 777 806", "MHz"),
    ("65 1024 1048 1184 1344 768 771 777 806 triplescan", "triplescan"),
    ("65 1024 1048 1184 99999 768 771 777 806", "99999"),
])
def test_bad_modes(typed, words):
    assert_refused(vidadc("modes", typed), words)


def test_modes_of_a_chip():
    def names(chip):
        return {mode["name"] for mode in modes("--chip", chip)}

    assert "1920x1080@60" in names("cat9883c") - names("ad9883a")
    assert names("sda9206") == {"720x240@60", "720x288@50", "720x480i@60", "720x576i@50"}
