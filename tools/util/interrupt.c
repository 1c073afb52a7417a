/* SPDX-License-Identifier: MIT */
#include "util/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

/* A repeat of the signal cannot cut this short, since timeout(1) sends two. */
#define GRACE_S 10

static atomic_bool deferred;
static atomic_int pending;

void interrupt_defer(void)
{
    deferred = true;
}

bool interrupt_is_deferred(void)
{
    return deferred;
}

int interrupt_take(int number)
{
    int first = 0;

    if (!deferred ||
        (number != SIGINT && number != SIGTERM && number != SIGHUP)) {
        return pending ? pending : number;
    }
    if (atomic_compare_exchange_strong(&pending, &first, number)) {
        alarm(GRACE_S);
    }
    return 0;
}

bool interrupt_pending(void)
{
    return pending;
}

void interrupt_dismiss(void)
{
    alarm(0);
    pending = 0;
}

void interrupt_resume(void)
{
    if (pending) {
        (void)signal(pending, SIG_DFL);
        (void)raise(pending);
    }
}
