/* SPDX-License-Identifier: MIT */
/* A Linux guest's initramfs: built cpio files, and then files of this run. */
#ifndef VIDADC_TOOLS_MACHINE_LINUX_INITRAMFS_H
#define VIDADC_TOOLS_MACHINE_LINUX_INITRAMFS_H

#include <glib.h>
#include <stdbool.h>

/* Is @path a kernel module that has @symbol? That may be NULL. */
bool initramfs_check_module(const char *path, const char *symbol,
                            bool *has_symbol, GError **error);

/*
 * Adds @folder to @cpio, with @modules named so that they sort in order. Each
 * has its modules_info() in FOLDER.info, since a guest is slow to search
 * megabytes.
 */
bool initramfs_add_modules(GString *cpio, const char *folder, char **modules,
                           GError **error);

/* Writes the files @built, and then @cpio, which it finishes, to @fd. */
bool initramfs_write(int fd, char **built, GString *cpio, GError **error);

#endif
