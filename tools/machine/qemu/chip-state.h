/* SPDX-License-Identifier: MIT */
/* What the chip in a running QEMU says of itself, from its JSON properties. */
#ifndef VIDADC_TOOLS_MACHINE_QEMU_CHIP_STATE_H
#define VIDADC_TOOLS_MACHINE_QEMU_CHIP_STATE_H

#include "machine/machine.h"
#include "machine/qemu/qmp.h"

/* By their numbers; those that the chip lacks are 0. */
typedef struct ChipRegisters {
    uint8_t values[UINT8_MAX + 1];
} ChipRegisters;

bool qmp_registers(Qmp *qmp, const char *id, ChipRegisters *registers,
                   GError **error);
/* A register of any kind of device, or a byte of an EEPROM */
bool qmp_device_byte(Qmp *qmp, const Device *device, int address,
                     uint8_t *value, GError **error);

/* These give an array as vidadc_chip_diagnose() does, or NULL. */
GArray *qmp_findings(Qmp *qmp, const char *id, GError **error);
/*
 * Of every digitizer in QEMU, even one that the user's arguments have added.
 * Those of a further one begin with its name, and have no writes.
 */
GArray *qmp_all_findings(Qmp *qmp, const Machine *machine, GError **error);
/* The same, and it takes the first @chips from the caller; they may be NULL. */
GArray *qmp_add_further_findings(Qmp *qmp, const Machine *machine,
                                 GArray *chips, GError **error);
GArray *findings_parse(const char *json, GError **error);

/*
 * A Linux driver turns the chip off while nothing is captured. At such a time
 * this makes notes of the @findings that say so.
 */
void findings_excuse_idle_chip(GArray *findings, const Machine *machine,
                               Qmp *qmp);

/* When the capture device last gave the guest an unspoilt frame; 0 for never */
bool qmp_frame_done_ns(Qmp *qmp, int64_t *time_ns, GError **error);

#endif
