/* SPDX-License-Identifier: MIT */
/* The serial port and the register file. */
#include "ad9883/ad9883.h"

uint8_t ad9883_peek(const VidadcChip *chip, uint8_t address, int64_t now_ns)
{
    const Ad9883 *adc = (const Ad9883 *)chip;

    if (vidadc_chip_register_kind(chip, address) == VIDADC_REGISTER_ABSENT) {
        return 0;
    }
    switch (address) {
    case AD9883_STATUS:
        return genlock_status(&adc->genlock, now_ns) |
               genlock_coast_pin_active_high(&adc->genlock) *
                   AD9883_STATUS_COAST_HIGH;
    case AD9883_TEST_17:
        return ad9883_variant(adc)->has_lock_bit &&
                       genlock_pll_locked(&adc->genlock, now_ns)
                   ? AD9883_TEST_17_LOCK
                   : 0;
    case CAT9883_LINES_LSB:
        return (uint8_t)ad9883_line_count(adc, now_ns);
    case CAT9883_LINES_MSB:
        return (uint8_t)vidadc_field_make(
            (uint32_t)ad9883_line_count(adc, now_ns) >> 8,
            CAT9883_LINES_MSB_BITS);
    default:
        return adc->genlock.state.regs[address];
    }
}

/* No chip has an ID, so guests try one register of the CAT9883C's. */
static bool has_only_probed(const Ad9883 *adc)
{
    int tried = 0;

    for (int address = AD9883_LAST_COMMON + 1; address < GENLOCK_REGISTERS;
         address++) {
        tried += adc->genlock.state.written[address];
    }
    return tried == 1 &&
           vidadc_register_find(&vidadc_cat9883c, adc->state.refused_address);
}

void ad9883_poke(VidadcChip *chip, uint8_t address, uint8_t value,
                 int64_t now_ns)
{
    Ad9883 *adc = (Ad9883 *)chip;
    GenlockState *state = &adc->genlock.state;
    const VidadcChipHost *host = &adc->genlock.chip.host;
    VidadcRegisterKind kind = vidadc_chip_register_kind(chip, address);
    bool first_write = !state->written[address];
    bool changed = value != state->regs[address];

    state->written[address] = true;
    if (kind == VIDADC_REGISTER_READ_ONLY) {
        return;
    }
    state->regs[address] = vidadc_register_written(chip->model, address,
                                                   state->regs[address], value);
    switch (address) {
    case AD9883_DIVIDER_LSB:
        state->divider = (uint16_t)genlock_written_divider(&adc->genlock);
        changed = true;
        if (has_only_probed(adc)) {
            adc->state.refused_address = 0;
        }
        break;
    case CAT9883_CALIBRATION:
        adc->state.calibrated = (uint8_t)MAX(
            adc->state.calibrated,
            ad9883_get(adc, CAT9883_CALIBRATION, CAT9883_CALIBRATION_MODE));
        break;
    case CAT9883_REFRESH:
        adc->state.count_frozen &= value != CAT9883_REFRESH_VALUE;
        return;
    case CAT9883_PLL_SETUP:
        changed = first_write;
        break;
    default:
        if (kind == VIDADC_REGISTER_UNKNOWN) {
            if (first_write && host->unimplemented) {
                host->unimplemented(host->opaque, address);
            }
            return;
        }
    }
    if (changed) {
        ad9883_update(adc, false, now_ns);
    }
}

static void advance(Ad9883 *adc)
{
    if (ad9883_variant(adc)->extended ||
        adc->genlock.state.pointer < AD9883_LAST_COMMON) {
        adc->genlock.state.pointer++;
    }
}

bool ad9883_i2c_write(VidadcChip *chip, uint8_t byte, int64_t now_ns)
{
    Ad9883 *adc = (Ad9883 *)chip;
    GenlockState *state = &adc->genlock.state;

    if (state->bus == GENLOCK_BUS_WRITING) {
        ad9883_poke(chip, state->pointer, byte, now_ns);
        advance(adc);
        return true;
    }
    if (state->bus == GENLOCK_BUS_BASE &&
        vidadc_chip_register_kind(chip, byte) != VIDADC_REGISTER_ABSENT) {
        state->pointer = byte;
        state->bus = GENLOCK_BUS_WRITING;
        return true;
    }
    if (state->bus == GENLOCK_BUS_BASE) {
        adc->state.refused_address = byte;
        state->written[byte] = true;
    }
    state->bus = GENLOCK_BUS_IDLE;
    return false;
}

uint8_t ad9883_i2c_read(VidadcChip *chip, int64_t now_ns)
{
    Ad9883 *adc = (Ad9883 *)chip;
    GenlockState *state = &adc->genlock.state;
    uint8_t address = state->pointer;

    if (state->bus != GENLOCK_BUS_READING) {
        return 0xff; /* nobody pulls SDA down */
    }
    if (address == CAT9883_LINES_LSB || address == CAT9883_LINES_MSB) {
        adc->state.count_misread =
            ad9883_line_count(adc, now_ns) != ad9883_true_line_count(adc);
    }
    advance(adc);
    return ad9883_peek(chip, address, now_ns);
}
