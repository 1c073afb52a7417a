/* SPDX-License-Identifier: MIT */
/*
 * The tables that i2cdump prints, of bytes or of words. A row is taken only if
 * the register of each cell is certain, and all else on its line is explained.
 */
#ifndef VIDADC_TOOLS_DIGITIZE_I2C_DUMP_H
#define VIDADC_TOOLS_DIGITIZE_I2C_DUMP_H

#include "digitize/i2c-commands.h"

/* @line is in lower case, and begins with no blank. */
bool script_is_dump_row(const char *line);
bool script_parse_dump_row(ScriptParser *parser, const char *line,
                           GError **error);

/* The command itself only says how to read the table that follows it. */
bool script_parse_i2cdump(ScriptParser *parser, char **words, GError **error);
/* The same for one after root's prompt, which otherwise begins a comment. */
void script_note_i2cdump(ScriptParser *parser, const char *arguments);

#endif
