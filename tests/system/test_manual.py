# SPDX-License-Identifier: MIT
"""The manual's commands as typed, its links, and the command's own help."""
import os
import pathlib
import re
import subprocess
import textwrap

import pytest

from common import BIN, TOP, VIDADC, load, noise, vidadc

PAGES = [TOP / "README.md", *sorted((TOP / "docs").rglob("*.md"))]
GUIDE = TOP / "docs" / "guide"
KERNEL_BUILD_S = 3600


def block(page, words):
    """The page's block of code, indented or fenced, that has these words."""
    text = (TOP / page).read_text()
    blocks = re.findall(r"^```\w*\n(.*?)^```", text, re.M | re.S)
    blocks += map(textwrap.dedent, re.findall(r"(?:^    .*\n(?:\n(?=    ))?)+", text, re.M))
    return next(found for found in blocks if words in found)


@pytest.fixture
def checkout():
    """The scratch folder looks like the top of a checkout, with a picture in it."""
    for name in ("build", "examples", "guest", "hw", "scripts"):
        os.symlink(TOP / name, name)
    noise("photo.jpg", 320, 240)


def run_as_typed(commands, status=0, timeout=300):
    """Returns what a terminal would show."""
    result = subprocess.run(["bash", "-e", "-c", commands], text=True, stdin=subprocess.DEVNULL,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=timeout,
                            env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}",
                                 "XDG_CACHE_HOME": os.path.abspath("cache")})
    assert result.returncode == status, commands + result.stdout
    return result.stdout


def assert_pictures(commands):
    for name in re.findall(r"[\w-]+\.png", commands):
        picture, = pathlib.Path().rglob(name)
        assert load(picture).std() > 10, name


def follow(text, timeout):
    """Does what a page of the guide says, by the rules in docs/internals/testing.md."""
    pieces = re.split(r"^```(\w*)\n(.*?)^```\n", text, flags=re.M | re.S)
    prose, kinds, blocks = [piece.strip() for piece in pieces[::3]], pieces[1::3], pieces[2::3]
    assert "sh" in kinds
    for index, (kind, lines) in enumerate(zip(kinds, blocks)):
        if kind == "sh":
            paragraph = next(filter(None, prose[index + 1:]), "").split("\n\n")[0]
            shown = run_as_typed(lines, int(bool(re.search(r"status\s1", paragraph))), timeout)
            print(lines, shown, sep="")
            assert_pictures(lines)
        elif kind == "text":
            for line in lines.splitlines():
                assert re.search(".*".join(map(re.escape, line.split("..."))), shown), line
        else:
            pathlib.Path(re.search(r"as\s`(\S+)`:$", prose[index])[1]).write_text(lines)


@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize("page, end", [
    ("start", "## 5."), ("firmware", "## 6."), ("driver", "## 3."), ("demo", "## 5."),
    ("real-board", "## 3.")])
def test_the_guides_first_steps(page, end):
    text = (GUIDE / f"{page}.md").read_text()
    follow(text[:text.index(end)], timeout=300)


@pytest.mark.slow
@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize("page", sorted(GUIDE.glob("*.md")), ids=lambda page: page.stem)
def test_the_whole_guide(page):
    follow(page.read_text(), timeout=KERNEL_BUILD_S)


@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize("page, words, printed", [
    ("README.md", "tv.png", "Active width: 1280"),
    ("docs/reference/digitize.md", "raster.png", ""),
    ("docs/reference/firmware.md", "--guest firmware", "ok 1"),
    ("docs/reference/host-programs.md", "set-up.sh", "0x66"),
    ("docs/reference/run.md", "i2cdetect", "00: 00 69 d0 48"),
    pytest.param("docs/reference/simulators.md", "wire.png", "PLL locked", marks=pytest.mark.slow),
    pytest.param("docs/reference/simulators.md", "fpga", "bit for bit", marks=pytest.mark.slow),
    pytest.param("docs/reference/linux-boards.md", "ours.dtb", "vidadc,capture",
                 marks=pytest.mark.slow),
])
def test_commands(page, words, printed):
    commands = block(page, words)
    assert printed in run_as_typed(commands)
    assert_pictures(commands)


@pytest.mark.parametrize("page", [*PAGES, TOP / "CONTRIBUTING.md"],
                         ids=lambda page: str(page.relative_to(TOP)))
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert target.suffix == ".md" or TOP / "docs" in target.resolve().parents, \
            f"{path} is not installed with the manual"
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\((docs/[\w/-]+\.md)\)", PAGES[0].read_text()))
    assert linked == {str(page.relative_to(TOP)) for page in PAGES[1:]}


def test_help_man_page_and_completion():
    def complete(*words):
        script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                  '_vidadc "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}"')
        return subprocess.run(["bash", "-c", script, TOP / "tools" / "vidadc.bash", VIDADC, *words],
                              capture_output=True, text=True, check=True).stdout.split()

    commands = [word for word in complete("") if not word.startswith("-")]
    assert sorted(commands) == ["bench", "boards", "check", "digitize", "fuzz", "modes", "run",
                                "test"]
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
    assert "ad9883a (default), mst9883, cat9883c, sda9206, tvp7002" in result.stdout
