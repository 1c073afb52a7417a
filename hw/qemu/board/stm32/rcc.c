/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The oscillators, the PLL and the system clock's switch of the F1 and F4
 * (RM0041 section 6, RM0090 section 7). What is switched on is ready at once.
 */
#include "qemu/osdep.h"
#include "registers.h"

REG32(CR, 0x00)
FIELD(CR, HSION, 0, 1)
FIELD(CR, HSEON, 16, 1)
FIELD(CR, PLLON, 24, 1)
FIELD(CR, PLLI2SON, 26, 1)
FIELD(CFGR, SW, 0, 2)
FIELD(CFGR, SWS, 2, 2)
FIELD(BDCR, LSEON, 0, 1)
FIELD(CSR, LSION, 0, 1)
FIELD(CSR, RMVF, 24, 1)
FIELD(CSR, RESET_FLAGS, 25, 7)

/* Each "ready" bit is next to its "on" bit. */
#define READY(on) ((on) << 1)

enum {
    SOURCE_HSI,
    SOURCE_HSE,
    SOURCE_PLL,
};

static const Stm32fClockTree *tree_of(const Stm32Registers *s)
{
    return s->parent_obj.soc->family->clock_tree;
}

static uint32_t *cfgr_of(Stm32Registers *s)
{
    return &s->words[STM32_WORD(s->parent_obj.soc->family->cfgr)];
}

static int pll_source(const Stm32Registers *s)
{
    return tree_of(s)->pll_uses_hse(s->words) ? SOURCE_HSE : SOURCE_HSI;
}

static uint32_t on_bit(unsigned source)
{
    static const uint32_t bits[] = { R_CR_HSION_MASK, R_CR_HSEON_MASK,
                                     R_CR_PLLON_MASK, 0 };

    return bits[source];
}

static uint64_t oscillator_hz(const Stm32Registers *s, unsigned source)
{
    if (!(s->words[R_CR] & on_bit(source))) {
        return 0;
    }
    return source == SOURCE_HSE ? s->parent_obj.soc->hse_hz
                                : tree_of(s)->hsi_hz;
}

/* 0 if it is not ready */
static uint64_t source_hz(const Stm32Registers *s, unsigned source)
{
    if (source == SOURCE_PLL && s->words[R_CR] & R_CR_PLLON_MASK) {
        return tree_of(s)->pll_hz(s->words, oscillator_hz(s, pll_source(s)));
    }
    return oscillator_hz(s, source);
}

uint64_t stm32f_rcc_hclk_hz(DeviceState *rcc)
{
    Stm32Registers *s = STM32_REGISTERS(rcc);

    return source_hz(s, FIELD_EX32(*cfgr_of(s), CFGR, SWS)) /
           stm32_ahb_divider(*cfgr_of(s));
}

static void set_ready(uint32_t *word, uint32_t on, bool works)
{
    *word = works && *word & on ? *word | READY(on) : *word & ~READY(on);
}

static void settle(Stm32Registers *s)
{
    uint32_t *cr = &s->words[R_CR], *cfgr = cfgr_of(s);
    unsigned in_use = FIELD_EX32(*cfgr, CFGR, SWS);
    unsigned wanted = FIELD_EX32(*cfgr, CFGR, SW);

    /* What the processor runs on cannot be switched off. */
    *cr |= on_bit(in_use) | (in_use == SOURCE_PLL ? on_bit(pll_source(s)) : 0);
    for (unsigned source = SOURCE_HSI; source <= SOURCE_PLL; source++) {
        set_ready(cr, on_bit(source), source_hz(s, source));
    }
    set_ready(cr, R_CR_PLLI2SON_MASK, oscillator_hz(s, pll_source(s)));
    set_ready(&s->words[STM32_WORD(tree_of(s)->bdcr)], R_BDCR_LSEON_MASK, true);
    set_ready(&s->words[STM32_WORD(tree_of(s)->csr)], R_CSR_LSION_MASK, true);
    if (source_hz(s, wanted)) {
        *cfgr = FIELD_DP32(*cfgr, CFGR, SWS, wanted);
    }
}

static void rcc_write(Stm32Peripheral *peripheral, hwaddr offset,
                      uint32_t value)
{
    Stm32Registers *s = STM32_REGISTERS(peripheral);
    const Stm32fClockTree *tree = tree_of(s);
    uint32_t *word = &s->words[STM32_WORD(offset)];
    uint32_t locked =
        s->words[R_CR] & R_CR_PLLON_MASK ? tree->pll_bits(offset) : 0;

    stm32_registers_write(peripheral, offset,
                          (value & ~locked) | (*word & locked));
    if (offset == tree->csr && value & R_CSR_RMVF_MASK) {
        *word &= ~R_CSR_RESET_FLAGS_MASK;
    }
    if (tree->written) {
        tree->written(s->words, offset);
    }
    settle(s);
}

static void rcc_class_init(ObjectClass *klass, CompatClassData *data)
{
    STM32_PERIPHERAL_CLASS(klass)->write = rcc_write;
}

static const TypeInfo rcc_types[] = {
    {
        .name = TYPE_STM32F_RCC,
        .parent = TYPE_STM32_REGISTERS,
        .class_init = rcc_class_init,
    },
};

DEFINE_TYPES(rcc_types)
