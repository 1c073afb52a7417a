/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/corpus.h"

#include <sys/stat.h>

#include "fuzz/linux/input.h"

/* Under the name that libFuzzer would give it, so it is there only once. */
static bool adopt(const char *old_path, const char *campaign_folder,
                  GError **error)
{
    const VidadcChipModel *chip = NULL;
    g_autofree char *name = NULL, *path = NULL;
    FuzzRequest input;

    if (!fuzz_input_load(old_path, &input, &chip, error)) {
        return false;
    }
    name = g_compute_checksum_for_data(
        G_CHECKSUM_SHA1, (const guchar *)input.steps, fuzz_input_bytes(&input));
    path = g_build_filename(campaign_folder, FUZZ_CORPUS_FOLDER, name, NULL);
    return g_file_test(path, G_FILE_TEST_EXISTS) ||
           g_file_set_contents_full(path, (const char *)input.steps,
                                    (gssize)fuzz_input_bytes(&input),
                                    G_FILE_SET_CONTENTS_CONSISTENT, DEFFILEMODE,
                                    error);
}

static bool adopt_format(int version, const char *campaign_folder,
                         GError **error)
{
    g_autofree char *folder = g_strdup_printf("%s/" FUZZ_CORPUS_PREFIX "%d",
                                              campaign_folder, version);
    g_autoptr(GDir) listing = NULL;
    const char *name;

    if (!g_file_test(folder, G_FILE_TEST_EXISTS)) {
        return true;
    }
    listing = g_dir_open(folder, 0, error);
    while (listing && (name = g_dir_read_name(listing))) {
        g_autofree char *path = g_build_filename(folder, name, NULL);

        if (g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
            !adopt(path, campaign_folder, error)) {
            return false;
        }
    }
    return listing != NULL;
}

bool fuzz_corpus_adopt_earlier(const char *campaign_folder, GError **error)
{
    for (int version = 1; version < FUZZ_FORMAT_VERSION; version++) {
        if (!adopt_format(version, campaign_folder, error)) {
            return false;
        }
    }
    return true;
}
