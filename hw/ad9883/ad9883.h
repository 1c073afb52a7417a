/* SPDX-License-Identifier: MIT */
/*
 * The 9883 family: AD9883A, MST9883 and CAT9883C. docs/reference/ad9883a.md is
 * the manual.
 *
 *   HSYNC --+-mux--> polarity --+--> PLL --> DATACK, HSOUT     sync.c, pll.c
 *   SOGIN --+                   +--> SOGOUT
 *                               +--> separator --+-mux--> VSOUT, coast
 *   VSYNC ---------------------------------------+
 *   R, G, B --> clamp --> gain, offset --> converters --> ports     video.c
 *
 * Ad9883State is all that the chip remembers. Everything else in Ad9883 is
 * derived from that and the signal by ad9883_derive(), and describes the chip
 * once it has settled; the state's times say when that is.
 */
#ifndef VIDADC_AD9883_H
#define VIDADC_AD9883_H

#include "ad9883/regs.h"
#include "analog/transfer.h"
#include "chip/chip-impl.h"

#define AD9883_REGISTERS 256
#define AD9883_VCO_RANGES 4
#define AD9883_LATENCY_CLOCKS 4
#define AD9883_SEPARATOR_TICK_FS (200 * VIDADC_FS_PER_NS)

/* A row of a data sheet's table of recommended settings. */
typedef struct Ad9883Recommended {
    int clock_mhz, vco_range, pump;
} Ad9883Recommended;

typedef struct Ad9883Variant {
    /* The edges of the VCO ranges, for the K and the B grade. */
    int vco_mhz[2][AD9883_VCO_RANGES + 1];
    /* For the same two; each list ends with a clock of 0. */
    const Ad9883Recommended *recommended[2];
    VidadcPartFlaws typical;
    VidadcPartFlaws worst[2][2]; /* by grade, then for 140 and 110 MSPS */

    bool fine_offset;  /* eight bits of 0.615 codes */
    bool has_lock_bit; /* and the V-first bit */
    bool extended;     /* registers up to FF: calibration, line counter */
    bool ignores_copy_protection;
} Ad9883Variant;

/* A detector's output, which follows its input after a while. */
typedef struct Ad9883Detector {
    bool before, after;
    int64_t change_ns;
} Ad9883Detector;

enum {
    AD9883_DETECT_HSYNC,
    AD9883_DETECT_VSYNC,
    AD9883_DETECT_SOG,
    AD9883_DETECT_HSYNC_HIGH,
    AD9883_DETECT_VSOUT_HIGH,
    AD9883_DETECTORS
};

enum {
    AD9883_BUS_IDLE,
    AD9883_BUS_BASE,
    AD9883_BUS_WRITING,
    AD9883_BUS_READING
};

typedef struct Ad9883State {
    uint8_t regs[AD9883_REGISTERS];
    uint8_t written[AD9883_REGISTERS]; /* since reset: 1, else 0 */
    uint8_t bus, pointer;
    uint8_t refused_address; /* the last base past the end, or 0 */
    uint16_t divider;        /* as latched */
    VidadcTimingPins timing_pins;
    Ad9883Detector detectors[AD9883_DETECTORS];
    int64_t pll_start_ns; /* when the PLL last began to pull in */

    /* CAT9883C */
    uint8_t calibrated; /* the highest calibration mode that has run */
    int64_t count_start_ns;
    bool count_frozen; /* a refresh has been answered, with frozen_count */
    uint16_t frozen_count;
    bool count_misread; /* the last read gave a count that was not true */
} Ad9883State;

typedef struct Ad9883Sync {
    VidadcWire hsync_pin, vsync_pin, sog;
    int sog_threshold_mv; /* that sog was sliced at */
    int false_sog_pulses; /* in a frame, from noise */

    bool from_sog, from_separator;
    bool hsync_high; /* as detected */
    bool vsout_high;
    VidadcWire line;  /* the active Hsync, as on SOGOUT */
    VidadcWire field; /* the active Vsync, as on VSOUT */
    VidadcLineTiming timing;
    int lines; /* in a frame; 0 unless the line syncs are regular */

    /* SOGOUT in the unusual frame that was last asked for, or in none */
    VidadcWire unusual_line;
    int64_t unusual_frame;

    VidadcWire scratch[3];
} Ad9883Sync;

typedef enum Ad9883Lock {
    AD9883_STOPPED,
    AD9883_NO_REFERENCE,
    AD9883_OUT_OF_RANGE,
    AD9883_ALWAYS_COASTING,
    AD9883_LOCKED,
} Ad9883Lock;

typedef struct Ad9883Pll {
    Ad9883Lock lock;
    int clocks;
    int64_t wanted_hz; /* what the divider asks for; 0 without Hsync */
    int64_t line_fs;
    int64_t time_constant_fs, jitter_fs;

    bool coasting[VIDADC_MAX_LINES];
    bool clamp_held[VIDADC_MAX_LINES];
    uint8_t kicks[VIDADC_MAX_LINES]; /* false or missing edges, coast or not */
    int uncovered_kicks;
    int64_t error_fs[VIDADC_MAX_LINES];

    /* How far the clock lags unsteady lines, in the frame last asked for. */
    bool lag_computed;
    int64_t lag_frame;
    int64_t lag_fs[VIDADC_MAX_LINES];
} Ad9883Pll;

typedef struct Ad9883 {
    VidadcChip chip;
    Ad9883State state;
    Ad9883Sync sync;
    Ad9883Pll pll;
    VidadcTransfer transfers[VIDADC_CHANNELS];
    uint8_t chroma[2][VIDADC_MAX_CLOCKS];
} Ad9883;

static inline const Ad9883Variant *ad9883_variant(const Ad9883 *adc)
{
    return adc->chip.model->variant;
}

static inline int ad9883_get(const Ad9883 *adc, int address, uint32_t mask)
{
    return (int)vidadc_field_get(adc->state.regs[address], mask);
}

static inline int ad9883_written_divider(const Ad9883 *adc)
{
    return adc->state.regs[AD9883_DIVIDER_MSB] << 4 |
           ad9883_get(adc, AD9883_DIVIDER_LSB, AD9883_DIVIDER_LSB_BITS);
}

/* ad9883.c */
extern const VidadcChipOps ad9883_ops;
VidadcPartFlaws ad9883_flaws(const Ad9883 *adc);
/* With @new_input the signal is looked at afresh. */
void ad9883_derive(Ad9883 *adc, bool new_input);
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
int ad9883_i2c_target(const VidadcChip *chip);
bool ad9883_i2c_start(VidadcChip *chip, bool reading, int64_t now_ns);
bool ad9883_i2c_write(VidadcChip *chip, uint8_t byte, int64_t now_ns);
uint8_t ad9883_i2c_read(VidadcChip *chip, int64_t now_ns);
void ad9883_i2c_stop(VidadcChip *chip);
uint8_t ad9883_peek(const VidadcChip *chip, uint8_t address, int64_t now_ns);
void ad9883_poke(VidadcChip *chip, uint8_t address, uint8_t value,
                 int64_t now_ns);

/* scope.c */
extern const VidadcScopeOps ad9883_scope_ops;

/* sync.c */
void ad9883_sync_derive(Ad9883 *adc, bool new_input);
int ad9883_sog_threshold_mv(int setting);
bool ad9883_uses_sog(const Ad9883 *adc, bool hsync_seen, bool sog_seen);
bool ad9883_uses_separator(const Ad9883 *adc, bool vsync_seen);
/* VSOUT in one frame, injected faults and all; good until the next call. */
const VidadcWire *ad9883_field_wire(Ad9883 *adc, int64_t frame);
/* Likewise, SOGOUT. */
const VidadcWire *ad9883_line_wire(Ad9883 *adc, int64_t frame);

/* outputs.c */
VidadcLineMark ad9883_mark_line(const VidadcChip *chip, int64_t time_ns);
VidadcPinLevel ad9883_sync_pin_level(VidadcChip *chip, int pin,
                                     int64_t time_ns);
VidadcPortFormat ad9883_port_format(const VidadcChip *chip);

/* status.c */
void ad9883_detectors_update(Ad9883 *adc, int64_t now_ns);
int64_t ad9883_sync_found_ns(const Ad9883 *adc);
uint8_t ad9883_status(const Ad9883 *adc, int64_t now_ns);
/* Lines per field of the active syncs, and what the CAT9883C says of it. */
int ad9883_true_line_count(const Ad9883 *adc);
int ad9883_line_count(const Ad9883 *adc, int64_t now_ns);
void ad9883_line_count_freeze(Ad9883 *adc, int64_t now_ns);

/* pll.c */
void ad9883_pll_derive(Ad9883 *adc);
const int *ad9883_vco_range_mhz(const Ad9883 *adc, int range);
bool ad9883_pll_locked(const Ad9883 *adc, int64_t now_ns);
bool ad9883_coast_pin_active_high(const Ad9883 *adc);
/* When the clock's line 0 starts in @frame. */
int64_t ad9883_pll_origin_fs(const Ad9883 *adc, int64_t frame);
/* How far the clock lags lines that come early or late; needs lock. */
int64_t ad9883_pll_line_lag_fs(Ad9883 *adc, int64_t frame, int64_t index);
/* How late the clock is against the video in a line, for whatever cause. */
int64_t ad9883_pll_error_fs(Ad9883 *adc, int64_t frame, int64_t line);
/* The largest such error at four places in the second half of a field. */
int64_t ad9883_pll_lag_fs(Ad9883 *adc, int64_t start_ns, int64_t end_ns);

/* video.c */
void ad9883_video_derive(Ad9883 *adc);
void ad9883_field_at(void *chip, int64_t time_ns, VidadcField *field);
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
