# SPDX-License-Identifier: MIT
"""Runs the test programs that are written in C: cmocka for the model, qtest for the devices."""
import os
import pathlib
import re
import subprocess

import pytest

TESTS = pathlib.Path(__file__).resolve().parent
BUILD = TESTS.parent / "build"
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


@pytest.mark.parametrize("flavour", ["project", "sanitized"])
@pytest.mark.parametrize("name", programs("unit", "test-*.c"))
def test_unit(name, flavour):
    run_tap(BUILD / flavour / "tests" / "unit" / name, CMOCKA_MESSAGE_OUTPUT="TAP")


@pytest.mark.parametrize("name", programs("qtest", "*-test.c"))
def test_qtest(name):
    emulator = "qemu-system-arm" if name.startswith("arm-") else "qemu-system-x86_64"
    run_tap(WORK / "qemu-build" / "tests" / "qtest" / "vidadc" / name,
            QTEST_QEMU_BINARY=str(BUILD / "bin" / emulator))


@pytest.mark.parametrize("flavour", ["project", "sanitized"])
def test_simd_kernels_equal_plain_c(flavour):
    run_tap(BUILD / flavour / "tests" / "unit" / "kernels")


def test_neon_kernels_equal_plain_c(tmp_path):
    hw = TESTS.parent / "hw"
    subprocess.run(["aarch64-linux-gnu-gcc", "-std=c11", "-O2", "-Wall", "-Wextra", "-Werror",
                    "-static", "-I", hw, "-o", tmp_path / "kernels",
                    TESTS / "benchmark" / "kernels.c",
                    hw / "analog" / "kernels.c", hw / "analog" / "kernels-neon.c"], check=True)
    run_tap("qemu-aarch64", tmp_path / "kernels")
