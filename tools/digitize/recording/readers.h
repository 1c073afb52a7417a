/* SPDX-License-Identifier: MIT */
/* The reader of each format, and what they share. */
#ifndef VIDADC_TOOLS_DIGITIZE_RECORDING_READERS_H
#define VIDADC_TOOLS_DIGITIZE_RECORDING_READERS_H

#include "digitize/recording/lines.h"
#include "digitize/recording/recording.h"

/* They stop early once the recording has trouble. */
typedef bool TextReader(Recording *recording, Lines *lines, GError **error);
TextReader read_vcd;         /* vcd.c */
TextReader read_sample_rows; /* sample-rows.c */
TextReader read_annotations; /* annotations.c */
TextReader read_logic_1;     /* saleae.c */
TextReader read_logic_2;
TextReader read_i2c_log; /* i2c-log.c */
/* sigrok-session.c. It reads from the start of @file, which can seek. */
bool read_sigrok_session(Recording *recording, FILE *file, GError **error);

/*
 * A start's address may have 8 bits here. Bytes outside a transfer are dropped,
 * and the start decides whether a byte is written or read.
 */
void recording_add(Recording *recording, Record record);
/* Sets the recording's trouble if the time is beyond all limits. */
int64_t recording_time_ns(Recording *recording, double seconds);

/* edges.c: from the levels of the two wires to records */
typedef struct Edges Edges;
Edges *edges_new(Recording *recording);
void edges_add(Edges *edges, int64_t time_ns, bool scl_high, bool sda_high);
/* Decodes what is left. */
void edges_free(Edges *edges);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Edges, edges_free)

/* channels.c */
typedef struct Channels {
    int scl, sda;
} Channels;
/* @names has a string or NULL for each channel of the file. */
bool channels_choose(const Recording *recording, const GPtrArray *names,
                     Channels *channels, GError **error);
/* Such as "24 MHz" or "500000"; 0 if @text is no rate. */
double sample_rate_parse(const char *text);
/* The file's @samples_per_s, or for 0 the option's. It sets @is_timed. */
double recording_choose_rate(Recording *recording, double samples_per_s);

#endif
