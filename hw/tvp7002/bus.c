/* SPDX-License-Identifier: MIT */
/* The serial port and the register file. */
#include "tvp7002/tvp7002.h"

static uint8_t status(const Tvp7002 *adc, int64_t now_ns)
{
    uint8_t bits = genlock_status(&adc->genlock, now_ns);
    bool separates = bits & GENLOCK_STATUS_FROM_SEPARATOR;

    /* The slicer's and the separator's own pulses are positive. */
    if (bits & GENLOCK_STATUS_FROM_SOG) {
        bits |= GENLOCK_STATUS_HSYNC_HIGH;
    }
    if (!separates || !(bits & GENLOCK_STATUS_VSYNC_HIGH)) {
        bits |= TVP7002_STATUS_COAST_HIGH;
    }
    return bits | separates * GENLOCK_STATUS_VSYNC_HIGH;
}

uint8_t tvp7002_peek(const VidadcChip *chip, uint8_t address, int64_t now_ns)
{
    const Tvp7002 *adc = (const Tvp7002 *)chip;
    uint8_t bits = 0;

    switch (address) {
    case GENLOCK_STATUS:
        return status(adc, now_ns);
    case TVP7002_ALC_RESULT(VIDADC_RED):
    case TVP7002_ALC_RESULT(VIDADC_GREEN):
    case TVP7002_ALC_RESULT(VIDADC_BLUE):
        return (uint8_t)tvp7002_alc_result(adc, TVP7002_ALC_RESULT(0) - address,
                                           now_ns);
    case TVP7002_ALC_MSBS:
        for (int i = 0; i < VIDADC_CHANNELS; i++) {
            bits |= vidadc_field_make(
                (uint32_t)tvp7002_alc_result(adc, i, now_ns) >> 8,
                TVP7002_TWO_BITS(i));
        }
        return bits;
    default:
        if (address >= TVP7002_LINES_LSB && address <= TVP7002_VSYNC_WIDTH) {
            return tvp7002_counts(adc, now_ns)
                ->bytes[address - TVP7002_LINES_LSB];
        }
        return address > TVP7002_LAST ? 0 : adc->genlock.state.regs[address];
    }
}

void tvp7002_poke(VidadcChip *chip, uint8_t address, uint8_t value,
                  int64_t now_ns)
{
    Tvp7002 *adc = (Tvp7002 *)chip;
    GenlockState *state = &adc->genlock.state;
    uint8_t old = state->regs[address];
    uint16_t old_divider = state->divider;

    if (address > TVP7002_LAST) {
        adc->state.stray_address = address;
        return;
    }
    state->written[address] = true;
    state->regs[address] =
        vidadc_register_written(chip->model, address, old, value);
    if (address == GENLOCK_DIVIDER_LSB) {
        state->divider = (uint16_t)genlock_written_divider(&adc->genlock);
    }
    if (state->regs[address] != old || state->divider != old_divider) {
        tvp7002_update(adc, false, now_ns);
    }
}

bool tvp7002_i2c_write(VidadcChip *chip, uint8_t byte, int64_t now_ns)
{
    GenlockState *state = &((Genlock *)chip)->state;

    if (state->bus == GENLOCK_BUS_WRITING) {
        tvp7002_poke(chip, state->pointer++, byte, now_ns);
    } else if (state->bus == GENLOCK_BUS_BASE) {
        state->pointer = byte;
        state->bus = GENLOCK_BUS_WRITING;
    }
    return state->bus == GENLOCK_BUS_WRITING;
}

uint8_t tvp7002_i2c_read(VidadcChip *chip, int64_t now_ns)
{
    GenlockState *state = &((Genlock *)chip)->state;

    return state->bus == GENLOCK_BUS_READING
               ? tvp7002_peek(chip, state->pointer++, now_ns)
               : 0xff; /* nobody pulls SDA down */
}
