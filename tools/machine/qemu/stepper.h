/* SPDX-License-Identifier: MIT */
/*
 * A running machine that stands still except while virtual time is moved on.
 * Whatever is done to it or read from it in between happens at the same
 * instruction in every run.
 */
#ifndef VIDADC_TOOLS_MACHINE_QEMU_STEPPER_H
#define VIDADC_TOOLS_MACHINE_QEMU_STEPPER_H

#include "machine/machine.h"
#include "machine/qemu/qmp.h"

/* How often a guest is looked at; part of the scenario format. */
#define STEPPER_SLICE_NS (20 * VIDADC_NS_PER_MS)
#define STEPPER_NOT_EXITED (-1)
#define STEPPER_UNKNOWN (-1)
#define STEPPER_INTERRUPTED "the run was interrupted"

typedef struct StepperSettings {
    bool keeps_logs;    /* the I2C log and QEMU's own */
    bool may_pause;     /* the user may stop the machine for any time */
    bool traces;        /* for stepper_take_trace() */
    bool takes_keys;    /* our terminal passes on each key, unechoed */
    gint64 deadline_us; /* in monotonic time; 0 for none */
} StepperSettings;

typedef struct Stepper {
    StepperSettings settings;
    Qemu *qemu;
    Qmp *qmp;
    GuestChannels channels;
    int pacer_fd, i2c_log_fd, qemu_log_fd;
    bool started; /* QEMU has, so it may be asked */
    int64_t now_ns;

    /* Any bytes at all. Linux has two channels, which mix in whole lines. */
    GString *console;
    GString *unfinished[2], *events;

    char *crash_report;  /* the lines that Linux left; or NULL */
    int64_t exit_status; /* from semihosting */
    int resets;          /* the caller may zero this */
    uint64_t reset_pc;
    bool locked_up;

    int64_t mark_ns;
    size_t mark_console_bytes;
} Stepper;

Stepper *stepper_new(const Machine *machine, StepperSettings settings,
                     GError **error);
/* Starts QEMU, and waits until the machine stands at time 0. */
bool stepper_start(Stepper *stepper, GError **error);
/* Ends QEMU. The console and the logs are complete after that. */
void stepper_stop(Stepper *stepper);
void stepper_free(Stepper *stepper);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Stepper, stepper_free)

/*
 * Runs for a slice, or up to @end_ns if that is sooner. The error is
 * G_IO_ERROR_CLOSED if QEMU has ended well, and G_IO_ERROR_TIMED_OUT at the
 * deadline.
 */
bool stepper_run_slice(Stepper *stepper, int64_t end_ns, GError **error);
/* The same in one go, which is quicker; for a few slices at most. */
bool stepper_run_until(Stepper *stepper, int64_t time_ns, GError **error);

/* Remembers the machine's state once, and later goes back to it. */
bool stepper_mark(Stepper *stepper, GError **error);
bool stepper_rewind(Stepper *stepper, GError **error);

/* The vidadc-tracer's news; NULL if QEMU has gone. */
JsonNode *stepper_take_trace(Stepper *stepper);

/* Those that addressed the chip; STEPPER_UNKNOWN if QEMU has gone. */
int stepper_count_transfers(Stepper *stepper);
/* The same for all the devices on its bus */
int stepper_count_bus_transfers(Stepper *stepper);
/* A sentence about the resets that were counted */
char *stepper_describe_resets(const Stepper *stepper);

#endif
