# SPDX-License-Identifier: MIT
import pytest

import common


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Every test works in an empty folder of its own, without a display."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)


def pytest_sessionstart():
    if not common.VIDADC.exists():
        raise pytest.UsageError("nothing is built yet; run scripts/test")
