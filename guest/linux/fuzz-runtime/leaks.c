// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps each kmalloc() that has a driver on its stack. What is left once the
 * drivers are unloaded has leaked. Unlike kmemleak, this needs no scan of memory,
 * which would take as long as a hundred inputs.
 */

#include <linux/hashtable.h>
#include <linux/slab.h>
#include <linux/stacktrace.h>
#include <trace/events/kmem.h>

#include "runtime.h"

#define FUZZ_MAX_BLOCKS		4096
#define FUZZ_MAX_FRAMES		32
#define FUZZ_HASH_BITS		10
/* The probe and the allocator */
#define FUZZ_OWN_FRAMES		2

struct fuzz_block {
	struct hlist_node link;
	const void *address;
	size_t bytes;
	unsigned int serial, depth;
	unsigned long frames[FUZZ_MAX_FRAMES];
	/* Of those frames whose code has gone */
	const char *names[FUZZ_MAX_FRAMES];
};

/* With one processor, it is enough to keep interrupts away from these. */
static struct fuzz_block fuzz_blocks[FUZZ_MAX_BLOCKS];
static HLIST_HEAD(fuzz_unused);
static DEFINE_HASHTABLE(fuzz_allocated, FUZZ_HASH_BITS);

static bool fuzz_has_driver(const unsigned long *frames, unsigned int depth)
{
	while (depth--)
		if (frames[depth] >= MODULES_VADDR &&
		    !within_module(frames[depth], THIS_MODULE))
			return true;
	return false;
}

static void fuzz_note_kmalloc(void *unused, unsigned long caller, const void *address,
			      size_t bytes, size_t slab_bytes, gfp_t gfp, int node)
{
	static unsigned int serial;
	struct fuzz_block new = { .address = address, .bytes = bytes }, *block;
	unsigned long flags;

	new.depth = stack_trace_save(new.frames, FUZZ_MAX_FRAMES, FUZZ_OWN_FRAMES);
	if (ZERO_OR_NULL_PTR(address) || !fuzz_has_driver(new.frames, new.depth))
		return;

	raw_local_irq_save(flags);
	block = hlist_entry_safe(fuzz_unused.first, struct fuzz_block, link);
	if (block) {
		hlist_del(&block->link);
		*block = new;
		block->serial = serial++;
		hash_add(fuzz_allocated, &block->link, (unsigned long)address);
	}
	raw_local_irq_restore(flags);
	if (!block)
		pr_warn_once("The leak check follows only %d blocks\n", FUZZ_MAX_BLOCKS);
}

static void fuzz_note_kfree(void *unused, unsigned long caller, const void *address)
{
	struct fuzz_block *block;
	unsigned long flags;

	raw_local_irq_save(flags);
	hash_for_each_possible(fuzz_allocated, block, link, (unsigned long)address) {
		if (block->address == address) {
			hash_del(&block->link);
			hlist_add_head(&block->link, &fuzz_unused);
			break;
		}
	}
	raw_local_irq_restore(flags);
}

int fuzz_leaks_init(void)
{
	unsigned int i;

	for (i = 0; i < FUZZ_MAX_BLOCKS; i++)
		hlist_add_head(&fuzz_blocks[i].link, &fuzz_unused);
	return register_trace_kmalloc(fuzz_note_kmalloc, NULL) ?:
	       register_trace_kfree(fuzz_note_kfree, NULL);
}

/* For code that is about to go. The names are never freed, as the guest is rewound. */
void fuzz_leaks_name_frames(const struct module_layout *code)
{
	struct fuzz_block *block;
	unsigned int bucket, i;
	unsigned long flags;

	local_irq_save(flags);
	hash_for_each(fuzz_allocated, bucket, block, link)
		for (i = 0; i < block->depth; i++)
			if (!block->names[i] &&
			    block->frames[i] - (unsigned long)code->base < code->size)
				block->names[i] = kasprintf(GFP_ATOMIC, "%pB",
							    (void *)block->frames[i]);
	local_irq_restore(flags);
}

/* The oldest block is shown, since it tends to own the others. */
void fuzz_leaks_report(void)
{
	struct fuzz_block *block, *oldest = NULL;
	unsigned int bucket, i, count = 0;

	rcu_barrier();
	hash_for_each(fuzz_allocated, bucket, block, link) {
		count++;
		if (!oldest || block->serial < oldest->serial)
			oldest = block;
	}
	if (!oldest)
		return;
	pr_err("BUG: memory leak: blocks that outlive the modules: %u\n", count);
	pr_err("The oldest has %zu bytes, and was allocated by:\n", oldest->bytes);
	for (i = 0; i < oldest->depth; i++) {
		if (oldest->names[i])
			pr_err(" %s\n", oldest->names[i]);
		else
			pr_err(" %pB\n", (void *)oldest->frames[i]);
	}
}
