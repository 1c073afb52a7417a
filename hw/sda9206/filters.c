/* SPDX-License-Identifier: MIT */
/*
 * The data sheet's curves are not available, so these are our own: symmetric,
 * summing to exactly 1, and fitted by weighted minimax to the BT.601 templates.
 */
#include "sda9206/filters.h"

const VidadcDecimator sda9206_luma_filter = {
    .reach = 21,
    .weights_q15 = { 64,    12,   -216,  100, 255,   -142,  -409,  241,
                     570,   -350, -774,  477, 1041,  -601,  -1415, 717,
                     2044,  -811, -3458, 869, 10423, 15494, 10423, 869,
                     -3458, -811, 2044,  717, -1415, -601,  1041,  477,
                     -774,  -350, 570,   241, -409,  -142,  255,   100,
                     -216,  12,   64 },
};

const VidadcDecimator sda9206_chroma_filter1 = {
    .reach = 7,
    .weights_q15 = { -99, 0, 615, 0, -2296, 0, 9972, 16384, 9972, 0, -2296, 0,
                     615, 0, -99 },
};

const VidadcDecimator sda9206_chroma_filter2 = {
    .reach = 15,
    .weights_q15 = { -73,   0, 183,   0, -330,  0, 595,   0,
                     -1007, 0, 1714,  0, -3242, 0, 10352, 16384,
                     10352, 0, -3242, 0, 1714,  0, -1007, 0,
                     595,   0, -330,  0, 183,   0, -73 },
};
