/* SPDX-License-Identifier: MIT */
/* The commands of an I2C script that do not touch the bus. */
#ifndef VIDADC_TOOLS_DIGITIZE_I2C_BUILTINS_H
#define VIDADC_TOOLS_DIGITIZE_I2C_BUILTINS_H

#include "digitize/i2c-commands.h"

/* Like those of i2c-commands.h, but the words of echo keep their case. */
bool script_parse_sleep(ScriptParser *parser, char **words, GError **error);
bool script_parse_echo(ScriptParser *parser, char **words, GError **error);
bool script_parse_exit(ScriptParser *parser, char **words, GError **error);
bool script_parse_set(ScriptParser *parser, char **words, GError **error);
bool script_parse_true(ScriptParser *parser, char **words, GError **error);

#endif
