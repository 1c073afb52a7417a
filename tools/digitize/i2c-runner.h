/* SPDX-License-Identifier: MIT */
/* Runs an I2C script against a chip, on a 100 kHz bus in virtual time. */
#ifndef VIDADC_TOOLS_DIGITIZE_I2C_RUNNER_H
#define VIDADC_TOOLS_DIGITIZE_I2C_RUNNER_H

#include "digitize/i2c-script.h"
#include "vidadc.h"

/* What a script has printed */
typedef struct ScriptOutput {
    GString *output, *errors;
} ScriptOutput;

/* Refuses what cannot be meant for this chip. @name is for messages. */
bool i2c_script_check(const char *name, const GArray *steps,
                      const VidadcChip *chip, GError **error);

/* Appends to @printed. A failure ends the script, unless a || follows it. */
bool i2c_script_run(const char *name, const GArray *steps, VidadcDigitizer *adc,
                    ScriptOutput printed, GError **error);

#endif
