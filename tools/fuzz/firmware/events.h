/* SPDX-License-Identifier: MIT */
/*
 * An input for firmware is a GArray of events. Any of them makes a scenario
 * that right firmware passes, so they can be mixed and dropped at will.
 */
#ifndef VIDADC_TOOLS_FUZZ_FIRMWARE_EVENTS_H
#define VIDADC_TOOLS_FUZZ_FIRMWARE_EVENTS_H

#include "check/trial.h"

#define MAX_EVENTS 160
#define EVENT_TEXT_BYTES 600
#define MAX_EVENT_COUNT 10000
#define MAX_EVENT_WAIT_US (10 * G_USEC_PER_SEC)

typedef enum EventKind {
    EVENT_SIGNAL, /* @text is its name */
    EVENT_UNPLUG,
    EVENT_PLUG,
    /* Faults, with @start and @length */
    EVENT_NACK_ADDRESS,
    EVENT_NACK_DATA,
    EVENT_CORRUPT_READ, /* @length is the bit */
    EVENT_RESET,
    EVENT_KEYS, /* @text and Enter */
    EVENT_AWAIT_PICTURE,
    EVENT_JUDGE_PICTURE, /* it must last, too */
    EVENT_KINDS
} EventKind;

typedef struct Event {
    EventKind kind;
    int start, length;
    int wait_us; /* after it */
    char text[EVENT_TEXT_BYTES];
} Event;

/* What --skip can leave out */
typedef enum Topic {
    TOPIC_CHANGES,
    TOPIC_HOT_PLUG,
    TOPIC_I2C,
    TOPIC_RESET,
    TOPIC_KEYS,
    TOPIC_PICTURES,
    TOPICS
} Topic;

/* Ends with NULL. */
extern const char *const topic_names[];
Topic event_topic(const Event *event);

/* What inputs are made of, and how they are judged */
typedef struct Repertoire {
    const Check *check;
    /* Of Signal, which a guest can all tell apart; so many of them work. */
    GArray *signals;
    guint working;
    bool skipped[TOPICS];
    /* From an event of these topics on, only a crash is a bug. */
    bool excusing[TOPICS];
} Repertoire;

void repertoire_init(Repertoire *repertoire, const Check *check,
                     const bool skipped[TOPICS]);

GArray *events_new(void);
/*
 * The row owns it, and it has not run. *@worst is the worst that the firmware
 * has to get over before a picture is judged.
 */
Trial *events_write_trial(const GArray *events, const Repertoire *repertoire,
                          Row *row, Topic *worst);

#endif
