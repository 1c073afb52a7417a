# SPDX-License-Identifier: MIT
import pytest

import common

# Each worker takes a whole file at a time. In this order they all finish together.
LONG_FILES = ["test_setup", "test_fuzz", "test_programs", "test_panel"]
SHORT_FILES = ["test_colour", "test_bindings", "test_boards", "test_pictures", "test_mode_text",
               "test_modes", "test_python", "test_images", "test_digitize"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """Every test works in an empty folder of its own, without a display."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: (item.path.stem in SHORT_FILES) - (item.path.stem in LONG_FILES))


def pytest_sessionstart():
    if not common.VIDADC.exists():
        raise pytest.UsageError("nothing is built yet; run scripts/test")
