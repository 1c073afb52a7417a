/* SPDX-License-Identifier: MIT */
/* What a chip model implements, and the part of its state that all share. */
#ifndef VIDADC_CHIP_IMPL_H
#define VIDADC_CHIP_IMPL_H

#include "analog/clamp.h"
#include "chip/bus-speed.h"
#include "chip/description.h"
#include "chip/sync-pins.h"
#include "instruments/scope.h"

enum {
    VIDADC_PART_IDEAL,
    VIDADC_PART_TYPICAL,
    VIDADC_PART_WORST
};

/* How far a part is from ideal; the first two are limits for each channel. */
typedef struct VidadcPartFlaws {
    int offset_uv, gain_error_ppm, noise_uv, jitter_ps;
} VidadcPartFlaws;

/* The union of all models' properties; each model's table lists its own. */
typedef struct VidadcChipSettings {
    int64_t part, seed;
    int64_t grade, speed_grade;
    int64_t clamp_pin_high, coast_pin_high;
    int64_t input;      /* the only one that the source feeds, from 1; or 0 */
    int64_t sync_input; /* likewise, among the pairs of sync pins */
    int64_t reference_khz, ext_clk_khz;
} VidadcChipSettings;

/* clang-format off */
#define VIDADC_CHIP_CHOICE(name, help, field, ...)                             \
    { name, help, VIDADC_PROPERTY_CHOICE, offsetof(VidadcChipSettings, field), \
      0, 0, (const char *const[]){ __VA_ARGS__, NULL } }

/* For a chip with several sets of video inputs; name them "1", "2" and so on. */
#define VIDADC_CHIP_INPUT_PROPERTY(...)                                        \
    VIDADC_CHIP_CHOICE("input", "the inputs that the source is plugged into",  \
                       input, "all", __VA_ARGS__)

#define VIDADC_CHIP_COMMON_PROPERTIES                                          \
    VIDADC_CHIP_CHOICE("part", "flaws: none, usual, or the data sheet's limits",\
                       part, "ideal", "typical", "worst"),                     \
    { "seed", "picks the part's flaws, together with the source's seed",       \
      VIDADC_PROPERTY_SEED, offsetof(VidadcChipSettings, seed), 0, 0, NULL }
/* clang-format on */

/* The first member of every model's own structure. */
struct VidadcChip {
    const VidadcChipModel *model;
    VidadcChipSettings settings;
    uint8_t address;
    bool started;
    VidadcChipHost host;
    VidadcChipFaults faults;
    VidadcBusSpeed bus_speed;
    struct VidadcChipLies *lies; /* or NULL; see chip/lies.h */
    const VidadcSignal *signal;  /* never NULL once started */
    VidadcSampler sampler;
    VidadcClamp clamp;
    VidadcScope *scope; /* while one is looking at the converters */
};

typedef enum VidadcLaneLayout {
    VIDADC_LANES_444, /* a component on each lane */
    VIDADC_LANES_422, /* U and V in turn on lane 0, and Y on lane 1 */
    VIDADC_LANES_656, /* U, Y, V and Y in turn on lane 1 */
    VIDADC_LANES_411, /* two bits each of U and V on lane 0, and Y on lane 1 */
} VidadcLaneLayout;

/* All zero is plain 4:4:4. */
typedef struct VidadcLaneFormat {
    VidadcLaneLayout layout;
    bool half_rate; /* each word lasts two clocks */
    bool v_first, luma_signed, chroma_signed;
    /* Of 4:2:2: U and V are on lane 2; pairs begin at odd clocks. */
    bool chroma_on_lane_2, odd_pairs;
} VidadcLaneFormat;

/* How to read the data ports, as the chip is programmed. */
typedef struct VidadcPortFormat {
    VidadcLaneFormat lanes;
    /* When a row's first pixel was sampled, from VidadcField's row0_fs */
    int64_t first_sample_fs;
    /* By which the phase delays the clock, the data and the line pulse */
    int64_t output_delay_fs;
    /* Of luma, with the gain and offset that the data sheet means for 700 mV */
    int black_code, span_decicodes;
    int chroma_span_decicodes; /* 0 if it is that of luma */
    bool converts; /* a matrix makes YCbCr of RGB, and RGB of YPbPr */
} VidadcPortFormat;

/* A line pulse, and the bookmark of a VidadcField whose row 0 it starts. */
typedef struct VidadcLineMark {
    int64_t frame, row0_fs;
    int64_t base_ns, start_fs; /* it comes @start_fs after @base_ns */
} VidadcLineMark;

typedef struct VidadcDiagnosis VidadcDiagnosis;

struct VidadcChipOps {
    size_t size; /* of the model's own structure */
    VidadcChipSettings defaults;
    void (*reset)(VidadcChip *chip, int64_t now_ns);
    void (*input_changed)(VidadcChip *chip, int64_t now_ns);

    bool (*i2c_start)(VidadcChip *chip, bool reading, int64_t now_ns);
    bool (*i2c_write)(VidadcChip *chip, uint8_t byte, int64_t now_ns);
    uint8_t (*i2c_read)(VidadcChip *chip, int64_t now_ns);
    void (*i2c_stop)(VidadcChip *chip);
    /* The register that the next byte is for; see chip/port.h. */
    int (*i2c_target)(const VidadcChip *chip);

    /* Walks the state; derive then computes the rest, and starts no delays. */
    void (*walk_state)(VidadcArchive *archive, VidadcChip *chip);
    void (*derive)(VidadcChip *chip);

    uint8_t (*peek)(const VidadcChip *chip, uint8_t address, int64_t now_ns);
    uint8_t (*peek_status)(VidadcChip *chip, int64_t now_ns); /* or NULL */
    /* A write that leaves the I2C port as it is; see chip/poke.h. */
    void (*poke)(VidadcChip *chip, uint8_t address, uint8_t value,
                 int64_t now_ns);
    const VidadcScopeOps *scope;
    VidadcPortFormat (*port_format)(const VidadcChip *chip);
    /* What gives a raster a column for each luma sample; NULL if 4:4:4 does. */
    VidadcLaneFormat (*raster_lanes)(const VidadcChip *chip);
    VidadcPinLevel (*sync_pin_level)(VidadcChip *chip, int pin,
                                     int64_t time_ns);
    /* Where lines lie around @time_ns, even without field pulses. */
    VidadcLineMark (*mark_line)(const VidadcChip *chip, int64_t time_ns);

    /* For models that have such pins. */
    void (*set_input)(VidadcChip *chip, int index, bool high, int64_t now_ns);
    uint32_t (*outputs)(const VidadcChip *chip, int64_t now_ns,
                        int64_t *change_ns);
    char *(*describe_pins)(const VidadcChip *chip);

    /* With read_row or read_wide_row; vidadc_chip_pins() fills in the rest. */
    VidadcPins pins;

    void (*diagnose)(
        VidadcDiagnosis *diagnosis); /* see instruments/diagnosis.h */
};

/*
 * What a multiplexer that selects video input @number, from 1, passes on: the
 * chip's signal, or one that is unplugged.
 */
const VidadcSignal *vidadc_chip_video_input(const VidadcChip *chip, int number);

void vidadc_chip_walk_faults(VidadcArchive *archive, VidadcChipFaults *faults);

/*
 * A part's error in one channel, either way: half of @limit to all of it if the
 * part is typical, and all of it if it is the worst.
 */
int64_t vidadc_chip_part_error(const VidadcChip *chip, int use, int channel,
                               int64_t limit);

#endif
