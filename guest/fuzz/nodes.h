/* SPDX-License-Identifier: MIT */
/* The handles of the video node, the chip's node and the media node */
#ifndef VIDADC_FUZZ_NODES_H
#define VIDADC_FUZZ_NODES_H

#include "fuzz/protocol.h"

/* No call on a node has a larger argument. */
#define MAX_IOCTL_BYTES 256

/* A handle is -1 while its node is closed. */
extern int nodes_video;

/* Opens the video node; false if there is none. */
bool nodes_prepare(void);
/* These two open their node if it is closed, but the chip's not in a race. */
int nodes_chip(void);
int nodes_media(void);
void nodes_set_racing(bool is_racing);

void nodes_reopen_video(void);
void nodes_close_all(void);
/* Leaves only a new handle of the video node; false if there is none. */
bool nodes_start_afresh(void);
void nodes_step_reopen(const FuzzStep *step);
void nodes_step_node(const FuzzStep *step);

#endif
