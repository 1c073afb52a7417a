# SPDX-License-Identifier: MIT
"""Scenarios, variants of the example firmware, and a QEMU that a test steps by hand."""
import pathlib
import shutil
import subprocess

from common import BIN, TOP, edit, load, vidadc
from linux_guest import PATIENCE_S, Monitor, until

SCENARIOS = TOP / "examples" / "scenarios"
EXAMPLE = BIN.parent / "share" / "vidadc" / "firmware" / "mps2-an385.elf"
MPS2 = ["-machine", "mps2-an385", "-device", "vidadc-capture-mmio,id=cap,base=0x41000000,irq=31"]
F4 = ["--machine", "netduinoplus2", "--wire", "hsout=PA0,vsout=PA1"]
MS = 1_000_000


def scenario(text, name="test.scenario"):
    pathlib.Path(name).write_text("vidadc-scenario 1\n" + text)
    return name


def passes(*arguments):
    result = vidadc("test", *arguments, timeout=PATIENCE_S)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def fails(*arguments):
    result = vidadc("test", *arguments, timeout=PATIENCE_S)
    assert result.returncode == 1, result.stdout + result.stderr
    return result.stdout


def build_variant(file, old, new):
    """The example firmware with one piece of its text replaced."""
    shutil.copytree(TOP / "guest" / "firmware", "variant", dirs_exist_ok=True)
    edit(f"variant/{file}", old, new)
    subprocess.run(["variant/build", "variant.elf", "-I", TOP / "hw"], check=True)
    return "variant.elf"


def build_f4_variant(*change, name="my firmware.elf"):
    """The same for the STM32F405's example, or that as it is. Returns the options that run it."""
    shutil.copytree(TOP / "guest/firmware", "source", dirs_exist_ok=True)
    if change:
        edit(f"source/{change[0]}", *change[1:])
    subprocess.run(["source/gpio/build", "netduinoplus2", name, "-I", TOP / "hw", "-w"], check=True)
    return ["--firmware", name, *F4]


class Qemu:
    """With qtest=True the test plays the CPU; otherwise time counts instructions."""

    def __init__(self, *arguments, emulator="arm", folder=BIN, qtest=False):
        self.monitor = Monitor()
        self.execute = self.monitor.execute
        clock = (["-accel", "qtest", "-qtest", "stdio", "-qtest-log", "none"] if qtest else
                 ["-S", "-icount", "shift=5,sleep=off", "-device", "vidadc-pacer,id=pacer"])
        self.process = subprocess.Popen(
            [folder / f"qemu-system-{emulator}", "-nodefaults", "-display", "none", *clock,
             *self.monitor.arguments, *arguments],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate(timeout=PATIENCE_S)

    def get(self, device, name):
        return self.execute("qom-get", path=device, property=name)

    def set(self, device, name, value):
        self.execute("qom-set", path=device, property=name, value=value)

    def run_until(self, time_ns):
        self.set("pacer", "pause-at-ns", time_ns)
        self.execute("cont")
        until("the pause", lambda: not self.execute("query-status")["running"])

    def screen(self):
        self.execute("screendump", filename="screen.png", format="png")
        return load("screen.png")

    def save(self, path):
        self.execute("migrate", uri=f"file:{path}")
        until("the snapshot", lambda: self.execute("query-migrate")["status"] == "completed")

    def load(self, path):
        """Needs "-incoming defer". Returns whether the snapshot was taken."""
        self.execute("migrate-incoming", uri=f"file:{path}", **{"exit-on-error": False})
        until("loading",
              lambda: self.execute("query-migrate").get("status") in ("completed", "failed"))
        return self.execute("query-migrate")["status"] == "completed"

    def configure_card(self, base, command):
        """Writes BAR 0 and the command register of the PCI device at addr=4."""
        for offset, value in [(0x10, base), (0x04, command)]:
            self.qtest("outl", 0xcf8, 1 << 31 | 4 << 11 | offset)
            self.qtest("outl", 0xcfc, value)

    def qtest(self, *words):
        print(*words, file=self.process.stdin, flush=True)
        status, *values = self.process.stdout.readline().split()
        assert status == "OK"
        return int(values[0], 0) if values else None


def build_test_firmware(name, *flags):
    """One of the programs in firmware/, which use no library."""
    subprocess.run(["arm-linux-gnueabi-gcc", "-O1", "-g", "-ffreestanding", "-nostdlib",
                    "-e", "start", "-Wl,--build-id=none", "-o", f"{name}.elf", *flags,
                    TOP / "tests" / "system" / "firmware" / f"{name}.c"], check=True)
    return f"{name}.elf"


def build_probe():
    return build_test_firmware("probe", "-mcpu=cortex-m3", "-mthumb", "-fno-pie", "-static",
                               "-Wl,--section-start=.vectors=0,-Ttext=0x100")
