/* SPDX-License-Identifier: MIT */
/* The I2C port of each chip of the 9883 family, and the signal path behind. */
#include "rig.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    static const char *const chips[] = { FAMILY_9883 };
    Input input = { data, bytes };
    const char *chip = TAKE_ONE_OF(&input, chips);
    g_autoptr(Rig) rig = rig_new(chip, &input);

    while (input.left) {
        rig_chip_step(rig, &input);
    }
    return 0;
}
