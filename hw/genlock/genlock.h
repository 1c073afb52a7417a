/* SPDX-License-Identifier: MIT */
/*
 * What the 9883 family and the TVP7002 have in common: a sync processor, a PLL
 * that makes the pixel clock from the line sync, and the registers for both.
 *
 *   HSYNC --+-mux--> polarity --+--> PLL --> clock, HSOUT      sync.c, pll.c
 *   SOGIN --+                   +--> SOGOUT
 *                               +--> separator --+-mux--> field sync, coast
 *   VSYNC ---------------------------------------+
 *
 * A Genlock is the first member of such a chip. GenlockState is all that it
 * remembers. The rest is derived from that and the signal, and describes the
 * chip once it has settled; the state's times say when that is.
 *
 * A chip says how it differs in a GenlockDesign, and in the two set-ups that it
 * makes from its own registers whenever it derives.
 */
#ifndef VIDADC_GENLOCK_H
#define VIDADC_GENLOCK_H

#include "chip/chip-impl.h"
#include "genlock/regs.h"

#define GENLOCK_REGISTERS 256
#define GENLOCK_VCO_RANGES 4
/* How far outside its stated limits a VCO still runs. */
#define GENLOCK_VCO_MARGIN_PERCENT 30
#define GENLOCK_HSYNC_DETECT_NS (2 * VIDADC_NS_PER_MS)

/* clang-format off */
#define GENLOCK_PIN_PROPERTIES                                                 \
    VIDADC_CHIP_CHOICE("clamp-pin", "level that CLAMP is strapped to",         \
                       clamp_pin_high, "low", "high"),                         \
    VIDADC_CHIP_CHOICE("coast-pin", "level that COAST is strapped to",         \
                       coast_pin_high, "low", "high")

/* Those that every such chip can raise */
#define GENLOCK_FINDINGS                                                       \
    FINDING_CHARGE_PUMP, FINDING_CLAMP_IN_PICTURE, FINDING_CLAMP_IN_SYNC,      \
    FINDING_CLAMP_LEVEL, FINDING_CLAMP_MISSING, FINDING_CLAMP_ON_EDGE,         \
    FINDING_CLAMP_TOO_SHORT, FINDING_CLIPPING, FINDING_COAST_IN_PICTURE,       \
    FINDING_DIVIDER_MISMATCH, FINDING_DIVIDER_NOT_LATCHED, FINDING_LEVELS,     \
    FINDING_NO_COAST, FINDING_OUTPUTS_OFF,                                     \
    FINDING_OUTPUT_FORMAT, FINDING_OVERSAMPLING, FINDING_PHASE_DRIFT,          \
    FINDING_PHASE_ON_EDGE, FINDING_PHASE_SHIFTS_PICTURE,                       \
    FINDING_PLL_UNLOCKED, FINDING_POWERED_DOWN, FINDING_READ_ONLY,             \
    FINDING_RESERVED_BITS, FINDING_SEPARATOR_THRESHOLD, FINDING_SHORT_LINE,    \
    FINDING_SOG_THRESHOLD, FINDING_SPEED_GRADE, FINDING_SYNC_POLARITY,         \
    FINDING_SYNC_SELECT, FINDING_VCO_RANGE, FINDING_VSYNC_OFFSET
/* clang-format on */

typedef struct Genlock Genlock;

typedef struct GenlockDesign {
    int (*sog_threshold_mv)(int setting);
    int64_t separator_tick_fs;
    /* VSOUT in one frame, injected faults and all; good until the next call. */
    const VidadcWire *(*vsout_wire)(Genlock *genlock, int64_t frame);
    VidadcBits coast_off; /* a bit that stops the internal coast, if any */
    int least_pre_coast;  /* that the maker advises for composite sync */
} GenlockDesign;

/* A detector's output, which follows its input after a while. */
typedef struct GenlockDetector {
    bool before, after;
    int64_t change_ns;
} GenlockDetector;

enum {
    GENLOCK_DETECT_HSYNC,
    GENLOCK_DETECT_VSYNC,
    GENLOCK_DETECT_SOG,
    GENLOCK_DETECT_HSYNC_HIGH,
    GENLOCK_DETECT_VSYNC_HIGH,
    GENLOCK_DETECTORS
};

enum {
    GENLOCK_BUS_IDLE,
    GENLOCK_BUS_BASE,
    GENLOCK_BUS_WRITING,
    GENLOCK_BUS_READING
};

typedef struct GenlockState {
    uint8_t regs[GENLOCK_REGISTERS];
    uint8_t written[GENLOCK_REGISTERS]; /* since reset: 1, else 0 */
    uint8_t bus, pointer;
    uint16_t divider; /* as latched */
    VidadcTimingPins timing_pins;
    GenlockDetector detectors[GENLOCK_DETECTORS];
    int64_t pll_start_ns; /* when the PLL last began to pull in */
} GenlockState;

typedef struct GenlockSyncSetup {
    unsigned open_inputs; /* a bit for each VidadcWireId that is cut off */
    /* SOGOUT's pulses are high, or as on the input; and then inverted or not */
    bool sogout_as_input, sogout_inverted;
    bool vsync_inverted;
} GenlockSyncSetup;

typedef struct GenlockSync {
    GenlockSyncSetup setup;
    VidadcWire hsync_pin, vsync_pin, sog;
    int sog_threshold_mv; /* that sog was sliced at */
    int false_sog_pulses; /* in a frame, from noise */

    bool from_sog, from_separator;
    bool hsync_high;  /* as detected */
    VidadcWire line;  /* the active Hsync, as on SOGOUT */
    VidadcWire field; /* the active Vsync */
    VidadcLineTiming timing;
    int lines; /* in a frame; 0 unless the line syncs are regular */

    /* SOGOUT in the unusual frame that was last asked for, or in none */
    VidadcWire unusual_line;
    int64_t unusual_frame;

    VidadcWire scratch[3];
} GenlockSync;

typedef struct GenlockPllSetup {
    bool stopped;
    int clocks; /* in a line */
    /* The clock's limits, and its rate while there is no line sync */
    int64_t lowest_hz, highest_hz, idle_hz;
    bool free_running; /* it follows no sync at all */
    int64_t jitter_fs; /* the chip's own */

    bool ignores_copy_protection;
    /* Pulses further than @stripper_fs from a line's start are hidden. */
    bool strips;
    int64_t stripper_fs;

    int hsout_delay_clocks, hsout_clocks;
    bool hsout_high;
} GenlockPllSetup;

typedef enum GenlockLock {
    GENLOCK_STOPPED,
    GENLOCK_NO_REFERENCE,
    GENLOCK_OUT_OF_RANGE,
    GENLOCK_ALWAYS_COASTING,
    GENLOCK_LOCKED,
} GenlockLock;

typedef struct GenlockPll {
    GenlockPllSetup setup;
    GenlockLock lock;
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
} GenlockPll;

struct Genlock {
    VidadcChip chip;
    const GenlockDesign *design;
    GenlockState state;
    GenlockSync sync;
    GenlockPll pll;
};

static inline int genlock_get(const Genlock *genlock, int address,
                              uint32_t mask)
{
    return (int)vidadc_field_get(genlock->state.regs[address], mask);
}

static inline int genlock_written_divider(const Genlock *genlock)
{
    return genlock->state.regs[GENLOCK_DIVIDER_MSB] << 4 |
           genlock_get(genlock, GENLOCK_DIVIDER_LSB, GENLOCK_DIVIDER_LSB_BITS);
}

static inline int64_t genlock_clocks_fs(const Genlock *genlock, int clocks)
{
    return genlock->pll.line_fs * clocks / genlock->pll.clocks;
}

/* A source's clock error, of up to 1%, must not push a value over a limit. */
static inline bool genlock_exceeds(int64_t value, int64_t limit)
{
    return value * 100 > limit * 101;
}

/* genlock.c */

/* What the PLL has settled on. */
typedef struct GenlockReference {
    GenlockLock lock;
    int clocks;
    int64_t line_fs, origin_fs;
} GenlockReference;

GenlockReference genlock_reference(const Genlock *genlock);
/* After deriving: starts the delays that the change from @old causes. */
void genlock_start_delays(Genlock *genlock, const GenlockReference *old,
                          int64_t now_ns);
/* Derive afterwards, and then start the delays with no @old. */
void genlock_reset(Genlock *genlock, const GenlockDesign *design);
void genlock_walk_state(VidadcArchive *archive, Genlock *genlock,
                        int last_pointer);
bool genlock_i2c_start(VidadcChip *chip, bool reading, int64_t now_ns);
void genlock_i2c_stop(VidadcChip *chip);
int genlock_i2c_target(const VidadcChip *chip);

/* sync.c */
/* With @new_input the signal is looked at afresh. */
void genlock_sync_derive(Genlock *genlock, GenlockSyncSetup setup,
                         bool new_input);
bool genlock_uses_sog(const Genlock *genlock, bool hsync_seen, bool sog_seen);
bool genlock_uses_separator(const Genlock *genlock, bool vsync_seen);
/* Vsync in one frame, injected faults and all; good until the next call. */
const VidadcWire *genlock_field_wire(Genlock *genlock, int64_t frame);
/* Likewise, SOGOUT. */
const VidadcWire *genlock_line_wire(Genlock *genlock, int64_t frame);

static inline bool genlock_has_sync(const Genlock *genlock)
{
    const GenlockSync *sync = &genlock->sync;

    return sync->hsync_pin.count || sync->vsync_pin.count || sync->sog.count;
}

/* detectors.c */
void genlock_detectors_update(Genlock *genlock, int64_t now_ns);
int64_t genlock_sync_found_ns(const Genlock *genlock);
/* The time from one Vsync to the next, or for noticing that there are none. */
int64_t genlock_field_ns(const VidadcWire *vsync);
/* Register 14, less its lowest bit. */
uint8_t genlock_status(const Genlock *genlock, int64_t now_ns);

/* pll.c */
/* The rate of so many clocks in each of the input's lines; 0 without Hsync. */
int64_t genlock_clock_hz(const Genlock *genlock, int clocks);
void genlock_pll_derive(Genlock *genlock, GenlockPllSetup setup);
bool genlock_pll_locked(const Genlock *genlock, int64_t now_ns);
bool genlock_coast_pin_active_high(const Genlock *genlock);
/* When the clock's line 0 starts in @frame. */
int64_t genlock_pll_origin_fs(const Genlock *genlock, int64_t frame);
/* How far the clock lags lines that come early or late; needs lock. */
int64_t genlock_pll_line_lag_fs(Genlock *genlock, int64_t frame, int64_t index);
/* How late the clock is against the video in a line, for whatever cause. */
int64_t genlock_pll_error_fs(Genlock *genlock, int64_t frame, int64_t line);
/* The largest such error at four places in the second half of a field. */
int64_t genlock_pll_lag_fs(Genlock *genlock, int64_t start_ns, int64_t end_ns);

/* sampling.c */

/* A line of the clock, as the converters see it. */
typedef struct GenlockLine {
    VidadcSweep sweep;
    int64_t number, input_number; /* among the clock's lines, and the input's */
} GenlockLine;

/* The line that the clock starts at @start_fs, were it not for its errors. */
GenlockLine genlock_line(Genlock *genlock, int64_t frame, int64_t start_fs);
/* The internal clamp is counted from @reference_fs after Hsync begins. */
void genlock_configure_clamp(Genlock *genlock, int64_t reference_fs);
/* The window of line 0 that begins @delay_fs after Hsync, or just before it. */
int64_t genlock_window_start_fs(const Genlock *genlock, int64_t delay_fs);

/* pins.c: rows and line marks begin with HSOUT */
int64_t genlock_hsout_delay_fs(const Genlock *genlock);
/* The phase delays the clock, the data and HSOUT's edges by so much more. */
int64_t genlock_phase_delay_fs(const Genlock *genlock);
void genlock_field_at(void *chip, int64_t time_ns, VidadcField *field);
VidadcLineMark genlock_mark_line(const VidadcChip *chip, int64_t time_ns);
/* Of HSOUT, VSOUT, and for any other @pin SOGOUT. */
VidadcPinLevel genlock_sync_pin_level(VidadcChip *chip, int pin,
                                      int64_t time_ns);
/* For VidadcPortFormat, if the data comes so many clocks after HSOUT. */
int64_t genlock_first_sample_fs(const Genlock *genlock, int latency_clocks);

/* scope.c */
VidadcScopeTiming genlock_scope_timing(VidadcChip *chip, int64_t frame);
VidadcLamps genlock_lamps(VidadcChip *chip, int64_t now_ns);

#endif
