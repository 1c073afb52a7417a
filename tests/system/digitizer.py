# SPDX-License-Identifier: MIT
"""A rightly programmed chip as a way to see what the source makes of a file."""
from common import TOP, load, vidadc

WIDTH, HEIGHT = 640, 480
FRAME_SECONDS = 800 * 525 / 25.175e6


def digitize(picture, *arguments, seconds=0, **options):
    script = (TOP / "examples" / "i2c" / "ad9883a-vga.i2c").read_text() + f"sleep {seconds}\n"
    return vidadc("digitize", "--mode", "640x480@60", "--i2c", "-", "--crop", "148,35,640,480",
                  "-o", "out.ppm", *arguments, "--", picture, input=script, **options)


def shown(picture, *arguments, **options):
    result = digitize(picture, *arguments, **options)
    assert (result.returncode, result.stderr) == (0, "")
    return load("out.ppm")
