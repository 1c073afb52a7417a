/* SPDX-License-Identifier: MIT */
#include "tasks.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/io.h>

#include "fuzz/choices.h"
#include "nodes.h"
#include "runtime.h"
#include "steps.h"
#include "system.h"
#include "waits.h"

#define STACK_BYTES (128 << 10)

static FuzzStep second_step;

static void *run_second_task(void *unused)
{
    waits_add_task();
    for (;;) {
        runtime_ask(FUZZ_RUNTIME_AWAIT_STEP, 0);
        steps_take(&second_step);
    }
    return unused;
}

void tasks_prepare(void)
{
    pthread_attr_t attributes;
    pthread_t second;

    waits_add_task();
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    errno = pthread_create(&second, &attributes, run_second_task, NULL);
    require(!errno, "pthread_create");
}

/* False after the last. Meanwhile the device takes its own steps. */
static bool fetch(FuzzStep *step, unsigned stop_point)
{
    uint32_t words[2];

    words[0] = inl(FUZZ_PORT_STEP);
    words[1] = inl(FUZZ_PORT_STEP_VALUE);
    memcpy(step, words, sizeof(*step));
    runtime_ask(FUZZ_RUNTIME_NEXT_STEP, stop_point);
    return words[0] != 0;
}

static void race(const FuzzStep *plan)
{
    unsigned rivals = 1 + plan->a % FUZZ_MAX_RIVALS;
    FuzzStep step;

    if (!fetch(&second_step, 0)) {
        return;
    }
    nodes_set_racing(true);
    runtime_ask(FUZZ_RUNTIME_RACE, fuzz_race_point(plan, false));
    for (unsigned i = 0;
         i < rivals && fetch(&step, i ? 0 : fuzz_race_point(plan, true)); i++) {
        steps_take(&step);
    }
    runtime_ask(FUZZ_RUNTIME_JOIN, 0);
    nodes_set_racing(false);
}

void tasks_take_steps(void)
{
    bool has_raced = false;
    FuzzStep step;

    while (fetch(&step, 0)) {
        if (fuzz_step_action(&step) == FUZZ_RACE) {
            race(&step);
            has_raced = true;
        } else {
            steps_take(&step);
        }
        waits_lift_limit();
    }
    /* What a race has spoilt often shows only when it is cleaned up. */
    if (has_raced) {
        nodes_close_all();
    }
}
