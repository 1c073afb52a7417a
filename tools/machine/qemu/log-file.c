/* SPDX-License-Identifier: MIT */
#include "machine/qemu/log-file.h"

#include <fcntl.h>
#include <stdint.h>
#include <sys/stat.h>
#include <unistd.h>

#define END_BYTES ((off_t)4 << 20)

static off_t middle_bytes(int fd)
{
    struct stat status;

    return fstat(fd, &status) ? 0 : MAX(status.st_size - 2 * END_BYTES, 0);
}

void log_file_trim(int fd)
{
    off_t bytes = middle_bytes(fd);

    if (bytes) {
        (void)fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                        END_BYTES, bytes);
    }
}

static void append_end(GString *text, int fd, off_t offset)
{
    g_autofree char *end = g_malloc(END_BYTES);
    ssize_t bytes = pread(fd, end, END_BYTES, offset);

    g_string_append_len(text, end, MAX(bytes, 0));
}

GString *log_file_read(int fd)
{
    off_t left_out = middle_bytes(fd);
    GString *text = g_string_new(NULL);

    append_end(text, fd, 0);
    if (left_out) {
        g_string_append_printf(text, "\n[%jd bytes are left out]\n",
                               (intmax_t)left_out);
    }
    append_end(text, fd, END_BYTES + left_out);
    return text;
}
