# SPDX-License-Identifier: MIT
"""screenshot.py OUT: the live panel at work on a Linux guest. scripts/screenshot runs this."""
import io
import pathlib
import sys
import tempfile

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from panel_page import Browser, Run

WIDTH, HEIGHT = 1024, 768
ITERATIONS = 160
PALETTE = [(6, 10, 44), (20, 70, 170), (60, 200, 240), (255, 250, 235), (255, 170, 40),
           (200, 30, 110), (40, 8, 60)]


def julia_set() -> Image.Image:
    y, x = np.mgrid[-1:1:HEIGHT * 1j, -1:1:WIDTH * 1j]
    z = 1.0 * x + 0.75j * y
    depth = np.zeros(z.shape)
    for _ in range(ITERATIONS):
        z = np.where(abs(z) < 1e3, z * z - 0.7885 + 0.151j, z)
        depth += np.exp(-abs(z))
    shade = (depth / depth.max()) ** 0.8 * (len(PALETTE) - 1)
    channels = [np.interp(shade, range(len(PALETTE)), tones) for tones in zip(*PALETTE)]
    return Image.fromarray(np.dstack(channels).astype(np.uint8))


def make_picture(path: pathlib.Path) -> None:
    """It has the sharp detail that sampling spoils, and the black and white that levels need."""
    picture = julia_set()
    draw = ImageDraw.Draw(picture)
    draw.rectangle((0, 560, WIDTH, 680), fill="black")
    for x in range(0, WIDTH, 2):
        draw.line((x, 560, x, 680), fill="white")
    draw.text((40, 440), "vidadc", font=ImageFont.truetype("DejaVuSans-Bold.ttf", 96),
              stroke_width=4, stroke_fill="black")
    draw.rectangle((0, 0, WIDTH - 1, HEIGHT - 1), outline="white")
    picture.save(path)


def main(out: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        picture = pathlib.Path(folder, "julia.png")
        make_picture(picture)
        with Run(picture, "--source", "quality=typical,rise-ps=7000") as run, \
                Browser(scale=1.5) as browser:
            browser.open(run)
            browser.point_at("right", 0.5, 0.34)
            browser.make_mistake("Dark lines")
            browser.drag("#knob-phase", 0.1)
            browser.wait_for_finding("phase-on-edge")
            browser.click("#reads")
            browser.script("document.activeElement.blur()")
            browser.wait_for_no_message()
            Image.open(io.BytesIO(browser.driver.get_screenshot_as_png())).convert("RGB").save(
                out, quality=80, subsampling=0, optimize=True)


if __name__ == "__main__":
    main(sys.argv[1])
