/* SPDX-License-Identifier: MIT */
/*
 * The Siemens SDA 9206. docs/reference/sda9206.md is the manual.
 *
 *   SYNC --> slicer --> width window --> HPLL --> CLK1, CLK2          hpll.c
 *                 |                        +--> BLN, HS, H1, H2       pulses.c
 *                 +--> integrator --> window, flywheel --> VS vertical.c Y, U,
 * V --> clamp --> 27 MHz converters --> decimation --> ports  video.c
 *
 * Sda9206State is all that the chip remembers; sda9206_derive() computes the
 * rest from that and the signal. A "tick" is a period of the 13.5 MHz clock in
 * 1fh mode, and in either mode the 864th or 858th part of a line.
 */
#ifndef VIDADC_SDA9206_H
#define VIDADC_SDA9206_H

#include "analog/transfer.h"
#include "chip/chip-impl.h"
#include "sda9206/regs.h"

#define SDA9206_TICKS_625 864
#define SDA9206_TICKS_525 858
#define SDA9206_BON_DELAY_TICKS 7
#define SDA9206_BOF_DELAY_TICKS 8
#define SDA9206_MAX_TRIGGERS 8 /* in a frame */
/* Converter samples on either side of a line, for the filters to run in. */
#define SDA9206_MARGIN 128
#define SDA9206_LINE_SAMPLES (2 * SDA9206_TICKS_625 + 2 * SDA9206_MARGIN)

/* The order of the model's outputs. */
enum {
    SDA9206_OUTPUT_H1I1,
    SDA9206_OUTPUT_H2I2,
    SDA9206_OUTPUT_RESOUTN
};

enum {
    SDA9206_BUS_IDLE,
    SDA9206_BUS_SUBADDRESS,
    SDA9206_BUS_WRITING,
    SDA9206_BUS_STATUS0,
    SDA9206_BUS_STATUS1,
    SDA9206_BUS_READING,
};

typedef struct Sda9206State {
    uint8_t regs[SDA9206_REGISTERS];
    uint8_t bus, subaddress, pointer;
    uint8_t stray_address; /* the last one written past the end, or 0 */
    bool por;
    bool resin_low;
    int64_t reset_end_ns;  /* when RESIN last rose, or power came */
    int64_t pll_start_ns;  /* when the HPLL last began to pull in */
    int64_t free_start_ns; /* when VS last began to run free */

    /* The line counter's average: the one value until a time, then the other.
     */
    uint16_t lines_before, lines_after;
    int64_t lines_change_ns;

    uint8_t range_bits; /* status byte 1, as of range_ns */
    int64_t range_ns;
} Sda9206State;

/* When the vertical integrator fires in a frame. */
typedef struct Sda9206Triggers {
    int count;
    int64_t time_fs[SDA9206_MAX_TRIGGERS];
} Sda9206Triggers;

/* The widths that count as Hsync. */
typedef struct Sda9206Window {
    int64_t min_fs, max_fs;
} Sda9206Window;

typedef enum Sda9206Lock {
    SDA9206_NO_SYNC,
    SDA9206_BAD_WIDTH,
    SDA9206_OUT_OF_RANGE,
    SDA9206_GENERATOR,
    SDA9206_LOCKED,
} Sda9206Lock;

typedef struct Sda9206Hpll {
    VidadcWire input; /* as it comes */
    VidadcWire sync; /* sliced, with the level that SYPOL names as its pulses */
    VidadcWire scratch[2];
    VidadcLineTiming timing;
    int lines; /* of the input's frame; 0 unless its syncs are regular */
    Sda9206Triggers triggers;

    Sda9206Lock lock;
    int ticks;
    int64_t line_fs;
    bool has_hsync[VIDADC_MAX_LINES];
    bool plain[VIDADC_MAX_LINES]; /* an Hsync and no other pulse */
    bool frozen[VIDADC_MAX_LINES];
    /* How much earlier each sync seems to come, for a false black level. */
    int64_t slicer_shift_fs[VIDADC_MAX_LINES];
    bool misled;

    /* The clock's lateness against the video, in the frame last asked for. */
    bool errors_computed;
    int64_t errors_frame;
    int64_t error_fs[VIDADC_MAX_LINES];
} Sda9206Hpll;

/* In ticks after the leading edge of sync; the start is within the line. */
typedef struct Sda9206Pulse {
    int start, length;
} Sda9206Pulse;

typedef struct Sda9206Pulses {
    Sda9206Pulse picture; /* BLN high */
    Sda9206Pulse hs, h1, h2;
} Sda9206Pulses;

typedef struct Sda9206Video {
    VidadcTransfer transfers[VIDADC_CHANNELS];
    /* Status byte 1 for each of the input's lines. */
    uint8_t range_bits[VIDADC_MAX_LINES];
    int range_lines;
    int64_t range_frame, range_epoch_ns;

    /* The line last converted, from the rise of BLN on. */
    bool line_valid;
    int64_t line_frame, line_start_fs;
    uint8_t ports[2][2 * SDA9206_TICKS_625];

    uint8_t codes[VIDADC_CHANNELS][SDA9206_LINE_SAMPLES];
    int16_t stages[2][VIDADC_HALVES][SDA9206_LINE_SAMPLES / 2];
} Sda9206Video;

typedef struct Sda9206 {
    VidadcChip chip;
    Sda9206State state;
    Sda9206Hpll hpll;
    Sda9206Pulses pulses;
    Sda9206Video video;
    VidadcWire hs_pin;
} Sda9206;

static inline int sda9206_get(const Sda9206 *sda, int address, uint32_t mask)
{
    return (int)vidadc_field_get(sda->state.regs[address], mask);
}

static inline bool sda9206_is_2fh(const Sda9206 *sda)
{
    return sda9206_get(sda, SDA9206_RATE, SDA9206_RATE_2FH);
}

static inline int64_t sda9206_ticks_fs(const Sda9206 *sda, int ticks)
{
    return sda->hpll.line_fs * ticks / sda->hpll.ticks;
}

/* sda9206.c */
const VidadcPartFlaws *sda9206_flaws(const Sda9206 *sda);
void sda9206_derive(Sda9206 *sda);

/* registers.c */
extern const VidadcRegisterName sda9206_unused_registers[];

/* panel.c */
extern const VidadcSlider sda9206_sliders[];
extern const VidadcMistake sda9206_mistakes[];

/* snapshot.c */
void sda9206_walk_state(VidadcArchive *archive, VidadcChip *chip);

/* scope.c */
extern const VidadcScopeOps sda9206_scope_ops;

/* sync.c */
void sda9206_sync_derive(Sda9206 *sda);
/* Whether sync on Y that is so deep gets through SYNAMP at @steps. */
bool sda9206_sync_suffices(int32_t depth, int steps);
/* @rate is a value of SDA9206_RATE. */
Sda9206Window sda9206_width_window(uint8_t rate);
bool sda9206_width_fits(uint8_t rate, int64_t width_fs);
int64_t sda9206_vthre_fs(const Sda9206 *sda);
/* With that frame's missing and false pulses. */
Sda9206Triggers sda9206_triggers(Sda9206 *sda, int64_t frame);

/* hpll.c */
void sda9206_hpll_derive(Sda9206 *sda);
int64_t sda9206_centre_line_fs(int inc, bool two_fh);
/* As near to @line_fs as the HPLL gets with @rate in SDA9206_RATE. */
int64_t sda9206_nearest_line_fs(uint8_t rate, int64_t line_fs);
/* How far the clock lags lines that come early or late; needs lock. */
int64_t sda9206_hpll_lag_fs(Sda9206 *sda, int64_t frame, int64_t index);
/* How late it is against the video in a line, for whatever cause; likewise. */
int64_t sda9206_hpll_error_fs(Sda9206 *sda, int64_t frame, int64_t line);
/* CON and THRELIM. */
uint8_t sda9206_lock_status(Sda9206 *sda, int64_t now_ns);

/* pulses.c */
void sda9206_pulses_derive(Sda9206 *sda);
/* Periods of CLK1 or CLK2 in a line, by its field in SDA9206_CLOCKS. */
int sda9206_clocks_per_line(const Sda9206 *sda, uint32_t mask);
char *sda9206_describe_pins(const VidadcChip *chip);

/* outputs.c */
VidadcPinLevel sda9206_sync_pin_level(VidadcChip *chip, int pin,
                                      int64_t time_ns);
VidadcPortFormat sda9206_port_format(const VidadcChip *chip);

/* vertical.c */
bool sda9206_runs_free(const Sda9206 *sda);
/* Whether VS follows steady fields of so many lines, rounded down. */
bool sda9206_window_admits(const uint8_t regs[SDA9206_REGISTERS], int lines);
void sda9206_lines_update(Sda9206 *sda, int64_t now_ns);
/* FF and FFGF. */
uint8_t sda9206_field_status(const Sda9206 *sda, int64_t now_ns);
VidadcLineMark sda9206_mark_line(const VidadcChip *chip, int64_t time_ns);
void sda9206_field_at(void *chip, int64_t time_ns, VidadcField *field);

/* convert.c */
int64_t sda9206_gain_q16(int steps);
/* With the channel's amplifier at @steps. */
VidadcTransfer sda9206_transfer(const Sda9206 *sda, int channel, int steps);
int sda9206_gain_steps(const Sda9206 *sda, int channel);
void sda9206_convert_derive(Sda9206 *sda);
/*
 * The converters' codes, into video.codes, from SDA9206_MARGIN samples before
 * the picture to as many after. @start_fs is the line's reference time.
 */
void sda9206_convert_line(Sda9206 *sda, int64_t frame, int64_t start_fs);
/* Brings the latched overflow and underflow bits up to @now_ns. */
void sda9206_latch_range(Sda9206 *sda, bool same_signal, int64_t now_ns);

/* video.c */
void sda9206_read_row(void *chip, const VidadcField *field, int row, int first,
                      int count, uint8_t *const lanes[VIDADC_LANES]);
VidadcLaneFormat sda9206_raster_lanes(const VidadcChip *chip);

/* findings.c */
void sda9206_diagnose(VidadcDiagnosis *diagnosis);

#endif
