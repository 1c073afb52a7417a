/* SPDX-License-Identifier: MIT */
/* Plays a bus recording to a chip, and compares the chip's answers with it. */
#ifndef VIDADC_TOOLS_DIGITIZE_REPLAY_H
#define VIDADC_TOOLS_DIGITIZE_REPLAY_H

#include "digitize/bus-outputs.h"
#include "digitize/recording/recording.h"
#include "machine/bench.h"

/* Longer than any chip takes to find sync and lock */
#define SETTLE_NS (500 * VIDADC_NS_PER_MS)

#define REPLAY_ADDRESSES 128

/* All that are alike: of one register, and with the same two values */
typedef struct Difference {
    int64_t first_ns, count;
    VidadcBusEvent recorded, modelled;
} Difference;

typedef struct Replay {
    int64_t transfers;                  /* to the chip */
    int64_t unanswered;                 /* of those, by the real chip */
    int64_t left_out[REPLAY_ADDRESSES]; /* transfers to other devices */
    int64_t reads, acknowledges;        /* that were compared */
    int64_t unsure_reads;               /* not compared, or not in full */
    int64_t differing;
    GArray *differences; /* the first few kinds */
} Replay;

void replay_clear(Replay *replay);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Replay, replay_clear)

/*
 * @bench is at time 0, and @outputs may be NULL. Fails if it is not certain
 * which transfers are the chip's.
 */
bool replay_run(Replay *replay, Recording *recording, const BenchOptions *bench,
                BusOutputs *outputs, GError **error);

/* replay-report.c. Both go to standard error, as lines that begin with @name.
 */
void replay_report(const Replay *replay, const Recording *recording,
                   const VidadcChip *chip, const char *name);
bool replay_check_reached(const Replay *replay, const Recording *recording,
                          const BenchOptions *bench, const char *name,
                          GError **error);

/* suitable-modes.c. Says which suit the settings, and gives @bench the best. */
bool replay_choose_mode(Recording *recording, BenchOptions *bench,
                        const char *name, GError **error);

#endif
