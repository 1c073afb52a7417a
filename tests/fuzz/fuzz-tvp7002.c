/* SPDX-License-Identifier: MIT */
/* The TVP7002's I2C port, and the signal path behind it. */
#include "rig.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    Input input = { data, bytes };
    g_autoptr(Rig) rig = rig_new("tvp7002", &input);

    while (input.left) {
        rig_chip_step(rig, &input);
    }
    return 0;
}
