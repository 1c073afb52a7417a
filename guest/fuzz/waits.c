/* SPDX-License-Identifier: MIT */
#include "waits.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

#include "fuzz/protocol.h"
#include "system.h"

#define TASKS 2
/* Longer than both tasks of a race can be stopped */
#define WAIT_LIMIT_S (TASKS * FUZZ_PATIENCE_MS / 1000 + 1)

static timer_t timers[TASKS];
static unsigned task_count;
static bool limited;

static void ignore_signal(int number)
{
    (void)number;
}

void waits_add_task(void)
{
    struct sigevent event = { .sigev_notify = SIGEV_THREAD_ID,
                              .sigev_signo = SIGALRM,
                              ._sigev_un._tid = gettid() };

    sigaction(SIGALRM, &(struct sigaction){ .sa_handler = ignore_signal },
              NULL);
    require(!timer_create(CLOCK_MONOTONIC, &event, &timers[task_count++]),
            "timer_create");
}

/* 0 stops them. */
static void set_timers(time_t period_s)
{
    const struct itimerspec period = { { period_s, 0 }, { period_s, 0 } };

    limited = period_s != 0;
    for (unsigned i = 0; i < task_count; i++) {
        timer_settime(timers[i], 0, &period, NULL);
    }
}

void waits_limit(void)
{
    set_timers(WAIT_LIMIT_S);
}

void waits_lift_limit(void)
{
    if (limited) {
        set_timers(0);
    }
}
