/* SPDX-License-Identifier: MIT */
/*
 * The only process in the fuzzing guest. Its two tasks share their variables
 * without locks: whatever mishap follows is a call that a user could make too.
 */
#ifndef VIDADC_FUZZ_AGENT_H
#define VIDADC_FUZZ_AGENT_H

#include "fuzz/choices.h"
#include "fuzz/protocol.h"

#define MAX_IOCTL_BYTES 256

/* main.c */
bool write_text(const char *path, const char *text);
void sleep_ms(unsigned ms);
/* Ends the guest with errno's message unless @done. */
void require(bool done, const char *what);

/* drivers.c */
void drivers_load(void);
/* False unless the chip and the card both have a driver */
bool drivers_prepare(void);
void drivers_step_replug(const FuzzStep *step);
void drivers_step_unload(const FuzzStep *step);
/* What follows an input's last step */
void drivers_finish(void);

/* graph.c */
void graph_step_pad(const FuzzStep *step);
void graph_step_media(const FuzzStep *step);

/* nodes.c. A handle is -1 while its node is closed. */
extern int nodes_video;
/* Opens the video node; false if there is none. */
bool nodes_prepare(void);
/* These two open their node if it is closed. */
int nodes_chip(void);
int nodes_media(void);
void nodes_reopen_video(void);
void nodes_close_all(void);
void nodes_step_reopen(const FuzzStep *step);
void nodes_step_node(const FuzzStep *step);

/* steps.c */
/* Learns the video node's controls. */
bool steps_prepare(void);
void steps_take(const FuzzStep *step);

/* tasks.c */
void tasks_prepare(void);
int tasks_ask_runtime(unsigned request, unsigned point);
void tasks_take_steps(void);
bool tasks_are_racing(void);
/* Until this step or race is over, signals end the waits of both tasks. */
void tasks_limit_waits(void);

#endif
