/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the buses and the RCC do for each unit. */
#include "qemu/osdep.h"
#include "../../remark.h"
#include "../pin.h"
#include "soc.h"

#define WORD_BYTES 4
#define APB1_BASE 0x40000000
#define APB2_BASE 0x40010000
#define AHB_BASE 0x40020000

FIELD(CFGR, HPRE, 4, 4)
#define PPRE_BITS 3

uint32_t stm32_peek(const Stm32Gate *gate, hwaddr offset)
{
    return vidadc_gpio_peek(gate->registers, offset);
}

bool stm32_gate_has_clock(const Stm32Gate *gate)
{
    return !gate->unit->enable.name ||
           extract32(stm32_peek(gate->soc->rcc, gate->unit->enable.offset),
                     gate->unit->enable.bit, 1);
}

static bool is_held_in_reset(const Stm32Gate *gate)
{
    return gate->unit->enable.name &&
           extract32(stm32_peek(gate->soc->rcc,
                                gate->unit->enable.offset -
                                    gate->soc->family->reset_to_enable),
                     gate->unit->enable.bit, 1);
}

static bool is_on_apb(const Stm32Unit *unit)
{
    return unit->base >= APB1_BASE && unit->base < AHB_BASE;
}

unsigned stm32_ahb_divider(uint32_t cfgr)
{
    static const unsigned dividers[] = { 1, 1, 1, 1,  1,  1,   1,   1,
                                         2, 4, 8, 16, 64, 128, 256, 512 };

    return dividers[FIELD_EX32(cfgr, CFGR, HPRE)];
}

static uint64_t unit_period(const Stm32Gate *gate)
{
    static const unsigned apb_dividers[] = { 1, 1, 1, 1, 2, 4, 8, 16 };
    const Stm32Family *family = gate->soc->family;
    const Stm32Unit *unit = gate->unit;
    uint64_t period = clock_get(gate->soc->cpu->cpuclk);

    if (is_on_apb(unit)) {
        unsigned divider = apb_dividers[extract32(
            stm32_peek(gate->soc->rcc, family->cfgr),
            unit->base < APB2_BASE ? family->ppre1_shift : family->ppre2_shift,
            PPRE_BITS)];

        /* Timers run twice as fast as a bus that is divided. */
        period *= unit->timer.bits && divider > 1 ? divider / 2 : divider;
    }
    return unit->clock_select_shift
               ? family->select_period(gate->soc, unit, period)
               : period;
}

void stm32_follow_rcc(Stm32Soc *soc)
{
    if (soc->hclk) {
        clock_set_hz(soc->hclk, stm32f_rcc_hclk_hz(soc->rcc->device));
        clock_propagate(soc->hclk);
    }
    for (Stm32Gate *gate = soc->gates; gate < soc->gates + soc->gate_count;
         gate++) {
        Object *ours =
            object_dynamic_cast(OBJECT(gate->device), TYPE_STM32_PERIPHERAL);

        if (ours) {
            Clock *source = STM32_PERIPHERAL(ours)->clock_source;

            /* Not clock_update(): a snapshot holds only the other end. */
            clock_set(source,
                      stm32_gate_has_clock(gate) ? unit_period(gate) : 0);
            clock_propagate(source);
        }
        if (is_held_in_reset(gate)) {
            device_cold_reset(gate->device);
        }
    }
    vidadc_pins_reroute();
}

static int first_bit(hwaddr offset)
{
    return (int)(offset % WORD_BYTES) * BITS_PER_BYTE;
}

static uint64_t gate_read(void *opaque, hwaddr offset, unsigned size)
{
    const Stm32Gate *gate = opaque;

    return stm32_gate_has_clock(gate)
               ? extract32(stm32_peek(gate, ROUND_DOWN(offset, WORD_BYTES)),
                           first_bit(offset), (int)size * BITS_PER_BYTE)
               : 0;
}

/* The AHB has byte lanes, but the bridge to an APB repeats narrow data. */
static uint32_t widen(const Stm32Gate *gate, hwaddr offset, uint32_t value,
                      unsigned size)
{
    int bits = (int)size * BITS_PER_BYTE;

    if (size == WORD_BYTES) {
        return value;
    }
    if (is_on_apb(gate->unit)) {
        return extract32(value, 0, bits) *
               (UINT32_MAX / MAKE_64BIT_MASK(0, bits));
    }
    return deposit32(stm32_peek(gate, ROUND_DOWN(offset, WORD_BYTES)),
                     first_bit(offset), bits, value);
}

static bool takes_writes(const Stm32Gate *gate)
{
    const Stm32Unit *unit = gate->unit;

    if (!stm32_gate_has_clock(gate)) {
        vidadc_board_remark(VIDADC_REMARK_SET_UP,
                            "%s: its clock is off, so it ignores what is "
                            "written; set bit %d of %s first",
                            unit->name, unit->enable.bit, unit->enable.name);
        return false;
    }
    if (is_held_in_reset(gate)) {
        vidadc_board_remark(VIDADC_REMARK_SET_UP,
                            "%s: the RCC holds it in reset, so it ignores "
                            "what is written",
                            unit->name);
        return false;
    }
    return true;
}

static void gate_write(void *opaque, hwaddr offset, uint64_t value,
                       unsigned size)
{
    Stm32Gate *gate = opaque;
    Stm32Soc *soc = gate->soc;
    hwaddr word = ROUND_DOWN(offset, WORD_BYTES);
    bool routes =
        gate == soc->syscfg || (gate == soc->exti && word != STM32_EXTI_PR);

    if (!takes_writes(gate)) {
        return;
    }
    if (routes) {
        vidadc_pins_reroute();
    }
    memory_region_dispatch_write(gate->registers, word,
                                 widen(gate, offset, value, size), MO_LEUL,
                                 MEMTXATTRS_UNSPECIFIED);
    if (routes) {
        vidadc_pins_reroute();
    } else if (gate == soc->rcc) {
        stm32_follow_rcc(soc);
    }
}

static const MemoryRegionOps gate_ops = {
    .read = gate_read,
    .write = gate_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 1, .max_access_size = WORD_BYTES },
};

void stm32_gate_init(Stm32Gate *gate, MemoryRegion *memory)
{
    /* A wire finds its GPIO controller as the owner of what is at an address.
     */
    memory_region_init_io(&gate->region, OBJECT(gate->device), &gate_ops, gate,
                          gate->unit->name, STM32_UNIT_BYTES);
    gate->region.disable_reentrancy_guard = true;
    memory_region_add_subregion_overlap(memory, gate->unit->base, &gate->region,
                                        1);
}
