/* SPDX-License-Identifier: MIT */
#include "capture/i2c-master.h"

#include "capture/capture-regs.h"

#define RELEASED_BUS 0xff

static void stop(VidadcI2cMaster *master, const VidadcCaptureHost *host)
{
    if (master->phase != VIDADC_I2C_FREE) {
        host->i2c_stop(host->opaque);
    }
    master->phase = VIDADC_I2C_FREE;
}

void vidadc_i2c_master_reset(VidadcI2cMaster *master,
                             const VidadcCaptureHost *host)
{
    stop(master, host);
    *master = (VidadcI2cMaster){ .prescale = { 0xff, 0xff } };
}

static bool send(VidadcI2cMaster *master, const VidadcCaptureHost *host)
{
    bool reading = master->to_send & 1;

    if (master->phase != VIDADC_I2C_ADDRESSING) {
        return master->phase == VIDADC_I2C_WRITING &&
               host->i2c_write(host->opaque, master->to_send);
    }
    if (!host->i2c_start(host->opaque, master->to_send >> 1, reading)) {
        master->phase = VIDADC_I2C_UNANSWERED;
        return false;
    }
    master->phase = reading ? VIDADC_I2C_READING : VIDADC_I2C_WRITING;
    return true;
}

static void receive(VidadcI2cMaster *master, const VidadcCaptureHost *host,
                    bool acknowledge)
{
    master->received = RELEASED_BUS;
    master->nacked = !acknowledge;
    if (master->phase == VIDADC_I2C_READING) {
        master->received = host->i2c_read(host->opaque, acknowledge);
        /* A slave that gets no acknowledge sends no more. */
        master->phase =
            acknowledge ? VIDADC_I2C_READING : VIDADC_I2C_UNANSWERED;
    }
}

static void command(VidadcI2cMaster *master, const VidadcCaptureHost *host,
                    uint8_t bits)
{
    if (bits & VIDADC_CAP_I2C_COMMAND_IRQ_ACK) {
        master->irq = false;
    }
    /* As in the original, a start goes out only together with a byte. */
    if (!(master->control & VIDADC_CAP_I2C_CONTROL_ENABLE) ||
        !(bits & (VIDADC_CAP_I2C_COMMAND_READ | VIDADC_CAP_I2C_COMMAND_WRITE |
                  VIDADC_CAP_I2C_COMMAND_STOP))) {
        return;
    }
    if (bits & VIDADC_CAP_I2C_COMMAND_START) {
        master->phase = VIDADC_I2C_ADDRESSING;
    }
    if (bits & VIDADC_CAP_I2C_COMMAND_READ) {
        receive(master, host, !(bits & VIDADC_CAP_I2C_COMMAND_NACK));
    } else if (bits & VIDADC_CAP_I2C_COMMAND_WRITE) {
        master->nacked = !send(master, host);
    }
    if (bits & VIDADC_CAP_I2C_COMMAND_STOP) {
        stop(master, host);
    }
    master->irq = true;
}

uint8_t vidadc_i2c_master_read(const VidadcI2cMaster *master, uint32_t offset)
{
    switch (offset) {
    case VIDADC_CAP_I2C_PRESCALE_LO:
    case VIDADC_CAP_I2C_PRESCALE_HI:
        return master->prescale[offset == VIDADC_CAP_I2C_PRESCALE_HI];
    case VIDADC_CAP_I2C_CONTROL:
        return master->control;
    case VIDADC_CAP_I2C_DATA:
        return master->received;
    default:
        return (uint8_t)(master->irq * VIDADC_CAP_I2C_STATUS_IRQ |
                         master->nacked * VIDADC_CAP_I2C_STATUS_NACK |
                         (master->phase != VIDADC_I2C_FREE) *
                             VIDADC_CAP_I2C_STATUS_BUSY);
    }
}

void vidadc_i2c_master_write(VidadcI2cMaster *master,
                             const VidadcCaptureHost *host, uint32_t offset,
                             uint8_t value)
{
    switch (offset) {
    case VIDADC_CAP_I2C_PRESCALE_LO:
    case VIDADC_CAP_I2C_PRESCALE_HI:
        master->prescale[offset == VIDADC_CAP_I2C_PRESCALE_HI] = value;
        break;
    case VIDADC_CAP_I2C_CONTROL:
        master->control = value & (VIDADC_CAP_I2C_CONTROL_ENABLE |
                                   VIDADC_CAP_I2C_CONTROL_IRQ_ENABLE);
        break;
    case VIDADC_CAP_I2C_DATA:
        master->to_send = value;
        break;
    default:
        command(master, host, value);
    }
}

bool vidadc_i2c_master_irq(const VidadcI2cMaster *master)
{
    return master->irq && (master->control & VIDADC_CAP_I2C_CONTROL_IRQ_ENABLE);
}
