/* SPDX-License-Identifier: MIT */
/*
 * The chip driver. It reaches the world through i2c.h alone and never waits,
 * so it links as well against libvidadc on a PC as into the firmware.
 *
 * Transfers are retried and writes are read back. A function that still fails
 * returns false, and the Digitizer says why.
 */
#ifndef FIRMWARE_DIGITIZER_H
#define FIRMWARE_DIGITIZER_H

#include "modes.h"

#define DIGITIZER_REGISTERS 0x37
#define DIGITIZER_PHASES 32
#define DIGITIZER_CHANNELS 3
#define DIGITIZER_WHITE_MV 700
#define DIGITIZER_WIDEST_MV 1000

typedef struct DigitizerModel DigitizerModel;

typedef struct Digitizer {
    const DigitizerModel *model;
    const char *name;
    uint8_t address;
    uint32_t max_clock_hz;
    bool has_phase;

    /* What the chip should hold, in the registers that have been written. */
    uint8_t wanted[DIGITIZER_REGISTERS];
    bool written[DIGITIZER_REGISTERS];

    const char *failure;
    uint8_t failed_register;
} Digitizer;

/* No wire says what the colours are. */
typedef enum Colours {
    COLOURS_UNKNOWN,
    COLOURS_RGB,
    COLOURS_YPBPR
} Colours;

/* What the chip knows about its input. */
typedef struct DigitizerInput {
    Colours colours; /* for the caller to fill in, if it knows */
    bool present, sync_on_green, has_vsync_pin;
    uint8_t polarities; /* MODE_HSYNC_HIGH and MODE_VSYNC_HIGH */
} DigitizerInput;

/* How the picture leaves the chip's pins. */
typedef struct DigitizerOutput {
    uint16_t first_clock;
    bool from_blank, chroma_422, ypbpr;
    bool runs_on; /* a row may end well after the next line pulse */
    /* For YPbPr: the code of black, and tenths of codes from there to white. */
    uint16_t black_code, span_decicodes;
    /* What the chip cannot trim away, and the capture device has to. */
    int16_t black_error_codes[DIGITIZER_CHANNELS];
} DigitizerOutput;

/* For R, G and B, or V, Y and U. */
typedef struct DigitizerLevels {
    int range_mv[DIGITIZER_CHANNELS];     /* what 255 codes span */
    int offset_codes[DIGITIZER_CHANNELS]; /* more is brighter */
} DigitizerLevels;

/* Finds a chip, and sets it up so that its sync outputs can be measured. */
bool digitizer_start(Digitizer *adc);
bool digitizer_sense(Digitizer *adc, DigitizerInput *input);
bool digitizer_set_mode(Digitizer *adc, const Mode *mode,
                        const DigitizerInput *input, DigitizerOutput *output);
/* These two are only for a chip that has_phase. */
bool digitizer_set_phase(Digitizer *adc, unsigned phase);
bool digitizer_set_levels(Digitizer *adc, const DigitizerLevels *levels);
/* Only for an output from_blank: ends the blanking so many clocks later. */
bool digitizer_move_blank_end(Digitizer *adc, int clocks);
/* Whether the chip still holds all that was written to it. */
bool digitizer_check(Digitizer *adc);

#endif
