/* SPDX-License-Identifier: MIT */
/* The capture device's registers and DMA lists, with a chip that may change. */
#include "rig.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    static const char *const chips[] = { "ad9883a", "sda9206", "tvp7002" };
    Input input = { data, bytes };
    const char *chip = TAKE_ONE_OF(&input, chips);
    g_autoptr(Rig) rig = rig_new(chip, &input);

    while (input.left) {
        rig_step(rig, &input);
    }
    return 0;
}
