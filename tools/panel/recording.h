/* SPDX-License-Identifier: MIT */
/* What has been done on the page, as a scenario for "vidadc test". */
#ifndef VIDADC_TOOLS_PANEL_RECORDING_H
#define VIDADC_TOOLS_PANEL_RECORDING_H

#include "machine/machine.h"
#include "panel/uploads.h"
#include "util/frame.h"

typedef struct Recording Recording;

/*
 * Call it once the machine's parts are built, when its modules are files. A
 * file whose name a scenario cannot hold is added to @uploads.
 */
Recording *recording_new(const Machine *machine, Uploads *uploads);
void recording_free(Recording *recording);

/* The guest's line about its screen. This alone may be called by any thread. */
void recording_hear(Recording *recording, const char *line);

/*
 * Adds a step at the virtual time @now_ns. While a knob is being turned, its
 * steps replace each other; @knob tells the knobs apart, and may be NULL.
 */
void recording_add(Recording *recording, int64_t now_ns, const char *knob,
                   const char *format, ...) G_GNUC_PRINTF(4, 5);
/* The same, for a change to the source */
void recording_add_source(Recording *recording, int64_t now_ns, bool is_knob,
                          const char *name, const char *value);

/*
 * The scenario so far. It ends by expecting @findings, and a screen as near to
 * the source's picture as @screen is to @still; either may have no pixels.
 */
char *recording_scenario(Recording *recording, int64_t now_ns,
                         const GArray *findings, const Frame *screen,
                         const Frame *still);

#endif
