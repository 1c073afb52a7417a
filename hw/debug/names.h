/* SPDX-License-Identifier: MIT */
/* Registers and bus traffic in words. */
#ifndef VIDADC_NAMES_H
#define VIDADC_NAMES_H

#include "chip/chip.h"

#define VIDADC_MAX_REGISTER_FIELDS 8

/* A table of them ends with an entry that has no name. */
struct VidadcRegisterName {
    int address;
    const char *name;
    struct {
        const char *name;
        uint8_t mask;
    } fields[VIDADC_MAX_REGISTER_FIELDS];
};

extern const VidadcRegisterName vidadc_9883_names[], vidadc_sda9206_names[];
const VidadcRegisterName *vidadc_register_names(const VidadcChip *chip);

/* "03=a8 PLL VCO_RANGE=2 CURRENT=5" */
char *vidadc_describe_register(const VidadcChip *chip, int address,
                               uint8_t value);
/* A line like that for each register. It has no side effects. */
char *vidadc_describe_registers(VidadcChip *chip, int64_t now_ns);
/* "write 03=a8 PLL ..." */
char *vidadc_describe_bus_event(const VidadcChip *chip,
                                const VidadcBusEvent *event);
/* Of a register of the capture device. */
const char *vidadc_capture_register_name(uint32_t offset);

#endif
