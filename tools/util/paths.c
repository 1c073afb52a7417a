/* SPDX-License-Identifier: MIT */
#include "util/paths.h"

#include <glib.h>

/* Of the executable itself, so that a link to it works from anywhere. */
static char *own_folder(void)
{
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);

    return g_path_get_dirname(self ? self : ".");
}

static char *private_folder(void)
{
    g_autofree char *folder = own_folder();
    g_autofree char *prefix = g_path_get_dirname(folder);

    return g_build_filename(prefix, "libexec", "vidadc", NULL);
}

bool paths_are_installed(void)
{
    g_autofree char *private = private_folder();

    return g_file_test(private, G_FILE_TEST_IS_DIR);
}

bool paths_are_portable(void)
{
    g_autofree char *folder = own_folder();
    g_autofree char *mark =
        g_build_filename(folder, "..", "lib", "vidadc", "loaders.cache", NULL);

    return g_file_test(mark, G_FILE_TEST_EXISTS);
}

/* Installed, what lies beside the command may be the system's own QEMU. */
char *paths_emulator(const char *name)
{
    g_autofree char *folder =
        paths_are_installed() ? private_folder() : own_folder();

    return g_build_filename(folder, name, NULL);
}

char *paths_data(const char *name)
{
    g_autofree char *folder = own_folder();
    g_autofree char *prefix = g_path_get_dirname(folder);

    return g_build_filename(prefix, "share", "vidadc", name, NULL);
}

char *paths_sources(void)
{
    g_autofree char *folder = own_folder();

    return paths_are_installed() ? paths_data("module-kit")
                                 : g_canonicalize_filename("../..", folder);
}
