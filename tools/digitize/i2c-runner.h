/* SPDX-License-Identifier: MIT */
/* Runs an I2C script against a chip, on a 100 kHz bus in virtual time. */
#ifndef VIDADC_TOOLS_DIGITIZE_I2C_RUNNER_H
#define VIDADC_TOOLS_DIGITIZE_I2C_RUNNER_H

#include "chip/chip.h"
#include "digitize/i2c-script.h"

/* Appends what i2c-tools would print to @output. @name is for messages. */
bool i2c_script_run(const char *name, const GArray *steps, VidadcChip *chip,
                    int64_t *now_ns, GString *output, GError **error);

#endif
