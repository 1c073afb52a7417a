# SPDX-License-Identifier: MIT
"""Whatever a run was started with, the panel saves a scenario that "vidadc test" passes."""
import os
import pathlib
import shutil

import pytest

from common import TOP, noise, vidadc
from firmware_guest import build_variant
from linux_guest import PATIENCE_S
from panel_page import Run, wait_for

FIRMWARE = ["--guest", "firmware"]
VGA = ["--mode", "640x480@60"]


def save_and_replay(run):
    """In a folder of its own, with the files that the page would download. Returns its text."""
    wait_for("the picture",
             lambda: run.look(left="source", right="screen")["pictures"].get("equal"))
    run.settle()
    folder = pathlib.Path("saved")
    folder.mkdir()
    reply = run.ask("GET", "scenario")
    (folder / "panel.scenario").write_bytes(reply.body)
    for name in reply.headers.get("Files", "").split():
        (folder / name).write_bytes(run.ask("GET", "upload", name=name).body)
    run.post("hold", on=1)
    result = vidadc("test", folder / "panel.scenario", timeout=3 * PATIENCE_S)
    assert result.returncode == 0, (result.stdout, result.stderr, reply.body)
    assert b"expect frame" in reply.body
    return reply.body.decode()


@pytest.mark.parametrize("mode", [
    '# From cvt\nModeline "vga" 25.175 640 656 752 800 480 490 492 525',
    "Modeline \u201cvga\u201d 25.175 640 656 752 800 480 490 492 525"])
def test_a_pasted_mode(mode):
    with Run(*FIRMWARE, "--mode", mode) as run:
        assert " 640 656 752 800 " in save_and_replay(run)


# macOS puts a narrow space into the name of each screenshot.
@pytest.mark.parametrize("name", ["At 9.41\u202fAM.png", os.fsdecode(b"caf\xe9.png"),
                                  "\u201ca\u201d.png", "two\nlines.png"])
def test_a_file_whose_name_no_scenario_can_hold_is_saved_with_it(name):
    noise(name, 640, 480)
    with Run(name, *FIRMWARE, *VGA) as run:
        save_and_replay(run)
    copy, = pathlib.Path("saved").glob("*.png")
    assert copy.read_bytes() == pathlib.Path(name).read_bytes()


def test_other_files_are_named_where_they_lie():
    pathlib.Path("a/b").mkdir(parents=True)
    pathlib.Path("link").symlink_to("a/b")
    noise("a/it's #1, é.png", 640, 480)
    with Run("link/../it's #1, é.png", *FIRMWARE, *VGA) as run:
        save_and_replay(run)
    assert os.listdir("saved") == ["panel.scenario"]


def test_a_report_that_is_not_ascii():
    firmware = build_variant("main.c", '"picture %s"', '"picture %s, 3.8 \u00b5s"')
    with Run("--firmware", firmware, *VGA) as run:
        run.wait_for_picture()
        assert "expect console 'picture 640x480" in save_and_replay(run)


@pytest.mark.slow
def test_a_module_that_was_built_from_a_folder():
    shutil.copytree(TOP / "guest/linux/example", "mine")
    with Run("--module", "mine", *VGA) as run:
        assert "minimal-9883.ko" in save_and_replay(run)


@pytest.mark.slow
def test_linux_on_a_board():
    noise("a.png", 640, 480)
    with Run("--guest", "linux", "--machine", "raspi2b", "--i2c-dev", 3) as run:
        run.wait_for_picture()
        run.post("source", name="mode", value="640x480@60")
        run.post("picture", pathlib.Path("a.png").read_bytes(), name="a.png")
        wait_for("the new mode", lambda: run.state()["said"].startswith("picture 640x480"))
        run.post("poke", writes="04=00/f8")
        run.post("cure", id="phase-on-edge")
        assert "machine raspi2b" in save_and_replay(run)
