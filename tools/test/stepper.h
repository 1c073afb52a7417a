/* SPDX-License-Identifier: MIT */
/* A guest that stands still except while a test moves virtual time on. */
#ifndef VIDADC_TOOLS_TEST_STEPPER_H
#define VIDADC_TOOLS_TEST_STEPPER_H

#include "machine/qmp.h"
#include "machine/machine.h"
#include "test/frame.h"

typedef struct Stepper {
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
} Stepper;

Stepper *stepper_start(const Machine *machine, GError **error);
/* Ends QEMU. The console and the logs are complete after that. */
void stepper_stop(Stepper *stepper);
void stepper_free(Stepper *stepper);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Stepper, stepper_free)

bool stepper_run_until(Stepper *stepper, int64_t time_ns, GError **error);

/* @object is an id. Values are text, whatever the property's type. */
bool stepper_set(Stepper *stepper, const char *object, const char *property,
                 const char *value, GError **error);
char *stepper_get(Stepper *stepper, const char *object, const char *property,
                  GError **error);
bool stepper_screen(Stepper *stepper, Frame *frame, GError **error);

#endif
