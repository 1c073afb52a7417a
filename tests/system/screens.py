# SPDX-License-Identifier: MIT
"""Modes that follow no standard, and pictures of the kinds that old machines show."""

import random
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont

WORDS = ("READY LOAD RUN disk drive error memory test OK 640K $C000 print goto "
         "File Edit View 1,024 bytes free i l | W M # _ press any key").split()
LOWEST_MHZ, HIGHEST_MHZ = 3, 135
# A newer Pillow has another name for it, and a font with smooth edges as its default.
bitmap_font = getattr(ImageFont, "load_default_imagefont", ImageFont.load_default)


@dataclass
class Mode:
    mhz: float
    width: int
    hfront: int
    hsync: int
    hback: int
    height: int
    vfront: int
    vsync: int
    vback: int
    flags: str = ""

    def __str__(self):
        across = np.cumsum([self.width, self.hfront, self.hsync, self.hback])
        down = np.cumsum([self.height, self.vfront, self.vsync, self.vback])
        return " ".join(map(str, [f"{self.mhz:.4f}", *across, *down, self.flags])).strip()


def random_mode(draw):
    """From 15 to 70 kHz and 50 to 75 Hz, with porches from tiny to wide."""
    while True:
        line_khz = 15 * (70 / 15) ** draw.random()
        lines = round(line_khz * 1000 / draw.uniform(50, 75))
        vertical = draw.randint(1, lines // 16), draw.randint(2, 8), draw.randint(3, lines // 10)
        height = lines - sum(vertical)
        width = round(height * draw.uniform(0.9, 2.8))
        horizontal = (draw.randint(4, width // 8), draw.randint(width // 25, width // 5),
                      draw.randint(4, width // 5))
        mhz = line_khz * (width + sum(horizontal)) / 1000
        if LOWEST_MHZ <= mhz <= HIGHEST_MHZ:
            return Mode(mhz, width, *horizontal, height, *vertical,
                        f"{draw.choice('+-')}hsync {draw.choice('+-')}vsync")


def colour(draw, low=0, high=255):
    return tuple(draw.randint(low, high) for _ in range(3))


def write(image, draw, box, ink, font=None):
    """Fills the box with lines of words. Pillow's own font has a fixed pitch."""
    font = font or bitmap_font()
    left, top, right, bottom = box
    page = Image.new("L", (right - left, bottom - top))
    for y in range(0, page.height, font.getbbox("Wy|")[3] + 2):
        words = draw.choices(WORDS, k=draw.randint(page.width // 60, page.width // 20))
        ImageDraw.Draw(page).text((0, y), " ".join(words), 255, font)
    image.paste(ink, (left, top), page)


def lettering(draw, width, height, font=None):
    """Text on a coloured ground, on black in a frame, or in a window on a dithered desk."""
    kind = draw.choice(["ground", "frame", "desk"])
    image = Image.new("RGB", (width, height), colour(draw, 20, 120))
    if kind == "frame":
        image.paste((0, 0, 0), (1, 1, width - 1, height - 1))
    if kind == "desk":
        image = Image.fromarray(np.uint8(np.indices((height, width)).sum(0) % 2 * 255))
        image = image.convert("RGB")
        image.paste((255, 255, 255), (12, 12, width - 12, height - 12))
    write(image, draw, (16, 16, width - 16, height - 16),
          (0, 0, 0) if kind == "desk" else colour(draw, 160), font)
    return np.asarray(image).astype(int)


def pixel_art(draw, width, height, scale=None):
    """Dithered tiles from a small palette, with each pixel shown once, twice or three times."""
    scale = scale or draw.choice([1, 2, 2, 3])
    rng = np.random.default_rng(draw.getrandbits(32))
    palette = rng.integers(0, 256, (draw.choice([4, 16, 64]), 3))
    dither = rng.random((8, 8, 8)) < rng.random((8, 1, 1))
    tiles = np.where(dither, *rng.integers(0, len(palette), (2, 8, 1, 1)))
    rows, columns = height // 8 + 1, width // 8 + 1
    art = tiles[rng.integers(0, 8, (rows, columns))].swapaxes(1, 2).reshape(8 * rows, -1)
    return palette[art[:height, :width].repeat(scale, 0).repeat(scale, 1)[:height, :width]]


def photo(draw, width, height):
    """Clouds whose detail falls with frequency as a photograph's does, some of them very soft."""
    rng = np.random.default_rng(draw.getrandbits(32))
    softness = draw.uniform(0.6, 1.3)
    clouds = np.zeros((height, width, 3), np.float32)
    for size in (2, 4, 8, 16, 32, 64, 128):
        shape = height // size + 2, width // size + 2
        coarse = rng.integers(0, 150, (*shape, 1)) + rng.integers(0, 100, (*shape, 3))
        layer = Image.fromarray(np.uint8(coarse)).resize((width, height), Image.BILINEAR)
        clouds += np.float32(size ** softness) * np.asarray(layer)
    clouds = (clouds - clouds.mean()) / clouds.std()
    return np.clip(draw.uniform(80, 160) + 50 * clouds, 0, 255).astype(int)


def boot_message(draw, width, height):
    image = Image.new("RGB", (width, height))
    write(image, draw, (0, 8, width * 2 // 3, height // 2), (170, 170, 170))
    return np.asarray(image).astype(int)


def sweep_case(seed, index, kinds=(lettering, pixel_art, photo)):
    """A picture and the source's properties. Nine in a row have each picture with each sync."""
    draw = random.Random(f"{seed} {index}")
    mode = random_mode(draw)
    picture = kinds[index % len(kinds)](draw, mode.width, mode.height)
    sync = ("separate", "composite", "green")[index // 3 % 3]
    return picture, {"mode": str(mode), "sync": sync, "seed": draw.randrange(1000)}


def awkward_case(seed, index):
    """A picture, its lit part, and an old machine's flaw. Eighteen in a row have each with each."""
    draw = random.Random(f"awkward {seed} {index}")
    mode = random_mode(draw)
    source = {"sync": draw.choice(["separate", "composite"]), "seed": draw.randrange(1000)}
    flaw = index % 6
    if flaw == 0:
        overlap = draw.randint(1, mode.width // 4)
        mode.hsync, mode.hback = mode.hsync + mode.hback + overlap, -overlap
        source["sync"] = "separate"
    elif flaw == 1:
        mode.hsync, mode.hback = mode.hsync + mode.hback, 0
    elif flaw == 2:
        source.update(sync="green", sync_mv=draw.randint(100, 150))
    elif flaw == 3:
        source.update(sync="green", sync_sag_mv=draw.randint(100, 190))
    elif flaw == 4:
        source["extra_line"] = "on"

    kind, shape = draw.choice([lettering, photo]), (index + index // 6) % 3
    if shape == 1:
        across, down = draw.randint(2, mode.width // 10), draw.randint(0, mode.height // 10)
        lit = kind(draw, mode.width - 2 * across, mode.height - 2 * down)
        picture = np.pad(lit, [(down, down), (across, across), (0, 0)])
    else:
        rows = 1 + shape // 2
        short = kind(draw, mode.width, -(-mode.height // rows))
        picture = lit = short.repeat(rows, 0)[:mode.height]
    return picture, lit, {"mode": str(mode), **source}
