/* SPDX-License-Identifier: MIT */
/* Finding a chip, and talking to it over a bus that may fail. */
#include "digitizer-model.h"

#include "i2c.h"

#define TRIES 4

static bool fail(Digitizer *adc, const char *failure, uint8_t address)
{
    adc->failure = failure;
    adc->failed_register = address;
    return false;
}

bool digitizer_send(Digitizer *adc, const uint8_t *bytes, size_t count)
{
    for (int try = 0; try < TRIES; try++) {
        if (i2c_write(adc->address, bytes, count)) {
            return true;
        }
    }
    return fail(adc, "no answer", bytes[0]);
}

static bool receive(Digitizer *adc, uint8_t base, uint8_t *bytes, size_t count)
{
    for (int try = 0; try < TRIES; try++) {
        if (i2c_write(adc->address, &base, 1) &&
            i2c_read(adc->address, bytes, count)) {
            return true;
        }
    }
    return fail(adc, "no answer", base);
}

bool digitizer_read(Digitizer *adc, uint8_t base, uint8_t *value)
{
    int previous = -1;

    for (int try = 0; try < TRIES; try++) {
        if (!receive(adc, base, value, 1)) {
            return false;
        }
        if (*value == previous) {
            return true;
        }
        previous = *value;
    }
    return fail(adc, "unsteady value", base);
}

void digitizer_want(Digitizer *adc, uint8_t address, uint8_t value)
{
    adc->wanted[address] = value;
    adc->written[address] = true;
}

static bool verify(Digitizer *adc, uint8_t first, uint8_t last)
{
    uint8_t bytes[DIGITIZER_MAX_STATUS_BYTES + DIGITIZER_REGISTERS];
    size_t skipped = adc->model->status_bytes;
    uint8_t address = first;

    /* It may be the read that is wrong, so a difference gets another look. */
    for (int try = 0; try < TRIES; try++) {
        if (!receive(adc, first, bytes, skipped + last - first + 1)) {
            return false;
        }
        for (address = first;
             !adc->written[address] ||
             bytes[skipped + address - first] == adc->wanted[address];
             address++) {
            if (address == last) {
                return true;
            }
        }
    }
    return fail(adc, "wrong value", address);
}

bool digitizer_commit(Digitizer *adc, uint8_t first, uint8_t last)
{
    for (uint8_t address = first; address <= last; address++) {
        uint8_t burst[1 + DIGITIZER_REGISTERS] = { address };
        size_t count = 1;

        while (address <= last && adc->written[address]) {
            burst[count++] = adc->wanted[address++];
        }
        if (count > 1 && !digitizer_send(adc, burst, count)) {
            return false;
        }
    }
    return verify(adc, first, last);
}

bool digitizer_check(Digitizer *adc)
{
    return verify(adc, 0, adc->model->last_register);
}

bool digitizer_start(Digitizer *adc)
{
    static const DigitizerModel *const models[] = { &ad9883_model,
                                                    &sda9206_model,
                                                    &tvp7002_model };
    static const uint8_t first_register;

    for (size_t i = 0; i < sizeof(models) / sizeof(models[0]); i++) {
        for (uint8_t pin = 0; pin <= 1; pin++) {
            *adc = (Digitizer){ .model = models[i],
                                .address = models[i]->address + pin };
            if (digitizer_send(adc, &first_register, 1)) {
                return adc->model->start(adc) &&
                       digitizer_commit(adc, 0, adc->model->last_register);
            }
        }
    }
    adc->model = NULL;
    return false;
}

bool digitizer_sense(Digitizer *adc, DigitizerInput *input)
{
    return adc->model->sense(adc, input);
}

bool digitizer_set_mode(Digitizer *adc, const Mode *mode,
                        const DigitizerInput *input, DigitizerOutput *output)
{
    *output = adc->model->set_mode(adc, mode, input);
    return digitizer_commit(adc, 0, adc->model->last_register);
}

bool digitizer_set_levels(Digitizer *adc, const DigitizerLevels *levels)
{
    return adc->model->set_levels(adc, levels);
}
