/* SPDX-License-Identifier: MIT */
#include "util/cpio.h"

#include <string.h>
#include <sys/stat.h>

#define ALIGNMENT_BYTES 4

static void append_aligned(GString *archive, const char *data, size_t bytes)
{
    g_string_append_len(archive, data, (gssize)bytes);
    while (archive->len % ALIGNMENT_BYTES) {
        g_string_append_c(archive, '\0');
    }
}

static void add(GString *archive, const char *name, unsigned mode,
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

    g_string_append(archive, "070701");
    for (int i = 0; i < FIELDS; i++) {
        g_string_append_printf(archive, "%08zx", fields[i]);
    }
    append_aligned(archive, name, fields[NAME_BYTES]);
    append_aligned(archive, data, bytes);
}

void cpio_add_folder(GString *archive, const char *name)
{
    add(archive, name, S_IFDIR | 0755, "", 0);
}

void cpio_add_file(GString *archive, const char *name, const char *data,
                   size_t bytes)
{
    add(archive, name, S_IFREG | 0644, data, bytes);
}

void cpio_finish(GString *archive)
{
    add(archive, "TRAILER!!!", 0, "", 0);
}
