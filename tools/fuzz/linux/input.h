/* SPDX-License-Identifier: MIT */
/* The inputs of "vidadc fuzz", and the files that hold them. */
#ifndef VIDADC_TOOLS_FUZZ_LINUX_INPUT_H
#define VIDADC_TOOLS_FUZZ_LINUX_INPUT_H

#include "chip/chip.h"
#include "qemu/harness/fuzz/protocol.h"

/* The engine's files are bare steps, so their folder's name has the version. */
#define FUZZ_CORPUS_PREFIX "corpus-v"
#define FUZZ_CORPUS_FOLDER FUZZ_CORPUS_PREFIX G_STRINGIFY(FUZZ_FORMAT_VERSION)

/* Any bytes will do: what is left over after the last whole step is ignored. */
FuzzRequest fuzz_input_from_bytes(const void *data, size_t bytes);

static inline size_t fuzz_input_bytes(const FuzzRequest *input)
{
    return input->step_count * sizeof(FuzzStep);
}

/* A full input loses its last step, and @index is then at most the last. */
void fuzz_input_insert(FuzzRequest *input, unsigned index, FuzzStep step);
void fuzz_input_remove(FuzzRequest *input, unsigned index);
/* To be judged, it loses the steps after which no picture would be. */
void fuzz_input_set_judged(FuzzRequest *input, bool judged);

/* A reproducer is a line with the version and the chip, and then the steps. */
GString *fuzz_input_format(const FuzzRequest *input,
                           const VidadcChipModel *chip);
bool fuzz_input_parse(const char *data, size_t bytes, FuzzRequest *input,
                      const VidadcChipModel **chip, GError **error);

/*
 * Takes a reproducer, or a file of a corpus, which leaves @chip as it is. One
 * of an earlier format gives the same steps in today's.
 */
bool fuzz_input_load(const char *path, FuzzRequest *input,
                     const VidadcChipModel **chip, GError **error);

/* A line for each step, with its action and operands */
char *fuzz_input_describe(const FuzzRequest *input);

#endif
