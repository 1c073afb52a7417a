/* SPDX-License-Identifier: MIT */
/*
 * The 9883 family: AD9883A, MST9883 and CAT9883C. docs/reference/ad9883a.md is
 * the manual.
 *
 *   HSYNC, VSYNC, SOGIN --> DATACK, HSOUT, VSOUT, SOGOUT    genlock/genlock.h
 *   R, G, B --> clamp --> gain, offset --> converters --> ports     video.c
 *
 * Ad9883State and the genlock's state are all that the chip remembers.
 * Everything else in Ad9883 is derived from those and the signal.
 */
#ifndef VIDADC_AD9883_H
#define VIDADC_AD9883_H

#include "ad9883/regs.h"
#include "analog/transfer.h"
#include "genlock/genlock.h"

#define AD9883_LATENCY_CLOCKS 4

/* A row of a data sheet's table of recommended settings. */
typedef struct Ad9883Recommended {
    int clock_mhz, vco_range, pump;
} Ad9883Recommended;

typedef struct Ad9883Variant {
    /* The edges of the VCO ranges, for the K and the B grade. */
    int vco_mhz[2][GENLOCK_VCO_RANGES + 1];
    /* For the same two; each list ends with a clock of 0. */
    const Ad9883Recommended *recommended[2];
    VidadcPartFlaws typical;
    VidadcPartFlaws worst[2][2]; /* by grade, then for 140 and 110 MSPS */

    bool fine_offset;  /* eight bits of 0.615 codes */
    bool has_lock_bit; /* and the V-first bit */
    bool extended;     /* registers up to FF: calibration, line counter */
    bool ignores_copy_protection;
} Ad9883Variant;

typedef struct Ad9883State {
    uint8_t refused_address; /* the last base past the end, or 0 */

    /* CAT9883C */
    uint8_t calibrated; /* the highest calibration mode that has run */
    int64_t count_start_ns;
    bool count_frozen; /* a refresh has been answered, with frozen_count */
    uint16_t frozen_count;
    bool count_misread; /* the last read gave a count that was not true */
} Ad9883State;

typedef struct Ad9883 {
    Genlock genlock;
    Ad9883State state;
    VidadcTransfer transfers[VIDADC_CHANNELS];
    uint8_t chroma[2][VIDADC_MAX_CLOCKS];
} Ad9883;

static inline const Ad9883Variant *ad9883_variant(const Ad9883 *adc)
{
    return adc->genlock.chip.model->variant;
}

static inline int ad9883_get(const Ad9883 *adc, int address, uint32_t mask)
{
    return genlock_get(&adc->genlock, address, mask);
}

/* ad9883.c */
extern const VidadcChipOps ad9883_ops;
VidadcPartFlaws ad9883_flaws(const Ad9883 *adc);
const int *ad9883_vco_range_mhz(const Ad9883 *adc, int range);
/* Derives, and starts whatever delays the change causes. */
void ad9883_update(Ad9883 *adc, bool new_input, int64_t now_ns);

/* registers.c: the rows in which these differ from the AD9883A */
extern const VidadcRegisterName mst9883_registers[], cat9883_registers[];

/* variants.c */
extern const VidadcChipModel vidadc_cat9883c;

/* panel.c */
extern const VidadcSlider ad9883_sliders[];
extern const VidadcMistake ad9883_mistakes[];

/* snapshot.c */
void ad9883_walk_state(VidadcArchive *archive, VidadcChip *chip);

/* bus.c */
bool ad9883_i2c_write(VidadcChip *chip, uint8_t byte, int64_t now_ns);
uint8_t ad9883_i2c_read(VidadcChip *chip, int64_t now_ns);
uint8_t ad9883_peek(const VidadcChip *chip, uint8_t address, int64_t now_ns);
void ad9883_poke(VidadcChip *chip, uint8_t address, uint8_t value,
                 int64_t now_ns);

/* scope.c */
extern const VidadcScopeOps ad9883_scope_ops;

/* line-counter.c */
/* Lines per field of the active syncs, and what the CAT9883C says of it. */
int ad9883_true_line_count(const Ad9883 *adc);
int ad9883_line_count(const Ad9883 *adc, int64_t now_ns);
void ad9883_line_count_freeze(Ad9883 *adc, int64_t now_ns);

/* video.c */
void ad9883_video_derive(Ad9883 *adc);
VidadcPortFormat ad9883_port_format(const VidadcChip *chip);
void ad9883_convert_row(Ad9883 *adc, const VidadcField *field, int row,
                        int first, int count,
                        uint8_t *const codes[VIDADC_CHANNELS]);
void ad9883_read_row(void *chip, const VidadcField *field, int row, int first,
                     int count, uint8_t *const lanes[VIDADC_LANES]);
bool ad9883_ports_enabled(const Ad9883 *adc);
bool ad9883_v_first(const Ad9883 *adc);
bool ad9883_agc_runs(const Ad9883 *adc);
int ad9883_offset_codes(const Ad9883 *adc, int channel);
/* The value of an offset register that adds @codes, or the nearest. */
uint8_t ad9883_offset_register(const Ad9883 *adc, int codes);

/* findings.c */
void ad9883_diagnose(VidadcDiagnosis *diagnosis);

#endif
