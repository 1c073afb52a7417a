# SPDX-License-Identifier: MIT
"""Picture files as other people's tools write them."""
import struct
import subprocess
import zlib

import numpy as np

from common import save
from digitizer import HEIGHT, WIDTH

# Saturated, pale, dark and grey
PATCHES = np.array([(255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0), (200, 120, 40),
                    (224, 172, 150), (60, 140, 190), (30, 60, 20), (128, 128, 128),
                    (255, 255, 255)])


def tool(command, *arguments):
    subprocess.run([*command.split(), *arguments], check=True, stdin=subprocess.DEVNULL,
                   stdout=subprocess.DEVNULL)


def ffmpeg(arguments):
    tool("ffmpeg -v error -y " + arguments)


def save_patches(path, colours=PATCHES):
    save(path, np.tile(np.repeat(colours, WIDTH // len(colours), axis=0), (HEIGHT, 1, 1)))


def patches_of(pixels):
    width = WIDTH // len(PATCHES)
    return pixels[HEIGHT // 2, width // 2::width]


def heic(source, path, options=""):
    tool(f"heif-enc -q 95 -p preset=ultrafast {options} {source} -o {path}")


def avif(source, path, options=""):
    tool(f"avifenc --speed 10 --min 0 --max 4 --minalpha 0 --maxalpha 0 {options} {source} {path}")


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
