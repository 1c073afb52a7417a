/* SPDX-License-Identifier: MIT */
/* Our standard input and output, as a firmware's console. */
#ifndef VIDADC_TOOLS_RUN_TERMINAL_H
#define VIDADC_TOOLS_RUN_TERMINAL_H

#include "machine/qemu/stepper.h"

typedef struct Terminal {
    bool interactive, input_open;
    GString *input; /* read, but not yet typed */
    GString *line;  /* of the output, so far */
    bool heard;     /* the firmware has said something */
    int64_t quiet_since_ns;
} Terminal;

void terminal_init(Terminal *terminal);
/* Also ends a line of output that is unfinished. */
void terminal_clear(Terminal *terminal);

/*
 * Prints and removes the console's text, up to the end of a line at most.
 * Returns that line once it is whole, and NULL when nothing is left.
 */
char *terminal_print_line(Terminal *terminal, Stepper *stepper);

/* Types what is due of our input. *@typed says whether there was any. */
bool terminal_type(Terminal *terminal, Stepper *stepper, bool *typed,
                   GError **error);

#endif
