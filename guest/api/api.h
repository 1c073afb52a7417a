/* SPDX-License-Identifier: MIT */
/*
 * Tests of a chip driver's interface, for "vidadc check". Each returns if it
 * passes, and otherwise says why and exits.
 */
#ifndef API_API_H
#define API_API_H

#include <stdbool.h>

#include "../viewer/must.h"

/* The driver lacks what the test is about. */
#define EXIT_NOT_APPLICABLE 77

typedef struct Nodes {
    int video;
    int chip; /* -1 if the driver makes none */
} Nodes;

/* One of the words in the bridge's attribute chip_abilities */
bool chip_has(const char *ability);
void need_chips_node(const Nodes *nodes);

void print_offers(const Nodes *nodes, const char *unused);
void read_back_modes(const Nodes *nodes, const char *unused);
void try_unsupported_modes(const Nodes *nodes, const char *max_clock_hz);

void read_back_formats(const Nodes *nodes, const char *unused);
void read_back_controls(const Nodes *nodes, const char *unused);
void dim_picture(const Nodes *nodes, const char *which);
void set_lowest(const Nodes *nodes, const char *which);
void set_highest(const Nodes *nodes, const char *which);

#endif
