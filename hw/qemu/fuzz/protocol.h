/* SPDX-License-Identifier: MIT */
/*
 * What "vidadc fuzz", the vidadc-fuzzer device and the agent in the guest agree
 * on; docs/fuzzing.md describes the steps. Users keep their inputs, so whatever
 * changes the meaning of one needs a new FUZZ_FORMAT_VERSION.
 */
#ifndef VIDADC_FUZZ_PROTOCOL_H
#define VIDADC_FUZZ_PROTOCOL_H

#include <stdint.h>

#define FUZZ_FORMAT_VERSION 1
#define FUZZ_MAX_STEPS 32

typedef enum FuzzAction {
    /* The device's */
    FUZZ_REGISTER_BITS,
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
    FUZZ_ACTIONS
} FuzzAction;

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

/* The agent gives it the options in the kernel argument "bridge". */
#define FUZZ_BRIDGE_MODULE "vidadc-capture.ko"
/* Begins the console line that says why the agent gave up. */
#define FUZZ_AGENT_PREFIX "vidadc-agent: "

/* Writing the address of KCOV's buffer, low word first, takes the snapshot. */
#define FUZZ_PORT 0x9880
#define FUZZ_PORT_TRACE_LOW (FUZZ_PORT + 0)
#define FUZZ_PORT_TRACE_HIGH (FUZZ_PORT + 4)
/* The agent's next step, in two words. After the last, reading ends the run. */
#define FUZZ_PORT_STEP (FUZZ_PORT + 8)
#define FUZZ_PORT_STEP_VALUE (FUZZ_PORT + 12)
#define FUZZ_PORT_LIST_TASKS (FUZZ_PORT + 16)
#define FUZZ_PORT_BYTES 20
#define FUZZ_TRACE_WORDS (1 << 17)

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

#define FUZZ_COUNTERS (1 << 17)

typedef struct FuzzResult {
    uint8_t ending;
    uint8_t counters[FUZZ_COUNTERS]; /* runs of each basic block */
} FuzzResult;

#endif
