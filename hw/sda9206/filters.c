/* SPDX-License-Identifier: MIT */
/*
 * The data sheet's curves are not available, so these are our own: symmetric,
 * summing to exactly 1, and fitted by weighted minimax to the BT.601 templates.
 */
#include "sda9206/filters.h"

const VidadcDecimator sda9206_luma_filter = {
    .halves[VIDADC_EVEN] = { 21, { 12,   100,  -142, 241,   -350, 477,  -601,
                                   717,  -811, 869,  15494, 869,  -811, 717,
                                   -601, 477,  -350, 241,   -142, 100,  12 } },
    .halves[VIDADC_ODD] = { 22, { 64,    -216,  255,   -409,  570,   -774,
                                  1041,  -1415, 2044,  -3458, 10423, 10423,
                                  -3458, 2044,  -1415, 1041,  -774,  570,
                                  -409,  255,   -216,  64 } },
};

const VidadcDecimator sda9206_chroma_filter1 = {
    .halves[VIDADC_EVEN] = { 1, { 16384 } },
    .halves[VIDADC_ODD] = { 8,
                            { -99, 615, -2296, 9972, 9972, -2296, 615, -99 } },
};

const VidadcDecimator sda9206_chroma_filter2 = {
    .halves[VIDADC_EVEN] = { 1, { 16384 } },
    .halves[VIDADC_ODD] = { 16,
                            { -73, 183, -330, 595, -1007, 1714, -3242, 10352,
                              10352, -3242, 1714, -1007, 595, -330, 183,
                              -73 } },
};
