/* SPDX-License-Identifier: MIT */
/* Shares an input's steps between the two tasks. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/io.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "agent.h"

#define STACK_BYTES (128 << 10)
/* Longer than both tasks of a race can be stopped */
#define WAIT_LIMIT_S (2 * FUZZ_PATIENCE_MS / 1000 + 1)

static int runtime;
static timer_t first_timer, second_timer;
static FuzzStep second_step;
static bool racing, waits_limited;

int tasks_ask_runtime(unsigned request, unsigned point)
{
    return ioctl(runtime, request, (unsigned long)point);
}

static void ignore_signal(int number)
{
    (void)number;
}

static void create_own_timer(timer_t *timer)
{
    struct sigevent event = { .sigev_notify = SIGEV_THREAD_ID,
                              .sigev_signo = SIGALRM,
                              ._sigev_un._tid = gettid() };

    require(!timer_create(CLOCK_MONOTONIC, &event, timer), "timer_create");
}

/* 0 stops them. */
static void set_timers(time_t period_s)
{
    const struct itimerspec period = { { period_s, 0 }, { period_s, 0 } };

    waits_limited = period_s != 0;
    timer_settime(first_timer, 0, &period, NULL);
    timer_settime(second_timer, 0, &period, NULL);
}

void tasks_limit_waits(void)
{
    set_timers(WAIT_LIMIT_S);
}

static void *run_second_task(void *unused)
{
    create_own_timer(&second_timer);
    for (;;) {
        tasks_ask_runtime(FUZZ_RUNTIME_AWAIT_STEP, 0);
        steps_take(&second_step);
    }
    return unused;
}

void tasks_prepare(void)
{
    pthread_attr_t attributes;
    pthread_t second;

    runtime = open("/dev/" FUZZ_RUNTIME_NAME, O_RDWR);
    require(runtime >= 0, FUZZ_RUNTIME_NAME);
    sigaction(SIGALRM, &(struct sigaction){ .sa_handler = ignore_signal },
              NULL);
    create_own_timer(&first_timer);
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
    tasks_ask_runtime(FUZZ_RUNTIME_NEXT_STEP, stop_point);
    return words[0] != 0;
}

static void race(const FuzzStep *plan)
{
    unsigned rivals = 1 + plan->a % FUZZ_MAX_RIVALS;
    FuzzStep step;

    if (!fetch(&second_step, 0)) {
        return;
    }
    racing = true;
    tasks_ask_runtime(FUZZ_RUNTIME_RACE, fuzz_race_point(plan, false));
    for (unsigned i = 0;
         i < rivals && fetch(&step, i ? 0 : fuzz_race_point(plan, true)); i++) {
        steps_take(&step);
    }
    tasks_ask_runtime(FUZZ_RUNTIME_JOIN, 0);
    racing = false;
}

bool tasks_are_racing(void)
{
    return racing;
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
        if (waits_limited) {
            set_timers(0);
        }
    }
    /* What a race has spoilt often shows only when it is cleaned up. */
    if (has_raced) {
        nodes_close_all();
    }
}
