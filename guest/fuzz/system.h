/* SPDX-License-Identifier: MIT */
/* Small services of the kernel, and the way to give up. */
#ifndef VIDADC_FUZZ_SYSTEM_H
#define VIDADC_FUZZ_SYSTEM_H

#include <stdbool.h>

bool write_text(const char *path, const char *text);
void sleep_ms(unsigned ms);

/* Ends the guest, and tells the host why. */
_Noreturn void fail(const char *what, const char *why);
/* Fails with errno's message unless @done. */
void require(bool done, const char *what);

#endif
