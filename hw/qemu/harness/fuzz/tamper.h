/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The device's side of a fuzzer's input: lies between a card and its driver. */
#ifndef HW_VIDADC_TAMPER_H
#define HW_VIDADC_TAMPER_H

#include "../../devices.h"
#include "choices.h"
#include "protocol.h"

/* Reads give (truth & ~clear) ^ flip. */
typedef struct VidadcLie {
    uint32_t clear, flip;
} VidadcLie;

/* All zero is the truth. */
typedef struct VidadcLies {
    VidadcLie card[VIDADC_CAP_I2C_PRESCALE_LO / 4];
    VidadcLie chip[FUZZ_CHIP_REGISTERS];
    FuzzStep replies;
    unsigned true_replies_left, false_replies_left;
    unsigned acks_left, nacks_left;

    /* The transfer in progress */
    bool pointer_is_next, nacked;
    uint8_t pointer;
    VidadcLie received;
} VidadcLies;

typedef struct VidadcTamper {
    VidadcCaptureCore *card;
    VidadcSourceObject *source;
    MemoryRegion registers;
    VidadcLies lies;
} VidadcTamper;

void vidadc_tamper_init(VidadcTamper *tamper, Object *owner,
                        VidadcCaptureCore *card, VidadcSourceObject *source);
/* @step's action is one of the device's. */
void vidadc_tamper_step(VidadcTamper *tamper, const FuzzStep *step);

#endif
