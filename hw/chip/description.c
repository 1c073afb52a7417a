/* SPDX-License-Identifier: MIT */
#include "chip/description.h"

static const VidadcRegisterName *find_row(const VidadcRegisterName *row,
                                          int address)
{
    for (; row && row->meaning; row++) {
        if (row->address == address) {
            return row;
        }
    }
    return NULL;
}

const VidadcRegisterName *vidadc_register_find(const VidadcChipModel *model,
                                               int address)
{
    const VidadcChipDescription *details = model->details;
    const VidadcRegisterName *own = find_row(details->own_registers, address);

    if (address > details->last_register && address < VIDADC_STATUS_BYTE) {
        return NULL;
    }
    return own ? own : find_row(details->registers, address);
}

VidadcRegisterKind vidadc_register_kind(const VidadcChipModel *model,
                                        uint8_t address)
{
    const VidadcRegisterName *row = vidadc_register_find(model, address);

    if (!row) {
        return address > model->details->last_register
                   ? VIDADC_REGISTER_ABSENT
                   : VIDADC_REGISTER_UNKNOWN;
    }
    if (row->read_only == UINT8_MAX) {
        return VIDADC_REGISTER_READ_ONLY;
    }
    return row->undocumented ? VIDADC_REGISTER_UNKNOWN
                             : VIDADC_REGISTER_WRITABLE;
}

void vidadc_registers_reset(const VidadcChipModel *model, uint8_t *values)
{
    for (int address = 0; address <= model->details->last_register; address++) {
        const VidadcRegisterName *row = vidadc_register_find(model, address);

        values[address] = row ? row->reset : 0;
    }
}

uint8_t vidadc_register_written(const VidadcChipModel *model, uint8_t address,
                                uint8_t old, uint8_t value)
{
    const VidadcRegisterName *row = vidadc_register_find(model, address);

    return row ? (old & row->read_only) | (value & ~row->read_only) : value;
}

char *vidadc_bits_name(const VidadcChipModel *model, VidadcBits bits)
{
    const VidadcRegisterName *row = vidadc_register_find(model, bits.address);

    for (int i = 0; row && i < VIDADC_MAX_REGISTER_FIELDS; i++) {
        if (row->fields[i].name && row->fields[i].mask == bits.mask) {
            return g_strconcat(row->name, ".", row->fields[i].name, NULL);
        }
    }
    return row && bits.mask == UINT8_MAX ? g_strdup(row->name) : NULL;
}

int vidadc_bits_peek(const VidadcBothEnds *ends, VidadcBits bits)
{
    return (int)vidadc_field_get(
        vidadc_chip_peek(ends->chip, bits.address, ends->now_ns), bits.mask);
}

VidadcRange vidadc_slider_range(const VidadcSlider *slider,
                                const VidadcBothEnds *ends)
{
    int value = 0, values = 1;
    VidadcRange reach;

    for (const VidadcBits *bits = slider->fields; bits->mask; bits++) {
        int size = (int)vidadc_field_get(UINT8_MAX, bits->mask) + 1;

        value = value * size + vidadc_bits_peek(ends, *bits);
        values *= size;
    }
    reach =
        slider->reach ? slider->reach(ends, value) : (VidadcRange){ 0, values };
    return (VidadcRange){ CLAMP(reach.min, 0, values - 1),
                          CLAMP(reach.max, 0, values - 1) };
}

int vidadc_mistake_value(const VidadcMistakeWrite *write,
                         const VidadcBothEnds *ends)
{
    return write->compute ? write->compute(ends) : write->value;
}

bool vidadc_chip_model_raises(const VidadcChipModel *model, VidadcFindingId id)
{
    const VidadcFindingId *listed = model->details->findings;

    while (*listed != id && *listed != FINDING_IDS) {
        listed++;
    }
    return *listed == id ||
           (id == FINDING_BUS_SPEED && model->details->max_scl_hz);
}
