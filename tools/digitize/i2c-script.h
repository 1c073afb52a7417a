/* SPDX-License-Identifier: MIT */
/*
 * I2C scripts as people already have them: i2cset, i2cget, i2ctransfer and
 * sleep lines, and the table that i2cdump prints. docs/digitize.md has the
 * rules.
 */
#ifndef VIDADC_TOOLS_DIGITIZE_I2C_SCRIPT_H
#define VIDADC_TOOLS_DIGITIZE_I2C_SCRIPT_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum StepKind {
    STEP_SLEEP,
    STEP_TRANSFER,  /* messages joined by repeated starts */
    STEP_SET_BITS,  /* i2cset -m: one write, merged with what a read gives */
    STEP_DUMP_CELL, /* one write, made only if the register takes it */
} StepKind;

typedef enum ReadStyle {
    READ_BYTES, /* 0x12 0x34 */
    READ_WORD,  /* 0x3412 */
} ReadStyle;

typedef struct Message {
    uint8_t address;
    bool reading;
    unsigned length;
    uint8_t *data; /* NULL when reading */
} Message;

typedef struct Step {
    StepKind kind;
    int line;
    int64_t sleep_ns;
    GArray *messages;
    ReadStyle style;
    uint16_t mask;  /* STEP_SET_BITS */
    bool read_back; /* i2cset -r */
} Step;

/* Returns an array of Step. @name is for messages. */
GArray *i2c_script_parse(const char *name, const char *text, GError **error);

#endif
