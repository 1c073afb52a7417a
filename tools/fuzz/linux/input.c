/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/input.h"

#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "util/fd.h"

#define MAGIC "vidadc-fuzz "
#define VERSION_TEXT G_STRINGIFY(FUZZ_FORMAT_VERSION)
#define MAX_FILE_BYTES 1024

FuzzRequest fuzz_input_from_bytes(const void *data, size_t bytes)
{
    FuzzRequest input = {
        .step_count = (uint8_t)MIN(bytes / sizeof(FuzzStep), FUZZ_MAX_STEPS),
    };

    if (input.step_count) {
        memcpy(input.steps, data, input.step_count * sizeof(FuzzStep));
    }
    return input;
}

/* Each format has added actions, and takes the first byte modulo its own. */
static FuzzRequest from_format(int version, const void *data, size_t bytes)
{
    static const uint8_t actions[] = {
        [1] = FUZZ_FORMAT_1_ACTIONS,
        [2] = FUZZ_FORMAT_2_ACTIONS,
        [3] = FUZZ_ACTIONS,
    };
    FuzzRequest input = fuzz_input_from_bytes(data, bytes);

    G_STATIC_ASSERT(G_N_ELEMENTS(actions) == FUZZ_FORMAT_VERSION + 1);
    for (int i = 0; i < input.step_count; i++) {
        input.steps[i].action %= actions[version];
    }
    return input;
}

/* 0 unless @text is @prefix and the number of a format that we read */
static int version_in(const char *text, const char *prefix)
{
    for (int version = 1; version <= FUZZ_FORMAT_VERSION; version++) {
        g_autofree char *known = g_strdup_printf("%s%d", prefix, version);

        if (g_str_equal(text, known)) {
            return version;
        }
    }
    return 0;
}

void fuzz_input_insert(FuzzRequest *input, unsigned index, FuzzStep step)
{
    input->step_count = MIN(input->step_count + 1, FUZZ_MAX_STEPS);
    index = MIN(index, input->step_count - 1u);
    memmove(&input->steps[index + 1], &input->steps[index],
            (input->step_count - 1 - index) * sizeof(step));
    input->steps[index] = step;
}

void fuzz_input_remove(FuzzRequest *input, unsigned index)
{
    input->step_count--;
    memmove(&input->steps[index], &input->steps[index + 1],
            (input->step_count - index) * sizeof(FuzzStep));
}

void fuzz_input_set_judged(FuzzRequest *input, bool judged)
{
    for (int i = input->step_count - 1; i >= 0; i--) {
        if (fuzz_step_action(&input->steps[i]) == FUZZ_JUDGE ||
            (judged && fuzz_step_spoils_picture(&input->steps[i]))) {
            fuzz_input_remove(input, (unsigned)i);
        }
    }
    if (judged) {
        fuzz_input_insert(input, input->step_count,
                          (FuzzStep){ .action = FUZZ_JUDGE });
    }
}

GString *fuzz_input_format(const FuzzRequest *input,
                           const VidadcChipModel *chip)
{
    GString *file = g_string_new(NULL);

    g_string_printf(file, MAGIC VERSION_TEXT " %s\n", chip->name);
    return g_string_append_len(file, (const char *)input->steps,
                               (gssize)fuzz_input_bytes(input));
}

bool fuzz_input_parse(const char *data, size_t bytes, FuzzRequest *input,
                      const VidadcChipModel **chip, GError **error)
{
    const char *newline = memchr(data, '\n', bytes);
    g_autofree char *line = g_strndup(data, newline ? newline - data : 0);
    g_auto(GStrv) words = g_strsplit(line, " ", 3);
    size_t step_bytes;
    int version;

    if (!newline || !g_str_has_prefix(line, MAGIC)) {
        return vidadc_fail(error, "not a reproducer, nor in a folder named %s",
                           FUZZ_CORPUS_FOLDER);
    }
    version = version_in(words[1], "");
    if (!version) {
        return vidadc_fail(error,
                           "has format %s; this vidadc reads format 1 to "
                           "format %s",
                           words[1], VERSION_TEXT);
    }
    step_bytes = (size_t)(data + bytes - (newline + 1));
    if (step_bytes % sizeof(FuzzStep) || step_bytes > sizeof(input->steps)) {
        return vidadc_fail(error, "damaged: not up to %d steps of %zu bytes",
                           FUZZ_MAX_STEPS, sizeof(FuzzStep));
    }
    *input = from_format(version, newline + 1, step_bytes);
    *chip = vidadc_chip_model_find(words[2] ? words[2] : "", error);
    return *chip != NULL;
}

bool fuzz_input_load(const char *path, FuzzRequest *input,
                     const VidadcChipModel **chip, GError **error)
{
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *folder = g_path_get_dirname(absolute);
    g_autofree char *folder_name = g_path_get_basename(folder);
    int corpus_version = version_in(folder_name, FUZZ_CORPUS_PREFIX);
    FILE *file = fopen(path, "rb");
    char data[MAX_FILE_BYTES];
    size_t bytes;
    bool read;

    if (!file) {
        return fd_fail(error, path);
    }
    bytes = fread(data, 1, sizeof(data), file);
    read = !ferror(file) || fd_fail(error, path);
    (void)fclose(file);
    if (!read) {
        return false;
    }
    if (corpus_version) {
        *input = from_format(corpus_version, data, bytes);
    } else if (!fuzz_input_parse(data, bytes, input, chip, error)) {
        g_prefix_error(error, "%s: ", path);
        return false;
    }
    return true;
}

char *fuzz_input_describe(const FuzzRequest *input)
{
    static const char *const names[FUZZ_ACTIONS] = {
        [FUZZ_REGISTER_BITS] = "register-bits",
        [FUZZ_REPLIES] = "replies",
        [FUZZ_NACKS] = "nacks",
        [FUZZ_MEASUREMENT] = "measurement",
        [FUZZ_INTERRUPT] = "interrupt",
        [FUZZ_MODE] = "mode",
        [FUZZ_SIGNAL] = "signal",
        [FUZZ_SLEEP] = "sleep",
        [FUZZ_REOPEN] = "reopen",
        [FUZZ_REPLUG] = "replug",
        [FUZZ_DETECT] = "detect",
        [FUZZ_TIMINGS] = "timings",
        [FUZZ_STANDARD] = "standard",
        [FUZZ_INPUT] = "input",
        [FUZZ_FORMAT] = "format",
        [FUZZ_CONTROL] = "control",
        [FUZZ_ASK] = "ask",
        [FUZZ_LOG_STATUS] = "log-status",
        [FUZZ_EVENTS] = "events",
        [FUZZ_BUFFERS] = "buffers",
        [FUZZ_STREAM] = "stream",
        [FUZZ_RACE] = "race",
        [FUZZ_WAIT] = "wait",
        [FUZZ_UNLOAD] = "unload",
        [FUZZ_NODE] = "node",
        [FUZZ_CHIP_PAD] = "chip-pad",
        [FUZZ_CHIP_DETECT] = "chip-detect",
        [FUZZ_CHIP_TIMINGS] = "chip-timings",
        [FUZZ_CHIP_STANDARD] = "chip-standard",
        [FUZZ_CHIP_CONTROL] = "chip-control",
        [FUZZ_CHIP_LOG_STATUS] = "chip-log-status",
        [FUZZ_CHIP_EVENTS] = "chip-events",
        [FUZZ_MEDIA] = "media",
        [FUZZ_REGISTER] = "register",
        [FUZZ_STATUS_BYTE] = "status-byte",
        [FUZZ_STANDARD_MODE] = "standard-mode",
        [FUZZ_JUDGE] = "judge",
    };
    GString *text = g_string_new(NULL);

    for (int i = 0; i < input->step_count; i++) {
        const FuzzStep *step = &input->steps[i];

        g_string_append_printf(
            text, "%2d %-13s a=%-3u b=%-3u c=%-3u v=%02x,%02x,%02x,%02x n=%u\n",
            i + 1, names[fuzz_step_action(step)], step->a, step->b, step->c,
            step->value[0], step->value[1], step->value[2], step->value[3],
            fuzz_step_number(step));
    }
    return g_string_free(text, false);
}
