/* SPDX-License-Identifier: MIT */
/*
 * What "vidadc fuzz", the vidadc-fuzzer device and the agent in the guest agree
 * on; docs/reference/fuzzing.md describes the steps. Users keep their inputs,
 * so whatever changes the meaning of one needs a new FUZZ_FORMAT_VERSION.
 */
#ifndef VIDADC_FUZZ_PROTOCOL_H
#define VIDADC_FUZZ_PROTOCOL_H

#include <stdbool.h>

#include "trace.h"

#define FUZZ_FORMAT_VERSION 3

typedef enum FuzzAction {
    /* The device's */
    FUZZ_REGISTER_BITS, /* only in stored inputs; see FUZZ_REGISTER */
    FUZZ_REPLIES,
    FUZZ_NACKS,
    FUZZ_MEASUREMENT,
    FUZZ_INTERRUPT,
    FUZZ_MODE,
    FUZZ_SIGNAL,
    /* The agent's */
    FUZZ_SLEEP,
    FUZZ_FIRST_GUEST_ACTION = FUZZ_SLEEP,
    FUZZ_REOPEN,
    FUZZ_REPLUG,
    FUZZ_DETECT,
    FUZZ_TIMINGS,
    FUZZ_STANDARD,
    FUZZ_INPUT,
    FUZZ_FORMAT,
    FUZZ_CONTROL,
    FUZZ_ASK,
    FUZZ_LOG_STATUS,
    FUZZ_EVENTS,
    FUZZ_BUFFERS,
    FUZZ_STREAM,
    /* Format 2 only adds these. */
    FUZZ_FORMAT_1_ACTIONS,
    FUZZ_RACE = FUZZ_FORMAT_1_ACTIONS,
    FUZZ_WAIT,
    FUZZ_UNLOAD,
    FUZZ_NODE,
    FUZZ_CHIP_PAD,
    FUZZ_CHIP_DETECT,
    FUZZ_CHIP_TIMINGS,
    FUZZ_CHIP_STANDARD,
    FUZZ_CHIP_CONTROL,
    FUZZ_CHIP_LOG_STATUS,
    FUZZ_CHIP_EVENTS,
    FUZZ_MEDIA,
    FUZZ_LAST_GUEST_ACTION = FUZZ_MEDIA,
    /* Format 3 only adds these, which are the device's. */
    FUZZ_FORMAT_2_ACTIONS,
    FUZZ_REGISTER = FUZZ_FORMAT_2_ACTIONS,
    FUZZ_STATUS_BYTE,
    FUZZ_STANDARD_MODE,
    FUZZ_JUDGE,
    FUZZ_ACTIONS
} FuzzAction;

#define FUZZ_GUEST_ACTIONS \
    (FUZZ_LAST_GUEST_ACTION + 1 - FUZZ_FIRST_GUEST_ACTION)

typedef struct FuzzStep {
    uint8_t action, a, b, c;
    uint8_t value[4];
} FuzzStep;

static inline FuzzAction fuzz_step_action(const FuzzStep *step)
{
    return (FuzzAction)(step->action % FUZZ_ACTIONS);
}

/* Shifted, so that small numbers and zero are as likely as large ones. */
static inline uint32_t fuzz_step_number(const FuzzStep *step)
{
    uint64_t value = step->value[0] | step->value[1] << 8 |
                     step->value[2] << 16 | (uint32_t)step->value[3] << 24;

    return (uint32_t)(value >> step->c % 40);
}

static inline bool fuzz_step_is_guests(const FuzzStep *step)
{
    return fuzz_step_action(step) >= FUZZ_FIRST_GUEST_ACTION &&
           fuzz_step_action(step) <= FUZZ_LAST_GUEST_ACTION;
}

static inline bool fuzz_step_is_on_chip_node(const FuzzStep *step)
{
    return fuzz_step_action(step) >= FUZZ_CHIP_PAD &&
           fuzz_step_action(step) <= FUZZ_CHIP_EVENTS;
}

/*
 * After it no picture is judged: the driver has been lied to, or the chip has
 * been set behind the bridge's back.
 */
static inline bool fuzz_step_spoils_picture(const FuzzStep *step)
{
    switch (fuzz_step_action(step)) {
    case FUZZ_REGISTER_BITS:
    case FUZZ_REPLIES:
    case FUZZ_MEASUREMENT:
    case FUZZ_REGISTER:
    case FUZZ_STATUS_BYTE:
    case FUZZ_CHIP_TIMINGS:
    case FUZZ_CHIP_STANDARD:
        return true;
    case FUZZ_CHIP_DETECT:
        return step->a & 1;
    case FUZZ_CHIP_PAD:
        return step->b & 1;
    default:
        return false;
    }
}

/* Where a race stops the second task, and then the first */
static inline unsigned fuzz_race_point(const FuzzStep *step, bool of_first)
{
    const uint8_t *bytes = &step->value[of_first ? 2 : 0];

    return bytes[0] | bytes[1] << 8;
}

/* The agent gives it the options in the kernel argument "bridge". */
#define FUZZ_BRIDGE_MODULE "vidadc-capture.ko"
/* Begins the console line that says why the agent gave up. */
#define FUZZ_AGENT_PREFIX "vidadc-agent: "

#define FUZZ_PORT 0x9880
/* Writing the trace's physical address takes the snapshot. */
#define FUZZ_PORT_TRACE (FUZZ_PORT + 0)
/* Writing ends the run. */
#define FUZZ_PORT_FINISH (FUZZ_PORT + 4)
/* The agent's next step, in two words. The first is 0 after the last step. */
#define FUZZ_PORT_STEP (FUZZ_PORT + 8)
#define FUZZ_PORT_STEP_VALUE (FUZZ_PORT + 12)
#define FUZZ_PORT_LIST_TASKS (FUZZ_PORT + 16)
/*
 * It grows by one for each byte that is refused, and by FUZZ_UPSET_BY_SIGNAL
 * for each change of the signal. It reads 0 until FUZZ_STEADY_MS after that.
 */
#define FUZZ_PORT_UPSETS (FUZZ_PORT + 20)
#define FUZZ_UPSET_BY_SIGNAL (1 << 24)
#define FUZZ_STEADY_MS 600
/* Not 0 if the steps have ended with one that asks for a frame */
#define FUZZ_PORT_JUDGE (FUZZ_PORT + 24)
/* Takes the address of a FuzzFrame. */
#define FUZZ_PORT_FRAME (FUZZ_PORT + 28)
#define FUZZ_PORT_BYTES 32

/* 1080p fits; more would only run the guest out of memory. */
#define FUZZ_MAX_FRAME_BYTES (9 << 20)
/* What the source shows for it */
#define FUZZ_PATTERN "card"

typedef struct FuzzFrame {
    uint64_t address; /* of pixels in XBGR32 */
    uint32_t bytes;   /* 0 if none has come */
    uint32_t width, height, stride;
    uint32_t htotal, hsync, hback, vback; /* 0 for a TV standard */
} FuzzFrame;

/* A GVariant: FuzzFrame, the source's mode and sync, findings-json, pixels */
#define FUZZ_EXHIBIT_TYPE "(aysssay)"

/* The device sends a FuzzResult once the guest is up, and for each request. */
typedef struct FuzzRequest {
    uint8_t step_count;
    uint8_t list_tasks; /* whether a panic shows every task's stack */
    FuzzStep steps[FUZZ_MAX_STEPS];
} FuzzRequest;

typedef enum FuzzEnding {
    FUZZ_FINISHED,
    FUZZ_PANICKED,
    FUZZ_HUNG,
} FuzzEnding;

typedef struct FuzzResult {
    uint8_t ending;
    uint32_t exhibit_bytes; /* which follow */
    FuzzTrace trace;
} FuzzResult;

#endif
