# SPDX-License-Identifier: MIT
"""The peripheral for Renode, with our example firmware on its STM32F746."""
import importlib.util
import pathlib
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from common import TOP, load, noise

pytestmark = pytest.mark.slow
EXAMPLE = TOP / "examples/renode"
HARNESS = "etc/conda/test-files/renode-cli/0/test-bundle/share/renode-cli/tests/run_tests.py"
WRONG_DIVIDER = "divider-mismatch: 802 samples a line, but the source has 800; write 799"


@pytest.fixture(autouse=True)
def own_settings(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "settings"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))


def with_renode(*command):
    return subprocess.run([TOP / "scripts/steps/renode", *command], text=True, timeout=900,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)


def build_firmware(front_porch=16):
    shutil.copytree(TOP / "guest/firmware", "source", dirs_exist_ok=True)
    main = pathlib.Path("source/gpio/main.c")
    assert "640, 16, 96" in main.read_text()
    main.write_text(main.read_text().replace("640, 16, 96", f"640, {front_porch}, 96"))
    subprocess.run(["source/gpio/build", "stm32f746", "my.elf", "-I", TOP / "hw"], check=True)


def monitor(commands, platform=lambda text: text):
    pathlib.Path("board.repl").write_text(platform((EXAMPLE / "stm32f746.repl").read_text()))
    shutil.copy(TOP / "bindings/renode/Digitizer.cs", ".")
    pathlib.Path("run.resc").write_text(f"""include $CWD/Digitizer.cs
mach create
machine LoadPlatformDescription $CWD/board.repl
sysbus LoadELF $CWD/my.elf
usart1 CreateFileBackend $CWD/console.txt true
{commands}
quit
""")
    return with_renode("renode", "--disable-gui", "--console", "--plain", "run.resc").stdout


def test_the_picture_comes_back_also_after_a_snapshot_and_a_change_of_mode():
    build_firmware()
    vga, svga = noise("vga.png", 640, 480), noise("svga.png", 800, 600)
    said = monitor("""i2c1.adc ShowPicture $CWD/vga.png
emulation RunFor "0.6"
i2c1.adc SavePicture "first.png"
Save $CWD/saved
Load $CWD/saved
mach set 0
i2c1.adc SavePicture "loaded.png"
i2c1.adc SetProperty "mode" "800x600@60"
i2c1.adc ShowPicture $CWD/svga.png
emulation RunFor "0.6"
i2c1.adc SavePicture "second.png"
i2c1.adc Findings "warning"
i2c1.adc PictureError
i2c1.adc SetProperty "mood" "1"
""")
    assert "picture 640x480@60" in pathlib.Path("console.txt").read_text()
    assert np.array_equal(load("first.png"), vga) and np.array_equal(load("loaded.png"), vga)
    assert np.array_equal(load("second.png"), svga)
    assert "0x00000000" in said and not re.search("^(error|warning): ", said, re.M)
    assert "no property 'mood'" in said


def test_a_wrong_divider_has_its_finding():
    build_firmware(front_porch=18)
    assert f"error: {WRONG_DIVIDER}" in monitor('emulation RunFor "0.6"\ni2c1.adc Findings')


def test_another_chip_with_pins_of_other_names():
    build_firmware()
    said = monitor('emulation RunFor "0.8"\ni2c1.adc Findings "error"', lambda text: (
        text.replace("0x4c", "0x58").replace("cat9883c", "sda9206").replace("640x480@60", "576i")
        .replace("HSOUT ->", "HS ->").replace("VSOUT ->", "VS ->")))
    assert pathlib.Path("console.txt").exists(), said
    assert "picture 576i" in pathlib.Path("console.txt").read_text(), said
    assert not re.search("^error: ", said, re.M)


def test_a_wrong_pin_is_told_and_a_wrong_strap_gets_no_picture():
    build_firmware()
    said = monitor('emulation RunFor "0.3"\ni2c1.adc Findings', lambda text: (
        text.replace("mode=", "address=0x4d,mode=").replace("VSOUT ->", "BLN ->")))
    assert len(re.findall(r"\[ERROR\] .*'bln'", said)) == 1 and "error: divider-mismatch" in said


@pytest.mark.skipif(not importlib.util.find_spec("robot"),
                    reason="install Robot Framework 6.1, of which Debian has no package")
@pytest.mark.parametrize("front_porch", [16, 18])
def test_the_robot_example(front_porch):
    build_firmware(front_porch)
    pathlib.Path("my.css").touch()
    result = with_renode(
        "sh", "-c", f'"$0" "$CONDA_PREFIX/{HARNESS}" --net --results-dir . '
        '--css-file "$PWD/my.css" '
        '--robot-framework-remote-server-full-directory "$CONDA_PREFIX/libexec/renode-cli" '
        '--variable "FIRMWARE:$PWD/my.elf" "$1"', sys.executable, EXAMPLE / "digitizer.robot")
    assert (result.returncode == 0) == (front_porch == 16), result.stdout
    assert (WRONG_DIVIDER in result.stdout) == (front_porch != 16), result.stdout
