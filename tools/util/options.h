/* SPDX-License-Identifier: MIT */
/* What the commands share in reading their arguments. */
#ifndef VIDADC_TOOLS_UTIL_OPTIONS_H
#define VIDADC_TOOLS_UTIL_OPTIONS_H

#include <glib.h>
#include <stdbool.h>

/* As g_option_context_parse(), but an unknown option gets the nearest name. */
bool options_parse(GOptionContext *context, int *argc, char ***argv,
                   GError **error);

/* Cuts *@argc off at "--", and returns what follows, up to a NULL. */
char **options_take_rest(int *argc, char **argv);

/* The words of an option that may be repeated, and has commas between them */
GStrv options_split_lists(char **lists);
/* Sets the mark of each of @names that @lists has to @value. */
bool options_mark_names(const char *option, char **lists,
                        const char *const *names, bool *marks, bool value,
                        GError **error);

/* @word as a shell takes it, in quotes only if it needs them. */
char *options_quote(const char *word);

/* The one argument that is left after the options, or NULL, as @picture. */
bool options_take_picture(int argc, char **argv, const char **picture,
                          GError **error);

#endif
