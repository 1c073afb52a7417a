# SPDX-License-Identifier: MIT
"""Runs the test programs that are written in C: cmocka for the model, qtest for the devices."""
import os
import pathlib
import re
import subprocess
import sys

import pytest

TESTS = pathlib.Path(__file__).resolve().parent
BUILD = pathlib.Path(os.environ.get("VIDADC_BUILD", TESTS.parent / "build"))
WORK = pathlib.Path(os.environ.get("VIDADC_WORK", BUILD / "work"))


def programs(folder, pattern):
    return sorted(path.stem for path in (TESTS / folder).glob(pattern))


def run_tap(*command, **environment):
    result = subprocess.run(command, env={**os.environ, **environment}, text=True, timeout=600,
                            cwd=TESTS.parent, stdin=subprocess.DEVNULL,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    print(result.stdout)
    assert result.returncode == 0
    planned = sum(map(int, re.findall(r"^1\.\.(\d+)", result.stdout, re.M)))
    assert planned > 0
    assert len(re.findall(r"^ok \d+ (?!.*# SKIP)", result.stdout, re.M)) == planned
    return planned


def listing(*command, **environment):
    """A program's list of its cases. One that is not built gets a case, which will fail."""
    if not command[0].exists():
        return ["not-built"]
    output = subprocess.check_output(command, env={**os.environ, **environment}, text=True,
                                     stdin=subprocess.DEVNULL, timeout=600)
    cases = re.findall(r"^(?:# (?=/))?([\w/-]+)$", output, re.M)
    assert cases, f"{command[0]} lists no cases"
    return cases


def unit_program(flavour, name):
    return BUILD / flavour / "tests" / "unit" / name


def qtest_program(name):
    return WORK / "qemu-build" / "tests" / "qtest" / "vidadc" / name


def emulator(name):
    return str(BUILD / "bin" / f"qemu-system-{'arm' if name.startswith('arm-') else 'x86_64'}")


UNIT_CASES = [(name, case) for name in programs("unit", "test-*.c")
              for case in listing(unit_program("sanitized", name), "--list")]
QTEST_CASES = [(name, case) for name in programs("qtest", "*-test.c")
               for case in listing(qtest_program(name), "-l", QTEST_QEMU_BINARY=emulator(name))]


@pytest.mark.parametrize("name, case", UNIT_CASES)
def test_unit(name, case):
    # Fresh memory is rubbish to its end, as in a long-running process.
    assert run_tap(unit_program("sanitized", name), case, CMOCKA_MESSAGE_OUTPUT="TAP",
                   ASAN_OPTIONS="max_malloc_fill_size=1048576") == 1


@pytest.mark.slow
@pytest.mark.parametrize("case", [case for name, case in UNIT_CASES if name == "test-cures"])
def test_cures_thoroughly(case):
    assert run_tap(unit_program("project", "test-cures"), case, CMOCKA_MESSAGE_OUTPUT="TAP",
                   VIDADC_THOROUGH="1") == 1


@pytest.mark.parametrize("name, case", QTEST_CASES)
def test_qtest(name, case):
    assert run_tap(qtest_program(name), "-p", case, QTEST_QEMU_BINARY=emulator(name)) == 1


@pytest.mark.slow
def test_long_random_sequences_on_the_nrf51():
    name = "arm-nrf51-counting-test"
    assert run_tap(qtest_program(name), "-m", "slow", "-p", "/arm/random",
                   QTEST_QEMU_BINARY=emulator(name)) == 1


def test_a_keyword_selects_single_c_cases():
    output = subprocess.check_output([sys.executable, "-m", "pytest", "--collect-only", "-q",
                                      "-k", "clamp", __file__], text=True)
    assert "test_unit[test-9883-mistakes-test_no_clamp_floats]" in output
    assert "test_vco_range" not in output


def test_a_pattern_that_matches_no_case_is_an_error():
    result = subprocess.run([unit_program("sanitized", "test-source"), "*nonesuch*"],
                            capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (2, "no case matches '*nonesuch*'\n")


@pytest.mark.parametrize("flavour", ["project", "sanitized"])
def test_simd_kernels_equal_plain_c(flavour):
    run_tap(unit_program(flavour, "kernels"))


def build_kernels(folder, compiler, sets, *flags):
    hw = TESTS.parent / "hw"
    subprocess.run([compiler, "-std=c11", "-Wall", "-Wextra", "-Werror", *flags, "-I", hw,
                    "-o", folder / "kernels", TESTS / "benchmark" / "kernels.c",
                    hw / "analog" / "kernels.c", hw / "analog" / "prefetch.c",
                    *(hw / "analog" / f"kernels-{name}.c" for name in sets)], check=True)
    return folder / "kernels"


def test_neon_kernels_equal_plain_c(tmp_path):
    run_tap("qemu-aarch64",
            build_kernels(tmp_path, "aarch64-linux-gnu-gcc", ["neon"], "-O2", "-static"))


def test_avx512_kernels_equal_plain_c_on_any_processor(tmp_path):
    run_tap(build_kernels(tmp_path, "gcc", ["avx2", "avx512"], "-O1", "-Wno-psabi",
                          "-DVIDADC_EMULATED_INTRINSICS", "-I", TESTS / "benchmark" / "simde"))
