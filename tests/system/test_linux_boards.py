# SPDX-License-Identifier: MIT
"""Debian's armmp kernel on the Arm boards, and the device trees that it gets."""

import re
import subprocess
import urllib.request
from pathlib import Path

import numpy as np
import pytest

from common import TOP, VIDADC, assert_refused, load, noise, save, vidadc
from device_tree import compile_tree, complaints
from linux_guest import (PATIENCE_S, block_middles, blocks, read_line, run,
                         succeed)

STOCK_PI = TOP / "build/share/vidadc/linux/6.1-arm/bcm2836-rpi-2-b.dtb"
PI_BUS_1 = "/soc/i2c@7e804000"
OWN_TIME = ["--", "-icount", "shift=0,sleep=off"]
CHIPS_BUS = ("chip=$(dirname $(grep -l 9883 /sys/bus/i2c/devices/*/name)); "
             "cat $chip/../name; echo $chip")


def on(board):
    return ["--guest", "linux", "--machine", board]


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def tree_of(*arguments, name="saved.dtb"):
    """The tree is saved before the machine starts, so the run need not get far."""
    result = run(*arguments, "--save-dtb", name, "--exec", "true", "--timeout", "0.001")
    assert "has not come up" in result.stderr, result.stderr
    return name


def get(tree, node, name, kind="s"):
    return subprocess.check_output(["fdtget", "-t", kind, tree, node, name], text=True).strip()


def pi_with(nodes):
    source = subprocess.check_output(["dtc", "-q", "-O", "dts", STOCK_PI], text=True)
    return compile_tree(source + nodes, "mine.dtb")


@pytest.mark.parametrize("board, chip, controller, bus", [
    ("raspi2b", "ad9883a", "bcm2835 (i2c@7e804000)", 1),
    ("virt", "mst9883", "i2c-digitizer", 0),
    ("ast2600-evb", "cat9883c", "1e78a800.i2c-bus", 15),
    slow("raspi2b", "mst9883", "bcm2835 (i2c@7e804000)", 1),
    slow("raspi2b", "cat9883c", "bcm2835 (i2c@7e804000)", 1)])
def test_a_random_picture_comes_back_bit_for_bit(board, chip, controller, bus):
    picture = noise("in.png", 800, 600)
    said = succeed("in.png", *on(board), "--chip", chip, "--mode", "800x600@60", "--strict",
                   "--screenshot", "out.png", "--exec", f"uname -m; {CHIPS_BUS}")
    assert said.splitlines() == ["armv7l", controller, f"/sys/bus/i2c/devices/{bus}-004c"]
    assert np.array_equal(load("out.png"), picture)


@pytest.mark.slow
@pytest.mark.parametrize("board", ["raspi2b", "virt", "ast2600-evb"])
def test_the_boards_run_linux_6_12(board):
    subprocess.run([TOP / "scripts/setup", "--only", "linux-6.12-arm"], check=True)
    picture = noise("in.png", 800, 600)
    said = succeed("in.png", *on(board), "--kernel", "6.12", "--mode", "800x600@60", "--strict",
                   "--screenshot", "out.png", "--exec", "uname -r")
    assert said.startswith("6.12.")
    assert np.array_equal(load("out.png"), picture)


@pytest.mark.parametrize("board", ["virt", slow("raspi2b")])
def test_the_sda_9206_shows_its_picture(board):
    picture = save("in.png", blocks(720, 576))
    succeed("in.png", *on(board), "--chip", "sda9206", "--screenshot", "out.png")
    # As on the PC: 178.5 codes are stretched to 255, and chroma's error is nearly doubled.
    assert np.abs(block_middles(load("out.png")) - block_middles(picture)).max() <= 3


@pytest.mark.parametrize("board, chip", [
    ("virt", "ad9883a"), slow("ast2600-evb", "sda9206")])
def test_v4l2_compliance_finds_nothing(board, chip):
    report = vidadc("run", *on(board), "--chip", chip, "--mode", "480i", "--timeout", 600,
                    "--exec", "vidadc-compliance -s -m 0", *OWN_TIME,
                    timeout=700).stdout
    assert re.findall(r"^Total for .*/dev/(\S+): .* Failed: 0, Warnings: 0", report, re.M) == [
        "media0", "video0", "v4l-subdev0"], report
    assert "test MMAP (epoll): OK\n" in report


@pytest.mark.slow
@pytest.mark.parametrize("options, controller, device", [
    (["--i2c-bus", "0", "--i2c-dev", "1", "--chip", "ad9883a,address=0x4d"],
     "bcm2835 (i2c@7e205000)", "1-004d"),
    (["--wire", "scl=GPIO23,sda=GPIO24", "--capture", "0x42000000"], "i2c-digitizer", "3-004c")])
def test_the_pi_takes_another_bus_or_pins_and_no_interrupt(options, controller, device):
    picture = noise("in.png", 640, 480)
    said = succeed("in.png", *on("raspi2b"), *options, "--mode", "640x480@60", "--share", ".",
                   "--screenshot", "out.png", "--exec", f"({CHIPS_BUS}) >said")
    assert not said
    assert Path("said").read_text().splitlines() == [controller, f"/sys/bus/i2c/devices/{device}"]
    assert np.array_equal(load("out.png"), picture)


def test_a_scenario_runs_on_a_board_with_its_own_tree():
    tree_of(*on("virt"), name="virt.dtb")
    Path("board.scenario").write_text("""vidadc-scenario 1
        machine virt
        dtb virt.dtb
        source mode=640x480@60 pattern=checker
        expect console "picture 640x480" within=60s
        expect frame
        source connected=off
        expect console "no signal" within=5s
        """)
    result = vidadc("test", "board.scenario", timeout=4 * PATIENCE_S)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.slow
def test_a_board_streams():
    with subprocess.Popen([VIDADC, "run", *on("ast2600-evb"), "--mode", "640x480@60",
                           "--stream", "0"], stdout=subprocess.PIPE, bufsize=0) as process:
        try:
            with urllib.request.urlopen(read_line(process.stdout).strip() + "snapshot") as reply:
                Path("snapshot.jpg").write_bytes(reply.read())
        finally:
            process.terminate()
    assert load("snapshot.jpg").shape == (480, 640, 3)


@pytest.mark.slow
def test_a_board_has_a_shell_that_ends_the_run():
    with subprocess.Popen([VIDADC, "run", *on("ast2600-evb"), "--shell"], bufsize=0,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            lines = iter(lambda: read_line(process.stdout), "")
            assert any("i2cdump -f -y 15 " in line for line in lines)
            assert any("built-in commands" in line for line in lines)
            process.stdin.write(b"echo $((6 * 7)) $(uname -m); exit\n")
            assert any(line.startswith("42 armv7l") for line in lines)
            assert process.wait(PATIENCE_S) == 0
        finally:
            process.kill()


@pytest.mark.parametrize("board, chip", [
    ("raspi2b", "ad9883a"), ("ast2600-evb", "sda9206"), ("virt", "cat9883c")])
def test_our_nodes_follow_the_bindings_and_are_added_once(board, chip):
    tree = tree_of(*on(board), "--chip", chip)
    assert complaints(tree) == []
    again = tree_of(*on(board), "--chip", chip, "--dtb", tree, name="again.dtb")
    assert subprocess.run(["dtdiff", tree, again], capture_output=True, text=True).stdout == ""


def test_the_users_node_for_the_chip_is_kept_and_linked():
    mine = pi_with(f"""&{{{PI_BUS_1}}} {{ status = "disabled";
        adc@4c {{ compatible = "acme,adc"; reg = <0x4c>;
                  ports {{ port@0 {{ endpoint {{ bus-width = <24>; }}; }}; }}; }}; }};
        / {{ aliases {{ i2c7 = "{PI_BUS_1}"; }}; }};""")
    before = Path(mine).read_bytes()
    tree = tree_of("--machine", "raspi2b", "--dtb", mine)
    output = f"{PI_BUS_1}/adc@4c/ports/port@0/endpoint"
    capture = "/video-capture@41000000/port/endpoint"

    assert subprocess.check_output(["fdtget", "-l", tree, PI_BUS_1], text=True) == "adc@4c\n"
    assert get(tree, f"{PI_BUS_1}/adc@4c", "compatible") == "acme,adc"
    assert get(tree, PI_BUS_1, "status") == "okay"
    assert get(tree, "/aliases", "i2c7") == PI_BUS_1
    assert get(tree, output, "bus-width", "u") == "24"
    assert get(tree, output, "remote-endpoint", "u") == get(tree, capture, "phandle", "u")
    assert get(tree, capture, "remote-endpoint", "u") == get(tree, output, "phandle", "u")
    assert Path(mine).read_bytes() == before


def test_i2c_dev_renumbers_the_bus():
    tree = tree_of(*on("ast2600-evb"), "--i2c-bus", 3, "--i2c-dev", 1)
    assert get(tree, "/aliases", "i2c1").endswith("@200")
    assert "i2c3\n" not in subprocess.check_output(["fdtget", "-p", tree, "/aliases"], text=True)


def test_bad_trees_are_refused():
    def refused(board, tree, *words):
        result = run("--machine", board, "--dtb", tree, "--exec", "true")
        assert result.returncode == 2
        assert_refused(result, *words)

    Path("source.dts").write_text("/dts-v1/;\n/ { model = \"a tree that is still text\"; };\n")
    Path("cut.dtb").write_bytes(STOCK_PI.read_bytes()[:5000])
    refused("raspi2b", "source.dts", "source.dts", "dtc")
    refused("raspi2b", "cut.dtb", "cut.dtb", "damaged")
    ancient = bytearray(STOCK_PI.read_bytes())
    ancient[20:28] = (2).to_bytes(4, "big") * 2  # its version, and the oldest that it suits
    Path("ancient.dtb").write_bytes(ancient)
    refused("raspi2b", "ancient.dtb", "ancient.dtb", "VERSION")
    refused("raspi2b", "absent.dtb", "absent.dtb")
    refused("ast2600-evb", STOCK_PI, "not for the ast2600-evb")
    refused("raspi2b", pi_with("/ { soc { /delete-node/ i2c@7e804000; }; };"), "I2C controller")
    refused("raspi2b", tree_of(*on("raspi2b"), "--capture", "0x42000000"), "0x42000000",
            "--capture")


@pytest.mark.parametrize("arguments, words", [
    (on("microbit"), ["microbit", "raspi2b, ast2600-evb, virt"]),
    (["--dtb", STOCK_PI], ["--dtb", "--machine"]),
    (["--save-dtb", "out.dtb"], ["--save-dtb", "--machine"]),
    (["--guest", "firmware", "--dtb", STOCK_PI], ["--dtb", "firmware"]),
    ([*on("raspi2b"), "--sd", STOCK_PI], ["--sd", "Linux"]),
    ([*on("raspi2b"), "--i2c-bus", "3"], ["no I2C bus '3'", "0 to 2"]),
    ([*on("raspi2b"), "--capture", "0x41000000,35"], ["--capture", "34 to 37"]),
    ([*on("raspi2b"), "--host-root"], ["--host-root", "PC"]),
    ([*on("virt"), "--module", TOP / "build/share/vidadc/linux/6.1/symbols/ad9883.ko"],
     ["ad9883.ko", "32-bit Arm"]),
    (["--i2c-dev", "256"], ["--i2c-dev", "255"])])
def test_what_does_not_fit_is_refused_before_booting(arguments, words):
    result = run(*arguments)
    assert result.returncode == 2
    assert_refused(result, *words)
