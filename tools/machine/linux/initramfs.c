/* SPDX-License-Identifier: MIT */
#include "machine/linux/initramfs.h"

#include <string.h>

#include "core/error.h"
#include "machine/linux/modules.h"
#include "util/cpio.h"
#include "util/fd.h"

static bool mentions(GMappedFile *file, const char *text)
{
    size_t bytes = g_mapped_file_get_length(file);

    return bytes &&
           memmem(g_mapped_file_get_contents(file), bytes, text, strlen(text));
}

bool initramfs_check_module(const char *path, const char *symbol,
                            bool *has_symbol, GError **error)
{
    g_autoptr(GMappedFile) file = fd_map_input("module", path, error);

    if (!file) {
        return false;
    }
    if (symbol) {
        *has_symbol = mentions(file, symbol);
    }
    /* The guest's insmod unpacks these by itself. */
    return mentions(file, "vermagic=") ||
           (!symbol && g_regex_match_simple("\\.ko\\.(xz|gz|bz2)$", path,
                                            G_REGEX_RAW, 0)) ||
           vidadc_fail(error, "'%s' is not a kernel module", path);
}

bool initramfs_add_modules(GString *cpio, const char *folder, char **modules,
                           GError **error)
{
    g_autofree char *info_folder = g_strconcat(folder, ".info", NULL);

    cpio_add_folder(cpio, folder);
    cpio_add_folder(cpio, info_folder);
    for (int i = 0; modules && modules[i]; i++) {
        g_autofree char *base = g_path_get_basename(modules[i]);
        g_autofree char *name =
            g_strdup_printf("%s/%04d-%.200s", folder, i, base);
        g_autofree char *info_name =
            g_strconcat(info_folder, strrchr(name, '/'), NULL);
        g_autofree char *info = NULL;
        g_autoptr(GMappedFile) file = fd_map_input("module", modules[i], error);

        if (!file) {
            return false;
        }
        if (cpio->len + g_mapped_file_get_length(file) >
            (size_t)FD_MAX_MAPPED_MEGABYTES << 20) {
            return vidadc_fail(
                error, "the modules are over the limit of %d MiB in all",
                FD_MAX_MAPPED_MEGABYTES);
        }
        cpio_add_file(cpio, name, g_mapped_file_get_contents(file),
                      g_mapped_file_get_length(file));
        info = modules_info(modules[i]);
        cpio_add_file(cpio, info_name, info, strlen(info));
    }
    return true;
}

static bool append(int fd, const char *data, size_t bytes, GError **error)
{
    return fd_write_all(fd, data, bytes) ||
           fd_fail(error, "cannot make the initramfs");
}

bool initramfs_write(int fd, char **built, GString *cpio, GError **error)
{
    for (; *built; built++) {
        g_autoptr(GMappedFile) file = fd_map_input("guest", *built, error);

        if (!file || !append(fd, g_mapped_file_get_contents(file),
                             g_mapped_file_get_length(file), error)) {
            return false;
        }
    }
    cpio_finish(cpio);
    return append(fd, cpio->str, cpio->len, error);
}
