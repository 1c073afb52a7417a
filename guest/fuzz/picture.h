/* SPDX-License-Identifier: MIT */
/*
 * The step "judge": it takes a frame as the next program would, and hands it to
 * the device. It sets the mode only if it has to, for that would repair what a
 * race has left wrong.
 */
#ifndef VIDADC_FUZZ_PICTURE_H
#define VIDADC_FUZZ_PICTURE_H

#include "fuzz/protocol.h"

/* For a frame, and for any offset from which a step may let it begin */
extern uint8_t *picture_memory;

bool picture_prepare(void);
/* Queries the mode on @node, and with @apply sets it. */
void picture_detect(int node, bool apply);
/* A step may have changed the mode that is set. */
void picture_forget_mode(void);
/* A step may have changed this control. */
void picture_note_control(uint32_t id, bool has_failed);
/* Does nothing unless the input ends with that step. */
void picture_hand_over(void);

#endif
