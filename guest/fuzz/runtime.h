/* SPDX-License-Identifier: MIT */
/* The way to our kernel module, which records coverage and stops the tasks. */
#ifndef VIDADC_FUZZ_RUNTIME_H
#define VIDADC_FUZZ_RUNTIME_H

#include "fuzz/protocol.h"

/* The module must be loaded. */
void runtime_prepare(void);
/* @request is one of the FUZZ_RUNTIME_ requests. */
int runtime_ask(unsigned request, unsigned point);

#endif
