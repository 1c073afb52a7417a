/* SPDX-License-Identifier: MIT */
#include "util/user-files.h"

#include <stdint.h>
#include <stdio.h>
#include <sys/stat.h>

#include "core/error.h"
#include "core/output-file.h"

#define SNIFF_BYTES 128

/* A file with neither the ending nor the start is somebody else's. */
static const struct {
    const char *what, *ending, *start;
} kinds[] = {
    [OUTPUT_PICTURE] = { "picture", "\\.(png|ppm)$", "^\\x89PNG|^P6\\s" },
    [OUTPUT_JUNIT] = { "JUnit report", "\\.xml$", "^<\\?xml.*\\s<testsuites>" },
    [OUTPUT_FINDINGS] = { "list of findings", "\\.json$",
                          "^\\[\\s*(]|\\{\\s*\"id\")" },
    [OUTPUT_DEVICE_TREE] = { "device tree", "\\.dtb$", "^\\xd0\\r\\xfe\\xed" },
    [OUTPUT_I2C_LOG] = { "I2C log", "\\.log$", "^\\d+\\.\\d{9} start " },
    [OUTPUT_WAVEFORMS] = { "Value Change Dump", "\\.vcd$", "^\\$timescale " },
};

static const char input_role[] = "an input of this command";
/* What each file is to us, by its identity */
static GData *roles;

/* NULL for what cannot be lost, such as a pipe. */
static char *identify(const char *path)
{
    struct stat status;

    if (stat(path, &status)) {
        return g_canonicalize_filename(path, NULL);
    }
    return S_ISREG(status.st_mode) && status.st_nlink
               ? g_strdup_printf("%ju:%ju", (uintmax_t)status.st_dev,
                                 (uintmax_t)status.st_ino)
               : NULL;
}

static const char *role_of(const char *identity)
{
    return identity ? g_datalist_get_data(&roles, identity) : NULL;
}

void user_files_note_input(const char *path)
{
    g_autofree char *identity =
        g_file_test(path, G_FILE_TEST_EXISTS) ? identify(path) : NULL;

    if (identity) {
        g_datalist_set_data(&roles, identity, (void *)input_role);
    }
}

bool user_files_is_input(const char *path)
{
    g_autofree char *identity = identify(path);

    return role_of(identity) == input_role;
}

static bool is_empty_or_of_kind(const char *path, OutputKind kind)
{
    FILE *file = fopen(path, "rbe");
    char start[SNIFF_BYTES + 1] = "";
    size_t bytes = file ? fread(start, 1, SNIFF_BYTES, file) : 0;

    if (file) {
        (void)fclose(file);
    }
    return !bytes ||
           g_regex_match_simple(kinds[kind].ending, path,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0) ||
           g_regex_match_simple(kinds[kind].start, start, G_REGEX_RAW, 0);
}

bool user_files_claim_output(const char *option, const char *path,
                             OutputKind kind, GError **error)
{
    g_autofree char *identity = NULL;

    if (!path) {
        return true;
    }
    if (!(kind == OUTPUT_PICTURE ? vidadc_output_picture_check
                                 : vidadc_output_file_check)(path, error)) {
        return false;
    }
    if (vidadc_output_is_stream(path)) {
        return true;
    }
    identity = identify(path);
    if (role_of(identity)) {
        return vidadc_fail(error, "%s would overwrite '%s', which is %s",
                           option, path, role_of(identity));
    }
    if (!is_empty_or_of_kind(path, kind)) {
        return vidadc_fail(error,
                           "%s would overwrite '%s', which is no %s; is the "
                           "output's name missing? If not, remove that file",
                           option, path, kinds[kind].what);
    }
    if (identity) {
        g_datalist_set_data(&roles, identity, (void *)"another output too");
    }
    return true;
}
