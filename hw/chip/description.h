/* SPDX-License-Identifier: MIT */
/*
 * A chip as data: its registers, its pins, the findings that it can raise, and
 * the sliders and mistakes that the panel offers. The register file, dumps,
 * logs, the panel, the fuzzer and the manual's tables all read this, so nothing
 * outside a chip's folder needs to know the chip.
 */
#ifndef VIDADC_DESCRIPTION_H
#define VIDADC_DESCRIPTION_H

#include "debug/names.h"
#include "instruments/finding-ids.h"

#define VIDADC_MAX_SLIDER_FIELDS 2
#define VIDADC_MAX_MISTAKE_WRITES 6

/* One of a register's fields, or the whole. A mask of 0 ends a list. */
typedef struct VidadcBits {
    uint8_t address, mask;
} VidadcBits;

/* Both ends of the cable at one time, as only an instrument sees them. */
typedef struct VidadcBothEnds {
    const VidadcSource *source;
    const VidadcChip *chip;
    int64_t now_ns;
} VidadcBothEnds;

typedef struct VidadcRange {
    int min, max;
} VidadcRange;

typedef struct VidadcSlider {
    const char *label;
    /* Together they hold one number, of which the first has the highest bits.
     */
    VidadcBits fields[VIDADC_MAX_SLIDER_FIELDS + 1];
    bool moves_samples;
    const char
        *tint; /* "red", "green", "blue", "violet" for a clamp, or NULL */
    /* The values that are worth a drag from @value; NULL for all of them. */
    VidadcRange (*reach)(const VidadcBothEnds *ends, int value);
} VidadcSlider;

typedef struct VidadcMistakeWrite {
    VidadcBits bits;
    int value;
    int (*compute)(const VidadcBothEnds *ends); /* in place of @value */
} VidadcMistakeWrite;

typedef struct VidadcMistake {
    const char *name, *cause;
    VidadcMistakeWrite writes[VIDADC_MAX_MISTAKE_WRITES + 1];
    /* Source properties and values without which it would not show; or NULL. */
    const char *const *source;
    /* A guest would take it for a new signal, and start afresh. */
    bool upsets_sync;
} VidadcMistake;

/* Each list ends with an entry that is all zero, unless it says otherwise. */
struct VidadcChipDescription {
    /* The family's rows, and this chip's own, which win; those may be NULL. */
    const VidadcRegisterName *registers, *own_registers;
    /* Those up to here that have no row hold a value of no known meaning. */
    uint8_t last_register;

    /* The pin with a pulse for each line, that for each field, then any others
     */
    const char *const *sync_pins;
    const char
        *lanes[VIDADC_LANES]; /* the data pins; NULL for an unused lane */
    bool fixed_clock; /* no divider could match it to the source's pixels */
    int max_scl_hz;   /* which gives the finding bus-speed; 0 if unknown */
    /* The source's defaults if Linux's driver takes less than the chip does */
    const char *const *linux_source;

    const VidadcFindingId *findings; /* ends with FINDING_IDS */
    const VidadcSlider *sliders;
    const VidadcMistake *mistakes;
};

#define VIDADC_TEXTS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/*
 * The row of a register or a status byte; NULL if it has none. A register that
 * is wholly reserved may have a row without a name.
 */
const VidadcRegisterName *vidadc_register_find(const VidadcChipModel *model,
                                               int address);
VidadcRegisterKind vidadc_register_kind(const VidadcChipModel *model,
                                        uint8_t address);

/* Fills @values, from register 0 to the last. */
void vidadc_registers_reset(const VidadcChipModel *model, uint8_t *values);
/* What a register that holds @old does after a write of @value. */
uint8_t vidadc_register_written(const VidadcChipModel *model, uint8_t address,
                                uint8_t old, uint8_t value);

/* "PLL.CURRENT", or "PLL" for the whole; NULL if no row names these bits. */
char *vidadc_bits_name(const VidadcChipModel *model, VidadcBits bits);
int vidadc_bits_peek(const VidadcBothEnds *ends, VidadcBits bits);

VidadcRange vidadc_slider_range(const VidadcSlider *slider,
                                const VidadcBothEnds *ends);
int vidadc_mistake_value(const VidadcMistakeWrite *write,
                         const VidadcBothEnds *ends);

bool vidadc_chip_model_raises(const VidadcChipModel *model, VidadcFindingId id);

#endif
