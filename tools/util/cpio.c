/* SPDX-License-Identifier: MIT */
#include "util/cpio.h"

#include <string.h>
#include <sys/stat.h>

#define ALIGNMENT_BYTES 4

static void append_aligned(GString *cpio, const char *data, size_t bytes)
{
    g_string_append_len(cpio, data, (gssize)bytes);
    while (cpio->len % ALIGNMENT_BYTES) {
        g_string_append_c(cpio, '\0');
    }
}

static void add(GString *cpio, const char *name, unsigned mode,
                const char *data, size_t bytes)
{
    enum {
        MODE = 1,
        LINKS = 4,
        FILE_BYTES = 6,
        NAME_BYTES = 11,
        FIELDS = 13
    };
    const size_t fields[FIELDS] = { [MODE] = mode,
                                    [LINKS] = 1,
                                    [FILE_BYTES] = bytes,
                                    [NAME_BYTES] = strlen(name) + 1 };

    g_string_append(cpio, "070701");
    for (int i = 0; i < FIELDS; i++) {
        g_string_append_printf(cpio, "%08zx", fields[i]);
    }
    append_aligned(cpio, name, fields[NAME_BYTES]);
    append_aligned(cpio, data, bytes);
}

void cpio_add_folder(GString *cpio, const char *name)
{
    add(cpio, name, S_IFDIR | 0755, "", 0);
}

void cpio_add_file(GString *cpio, const char *name, const char *data,
                   size_t bytes)
{
    add(cpio, name, S_IFREG | 0644, data, bytes);
}

void cpio_finish(GString *cpio)
{
    add(cpio, "TRAILER!!!", 0, "", 0);
}
