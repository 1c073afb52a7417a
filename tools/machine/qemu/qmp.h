/* SPDX-License-Identifier: MIT */
/* A private QMP monitor on a QEMU of ours. */
#ifndef VIDADC_TOOLS_MACHINE_QEMU_QMP_H
#define VIDADC_TOOLS_MACHINE_QEMU_QMP_H

#include <json-glib/json-glib.h>

#include "machine/qemu/process.h"
#include "util/frame.h"

typedef struct Qmp Qmp;

/* Call before qemu_start(). */
Qmp *qmp_new(Qemu *qemu, GError **error);
void qmp_free(Qmp *qmp);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Qmp, qmp_free)

/* @arguments may be NULL. Returns the command's result, or NULL. */
JsonNode *qmp_execute(Qmp *qmp, const char *command, JsonObject *arguments,
                      GError **error);
/* What a command of the human monitor prints, or NULL */
char *qmp_human_command(Qmp *qmp, const char *line, GError **error);
/* @id is a device's, a source's or a path. Values are text, of any type. */
bool qmp_set(Qmp *qmp, const char *id, const char *property, const char *value,
             GError **error);
bool qmp_set_number(Qmp *qmp, const char *id, const char *property,
                    int64_t value, GError **error);
char *qmp_get(Qmp *qmp, const char *id, const char *property, GError **error);
JsonNode *qmp_get_json(Qmp *qmp, const char *id, const char *property,
                       GError **error);
/* Replaces @frame with the display of @device, or for NULL, with the first. */
bool qmp_screendump(Qmp *qmp, const char *device, Frame *frame, GError **error);
/* Ends QEMU so that it closes its files, or failing that, kills it. */
void qmp_quit(Qmp *qmp);

#endif
