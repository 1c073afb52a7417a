# SPDX-License-Identifier: MIT
"""The shape of the sources: small folders, and a command that knows chips only as data."""
import collections
import pathlib
import re
import subprocess

TOP = pathlib.Path(__file__).resolve().parents[1]
MOST_C_FILES = 30


def test_no_folder_has_too_many_c_files():
    counts = collections.Counter(str(path.parent.relative_to(TOP)) for folder in ("hw", "tools")
                                 for path in (TOP / folder).rglob("*.[ch]"))
    assert counts
    assert {folder: count for folder, count in counts.items() if count > MOST_C_FILES} == {}


def chip_names():
    text = subprocess.check_output([TOP / "build/bin/vidadc", "run", "--help"], text=True)
    return re.search(r"--chip=\S+ +(.+)", text)[1].replace(" (default)", "").split(", ")


def test_in_tools_only_the_benchmark_names_a_chip():
    # A part number alone names a chip too, unless it is a TCP port.
    words = {word for name in chip_names() for word in (name, *re.findall(r"\d{4,}", name))}
    a_chip = re.compile("|".join(map(re.escape, words)), re.I)
    a_port = re.compile(r"(port\W*|127\.0\.0\.1:|localhost:)\d+", re.I)
    found = [f"{path.relative_to(TOP)}: {line}"
             for path in (TOP / "tools").rglob("*") if path.is_file()
             for line in [str(path.relative_to(TOP)), *path.read_text("latin-1").splitlines()]
             if a_chip.search(a_port.sub("", line))]
    allowed = [line for line in found if line.startswith("tools/benchmark/")]
    assert allowed, "the search finds not even the benchmark's chips"
    assert [line for line in found if line not in allowed] == []
