/* SPDX-License-Identifier: MIT */
/* cmocka, and the command line that every unit test program has. */
#ifndef VIDADC_TEST_CASES_H
#define VIDADC_TEST_CASES_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/*
 * Without arguments this runs every case. With a pattern such as "*clamp*" it
 * runs those whose names match, and with --list it prints the names.
 */
int run_cases(const struct CMUnitTest *cases, size_t count, int argc,
              char **argv);

#endif
