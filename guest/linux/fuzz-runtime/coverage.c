// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Records blocks and comparisons, in whatever context they run. KCOV has the same
 * hooks, but follows work items only if they are annotated, and no hard interrupt.
 */

#include <linux/hash.h>

#include "runtime.h"

static unsigned int fuzz_module_count;

int fuzz_coverage_add(const struct module *module)
{
	static unsigned int next_counter;

	if (fuzz_module_count == FUZZ_MAX_MODULES)
		return -E2BIG;
	fuzz_trace->modules[fuzz_module_count++] = (struct fuzz_code) {
		.address = (unsigned long)module->core_layout.base,
		.bytes = module->core_layout.text_size,
		.first_counter = next_counter,
	};
	next_counter += module->core_layout.text_size / FUZZ_CODE_BYTES_PER_COUNTER;
	return 0;
}

/* Negative for __init code */
int fuzz_counter_of(unsigned long address)
{
	const struct fuzz_code *code;

	for (code = fuzz_trace->modules; code < fuzz_trace->modules + fuzz_module_count; code++)
		if (address - code->address < code->bytes)
			return fuzz_trace_counter(code->first_counter, address - code->address);
	return -1;
}

void __sanitizer_cov_trace_pc(void)
{
	int counter = fuzz_counter_of(_RET_IP_);

	if (counter >= 0)
		fuzz_trace->counters[counter] = 1;
}
EXPORT_SYMBOL(__sanitizer_cov_trace_pc);

/* No step has an operand of more than 32 bits. */
static void fuzz_note_comparison(u64 left, u64 right)
{
	if (left != right && !upper_32_bits(left | right))
		fuzz_trace->comparisons[hash_64(left << 32 | right, FUZZ_COMPARISON_BITS)] =
			(struct fuzz_comparison) { { left, right } };
}

#define FUZZ_COMPARISON_HOOK(name, bits)				\
void __sanitizer_cov_trace_##name(u##bits left, u##bits right)		\
{									\
	fuzz_note_comparison(left, right);				\
}									\
EXPORT_SYMBOL(__sanitizer_cov_trace_##name)

FUZZ_COMPARISON_HOOK(cmp1, 8);
FUZZ_COMPARISON_HOOK(cmp2, 16);
FUZZ_COMPARISON_HOOK(cmp4, 32);
FUZZ_COMPARISON_HOOK(cmp8, 64);
FUZZ_COMPARISON_HOOK(const_cmp1, 8);
FUZZ_COMPARISON_HOOK(const_cmp2, 16);
FUZZ_COMPARISON_HOOK(const_cmp4, 32);
FUZZ_COMPARISON_HOOK(const_cmp8, 64);

struct fuzz_switch {
	u64 count, bits, cases[];
};

void __sanitizer_cov_trace_switch(u64 value, void *table)
{
	const struct fuzz_switch *choice = table;
	u64 i;

	for (i = 0; i < choice->count; i++)
		fuzz_note_comparison(choice->cases[i], value);
}
EXPORT_SYMBOL(__sanitizer_cov_trace_switch);
