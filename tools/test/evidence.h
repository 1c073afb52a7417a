/* SPDX-License-Identifier: MIT */
/* What a run of a scenario leaves behind, to show why it failed. */
#ifndef VIDADC_TOOLS_TEST_EVIDENCE_H
#define VIDADC_TOOLS_TEST_EVIDENCE_H

#include "machine/qemu/stepper.h"

typedef struct Evidence {
    /* What a machine that has died could not tell is left empty. */
    char *findings, *registers;
    char
        *notes; /* if there are no other findings; they may explain a picture */
    Frame screen;

    GString *i2c_log, *qemu_log;
    const GString *console; /* the stepper's */
} Evidence;

void evidence_clear(Evidence *evidence);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Evidence, evidence_clear)

/*
 * Call before stepper_stop(). With the id of a @further digitizer, the screen
 * and the registers are that one's.
 */
void evidence_ask_machine(Evidence *evidence, Stepper *stepper,
                          const Machine *machine, const char *further);
/* Call after stepper_stop(), and before any of the next two. */
void evidence_read_logs(Evidence *evidence, const Stepper *stepper);

/* Appends the few lines that tell most. */
void evidence_explain(const Evidence *evidence, bool wrong_picture,
                      GString *details);
/* @expected is what the screen should have shown, or NULL. */
bool evidence_save(const Evidence *evidence, const Frame *expected,
                   const char *folder, GError **error);

bool evidence_save_frame(const char *folder, const char *name,
                         const Frame *frame, GError **error);
/*
 * An earlier run's evidence would pass for this one's. Fails, and removes
 * nothing, if a file with such a name is the user's own. @saved are the names
 * of the pictures that the scenario saves there itself.
 */
bool evidence_remove(const char *folder, const char *const *saved,
                     GError **error);

#endif
