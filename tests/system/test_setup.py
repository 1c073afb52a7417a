# SPDX-License-Identifier: MIT
"""scripts/setup: single parts, further emulators, and another QEMU."""
import os
import pathlib
import shutil
import subprocess
import sys

import numpy as np
import pytest

from common import TOP, assert_refused, load, noise
from firmware_guest import SCENARIOS, Qemu
from linux_guest import PATIENCE_S

BASE = 0x90000000
CAPTURE_ID = 0x56414443


def script(name, *arguments, build, **options):
    """With a build folder of its own, so that the one under test stays as it is."""
    return subprocess.run([TOP / "scripts" / name, *arguments], capture_output=True, text=True,
                          env={**os.environ, "VIDADC_BUILD": str(build)}, **options)


def set_up(*arguments, build):
    result = script("setup", *arguments, build=build)
    assert result.returncode == 0, result.stderr


def demo_calls(*arguments, display=""):
    """The arguments that the demo gives to set-up, and then to the command."""
    for path in map(pathlib.Path, ["scripts/setup", "build/bin/vidadc"]):
        path.parent.mkdir(parents=True)
        path.write_text('#!/bin/sh\necho "$@"\n')
        path.chmod(0o755)
    shutil.copy(TOP / "scripts" / "demo", "scripts")
    printed = subprocess.check_output(["scripts/demo", *arguments], text=True,
                                      env={"PATH": os.environ["PATH"], "DISPLAY": display})
    return printed.splitlines()


@pytest.mark.parametrize("arguments, words", [
    (["--only", "kernel"], ["'kernel'", "linux-SERIES"]),
    (["--only=linux-5.4"], ["'5.4'", "6.1 and 6.12"]),
    (["--kernel", "5.4"], ["'5.4'", "6.1 and 6.12"]),
    (["--only"], ["--only needs a part"]),
    (["--qemu-target="], ["--qemu-target needs a target"]),
    (["--packages", "tset"], ["'tset'", "scripts/packages"]),
    (["--olny", "command"], ["'--olny'"]),
])
def test_bad_arguments_are_refused_before_any_work(arguments, words):
    assert_refused(script("setup", *arguments, build="build"), *words)


def test_one_part_is_built_alone_and_leaves_input_and_output_to_the_caller():
    pathlib.Path("input").write_text("for the guest")
    with open("input") as unread:
        result = script("setup", "--only", "firmware", build="build", stdin=unread)
        assert unread.read() == "for the guest"
    assert (result.returncode, result.stdout) == (0, ""), result.stderr
    built = [*pathlib.Path("build/bin").iterdir(), *pathlib.Path("build/share/vidadc").iterdir()]
    assert [path.name for path in built] == ["firmware"]


@pytest.mark.parametrize("arguments, parts", [
    ([], " --only qemu-x86_64 --only linux-6.1"),
    (["a.png", "--mode=576i", "--screenshot", "b.png"], " --only qemu-x86_64 --only linux-6.1"),
    (["--guest", "firmware"], ""), (["--machine=raspi2b"], ""), (["--help"], "")])
def test_the_demo_builds_the_pc_ahead_only_if_it_is_sure_to_be_needed(arguments, parts):
    assert demo_calls(*arguments)[0] == f"--refresh{parts}"


@pytest.mark.parametrize("display, arguments, expected", [
    (":0", ["a.png"], "run --panel a.png"), ("", ["a.png"], "run a.png"),
    (":0", ["--panel=1"], "run --panel=1"), (":0", ["--exec", "ls"], "run --exec ls")])
def test_the_demo_starts_the_panel_on_a_desktop(display, arguments, expected):
    assert demo_calls(*arguments, display=display)[1:] == [expected]


@pytest.mark.parametrize("version, target, words", [
    ("9.2.4", "arm", "is QEMU 9.2.4, but 10.0 or 11.1 is needed"),
    ("10.0.3", "z80", "no target 'z80'; there are arm, x86_64"),
    ("11.1.0", "z80", "no target 'z80'; there are arm, x86_64"),
])
def test_a_wrong_qemu_tree_or_target_is_refused(version, target, words, monkeypatch):
    # Just enough of a tree for two targets. It has nothing to patch, so patch is a stand-in.
    files = {"VERSION": version, "configure": "", "hw/meson.build": "",
             "tests/qtest/meson.build": ""}
    for name in ("arm", "x86_64"):
        files[f"configs/targets/{name}-softmmu.mak"] = ""
        files[f"configs/devices/{name}-softmmu/default.mak"] = ""
    pathlib.Path("patch").symlink_to(shutil.which("true"))
    monkeypatch.setenv("PATH", f"{os.getcwd()}:{os.environ['PATH']}")
    for name, text in files.items():
        path = pathlib.Path("tree", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    result = script("setup", "--qemu-source", "tree", "--only", f"qemu-{target}", build="build")
    assert result.returncode == 1 and words in result.stderr, result.stderr


@pytest.mark.slow
@pytest.mark.parametrize("target, board, has_pci", [("aarch64", "virt", True),
                                                    ("rx", "gdbsim-r5f562n7", False)])
def test_a_further_emulator(target, board, has_pci):
    build = TOP / "build" / "more-targets"
    set_up("--only", "firmware", "--qemu-target", target, build=build)
    emulator = build / "bin" / f"qemu-system-{target}"
    assert board in subprocess.check_output([emulator, "-machine", "help"], text=True)
    devices = subprocess.check_output([emulator, "-device", "help"], text=True)
    assert ("vidadc-capture-pci" in devices) == has_pci
    assert all(f'"{chip}"' in devices
               for chip in ("ad9883a", "mst9883", "cat9883c", "sda9206", "tvp7002"))
    with Qemu("-machine", board, "-device", f"vidadc-capture-mmio,base={BASE}",
              emulator=target, folder=emulator.parent, qtest=True) as qemu:
        assert qemu.qtest("readl", BASE) == CAPTURE_ID

    emulator.write_text("stale")
    set_up("--refresh", build=build)
    assert emulator.read_bytes().startswith(b"\x7fELF")


@pytest.mark.slow
def test_qemu_11_1():
    build = TOP / "build" / "qemu-11.1"
    set_up("--qemu-source", "11.1", build=build)
    for target in ("x86_64", "arm"):
        assert "version 11.1." in subprocess.check_output(
            [build / "bin" / f"qemu-system-{target}", "--version"], text=True)
    qtests = script("steps/qemu", "--tests", build=build)
    assert qtests.returncode == 0, qtests.stderr
    work = subprocess.check_output(["bash", "-c", '. "$0"; printf %s "$work"',
                                    TOP / "scripts/steps/common.sh"],
                                   env={**os.environ, "VIDADC_BUILD": str(build)}, text=True)
    subprocess.run([sys.executable, "-m", "pytest", f"{TOP}/tests/test_programs.py::test_qtest"],
                   env={**os.environ, "VIDADC_BUILD": str(build), "VIDADC_WORK": work}, check=True)

    picture = noise("in.png", 1024, 768)
    subprocess.run([build / "bin" / "vidadc", "run", "in.png", "--screenshot", "out.png"],
                   stdin=subprocess.DEVNULL, timeout=PATIENCE_S, check=True)
    assert np.array_equal(load("out.png"), picture)
    subprocess.run([build / "bin" / "vidadc", "test", SCENARIOS / "gpio-hot-plug.scenario"],
                   stdin=subprocess.DEVNULL, timeout=PATIENCE_S, check=True)
