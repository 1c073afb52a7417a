# SPDX-License-Identifier: MIT
"""libvidadc as installed: its released API, and the examples built as their comments say."""
import lzma
import os
import pathlib
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from common import BIN, TOP, load, noise, vidadc
from released_api import RELEASED, c_program, cpp_source

EXAMPLES = TOP / "examples" / "library"
FIRMWARE = TOP / "guest" / "firmware"


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("installed")
    subprocess.run(["meson", "install", "-C", BIN.parent / "project", "--no-rebuild", "--quiet",
                    "--tags", "devel,runtime,python-runtime", "--destdir", root], check=True)
    for pc_file in root.rglob("*.pc"):
        pc_file.write_text(pc_file.read_text().replace("prefix=", f"prefix={root}", 1))
    return root


@pytest.fixture(scope="module")
def flags(root):
    pc_file, = root.rglob("vidadc.pc")
    environment = {**os.environ, "PKG_CONFIG_PATH": str(pc_file.parent)}
    return lambda *more, name="vidadc": subprocess.check_output(
        ["pkg-config", "--cflags", "--libs", name, *more], env=environment, text=True).split()


def build_and_run(*command):
    subprocess.run([*command, "-Wall", "-Werror", "-o", "example"], check=True)
    result = subprocess.run(["./example"], env={**os.environ, "CMOCKA_MESSAGE_OUTPUT": "TAP"},
                            stdout=subprocess.PIPE, text=True, timeout=120)
    assert result.returncode == 0, result.stdout
    return len(re.findall(r"^ok ", result.stdout, re.M))


def first_program(language, lines):
    """The manual's, in a file. It shows photo.jpg, which here is lossless."""
    manual = (TOP / "docs/reference/library.md").read_text()
    program = re.search(rf"^```{language}\n(.*?)^```", manual, re.M | re.S)[1]
    assert len(program.splitlines()) == lines
    pathlib.Path(f"first.{language}").write_text(program)
    picture = noise("photo.png", 640, 480)
    os.rename("photo.png", "photo.jpg")
    return picture


def test_the_manuals_ten_lines_of_c(root, flags):
    picture = first_program("c", 10)
    library, = root.rglob("lib/**/libvidadc-digitizer.so")
    build_and_run("cc", "first.c", *flags(name="vidadc-digitizer"), f"-Wl,-rpath,{library.parent}")
    assert np.array_equal(load("out.png"), picture)
    assert "[libvidadc-digitizer.so.0]" in subprocess.check_output(["readelf", "-d", "example"],
                                                                   text=True)


def test_the_manuals_five_lines_of_python(root):
    picture = first_program("python", 5)
    marker, = root.rglob("vidadc/py.typed")
    subprocess.run([sys.executable, "first.python"], check=True,
                   env={**os.environ, "PYTHONPATH": str(marker.parents[1])})
    assert np.array_equal(load("out.png"), picture)


def test_the_shared_library_has_the_handles_functions_and_no_others(root):
    library, = root.rglob("lib/**/libvidadc-digitizer.so")
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", library], text=True)
    header = next(root.rglob("vidadc-digitizer.h")).read_text()
    declared = set(re.findall(r"^\w.*\b(vidadc_\w+)\(", header, re.M))
    assert set(re.findall(r" T (\w+)", symbols)) == declared and 20 < len(declared) < 30


def test_the_static_library_links_none_of_those_that_load_late(flags):
    assert not {"-lavcodec", "-lheif", "-llcms2", "-ltiff"} & set(flags())


def test_the_released_fuzz_template_builds_and_runs(flags):
    pathlib.Path("harness.c").write_bytes(
        lzma.decompress((TOP / "tests/fixtures/released-harness.c.xz").read_bytes()))
    subprocess.run(["cc", "-Wall", "-Werror", "-I", FIRMWARE, "harness.c", FIRMWARE / "modes.c",
                    TOP / "tests/fuzz/replay.c", *FIRMWARE.glob("digitizer*.c"), *flags(),
                    "-idirafter", TOP / "hw"], check=True)
    subprocess.run(["./a.out", *(TOP / "tests/fuzz/corpus/firmware").iterdir()], check=True)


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
                // Delays that are dropped must not put the chip's time ahead.
                for (int i = 0; i < 10000; i++) {
                    sc_time delay;
                    registers->b_transport(payload, delay);
                }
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


def test_systemc_signals_follow_the_sync_pins(flags):
    pathlib.Path("pins.cpp").write_text("""
        #include <tlm_utils/simple_initiator_socket.h>
        #include "systemc/digitizer.hpp"
        using namespace sc_core;

        struct Top : sc_module {
            vidadc::Digitizer adc{ "adc", "ad9883a", { { "mode", "640x480@60" } } };
            tlm_utils::simple_initiator_socket<Top> registers{ "r" }, pixels{ "p" };
            sc_in<bool> hsout{ "hsout" }, vsout{ "vsout" };

            SC_CTOR(Top) {
                registers.bind(adc.registers);
                pixels.bind(adc.pixels);
                hsout(adc.pin("hsout"));
                vsout(adc.pin("vsout"));
                SC_THREAD(run);
            }

            void measure(sc_in<bool> &pin) {
                wait(sc_time(1, SC_SEC), pin.posedge_event());
                const sc_time rise = sc_time_stamp();
                wait(sc_time(1, SC_SEC), pin.negedge_event());
                std::cout << (sc_time_stamp() - rise).to_seconds() * 1e6 << ' ';
                wait(sc_time(1, SC_SEC), pin.posedge_event());
                std::cout << (sc_time_stamp() - rise).to_seconds() * 1e6 << ' ';
            }

            void run() {
                uint8_t vga[] = { 0x31, 0xf0, 0x30, 0x80, 0x09, 0x14, 40 };
                tlm::tlm_generic_payload payload;
                sc_time delay;
                payload.set_write();
                payload.set_address(1);
                payload.set_data_ptr(vga);
                payload.set_data_length(sizeof(vga));
                registers->b_transport(payload, delay);
                wait(delay);
                measure(hsout);
                adc.set_source("connected", "off");
                measure(vsout);
                adc.set_source("connected", "on");
                measure(vsout);
                sc_stop();
            }
        };

        int sc_main(int, char **) {
            Top top("top");
            sc_start();
            return 0;
        }
    """)
    subprocess.run(["c++", "-std=c++17", "pins.cpp", *flags("systemc")], check=True)
    printed = subprocess.check_output(["./a.out"], text=True, timeout=120)
    microseconds = [float(number) for number in re.findall(r"([\d.e+]+) ", printed)[:6]]
    line_us = 800 / 25.175
    assert microseconds == pytest.approx(
        [40 / 25.175, line_us, 1e6, 2e6, 2 * line_us, 525 * line_us], rel=1e-3)


def test_the_released_headers_are_installed_with_only_those_that_they_include(root):
    folder, = root.rglob("include/vidadc")
    installed = {str(path.relative_to(folder)) for path in root.rglob("*.h*")}
    included = {name for header in installed
                for name in re.findall(r'^#include "(.+)"', (folder / header).read_text(), re.M)}
    # The example firmware's driver needs the last one.
    assert installed == RELEASED.keys() | included | {"tvp7002/regs.h"}
    assert len(RELEASED) == 30


@pytest.mark.parametrize("header", RELEASED)
def test_a_released_header_keeps_all_that_it_had(flags, header):
    assert RELEASED[header]
    if header.endswith(".hpp"):
        pathlib.Path("use.cpp").write_text(cpp_source(header, RELEASED[header]))
        subprocess.run(["c++", "-std=c++17", "-fsyntax-only", "use.cpp", *flags("systemc")],
                       check=True)
    else:
        pathlib.Path("use.c").write_text(c_program(header, RELEASED[header]))
        build_and_run("cc", "use.c", *flags())


def test_the_main_header_still_brings_in_all_but_the_chips_registers(flags):
    pathlib.Path("use.c").write_text(c_program("vidadc.h", [
        line for header, lines in RELEASED.items() if not header.endswith(("/regs.h", ".hpp"))
        for line in lines]))
    build_and_run("cc", "use.c", *flags())


@pytest.mark.parametrize("header, old, new, passes", [
    ("ad9883/regs.h", "PHASE 0x04", "PHASE 0x05", False),
    ("capture/capture-regs.h", "#define VIDADC_CAP_CONTROL_RUN", "#define OTHER", False),
    ("core/archive.h", "_PAST(archive, field)", "_PAST(archive, field, more)", False),
    ("chip/port.h", "VIDADC_BUS_WRITE,", "NEW, VIDADC_BUS_WRITE,", False),
    ("chip/port.h", "} VidadcBusEventKind;", "NEW } VidadcBusEventKind;", True),
    ("chip/port.h", "bool nacked;", "int nacked;", False),
    ("chip/port.h", "nack_address, nack_data", "nack_data, nack_address", False),
    ("chip/port.h", "} VidadcBusEvent;", "int more; } VidadcBusEvent;", True),
    ("vidadc-digitizer.h", "} VidadcFinding;", "void *more; } VidadcFinding;", False),
    ("vidadc-digitizer.h", "int64_t duration_ns)", "int duration_ns)", False),
    ("vidadc-digitizer.h", "G_END_DECLS", "void vidadc_digitizer_more(void); G_END_DECLS", True),
])
def test_that_check_lets_only_additions_pass(root, flags, header, old, new, passes):
    changed = shutil.copytree(next(root.rglob("include/vidadc")), pathlib.Path("changed")) / header
    assert changed.read_text().count(old) == 1
    changed.write_text(changed.read_text().replace(old, new))
    pathlib.Path("use.c").write_text(c_program(header, RELEASED[header]))
    result = subprocess.run(["cc", "-fsyntax-only", "-Ichanged", "use.c", *flags()],
                            capture_output=True, text=True)
    assert (result.returncode == 0) == passes, result.stderr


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
