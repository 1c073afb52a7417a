# SPDX-License-Identifier: MIT
"""Timings as people paste them, and the files that hold them."""
import json
import pathlib
import re
import struct
import subprocess

import numpy as np
import pytest

from common import BIN, TOP, assert_refused, load, noise, vidadc
from firmware_guest import Qemu

# VESA's 800x600 at 72 Hz, whose eight figures all differ
SVGA = "50 800 856 976 1040 600 637 643 666 +hsync +vsync"
FIGURES = "800 856 976 1040 600 637 643 666"
FB_MODE = """mode "800x600-72"
    # D: 50.00 MHz, H: 48.077 kHz, V: 72.19 Hz
    geometry 800 600 800 1200 16
    timings 20000 64 56 23 37 120 6
    hsync high
    vsync high
    rgba 5/11,6/5,5/0,0/0
endmode
"""
PI = "hdmi_timings=800 1 56 120 64 600 1 37 6 23 0 0 0 72 0 50000000 1"


def read(text, **options):
    """The modeline that the command makes of a text, and what it remarks."""
    result = vidadc("modes", "--json", text, **options)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)[0]["modeline"], result.stderr


@pytest.mark.parametrize("text", [
    f'xrandr --newmode "800x600_72.00" {SVGA}',
    f"$ xrandr --newmode mine {SVGA} && xrandr --addmode VGA-1 mine",
    f"xrandr --newmode '800x600 72' 50.00 \\\n  {FIGURES} +HSync +VSync; xrandr -s 0",
    f'Switchres: Modeline "800x600_72 48.07KHz 72.19Hz" 50.000000 {FIGURES}  +hsync +vsync',
    f'[ 9.1] (II) intel(0): Printing DDC gathered Modelines:\n'
    f'[ 9.1] (II) intel(0): Modeline "800x600"x72.2 {SVGA} (48.1 kHz eP)\n'
    f'[ 9.7] (II) intel(0): Modeline "800x600"x0.0 {SVGA} (48.1 kHz e)',
    f'Section "Monitor"\n HorizSync 30-70\n # Modeline "old" 40 {FIGURES}\n'
    f' Modeline "new" {SVGA}\nEndSection',
    'Mode "m"\n DotClock 50\n HTimings 800 856 976 1040\n VTimings 600 637 643 666\n'
    ' Flags "+HSync" "+VSync"\nEndMode',
    f"Modeline \u201c800x600\u201d\u00a050,00 {FIGURES} +hsync +vsync",
    f"800x600_72.00 50 MHz {FIGURES} +hsync +vsync",
    "50\n800 856 976 1040\n600 637 643 666\n+hsync\n+vsync",
    f'> > Modeline "mail" 50 {FIGURES}\n> > +hsync\n> > +vsync\n> Thanks',
    f'50 {FIGURES}\n"+hsync" "+vsync"', f'50 {FIGURES}\nFlags "+hsync"\npvsync',
    f"50 {FIGURES} (+hsync +vsync) (48 kHz)", f"50 {FIGURES}; +hsync; +vsync; xrandr -s 0",
    f"50 {FIGURES} \\ \n +hsync +vsync", SVGA.replace(" ", ", "),
    f"vcgencmd {PI.replace('=', ' ')} && tvservice -e 'DMT 87'",
    f'"800x600": 72 50000 {FIGURES} 0x40 0x5', f"\x1b[01;31m\x1b[KModeline\x1b[m {SVGA}\x1b[0m",
    f'[ 2.5] [drm:drm_mode_debug_printmodeline] Modeline 31:"800x600" 72 50000 {FIGURES} 0x48 0x5',
    f"  #3 800x600 72.19 {FIGURES} 50000 flags: phsync, pvsync; type: driver",
    f"#3 800x600 72.19 {FIGURES}\n50000 flags: phsync,\npvsync; type: driver",
    f'"800x600": 72 50000\n{FIGURES} 0x40\n0x5', "video_mode=800,56,120,64,600,37,6,23,50000,\n1,1",
    PI.replace(" 72 ", " 72.188 "), PI.replace(" 72 ", "\n72 "),
    "  800x600 (0x4d) 50.000MHz +HSync +VSync *current +preferred\n"
    "        h: width   800 start  856 end  976 total 1040 skew    0 clock  48.08KHz\n"
    "        v: height  600 start  637 end  643 total  666           clock  72.19Hz",
    "video_mode=800,56,120,64,600,37,6,23,50000,1,1",
    "[MiSTer]\n;video_mode=8\nvideo_mode = 800, 56,120,64,600,37,6,23,50000,+vsync,+hsync ; SVGA",
    PI, "hdmi_group=2\nhdmi_mode=87\n" + PI.replace("hdmi", "dpi"),
    FB_MODE, FB_MODE.replace("\n    # D", " #D").replace("\n", "\r\n"),
    'mode "a" / geometry 800 600 800 600 8 / timings 20000 64 56 23 37 120 6 / hsync high / '
    "vsync high / endmode",
])
def test_every_form(text):
    assert read(text) == (SVGA, "")
    pathlib.Path("saved").write_text(text, encoding="utf-16")
    assert read("saved") == (SVGA, "")


@pytest.mark.parametrize("text, ending", [
    (f"50 {FIGURES} \u2013hsync \u2212vsync", "-hsync -vsync"),
    (f"50 {FIGURES} DoubleScan +vsync", "-hsync +vsync doublescan"),
    (f"50 {FIGURES} Composite", "-hsync -vsync composite"),
    (f"50 {FIGURES} -hsync +CSync", "+hsync -vsync composite"),
    (f'"a": 36 50000 {FIGURES} 0x0 0x129', "-hsync -vsync doublescan composite"),
    (FB_MODE.replace("hsync high", "double true"), "-hsync +vsync doublescan"),
    (PI.replace("800 1", "800 0"), "-hsync +vsync"),
    ("video_mode=800,56,120,64,600,37,6,23,50000", "-hsync -vsync"),
    ("video_mode=800,56,120,64,600,37,6,23,50000,0,1", "-hsync +vsync"),
])
def test_flags(text, ending):
    assert read(text) == (f"50 {FIGURES} {ending}", "")


@pytest.mark.parametrize("text, name", [
    ("hdmi_cvt=1024 600 60 6 0 0 0", "1024x600"), ("hdmi_cvt 1024 600 50 3 0 0 1", "1024x600R@50"),
    ("hdmi_cvt=1024 600 59.94\n3 0 0 1", "1024x600R@59.94"),
    ("video_mode=1024,600,60", "1024x600R"), ("video_mode=1024,600,59.5,cvt", "1024x600@59.5"),
])
def test_forms_that_ask_for_cvt(text, name):
    assert read(text) == read(name)


@pytest.mark.parametrize("text, meant, words", [
    ("13.5 720 739 801 858 480 488 494 524 interlace", "480i", "524 lines is taken as 525"),
    ("13.5 720 732 795 864 576 581 587 625 interlace", "576i", "rounded down to 2 and 3"),
    (PI.replace(" 72 ", " 60 "), SVGA, "rate of 60 is ignored"),
    (FB_MODE.replace("endmode", "gsync high\nendmode"), SVGA, "sync=green"),
])
def test_nothing_is_changed_silently(text, meant, words):
    modeline, remark = read(text)
    assert modeline == read(meant)[0] and words in remark


def test_an_even_total_can_be_kept():
    text = "72 1920 1952 2120 2304 1080 1126 1136 1250 +hsync -vsync interlace even-total"
    assert read(text) == read("1920x1080i@50rb") == (text, "")


@pytest.mark.parametrize("text, words", [
    (f"{SVGA}\n40 {FIGURES}", "more than one"), (f"{PI}\nhdmi_cvt=800 480 60", "more than one"),
    (f"{SVGA}\n50 {FIGURES}", "+hsync +vsync' and '50 800"), (f"50 {FIGURES}\n+ hsync", "'+'"),
    (f"{SVGA} -hsync", "both positive and negative"), (f"{SVGA} hskew 3", "'hskew'"),
    (f'"a": 72 50000 {FIGURES} 0x40 0x205', "'0x205'"), ('Modeline "a" 50 800', "four vertical"),
    (f"{SVGA} interlace doublescan", "double scan"), ("video_mode=8", "MiSTer's own list"),
    ("video_mode=800,56,120,64,600,37,6,23", "needs 9 figures"),
    ("video_mode=800,56,120,64,600,37,6,23,50000,pr", "'pr'"),
    (PI[:-2], "needs 17 figures"), (PI.replace("0 0 0 72", "0 0 2 72"), "repetition"),
    (PI.replace("72 0", "72 1"), "as lines of a frame"), ("hdmi_cvt=800 480 60 6 1", "margins"),
    ("timings 20000 64 56 23 37 120 6", "geometry"), (FB_MODE.replace("vsync", "vsink"), "vsink"),
    (FB_MODE.replace("vsync high", "vsync 1"), "high, low"), ("mine.txt", "No such file"),
    (f"50 {FIGURES} +hsync\nSent from my phone\n+vsync", "'+vsync' stands apart"),
    (f'"a": 72 50000 {FIGURES} 0x40 0x1\n5', "'5' stands apart"),
    ("/dev/zero", "limit"), (".", "directory"),
])
def test_refusals(text, words):
    assert_refused(vidadc("modes", text), words)


def test_every_mode_of_fbset():
    """Each comes with its rates in a comment."""
    text = pathlib.Path("/etc/fb.modes").read_text()
    entries = re.findall(r'^(mode "[^"]*"\s*# D: ([\d.]+) MHz, H: ([\d.]+) kHz.*?endmode)', text,
                         re.M | re.S)
    modes = json.loads(vidadc("modes", "--json", *(entry[0] for entry in entries)).stdout)
    assert len(modes) == len(entries) > 30
    for mode, (entry, mhz, khz) in zip(modes, entries):
        assert mode["clock_hz"] / 1e6 == pytest.approx(float(mhz), rel=0.01), entry
        # The geometry of this one is a slip in the file.
        if "1280x1024-43-lace" not in entry:
            assert mode["clock_hz"] / mode["htotal"] / 1e3 == pytest.approx(float(khz), rel=0.01)
    assert_refused(vidadc("modes", "/etc/fb.modes"), "more than one")


def edid(descriptor, established=b"", standard=b"", revision=4):
    block = (b"\0" + b"\xff" * 6 + bytes(11) + bytes([1, revision])).ljust(35, b"\0")
    block += established.ljust(3, b"\0") + standard.ljust(16, b"\1")
    block = (block + descriptor).ljust(127, b"\0")
    return block + bytes([-sum(block) % 256])


def detailed_timing(khz, h, v, features, border=0):
    """Each axis is: active, blanking, front porch, sync."""
    return struct.pack(
        "<H16B", khz // 10, h[0] & 255, h[1] & 255, h[0] >> 8 << 4 | h[1] >> 8,
        v[0] & 255, v[1] & 255, v[0] >> 8 << 4 | v[1] >> 8, h[2] & 255, h[3] & 255,
        (v[2] & 15) << 4 | v[3] & 15, h[2] >> 8 << 6 | h[3] >> 8 << 4 | v[2] >> 4 << 2 | v[3] >> 4,
        0, 0, 0, border, border, features)


SVGA_EDID = edid(detailed_timing(50000, (800, 240, 56, 120), (600, 66, 37, 6), 0x1e))


@pytest.mark.parametrize("descriptor", [
    detailed_timing(148500, (1920, 720, 528, 44), (1080, 45, 4, 5), 0x1a),
    detailed_timing(90000, (1000, 900, 20, 300), (700, 300, 50, 20), 0x1c),
])
def test_edid_against_edid_decode(descriptor):
    pathlib.Path("edid").write_bytes(edid(descriptor))
    decoded = subprocess.run(["edid-decode", "-X", "edid"], capture_output=True, text=True).stdout
    modeline, remark = read("edid")
    assert modeline == read(re.search("Modeline.*", decoded)[0])[0] and "preferred" in remark
    assert read(decoded)[0] == modeline


@pytest.mark.parametrize("descriptor, name", [
    (detailed_timing(31500, (640, 192, 16, 40), (480, 40, 1, 3), 0x18, border=8), "640x480@72"),
    (detailed_timing(74250, (1920, 280, 88, 44), (540, 22, 2, 5), 0x9e), "1080i"),
    (detailed_timing(72000, (1920, 384, 32, 168), (540, 85, 23, 5), 0x9a), "1920x1080i@50rb"),
    (b"\0\0\0\xfc\0a monitor\n   " + b"\1" * 18 + SVGA_EDID[54:72], "800x600@72"),
])
def test_edids_with_borders_and_interlace(descriptor, name):
    pathlib.Path("edid").write_bytes(edid(descriptor))
    assert read("edid")[0] == read(name)[0]


@pytest.mark.parametrize("row", [
    lambda at, data: "\t\t" + data.hex(), lambda at, data: "[ 9.1] (II) intel(0): \t" + data.hex(),
    lambda at, data: f"{at:08x}: {data.hex(' ', 2)}  ................",
    lambda at, data: f"{at:08x}  {data.hex(' ')}  |................|",
    lambda at, data: "".join(f"0x{byte:02X}, " for byte in data),
    lambda at, data: f"{at:02X} | {data.hex(' ').upper()}",
    lambda at, data: f"{at:04x}  {data.hex(' ')}",
    lambda at, data: '"EDID"=hex:' * (not at) + data.hex(",") + ",\\" * (at < 112),
])
def test_dumps_of_an_edid(row):
    rows = [row(at, SVGA_EDID[at:at + 16]) for at in range(0, 128, 16)]
    assert read("-", input="EDID:\n" + "\n".join(rows))[0] == SVGA


@pytest.mark.parametrize("command", [
    "hexdump", "hexdump -C", "hexdump -x", "od -x", "od -tx1", "od -Ax -tx1z", "od -v -An -tx1",
    "xxd", "xxd -p", "xxd -i", "xxd -g1"])
def test_an_edid_as_real_tools_dump_it(command):
    pathlib.Path("edid").write_bytes(SVGA_EDID)
    printed = subprocess.check_output([*command.split(), "edid"], text=True)
    assert read("-", input=printed)[0] == SVGA


@pytest.mark.parametrize("established, standard, revision, name", [
    (b"\x80", b"", 0, "720x400@70"), (b"\x21\x06", b"", 1, "1024x768@75"),
    (b"\0\0\x80", b"\0\0  ", 2, "1152x870@75"), (b"\xff\xfe", b"\x81\x80", 3, "1280x1024@60"),
    (b"\x20", b"\x71\x4a", 3, "1152x864@70gtf"), (b"\x20", b"\x71\x4a", 4, "1152x864@70cvt"),
    (b"", b"\x95\0", 3, "1440x900@60"), (b"", b"\x45\0", 2, "800x800@60gtf")])
def test_an_edid_without_a_detailed_timing(established, standard, revision, name):
    pathlib.Path("edid").write_bytes(edid(b"\1" * 72, established, standard, revision))
    modeline, remark = read("edid")
    assert modeline == read(name)[0] and "largest mode that it lists" in remark


def test_each_established_timing_against_edid_decode():
    for bit in range(17):
        pathlib.Path("edid").write_bytes(edid(b"", (0x800000 >> bit).to_bytes(3, "big")))
        decoded = subprocess.run(["edid-decode", "edid"], capture_output=True, text=True).stdout
        listed = re.search(r"Established Timings.*\n.* (\d+x\d+i?) +([\d.]+) Hz", decoded)
        assert read("edid")[0] == read("{}@{}".format(*listed.groups()))[0]


@pytest.mark.parametrize("data, words", [
    (SVGA_EDID[:100], "cut short"), (SVGA_EDID[:-1] + b"\1", "checksum"),
    (SVGA_EDID.hex("\n", 4).encode(), "rows of 16 bytes"),
    (edid(b"\0\0\0\xfc"), "no preferred timing"),
    ((SVGA_EDID.hex() + "\n" + edid(b"").hex()).encode(), "more than one"),
])
def test_bad_edids(data, words):
    pathlib.Path("edid").write_bytes(data)
    assert_refused(vidadc("modes", "edid"), "'edid'", words)


def test_a_name_wins_over_a_file():
    pathlib.Path("vga").write_text(SVGA)
    assert read("vga") == read("640x480") and read("./vga")[0] == SVGA


def test_double_scan_from_a_file_through_digitize():
    pathlib.Path("mode.txt").write_text(
        'Modeline "640x240" 25.175 640 656 752 800 240 245 246 262 DoubleScan\n')
    picture = noise("in.png", 640, 240)
    result = vidadc("digitize", "in.png", "--mode", "mode.txt", "--crop", "148,34,640,480", "--i2c",
                    TOP / "examples/i2c/ad9883a-vga.i2c", "--strict", "-o", "out.png")
    assert result.returncode == 0, result.stderr
    assert np.array_equal(load("out.png"), picture.repeat(2, axis=0))


def test_a_scenario_finds_files_beside_itself():
    pathlib.Path("here").mkdir()
    pathlib.Path("here/monitor.edid").write_bytes(SVGA_EDID)
    pathlib.Path("here/vga.txt").write_text("video_mode=640,16,96,48,480,10,2,33,25175\n")
    pathlib.Path("here/a.scenario").write_text(
        'vidadc-scenario 1\nsource mode=monitor.edid\nexpect console "picture 800x600@72"\n'
        'source mode=vga.txt skew-drift-ps=100 double-scan=on\n'
        'expect console "picture 640x480@60"\nexpect frame\n')
    result = vidadc("test", "here/a.scenario")
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stderr.count("preferred timing") == 1


def test_qemu_says_what_it_computes_and_opens_no_file():
    def start(mode):
        return subprocess.run(
            [BIN / "qemu-system-arm", "-M", "none", "-display", "none", "-monitor", "stdio",
             "-object", f"vidadc-source,id=src,mode={mode}"],
            input="quit\n", capture_output=True, text=True, timeout=30)

    result = start("1024x600")
    assert result.returncode == 0 and "computed by CVT" in result.stderr
    pathlib.Path("mode.txt").write_text(SVGA)
    assert_refused(start("./mode.txt"), "unknown mode")


def test_qemu_takes_the_properties_of_old_machines():
    values = {"composite-sync": "and", "vsync-offset-ns": -300, "hsync-duty-percent": 30,
              "double-scan": True, "short-line-ns": 186, "short-line-at": -13,
              "skew-drift-ps": -5000, "warm-up-ms": 10}
    typed = ",".join(f"{name}={str(value).lower()}" for name, value in values.items())
    with Qemu("-M", "none", "-object", f"vidadc-source,id=typed,mode=nes,{typed}",
              qtest=True) as qemu:
        qemu.execute("object-add", **{"qom-type": "vidadc-source", "id": "added"}, **values)
        for source in ("typed", "added"):
            assert {name: qemu.get(source, name) for name in values} == values
        assert (qemu.get("typed", "sync"), qemu.get("added", "sync")) == ("composite", "separate")
