# SPDX-License-Identifier: MIT
"""Which files the linters look at again, in a small repository of the test's own."""
import pathlib
import subprocess

import pytest

CHANGED_FILES = pathlib.Path(__file__).resolve().parents[1] / "scripts/steps/changed-files"
FILES = {
    ".clang-tidy": "", "guest/compile_flags.txt": "",
    "hw/a/one.c": '#include "a/regs.h"\n#include "a/outer.h"\n', "hw/a/regs.h": "",
    "hw/a/outer.h": '#include "a/inner.h"\n', "hw/a/inner.h": '#include "a/outer.h"\n',
    "guest/two.c": '#include "regs.h"\n', "guest/regs.h": "",
    "tools/three.c": '#include <a/regs.h>\n#include "../guest/regs.h"\n'}
EVERYTHING = {*FILES, ".ci/lint-base"}


def git(*arguments):
    return subprocess.check_output(
        ["git", "-c", "user.name=test", "-c", "user.email=test@localhost",
         "-c", "commit.gpgsign=false", *arguments], text=True)


def append(name, text="\n"):
    pathlib.Path(name).parent.mkdir(parents=True, exist_ok=True)
    with open(name, "a") as file:
        file.write(text)


def commit():
    git("add", ".")
    git("commit", "-qm", "A change")


def chosen(*options):
    return set(subprocess.check_output([CHANGED_FILES, *options], text=True).splitlines())


@pytest.fixture(autouse=True)
def repository(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    git("init", "-qb", "main")
    for name, text in FILES.items():
        append(name, text)
    commit()
    append(".ci/lint-base", "# A comment\n" + git("rev-parse", "HEAD"))
    commit()


@pytest.mark.parametrize("committed", [False, True])
@pytest.mark.parametrize("name, others", [
    ("hw/a/one.c", []), ("hw/a new größe.c", []), ("hw/unused.h", []),
    ("hw/a/regs.h", ["hw/a/one.c", "tools/three.c"]),
    ("guest/regs.h", ["guest/two.c", "tools/three.c"]),
    ("hw/a/inner.h", ["hw/a/one.c"]),
    (".clang-tidy", EVERYTHING), ("guest/compile_flags.txt", EVERYTHING)])
def test_a_change_brings_in_what_it_can_spoil(name, others, committed):
    append(name)
    if committed:
        commit()
        append("README")
        commit()
    assert chosen() - {"README"} == {name, *others, ".ci/lint-base"}


def test_a_file_that_moves_is_new():
    git("mv", "guest/two.c", "tools/two.c")
    assert "tools/two.c" in chosen()


@pytest.mark.parametrize("base", ["1" * 40, ""])
def test_an_unknown_base_means_everything(base):
    pathlib.Path(".ci/lint-base").write_text(base)
    assert chosen() == EVERYTHING


def test_all_means_everything():
    assert chosen("--all") == EVERYTHING
