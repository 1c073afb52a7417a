# SPDX-License-Identifier: MIT
"""libvidadc as installed: its released API, and the examples built as their comments say."""
import os
import pathlib
import re
import subprocess

import pytest

from common import BIN, TOP, vidadc

EXAMPLES = TOP / "examples" / "library"
FIRMWARE = TOP / "guest" / "firmware"
RELEASED = {header: lines.splitlines() for header, lines in re.findall(
    r"^\[(.+)\]\n((?:.+\n)*)", (TOP / "tests/fixtures/released-api.txt").read_text(), re.M)}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("installed")
    subprocess.run(["meson", "install", "-C", BIN.parent / "project", "--no-rebuild", "--quiet",
                    "--tags", "devel", "--destdir", root], check=True)
    return root


@pytest.fixture(scope="module")
def flags(root):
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


def test_the_released_headers_are_installed_and_no_others(root):
    folder, = root.rglob("include/vidadc")
    installed = {str(path.relative_to(folder)) for path in root.rglob("*.h*")}
    assert installed == set(RELEASED)
    assert len(installed - {"vidadc.h", "systemc/digitizer.hpp"}) == 27


def test_the_released_functions_keep_their_headers_and_types_and_link(flags):
    pathlib.Path("main.c").write_text("int main(void) { return 0; }\n")
    for number, (header, declarations) in enumerate(RELEASED.items()):
        if declarations:
            # Using a name needs the header to declare it, and declaring it again checks its type.
            names = [re.search(r"vidadc_\w+", line)[0] for line in declarations]
            pathlib.Path(f"use{number}.c").write_text("\n".join([
                f"#include <{header}>",
                *(f"const void *use_{name} = &{name};" for name in names), *declarations, ""]))
    build_and_run("cc", *pathlib.Path().glob("*.c"), *flags())
    assert sum("(" in line for lines in RELEASED.values() for line in lines) == 131


def test_the_header_pkg_config_and_the_command_agree_on_the_version(root, flags):
    version = re.search(r"^Version: (.+)", next(root.rglob("vidadc.pc")).read_text(), re.M)[1]
    major, minor, micro = map(int, version.split("."))
    pathlib.Path("version.c").write_text(f"""
        #include <vidadc.h>
        #if !VIDADC_CHECK_VERSION(0, 0, 99) || !VIDADC_CHECK_VERSION({major}, {minor}, {micro})
        #error too old
        #elif VIDADC_CHECK_VERSION({major}, {minor}, {micro + 1}) || \\
            VIDADC_CHECK_VERSION({major}, {minor + 1}, 0) || VIDADC_CHECK_VERSION({major + 1}, 0, 0)
        #error too new
        #endif
        int main(void) {{ return strcmp(VIDADC_VERSION, "{version}") != 0; }}
    """)
    build_and_run("cc", "version.c", *flags())
    assert vidadc("--version").stdout == f"vidadc {version}\n"
