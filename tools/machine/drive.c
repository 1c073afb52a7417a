/* SPDX-License-Identifier: MIT */
#include "machine/drive.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "core/error.h"
#include "util/fd.h"

#define ERASED_FLASH 0xff
#define MIN_CARD_BYTES (1 << 20)

static bool open_file(Drive *drive, const char *what, const char *path,
                      GError **error)
{
    g_autoptr(GMappedFile) file = fd_map_input(what, path, error);

    drive->path = g_strdup(path);
    drive->file_bytes = file ? (int64_t)g_mapped_file_get_length(file) : 0;
    return file && (drive->file_bytes ||
                    vidadc_fail(error, "%s '%s' is empty", what, path));
}

bool drive_open_flash(Drive *drive, const char *path, const char *interface,
                      int64_t capacity_bytes, GError **error)
{
    if (!open_file(drive, "flash image", path, error)) {
        return false;
    }
    drive->interface = interface;
    drive->bytes = capacity_bytes ? capacity_bytes : drive->file_bytes;
    drive->blank = ERASED_FLASH;
    return drive->file_bytes <= drive->bytes ||
           vidadc_fail(error,
                       "flash image '%s' has %" PRId64
                       " bytes, but the board's "
                       "flash ends at offset %#" PRIx64,
                       path, drive->file_bytes, drive->bytes);
}

/* QEMU takes only cards whose size is a power of two. */
bool drive_open_card(Drive *drive, const char *path, GError **error)
{
    if (!open_file(drive, "SD image", path, error)) {
        return false;
    }
    drive->interface = "sd";
    for (drive->bytes = MIN_CARD_BYTES; drive->bytes < drive->file_bytes;) {
        drive->bytes *= 2;
    }
    return true;
}

static bool copy_and_fill(int fd, const Drive *drive, GError **error)
{
    g_autoptr(GMappedFile) file = fd_map_input("image", drive->path, error);
    size_t bytes = file ? g_mapped_file_get_length(file) : 0;
    size_t blanks =
        drive->blank ? (size_t)MAX(drive->bytes - (int64_t)bytes, 0) : 0;
    g_autofree void *blank = memset(g_malloc(blanks + 1), drive->blank, blanks);

    return file &&
           ((fd_write_all(fd, g_mapped_file_get_contents(file), bytes) &&
             fd_write_all(fd, blank, blanks) && !ftruncate(fd, drive->bytes)) ||
            fd_fail(error, "cannot copy the image"));
}

bool drive_add(Qemu *qemu, const Drive *drive, GError **error)
{
    g_autofree char *quoted = NULL;
    int fd;

    if (!drive->path) {
        return true;
    }
    /* A file of the right size, which may be gigabytes, needs no copy. */
    if (drive->file_bytes == drive->bytes) {
        quoted = qemu_quote(drive->path);
        qemu_add_printf(qemu, "-drive",
                        "if=%s,format=raw,snapshot=on,file.filename=%s",
                        drive->interface, quoted);
        return true;
    }
    fd = qemu_add_file(qemu, error);
    qemu_add_printf(qemu, "-drive",
                    "if=%s,format=raw,file.locking=off,file=" QEMU_FILE_FORMAT,
                    drive->interface, fd);
    return fd >= 0 && copy_and_fill(fd, drive, error);
}
