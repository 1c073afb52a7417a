# SPDX-License-Identifier: MIT
"""Typing at firmware, semihosting, lock-ups, reset loops, GDB and --jobs."""
import json
import pathlib
import re
import signal
import socket
import subprocess

import numpy as np
import pytest

from common import VIDADC, assert_refused, load, noise, vidadc
from firmware_guest import EXAMPLE, MS, SCENARIOS, Qemu, build_probe, fails, passes, scenario
from linux_guest import PATIENCE_S, read_line, run, succeed, until
from test_run_ending import Terminal

PROMPT = 'firmware probe.elf\nexpect prompt "> "\n'


@pytest.fixture(autouse=True)
def probe(in_scratch_folder):
    return build_probe()


def address_of(symbol, elf="probe.elf"):
    table = subprocess.check_output(["arm-linux-gnueabi-nm", elf], text=True)
    return int(re.search(rf"^(\w+) . {symbol}$", table, re.M)[1], 16) & ~1


def test_send_and_prompt():
    passes(scenario(PROMPT + 'send "a \'$HOME\' é,b"\nexpect console "got a \'$HOME\' é,b"\n'
                    'expect prompt "> " within=0s\nsend ""\nsend two\nexpect console "got two"\n'))
    assert ":4: " in fails(scenario(PROMPT + 'expect prompt "> " within=100ms\n'))
    tap = fails(scenario('firmware probe.elf\nexpect console ">" within=40ms\n'))
    assert "console: > \n" in tap


def test_keys_arrive_at_virtual_times():
    # A key each millisecond, and Enter is the tenth.
    typed = PROMPT + 'send "123456789"\n'
    fails(scenario(typed + 'expect console got within=9900us\n'))
    passes(scenario(typed + 'expect console got within=10100us\n'))


def test_semihosting_output_is_the_console():
    passes(scenario(PROMPT + 'send print\nexpect console "by write0"\nexpect console "by stdout"\n'
                    'expect console "by stderr"\n'), "--semihosting")


def test_an_exit_is_an_event():
    leave = PROMPT + 'send "exit {}"\n'
    passes(scenario(leave.format(0) + "expect exit 0\nwait 100ms\nexpect register 01=69\n"),
           "--semihosting")
    passes(scenario(leave.format(3) + "expect exit 3\n"), "--", "-semihosting")
    assert "has exited with status 3" in fails(scenario(leave.format(3) + "expect exit 0\n"),
                                               "--semihosting")
    assert "has exited with status 3" in fails(scenario(leave.format(3) + "wait 40ms\n"),
                                               "--semihosting")
    assert "needs --semihosting" in fails(scenario(PROMPT + "expect exit 0 within=40ms\n"))


def test_semihosting_is_off_unless_asked_for():
    assert "locked up" in fails(scenario(PROMPT + 'send "exit 0"\nexpect exit 0\n'))


@pytest.mark.parametrize("status", [0, 7])
def test_run_types_standard_input_and_ends_with_the_status(status):
    result = run("--firmware", "probe.elf", "--semihosting", "--capture", "none", "--screenshot",
                 "out.png", input=f"one\r\n\x1b[2J\nprint\nexit {status}\n")
    assert result.returncode == status
    assert re.fullmatch("vidadc: no I2C transfer has reached the chip; .*\n", result.stderr)
    assert result.stdout == ("started\n> got one\n> got ?[2J\n> by write0\nby stdout\nby stderr\n"
                             "> \n")
    assert load("out.png").shape == (768, 1024, 3)


def test_a_terminal_passes_on_each_key_and_is_put_back():
    terminal = Terminal()
    before = terminal.state()
    with subprocess.Popen(["setsid", "--ctty", VIDADC, "run", "--firmware", "probe.elf"],
                          stdin=terminal.slave, stdout=terminal.slave) as process:
        try:
            terminal.expect(b"> ")
            terminal.type(b"hi\r")
            terminal.expect(b"> got hi")
            terminal.type(b"\x03")
            assert process.wait(PATIENCE_S) == -signal.SIGINT
        finally:
            process.kill()
    assert terminal.state() == before


def test_a_lock_up_gives_the_program_counter():
    words = f"locked up at PC {address_of('lock_up'):#010x}"
    assert words in fails(scenario(PROMPT + "send lock\nwait 1s\n"))
    result = run("--firmware", "probe.elf", input="lock\n")
    assert result.returncode == 1 and words in result.stderr and "--wire" not in result.stderr


@pytest.mark.parametrize("typed, event, key", [("exit 3", "exit", "status"),
                                               ("lock", "lockup", "pc")])
def test_the_witness_writes_text_or_json(typed, event, key):
    def events(options):
        pathlib.Path("keys").write_text(typed + "\r")
        with Qemu("-machine", "mps2-an385", "-kernel", "probe.elf", "-semihosting", "-chardev",
                  "file,id=uart,path=console,input-path=keys", "-serial", "chardev:uart",
                  "-chardev", "file,id=events,path=events", "-device",
                  f"vidadc-witness,chardev=events{options}") as qemu:
            until("an event", lambda: qemu.run_until(qemu.get("pacer", "now-ns") + 10 * MS) or
                  pathlib.Path("events").read_text())
        return pathlib.Path("events").read_text()

    number = 3 if event == "exit" else address_of("lock_up")
    assert events("") == f"{event} {number:#x}\n"
    assert json.loads(events(",json=on")) == {"event": event, key: number}


def test_a_reset_loop_gives_the_program_counter():
    result = run("--firmware", "probe.elf", input="loop\n")
    assert result.returncode == 1
    for text in result.stderr, fails(scenario(PROMPT + 'send loop\nexpect console never\n')):
        counter = int(re.search(r"in a reset loop: .* PC (0x\w+)", text)[1], 16)
        assert address_of("reset_now") < counter < address_of("reset_now") + 16


def test_resets_that_were_asked_for_are_no_loop():
    console = succeed("--firmware", "probe.elf", "--semihosting", input="reset\n" * 12 + "exit 0\n")
    assert console.count("started") == 13


@pytest.mark.parametrize("command", ["test", "run"])
def test_gdb_stops_at_a_breakpoint_and_time_stands_still(command):
    def arguments(name):
        if command == "run":
            return ["noise.ppm", "--guest", "firmware", "--mode", "640x480@60", "--source",
                    "quality=typical", "--screenshot", f"{name}.ppm"]
        return [SCENARIOS / "boot.scenario", "--keep", "--results", name]

    noise("noise.ppm", 640, 480)
    with subprocess.Popen([VIDADC, command, *arguments("stopped"), "--gdb", "0"], bufsize=0,
                          stdin=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            target = re.search(r"target remote 127\.0\.0\.1:\d+", read_line(process.stderr))[0]
            # Longer at the breakpoint than any step's within=
            steps = [target, "break digitizer_set_mode", "continue", "print mode->width",
                     "shell sleep 3", "delete", "detach"]
            gdb = subprocess.run(["gdb-multiarch", "-nx", "-batch", EXAMPLE,
                                  *(word for step in steps for word in ("-ex", step))],
                                 capture_output=True, text=True, timeout=PATIENCE_S)
            assert "Breakpoint 1, digitizer_set_mode" in gdb.stdout, gdb.stdout + gdb.stderr
            assert "$1 = 640" in gdb.stdout
            assert process.wait(PATIENCE_S) == 0
        finally:
            process.kill()
    assert vidadc(command, *arguments("free")).returncode == 0
    if command == "run":
        assert np.array_equal(load("stopped.ppm"), load("free.ppm"))
    else:
        assert (pathlib.Path("stopped/boot/i2c.log").read_text() ==
                pathlib.Path("free/boot/i2c.log").read_text())


def test_gdb_needs_a_free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert_refused(run("--guest", "firmware", "--gdb", taken.getsockname()[1]), "in use")


def test_jobs_keep_the_order():
    names = [scenario(f"source mode=640x480@60\nwait {wait}\n"
                      f"expect register 01={value} within=0s\n", f"{number}.scenario")
             for number, (wait, value) in enumerate([("3s", "31"), ("0s", "00"), ("0s", "69"),
                                                     ("1s", "00"), ("0s", "69")])]
    tap = fails(*names)
    assert re.findall(r"^(not )?ok", tap, re.M) == ["", "not ", "", "not ", ""]
    assert fails(*names, "--jobs", "4") == tap


@pytest.mark.parametrize("text, arguments, words", [
    ("guest linux\nsend a", [], ":3: this is for firmware"), ("send", [], 'send "TEXT"'),
    ("send a b", [], 'send "TEXT"'), ("expect exit 256", [], "255"),
    ("expect prompt", [], 'prompt "TEXT"'), ("expect frame levels=low", [], "'any'"),
    ("semihosting on", [], "unknown word"), ("expect exit 0", ["--jobs", "0"], "--jobs"),
    ("expect exit 0", ["--jobs", "2", "--gdb", "0"], "--gdb"),
    ("expect exit 0", ["--gdb", "tcp:0.0.0.0:1"], "not a port")])
def test_mistakes(text, arguments, words):
    result = vidadc("test", scenario(text + "\n"), *arguments)
    assert_refused(result, words)
    assert result.returncode == 2
