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


def test_systemc_at_any_time_resolution(flags):
    pathlib.Path("time.cpp").write_text("""
        #include <tlm_utils/simple_initiator_socket.h>
        #include "systemc/digitizer.hpp"
        using namespace sc_core;

        struct Top : sc_module {
            vidadc::Digitizer adc{ "adc", "ad9883a", { { "connected", "off" } } };
            tlm_utils::simple_initiator_socket<Top> registers{ "r" }, pixels{ "p" };
            Top(sc_module_name) { registers.bind(adc.registers); pixels.bind(adc.pixels); }

            bool sees_vsync() {
                tlm::tlm_generic_payload payload;
                uint8_t status;
                payload.set_read();
                payload.set_address(0x14);
                payload.set_data_ptr(&status);
                payload.set_data_length(1);
                return registers->transport_dbg(payload) && status & 0x10;
            }
        };

        int sc_main(int, char **argv) {
            sc_set_time_resolution(atof(argv[1]), SC_NS);
            Top top("top");
            sc_start(1, SC_SEC);
            top.adc.set_source("connected", "on");
            sc_start(1, SC_MS);
            bool at_once = top.sees_vsync();
            sc_start(200, SC_MS);
            return at_once || !top.sees_vsync();
        }
    """)
    subprocess.run(["c++", "-std=c++17", "time.cpp", *flags("systemc"), "-o", "time"], check=True)
    for resolution_ns in ("0.001", "1", "10", "1000", "1000000"):
        assert subprocess.run(["./time", resolution_ns], capture_output=True).returncode == 0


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
