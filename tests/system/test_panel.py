# SPDX-License-Identifier: MIT
"""The live panel's page, in one headless Chromium that all these tests share."""
import pathlib
import random
import re
import signal

import numpy as np
import pytest
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

import screens
from common import TOP, noise, psnr, save, vidadc
from firmware_guest import build_variant, fails
from linux_guest import PATIENCE_S, block_middles, blocks
from panel_page import Browser, Firefox, Run, wait_for

VGA = ["--mode", "640x480@60"]
MARKUP = "<img src=x id=injected>"


@pytest.fixture(scope="module")
def shared_browser():
    with Browser() as browser:
        yield browser


@pytest.fixture
def page(shared_browser):
    yield shared_browser
    errors = shared_browser.script_errors()
    shared_browser.driver.get("about:blank")
    assert not errors


@pytest.fixture(scope="module")
def shared_run():
    with Run("--guest", "firmware", *VGA) as run:
        yield run


@pytest.fixture
def firmware_page(page, shared_run):
    page.open(shared_run)
    yield page
    shared_run.post("hold", on=0)


def equals(expected):
    return lambda seen: np.array_equal(seen, expected)


def lit_lamps(page):
    return page.script("return [...document.querySelectorAll('.lit')].map((e) => e.textContent)")


def pull_cable(page):
    assert "Lock" in lit_lamps(page)
    page.choose("left-choice", "pins")
    page.click("#source-connected")
    page.wait_for_text("#said", "no signal")
    wait_for("dark lamps", lambda: not lit_lamps(page))
    page.wait_for_picture("left", lambda seen: not seen.any())
    page.choose("left-choice", "source")
    page.click("#source-connected")
    page.wait_for_text("#said", "picture")


def change_mode(page, name):
    Select(page.find("#source-mode")).select_by_value(name)
    page.wait_for_text("#said", "picture " + re.match(r"\d+x\d+", name)[0])


def replay(page, *steps):
    path = page.save_scenario("saved", files=2)
    assert re.search(".*".join(steps), path.read_text(), re.S), path.read_text()
    result = vidadc("test", path, timeout=3 * PATIENCE_S)
    assert result.returncode == 0, result.stdout + result.stderr + path.read_text()
    return path


def find_dots(page):
    """Where the scope has a white dot for a sample, and how far it is to the next."""
    columns = np.flatnonzero((page.pixels("#scope-canvas")[:-70] == 255).all(axis=2).any(axis=0))
    dots = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
    return len(dots) > 10 and (dots[1].mean(), (dots[9].mean() - dots[1].mean()) / 8)


@pytest.mark.parametrize("guest, chip", [("linux", "ad9883a"), ("firmware", "mst9883")])
def test_a_tour_of_a_9883(page, guest, chip):
    picture = noise("noise.png", 640, 480)
    with Run("--guest", guest, "--chip", chip, "--mode", "800x600@60") as run:
        page.open(run)
        page.wait_for_text("#psnr", "bit for bit")
        change_mode(page, "640x480@60")
        pull_cable(page)
        page.drop("noise.png")
        page.wait_for_picture("right", equals(picture))

        page.press("Pixels")
        dot, pitch = wait_for("the samples", lambda: find_dots(page))
        phase = int(page.find("#knob-phase").get_property("value"))
        page.drag("#knob-phase", 0)
        page.wait_for_finding("phase-on-edge")
        page.wait_for_text("#transfers .poke", "04=00 PHASE STEPS=0")
        # On the edge, each sample is half of its pixel and half of the one before.
        blend = (picture[:, 1:] + picture[:, :-1]) / 2
        page.wait_for_picture("right", lambda seen: abs(seen[:, 1:] - blend).max() <= 1)
        assert (dot - find_dots(page)[0]) / pitch % 1 == pytest.approx(phase / 32, abs=0.05)

        blurred = page.pixels("#right .picture")
        page.wait_for_text("#psnr", f"PSNR {psnr(blurred, picture):.1f} dB")
        page.click("#difference")
        errors = abs(blurred - picture)
        page.wait_for_picture("right", equals(np.where(errors, np.minimum(64 + errors, 255), 0)))
        page.click("#difference")

        page.click("[data-id=phase-on-edge] button")
        page.wait_for_picture("right", equals(picture))
        assert not page.findings()

        page.make_mistake("Vertical bars")
        page.wait_for_finding("divider-mismatch")
        page.click("#auto")
        wait_for("Auto's cure", lambda: not page.findings())
        page.wait_for_text("#psnr", "bit for bit")
        path = replay(page, "source mode=640x480@60", "connected=off", "connected=on",
                      "source picture=picture-", "poke 04=00", "expect finding phase-on-edge",
                      "poke 01=32 02=40", "auto", "expect no-findings", "expect frame fresh=on")
    if guest == "firmware":
        # The scenario judges: without its last cure it fails.
        path.write_text(path.read_text().split("auto\n")[0] + "expect no-findings within=0s\n")
        assert "divider-mismatch" in fails(path)


@pytest.mark.parametrize("guest", ["linux", "firmware"])
def test_a_tour_of_the_sda_9206(page, guest):
    picture = save("blocks.png", blocks(720, 480))

    def has_the_colours(seen):
        return seen.shape == picture.shape and abs(block_middles(seen - picture)).max() <= 4

    with Run("--guest", guest, "--chip", "sda9206") as run:
        page.open(run)
        change_mode(page, "720x480i@60")
        pull_cable(page)
        page.drop("blocks.png")
        page.wait_for_picture("right", has_the_colours)

        # It has no sampling phase. The nearest thing is the delay of Y.
        page.choose("right-choice", "pins")
        page.wait_for_picture("right", has_the_colours)
        page.drag("#knob-luma-delay", 1)
        page.wait_for_finding("luma-delay")
        luma = picture @ [0.299, 0.587, 0.114]

        def luma_delay(seen):
            seen = seen @ [0.299, 0.587, 0.114]
            return np.argmin([abs(np.roll(luma, late, 1) - seen).mean() for late in range(16)])

        page.wait_for_picture("right", lambda seen: luma_delay(seen) == 15 - 4)
        page.click("[data-id=luma-delay] button")
        page.wait_for_picture("right", lambda seen: luma_delay(seen) == 0)

        page.make_mistake("Colour beside its outline")
        page.wait_for_finding("luma-delay")
        page.make_mistake("A black band")
        page.wait_for_finding("blanking")
        assert "luma-delay" not in page.findings(["note"])
        replay(page, "source mode=720x480i@60", "connected=off", "poke 01=f0",
               "expect finding luma-delay", "poke 01=40", "expect finding blanking")


def classic_mistakes():
    """Each heading of the manual's page that has a picture, and the finding under it."""
    text = (TOP / "docs/reference/mistakes.md").read_text()
    return re.findall(r"^## ([^\n]+?)(?:, on the SDA 9206)?\n(?:(?!^## ).)*?The finding is `(.+?)`",
                      text, re.M | re.S)


def make_each_mistake(page):
    names = page.script("return [...document.querySelectorAll('#mistakes b')]"
                        ".map((name) => name.textContent)")
    expected = dict(classic_mistakes()[:-2], **{
        "Lost sync on green": "sog-threshold", "A Vsync in every line": "separator-threshold",
        "A divider that does not change": "divider-not-latched"})
    assert names == [*expected, "No mistake"]
    for name, finding in expected.items():
        page.make_mistake(name)
        page.wait_for_finding(finding)
    page.make_mistake("No mistake")
    wait_for("no findings", lambda: not page.findings())


def test_the_menu_makes_each_classic_mistake(firmware_page):
    make_each_mistake(firmware_page)


@pytest.mark.slow
def test_the_menu_makes_each_classic_mistake_under_linux(page):
    with Run() as run:
        page.open(run)
        make_each_mistake(page)


def test_the_keyboard_reaches_and_works_everything(firmware_page):
    page = firmware_page

    def type_keys(*keys):
        ActionChains(page.driver, duration=0).send_keys(*keys).perform()

    page.script("window.reached = []; addEventListener('focusin', ({ target }) =>"
                " reached.push(target.name || target.id || target.textContent))")
    type_keys(Keys.TAB * 100)
    assert {"mistakes-button", "auto", "hold", "save", "source-connected", "source-mode",
            "source-sync", "source-encoding", "source-quality", "source-level-mv",
            "source-pattern", "choose", "transfers", "left-choice", "right-choice", "difference",
            "left", "Vertical", "scope-canvas", "knob-divider", "knob-blue-offset",
            "field-DIVIDER_MSB"} <= set(page.script("return reached"))

    page.find("#left").send_keys(Keys.UP, Keys.SHIFT, Keys.UP)
    page.wait_for_text("#scope-where", "row 223 (line 258)")
    page.find("#scope-canvas").send_keys("+" * 20)
    page.wait_for_text("#scope-where", "119 ns")  # three pixels at 25.175 MHz
    page.find("#knob-divider").send_keys(Keys.RIGHT)
    page.wait_for_finding("divider-mismatch")
    page.find("[data-id=divider-mismatch] button").send_keys(Keys.ENTER)
    wait_for("the cure", lambda: not page.findings())


def test_registers_by_name_and_the_magnifier(firmware_page):
    page = firmware_page
    assert page.find('[id="field-STATUS.HSYNC"]').is_selected()
    page.find('[id="field-PHASE.STEPS"]').send_keys(Keys.CONTROL, "a", Keys.NULL, "32\n")
    page.wait_for_text("#message", "PHASE.STEPS takes 0 to 31")

    # The range of 1 V turns the 700 mV of the yellow bar into 178.5 codes.
    page.find("#field-RED_GAIN").send_keys(Keys.CONTROL, "a", Keys.NULL, "ff\n")
    page.point_at("right", 3 / 16, 0.3)
    wait_for("less red", lambda: re.match("17[89] 255   0", page.text("#right .magnifier span")))
    assert page.text("#left .magnifier span") == "255 255   0"
    assert list(page.pixels("#left .magnifier canvas")[3, 3]) == [255, 255, 0]
    page.click("[data-id=levels] button")
    page.wait_for_text("#psnr", "bit for bit")


def assert_fits(page, width):
    page.resize(width, 650)  # what the browser's own bars leave of 768
    assert page.script("const all = document.documentElement;"
                       "return [all.scrollWidth, all.scrollHeight]") == [width, 650]
    assert not page.script(
        "return [...document.querySelectorAll('header, .bar, #knobs, #source .body')].filter("
        "(e) => e.scrollWidth > e.clientWidth || e.scrollHeight > e.clientHeight)"
        ".map((e) => e.id || e.parentNode.id)")


def test_it_fits_a_laptop_and_loads_nothing_from_elsewhere(firmware_page, shared_run):
    page = firmware_page
    try:
        assert_fits(page, 1366)
        assert_fits(page, 1024)
    finally:
        page.resize(1366, 768)
    loaded = page.script("return performance.getEntriesByType('resource').map((e) => e.name)")
    assert loaded and all(url.startswith(shared_run.url) for url in loaded)


def test_guest_text_and_file_names_stay_text(page):
    firmware = build_variant("main.c", '"picture %s"', f'"picture %s {MARKUP}"')
    name = MARKUP + " 'it\"s' #.png"
    picture = noise(name, 640, 480)
    with Run("--firmware", firmware, "--capture", "0x41000000,31", *VGA) as run:
        page.open(run)
        assert page.text("#said").endswith(MARKUP)
        page.drop(name)
        wait_for("the name", lambda: page.text("#choose") == name)
        page.wait_for_picture("right", equals(picture))

        pathlib.Path(MARKUP).write_text("no picture")
        page.drop(MARKUP)
        page.wait_for_text("#message", f"cannot read picture '{MARKUP}'")
        with open("huge.png", "wb") as huge:
            huge.truncate(33 << 20)
        page.drop("huge.png")
        page.wait_for_text("#message", "huge.png is larger than 32 MiB")
        assert page.text("#choose") == name
        assert not page.script("return document.getElementById('injected')")
        replay(page, "expect console 'picture 640x480@60 <img", "expect frame")
    page.click("#auto")
    page.wait_for_text("#outdated", "The run has ended")


def test_a_board_without_a_screen_shows_the_pins(page):
    picture = noise("noise.png", 640, 480)
    with Run("noise.png", "--machine", "microbit", *VGA) as run:
        page.open(run)
        page.wait_for_picture("right", equals(picture))
        assert "screen" not in page.text("#right-choice")


@pytest.mark.slow
@pytest.mark.parametrize("browser", [Browser, Firefox])
@pytest.mark.parametrize("width, height", [(1600, 900), (600, 900)])
def test_the_guides_tour_with_any_photo(browser, width, height):
    save("photo.png", screens.photo(random.Random(width), width, height))
    audience = noise("audience.png", 800, 600)

    def errors_by_row():
        return abs(page.pixels("#right .picture") - page.pixels("#left .picture")).mean(axis=(1, 2))

    with browser() as page, Run("photo.png") as run:
        page.open(run)
        assert_fits(page, 1024)
        page.wait_for_text("#psnr", "bit for bit")
        page.drag("#knob-phase", 0)
        page.wait_for_verdict("wrong")
        page.click("#difference")
        page.wait_for_text("#right figcaption", "difference")
        page.cure("phase-on-edge")
        page.wait_for_text("#right figcaption", "none")
        pull_cable(page)
        change_mode(page, "800x600@60")

        page.make_mistake("Dark lines")
        page.wait_for_text("#right figcaption", "800×600")
        wait_for("dark lines", lambda: np.median(errors_by_row()) > 10)
        page.cure("clamp-in-picture")
        page.wait_for_text("#psnr", "bit for bit")
        page.make_mistake("Tearing at the top")
        wait_for("a tear", lambda: (rows := errors_by_row())[:5].mean() > 1 > rows[-50:].mean())
        page.cure("no-coast")
        page.wait_for_text("#psnr", "bit for bit")

        page.make_mistake("No mistake")
        page.drop("audience.png")
        wait_for("the new picture",
                 lambda: np.array_equal(run.look(left="source", right="screen")["right"], audience))
        page.wait_for_verdict("good")
        assert not page.script_errors()


def test_a_reload_and_a_second_tab_know_the_mistake(firmware_page, shared_run):
    page = firmware_page
    page.make_mistake("Washed out")
    page.reload()
    page.wait_for_text("#mistakes-button", "Washed out")
    first = page.driver.current_window_handle
    page.driver.switch_to.new_window("tab")
    page.open(shared_run)
    page.make_mistake("No mistake")
    page.driver.close()
    page.driver.switch_to.window(first)
    page.wait_for_text("#mistakes-button", "Make a mistake")
    page.wait_for_verdict("good")


def test_small_things(firmware_page, shared_run):
    page = firmware_page
    page.type("field-PHASE.STEPS", "32")
    page.wait_for_text("#message", "takes 0 to 31")
    page.type("field-DIVIDER_MSB", "54")
    page.wait_for_finding("divider-not-latched")
    assert "takes 0 to 31" not in page.text("#message")
    page.type("field-DIVIDER_LSB", "f0")
    wait_for("the latch", lambda: page.findings()[:1] == ["divider-mismatch"]
             and "divider-not-latched" not in page.findings())
    ActionChains(page.driver).double_click(page.find("[data-id=divider-mismatch] button")).perform()
    wait_for("the cure", lambda: not page.findings())
    assert "trouble" not in page.find("#message").get_attribute("class")

    page.click("#source summary")
    page.type("property-mode", "800×600 60Hz")
    page.wait_for_text("#said", "picture 800x600")
    change_mode(page, "640x480@60")

    shared_run.process.send_signal(signal.SIGSTOP)
    try:
        page.wait_for_text("#outdated", "does not answer")
    finally:
        shared_run.process.send_signal(signal.SIGCONT)
    wait_for("a live page", lambda: not page.text("#outdated"))


def test_the_scope_follows_the_probe(firmware_page):
    page = firmware_page
    page.point_at("left", 0.25, 0.26)
    page.wait_for_text("#scope-where", "row 12")  # 125, give or take the mouse's steps
    page.press("Pixels")
    wait_for("the samples", lambda: find_dots(page))
    change_mode(page, "800x600@60")
    page.wait_for_text("#scope-where", "row 15")
    wait_for("the samples", lambda: find_dots(page))
    change_mode(page, "640x480@60")


@pytest.mark.slow
def test_a_click_on_a_cropped_screen_probes_that_row(page):
    save("wide.png", screens.photo(random.Random(1), 256, 144))
    with Run("wide.png", "--mode", "nes") as run:
        page.open(run)
        page.wait_for_text("#right figcaption", "256×144")
        page.wait_for_verdict("wrong")
        page.point_at("right", 0.5, 10.5 / 144)
        # Row 10 of the screen, below a border of 48, give or take a step of the mouse
        wait_for("that row", lambda: re.search("row 5[789] ", page.text("#scope-where")))
