/* SPDX-License-Identifier: MIT */
#include "panel/uploads.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/error.h"
#include "util/fd.h"

#define MAX_UPLOADS 100
#define MAX_TOTAL_MIB 256
#define NAME_DIGITS 8

Uploads *uploads_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)upload_free);
}

void uploads_free(Uploads *uploads)
{
    g_ptr_array_unref(uploads);
}

static bool check_room(const Uploads *uploads, size_t bytes, GError **error)
{
    for (guint i = 0; i < uploads->len; i++) {
        bytes += ((const Upload *)uploads->pdata[i])->bytes;
    }
    return (uploads->len < MAX_UPLOADS && bytes <= (size_t)MAX_TOTAL_MIB
                                                       << 20) ||
           vidadc_fail(error,
                       "a run takes %d dropped pictures, of %d MiB in all",
                       MAX_UPLOADS, MAX_TOTAL_MIB);
}

/* It keeps a plain extension, for the sake of the user's other programs. */
static char *make_name(const char *label, const void *data, size_t bytes)
{
    g_autofree char *sum =
        g_compute_checksum_for_data(G_CHECKSUM_SHA256, data, bytes);
    bool plain = g_regex_match_simple("\\.[A-Za-z0-9]{1,4}\\z", label, 0, 0);

    return g_strdup_printf("picture-%.*s%s", NAME_DIGITS, sum,
                           plain ? strrchr(label, '.') : "");
}

Upload *upload_new(const Uploads *uploads, const char *label, const void *data,
                   size_t bytes, GError **error)
{
    g_autoptr(Upload) upload = NULL;

    if (!check_room(uploads, bytes, error)) {
        return NULL;
    }
    upload = g_new0(Upload, 1);
    upload->fd = memfd_create("vidadc-upload", MFD_CLOEXEC);
    if (upload->fd < 0 || !fd_write_all(upload->fd, data, bytes)) {
        fd_fail(error, "cannot keep the picture");
        return NULL;
    }
    upload->label = g_utf8_make_valid(label, -1);
    upload->name = make_name(upload->label, data, bytes);
    upload->path = g_strdup_printf("/proc/%d/fd/%d", getpid(), upload->fd);
    upload->bytes = bytes;
    return g_steal_pointer(&upload);
}

void upload_free(Upload *upload)
{
    if (upload->fd >= 0) {
        close(upload->fd);
    }
    g_free(upload->name);
    g_free(upload->label);
    g_free(upload->path);
    g_free(upload);
}

const Upload *uploads_add_file(Uploads *uploads, const char *path)
{
    static const char plain[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-.";
    Upload upload = { .fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) };

    if (upload.fd < 0) {
        return NULL;
    }
    upload.name = g_strcanon(g_path_get_basename(path), plain, '_');
    upload.label = g_filename_display_basename(path);
    upload.path = g_strdup(path);
    g_ptr_array_add(uploads, g_memdup2(&upload, sizeof(upload)));
    return uploads->pdata[uploads->len - 1];
}

const Upload *uploads_find(const Uploads *uploads, const char *key)
{
    for (guint i = 0; i < uploads->len; i++) {
        const Upload *upload = uploads->pdata[i];

        if (g_str_equal(upload->name, key) || g_str_equal(upload->path, key)) {
            return upload;
        }
    }
    return NULL;
}
