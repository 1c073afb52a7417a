/* SPDX-License-Identifier: MIT */
/* The bus that the chip is on: as transfers, as bytes, and as two wires. */
#include "digitizer/digitizer.h"

#include <string.h>

#include "chip/bus-speed.h"
#include "core/error.h"

#define BITS_PER_BYTE 9 /* with the acknowledge */
#define RELEASED_BYTE 0xff

bool vidadc_digitizer_i2c_start(VidadcDigitizer *adc, uint8_t address,
                                bool reading)
{
    if (address != vidadc_chip_address(adc->chip)) {
        vidadc_digitizer_i2c_stop(adc);
        return false;
    }
    adc->state.addressed = true;
    /* A fault may reset the chip here. */
    vidadc_digitizer_outputs_changed(adc);
    return vidadc_chip_i2c_start(adc->chip, reading, adc->state.now_ns);
}

bool vidadc_digitizer_i2c_send(VidadcDigitizer *adc, uint8_t byte)
{
    vidadc_digitizer_outputs_changed(adc);
    return adc->state.addressed &&
           vidadc_chip_i2c_write(adc->chip, byte, adc->state.now_ns);
}

uint8_t vidadc_digitizer_i2c_receive(VidadcDigitizer *adc)
{
    return adc->state.addressed
               ? vidadc_chip_i2c_read(adc->chip, adc->state.now_ns)
               : RELEASED_BYTE;
}

void vidadc_digitizer_i2c_stop(VidadcDigitizer *adc)
{
    if (adc->state.addressed) {
        adc->state.addressed = false;
        vidadc_digitizer_outputs_changed(adc);
        vidadc_chip_i2c_stop(adc->chip);
    }
}

static void wait_for_byte(VidadcDigitizer *adc)
{
    vidadc_digitizer_wait(adc, vidadc_div_round(BITS_PER_BYTE * VIDADC_NS_PER_S,
                                                adc->state.i2c_hz));
}

static void receive(VidadcDigitizer *adc, const VidadcMessage *message)
{
    size_t length = message->length;

    for (size_t i = 0; i < length; i++) {
        wait_for_byte(adc);
        message->data[i] = vidadc_digitizer_i2c_receive(adc);
        if (message->kind == VIDADC_MESSAGE_READ_COUNTED) {
            length = MIN(length, 1u + message->data[0]);
        }
    }
}

static bool exchange(VidadcDigitizer *adc, const VidadcMessage *message,
                     GError **error)
{
    const char *name = vidadc_chip_model(adc->chip)->name;
    uint8_t address = vidadc_chip_address(adc->chip);
    bool reading = message->kind != VIDADC_MESSAGE_WRITE;

    wait_for_byte(adc);
    if (!vidadc_digitizer_i2c_start(adc, message->address, reading)) {
        return message->address == address
                   ? vidadc_fail_as(error, VIDADC_ERROR_NACK_ADDRESS,
                                    "the %s does not acknowledge its address",
                                    name)
                   : vidadc_fail_as(
                         error, VIDADC_ERROR_NACK_ADDRESS,
                         "nothing answers at 0x%02x; the %s is at 0x%02x",
                         message->address, name, address);
    }
    if (reading) {
        receive(adc, message);
        return true;
    }
    for (size_t i = 0; i < message->length; i++) {
        wait_for_byte(adc);
        if (!vidadc_digitizer_i2c_send(adc, message->data[i])) {
            return vidadc_fail_as(
                error, i ? VIDADC_ERROR_NACK_DATA : VIDADC_ERROR_NACK_REGISTER,
                "the %s does not acknowledge %s 0x%02x", name,
                i ? "byte" : "register", message->data[i]);
        }
    }
    return true;
}

bool vidadc_digitizer_transfer(VidadcDigitizer *adc,
                               const VidadcMessage *messages, size_t count,
                               GError **error)
{
    bool acknowledged = true;

    vidadc_chip_set_bus_timed(adc->chip, true);
    for (size_t i = 0; acknowledged && i < count; i++) {
        acknowledged = exchange(adc, &messages[i], error);
    }
    vidadc_digitizer_i2c_stop(adc);
    vidadc_chip_set_bus_timed(adc->chip, false);
    return acknowledged;
}

bool vidadc_digitizer_write(VidadcDigitizer *adc, uint8_t first,
                            const void *values, size_t count, GError **error)
{
    g_autofree uint8_t *bytes = g_malloc(count + 1);
    VidadcMessage message = { vidadc_chip_address(adc->chip),
                              VIDADC_MESSAGE_WRITE, bytes, count + 1 };

    bytes[0] = first;
    if (count) {
        memcpy(bytes + 1, values, count);
    }
    return vidadc_digitizer_transfer(adc, &message, 1, error);
}

bool vidadc_digitizer_read(VidadcDigitizer *adc, uint8_t first, void *values,
                           size_t count, GError **error)
{
    uint8_t address = vidadc_chip_address(adc->chip);
    const VidadcMessage messages[] = {
        { address, VIDADC_MESSAGE_WRITE, &first, 1 },
        { address, VIDADC_MESSAGE_READ, values, count },
    };

    return vidadc_digitizer_transfer(adc, messages, G_N_ELEMENTS(messages),
                                     error);
}

int vidadc_digitizer_peek(const VidadcDigitizer *adc, uint8_t address)
{
    return vidadc_chip_register_kind(adc->chip, address) ==
                   VIDADC_REGISTER_ABSENT
               ? -1
               : vidadc_chip_peek(adc->chip, address, adc->state.now_ns);
}

static bool slave_start(void *adc, uint8_t address, bool reading)
{
    return vidadc_digitizer_i2c_start(adc, address, reading);
}

static bool slave_write(void *adc, uint8_t byte)
{
    return vidadc_digitizer_i2c_send(adc, byte);
}

static uint8_t slave_read(void *adc, bool acknowledge)
{
    return vidadc_digitizer_i2c_receive(adc);
}

static void slave_stop(void *adc)
{
    vidadc_digitizer_i2c_stop(adc);
}

bool vidadc_digitizer_drive_i2c(VidadcDigitizer *adc, bool scl_high,
                                bool sda_high)
{
    const VidadcI2cSlaves slaves = { adc, slave_start, slave_write, slave_read,
                                     slave_stop };

    vidadc_chip_set_bus_timed(adc->chip, true);
    vidadc_i2c_lines_drive(&adc->lines, &slaves, scl_high, sda_high);
    vidadc_chip_set_bus_timed(adc->chip, false);
    return vidadc_i2c_lines_sda(&adc->lines);
}
