/* SPDX-License-Identifier: MIT */
/* The panel's sliders for the SDA 9206, and its menu of mistakes. */
#include "sda9206/sda9206.h"

/* clang-format off */
#define WHOLE(name) { SDA9206_##name, UINT8_MAX }
#define FIELD(owner, name) { SDA9206_##owner, SDA9206_##owner##_##name }

const VidadcSlider sda9206_sliders[] = {
    { "Luma delay", .fields = { FIELD(DELAY, YD) } },
    { "Blank on", .fields = { WHOLE(BON) } },
    { "Blank off", .fields = { WHOLE(BOF) } },
    { "Clamp on", { WHOLE(H2ON) }, .tint = "violet" },
    { "Clamp off", { WHOLE(H2OF) }, .tint = "violet" },
    { "V gain", { FIELD(GAIN_UV, VAMP) }, .tint = "red" },
    { "Y gain", { FIELD(GAIN_Y, YAMP) }, .tint = "green" },
    { "U gain", { FIELD(GAIN_UV, UAMP) }, .tint = "blue" },
    { "Sync gain", .fields = { FIELD(GAIN_Y, SYNAMP) } },
    { 0 },
};

const VidadcMistake sda9206_mistakes[] = {
    { "A black band", "BLN falls too early.",
      .writes = { { WHOLE(BON), .value = 0x7c } }, .upsets_sync = true },
    { "Colour beside its outline", "Y is delayed against U and V.",
      .writes = { { FIELD(DELAY, YD), .value = 15 } } },
    { 0 },
};
/* clang-format on */
