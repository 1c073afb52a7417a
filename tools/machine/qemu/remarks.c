/* SPDX-License-Identifier: MIT */
#include "machine/qemu/remarks.h"

void remarks_add_device(Qemu *qemu)
{
    qemu_add(qemu, "-device", "vidadc-remarks,id=" REMARKS_ID, NULL);
}

static void clear_remark(void *data)
{
    Remark *remark = data;

    g_free(remark->kind);
    g_free(remark->text);
}

GArray *remarks_fetch(Qmp *qmp)
{
    g_autoptr(JsonNode) reply = qmp_get_json(qmp, REMARKS_ID, "list", NULL);
    JsonArray *list = reply ? json_node_get_array(reply) : NULL;
    GArray *remarks = g_array_new(false, false, sizeof(Remark));

    g_array_set_clear_func(remarks, clear_remark);
    for (guint i = 0; list && i < json_array_get_length(list); i++) {
        JsonObject *entry = json_array_get_object_element(list, i);
        Remark remark = {
            .kind = g_strdup(json_object_get_string_member(entry, "kind")),
            .text = g_strdup(json_object_get_string_member(entry, "text")),
            .count = json_object_get_int_member(entry, "count"),
        };

        g_array_append_val(remarks, remark);
    }
    return remarks;
}
