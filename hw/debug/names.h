/* SPDX-License-Identifier: MIT */
/* Registers and bus traffic in words. */
#ifndef VIDADC_NAMES_H
#define VIDADC_NAMES_H

#include <stdio.h>

#include "chip/chip.h"

#define VIDADC_MAX_REGISTER_FIELDS 8

typedef struct VidadcRegisterField {
    const char *name; /* NULL after the last */
    uint8_t mask;
    const char *meaning;
} VidadcRegisterField;

/* All that is said of a register. A table ends with a row that is all zero. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): released order */
struct VidadcRegisterName {
    int address;
    const char *name;
    VidadcRegisterField fields[VIDADC_MAX_REGISTER_FIELDS];
    const char *meaning;
    uint8_t reset;
    uint8_t read_only; /* bits that a write leaves alone */
    uint8_t reserved;  /* bits that should keep their reset value */
    bool undocumented; /* drivers write it, but the data sheet leaves it out */
};

extern const VidadcRegisterName vidadc_9883_names[], vidadc_sda9206_names[];
/* The rows that all chips of the family start from. */
const VidadcRegisterName *vidadc_register_names(const VidadcChip *chip);

/* "03=a8 PLL VCO_RANGE=2 CURRENT=5" */
char *vidadc_describe_register(const VidadcChip *chip, int address,
                               uint8_t value);
/* A line like that for each register. It has no side effects. */
char *vidadc_describe_registers(VidadcChip *chip, int64_t now_ns);
/* The same as an array in JSON, with a number, value, name and fields each. */
char *vidadc_registers_json(VidadcChip *chip, int64_t now_ns);
/* "write 03=a8 PLL ..." */
char *vidadc_describe_bus_event(const VidadcChip *chip,
                                const VidadcBusEvent *event);
/* The same without "read" or "write", for a list that shows which it is. */
char *vidadc_describe_bus_detail(const VidadcChip *chip,
                                 const VidadcBusEvent *event);
/* Writes such a text as a line of the I2C log. */
void vidadc_log_line(FILE *log, int64_t time_ns, const char *text);
/* Of a register of the capture device. */
const char *vidadc_capture_register_name(uint32_t offset);

#endif
