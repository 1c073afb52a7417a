/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/guest.h"

#include <fcntl.h>
#include <sys/mman.h>

#include "core/error.h"
#include "machine/linux/initramfs.h"
#include "machine/linux/modules.h"
#include "machine/on-demand.h"
#include "qemu/harness/fuzz/protocol.h"
#include "util/fd.h"
#include "util/paths.h"

/* A module that is built for fuzzing depends on this one. */
#define RUNTIME "vidadc-fuzz-runtime"
#define RUNTIME_MODULE RUNTIME ".ko"

bool fuzz_guest_check_modules(char **modules, GError **error)
{
    for (char **path = modules; path && *path; path++) {
        bool has_coverage;

        if (!g_file_test(*path, G_FILE_TEST_EXISTS)) {
            return vidadc_fail(error, "module '%s': no such file", *path);
        }
        if (g_file_test(*path, G_FILE_TEST_IS_DIR)) {
            if (!modules_check(*path, false, error)) {
                return false;
            }
            continue;
        }
        if (!initramfs_check_module(*path, RUNTIME, &has_coverage, error)) {
            return false;
        }
        if (!has_coverage) {
            return vidadc_fail(error,
                               "'%s' is not built for the fuzzing kernel; use "
                               "scripts/guest-module FOLDER fuzz, or give "
                               "--module the folder of its source",
                               *path);
        }
    }
    return true;
}

bool fuzz_guest_build(GStrv *modules, GError **error)
{
    if (!on_demand_run_script("fuzz-setup", (char *[]){ NULL }, error)) {
        g_prefix_error(error, "fuzzing needs a kernel of its own: ");
        return false;
    }
    return on_demand_build("x86_64", NULL, NULL, error) &&
           modules_build(modules, "fuzz", error);
}

/* Every built module but the bridge and the runtime, sorted by name. */
static void add_chip_drivers(GPtrArray *paths)
{
    g_autofree char *folder = paths_data("fuzz");
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    g_autoptr(GList) names = NULL;
    const char *name;

    while (listing && (name = g_dir_read_name(listing))) {
        if (g_str_has_suffix(name, ".ko") &&
            !g_str_equal(name, FUZZ_BRIDGE_MODULE) &&
            !g_str_equal(name, RUNTIME_MODULE)) {
            names = g_list_insert_sorted(names,
                                         g_build_filename(folder, name, NULL),
                                         (GCompareFunc)g_strcmp0);
        }
    }
    for (const GList *entry = names; entry; entry = entry->next) {
        g_ptr_array_add(paths, entry->data);
    }
}

GStrv fuzz_guest_list_modules(char **modules)
{
    GPtrArray *paths = g_ptr_array_new();
    bool own_bridge = true;

    for (char **path = modules; path && *path; path++) {
        g_autofree char *name = g_path_get_basename(*path);

        own_bridge &= !g_str_equal(name, FUZZ_BRIDGE_MODULE);
        g_ptr_array_add(paths, g_strdup(*path));
    }
    if (!modules) {
        add_chip_drivers(paths);
    }
    if (own_bridge) {
        g_ptr_array_add(paths, paths_data("fuzz/" FUZZ_BRIDGE_MODULE));
    }
    g_ptr_array_add(paths, NULL);
    return (GStrv)g_ptr_array_free(paths, false);
}

GStrv fuzz_guest_hold_modules(char **modules, GError **error)
{
    g_autoptr(GStrvBuilder) held = g_strv_builder_new();

    for (char **path = modules; *path; path++) {
        int fd = open(*path, O_RDONLY);
        g_autofree char *name = NULL;

        if (fd < 0) {
            fd_fail(error, *path);
            return NULL;
        }
        name = g_strdup_printf("/proc/self/fd/%d", fd);
        g_strv_builder_add(held, name);
    }
    return g_strv_builder_end(held);
}

int fuzz_guest_pack(char **modules, GError **error)
{
    g_autofree char *agent = paths_data("fuzz/agent.cpio");
    g_autofree char *runtime = paths_data("fuzz/" RUNTIME_MODULE);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_auto(GStrv) paths = NULL;
    g_autoptr(GString) cpio = g_string_new(NULL);
    int fd = memfd_create("vidadc-initramfs", 0);

    if (fd < 0) {
        fd_fail(error, "cannot make the initramfs");
        return -1;
    }
    g_strv_builder_add(builder, runtime);
    g_strv_builder_addv(builder, (const char **)modules);
    paths = g_strv_builder_end(builder);
    return initramfs_add_modules(cpio, "modules", paths, error) &&
                   initramfs_write(fd, (char *[]){ agent, NULL }, cpio, error)
               ? fd
               : -1;
}
