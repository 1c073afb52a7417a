/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the compiler's instrumentation calls in the modules of "vidadc fuzz" */
#ifndef FUZZ_RUNTIME_H
#define FUZZ_RUNTIME_H

#include <linux/module.h>

#include "trace.h"

/* The kernel declares these only to KASAN itself. */
void __asan_load1_noabort(unsigned long address);
void __asan_load2_noabort(unsigned long address);
void __asan_load4_noabort(unsigned long address);
void __asan_load8_noabort(unsigned long address);
void __asan_store1_noabort(unsigned long address);
void __asan_store2_noabort(unsigned long address);
void __asan_store4_noabort(unsigned long address);
void __asan_store8_noabort(unsigned long address);

/* main.c */
extern struct fuzz_trace *fuzz_trace;

/* coverage.c */
int fuzz_coverage_add(const struct module *module);
int fuzz_counter_of(unsigned long address);

/* leaks.c */
int fuzz_leaks_init(void);
void fuzz_leaks_name_frames(const struct module_layout *code);
void fuzz_leaks_report(void);

/* preempt.c */
void fuzz_next_step(unsigned int stop_point);
void fuzz_await_step(void);
void fuzz_race(unsigned int stop_point);
void fuzz_join(void);

#endif
