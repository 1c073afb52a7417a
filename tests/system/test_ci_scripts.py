# SPDX-License-Identifier: MIT
"""scripts/ci, which the GitHub action and the GitLab job call."""
import functools
import hashlib
import http.server
import os
import pathlib
import subprocess
import tarfile
import threading
import xml.etree.ElementTree as ElementTree

import pytest
from ruamel.yaml import YAML

from common import TOP, VIDADC

INSTALL, VERDICT = TOP / "scripts/ci/install", TOP / "scripts/ci/verdict"
BOOT = (TOP / "examples/ci/boot.scenario").read_text()


@pytest.fixture(autouse=True)
def runner(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", f"{pathlib.Path(VIDADC).parent}:{os.environ['PATH']}")
    for name in "TMPDIR", "RUNNER_TEMP":
        monkeypatch.setenv(name, str(tmp_path))
    for name in "GITHUB_STEP_SUMMARY", "GITHUB_OUTPUT", "GITHUB_PATH":
        monkeypatch.setenv(name, name)
    monkeypatch.setenv("GITHUB_ACTION_PATH", str(TOP))


def run(*command, status=0, **variables):
    result = subprocess.run(command, capture_output=True, text=True, timeout=300,
                            env={**os.environ, **variables})
    assert result.returncode == status, result.stdout + result.stderr
    return result.stderr if status == 2 else result.stdout


def make_archive(name="my archive.tar.gz"):
    """Its command is a link to ours. Returns its hash."""
    with tarfile.open(name, "w:gz") as archive:
        link = tarfile.TarInfo("vidadc/bin/vidadc")
        link.type, link.linkname = tarfile.SYMTYPE, str(VIDADC)
        archive.addfile(link)
    return hashlib.sha256(pathlib.Path(name).read_bytes()).hexdigest()


def test_a_download_is_checked_and_then_comes_from_the_cache():
    digest = make_archive("a.tar.gz")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=os.getcwd())
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        install = functools.partial(
            run, INSTALL, "cache", no_proxy="127.0.0.1",
            VIDADC_ARCHIVE=f"http://127.0.0.1:{server.server_port}/a.tar.gz")
        assert "does not have the hash" in install(VIDADC_ARCHIVE_SHA256="0" * 64, status=2)
        assert "needs VIDADC_ARCHIVE_SHA256" in install(status=2)
        assert not os.path.exists("cache")
        install(VIDADC_ARCHIVE_SHA256=digest)
        server.shutdown()
    folder = install(VIDADC_ARCHIVE_SHA256=digest).strip()
    assert run(f"{folder}/vidadc", "--version").startswith("vidadc ")


def test_only_an_archive_of_the_right_kind_is_cached():
    make_archive("a.tar.gz")
    assert "no full archive" in run(INSTALL, "cache", "full", VIDADC_ARCHIVE="a.tar.gz", status=2)
    assert "no file 'b'" in run(INSTALL, "cache", VIDADC_ARCHIVE="b", status=2)
    assert not os.path.exists("cache")


def test_the_steps_of_the_action_keep_inputs_as_text():
    make_archive()
    pathlib.Path("boot.scenario").write_text(BOOT)
    action = YAML().load(TOP / "action.yml")
    inputs = {name: each["default"] for name, each in action["inputs"].items()}
    inputs.update(command="test", scenarios="*.scenario", archive="my archive.tar.gz",
                  arguments="--source 'seed=1' --jobs 1", results="$(touch expanded)")
    for step in filter(lambda each: "run" in each, action["runs"]["steps"]):
        assert "${{" not in step["run"]
        run("bash", "-eo", "pipefail", "-c", step["run"],
            **{name: inputs[value.split()[1].removeprefix("inputs.")]
               for name, value in step["env"].items()})
    key = pathlib.Path("GITHUB_OUTPUT").read_text().strip().removeprefix("key=")
    assert os.listdir("vidadc") == [key]
    assert os.listdir(pathlib.Path("GITHUB_PATH").read_text().strip()) == ["vidadc"]
    assert "vidadc test passed" in pathlib.Path("GITHUB_STEP_SUMMARY").read_text()
    assert os.path.exists("$(touch expanded)/test.xml") and not os.path.exists("expanded")


def test_a_failure_has_its_step_and_finding_in_the_summary_and_in_junit():
    pathlib.Path("a.scenario").write_text(
        BOOT + "poke 01=32 02=00\nexpect no-errors within=0s\n")
    run(VERDICT, "test", "", "*.scenario", status=1)
    failure = ElementTree.parse("vidadc-results/test.xml").find(".//failure")
    for text in failure.text, pathlib.Path("GITHUB_STEP_SUMMARY").read_text():
        assert "expect no-errors" in text and "divider-mismatch: 801 samples" in text
    assert os.path.exists("vidadc-results/a")


def test_bad_arguments_are_no_verdict():
    os.mkdir("vidadc-results")
    pathlib.Path("vidadc-results/check.xml").write_text("an earlier pass")
    run(VERDICT, "check", "--firmware '$(touch expanded)'", status=2)
    assert os.listdir("vidadc-results") == ["check.md"]
    assert "could not run" in pathlib.Path("GITHUB_STEP_SUMMARY").read_text()
    assert "quote" in run(VERDICT, "check", "--firmware 'open", status=2)
    assert not os.path.exists("expanded")
