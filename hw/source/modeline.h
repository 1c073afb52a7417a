/* SPDX-License-Identifier: MIT */
/* X11 modelines, bare or as pasted from cvt, gtf or xorg.conf. */
#ifndef VIDADC_MODELINE_H
#define VIDADC_MODELINE_H

#include "source/mode.h"

/* Whether @text is meant as a modeline, valid or not. */
bool vidadc_is_modeline(const char *text);

bool vidadc_modeline_parse(const char *text, VidadcMode *mode, GError **error);

#endif
