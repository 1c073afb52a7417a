/* SPDX-License-Identifier: MIT */
/* A guest that stands still except while a test moves virtual time on. */
#ifndef VIDADC_TOOLS_TEST_STEPPER_H
#define VIDADC_TOOLS_TEST_STEPPER_H

#include "machine/qmp.h"
#include "machine/machine.h"
#include "test/frame.h"

typedef struct Machine {
    Qemu *qemu;
    Qmp *qmp;
    int64_t now_ns;
    int i2c_log_fd, qemu_log_fd;

    /* Whole lines of all channels, as they came; any bytes at all. */
    GString *console;
    struct {
        int fd;
        GString *unfinished;
    } channels[2];
} Machine;

Machine *machine_start(const RunPlan *plan, char **qemu_arguments,
                       GError **error);
/* Ends QEMU. The console and the logs are complete after that. */
void machine_stop(Machine *machine);
void machine_free(Machine *machine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Machine, machine_free)

bool machine_run_until(Machine *machine, int64_t time_ns, GError **error);

/* @object is an id. Values are text, whatever the property's type. */
bool machine_set(Machine *machine, const char *object, const char *property,
                 const char *value, GError **error);
char *machine_get(Machine *machine, const char *object, const char *property,
                  GError **error);
bool machine_screen(Machine *machine, Frame *frame, GError **error);

#endif
