# SPDX-License-Identifier: MIT
"""Replays the kept inputs of every fuzz target under ASan and UBSan."""
import pathlib
import subprocess

import pytest

TESTS = pathlib.Path(__file__).resolve().parent
CORPUS = TESTS / "fuzz" / "corpus"
PROGRAMS = TESTS.parent / "build" / "sanitized" / "tests" / "fuzz"
TARGETS = sorted({path.stem.removeprefix("fuzz-") for path in CORPUS.parent.glob("fuzz-*.c")}
                 | {folder.name for folder in CORPUS.iterdir()})


@pytest.mark.parametrize("target", TARGETS)
def test_corpus(target, tmp_path):
    inputs = sorted((CORPUS / target).iterdir())
    result = subprocess.run([PROGRAMS / f"fuzz-{target}", *inputs], cwd=tmp_path, timeout=600,
                            capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stderr[result.stderr.rfind("Running: "):]
    assert result.stderr.count("Running: ") == len(inputs) > 0
