/* SPDX-License-Identifier: MIT */
/* Reads a scenario of "vidadc test". */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "test/scenario.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    g_autoptr(Scenario) scenario = NULL;
    g_autoptr(GError) error = NULL;
    g_autofree char *path = NULL;
    g_autofree char *folder = NULL;

    /* It could name files of this machine. */
    if (memchr(data, '/', bytes)) {
        return 0;
    }
    /* Names without a slash are looked for in this folder, which is empty. */
    folder = g_dir_make_tmp(NULL, NULL);
    path = g_build_filename(folder, "scenario", NULL);
    g_assert_true(g_file_set_contents_full(
        path, (const char *)data, (gssize)bytes, 0, S_IRUSR | S_IWUSR, NULL));
    scenario =
        scenario_read(path, &(Machine){ 0 }, &(FindingsPolicy){ 0 }, &error);
    unlink(path);
    rmdir(folder);
    check_verdict(scenario != NULL, error);
    g_assert_true(scenario ? scenario->steps->len > 0
                           : strstr(error->message, path) != NULL);
    return 0;
}
