/* SPDX-License-Identifier: MIT */
/* What campaigns of either kind have in common: a folder, a clock and a line */
#ifndef VIDADC_TOOLS_FUZZ_STATUS_H
#define VIDADC_TOOLS_FUZZ_STATUS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Users know it by this name, as they know bugs as "findings" in the status. */
#define FUZZ_BUGS_FOLDER "findings"

typedef struct FuzzPlan {
    const char *folder;
    int limit_s, runs; /* no limit is 0 */
    int seed;          /* 0 for any */
} FuzzPlan;

typedef struct FuzzStatus {
    const FuzzPlan *plan;
    const char *unit; /* of coverage */
    long long inputs, failed_inputs;
    int covered, bugs;

    int64_t start_us, end_us; /* the end is 0 while the campaign runs */
    int next_line_s;
    bool on_terminal;
} FuzzStatus;

/* Those for the @corpus and for the bugs */
bool fuzz_make_folders(const FuzzPlan *plan, const char *corpus,
                       GError **error);

void fuzz_status_start(FuzzStatus *status, const FuzzPlan *plan,
                       const char *unit);
bool fuzz_status_is_time_up(const FuzzStatus *status);
/* Prints the line, if it is time for that. */
void fuzz_status_tick(FuzzStatus *status);
/* Counts it too. */
void fuzz_status_tell_bug(FuzzStatus *status, const char *title,
                          const char *path);
/* Stops the clock, and makes room for other lines. */
void fuzz_status_stop(FuzzStatus *status);
void fuzz_status_print(const FuzzStatus *status);
bool fuzz_status_save_unreached(const FuzzStatus *status, const char *report,
                                GError **error);

#endif
