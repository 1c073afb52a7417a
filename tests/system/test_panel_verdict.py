# SPDX-License-Identifier: MIT
"""The panel's mistakes, holds and verdict, which live in the server, and what it saves of them."""
import pathlib
import random
import re

import pytest

import screens
from common import noise, save, vidadc
from firmware_guest import build_variant, fails
from linux_guest import PATIENCE_S
from panel_page import Run, wait_for

VGA = ["--mode", "640x480@60"]
FIRMWARE = ["--guest", "firmware", *VGA]
slow = pytest.mark.slow


def is_exact(run):
    run.settle()
    return run.wait_for_verdict("good", "bit for bit")


def cure_all(run):
    while ids := [finding["id"] for finding in run.settle()["findings"] if finding["writes"]]:
        run.post("cure", id=ids[0])


def set_source(run, **properties):
    for name, value in properties.items():
        run.post("source", name=name.replace("_", "-"), value=value)


def saved(run):
    run.settle()
    path = pathlib.Path("panel.scenario")
    path.write_bytes(run.ask("GET", "scenario").body)
    return path


def assert_passes(path):
    result = vidadc("test", path, timeout=5 * PATIENCE_S)
    assert result.returncode == 0, result.stdout + result.stderr + path.read_text()


@slow
@pytest.mark.parametrize("chip", ["ad9883a", "cat9883c"])
def test_down_the_menu_with_cures_under_linux(chip):
    save("photo.png", screens.photo(random.Random(1), 800, 600))
    with Run("photo.png", "--chip", chip, "--mode", "800x600@60") as run:
        is_exact(run)
        for mistake in run.setup()["mistakes"]:
            print(mistake["name"])
            run.make_mistake(mistake["name"])
            wait_for("a finding", run.finding_ids)
            cure_all(run)
            run.post("hold", on=0)
            run.settle()
            wait_for("a picture", lambda: run.verdict()["kind"] in ("good", "limited"))
            # The worst of these sources has an echo of 20%.
            assert run.look(left="source", right="screen")["pictures"].get("psnrDb", 99) > 25
        run.make_mistake("")
        is_exact(run)


def test_each_mistake_of_the_tvp7002_shows_is_named_and_is_undone():
    noise("a.png", 640, 480)
    with Run("a.png", "--chip", "tvp7002", *FIRMWARE) as run:
        assert is_exact(run) and run.look(left="source", right="pins")["pictures"]["equal"]
        for mistake in run.setup()["mistakes"]:
            print(mistake["name"])
            run.make_mistake(mistake["name"])
            assert run.finding_ids()
            # A divider that waits for its second write shows only with the next mode.
            is_hidden = "does not change" in mistake["name"]
            assert run.look(left="source", right="pins")["pictures"]["equal"] == is_hidden
            run.make_mistake("")
            is_exact(run)


@pytest.mark.parametrize("guest", [pytest.param("linux", marks=slow), "firmware"])
def test_no_mistake_undoes_source_registers_and_cure(guest):
    noise("a.png", 640, 480)
    with Run("a.png", "--guest", guest, *VGA) as run:
        is_exact(run)
        source = run.state()["source"]
        for name in "Green cast", "Merged highlights", "Shifted picture, lifted green":
            run.make_mistake(name)
            assert run.state()["mistake"]["name"] == name
            cure_all(run)
            run.make_mistake("")
            assert is_exact(run) and run.state()["source"] == source
        # This mode's syncs have the other polarity.
        set_source(run, mode="800x600@60")
        is_exact(run)


def test_right_pins_beside_a_wrong_screen():
    without_switch = build_variant("main.c", "signal.input.colours = input_switch;",
                                   "signal.input.colours = COLOURS_RGB;")
    with Run("--firmware", without_switch, "--capture", "0x41000000,31", *VGA) as run:
        is_exact(run)
        set_source(run, encoding="ypbpr")
        cure_all(run)
        assert run.wait_for_verdict("wrong", "pins are right, but the guest's screen is not")


@slow
def test_a_frozen_frame_is_never_called_exact():
    with Run("--mode", "1024x768@60") as run:
        is_exact(run)
        run.post("poke", writes="03=00/c0")
        assert "pll-unlocked" in run.finding_ids()
        for _ in range(20):
            assert run.verdict()["kind"] != "good"
        run.post("auto")
        is_exact(run)
        set_source(run, wobble_ns=500)
        run.wait_for_verdict("limited", "wobble-ns=500")
        set_source(run, wobble_ns=0, pattern="moving")
        run.wait_for_verdict("open", "moves")
        assert run.look(left="source", right="source")["left"].shape == (768, 1024, 3)


@slow
def test_black_borders_that_hide_the_size_are_named_and_can_be_filled():
    save("wide.png", screens.photo(random.Random(1), 640, 360))
    with Run("wide.png", "--mode", "nes") as run:
        assert run.wait_for_verdict("wrong", "Black borders")["help"] == "stretch"
        set_source(run, stretch="on")
        is_exact(run)


def test_a_hold_for_a_mistake_ends_with_a_new_mode():
    with Run(*FIRMWARE) as run:
        is_exact(run)
        run.make_mistake("Tearing at the top")
        assert run.wait_for_verdict("frozen", "held")["help"] == "release"
        set_source(run, mode="800x600@60")
        wait_for("the new mode", lambda: run.state()["said"].startswith("picture 800x600"))
        set_source(run, connected="off")
        assert b"plug the cable in" in run.ask("POST", "mistake", name="Dark lines").body


def test_a_saved_scenario_checks_what_was_seen():
    noise("a.png", 640, 480)
    with Run("a.png", *FIRMWARE) as run:
        is_exact(run)
        run.make_mistake("Vertical bars")
        # The guest's screen still has the frame from before, which is exact.
        assert not re.search("^expect frame$", saved(run).read_text(), re.M)
        assert_passes(saved(run))
        cure_all(run)
        path = saved(run)
    text = path.read_text()
    assert "\nhold\n" in text and text.endswith("expect frame\n")
    assert_passes(path)
    spoilt = text.replace("poke 01=31 02=f0", "poke 01=77 02=70")
    for steps in spoilt, re.sub(r"expect no-find.*\n", "", spoilt):
        path.write_text(steps)
        assert "expect " in fails(path)


@slow
def test_a_saved_scenario_lets_the_source_warm_up():
    noise("a.png", 640, 480)
    with Run("a.png", *FIRMWARE) as run:
        is_exact(run)
        set_source(run, warm_up_ms=10000, skew_drift_ps=24000)
        wait_for("the drift", lambda: "phase-on-edge" in run.finding_ids())
        run.post("cure", id="phase-on-edge")
        path = saved(run)
    assert_passes(path)


def test_start_up_writes_are_kept_for_a_page_that_comes_late():
    with Run("--machine", "microbit", *VGA) as run:
        wait_for("some polling", lambda: run.look()["ms"] > 3000)
        writes = [entry["text"] for entry in run.look()["log"]["transfers"]
                  if entry["kind"] == "write"]
        assert any("0e=" in text for text in writes) and any("01=31" in text for text in writes)


def test_swapped_wires_are_not_blamed_on_the_registers():
    with Run("--machine", "microbit", "--wire", "scl=P0.30,sda=P0.0", *VGA) as run:
        wait_for("the firmware to try", lambda: run.look()["ms"] > 300)
        assert run.wait_for_verdict("open", "No transfer") and run.state()["isBusSilent"]
