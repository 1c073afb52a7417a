// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows the modules that come after this one, and serves the agent. */

#include <linux/fs.h>
#include <linux/io.h>
#include <linux/miscdevice.h>

#include "runtime.h"

struct fuzz_trace *fuzz_trace;

static int fuzz_module_event(struct notifier_block *block, unsigned long state,
			     void *data)
{
	struct module *module = data;

	if (module == THIS_MODULE)
		return NOTIFY_DONE;
	if (state == MODULE_STATE_COMING)
		return notifier_from_errno(fuzz_coverage_add(module));
	fuzz_leaks_name_frames(state == MODULE_STATE_LIVE ? &module->init_layout :
							    &module->core_layout);
	return NOTIFY_OK;
}

static long fuzz_ioctl(struct file *file, unsigned int request, unsigned long point)
{
	switch (request) {
	case FUZZ_RUNTIME_START:
		memset(fuzz_trace->comparisons, 0, sizeof(fuzz_trace->comparisons));
		return virt_to_phys(fuzz_trace);
	case FUZZ_RUNTIME_NEXT_STEP:
		fuzz_next_step(point);
		return 0;
	case FUZZ_RUNTIME_AWAIT_STEP:
		fuzz_await_step();
		return 0;
	case FUZZ_RUNTIME_RACE:
		fuzz_race(point);
		return 0;
	case FUZZ_RUNTIME_JOIN:
		fuzz_join();
		return 0;
	case FUZZ_RUNTIME_REPORT_LEAKS:
		fuzz_leaks_report();
		return 0;
	default:
		return -ENOTTY;
	}
}

static const struct file_operations fuzz_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = fuzz_ioctl,
};

static struct miscdevice fuzz_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = FUZZ_RUNTIME_NAME,
	.fops = &fuzz_fops,
};

static struct notifier_block fuzz_notifier = {
	.notifier_call = fuzz_module_event,
};

/* Nothing is undone: the agent ends the guest if this fails. */
static int __init fuzz_init(void)
{
	fuzz_trace = alloc_pages_exact(sizeof(*fuzz_trace), GFP_KERNEL | __GFP_ZERO);
	if (!fuzz_trace)
		return -ENOMEM;
	return fuzz_leaks_init() ?: register_module_notifier(&fuzz_notifier) ?:
	       misc_register(&fuzz_device);
}
module_init(fuzz_init);

MODULE_DESCRIPTION("Coverage, preemption and a leak check for vidadc fuzz");
MODULE_LICENSE("GPL");
