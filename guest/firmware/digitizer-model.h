/* SPDX-License-Identifier: MIT */
/* Between the driver's common part and its parts for each family. */
#ifndef FIRMWARE_DIGITIZER_MODEL_H
#define FIRMWARE_DIGITIZER_MODEL_H

#include <stddef.h>

#include "digitizer.h"

#define DIGITIZER_MAX_STATUS_BYTES 2
#define FIELD(mask, value) ((uint8_t)((value) * ((mask) & -(mask)) & (mask)))

struct DigitizerModel {
    uint8_t address;       /* with the address pin low */
    uint8_t status_bytes;  /* that a read gives before the registers */
    uint8_t last_register; /* of those that it uses */
    bool (*start)(Digitizer *adc);
    bool (*sense)(Digitizer *adc, DigitizerInput *input);
    /* Only says what it wants; the caller commits that. */
    DigitizerOutput (*set_mode)(Digitizer *adc, const Mode *mode,
                                const DigitizerInput *input);
    /* Only for a chip that has_phase */
    bool (*set_levels)(Digitizer *adc, const DigitizerLevels *levels);
};

extern const DigitizerModel ad9883_model, sda9206_model, tvp7002_model;

static inline uint8_t digitizer_limit(int value)
{
    return value < 0 ? 0 : value > UINT8_MAX ? UINT8_MAX : (uint8_t)value;
}

bool digitizer_send(Digitizer *adc, const uint8_t *bytes, size_t count);
/* One byte, as two reads in a row agree on it. */
bool digitizer_read(Digitizer *adc, uint8_t base, uint8_t *value);

void digitizer_want(Digitizer *adc, uint8_t address, uint8_t value);
/* Writes what is wanted in these registers, in rising order, and checks it. */
bool digitizer_commit(Digitizer *adc, uint8_t first, uint8_t last);

/* digitizer-genlock.c */
bool digitizer_sense_genlock(Digitizer *adc, DigitizerInput *input);
/* With the phase in mid-pixel, and coast to suit the mode. */
void digitizer_want_pll(Digitizer *adc, const Mode *mode, uint32_t divider,
                        uint8_t control);
bool digitizer_is_ypbpr(const Mode *mode, const DigitizerInput *input);
/* Of tri-level sync the slicer sees the first half; so many clocks follow. */
uint16_t digitizer_positive_lobe(const Mode *mode, const DigitizerInput *input);

#endif
