/* SPDX-License-Identifier: MIT */
/*
 * Says why a guest is stuck, or has not reached the chip: from the remarks of
 * the board's devices and, for firmware, from the vidadc-observer device. Each
 * function adds sentences that it has not added before, and none if QEMU has
 * gone.
 */
#ifndef VIDADC_TOOLS_MACHINE_QEMU_EXPLAINER_H
#define VIDADC_TOOLS_MACHINE_QEMU_EXPLAINER_H

#include "machine/qemu/stepper.h"

typedef struct Explainer {
    const Machine *machine;
    Stepper *stepper;
    GString *lines; /* the caller may empty this */

    GHashTable *told;
    bool knows_cause; /* so a guess at one would mislead */
    gint64 next_look_us;
} Explainer;

void explainer_init(Explainer *explainer, const Machine *machine,
                    Stepper *stepper);
void explainer_clear(Explainer *explainer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Explainer, explainer_clear)

/* For a caller that looks while the machine runs: true some times a second. */
bool explainer_is_due(Explainer *explainer);

/* Returns a title for the first processor fault, or NULL if there was none. */
char *explainer_add_first_fault(Explainer *explainer);
/* Faults, waits for a register that fails, and what the guest has not set up */
void explainer_add_trouble(Explainer *explainer);
/*
 * Returns whether no transfer has reached the chip. Call it after the above.
 * With @advise it names the likely mistakes, unless a cause is known.
 */
bool explainer_add_silent_bus(Explainer *explainer, bool advise);
/* The other registers that have failed firmware, and where its processor is */
void explainer_add_whereabouts(Explainer *explainer);

/* Moves the lines to standard error, each after "vidadc: " and @subject. */
void explainer_print(Explainer *explainer, const char *subject);

#endif
