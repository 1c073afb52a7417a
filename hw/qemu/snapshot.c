/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "migration/qemu-file-types.h"
#include "qemu/error-report.h"
#include "core/archive.h"
#include "snapshot.h"

int vidadc_state_put(QEMUFile *file, void *opaque, size_t size,
                     const VMStateField *field, JSONWriter *description)
{
    g_autoptr(GBytes) bytes =
        ((const VidadcStateInfo *)field->info)->save(opaque);
    gsize length;
    const uint8_t *data = g_bytes_get_data(bytes, &length);

    qemu_put_be32(file, length);
    qemu_put_buffer(file, data, length);
    return 0;
}

int vidadc_state_get(QEMUFile *file, void *opaque, size_t size,
                     const VMStateField *field)
{
    uint32_t length = qemu_get_be32(file);
    g_autofree uint8_t *data = g_malloc(VIDADC_ARCHIVE_MAX_BYTES);
    g_autoptr(GBytes) bytes = NULL;
    g_autoptr(GError) error = NULL;

    if (length > VIDADC_ARCHIVE_MAX_BYTES ||
        qemu_get_buffer(file, data, length) != length) {
        error_report("cannot load the snapshot: a device's state is cut short");
        return -EINVAL;
    }
    bytes = g_bytes_new(data, length);
    if (!((const VidadcStateInfo *)field->info)->load(opaque, bytes, &error)) {
        error_report("%s", error->message);
        return -EINVAL;
    }
    return 0;
}
