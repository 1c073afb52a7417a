/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The device's side of a fuzzer's input: what chip, card and source do wrong.
 */
#ifndef HW_VIDADC_TAMPER_H
#define HW_VIDADC_TAMPER_H

#include "../../devices.h"
#include "chip/lies.h"
#include "protocol.h"

/* Reads give (truth & ~clear) ^ flip. */
typedef struct VidadcCardLie {
    uint32_t clear, flip;
} VidadcCardLie;

/* All zero is the truth. */
typedef struct VidadcLies {
    VidadcChipLies chip;
    VidadcCardLie card[VIDADC_CAP_I2C_PRESCALE_LO / 4];
} VidadcLies;

typedef struct VidadcTamper {
    VidadcCaptureCore *card;
    VidadcSourceObject *source;
    MemoryRegion registers; /* over those of the card that come before I2C */
    VidadcLies lies;

    /* Since the input began */
    uint32_t upsets; /* without the bytes that @lies have refused */
    int64_t steady_ns;
    /* The source's values for fuzz_signals, before any step */
    GPtrArray *first_values;
} VidadcTamper;

void vidadc_tamper_init(VidadcTamper *tamper, Object *owner, VidadcChip *chip,
                        VidadcCaptureCore *card, VidadcSourceObject *source);
void vidadc_tamper_begin(VidadcTamper *tamper);
/* For FUZZ_PORT_UPSETS */
uint32_t vidadc_tamper_count_upsets(const VidadcTamper *tamper);
/* Takes every fault and flaw away, and shows a pattern that can be judged. */
void vidadc_tamper_end(VidadcTamper *tamper);
/* @step's action is one of the device's. */
void vidadc_tamper_step(VidadcTamper *tamper, const FuzzStep *step);

#endif
