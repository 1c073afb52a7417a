/* SPDX-License-Identifier: MIT */
/* Random choices, for the mutators */
#ifndef VIDADC_TOOLS_FUZZ_DICE_H
#define VIDADC_TOOLS_FUZZ_DICE_H

#include <glib.h>
#include <stdbool.h>

#define DICE_PICK(random, table) \
    ((table)[dice_below(random, G_N_ELEMENTS(table))])

static inline unsigned dice_below(GRand *random, size_t limit)
{
    return (unsigned)g_rand_int_range(random, 0, (gint32)limit);
}

static inline bool dice_one_in(GRand *random, unsigned cases)
{
    return dice_below(random, cases) == 0;
}

#endif
