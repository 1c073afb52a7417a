/* SPDX-License-Identifier: MIT */
/*
 * What guest/linux/fuzz-runtime records of a run, and what the agent can ask of
 * it. The kernel includes this too.
 */
#ifndef VIDADC_FUZZ_TRACE_H
#define VIDADC_FUZZ_TRACE_H

#ifdef __KERNEL__
#include <linux/types.h>
#else
#include <stdint.h>
#endif

#define FUZZ_MAX_STEPS 32
#define FUZZ_MAX_MODULES 64
#define FUZZ_COUNTERS (1 << 17)
/* No two calls are closer, so none in 512 KiB share a counter. */
#define FUZZ_CODE_BYTES_PER_COUNTER 4
#define FUZZ_COMPARISON_BITS 11
#define FUZZ_COMPARISONS (1 << FUZZ_COMPARISON_BITS)
/* The longest that one task of a race waits for the other */
#define FUZZ_PATIENCE_MS 1000

typedef struct fuzz_comparison {
    uint32_t operands[2];
} FuzzComparison;

typedef struct fuzz_code {
    uint64_t address;
    uint32_t bytes, first_counter;
} FuzzCode;

/* Little-endian, as are all hosts that can build the fuzzing kernel */
typedef struct fuzz_trace {
    /* 1 for each basic block that has run since the boot */
    uint8_t counters[FUZZ_COUNTERS];
    /* In the order of their loading */
    FuzzCode modules[FUZZ_MAX_MODULES];
    /* The preemption points that each of the agent's steps has passed */
    uint32_t points[FUZZ_MAX_STEPS];
    /* Operands that were unequal, by their hash; or zeros */
    FuzzComparison comparisons[FUZZ_COMPARISONS];
} FuzzTrace;

/* @offset is that of a hook's return address in its module's code. */
static inline uint32_t fuzz_trace_counter(uint32_t first_counter,
                                          uint64_t offset)
{
    return (uint32_t)((first_counter + offset / FUZZ_CODE_BYTES_PER_COUNTER) %
                      FUZZ_COUNTERS);
}

/* The module's name, and that of its node in /dev */
#define FUZZ_RUNTIME_NAME "vidadc_fuzz_runtime"

/* The node's ioctls. Points count from 1, and a task is not stopped at 0. */
enum {
    /* Returns the trace's physical address. */
    FUZZ_RUNTIME_START = 0x9880,
    /* The first task has a new step, in which it stops at the given point. */
    FUZZ_RUNTIME_NEXT_STEP,
    /* The second task is done with its step, and waits for a race. */
    FUZZ_RUNTIME_AWAIT_STEP,
    /* Lets the second task run up to the given point. */
    FUZZ_RUNTIME_RACE,
    /* Lets it finish. */
    FUZZ_RUNTIME_JOIN,
    FUZZ_RUNTIME_REPORT_LEAKS,
};

#endif
