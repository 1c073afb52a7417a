/* SPDX-License-Identifier: MIT */
/* The decimation filters. docs/reference/sda9206.md has their responses. */
#ifndef VIDADC_SDA9206_FILTERS_H
#define VIDADC_SDA9206_FILTERS_H

#include "analog/kernels.h"

extern const VidadcDecimator sda9206_luma_filter;    /* from 27 MHz */
extern const VidadcDecimator sda9206_chroma_filter1; /* from 27 MHz */
/* From 13.5 MHz, and as stage 3 from 6.75 MHz. */
extern const VidadcDecimator sda9206_chroma_filter2;

#endif
