/* SPDX-License-Identifier: MIT */
/*
 * TI's TVP7002. docs/reference/tvp7002.md is the manual, and says what each
 * behaviour rests on.
 *
 *   HSYNC, VSYNC, SOGIN --> muxes --> sync and PLL            genlock/genlock.h
 *                                      +--> counters                 counters.c
 *                                      +--> HSOUT, VSOUT, FIDOUT      outputs.c
 *                                      +--> SAV, EAV, data enable     framing.c
 *   R, G, B --> muxes --> clamp --> coarse gain, offset --> converters
 *           --> less the ALC's black --> fine gain, offset      levels.c, alc.c
 *           --> matrix --> 4:2:2 --> range --> ports                    video.c
 *
 * Tvp7002State and the genlock's state are all that the chip remembers.
 * Everything else in Tvp7002 is derived from those and the signal.
 */
#ifndef VIDADC_TVP7002_H
#define VIDADC_TVP7002_H

#include "genlock/genlock.h"
#include "tvp7002/regs.h"

#define TVP7002_MID_CODE 512
#define TVP7002_COUNT_BYTES (TVP7002_VSYNC_WIDTH - TVP7002_LINES_LSB + 1)
#define TVP7002_MATRIX_ONE 0x2000
#define TVP7002_LOWEST_GAIN_TENTHS 5
#define TVP7002_COARSE_OFFSET_CODES 4 /* in a step */
#define TVP7002_VIDEO_BLACK 64
#define TVP7002_VIDEO_WHITE 940
#define TVP7002_VIDEO_CHROMA_TOP 960

typedef struct Tvp7002Counts {
    uint8_t bytes[TVP7002_COUNT_BYTES]; /* registers 37 to 3C */
} Tvp7002Counts;

typedef struct Tvp7002State {
    uint8_t stray_address; /* the last one written past the end, or 0 */
    Tvp7002Counts old_counts, counts;
    int64_t counted_ns; /* when the former become the latter */
    /* How far the ALC's estimate was from its goal, and when */
    int32_t alc_excess_q8[VIDADC_CHANNELS];
    int64_t alc_start_ns;
} Tvp7002State;

typedef struct Tvp7002Channel {
    bool connected, powered, clamped;
    int base; /* the code that the clamp aims for */
    /* With a perfect clamp and no ALC; black is the part's own offset. */
    VidadcWideConverter converter;
} Tvp7002Channel;

/* Estimates are in codes of the converters, counted from the base. */
typedef struct Tvp7002Alc {
    bool measuring;
    int64_t start_fs, length_fs; /* of the window that serves line 0 */
    int64_t time_constant_ns;
    int32_t goal_q8[VIDADC_CHANNELS]; /* going by one line */

    /* The settled estimate in each line of the frame last asked for */
    bool computed;
    int64_t frame;
    VidadcWindow window;
    int32_t estimates_q8[VIDADC_MAX_LINES][VIDADC_CHANNELS];
} Tvp7002Alc;

/* Where a field begins, in half lines from the frame's first line */
typedef struct Tvp7002FieldStart {
    int half_line, half_lines_wide;
    bool second;
} Tvp7002FieldStart;

enum {
    TVP7002_FLAG_V = 1,
    TVP7002_FLAG_F = 2,
};

/* Samples of a line, from the leading edge of Hsync */
typedef struct Tvp7002Stretch {
    int first, count;
} Tvp7002Stretch;

typedef struct Tvp7002 {
    Genlock genlock;
    Tvp7002State state;
    Tvp7002Channel channels[VIDADC_CHANNELS];
    VidadcClamp no_clamp; /* for the channels whose fine clamp is off */
    Tvp7002Alc alc;
    VidadcMatrixRow matrix[VIDADC_CHANNELS];
    uint8_t flags[VIDADC_MAX_LINES]; /* V and F of each line */

    VidadcWire vsout; /* in the frame last asked for */
    VidadcWire fidout, floating;
    uint16_t codes[2][VIDADC_CHANNELS][VIDADC_MAX_CLOCKS];
} Tvp7002;

static inline int tvp7002_get(const Tvp7002 *adc, int address, uint32_t mask)
{
    return genlock_get(&adc->genlock, address, mask);
}

static inline int tvp7002_byte(const Tvp7002 *adc, int address)
{
    return adc->genlock.state.regs[address];
}

static inline int tvp7002_word(const Tvp7002 *adc, int address)
{
    return tvp7002_byte(adc, address) | tvp7002_byte(adc, address + 1) << 8;
}

/* A field of the register of the same name. */
#define TVP7002_FIELD(adc, owner, name) \
    tvp7002_get(adc, TVP7002_##owner, TVP7002_##owner##_##name)

/* The VCO's periods in one of the clock. */
static inline int tvp7002_post_divider(const Tvp7002 *adc)
{
    return 1 + tvp7002_get(adc, GENLOCK_PHASE, TVP7002_PHASE_HALVE);
}

/* tvp7002.c */
VidadcPartFlaws tvp7002_flaws(const Tvp7002 *adc);
/* Derives, and starts whatever delays the change causes. */
void tvp7002_update(Tvp7002 *adc, bool new_input, int64_t now_ns);

/* registers.c and panel.c */
extern const VidadcRegisterName tvp7002_registers[];
extern const VidadcSlider tvp7002_sliders[];
extern const VidadcMistake tvp7002_mistakes[];

/* bus.c */
bool tvp7002_i2c_write(VidadcChip *chip, uint8_t byte, int64_t now_ns);
uint8_t tvp7002_i2c_read(VidadcChip *chip, int64_t now_ns);
uint8_t tvp7002_peek(const VidadcChip *chip, uint8_t address, int64_t now_ns);
void tvp7002_poke(VidadcChip *chip, uint8_t address, uint8_t value,
                  int64_t now_ns);

/* sync.c */
/* The edges of the VCO's ranges */
extern const int tvp7002_vco_mhz[GENLOCK_VCO_RANGES + 1];
extern const GenlockDesign tvp7002_design;
void tvp7002_sync_derive(Tvp7002 *adc, bool new_input);
/* Whether a multiplexer selects a pin that the source is plugged into. */
bool tvp7002_wire_is_plugged(const Tvp7002 *adc, VidadcWireId id);
bool tvp7002_video_is_plugged(const Tvp7002 *adc, int channel);
/* What the divider asks of the VCO; 0 without Hsync. */
int64_t tvp7002_vco_hz(const Tvp7002 *adc);
bool tvp7002_range_suits(const Tvp7002 *adc);
/* Of the counters and the stripper */
int64_t tvp7002_reference_hz(const Tvp7002 *adc);
/* From the start of Hsync to where the clamp and the ALC are counted from. */
int64_t tvp7002_clamp_reference_fs(const Tvp7002 *adc);

/* counters.c */
void tvp7002_counters_reset(Tvp7002 *adc);
void tvp7002_counters_update(Tvp7002 *adc, int64_t now_ns);
const Tvp7002Counts *tvp7002_counts(const Tvp7002 *adc, int64_t now_ns);

/* levels.c */
void tvp7002_levels_derive(Tvp7002 *adc);
/* The lowest and highest code on a port. */
VidadcRange tvp7002_port_range(const Tvp7002 *adc, int lane);
/* What counts as black in one of the input's lines; @noisy or not. */
void tvp7002_clamp_black(Tvp7002 *adc, int64_t frame, int64_t line, bool noisy,
                         int32_t black[VIDADC_CHANNELS]);
/* A channel with @black on its clamp, and that estimate in its ALC. */
VidadcWideConverter tvp7002_converter(const Tvp7002 *adc, int channel,
                                      int32_t black, int32_t estimate_q8);

/* alc.c */
void tvp7002_alc_derive(Tvp7002 *adc);
/* What a channel's ALC makes of a level, counted from its clamp's black. */
int32_t tvp7002_alc_measure_q8(const Tvp7002 *adc, int channel,
                               int32_t level_q8);
/* The estimate in one of the input's lines, once it has settled. */
void tvp7002_alc_settled(Tvp7002 *adc, int64_t frame, int64_t line,
                         int32_t estimate_q8[VIDADC_CHANNELS]);
/* What is still to be added to that at @time_ns. */
int32_t tvp7002_alc_excess_q8(const Tvp7002 *adc, int channel, int64_t time_ns);
/* The 10-bit value of its result registers. */
int tvp7002_alc_result(const Tvp7002 *adc, int channel, int64_t now_ns);

/* framing.c */
void tvp7002_framing_derive(Tvp7002 *adc);
bool tvp7002_is_interlaced(const Tvp7002 *adc);
/* Whether VSOUT is not made anew from the PLL's clock. */
bool tvp7002_vsout_is_direct(const Tvp7002 *adc);
/* Returns false for a pulse of the field sync that VSOUT leaves out. */
bool tvp7002_field_start(const Tvp7002 *adc, VidadcPulse pulse,
                         Tvp7002FieldStart *start);
bool tvp7002_embeds_syncs(const Tvp7002 *adc);
/* Clocks from the taking of a sample to its place on the ports. */
int tvp7002_latency_clocks(const Tvp7002 *adc);
/* Between SAV and EAV; and those that data enable marks. */
Tvp7002Stretch tvp7002_embedded_stretch(const Tvp7002 *adc);
Tvp7002Stretch tvp7002_enabled_stretch(const Tvp7002 *adc);
/* Puts what falls of SAV and EAV into a @run of samples in a @line. */
void tvp7002_embed_syncs(const Tvp7002 *adc, int64_t line, Tvp7002Stretch run,
                         uint16_t *const lanes[VIDADC_LANES]);

/* outputs.c */
void tvp7002_outputs_derive(Tvp7002 *adc);
const VidadcWire *tvp7002_vsout_wire(Genlock *genlock, int64_t frame);
void tvp7002_field_at(void *chip, int64_t time_ns, VidadcField *field);
VidadcPinLevel tvp7002_sync_pin_level(VidadcChip *chip, int pin,
                                      int64_t time_ns);
/* The clock after HSOUT at which data enable rises; 0 if FIDOUT lacks it. */
int tvp7002_enable_clock(const Tvp7002 *adc);

/* video.c */
extern const VidadcScopeOps tvp7002_scope_ops;
void tvp7002_video_derive(Tvp7002 *adc);
void tvp7002_read_row(void *chip, const VidadcField *field, int row, int first,
                      int count, uint16_t *const lanes[VIDADC_LANES]);
VidadcPortFormat tvp7002_port_format(const VidadcChip *chip);

/* findings.c */
extern const VidadcFindingId tvp7002_findings[];
void tvp7002_diagnose(VidadcDiagnosis *diagnosis);

#endif
