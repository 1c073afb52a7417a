/* SPDX-License-Identifier: MIT */
/* The commands of i2c-tools, already split into words, as steps. */
#ifndef VIDADC_TOOLS_DIGITIZE_I2C_COMMANDS_H
#define VIDADC_TOOLS_DIGITIZE_I2C_COMMANDS_H

#include "digitize/i2c-script.h"

#define SCRIPT_MAX_BUS_BYTES 100000

#define I2C_ADDRESSES 128

/* The table of i2cdump that is being read. All zero: there is no command. */
typedef struct DumpTable {
    uint8_t address;
    int first, last;     /* the registers that the command asks for */
    const char *refusal; /* what is wrong with any row, or NULL */
    int rows, last_label;
    bool ended_short;
} DumpTable;

typedef struct ScriptParser {
    GArray *steps;
    int line;
    size_t bytes;            /* on the bus, in all steps so far */
    StepCondition condition; /* of the next step */
    DumpTable table;
    guint dump_buses[I2C_ADDRESSES]; /* a hash of the first one's name, or 0 */
} ScriptParser;

/* The pointer is good until the next step is added. */
Step *script_add_step(ScriptParser *parser, StepKind kind);

/* @data is NULL for a read. */
void script_add_message(ScriptParser *parser, Step *step, uint8_t address,
                        const uint8_t *data, unsigned length);

/*
 * @words are those after the command's name, in lower case. Each adds one step.
 */
bool script_parse_i2cset(ScriptParser *parser, char **words, GError **error);
bool script_parse_i2cget(ScriptParser *parser, char **words, GError **error);
bool script_parse_i2ctransfer(ScriptParser *parser, char **words,
                              GError **error);

#endif
