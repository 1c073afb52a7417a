/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The model's own snapshots, which it checks itself, as fields of a vmstate. */
#ifndef HW_VIDADC_SNAPSHOT_H
#define HW_VIDADC_SNAPSHOT_H

#include "migration/vmstate.h"

/* Both get the structure that the vmstate describes. */
typedef struct VidadcStateInfo {
    VMStateInfo info;
    GBytes *(*save)(void *opaque);
    bool (*load)(void *opaque, GBytes *bytes, GError **error);
} VidadcStateInfo;

int vidadc_state_get(QEMUFile *file, void *opaque, size_t size,
                     const VMStateField *field);
int vidadc_state_put(QEMUFile *file, void *opaque, size_t size,
                     const VMStateField *field, JSONWriter *description);

/* clang-format off */
#define VMSTATE_VIDADC(save, load) {                                           \
    .name = "model",                                                           \
    .flags = VMS_SINGLE,                                                       \
    .info = (const VMStateInfo *)&(const VidadcStateInfo){                     \
        { "vidadc", vidadc_state_get, vidadc_state_put }, save, load },        \
}
/* clang-format on */

#endif
