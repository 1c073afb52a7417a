/* SPDX-License-Identifier: MIT */
/* All of libvidadc, for C and C++; docs/library.md is the manual. */
#ifndef VIDADC_H
#define VIDADC_H

#include <glib.h>
#include <stdio.h>

G_BEGIN_DECLS

#include "capture/capture.h"
#include "capture/raster.h"
#include "chip/chip.h"
#include "debug/names.h"
#include "debug/vcd.h"

G_END_DECLS

#endif
