# SPDX-License-Identifier: MIT
"""The manual's quick commands as typed, its links, and the command's own help."""
import os
import pathlib
import re
import subprocess
import textwrap

import pytest

from common import BIN, TOP, VIDADC, load, noise, vidadc

PAGES = [TOP / "README.md", *sorted((TOP / "docs").rglob("*.md"))]


def block(page, words):
    """The page's block of code, indented or fenced, that has these words."""
    text = (TOP / page).read_text()
    blocks = re.findall(r"^```\w*\n(.*?)^```", text, re.M | re.S)
    blocks += map(textwrap.dedent, re.findall(r"(?:^    .*\n(?:\n(?=    ))?)+", text, re.M))
    return next(found for found in blocks if words in found)


def run_as_typed(commands):
    for name in ("build", "examples", "guest", "scripts"):
        os.symlink(TOP / name, name)
    noise("photo.jpg", 320, 240)
    result = subprocess.run(["bash", "-e", "-c", commands], capture_output=True, text=True,
                            env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}",
                                 "XDG_CACHE_HOME": os.path.abspath("cache")},
                            stdin=subprocess.DEVNULL, timeout=300)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize("page, words, printed, pictures", [
    ("README.md", "tv.png", "Active width: 1280", ["tv.png", "pins.png"]),
    ("docs/reference/digitize.md", "raster.png", "", ["raster.png", "vyu.png"]),
    ("docs/reference/run.md", "blurred.png", "00: 00 69 d0 48", ["blurred.png"]),
    ("docs/guide/firmware.md", "--guest firmware", "ok 1", ["out.png"]),
    ("docs/guide/driver.md", "example mine", "", ["vidadc-screenshot.png"]),
    ("docs/reference/host-programs.md", "set-up.sh", "0x66", []),
    pytest.param("docs/reference/simulators.md", "wire.png", "PLL locked", ["wire.png"],
                 marks=pytest.mark.slow),
    pytest.param("docs/reference/simulators.md", "fpga", "bit for bit", ["fpga/frame.png"],
                 marks=pytest.mark.slow),
    pytest.param("docs/reference/linux-boards.md", "ours.dtb", "vidadc,capture", [],
                 marks=pytest.mark.slow),
])
def test_commands(page, words, printed, pictures):
    assert printed in run_as_typed(block(page, words))
    for picture in pictures:
        assert load(picture).std() > 10


def test_the_firmware_pages_scenario():
    pathlib.Path("a.scenario").write_text(block("docs/guide/firmware.md", "vidadc-scenario 1"))
    assert "\nok 1" in run_as_typed("vidadc test a.scenario")


@pytest.mark.parametrize("page", [*PAGES, TOP / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\((docs/[\w/-]+\.md)\)", PAGES[0].read_text()))
    assert linked == {str(page.relative_to(TOP)) for page in PAGES[1:]}


def test_every_finding_is_in_the_manual():
    code = "".join(path.read_text() for path in (TOP / "hw").rglob("*.c"))
    ids = dict(re.findall(r'\[(FINDING_\w+)\] = "([a-z-]+)"', code))
    raised = {ids[name] for name in re.findall(r"\bFINDING_\w+\b(?!\])", code)}
    assert raised == set(ids.values())
    table = (TOP / "docs/reference/findings.md").read_text().split("## The ids")[1]
    assert raised == set(re.findall(r"^\| `([a-z-]+)` \|", table, re.M))


def test_help_man_page_and_completion():
    def complete(*words):
        script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                  '_vidadc "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}"')
        return subprocess.run(["bash", "-c", script, TOP / "tools" / "vidadc.bash", VIDADC, *words],
                              capture_output=True, text=True, check=True).stdout.split()

    commands = [word for word in complete("") if not word.startswith("-")]
    assert sorted(commands) == ["bench", "boards", "digitize", "fuzz", "modes", "run", "test"]
    for command in commands:
        result = vidadc(command, "--help")
        assert result.returncode == 0 and "Example" in result.stdout
        assert re.search(rf"^\.BR? {command}\b", (TOP / "tools" / "vidadc.1").read_text(), re.M)
    assert complete("run", "--scr") == ["--screenshot"]
    assert complete("digitize", "--mode", "1024x768@7") == ["1024x768@70", "1024x768@75"]
    assert re.fullmatch(r"vidadc \d+\.\d+\.\d+\n", vidadc("--version").stdout)


@pytest.mark.parametrize("arguments, nearest", [
    (["rnu"], "'run'"), (["digitise"], "'digitize'"), (["help", "tets"], "'test'"),
    (["mode"], "'modes'"), (["--versoin"], "'--version'"),
    (["run", "--screnshot=a.png"], "--screenshot"), (["run", "-chip", "mst9883"], "--chip"),
    (["test", "--sweep-2ic", "a"], "--sweep-i2c"), (["digitize", "--out", "a.png"], "--output"),
    (["fuzz", "--modules", "a.ko"], "--module"), (["bench", "--jsno"], "--json")])
def test_a_slip_gets_the_nearest_name(arguments, nearest):
    result = vidadc(*arguments)
    assert result.returncode == 2 and f"the nearest is {nearest} " in result.stderr


def test_help_for_one_command():
    result = vidadc("help", "run")
    assert (result.returncode, result.stdout) == (0, vidadc("run", "--help").stdout)
    assert "ad9883a (default), mst9883, cat9883c, sda9206" in result.stdout
