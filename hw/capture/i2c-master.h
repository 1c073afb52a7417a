/* SPDX-License-Identifier: MIT */
/* An I2C master with the registers of the OpenCores one. */
#ifndef VIDADC_I2C_MASTER_H
#define VIDADC_I2C_MASTER_H

#include "capture/host.h"

enum {
    VIDADC_I2C_FREE,
    VIDADC_I2C_ADDRESSING, /* after a start condition */
    VIDADC_I2C_UNANSWERED,
    VIDADC_I2C_WRITING,
    VIDADC_I2C_READING,
};

typedef struct VidadcI2cMaster {
    uint8_t prescale[2];
    uint8_t control;
    uint8_t to_send, received;
    uint8_t phase;
    bool nacked, irq;
} VidadcI2cMaster;

void vidadc_i2c_master_reset(VidadcI2cMaster *master,
                             const VidadcCaptureHost *host);
uint8_t vidadc_i2c_master_read(const VidadcI2cMaster *master, uint32_t offset);
void vidadc_i2c_master_write(VidadcI2cMaster *master,
                             const VidadcCaptureHost *host, uint32_t offset,
                             uint8_t value);
bool vidadc_i2c_master_irq(const VidadcI2cMaster *master);

#endif
