/* SPDX-License-Identifier: MIT */
/*
 * Decodes SCL and SDA as a bystander does. Edges are taken in batches, since a
 * glitch is a pulse that is far shorter than the clock's around it.
 */
#include "digitize/recording/readers.h"

#include <stdlib.h>
#include <string.h>

#define BATCH_EDGES 4096
/* The I2C specification has a device ignore these. */
#define SPIKE_NS 50
/* Shorter than any pulse of a bus at 100 kHz, but one sample at 1 MHz */
#define LONGEST_GLITCH_NS 1000
#define GLITCH_PARTS_OF_PHASE 4
/* So many phases of SCL in a row show its rate, even in a short transfer. */
#define SPELL_PHASES 16
#define DATA_CLOCKS 8

enum {
    SCL,
    SDA,
    WIRES
};

typedef struct Edge {
    int64_t time_ns;
    int wire;
    bool is_glitch;
} Edge;

struct Edges {
    Recording *recording;
    bool has_levels, sampled[WIRES];
    Edge batch[BATCH_EDGES];
    int count;
    int64_t glitch_ns;

    bool high[WIRES]; /* without the glitches */
    enum {
        IDLE,
        ADDRESS,
        DATA
    } phase;
    bool has_started, reading;
    int clocks;
    Record byte;
};

Edges *edges_new(Recording *recording)
{
    Edges *edges = g_new0(Edges, 1);

    edges->recording = recording;
    edges->glitch_ns = SPIKE_NS;
    return edges;
}

static void end_byte(Edges *edges, RecordAnswer answer)
{
    Record record = edges->byte;

    record.answer = answer;
    record.kind = RECORD_WRITE;
    if (edges->phase == ADDRESS) {
        record.kind = RECORD_START;
        record.reading = edges->reading = record.byte & 1;
        record.byte >>= 1;
    }
    recording_add(edges->recording, record);
    edges->phase = DATA;
    edges->clocks = 0;
}

static void clock_rises(Edges *edges, int64_t time_ns)
{
    bool is_read = edges->phase == DATA && edges->reading;

    if (edges->phase == IDLE) {
        /* A master may give up to ten to free the bus, or as it powers up. */
        edges->recording->begins_in_transfer |=
            !edges->has_started && ++edges->clocks > 1;
    } else if (edges->clocks == DATA_CLOCKS) {
        end_byte(edges, edges->high[SDA] ? ANSWER_NACK : ANSWER_ACK);
    } else {
        edges->byte.byte = (uint8_t)(edges->byte.byte << 1 | edges->high[SDA]);
        if (++edges->clocks == (is_read ? 1 : DATA_CLOCKS)) {
            edges->byte.time_ns = time_ns;
        }
    }
}

static void start_or_stop(Edges *edges, int64_t time_ns)
{
    Recording *recording = edges->recording;

    /* Either needs a rise of SCL, which looks like a byte's first. */
    if (edges->phase != IDLE && edges->clocks > 1 &&
        !recording->broken_bytes++) {
        recording->first_broken_ns = time_ns;
    }
    if (edges->high[SDA]) {
        recording_add(recording,
                      (Record){ .time_ns = time_ns, .kind = RECORD_STOP });
    }
    edges->phase = edges->high[SDA] ? IDLE : ADDRESS;
    edges->has_started |= !edges->high[SDA];
    edges->clocks = 0;
}

static void decode(Edges *edges, const Edge *edge)
{
    edges->high[edge->wire] = !edges->high[edge->wire];
    if (edges->high[SCL] && edge->wire == SCL) {
        clock_rises(edges, edge->time_ns);
    } else if (edges->high[SCL]) {
        start_or_stop(edges, edge->time_ns);
    }
}

static int by_length(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* By its fastest spell, since a bus may have several rates. */
static void measure_clock(Edges *edges)
{
    int64_t phases_ns[SPELL_PHASES], fastest_ns = INT64_MAX;
    const Edge *before = NULL;
    size_t count = 0;

    for (const Edge *edge = edges->batch; edge < edges->batch + edges->count;
         edge++) {
        if (edge->wire == SCL && before &&
            edge->time_ns - before->time_ns > SPIKE_NS) {
            phases_ns[count++] = edge->time_ns - before->time_ns;
        }
        if (count == SPELL_PHASES) {
            qsort(phases_ns, count, sizeof(*phases_ns), by_length);
            fastest_ns = MIN(fastest_ns, phases_ns[count / 2]);
            count = 0;
        }
        before = edge->wire == SCL ? edge : before;
    }
    if (fastest_ns != INT64_MAX) {
        edges->glitch_ns = CLAMP(fastest_ns / GLITCH_PARTS_OF_PHASE, SPIKE_NS,
                                 LONGEST_GLITCH_NS);
    }
}

/* SDA may do anything while SCL is low, so that is not counted. */
static void mark_glitches(Edges *edges)
{
    Edge *latest[WIRES] = { NULL };
    bool scl_high = edges->high[SCL];

    for (Edge *edge = edges->batch; edge < edges->batch + edges->count;
         edge++) {
        Edge *before = latest[edge->wire];

        scl_high ^= edge->wire == SCL;
        edge->is_glitch =
            before && edge->time_ns - before->time_ns <= edges->glitch_ns;
        if (edge->is_glitch) {
            before->is_glitch = true;
            edges->recording->glitches += edge->wire == SCL || scl_high;
        }
        latest[edge->wire] = edge->is_glitch ? NULL : edge;
    }
}

/* The last edges may yet prove to begin a glitch, so they wait for more. */
static void decode_batch(Edges *edges, bool is_last)
{
    int64_t end_ns = edges->batch[MAX(edges->count, 1) - 1].time_ns;
    int kept = 0;

    measure_clock(edges);
    mark_glitches(edges);
    for (int i = 0; i < edges->count; i++) {
        const Edge *edge = &edges->batch[i];

        if (edge->is_glitch) {
            continue;
        }
        if (is_last || i < edges->count - WIRES ||
            end_ns - edge->time_ns > edges->glitch_ns) {
            decode(edges, edge);
        } else {
            edges->batch[kept++] = *edge;
        }
    }
    edges->count = kept;
}

static void add_edge(Edges *edges, int64_t time_ns, int wire, bool high)
{
    if (edges->sampled[wire] == high) {
        return;
    }
    edges->sampled[wire] = high;
    edges->batch[edges->count++] = (Edge){ time_ns, wire, false };
    if (edges->count == BATCH_EDGES) {
        decode_batch(edges, false);
    }
}

void edges_add(Edges *edges, int64_t time_ns, bool scl_high, bool sda_high)
{
    if (!edges->has_levels) {
        edges->has_levels = true;
        edges->sampled[SCL] = edges->high[SCL] = scl_high;
        edges->sampled[SDA] = edges->high[SDA] = sda_high;
    }
    /* If both change in one sample, SDA has done so while SCL was low. */
    add_edge(edges, time_ns, SCL, scl_high && edges->sampled[SCL]);
    add_edge(edges, time_ns, SDA, sda_high);
    add_edge(edges, time_ns, SCL, scl_high);
}

void edges_free(Edges *edges)
{
    decode_batch(edges, true);
    if (edges->phase != IDLE && edges->clocks == DATA_CLOCKS) {
        end_byte(edges, ANSWER_UNKNOWN);
    }
    edges->recording->ends_in_transfer = edges->phase != IDLE;
    g_free(edges);
}
