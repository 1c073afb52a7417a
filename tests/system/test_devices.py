# SPDX-License-Identifier: MIT
"""Whole boards: EEPROMs, stand-ins, multiplexers and further digitizers on the chip's bus."""
import base64
import json
import lzma
import os
import pathlib
import re
import subprocess

import numpy as np
import pytest

from common import TOP, assert_refused, load, noise, save, vidadc
from firmware_guest import MS, Qemu, fails, passes, scenario
from linux_guest import run, succeed
from panel_page import Run, wait_for
from test_boards import SCL, SDA, Master, Nrf51, inputs
from test_mode_text import detailed_timing, edid
from test_recordings import decode

FIXTURE = TOP / "tests" / "fixtures" / "snapshot-v4-devices.xz"
RESULTS = pathlib.Path("vidadc-results/test")
MICROPYTHON = ("machine microbit\nfirmware /usr/share/firmware-microbit-micropython/firmware.hex\n")
BOARD = """chip ad9883a name=left behind=0x70:0
source mode=640x480@60 picture=left.png
device eeprom@0x50 file=edid.bin
device registers@0x39 name=hdmi fixed=f5:75
device pca9548@0x70 name=mux
device ad9883a@0x4c name=right behind=0x70:1 picture=right.png
source on=right mode=800x600@60
"""
BOTH_HOLD = """expect console "both are up"
expect frame on=left
expect frame on=right
expect no-errors
"""


def make_edid():
    """DMT's 640x480@60 is its preferred timing."""
    block = edid(detailed_timing(25180, (640, 160, 16, 96), (480, 45, 10, 2), 0x18))
    pathlib.Path("edid.bin").write_bytes(block)
    return block


def whole_board(board="netduinoplus2", *flags):
    """The head of a scenario for tests/system/firmware/whole-board.c"""
    make_edid()
    noise("left.png", 640, 480, seed=1)
    noise("right.png", 800, 600, seed=2)
    subprocess.run([TOP / "guest/firmware/gpio/build", board, "board.elf", *flags], check=True,
                   env={**os.environ, "FIRMWARE_MAIN": TOP / "tests/system/firmware/whole-board.c"})
    return f"machine {board}\nfirmware board.elf\n{BOARD}"


@pytest.mark.parametrize("board", ["netduinoplus2", "microbit"], ids=["controller", "bit-banged"])
def test_one_scenario_runs_a_whole_board(board):
    head = whole_board(board)
    passes(scenario(head + BOTH_HOLD + """expect register 41=10 on=hdmi
expect register 00=02 on=mux
expect register 36=d6 on=0x50
expect register 01=31
expect register 01=41 on=right
save right.png on=right
"""), "--keep", "--strict")
    assert np.array_equal(load(RESULTS / "right.png"), load("right.png"))
    assert np.array_equal(load(RESULTS / "frame.png"), load("left.png"))
    log = (RESULTS / "i2c.log").read_text()
    assert re.search(r"start 50 for reading on eeprom-50\n\S+ read 00\n\S+ read ff\n", log)
    assert re.search(r"start 4c for writing on right\n\S+ write 01\n\S+ write 01=41 DIVIDER", log)


@pytest.mark.parametrize("channel, name, finding", [
    (0, "left", "divider-mismatch: 801 samples"), (1, "right", "divider-mismatch: on right: 1057")])
def test_a_wrong_divider_in_either_fails(channel, name, finding):
    head = whole_board("netduinoplus2", f"-DWRONG_CHANNEL={channel}")
    tap = fails(scenario(head + BOTH_HOLD))
    assert "nothing answers" not in tap
    assert f"expect frame on={name}:" in tap and f"finding: {finding}" in tap
    assert load(RESULTS / "difference.png").shape == load(f"{name}.png").shape
    up = head + 'expect console "both are up"\nwait 100ms\n'
    assert finding in fails(scenario(up), "--strict")
    passes(scenario(up + f"expect finding divider-mismatch on={name}\n"
                    f"expect no-errors on={'left' if channel else 'right'}\n"))


def test_steps_reach_only_the_digitizer_that_they_name():
    save("black.png", np.zeros((600, 800, 3)))
    passes(scenario(whole_board() + BOTH_HOLD + """source on=right connected=off
expect frame black.png on=right
expect frame
source on=right connected=on pattern=bars picture=
expect picture on=right
poke 01=40 on=right
expect register 01=31 within=0s
hold
expect finding divider-not-latched on=right
expect finding divider-not-latched
expect no-errors on=left
release
fault reset on=right
expect fired reset 1 on=right
expect fired reset 0
expect register 01=69 on=right
expect picture
"""), "--keep")
    assert re.search(r"poke 01=40 DIVIDER_MSB on right\n.*chip resets \(fault reset\) on right\n",
                     (RESULTS / "i2c.log").read_text())


@pytest.mark.parametrize("line, advice", [
    ("device eeprom", "0x50; if your board has a device there, add --device eeprom@0x50,file=FILE"),
    ("device registers", "0x39; if your board has a device there, add --device registers@0x39")])
def test_a_missing_device_is_named_with_the_option_to_add(line, advice):
    head = re.sub(f"{line}.*\n", "", whole_board())
    assert f"nothing answers at address {advice}\n" in fails(scenario(head + BOTH_HOLD))


def test_a_sweep_and_the_waveforms_cover_the_whole_bus():
    test = scenario(whole_board() + 'expect console "both are up"\n')
    passes(test, "--keep", "--", "-set", "device.adc.vcd=pins.vcd")
    starts = re.findall(r"start (..) for (\w+)ing", (RESULTS / "i2c.log").read_text())
    assert {address for address, _ in starts} == {"39", "4c", "50", "70"}
    assert [(f"{address:02x}", "read" if reading else "writ")
            for address, reading, *_ in decode("pins.vcd", "vcd:downsample=10")] == starts
    # Up to the first transfers to a digitizer, which stands for the rest
    short = scenario(whole_board() + "expect register 00=01 on=mux\n")
    tap = passes(short, "--sweep-i2c", "--jobs", "2", "--keep")
    assert "transfer 6 unanswered" in tap
    for number, words in [(2, "50 for reading"), (3, "39 for writing"), (6, "70 for writing")]:
        assert f"start {words} NACK (fault nack-address)" in (
            RESULTS / f"i2c-{number}" / "i2c.log").read_text()


def python(*lines):
    """Each line of MicroPython, and then what it prints"""
    return 'expect prompt ">>> "\n' + "".join(
        f'send "{line}"\nexpect console "{said}"\n' for line, said in zip(lines[::2], lines[1::2]))


def test_devices_on_channels_that_are_open_together_clash():
    tap = passes(scenario(MICROPYTHON + """device pca9546@0x71
device registers@0x20 name=a behind=0x71:0 fixed=00:f0
device registers@0x20 name=b behind=0x71:3 fixed=00:3c
""" + python("i2c.scan()", "[76, 113]",
             r"i2c.write(113, b'\x08'); i2c.write(32, b'\0'); list(i2c.read(32, 1))", "[60]",
             # The last of several bytes counts.
             r"i2c.write(113, b'\0\x09'); i2c.write(32, b'\0'); list(i2c.read(32, 1))", "[48]",
             r"i2c.write(32, b'\x07\x55'); i2c.scan()", "[32, 76, 113]") +
        "expect register 07=55 on=a\nexpect register 07=55 on=b\n"))
    assert re.search(r"I2C: [ab] \(behind 0x71:[03]\) and [ab] \(behind 0x71:[03]\) answer at "
                     "address 0x20 together", tap)


def test_a_multiplexer_switches_only_at_a_stop():
    passes(scenario(MICROPYTHON + "device pca9546@0x70\ndevice registers@0x20 behind=0x70:0\n" +
                    python(r"i2c.write(112, b'\x01', repeat=True); i2c.read(32, 1)", "OSError",
                           "list(i2c.read(32, 1))", "[0]",
                           r"i2c.write(112, b'\x04', repeat=True); i2c.write(112, b'\x02'); 1+1",
                           "2") +
                    "expect register 00=02 on=70\n" +
                    r'''send "i2c.write(112, b'\x01', repeat=True); reset()"''' +
                    '\nexpect console MicroPython\n' + python("i2c.scan()", "[76, 112]")))


def test_a_closed_channel_is_named():
    tap = fails(scenario(MICROPYTHON + "chip ad9883a behind=0x71:2\ndevice pca9548@0x71 "
                         "behind=0x70:5\ndevice pca9548@0x70\n" +
                         python(r"i2c.write(112, b'\x20'); i2c.read(76, 1)", "never")))
    assert "0x4c; no channel is open to adc (behind 0x71:2)\n" in tap


def test_eeproms_and_a_stand_in_hold_their_files():
    block = make_edid()
    pathlib.Path("in").mkdir()
    pathlib.Path("in/edid, typed.txt").write_bytes(
        subprocess.check_output(["xxd", "edid.bin"]).replace(b"\n", b"\r\n"))
    pathlib.Path("in/big.bin").write_bytes(bytes(range(256)) * 2 + b"third")
    pathlib.Path("in/dump.txt").write_text("# i2cdump -y -r 0x10-0x12 1 0x39\n10: 01 XX 03\n")
    passes(scenario(MICROPYTHON + """device eeprom@0x50 "file=edid, typed.txt"
device eeprom@0x54 file=big.bin name=blocks
device eeprom@0x51 file=big.bin size=24c32
device registers@0x39 file=dump.txt fixed=12:33
""" + python("i2c.scan()", "[57, 76, 80, 81, 84, 85, 86, 87]",
             r"i2c.write(80, b'\x7f'); list(i2c.read(80, 2))", f"[{block[127]}, 255]",
             r"i2c.write(86, b'\x01', repeat=True); i2c.read(86, 4)", "b'hird'",
             r"i2c.write(81, b'\x02\x00T'); i2c.write(81, b'\x02\x00'); i2c.read(81, 5)", "Third",
             r"i2c.write(85, b'\x10\x99'); i2c.write(57, b'\x11ab'); 1 + 1", "2",
             r"i2c.write(57, b'\x10'); list(i2c.read(57, 4))", "[1, 97, 51, 0]",
             # Half an address used to leave QEMU's counter beyond the memory.
             r"i2c.write(81, b'\xf0'); i2c.write(81, b'\xff'); list(i2c.read(81, 1))", "[255]") +
        "expect register 110=99 on=blocks\n", "in/test.scenario"))
    assert pathlib.Path("in/big.bin").read_bytes() == bytes(range(256)) * 2 + b"third"


def test_an_option_wins_over_the_device_in_its_place():
    test = scenario("device registers@0x39 fixed=00:01\nexpect register 00=02 on=39 within=0s\n")
    assert "registers-39 has 00=01" in fails(test)
    passes(test, "--device", "registers@0x39,fixed=00:02", "--device", "eeprom@0x50")


def test_the_example_firmware_on_a_controller_without_a_name():
    picture = noise("in.png", 640, 480)
    succeed("in.png", "--guest", "firmware", "--mode", "640x480@60", "--screenshot", "out.png",
            "--device", "eeprom@0x50", "--device", "tvp7002@0x5d")
    assert np.array_equal(load("out.png"), picture)


def test_a_digitizer_from_qemus_own_option_is_judged():
    arguments = ["--guest", "firmware", "--screenshot", "out.png", "--strict", "--findings-json",
                 "findings.json", "--", "-object", "vidadc-source,id=other"]
    succeed(*arguments)
    result = run(*arguments, "-device", "mst9883,address=0x4d,source=other")
    assert result.returncode == 1
    assert "divider-mismatch: on the mst9883 at 0x4d: " in result.stderr
    assert not any(finding["writes"] for finding in json.loads(
        pathlib.Path("findings.json").read_text()) if finding["text"].startswith("on the"))


def test_a_repeated_chip_says_so():
    test = scenario("chip sda9206\nchip mst9883\nexpect register 01=69 within=0s\n")
    assert "test.scenario:3 names a chip again, and only the last counts: mst9883" in vidadc(
        "test", test).stderr
    said = vidadc("digitize", "--chip", "sda9206", "--chip", "cat9883c", "--i2c", "-", "-o",
                  "out.png", input="").stderr
    assert said.count("--chip names a chip again, and only the last counts: cat9883c") == 1


LINUX_BOARD = ["--chip", "ad9883a,behind=0x70:2", "--device", "pca9548@0x70", "--device",
               "eeprom@0x50,file=edid.bin", "--device", "registers@0x39,fixed=f5:75", "--device",
               "ad9883a@0x4c,behind=0x70:3", "--mode", "640x480@60", "--screenshot", "out.png"]


def detected(table):
    """What i2cdetect shows at each address that is not empty"""
    return {int(line[0], 16) * 16 + column: line[4 + 3 * column:][:2]
            for line in re.findall("^[0-7]0: .*", table, re.M) for column in range(16)
            if line[4 + 3 * column:][:2].strip(" -")}


def test_linux_on_the_pc():
    block, picture = make_edid(), noise("in.png", 640, 480)
    result = run("in.png", *LINUX_BOARD, "--exec", "i2cdetect -y 0; i2cget -y 0 0x50 0x7f; "
                 "i2cset -y 0 0x70 12; i2cget -f -y 0 0x4c 1; i2cset -y 0 0x70 4")
    assert result.returncode == 0, result.stderr
    assert detected(result.stdout) == {0x39: "39", 0x4c: "UU", 0x50: "50", 0x70: "70"}
    # One has 799 for its divider, and the other its reset value.
    assert result.stdout.split()[-2:] == [f"{block[127]:#04x}", f"{0x31 & 0x69:#04x}"]
    assert "answer at address 0x4c together" in result.stderr
    assert np.array_equal(load("out.png"), picture)


def test_linux_on_the_pi_gets_them_in_its_device_tree():
    block, picture = make_edid(), noise("in.png", 640, 480)
    said = succeed("in.png", "--guest", "linux", "--machine", "raspi2b", *LINUX_BOARD, "--exec",
                   "i2cdetect -y 1; base64 -w0 /sys/bus/i2c/devices/1-0050/eeprom; echo; "
                   "vidadc-rebind; ls -d /sys/bus/i2c/devices/1-0070/channel-[23]/*-004c/driver")
    # Linux keeps an address that is in use on a channel from the bus in front too.
    assert detected(said) == {0x39: "39", 0x4c: "UU", 0x50: "UU", 0x70: "UU"}
    assert base64.b64encode(block + b"\xff" * 128).decode() in said
    assert said.count("-004c/driver") == 2
    assert np.array_equal(load("out.png"), picture)


def test_check_goes_back_to_what_the_devices_held():
    head = whole_board("netduinoplus2")
    devices = [word for line in head.splitlines() if line.startswith("device")
               for word in ("--device", ",".join(line.split()[1:]))]
    said = vidadc("check", "--machine", "netduinoplus2", "--firmware", "board.elf", "--chip",
                  "ad9883a,behind=0x70:0", *devices, "--modes", "640x480@60,800x600@60", "--only",
                  "modes", "--jobs", "1", "--source", "sync=separate").stdout
    assert re.search(r"separate sync +FAIL +1 of 2 modes", said) and "boot of its own" not in said
    path = pathlib.Path(re.search("repeat: vidadc test (.*)", said)[1]).resolve()
    os.chdir(path.parent)
    assert "divider-mismatch: 800 samples" in fails(path)


def test_the_panel_lists_the_whole_bus():
    whole_board()
    with Run("--machine", "netduinoplus2", "--firmware", "board.elf", "--device",
             "eeprom@0x50,file=edid.bin", "--device", "registers@0x39,name=hdmi,fixed=f5:75"
             ) as panel:
        def transfers():
            listed = {(each["kind"], each["device"], each["text"][:11])
                      for each in panel.look()["log"]["transfers"]}
            return ("select", "", "start 70 fo") in listed and listed
        assert {("read", "eeprom-50", "00 ff ff ff"), ("read", "hdmi", "75"),
                ("write", "hdmi", "41 10")} <= wait_for("the multiplexer's address", transfers)
        assert panel.state()["isBusSilent"]
        assert f"eeprom@0x50,file={os.getcwd()}/edid.bin" in panel.ask(
            "GET", "scenario").body.decode()


def microbit(*more):
    devices = [f"vidadc-gpio-i2c,id=wires,scl={Nrf51.base}:{SCL},sda={Nrf51.base}:{SDA}",
               "vidadc-i2c-branch,id=board,bus=wires.0",
               "pca9546,id=mux,name=mux,address=0x70,bus=board.0",
               "vidadc-registers,id=hdmi,address=0x39,bus=board.0",
               *(f"at24c-eeprom,id=rom{n},address=0x50,rom-size=256,bus=board.0/mux/i2c.{n}"
                 for n in (0, 1))]
    return Qemu("-machine", Nrf51.board, *(word for each in devices for word in ("-device", each)),
                *more, qtest=True)


def make_snapshot(path):
    """Stops within a write to the EEPROM on channel 1, after three bits of the byte a5."""
    with microbit() as qemu:
        master = Master(inputs(Nrf51(qemu)), True)
        for message in (0x72, 0x41, 0x10), (0xe0, 0x02):
            master.start()
            assert master.send(*message)
            master.stop()
        master.start()
        assert master.send(0xa0, 0x08, 0x11)
        master.bits("101")
        qemu.qtest("clock_step", MS)
        qemu.save(path)


@pytest.mark.parametrize("origin", ["fresh", "version 4"])
def test_a_snapshot_within_a_transfer_behind_a_multiplexer(origin):
    if origin == "fresh":
        make_snapshot("snapshot")
    else:
        pathlib.Path("snapshot").write_bytes(lzma.decompress(FIXTURE.read_bytes()))
    with microbit("-incoming", "defer") as qemu:
        qemu.qtest("clock_step", MS)
        assert qemu.load("snapshot")
        qemu.execute("cont")
        master = Master(Nrf51(qemu), True)
        assert master.bits("001011") == "001010"
        # A repeated start to another address reaches that device.
        master.start()
        assert master.send(0x72, 0x42, 0x77)
        master.stop()
        held = {name: base64.b64decode(qemu.get(name, "contents"))
                for name in ("rom0", "rom1", "hdmi")}
    assert held["rom1"][8:11] == b"\x11\xa5\0" and held["rom0"] == bytes(256)
    assert held["hdmi"][0x41:0x43] == b"\x10\x77"


@pytest.mark.parametrize("devices, words", [
    (["eeprom"], "KIND@ADDRESS"), (["adv7511@0x39"], "'registers' stands in"),
    (["eeprom@0xa0"], "0xa0 is 0x50"), (["eeprom@x"], "not an I2C address"),
    (["eeprom@0x50,file=none"], "cannot read 'none'"), (["eeprom@0x50,size=100"], "power of two"),
    (["eeprom@0x50,size=128,file=large"], "holds only 128"),
    (["eeprom@0x51,size=512"], "multiple of 2"), (["eeprom@0x50,fixed=0:1"], "no key 'fixed'"),
    (["eeprom@0x50,size=24c16", "registers@0x57"], "has that address"),
    (["registers@0x39,fixed=1=2"], "as in 00:13"), (["registers@0x39,file=large"], "large"),
    (["registers@0x39,compatible=a b"], "no compatible"), (["registers@0x4c"], "behind="),
    (["registers@0x39,behind=0x70:0"], "add --device pca9548@0x70"),
    (["pca9546@0x70", "eeprom@0x50,behind=0x70:4"], "channels 0 to 3"),
    (["pca9546@0x70", "eeprom@0x50,behind=3"], "as in 0x70:2"),
    (["pca9546@0x70,behind=0x71:0", "pca9546@0x71,behind=0x70:0"], "behind each other"),
    (["eeprom@0x50,name=a,,id=b"], "begins with a letter"), (["eeprom@0x50,name=cap"], "named"),
    (["eeprom@0x50,name=a", "eeprom@0x51,name=a"], "two are named"),
    (["ad9883a@0x4e"], "0x4d"), (["ad9883a@0x4d,mode=17"], "device ad9883a@0x4d: "),
    (["ad9883a@0x4d,hsout=PA0"], "has a wire already"), (["ad9883a@0x4d,hsout=PZ9"], "no pin"),
    ([f"registers@{address:x}" for address in range(1, 34)], "32 devices at most")])
def test_bad_devices(devices, words):
    pathlib.Path("large").write_bytes(bytes(range(256)))
    result = run("--machine", "netduinoplus2", *(f"--device={each}" for each in devices))
    assert_refused(result, words)
    assert result.returncode == 2


@pytest.mark.parametrize("step, words", [
    ("expect frame on=rom", "for a digitizer, which rom is not"),
    ("poke 01=00 on=none", "fits no device; the names are: adc, rom, mux, ad9883a-4c-70-1"),
    ("source on=0x4c mode=576i", "fits several"), ("expect register 100=00 on=rom", "last is ff"),
    ("expect register 01=00 on=mux", "last is 00"),
    ("fault drop-frame on=ad9883a-4c-70-1", "only the first digitizer"),
    ("wait 1ms\ndevice eeprom@0x51", "before the first step")])
def test_bad_steps(step, words):
    head = "device eeprom@50 name=rom\ndevice pca9546@70 name=mux\ndevice ad9883a@4c behind=70:1\n"
    assert_refused(vidadc("test", scenario(f"{head}{step}\nexpect no-errors\n")), words,
                   f"test.scenario:{5 + step.count(chr(10))}: ")


def test_a_further_digitizer_has_wires_of_its_own():
    # The example firmware times the pins PA0 and PA1, and sees the further digitizer's mode there.
    passes(scenario("""machine netduinoplus2
wire hsout=none vsout=none
chip ad9883a address=0x4d
source connected=off
device ad9883a@0x4c name=wired hsout=PA0 vsout=PA1 mode=800x600@60
expect console "picture 800x600@60"
expect frame on=wired
"""))


def test_two_digitizers_cannot_share_a_file_of_waveforms():
    result = vidadc("test", scenario("device ad9883a@0x4d\nexpect console found\n"), "--",
                    "-global", "vidadc-chip.vcd=pins.vcd")
    assert result.returncode == 1 and "-set device.ID.vcd=FILE" in result.stderr
