/* SPDX-License-Identifier: MIT */
/* What every fuzz target defines, and taking choices from its input. */
#ifndef VIDADC_FUZZ_TARGET_H
#define VIDADC_FUZZ_TARGET_H

#include <glib.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes);

/* Past its end, an input reads as zeros. */
typedef struct Input {
    const uint8_t *data;
    size_t left;
} Input;

static inline uint8_t take_byte(Input *input)
{
    if (!input->left) {
        return 0;
    }
    input->left--;
    return *input->data++;
}

/* From 0 to 8 bytes long, so that every magnitude is likely. */
static inline uint64_t take_number(Input *input)
{
    uint64_t number = 0;

    for (int bytes = take_byte(input) % 9; bytes; bytes--) {
        number = number << 8 | take_byte(input);
    }
    return number;
}

#define TAKE_ONE_OF(input, table) \
    ((table)[take_byte(input) % G_N_ELEMENTS(table)])

/* A file in memory with what is left of @input. Close it when done. */
int take_file(Input *input);
#define FILE_PATH_FORMAT "/proc/self/fd/%d"

/* A refusal must say why, and acceptance must leave no error. */
void check_verdict(gboolean accepted, const GError *error);

#endif
