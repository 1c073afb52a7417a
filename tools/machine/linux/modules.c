/* SPDX-License-Identifier: MIT */
#include "machine/linux/modules.h"

#include <elf.h>
#include <string.h>

#include "core/error.h"
#include "machine/linux/initramfs.h"
#include "machine/on-demand.h"
#include "util/fd.h"

#define FOLDER_KEY_DIGITS 12

static bool has_file(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);

    return g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

/* Only the guest can judge a packed module. */
static bool check_processor(const char *path, bool for_arm, GError **error)
{
    g_autoptr(GMappedFile) file = fd_map_input("module", path, error);
    Elf32_Ehdr header = { 0 };

    if (!file) {
        return false;
    }
    memcpy(&header, g_mapped_file_get_contents(file),
           MIN(sizeof(header), g_mapped_file_get_length(file)));
    return memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
           GUINT16_FROM_LE(header.e_machine) ==
               (for_arm ? EM_ARM : EM_X86_64) ||
           vidadc_fail(error,
                       "module '%s' is not built for %s; give --module the "
                       "folder of its source",
                       path, for_arm ? "32-bit Arm" : "x86-64");
}

bool modules_check(const char *path, bool for_arm, GError **error)
{
    if (g_file_test(path, G_FILE_TEST_IS_DIR)) {
        return has_file(path, "Kbuild") || has_file(path, "Makefile") ||
               vidadc_fail(error,
                           "module '%s' is not a file, nor a folder with a "
                           "Kbuild or Makefile",
                           path);
    }
    return initramfs_check_module(path, NULL, NULL, error) &&
           check_processor(path, for_arm, error);
}

/* Several scenarios may share a folder, which is then built once. */
static bool build_once(const char *folder, const char *guest, const char *into,
                       GError **error)
{
    static GData *built;
    const char *arguments[] = { "--into", into, folder, guest, NULL };

    if (!g_datalist_get_data(&built, into) &&
        !on_demand_run_script("guest-module", (char **)arguments, error)) {
        return false;
    }
    g_datalist_set_data(&built, into, &built);
    return true;
}

/* In the cache, so that the user's folder is only read. */
static bool build_folder(const char *folder, const char *guest,
                         GStrvBuilder *modules, GError **error)
{
    g_autofree char *whole = g_canonicalize_filename(folder, NULL);
    g_autofree char *key =
        g_compute_checksum_for_string(G_CHECKSUM_SHA256, whole, -1);
    g_autofree char *into =
        g_strdup_printf("%s/vidadc/modules/%.*s-%s", g_get_user_cache_dir(),
                        FOLDER_KEY_DIGITS, key, guest);
    g_autofree char *list = g_build_filename(into, "modules.order", NULL);
    g_autofree char *text = NULL;
    g_auto(GStrv) names = NULL;

    if (g_mkdir_with_parents(into, 0700)) {
        fd_fail(error, into);
        g_prefix_error(error, "a module is built under XDG_CACHE_HOME: ");
        return false;
    }
    if (!build_once(whole, guest, into, error) ||
        !g_file_get_contents(list, &text, NULL, error)) {
        g_prefix_error(error, "cannot build '%s': ", folder);
        return false;
    }
    names = g_strsplit(g_strchomp(text), "\n", 0);
    for (char **name = names; *name; name++) {
        g_autofree char *path = g_build_filename(into, *name, NULL);

        g_strv_builder_add(modules, path);
    }
    return true;
}

bool modules_build(GStrv *paths, const char *guest, GError **error)
{
    g_autoptr(GStrvBuilder) modules = g_strv_builder_new();

    if (!*paths) {
        return true;
    }
    for (char **path = *paths; *path; path++) {
        if (!g_file_test(*path, G_FILE_TEST_IS_DIR)) {
            g_strv_builder_add(modules, *path);
        } else if (!build_folder(*path, guest, modules, error)) {
            return false;
        }
    }
    g_strfreev(*paths);
    *paths = g_strv_builder_end(modules);
    return true;
}
