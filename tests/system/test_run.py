# SPDX-License-Identifier: MIT
"""What "vidadc run" does, seen from the host."""

import io
import os
import re
import socket
import subprocess
import urllib.request
from pathlib import Path

import numpy as np
import pytest

from common import VIDADC, assert_refused, load, noise, psnr, save
from linux_guest import (PATIENCE_S, Monitor, block_middles, blocks, random_picture, read_line,
                         run, succeed, until)


@pytest.mark.parametrize("mode", ["640x480@60", "1024x768@60", "1280x1024@75", "1366x768@60"])
def test_a_random_picture_comes_back_bit_for_bit(mode):
    picture = noise("noise.ppm", *map(int, re.split("[x@]", mode)[:2]))
    succeed("noise.ppm", "--chip", "ad9883a",
            "--mode", mode, "--screenshot", "out.ppm")
    assert np.array_equal(load("out.ppm"), picture)


def test_awkward_names_stay_names():
    name = "-a,b=c d:e,,f"
    picture = noise(f"{name}.png", 640, 480)
    os.mkdir(name)
    succeed(f"./{name}.png", "--mode", "640x480@60", "--chip",
            "mst9883,address=0x4d", f"--share={name}", "--exec", "touch made",
            f"--screenshot={name}-out.png")
    assert np.array_equal(load(f"{name}-out.png"), picture)
    assert os.listdir(name) == ["made"]


def test_without_a_display_it_saves_a_screenshot_and_says_where():
    result = run("--source", "pattern=white")
    assert result.returncode == 0
    assert "vidadc-screenshot.png" in result.stderr
    assert np.array_equal(load("vidadc-screenshot.png"),
                          np.full((768, 1024, 3), 255))


def test_a_screenshot_of_no_picture_says_why():
    result = run("--source", "connected=off", "--screenshot",
                 "out.png")
    assert result.returncode == 0
    assert "no signal" in result.stderr
    assert load("out.png").shape == (480, 640, 3)


def test_exec_passes_on_input_output_and_status():
    data = random_picture(1024, 256).astype(np.uint8).tobytes() + b"\nexit 9\nstdout 1\n"
    result = run("--exec", "cat; printf '%s\\r\\n' '$(touch x) \"`' >&2\n"
                 "sleep 1000 & exit 42", input=data, text=False)
    assert result.stdout == data
    assert result.stderr == b'$(touch x) "`\r\n'
    assert result.returncode == 42
    assert not os.listdir()


def test_a_screenshot_after_exec_shows_what_the_command_set():
    # Gain FF is a range of 1 V, of which white's 700 mV is 178.5 codes.
    succeed("--source", "pattern=white", "--screenshot", "out.png",
            "--exec", "i2cset -f -y 0 0x4c 0x08 0xff")
    shown = load("out.png")
    assert np.isin(shown[..., 0], (178, 179)).all()
    assert (shown[..., 1:] == 255).all()


@pytest.mark.parametrize("args, words", [
    (["missing.png"], ["missing.png", "No such file"]),
    (["text.png"], ["text.png"]),
    (["--mode", "1024x768x24"], ["1024x768x24", "colour depth"]),
    (["--chip", "ad9883a,address=0x50"], ["0x50", "0x4c"]),
    (["--screenshot", "out.gif"], ["out.gif", ".png"]),
    (["--screenshot", "nowhere/out.png"], ["nowhere"]),
    (["--timeout", "-1"], ["--timeout"]),
    (["--timeout", "nan"], ["--timeout"]),
    (["--stream", "70000"], ["70000"]),
    (["--stream", "--exec", "true"], ["--stream", "--exec"]),
    (["--no-driver", "--screenshot", "out.png"], ["--no-driver"]),
    (["--machine", "mps2-an358"], ["mps2-an358", "-machine help"]),
    (["--module", "missing.ko"], ["missing.ko", "No such file"]),
    (["--kernel", "missing"], ["missing", "No such file"]),
    (["--share", "text.png"], ["text.png", "not a folder"]),
    (["--guest", "windows"], ["windows", "linux"]),
    (["--frobnicate"], ["--frobnicate"]),
])
def test_bad_input_gets_one_line(args, words):
    Path("text.png").write_text("not a picture")
    assert_refused(run(*args), *words)
    assert os.listdir() == ["text.png"]


def test_a_busy_port_gets_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert_refused(run("--stream", port), str(port), "in use")


def test_help_has_an_example():
    assert "vidadc run photo.jpg" in succeed("--help")


def test_no_signal_with_the_cable_in_is_a_failure():
    result = run("--guest", "firmware", "--chip", "sda9206", "--mode", "XGA",
                 "--screenshot", "out.png")
    assert result.returncode == 1 and "the cable is in" in result.stderr


def test_the_stream_is_served_to_the_host_alone():
    def fetch():
        with opener.open(url + "snapshot", timeout=PATIENCE_S) as reply:
            return load(io.BytesIO(reply.read()))

    def shows(expected):
        got = fetch()
        return got.shape == expected.shape and \
            psnr(block_middles(got), block_middles(expected)) > 40

    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    monitor = Monitor()
    save("a.png", blocks(640, 480))
    save("b.png", blocks(1024, 768))
    with subprocess.Popen(
            [VIDADC, "run", "--stream", "a.png", "--mode",
             "640x480@60", "--", *monitor.arguments],
            stdout=subprocess.PIPE) as process:
        try:
            url = read_line(process.stdout).strip()
            port = int(re.fullmatch(r"http://127\.0\.0\.1:(\d+)/", url)[1])
            with open("/proc/net/tcp") as table:
                bound = {fields[1] for fields in map(str.split, table)
                         if fields[1].endswith(f":{port:04X}")}
            assert bound == {f"0100007F:{port:04X}"}
            assert shows(blocks(640, 480))

            monitor.set_source(mode="1024x768@60", picture="b.png")
            until("the second mode", lambda: shows(blocks(1024, 768)))
        finally:
            process.terminate()
            monitor.close()


@pytest.mark.parametrize("args, words", [
    (["--module", "text.ko"], ["text.ko", "not a kernel module"]),
    (["--module", "."], ["not a file"]),
    (["--machine", "ast2500-evb", "--flash", "text.ko", "--i2c-bus", "aspeed.i2c.bus.14"],
     ["aspeed.i2c.bus.13"]),
    (["--i2c-bus", "i2c,x=y"], ["no I2C bus 'i2c,x=y'"])])
def test_a_wrong_module_or_bus_is_bad_input(args, words):
    Path("text.ko").write_text("not a module")
    result = run(*args)
    assert_refused(result, *words)
    assert result.returncode == 2
