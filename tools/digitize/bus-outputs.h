/* SPDX-License-Identifier: MIT */
/* The I2C log and the waveforms that digitize can write. */
#ifndef VIDADC_TOOLS_DIGITIZE_BUS_OUTPUTS_H
#define VIDADC_TOOLS_DIGITIZE_BUS_OUTPUTS_H

#include "debug/vcd.h"
#include "vidadc.h"

typedef struct BusOutputs {
    char *log_path, *vcd_path; /* the options; NULL for none */

    VidadcDigitizer *adc;
    FILE *log, *vcd_file;
    VidadcVcd *vcd;
    int64_t drawn_ns;
} BusOutputs;

bool bus_outputs_claim(const BusOutputs *outputs, GError **error);
bool bus_outputs_open(BusOutputs *outputs, VidadcDigitizer *adc,
                      GError **error);
/* At the handle's present time. It is a VidadcChipHost's bus_event. */
void bus_outputs_add(void *opaque, const VidadcBusEvent *event);
bool bus_outputs_close(BusOutputs *outputs, GError **error);
void bus_outputs_clear(BusOutputs *outputs);

#endif
