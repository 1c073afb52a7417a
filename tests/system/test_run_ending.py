# SPDX-License-Identifier: MIT
"""However "vidadc run" ends, no QEMU is left and the terminal is sane."""

import contextlib
import fcntl
import os
import pty
import select
import signal
import subprocess
import termios
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab

from common import VIDADC, noise
from linux_guest import PATIENCE_S, read_line, run, until


def qemu_of(process):
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    return os.pidfd_open(int(until("QEMU starts", children.read_text)))


def has_ended(pidfd, within_s):
    return bool(select.select([pidfd], [], [], within_s)[0])


class Terminal:
    def __init__(self):
        self.master, self.slave = pty.openpty()
        self.seen = b""

    def state(self):
        return (termios.tcgetattr(self.slave),
                fcntl.fcntl(self.slave, fcntl.F_GETFL))

    def expect(self, text):
        while text not in self.seen:
            assert select.select([self.master], [], [], PATIENCE_S)[0]
            self.seen += os.read(self.master, 4096)

    def type(self, text):
        os.write(self.master, text)


@contextlib.contextmanager
def on_a_terminal(*args):
    """Yields vidadc with the guest's prompt up; checks that all is undone."""
    terminal = Terminal()
    before = terminal.state()
    process = subprocess.Popen(
        ["setsid", "--ctty", VIDADC, "run", *args],
        stdin=terminal.slave, stdout=terminal.slave, stderr=terminal.slave)
    try:
        terminal.expect(b"/root # ")
        qemu = qemu_of(process)
        assert terminal.state() != before
        yield process, terminal
        process.wait(PATIENCE_S)
        assert has_ended(qemu, 0)
        assert terminal.state() == before
    finally:
        process.kill()
        process.wait()
        os.close(terminal.master)
        os.close(terminal.slave)


def test_ctrl_c_in_the_guests_shell():
    with on_a_terminal("--shell") as (process, terminal):
        terminal.type(b"\x03")
    assert process.returncode == -signal.SIGINT


@pytest.fixture
def x_display():
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp",
                           "-screen", "0", "1280x1024x24"],
                          stdout=subprocess.PIPE) as server:
        try:
            yield ":" + read_line(server.stdout).strip()
        finally:
            server.terminate()


def test_a_window_shows_the_live_picture_beside_a_shell(monkeypatch, x_display):
    def window_shows(expected):
        screen = np.asarray(ImageGrab.grab(xdisplay=x_display))
        # The window is the only thing on the screen that is not black.
        rows, columns = np.nonzero(screen[..., 1])
        return rows.size and np.array_equal(
            screen[rows.min():rows.max() + 1,
                   columns.min():columns.max() + 1], expected)

    picture = noise("in.png", 640, 480)
    monkeypatch.setenv("DISPLAY", x_display)
    with on_a_terminal("in.png", "--mode", "640x480@60") as (process, terminal):
        until("the picture", lambda: window_shows(picture))
        # Red's offset: 63 - (0x9e >> 1) is -16 codes.
        terminal.type(b"i2cset -f -y 0 0x4c 0x0b 0x9e\n")
        darker = np.clip(picture - np.array([16, 0, 0]), 0, 255)
        until("a darker red", lambda: window_shows(darker))
        terminal.type(b"exit\n")
    assert process.returncode == 0


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_takes_qemu_along(number):
    with subprocess.Popen([VIDADC, "run", "--exec", "sleep 1000"],
                          stdin=subprocess.DEVNULL) as process:
        qemu = qemu_of(process)
        process.send_signal(number)
    assert process.returncode == -number
    assert has_ended(qemu, PATIENCE_S if number == signal.SIGKILL else 0)


def test_a_hung_guest_ends_at_the_timeout_with_its_last_lines():
    # The kernel waits for ever for a root device. On a slow host it needs longer to print a line.
    for seconds in 5, 20, 80:
        result = run("--append", "rdinit=/none root=/dev/none rootwait loglevel=7",
                     "--exec", "true", "--timeout", seconds)
        assert result.returncode == 124
        first, *console = result.stderr.splitlines()
        assert f" {seconds} s" in first
        if console:
            break
    assert console and all(line.startswith("    [") for line in console)


def test_a_crashed_guest_shows_its_console_without_control_characters():
    result = run("--exec", r"printf '<2>\033[2Jlast\n' >/dev/kmsg; reboot -f")
    assert result.returncode == 1
    assert "?[2Jlast" in result.stderr
    assert "\033" not in result.stderr


def test_qemus_own_complaint_gets_through():
    result = run("--exec", "true", "--", "-device", "nonesuch")
    assert result.returncode == 1
    assert "nonesuch" in result.stderr
