# SPDX-License-Identifier: MIT
"""A chip is one folder and one row of a table, and the generated pages follow the code."""
import json
import os
import pathlib
import re
import shlex
import shutil
import subprocess

import pytest

import panel_page
from common import BIN, TOP, load
from firmware_guest import MPS2, Qemu

PROJECT = BIN.parent / "project"
QEMU = pathlib.Path(os.environ.get("VIDADC_WORK", BIN.parent / "work")) / "qemu-build"
LAST_ROW = "  ['tvp7002', ['tvp7002']],\n"
OBJECTS = [f"libmodel.a.p/hw_{name}.c.o" for name in ("toy_toy", "chip_models")]


def output(*command, **options):
    return subprocess.check_output(command, text=True, timeout=600, **options)


def test_the_generated_pages_are_up_to_date():
    output(TOP / "scripts" / "manual-tables", os.getcwd())
    pages = sorted(pathlib.Path().glob("*.md"))
    assert len(pages) == 4
    for page in pages:
        assert page.read_text() == (TOP / "docs" / "reference" / page.name).read_text(), \
            "run scripts/manual-tables"


def test_the_code_raises_every_finding_that_the_manual_lists():
    code = "".join(path.read_text() for path in (TOP / "hw").rglob("*.c")
                   if "vidadc_report(" in path.read_text())
    raised = {name.lower().replace("_", "-")
              for name in re.findall(r"\bFINDING_(?!IDS)(\w+)", code)}
    page = (TOP / "docs" / "reference" / "finding-ids.md").read_text()
    assert raised == set(re.findall(r"^\| `([a-z-]+)` \|", page, re.M))


def relink(folder, target, objects, program):
    """Links the objects that were built without the toy, with these ahead of the library's."""
    rule = output("ninja", "-C", folder, "-t", "compdb", "-x")
    command, = (entry["command"] for entry in json.loads(rule) if entry["output"] == target)
    words = shlex.split(command)
    place = words.index("-o")
    words[place + 1:place + 2] = [program, *objects]
    output(*words, cwd=folder)


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """The command, the emulator and the tables' program, with nothing of tools/ compiled anew."""
    root = tmp_path_factory.mktemp("toy")
    for entry in TOP.iterdir():
        if entry.name not in ("hw", "build", ".git"):
            (root / entry.name).symlink_to(entry)
    shutil.copytree(TOP / "hw", root / "hw")
    shutil.copytree(pathlib.Path(__file__).with_name("toy"), root / "hw" / "toy")
    table = root / "hw" / "meson.build"
    table.write_text(table.read_text().replace(LAST_ROW, LAST_ROW + "  ['toy', ['toy']],\n"))

    build = root / "build"
    output("meson", "setup", "--werror", "-Dtests=disabled", "-Doptimization=0", build, root)
    output("ninja", "-C", build, *OBJECTS)
    output("ninja", "-C", PROJECT, "tools/vidadc-tables")
    (build / "bin").mkdir()
    (build / "share").symlink_to(BIN.parent / "share")
    for folder, target in [(PROJECT, "tools/vidadc"), (PROJECT, "tools/vidadc-tables"),
                           (QEMU, "qemu-system-arm")]:
        relink(folder, target, [build / name for name in OBJECTS],
               build / "bin" / pathlib.Path(target).name)
    return build / "bin"


def test_it_is_in_the_help(programs):
    assert "tvp7002, toy" in output(programs / "vidadc", "help", "run")


def test_it_is_in_the_generated_tables(programs):
    def page(name):
        return output(programs / "vidadc-tables", name)

    registers = page("registers").split("## toy")[1]
    for row in ["| I2C address | 0x2a or 0x2b |", "| Sync outputs | `tick`, `tock` |",
                "| 40 `LEVEL_MSB` | 5A | | | The upper bits of the level. |",
                "The inputs. Read-only bits: 5:4. |", "| | | 1:0 | `BITS` | Its lower bits. |",
                "| | | 7:2 | | Reserved. |"]:
        assert row in registers
    assert "| `input` | `all`, `1`, `2` | all |" in page("properties").split("## toy")[1]
    assert "| `sync-select` | all |" in page("finding-ids")
    assert "| `clipping` | ad9883a, mst9883, cat9883c, sda9206, tvp7002 |" in page("finding-ids")


@pytest.mark.parametrize("chip, control, level, finding", [
    ("toy", 0, 0xc3, ""), ("toy", 1, 0xc3, ""), ("toy,input=2", 1, 0xc3, ""),
    ("toy,input=2", 0, 0, "sync-select: the source is on the other input; write 00=01\n")])
def test_digitize_shows_the_highest_bits_from_the_selected_input(programs, chip, control, level,
                                                                 finding):
    pathlib.Path("toy.i2c").write_text(f"i2cset -y 0 0x2a 0 {control}\n"
                                       "i2ctransfer -y 0 w3@0x2a 0x40 0xc3 0x03\n")
    result = subprocess.run([programs / "vidadc", "digitize", "--chip", chip, "--i2c", "toy.i2c",
                             "-o", "toy.png"], capture_output=True, text=True)
    assert result.stderr.startswith(finding) and bool(result.stderr) == bool(finding)
    if level:
        assert (load("toy.png") == level).all()


def test_it_is_in_the_dumps_and_each_logic_input_reaches_it(programs):
    with Qemu(*MPS2, "-device", "toy,id=adc", folder=programs, qtest=True) as qemu:
        qemu.qtest("set_irq_in /machine/peripheral/adc right", 0, 0)
        qemu.execute("qom-set", path="adc", property="poke", value="00=11")
        text, data = qemu.get("adc", "registers"), json.loads(qemu.get("adc", "registers-json"))
    assert text.startswith("00=21 CONTROL PINS=2 SECOND_INPUT=1\n01=00\n")
    assert text.endswith("40=5a LEVEL_MSB\n41=00 LEVEL_LSB BITS=0\n")
    assert len(data) == 0x42 and data[:2] == [
        {"number": 0, "value": 0x21, "name": "CONTROL", "fields": {"PINS": 2, "SECOND_INPUT": 1}},
        {"number": 1, "value": 0, "name": None, "fields": {}}]


def test_it_is_in_the_panel(programs, monkeypatch):
    monkeypatch.setattr(panel_page, "VIDADC", programs / "vidadc")
    firmware = BIN.parent / "share" / "vidadc" / "firmware" / "microbit.elf"
    with panel_page.Browser() as page, panel_page.Run(
            "--chip", "toy,input=1", "--machine", "microbit", "--firmware", firmware) as run:
        page.driver.get(run.url)
        page.wait_for_text("#lamps", "Toy sync")
        assert page.find("#knob-level").get_property("value") == str(0x5a << 2)
        page.drag("#knob-level", 1)
        page.wait_for_text("#transfers", "41=03 LEVEL_LSB BITS=3")
        assert (run.look(left="pins", right="pins")["left"] == 0xff).all()
        page.make_mistake("Wrong socket")
        page.wait_for_finding("sync-select")
        assert page.find('[id="field-CONTROL.SECOND_INPUT"]').is_selected()
        assert not page.script_errors()
