// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Stops a task at the point that an input names. A point is an access to memory in
 * a driver's own code where a preemptible kernel could switch tasks. Each counts
 * once in a step, so that a loop does not outweigh the code around it.
 *
 * There is one processor, and the kernel preempts nothing, so no lock is needed.
 */

#include <linux/sched.h>
#include <linux/wait.h>

#include "runtime.h"

/* Whoever is waited for may itself wait for a lock that the waiter holds. */
#define FUZZ_PATIENCE msecs_to_jiffies(FUZZ_PATIENCE_MS)

struct fuzz_side {
	/* The agent's steps count from 1. */
	u8 step, last_step_at[FUZZ_COUNTERS];
	/* 0 for none */
	unsigned int stop_point;
};

/* The agent's first task; and its second, together with the kernel's threads */
static struct fuzz_side fuzz_first, fuzz_others;
static struct task_struct *fuzz_first_task;
static bool fuzz_racing, fuzz_second_busy, fuzz_other_stopped;
static DECLARE_WAIT_QUEUE_HEAD(fuzz_changed);

static void fuzz_set(bool *state, bool value)
{
	*state = value;
	wake_up_all(&fuzz_changed);
}

void fuzz_next_step(unsigned int stop_point)
{
	fuzz_first_task = current;
	if (fuzz_first.step < FUZZ_MAX_STEPS)
		fuzz_first.step++;
	fuzz_first.stop_point = stop_point;
	if (!fuzz_racing)
		fuzz_others.step = fuzz_first.step;
}

void fuzz_await_step(void)
{
	fuzz_set(&fuzz_second_busy, false);
	wait_event_idle(fuzz_changed, fuzz_second_busy);
}

void fuzz_race(unsigned int stop_point)
{
	fuzz_racing = true;
	fuzz_others.stop_point = stop_point;
	fuzz_set(&fuzz_second_busy, true);
	wait_event_timeout(fuzz_changed, fuzz_other_stopped || !fuzz_second_busy,
			   FUZZ_PATIENCE);
}

void fuzz_join(void)
{
	fuzz_racing = false;
	fuzz_others.stop_point = 0;
	fuzz_set(&fuzz_other_stopped, false);
	wait_event(fuzz_changed, !fuzz_second_busy);
}

static void fuzz_stop(unsigned long place)
{
	pr_warn("Preempting %s at %pB\n",
		current == fuzz_first_task ? "the first task" :
		current->flags & PF_KTHREAD ? "a kernel thread" : "the second task",
		(void *)place);
	if (current == fuzz_first_task) {
		fuzz_set(&fuzz_other_stopped, false);
		wait_event_timeout(fuzz_changed, !fuzz_second_busy, FUZZ_PATIENCE);
	} else {
		fuzz_set(&fuzz_other_stopped, true);
		wait_event_timeout(fuzz_changed, !fuzz_other_stopped, FUZZ_PATIENCE);
	}
}

static noinline void fuzz_pass_point(unsigned long place)
{
	struct fuzz_side *side = current == fuzz_first_task ? &fuzz_first : &fuzz_others;
	int counter;

	/* A task that is preparing to wait would lose its state. */
	if (!preemptible() || !task_is_running(current))
		return;
	counter = fuzz_counter_of(place);
	if (counter < 0 || side->last_step_at[counter] == side->step)
		return;
	side->last_step_at[counter] = side->step;
	if (++fuzz_trace->points[side->step - 1] == side->stop_point)
		fuzz_stop(place);
}

/* The linker sends a driver's calls of KASAN here; see scripts/steps/kernel.sh. */
#define FUZZ_ACCESS_HOOK(access)					\
void __wrap___asan_##access##_noabort(unsigned long address)		\
{									\
	fuzz_pass_point(_RET_IP_);					\
	__asan_##access##_noabort(address);				\
}									\
EXPORT_SYMBOL(__wrap___asan_##access##_noabort)

FUZZ_ACCESS_HOOK(load1);
FUZZ_ACCESS_HOOK(load2);
FUZZ_ACCESS_HOOK(load4);
FUZZ_ACCESS_HOOK(load8);
FUZZ_ACCESS_HOOK(store1);
FUZZ_ACCESS_HOOK(store2);
FUZZ_ACCESS_HOOK(store4);
FUZZ_ACCESS_HOOK(store8);
