# SPDX-License-Identifier: MIT
"""libvidadc as installed, with the examples built as their comments say."""
import os
import re
import subprocess

import pytest

from common import BIN, TOP

EXAMPLES = TOP / "examples" / "library"
FIRMWARE = TOP / "guest" / "firmware"


@pytest.fixture(scope="module")
def flags(tmp_path_factory):
    root = tmp_path_factory.mktemp("installed")
    subprocess.run(["meson", "install", "-C", BIN.parent / "project", "--no-rebuild", "--quiet",
                    "--tags", "devel", "--destdir", root], check=True)
    pc_file, = root.rglob("vidadc.pc")
    pc_file.write_text(pc_file.read_text().replace("prefix=", f"prefix={root}", 1))
    environment = {**os.environ, "PKG_CONFIG_PATH": str(pc_file.parent)}
    return lambda *more: subprocess.check_output(
        ["pkg-config", "--cflags", "--libs", "vidadc", *more], env=environment, text=True).split()


def build_and_run(*command):
    subprocess.run([*command, "-Wall", "-Werror", "-o", "example"], check=True)
    result = subprocess.run(["./example"], env={**os.environ, "CMOCKA_MESSAGE_OUTPUT": "TAP"},
                            stdout=subprocess.PIPE, text=True, timeout=120)
    assert result.returncode == 0, result.stdout
    return len(re.findall(r"^ok ", result.stdout, re.M))


def test_the_firmwares_driver_on_the_host(flags):
    assert build_and_run("cc", "-I", FIRMWARE, EXAMPLES / "driver-test.c",
                         *FIRMWARE.glob("digitizer*.c"), *flags("cmocka")) == 5


def test_systemc(flags):
    assert build_and_run("c++", "-std=c++17", EXAMPLES / "systemc-bench.cpp",
                         *flags("systemc")) == 10
