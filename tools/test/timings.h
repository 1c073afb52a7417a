/* SPDX-License-Identifier: MIT */
/* Whether the timings that a Linux driver reports are true */
#ifndef VIDADC_TOOLS_TEST_TIMINGS_H
#define VIDADC_TOOLS_TEST_TIMINGS_H

#include <json-glib/json-glib.h>

#include "chip/chip.h"
#include "source/source.h"

typedef struct SentSignal {
    VidadcMode mode;
    bool connected;
    bool has_polarities; /* separate syncs, as the mode has them */
    double line_hz;      /* with the source's clock error */
} SentSignal;

SentSignal sent_signal_of(const VidadcSource *source);

/* Whether only the pixels, or the polarities, can tell the two apart */
bool modes_share_sync(const VidadcMode *a, const VidadcMode *b);
/* Whether the table has this very timing */
bool mode_is_standard(const VidadcMode *mode);
/* Whether a guest could take it for another, by no fault of its driver */
bool mode_is_ambiguous(const VidadcMode *mode, const VidadcChipModel *chip);

/*
 * How the viewer's @answer falls short, or NULL. @answer may be NULL. It
 * replaces *@cause with a text that is the same for mistakes of one kind.
 */
char *timings_judge(JsonNode *answer, const SentSignal *sent, bool or_error,
                    char **cause);

#endif
