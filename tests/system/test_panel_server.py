# SPDX-License-Identifier: MIT
"""The live panel without a browser: its option, its guards, and that watching changes nothing."""
import http.client
import itertools
import os
import pathlib
import re
import signal
import socket

import numpy as np
import pytest
from PIL import Image

from common import TOP, assert_refused, load, noise, vidadc
from firmware_guest import build_variant, passes, scenario
from linux_guest import PATIENCE_S, Monitor
from panel_page import Run, wait_for

FIRMWARE = ["--guest", "firmware", "--mode", "640x480@60"]
EVERYTHING = {"left": "pins", "right": "screen", "row": 100, "from": 0, "span": 800}


@pytest.fixture(scope="module")
def run():
    with Run(*FIRMWARE) as run:
        run.wait_for_picture()
        yield run


def what_was_set(run):
    state = run.state()
    return state["source"], state["registers"], state["held"]


def connect(run, request):
    link = socket.create_connection(("127.0.0.1", run.address.port), PATIENCE_S)
    link.sendall(request.format(root=run.address.path, host=run.address.netloc).encode())
    return link


def assert_guest_runs(run, for_ms=300):
    start_ms = run.look()["ms"]
    wait_for("the guest's time to pass", lambda: run.look()["ms"] > start_ms + for_ms)


def test_it_listens_on_the_loopback_address_only(run):
    tables = "".join(path.read_text() for path in pathlib.Path("/proc/net").glob("tcp*"))
    assert re.findall(rf"(\w+):{run.address.port:04X} 0+:0000 0A", tables) == ["0100007F"]


def test_each_run_has_its_own_token(run):
    with Run(*FIRMWARE) as other:
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[0-9a-f]{32}/", other.url)
        assert other.request("GET", other.address.path).status == 200
        assert other.request("GET", run.address.path).status == 403


def test_nothing_is_served_without_the_token(run):
    root, before = run.address.path, what_was_set(run)
    nearly = root[:-2] + ("0" if root[-2] != "0" else "1") + "/"
    for start in ("/", root[:-2] + "/", nearly, root[:-1] + "0/"):
        for method, rest in [("GET", ""), ("GET", "main.js"), ("GET", "look"),
                             ("POST", "source?name=connected&value=off")]:
            reply = run.request(method, start + rest)
            assert reply.status == 403 and root[1:-1].encode() not in reply.body
    assert what_was_set(run) == before


@pytest.mark.parametrize("first", ["", "GET {root}setup HTTP/1.1\r\nHost: {host}\r\n\r\n"])
def test_a_body_is_not_read_without_the_token(run, first):
    # The refusal comes although none of the promised body has been sent.
    with connect(run, first + "POST /x/picture HTTP/1.1\r\nHost: {host}\r\n"
                 "Content-Length: 30000000\r\n\r\n") as link:
        assert re.search(rb"HTTP/1.\d 403", link.makefile("rb").read())


@pytest.mark.parametrize("header, value", [
    ("Host", "other.invalid:{port}"), ("Host", "localhost:{port}"), ("Host", "127.0.0.1"),
    ("Host", "127.0.0.1:{port}.other.invalid"), ("Origin", "http://other.invalid"),
    ("Origin", "null"), ("Origin", "http://127.0.0.1:1"), ("Origin", "https://127.0.0.1:{port}")])
def test_another_host_or_origin_is_refused(run, header, value):
    headers = {header: value.format(port=run.address.port)}
    for method, rest in [("GET", ""), ("POST", "source?name=connected&value=off")]:
        assert run.request(method, run.address.path + rest, headers=headers).status == 403
    assert run.state()["source"]["connected"] == "on"


def test_its_own_origin_is_served_and_kept_to_itself(run):
    reply = run.request("GET", run.address.path, headers={"Origin": "http://" + run.address.netloc})
    assert reply.body == (TOP / "tools/panel/page/index.html").read_bytes()
    assert "default-src 'self'" in reply.headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in reply.headers["Content-Security-Policy"]
    assert reply.headers["Referrer-Policy"] == "same-origin"
    with connect(run, "GET {root} HTTP/1.0\r\n\r\n") as no_host:
        assert b" 403 " in no_host.recv(100)


def test_it_offers_no_qmp_and_opens_no_file(run, tmp_path):
    before = what_was_set(run)
    picture, page, mode = (tmp_path / name for name in ("mine.png", "mine.html", "mine.mode"))
    noise(picture, 8, 8)
    page.write_text("mine")
    mode.write_text("800x600@60\n")
    for method, what, query, status, words in [
        ("POST", "qmp", {"execute": "quit"}, 404, "no such request"),
        ("GET", "source", {"name": "connected", "value": "off"}, 405, "no such request"),
        ("GET", "../" * 8 + str(page), {}, 404, "no such page"),
        ("GET", str(page), {}, 404, "no such page"),
        ("GET", "upload", {"name": picture}, 400, "no such picture"),
        ("POST", "source", {"name": "picture", "value": picture}, 400, "no file by name"),
        ("POST", "source", {"name": "mode", "value": mode}, 400, "mode"),
        ("POST", "picture", {"name": picture}, 400, "empty"),
        ("POST", "source", {"name": "i2c-log", "value": page}, 400, "i2c-log"),
        ("POST", "source", {"name": "mode", "value": 'vga"}}{"execute":"quit"}'}, 400, "mode"),
        ("POST", "source", {"name": "mode", "value": "vga\nwait 1s"}, 400, "one line"),
        ("POST", "source", {"name": b"\xff", "value": b"\xff"}, 400, ""),
        ("POST", "source", {"name": "level-mv", "value": "9999"}, 400, "level-mv"),
        ("POST", "poke", {"writes": "04=00/f8 14=00/ff"}, 400, "read-only"),
        ("POST", "poke", {"writes": b"04=\xff"}, 400, "RR=VV/MM"),
        ("POST", "poke", {}, 400, "RR=VV"),
        ("POST", "cure", {"id": "phase-on-edge"}, 400, "no such finding"),
    ]:
        reply = run.ask(method, what, **query)
        assert reply.status == status and words in reply.body.decode(), (what, query, reply.body)
    assert what_was_set(run) == before
    assert "source" not in run.ask("GET", "scenario").body.decode().split("wait 0s")[1]


def test_the_scope_takes_any_window(run):
    limits = [-10 ** 20, -1, 0, 1, 10 ** 20, "nan"]
    for row, start, span in itertools.product([-1, 10 ** 20], limits, limits):
        scope = run.look(row=row, span=span, vertical=row, **{"from": start})["scope"]
        assert 0 <= scope["row"] < 480 and scope["span"] >= 1


def test_large_pictures_are_reduced_as_an_eye_would():
    picture = noise("noise.png", 1024, 768)
    with Run("noise.png", "--guest", "firmware") as run:
        look = run.look(left="source", right="source", width=340, height=300, x=1023, y=5)
        squares = picture[:, :1023].reshape(256, 3, 341, 3, 3) ** 2
        assert abs(look["left"] - np.sqrt(squares.mean(axis=(1, 3)))).max() < 1
        assert look["pictures"]["left"]["codes"] == list(picture[5, 1023])


def test_a_dropped_clip_plays_and_the_pins_keep_step_with_it():
    frames = [noise(f"{number}.png", 640, 480, seed=number) % 2 * 255 for number in (0, 1)]
    first, second = (Image.fromarray(frame.astype(np.uint8)) for frame in frames)
    first.save("clip.gif", save_all=True, append_images=[second], duration=100, loop=0)
    seen = set()

    def look_again():
        look = run.look(left="source", right="pins")
        seen.update(number for number, frame in enumerate(frames)
                    if np.array_equal(look["left"], frame) and look["pictures"]["equal"])
        return len(seen) == 2

    with Run(*FIRMWARE) as run:
        run.wait_for_picture()
        run.post("picture", pathlib.Path("clip.gif").read_bytes(), name="clip.gif")
        wait_for("both frames", look_again)


def test_uploads_are_limited_and_a_bad_one_changes_nothing():
    picture = noise("good.png", 640, 480)
    good = pathlib.Path("good.png").read_bytes()
    with Run(*FIRMWARE) as run:
        run.post("picture", good, name="good.png")
        for body in (b"", b"no picture", good[:40], b"P6 99999 99999 255\n"):
            reply = run.ask("POST", "picture", body, name="bad.png")
            assert reply.status == 400 and b"cannot read picture 'bad.png'" in reply.body
        with connect(run, "POST {root}picture HTTP/1.1\r\nHost: {host}\r\n"
                     f"Content-Length: {(32 << 20) + 1}\r\n\r\n") as link:
            assert b" 413 " in link.recv(100)
        look = run.look(left="pins", right="source")
        assert look["state"]["source"]["picture"] == "good.png"
        assert np.array_equal(look["right"], picture)

        largest = good.ljust(32 << 20, b"\0")
        for _ in range(7):
            run.post("picture", largest)
        assert b"256 MiB in all" in run.ask("POST", "picture", largest).body
        for _ in range(100 - 8):
            run.post("picture", b"P6 1 1 255\nabc")
        assert b"100 dropped pictures" in run.ask("POST", "picture", good).body


def test_slow_and_closed_tabs_do_not_stall_the_guest(run):
    look = "GET {root}look?left=pins&right=screen HTTP/1.1\r\nHost: {host}\r\n\r\n"
    # One never reads its pictures, and one never finishes its request.
    with connect(run, look * 20) as deaf, connect(run, look[:-4]):
        deaf.recv(1)
        for _ in range(5):
            connect(run, look).close()
        assert_guest_runs(run)
    assert_guest_runs(run)


@pytest.mark.slow
def test_it_recovers_after_qemu_has_been_too_slow_to_answer():
    with Run(*FIRMWARE) as run:
        run.wait_for_picture()
        run.post("hold", on=1)
        pid = run.process.pid
        qemu = int(pathlib.Path(f"/proc/{pid}/task/{pid}/children").read_text())
        os.kill(qemu, signal.SIGSTOP)
        reply = run.ask("GET", "look")
        os.kill(qemu, signal.SIGCONT)
        assert b"does not answer" in reply.body
        assert run.ask("POST", "source", name="level-mv", value=9999).status == 400
        assert run.look(left="source", right="screen")["pictures"]["equal"]


def test_a_held_guest_goes_on_once_its_tab_is_closed():
    monitor = Monitor()
    with Run(*FIRMWARE, qemu=monitor.arguments) as run:
        run.post("hold", on=1)
        assert run.state()["held"] and not monitor.execute("query-status")["running"]
        wait_for("the guest to go on", lambda: monitor.execute("query-status")["running"])
        assert_guest_runs(run)
    monitor.close()


@pytest.mark.parametrize("chip", ["ad9883a,part=typical", "sda9206,part=worst"])
def test_watching_changes_no_frame_and_no_i2c_log(chip):
    # Since it never says "picture", its screenshot is taken after 4 s of virtual time.
    firmware = build_variant("main.c", '"picture %s"', '"showing %s"')

    def arguments(name):
        return ["--firmware", firmware, "--chip", chip, "--mode", "576i", "--timeout", 4,
                "--screenshot", f"{name}.png", "--source", "pattern=moving,quality=typical"]

    def log(name):
        return ["-global", f"vidadc-chip.i2c-log={name}.log"]

    assert vidadc("run", *arguments("alone"), "--", *log("alone")).returncode == 0
    times_ms = set()
    with Run(*arguments("watched"), qemu=log("watched")) as run:
        try:
            while (reply := run.ask("GET", "look", **EVERYTHING)).status == 200:
                times_ms.add(reply.headers["Guest-Ms"])
        except (OSError, http.client.IncompleteRead):
            pass  # the run has ended
        assert run.process.wait(PATIENCE_S) == 0
    assert len(times_ms) > 3
    assert pathlib.Path("watched.log").read_text() == pathlib.Path("alone.log").read_text()
    assert np.array_equal(load("watched.png"), load("alone.png")) and load("alone.png").any()


def test_the_panels_pins_are_qemus_own_even_when_changed_behind_its_back():
    """The part's flaws and the new picture reach the panel only through QEMU."""
    monitor = Monitor()
    noise("first.png", 640, 480)
    picture = noise("second.png", 640, 480, seed=2)
    with Run("first.png", "--machine", "b-l475e-iot01a", "--mode", "640x480@60",
             qemu=[*monitor.arguments, "-global", "ad9883a.part=worst"]) as run:
        monitor.execute("query-status")  # by now QEMU has read the file
        os.remove("first.png")
        run.wait_for_picture()
        monitor.set_source(picture="second.png")
        look = run.look(left="pins", right="source")
        assert np.array_equal(look["right"], picture)
        # Only the noise of another frame tells them apart.
        errors = [(seen - picture).mean(axis=(0, 1)) for seen in (look["left"], monitor.screen())]
        assert abs(errors[0]).max() > 1 and np.allclose(*errors, atol=0.2)
    monitor.close()


def test_a_poke_is_marked_in_the_log_and_auto_undoes_it():
    passes("--keep", scenario("source mode=640x480@60\nexpect console picture\npoke 04=00 05=10\n"
                              "expect finding phase-on-edge within=0s\npoke 04=80 05=10\n"
                              "wait 1s\nexpect console picture\nauto\n"
                              "expect console picture\nexpect no-findings\nexpect frame\n"))
    log, = pathlib.Path("vidadc-results").glob("*/i2c.log")
    assert " poke 04=00 PHASE STEPS=0\n" in log.read_text()
    for line, words in [("poke", "RR=VV"), ("poke 14=00", "read-only"), ("auto now", "the form")]:
        assert_refused(vidadc("test", scenario(f"{line}\nexpect frame\n")), ":2:", words)


def test_the_option():
    assert_refused(vidadc("run", "--panel", "70000"), "--panel", "not a port")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert_refused(vidadc("run", "--panel", taken.getsockname()[1]), "--panel", "in use")
    noise("a.png", 8, 8)
    result = vidadc("run", "--panel", "a.png", *FIRMWARE, "--screenshot", "out.png")
    assert result.returncode == 0 and result.stdout.startswith("panel: http://127.0.0.1:")
