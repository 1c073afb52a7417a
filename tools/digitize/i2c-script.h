/* SPDX-License-Identifier: MIT */
/*
 * I2C scripts as people already have them: i2cset, i2cget, i2ctransfer and
 * sleep lines, and the table that i2cdump prints. docs/reference/digitize.md
 * has the rules.
 */
#ifndef VIDADC_TOOLS_DIGITIZE_I2C_SCRIPT_H
#define VIDADC_TOOLS_DIGITIZE_I2C_SCRIPT_H

#include <stdint.h>

#include "digitize/shell.h"
#include "vidadc-digitizer.h"

#define EXIT_AS_LAST_COMMAND (-1)
/* The address in the cells of a table that came without its command */
#define DUMP_ANY_DEVICE 0

typedef enum StepKind {
    STEP_NOTHING,
    STEP_GROUP, /* an opening brace */
    STEP_ECHO,
    STEP_EXIT,
    STEP_SLEEP,
    STEP_TRANSFER,  /* messages joined by repeated starts */
    STEP_SET_BITS,  /* i2cset -m: one write, merged with what a read gives */
    STEP_DUMP_CELL, /* one write, made only if the register takes it */
} StepKind;

typedef enum StepCondition {
    RUN_ALWAYS,
    RUN_AFTER_SUCCESS, /* && */
    RUN_AFTER_FAILURE, /* || */
} StepCondition;

typedef enum ReadStyle {
    READ_BYTES,   /* 0x12 0x34 */
    READ_WORD,    /* 0x3412 */
    READ_VERBOSE, /* i2ctransfer -v, which shows the writes too */
} ReadStyle;

typedef struct Step {
    StepKind kind;
    int line;
    StepCondition condition;
    bool may_fail; /* a || follows */
    ShellStream output, errors;

    guint group_steps; /* up to the closing brace */
    char *text;        /* to echo */
    int exit_status;
    int64_t sleep_ns;

    GArray *messages; /* of VidadcMessage, with room for what is read */
    ReadStyle style;
    uint16_t mask;      /* STEP_SET_BITS */
    bool read_back;     /* i2cset -r */
    bool stops_between; /* i2cget's mode c, which has no repeated start */
} Step;

/* Returns an array of Step. @name is for messages. */
GArray *i2c_script_parse(const char *name, const char *text, GError **error);

/* A cell's register and value; NULL if @step is no STEP_DUMP_CELL. */
static inline const VidadcMessage *i2c_script_cell(const Step *step)
{
    return step->kind == STEP_DUMP_CELL
               ? &g_array_index(step->messages, VidadcMessage, 0)
               : NULL;
}

static inline bool i2c_script_cell_is_for(const VidadcMessage *cell,
                                          int address)
{
    return cell->address == DUMP_ANY_DEVICE || cell->address == address;
}

#endif
