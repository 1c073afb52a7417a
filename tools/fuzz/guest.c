/* SPDX-License-Identifier: MIT */
#include "fuzz/guest.h"

#include <string.h>
#include <sys/mman.h>

#include "core/error.h"
#include "util/cpio.h"
#include "util/fd.h"
#include "util/paths.h"
#include "qemu/fuzz/protocol.h"

static bool mentions(GMappedFile *file, const char *text)
{
    size_t bytes = g_mapped_file_get_length(file);

    return bytes &&
           memmem(g_mapped_file_get_contents(file), bytes, text, strlen(text));
}

bool fuzz_guest_check_modules(char **modules, GError **error)
{
    for (char **path = modules; path && *path; path++) {
        g_autoptr(GMappedFile) file = NULL;

        if (!g_file_test(*path, G_FILE_TEST_IS_REGULAR)) {
            return vidadc_fail(error, "module '%s': no such file", *path);
        }
        file = g_mapped_file_new(*path, false, error);
        if (!file) {
            return false;
        }
        if (!mentions(file, "vermagic=")) {
            return vidadc_fail(error, "'%s' is not a kernel module", *path);
        }
        if (!mentions(file, "__sanitizer_cov_trace_pc")) {
            return vidadc_fail(error,
                               "'%s' is not built for the fuzzing kernel; use "
                               "scripts/guest-module FOLDER fuzz",
                               *path);
        }
    }
    return true;
}

bool fuzz_guest_build(GError **error)
{
    g_autofree char *script = paths_emulator("../../scripts/fuzz-setup");
    int status;

    if (!g_file_test(script, G_FILE_TEST_IS_EXECUTABLE)) {
        return vidadc_fail(error, "fuzzing builds a kernel, so it needs "
                                  "build/bin/vidadc of a source checkout");
    }
    return g_spawn_sync(NULL, (char *[]){ script, NULL }, NULL,
                        G_SPAWN_CHILD_INHERITS_STDIN, NULL, NULL, NULL, NULL,
                        &status, error) &&
           (!status || vidadc_fail(error, "scripts/fuzz-setup failed"));
}

static bool add_file(GString *archive, const char *name, const char *path,
                     GError **error)
{
    g_autofree char *contents = NULL;
    gsize bytes;

    if (!g_file_get_contents(path, &contents, &bytes, error)) {
        return false;
    }
    cpio_add_file(archive, name, contents, bytes);
    return true;
}

static GPtrArray *list_modules(char **modules)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    bool own_bridge = true;

    for (char **path = modules; path && *path; path++) {
        g_autofree char *name = g_path_get_basename(*path);

        own_bridge &= !g_str_equal(name, FUZZ_BRIDGE_MODULE);
        g_ptr_array_add(paths, g_strdup(*path));
    }
    if (!modules) {
        g_ptr_array_add(paths, paths_data("fuzz/ad9883.ko"));
        g_ptr_array_add(paths, paths_data("fuzz/sda9206.ko"));
    }
    if (own_bridge) {
        g_ptr_array_add(paths, paths_data("fuzz/" FUZZ_BRIDGE_MODULE));
    }
    return paths;
}

static bool add_modules(GString *archive, char **modules, GError **error)
{
    g_autoptr(GPtrArray) paths = list_modules(modules);

    cpio_add_folder(archive, "modules");
    for (guint i = 0; i < paths->len; i++) {
        g_autofree char *base = g_path_get_basename(paths->pdata[i]);
        g_autofree char *name = g_strdup_printf("modules/%04u-%.200s", i, base);

        if (!add_file(archive, name, paths->pdata[i], error)) {
            return false;
        }
    }
    cpio_finish(archive);
    return true;
}

int fuzz_guest_pack(char **modules, GError **error)
{
    g_autofree char *path = paths_data("fuzz/agent.cpio"), *agent = NULL;
    g_autoptr(GString) archive = g_string_new(NULL);
    gsize agent_bytes;
    int fd;

    if (!g_file_get_contents(path, &agent, &agent_bytes, error) ||
        !add_modules(archive, modules, error)) {
        return -1;
    }
    fd = memfd_create("vidadc-initramfs", 0);
    if (fd < 0 || !fd_write_all(fd, agent, agent_bytes) ||
        !fd_write_all(fd, archive->str, archive->len)) {
        fd_fail(error, "cannot make the initramfs");
        return -1;
    }
    return fd;
}
