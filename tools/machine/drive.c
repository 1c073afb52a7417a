/* SPDX-License-Identifier: MIT */
#include "machine/drive.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "core/error.h"
#include "util/fd.h"

#define ERASED_FLASH 0xff
#define MIN_CARD_BYTES (1 << 20)
/* That of SDXC */
#define MAX_IMAGE_MEGABYTES (2 << 20)
#define CLUSTER_BITS 16
#define CLUSTER_BYTES (INT64_C(1) << CLUSTER_BITS)

static bool open_file(Drive *drive, const char *what, const char *path,
                      GError **error)
{
    drive->path = g_strdup(path);
    drive->file_bytes =
        fd_measure_input(what, path, MAX_IMAGE_MEGABYTES, error);
    return drive->file_bytes > 0 ||
           (!drive->file_bytes &&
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
    size_t blanks = (size_t)MAX(drive->bytes - (int64_t)bytes, 0);
    g_autofree void *blank = memset(g_malloc(blanks + 1), drive->blank, blanks);

    return file &&
           ((fd_write_all(fd, g_mapped_file_get_contents(file), bytes) &&
             fd_write_all(fd, blank, blanks)) ||
            fd_fail(error, "cannot copy the image"));
}

/*
 * A qcow2 image of version 2 that holds nothing: its header, and two tables of
 * zeros. It shows its backing file, and zeros after that file's end.
 */
static bool write_overlay(int fd, int64_t bytes, GError **error)
{
    const int64_t bytes_per_entry =
        CLUSTER_BYTES * (CLUSTER_BYTES / (int64_t)sizeof(uint64_t));
    const struct {
        char magic[4];
        uint32_t version;
        uint64_t backing_name_offset;
        uint32_t backing_name_bytes, cluster_bits;
        uint64_t bytes;
        uint32_t encryption, top_table_entries;
        uint64_t top_table_offset, reference_table_offset;
        uint32_t reference_table_clusters, snapshots;
    } header = {
        .magic = { 'Q', 'F', 'I', '\xfb' },
        .version = GUINT32_TO_BE(2),
        .cluster_bits = GUINT32_TO_BE(CLUSTER_BITS),
        .bytes = GUINT64_TO_BE(bytes),
        .top_table_entries =
            GUINT32_TO_BE((uint32_t)(bytes / bytes_per_entry + 1)),
        .top_table_offset = GUINT64_TO_BE(CLUSTER_BYTES),
        .reference_table_offset = GUINT64_TO_BE(2 * CLUSTER_BYTES),
        .reference_table_clusters = GUINT32_TO_BE(1),
    };

    return (fd_write_all(fd, &header, sizeof(header)) &&
            !ftruncate(fd, 3 * CLUSTER_BYTES)) ||
           fd_fail(error, "cannot make the card's image");
}

bool drive_add(Qemu *qemu, const Drive *drive, GError **error)
{
    g_autofree char *quoted = drive->path ? qemu_quote(drive->path) : NULL;
    int fd;

    if (!drive->path) {
        return true;
    }
    if (drive->file_bytes == drive->bytes) {
        qemu_add_printf(qemu, "-drive",
                        "if=%s,format=raw,snapshot=on,file.filename=%s",
                        drive->interface, quoted);
        return true;
    }
    fd = qemu_add_file(qemu, error);
    if (fd < 0) {
        return false;
    }
    /* Only a flash is copied. A card may have gigabytes. */
    if (drive->blank) {
        qemu_add_printf(
            qemu, "-drive",
            "if=%s,format=raw,file.locking=off,file=" QEMU_FILE_FORMAT,
            drive->interface, fd);
        return copy_and_fill(fd, drive, error);
    }
    qemu_add_printf(qemu, "-drive",
                    "if=%s,format=qcow2,snapshot=on,file.locking=off,"
                    "file.filename=" QEMU_FILE_FORMAT
                    ",backing.driver=raw,backing.file.filename=%s",
                    drive->interface, fd, quoted);
    return write_overlay(fd, drive->bytes, error);
}
