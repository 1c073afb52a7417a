# SPDX-License-Identifier: MIT
"""vidadc digitize with bus recordings. sigrok-cli writes the files, or decodes them too."""
import pathlib
import re
import shutil
import subprocess
import zipfile

import numpy as np
import pytest

from common import TOP, VIDADC, assert_refused, load, noise, vidadc

VGA = ["--mode", "640x480@60", "--crop", "148,35,640,480"]
SCRIPT = TOP / "examples" / "i2c" / "ad9883a-vga.i2c"
# From the AD9883A's data sheet, for 640x480@60: registers 01 to 0d
SETTINGS = [0x01, 0x31, 0xf0, 0x30, 0x80, 0x09, 0x14, 0x60, 0x66, 0x66, 0x66, 0x7e, 0x7e, 0x7e]
# Address, whether it is read, and the bytes
MESSAGES = [(0x50, False, [0x00]), (0x50, True, [0x00, 0xff]), (0x4c, False, SETTINGS),
            (0x4c, False, [0x01]), (0x4c, True, [0x31, 0xf0])]
BIT_S = 1e-5


def sigrok(*arguments):
    return subprocess.check_output(["sigrok-cli", *map(str, arguments)], text=True)


def decode(path, form=None):
    """Each message by sigrok's decoder: address, whether it is read, and its bytes"""
    messages = []
    for line in sigrok(*(["-I", form] if form else []), "-i", path, "-P", "i2c:scl=SCL:sda=SDA",
                       "-A", "i2c=address-read:address-write:data-read:data-write").splitlines():
        if found := re.search("Address (read|write): (..)", line):
            messages.append((int(found[2], 16), found[1] == "read", []))
        elif found := re.search("Data .*: (..)", line):
            messages[-1][2].append(int(found[1], 16))
    return messages


def logged(path="out.log"):
    """The same from our log"""
    messages = []
    for line in pathlib.Path(path).read_text().splitlines():
        if found := re.search(r" start (..) for (read|writ)", line):
            messages.append((int(found[1], 16), found[2] == "read", []))
        elif found := re.search(r" (?:read|write) (?:\w+=)?(..)", line):
            messages[-1][2].append(int(found[1], 16))
    return messages


def digitize(path, *arguments, status=0, **options):
    result = vidadc("digitize", "--i2c", path, "-o", "out.png", "--i2c-log", "out.log", *arguments,
                    **options)
    assert result.returncode == status, result.stderr
    return result.stderr


def write(name, text):
    pathlib.Path(name).write_text(text)
    return name


def levels(messages=MESSAGES):
    """SCL and SDA as the I2C specification draws them, with 12 samples a bit"""
    rows = [(1, 1)] * 12
    for address, reading, data in messages:
        rows += [(1, 0)] * 6
        for index, byte in enumerate([address << 1 | reading, *data]):
            for bit in f"{byte:08b}{int(reading and index == len(data))}":
                rows += [(0, rows[-1][1])] + [(0, int(bit))] * 5 + [(1, int(bit))] * 6
        rows += [(0, rows[-1][1])] + [(0, 0)] * 5 + [(1, 0)] * 6 + [(1, 1)] * 12
    return rows


def sample_rows(rows, name="bus.csv"):
    return write(name, "; Samplerate: 1200 kHz\nSCL,SDA\n" + "".join(f"{a},{b}\n" for a, b in rows))


def logic_1(messages=MESSAGES, shift=0, number=lambda index: index):
    rows, time_s = ["Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK"], -0.001
    for index, (address, reading, data) in enumerate(messages):
        time_s += 11 * BIT_S
        for place, byte in enumerate(data, 1):
            time_s += 9 * BIT_S
            rows.append(f"{time_s:.9f},{number(index)},0x{address << shift | reading & shift:02X},"
                        f"0x{byte:02X},{'Read' if reading else 'Write'},"
                        f"{'NAK' if reading and place == len(data) else 'ACK'}")
    return "\n".join(rows) + "\n"


def logic_2(messages=MESSAGES):
    rows = []
    for address, reading, data in messages:
        rows += ['"start",{},2e-08,,,,',
                 f'"address",{{}},8.5e-05,true,0x{address:02X},{str(reading).lower()},',
                 *(f'"data",{{}},8.5e-05,true,,,0x{byte:02X}' for byte in data),
                 '"stop",{},2e-08,,,,']
    return 'name,type,start_time,duration,"ack","address","read","data"\n' + "".join(
        f'"I2C",{row.format(f"{9 * BIT_S * index:.6f}")}\n' for index, row in enumerate(rows))


def assert_replays(path, *arguments, messages=MESSAGES, **options):
    picture = noise("in.png", 640, 480)
    said = digitize(path, "in.png", *VGA, "--compare-reads", "--strict", *arguments, **options)
    assert logged() == messages and np.array_equal(load("out.png"), picture)
    return said


@pytest.fixture(scope="module")
def a_run(tmp_path_factory):
    """The example firmware finds a mode, and polls the chip's status."""
    folder = tmp_path_factory.mktemp("run")
    noise(folder / "in.png", 640, 480)
    result = vidadc("run", "in.png", "--machine", "netduinoplus2", "--mode", "640x480@60",
                    "--screenshot", "screen.png", "--", "-global", "vidadc-chip.vcd=run.vcd",
                    "-global", "vidadc-chip.i2c-log=run.log", cwd=folder)
    assert result.returncode == 0, result.stderr
    sigrok("-I", "vcd:downsample=50", "-i", folder / "run.vcd", "-C", "SCL,SDA", "-o",
           folder / "run.sr")
    return folder


DECODER = ["-P", "i2c:scl=SCL:sda=SDA"]
SIGROKS_FORMS = {
    "vcd": ["-O", "vcd"], "csv": ["-O", "csv"], "csv with times": ["-O", "csv:time=true"],
    "csv with times without a unit": ["-O", "csv:time=true:label=channel"],
    "csv with names": ["-O", "csv:label=channel:header=false"], "annotations": DECODER,
    "annotations with sample numbers": [*DECODER, "--protocol-decoder-samplenum"],
    "only addresses and data": [
        *DECODER, "-A", "i2c=address-read:address-write:data-read:data-write"],
    "addresses of 8 bits": ["-P", "i2c:scl=SCL:sda=SDA:address_format=unshifted"],
}


@pytest.mark.parametrize("form", ["run.vcd", "run.log", "run.sr", *SIGROKS_FORMS])
def test_a_run_in_each_of_sigroks_forms_gives_its_picture(a_run, form):
    path = a_run / form if form.startswith("run.") else write(
        "form", sigrok("-i", a_run / "run.sr", *SIGROKS_FORMS[form]))
    messages = logged(a_run / "run.log")
    rate = ["--sample-rate", "2MHz"] if "numbers" in form or "names" in form else []
    said = assert_replays(path, *rate, messages=messages)
    assert np.array_equal(load("out.png"), load(a_run / "screen.png"))
    reads = sum(len(data) for _, reading, data in messages if reading)
    is_timed = rate or "-P" not in SIGROKS_FORMS.get(form, [])
    assert (f": {reads} reads and " in said) == bool(is_timed) and "; 0 differ\n" in said
    assert ("not compared in full" in said) != bool(is_timed)


def test_pulseviews_export(a_run):
    text = sigrok("-i", a_run / "run.sr", *DECODER, "-A", "i2c=addr-data",
                  "--protocol-decoder-samplenum").replace("i2c-1:", "I²C: Address/Data:")
    assert_replays(write("export", text), messages=logged(a_run / "run.log"))


def test_one_changed_read_is_reported(a_run):
    lines = sigrok("-i", a_run / "run.sr", *DECODER, "--protocol-decoder-samplenum").splitlines()
    # The firmware's last look at register 14, in which bit 7 says that there is Hsync
    place = max(index for index, line in enumerate(lines) if line.endswith("Data write: 14"))
    place += next(index for index, line in enumerate(lines[place:]) if "Data read" in line)
    value, sample = int(lines[place][-2:], 16), int(lines[place].split("-")[0])
    lines[place] = f"{lines[place][:-2]}{value ^ 0x80:02X}"
    arguments = [write("changed", "\n".join(lines) + "\n"), *VGA, "--sample-rate", "2000000"]
    said = digitize(*arguments, "--compare-reads", status=1)
    time_s, text = re.search(r"changed: differs at (\S+) s: (.*)", said).groups()
    assert float(time_s) == pytest.approx(sample / 2e6, abs=1e-6) and "; 1 differs\n" in said
    assert text == (f"register 14 STATUS is {value ^ 0x80:02x}, and {value:02x} in the model; "
                    "HSYNC is 0, not 1")
    assert "differs at" in digitize(*arguments)


def test_an_acknowledge_that_differs_is_reported_and_the_byte_not_taken():
    text = logic_2().replace("true,,,0xF0", "false,,,0xF0", 1)
    said = digitize(write("bus", text), *VGA, "--compare-reads", status=1)
    assert "'write 02=f0 DIVIDER_LSB BITS=15' gets NACK, and ACK in the model" in said
    # Its reset value stays.
    assert "register 02 DIVIDER_LSB is f0, and d0 in the model; BITS is 15, not 13" in said


@pytest.mark.parametrize("text", [
    logic_1(), logic_1(shift=1), logic_2(), logic_2().replace("0x4C", "76").replace("true", "TRUE"),
    logic_1().replace("0x4C", "L (0x4C)").replace("0x31", "0b 0011 0001"),
    logic_2().replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
    "".join(",".join(line.split(",")[::-1]) + "\n" for line in logic_1().splitlines()),
    logic_2().replace("\n", '\n"Async Serial","data",0.0,1e-05,,,,0x41\n', 1),
], ids=["logic 1", "8 bits", "logic 2", "decimal", "other radixes", "spreadsheet",
        "other order", "with a UART"])
def test_saleaes_tables(text):
    said = assert_replays(write("bus.csv", text))
    assert "3 transfers to the ad9883a replayed; 2 left out: 2 to 0x50\n" in said


def test_saleaes_rows_of_changes_and_channels_without_names():
    rows = levels()
    write("bus.csv", "Time [s],Channel 0,Channel 1,Channel 2\n" + "".join(
        f"{index * BIT_S / 12 - 0.001:.9f},0,{sda},{scl}\n"
        for index, (scl, sda) in enumerate(rows) if not index or rows[index - 1] != (scl, sda)))
    assert_refused(vidadc("digitize", "--i2c", "bus.csv", "-o", "out.png"), "--channels",
                   "Channel 0, Channel 1, Channel 2")
    assert_replays("bus.csv", "--channels", "scl=Channel 2,sda=1")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
def test_from_a_pipe_as_windows_saves_it(encoding):
    text = pathlib.Path(sample_rows([(1, 1)] * 100000 + levels())).read_text()
    picture = noise("in.png", 640, 480)
    subprocess.run([VIDADC, "digitize", "in.png", "--i2c", "-", *VGA, "-o", "out.png"],
                   input=text.replace("\n", "\r\n").encode(encoding), check=True)
    assert np.array_equal(load("out.png"), picture)


def test_sigroks_file_from_a_pipe(a_run):
    subprocess.run([VIDADC, "digitize", "--i2c", "-", *VGA, "--i2c-log", "out.log"],
                   input=(a_run / "run.sr").read_bytes(), check=True)
    assert logged() == logged(a_run / "run.log")


def test_glitches_are_left_out():
    rows = [row for row in levels() for _ in range(2)]
    calm = [index for index in range(4, len(rows) - 4, 97)
            if len(set(rows[index - 4:index + 5])) == 1]
    for index in calm:
        scl, sda = rows[index]
        rows[index] = (scl, 1 - sda) if scl and index % 2 else (1 - scl, sda)
    assert decode(write("plain.csv", "SCL,SDA\n" + "".join(f"{a},{b}\n" for a, b in rows)),
                  "csv:header=yes:samplerate=1000000") != MESSAGES
    assert f"glitches left out: {len(calm)}\n" in assert_replays(sample_rows(rows))


def test_short_pulses_of_a_legal_bus_are_no_glitches():
    def dump(parts):
        time_ns, text = 0, ""
        for rows, step_ns in parts:
            for scl, sda in rows:
                text += f"#{time_ns} {scl}a {sda}b\n"
                time_ns += step_ns
        return write("bus.vcd", "$timescale 1 ns $end $var wire 1 a SCL $end $var wire 1 b SDA "
                     f"$end $enddefinitions $end\n{text}")
    # At 10 kHz with the bus free for 10 us, and one transfer at 400 kHz among them
    assert "glitches" not in assert_replays(dump(
        part for message in MESSAGES for part in [
            ([(1, 1)], 10000), (levels([message])[12:-12], 210 if message[2] == [1] else 8300)]))


def test_a_logs_pokes_go_to_their_own_chip():
    log = "".join(f"0.{index:03} {line}\n" for index, line in enumerate([
        "start 70 for writing on mux", "write 01", "stop", "start 4c for writing", "stop",
        "start 70 for writing on mux", "write 02", "stop", "start 4c for writing on right", "stop",
        "poke 01=41 on right", "poke 01=31", "poke 02=d0", "poke 02=d0 on right"]))
    for channel, samples in enumerate([798, 1054]):
        assert f"mismatch: {samples} samples" in digitize(
            write("log", log), *VGA, "--chip", f"ad9883a,behind=0x70:{channel}")


def test_a_script_is_no_recording_whatever_it_says():
    digitize(write("script", "i2cset -y 1 0x4c 5 8 # start time, duration, by type\n"
                   "i2ctransfer -y 1 w3@0x4c \\\n5\t8\t20\n"))
    assert logged() == [(0x4c, False, [5, 8]), (0x4c, False, [5, 8, 20])]


def test_a_recording_that_begins_and_ends_within_transfers():
    messages = [(0x4c, False, [0x08, 0x55]), (0x4c, True, [0x12]), *MESSAGES]
    # Each byte has 108 samples.
    said = assert_replays(sample_rows(levels(messages)[150:-100]),
                          messages=[*messages[1:-1], (0x4c, True, [0x31])])
    assert "begins within a transfer" in said and "ends within a transfer" in said
    assert "reads not compared in full: 1, since their register was selected before" in said
    for text in logic_1(), logic_2():
        digitize(write("cut", text[:text.rindex("0xF0") + 3]), *VGA, "--compare-reads")
        assert logged()[-1] == (0x4c, True, [0x31])


def test_a_chip_behind_a_multiplexer():
    other = [0x01, 0x41, 0xf0]
    messages = [(0x70, False, [0x04]), *MESSAGES, (0x70, False, [0x01]), (0x4c, False, other)]
    path = write("bus.csv", logic_2(messages))
    assert_refused(vidadc("digitize", "--i2c", path, "-o", "out.png"), "behind=0x70:2")
    assert "1 to 0x4c, 2 to 0x50, 2 to 0x70" in assert_replays(
        path, "--chip", "ad9883a,behind=0x70:2", messages=messages)
    for behind in "0x70:0", "none":
        assert "divider-mismatch: 1056" in digitize(path, *VGA, "--chip",
                                                    f"ad9883a,behind={behind}")


def test_without_a_mode_it_says_which_would_suit(a_run):
    said = digitize(a_run / "run.log", "--compare-reads", "--strict")
    suitable = re.search("settings suit (.*); this run has --mode 640x480@60\n", said)[1]
    assert "640x480@60" in suitable.split(", ") and "800x600" not in suitable
    assert load("out.png").shape == (525, 800, 3)
    # One clock too many
    wrong = write("bus", logic_2([(0x4c, False, [0x01, 0x32, 0x00, *SETTINGS[3:]])]))
    said = digitize(wrong)
    assert "suit no standard mode; the nearest" in said
    assert "divider-mismatch: 801 samples a line, but the source has 800" in said
    assert "suit" not in digitize(wrong, "--source", "mode=576i")


@pytest.mark.parametrize("chip, script, mode", [
    ("ad9883a", "ad9883a-vga", "640x480@60"), ("tvp7002", "tvp7002-vga", "640x480@60"),
    ("sda9206", "sda9206-576i", "720x576i@50")])
def test_a_scripts_waveforms_replay_to_the_same_picture(chip, script, mode):
    digitize(SCRIPT.with_stem(script), "--chip", chip, "--mode", mode, "--vcd", "bus.vcd")
    messages, picture = logged(), load("out.png")
    assert messages and decode("bus.vcd", "vcd:downsample=50") == messages
    assert f"this run has --mode {mode}\n" in digitize("bus.vcd", "--chip", chip)
    digitize("bus.vcd", "--chip", chip, "--mode", mode, "--compare-reads", "--vcd", "again.vcd")
    assert np.array_equal(load("out.png"), picture)
    assert decode("again.vcd", "vcd:downsample=50") == messages


def test_the_recorded_status_tells_the_kind_of_sync():
    pathlib.Path("status.i2c").write_text(SCRIPT.read_text() + "sleep 0.2\ni2cget -y 1 0x4c 0x14\n")
    digitize("status.i2c", *VGA, "--source", "sync=composite", "--vcd", "bus.vcd")
    assert "--source sync=composite" in digitize("bus.vcd", "--compare-reads")


def test_a_simulators_dump():
    changes = "".join(f"#{index * 833}\nb{scl} %\n{'z' if sda else '0'}&&\nb101 x\n"
                      for index, (scl, sda) in enumerate(levels()))
    assert_replays(write("bus.vcd", """$timescale\n 1ns\n$end $scope module top $end
$var wire 1 % i2c_scl $end $var wire 1 && i2c_sda $end $var reg 3 x state [2:0] $end
$scope module master $end $var wire 1 % scl_pad $end $upscope $end $upscope $end
$enddefinitions $end $dumpvars x% x&& $end $comment 0% $end\n""" + changes))


def damage(a_run):
    data = bytearray((a_run / "run.sr").read_bytes())
    middle = zipfile.ZipFile(a_run / "run.sr").getinfo("logic-1-1").header_offset + 200
    data[middle:middle + 8] = bytes(range(8))
    return data


@pytest.mark.parametrize("make, words", [
    (lambda _: logic_1(number=lambda _: 0, messages=[(0x4c, False, [1, 2])] * 2), "same Packet ID"),
    (lambda _: logic_1(shift=1).replace("0xA0", "0x51"), "odd in a write"),
    (lambda _: logic_1().replace("0x31", "'1'"), "line 6: ''1'' is not a byte"),
    (lambda _: logic_2(MESSAGES[:2]), "ad9883a at 0x4c answers no transfer; left out: 2 to 0x50"),
    (lambda _: logic_2([(0x5d, False, [1, 2])]), "try --chip tvp7002,address=0x5d"),
    (lambda _: logic_2().replace('"I2C","address",0.000450', '"two","address",0.00045'), "buses"),
    (lambda _: logic_2().replace("0.000990", "0.000010"), "the time goes back"),
    (lambda _: logic_2().replace("0.000990", "2024-01-01T10:00:00"), "ISO 8601"),
    (lambda _: logic_2().replace('"data",0', '"Daten",0'), "not start, address, data or stop"),
    (lambda _: "Time [s],SCL,SDA\n#DIV/0!,1,1\n1,1,0\n", "'#DIV/0!' is not a time"),
    (lambda _: logic_2().replace('"read",', ""), "lacks the column 'read'"),
    (lambda _: "SDA,SCL\n" + "".join(f"{a},{b}\n" for a, b in levels()), "swapped|channels right"),
    (lambda _: "SCL,SDA\n3.3,0.1\n3.3,0.1\n", "digital channels"),
    (lambda _: "Time [s],SCL,SDA\n0.1,1,1\n0.1,1,0\n", "rounded"),
    (lambda _: "Time,SCL,SDA\n0,1,1\n1081,1,0\n", "no unit"),
    (lambda _: logic_2([(0x70, False, [4]), *MESSAGES, (0x70, False, [5]), *MESSAGES]), "behind="),
    (lambda _: logic_2([(0x70, False, [1]), *MESSAGES, (0x70, False, [0]), (0x71, False, [1]),
                        *MESSAGES]), "behind="),
    (lambda _: "SCL1,SCL2,SDA\n1,1,1\n", "several channels"),
    (lambda _: "i2c-1: Address write: 4C\ni2c-2: Address write: 4C\n", "two buses"),
    (lambda _: "i2c-1: Data write: 4C\n", "are addresses exported"),
    (lambda _: "0.1 start 4c for writing\n[100 bytes left out]\n0.2 stop\n", "must be whole"),
    (lambda _: "$timescale 1 ns $end\n", r"before \$enddefinitions"),
    (lambda _: "<SALEAE>\0\0", "export CSV"), (lambda _: b"\x1f\x8b\x08", "zcat"),
    (lambda run: sigrok("-i", run / "run.sr", "-O", "hex")[:5000], "for looking at"),
    (lambda run: (run / "run.sr").read_bytes()[:-100], "cut short"), (damage, "is damaged")])
def test_what_is_not_certain_is_refused(a_run, make, words):
    contents = make(a_run)
    pathlib.Path("bus").write_bytes(contents.encode() if isinstance(contents, str) else contents)
    result = vidadc("digitize", "--i2c", "bus", *VGA, "-o", "out.png")
    assert_refused(result)
    assert result.returncode == 2 and re.search(words, result.stderr)
    assert not pathlib.Path("out.png").exists()


@pytest.mark.parametrize("arguments, words", [
    ([SCRIPT, "--compare-reads"], "is a script"), (["bus.vcd", "--vcd", "bus.vcd"], "an input"),
    (["bus.vcd", "-o", "out.png", "--channels", "clock=1"], "scl=NAME,sda=NAME"),
    (["bus.vcd", "-o", "out.png", "--channels", "sda=SCL"], "cannot both"),
    (["bus.vcd", "-o", "out.png", "--sample-rate", "fast"], "24MHz"),
    (["bus.vcd", "-o", "out.png", "--chip", "ad9883a,behind=0x70:0"], "nothing is written")])
def test_bad_options(a_run, arguments, words):
    shutil.copy(a_run / "run.vcd", "bus.vcd")
    assert_refused(vidadc("digitize", "--i2c", *arguments), words)


def test_memory_does_not_grow_with_the_samples():
    def peak_kib(repeats):
        with zipfile.ZipFile("bus.sr", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("metadata", "[device 1]\ncapturefile=logic-1\nsamplerate=1200 kHz\n"
                             "probe1=SCL\nprobe2=SDA\nunitsize=1\n")
            archive.writestr("logic-1-1", bytes(scl | sda << 1 for scl, sda in levels()) * repeats)
        said = subprocess.run(["/usr/bin/time", "-f", "%M", VIDADC, "digitize", "--i2c", "bus.sr",
                               *VGA, "--compare-reads"], capture_output=True, text=True, check=True)
        assert f"{3 * repeats} transfers" in said.stderr
        return int(said.stderr.split()[-1])
    assert peak_kib(4000) < 1.1 * peak_kib(40)
