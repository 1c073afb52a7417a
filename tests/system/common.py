# SPDX-License-Identifier: MIT
"""What the system tests share: the built programs, and pictures as arrays."""
import pathlib
import subprocess

import numpy as np
from PIL import Image

TOP = pathlib.Path(__file__).resolve().parents[2]
BIN = TOP / "build" / "bin"
VIDADC = BIN / "vidadc"


def vidadc(*arguments, timeout=120, **options):
    options.setdefault("text", True)
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    return subprocess.run([VIDADC, *map(str, arguments)], capture_output=True,
                          timeout=timeout, **options)


def assert_refused(result, *words):
    """The command failed with one line that has all these words."""
    assert result.returncode > 0
    assert len(result.stderr.splitlines()) == 1, result.stderr
    for word in words:
        assert word in result.stderr


def edit(path, old, new):
    text = pathlib.Path(path).read_text()
    assert text.count(old) == 1
    pathlib.Path(path).write_text(text.replace(old, new))


def load(path):
    """Rows of pixels of R, G and B, as signed numbers so that they subtract."""
    with Image.open(path) as image:
        return np.asarray(image.convert("RGB")).astype(int)


def save(path, pixels):
    Image.fromarray(np.asarray(pixels).astype(np.uint8)).save(path)
    return pixels


def noise(path, width, height, seed=1):
    return save(path, np.random.default_rng(seed).integers(0, 256, (height, width, 3)))


def psnr(a, b):
    return 10 * np.log10(255 ** 2 / max(np.mean((a - b) ** 2.0), 1e-12))
