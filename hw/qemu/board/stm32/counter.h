/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The logic of ST's timers (RM0351 section 31, RM0090 section 18, RM0041
 * section 13), as plain data that is told of clock ticks and of its inputs'
 * levels. So a copy can be run ahead, to find the next interrupt.
 */
#ifndef HW_VIDADC_STM32_COUNTER_H
#define HW_VIDADC_STM32_COUNTER_H

#include "soc.h"

#define STM32_CHANNELS 4
#define STM32_TIMER_INPUTS (STM32_ETR + 1)

REG32(TIM_CR1, 0x00)
FIELD(TIM_CR1, CEN, 0, 1)
FIELD(TIM_CR1, UDIS, 1, 1)
FIELD(TIM_CR1, URS, 2, 1)
FIELD(TIM_CR1, OPM, 3, 1)
FIELD(TIM_CR1, DIR, 4, 1)
FIELD(TIM_CR1, CMS, 5, 2)
FIELD(TIM_CR1, ARPE, 7, 1)
FIELD(TIM_CR1, CKD, 8, 2)
FIELD(TIM_CR1, UIFREMAP, 11, 1)
REG32(TIM_CR2, 0x04)
FIELD(TIM_CR2, TI1S, 7, 1)
REG32(TIM_SMCR, 0x08)
FIELD(TIM_SMCR, SMS, 0, 3)
FIELD(TIM_SMCR, TS, 4, 3)
FIELD(TIM_SMCR, ETPS, 12, 2)
FIELD(TIM_SMCR, ECE, 14, 1)
FIELD(TIM_SMCR, ETP, 15, 1)
FIELD(TIM_SMCR, SMS3, 16, 1)
/* DIER and EGR have their bits where SR has its flags. */
REG32(TIM_DIER, 0x0c)
FIELD(TIM_DIER, DMA, 8, 7)
REG32(TIM_SR, 0x10)
FIELD(TIM_SR, UIF, 0, 1)
FIELD(TIM_SR, CCIF, 1, 4)
FIELD(TIM_SR, COMIF, 5, 1)
FIELD(TIM_SR, TIF, 6, 1)
FIELD(TIM_SR, BIF, 7, 1)
FIELD(TIM_SR, CCOF, 9, 4)
#define TIM_CCIF(channel) BIT(R_TIM_SR_CCIF_SHIFT + (channel))
REG32(TIM_EGR, 0x14)
REG32(TIM_CCMR1, 0x18)
REG32(TIM_CCMR2, 0x1c)
/* A channel's byte of those two */
FIELD(TIM_MODE, CCS, 0, 2)
FIELD(TIM_MODE, ICPSC, 2, 2)
FIELD(TIM_MODE, OCPE, 3, 1)
REG32(TIM_CCER, 0x20)
/* A channel's four bits of that */
#define TIM_CCER_BITS 4
FIELD(TIM_ENABLE, CCE, 0, 1)
FIELD(TIM_ENABLE, CCP, 1, 1)
FIELD(TIM_ENABLE, CCNP, 3, 1)
REG32(TIM_CNT, 0x24)
REG32(TIM_PSC, 0x28)
REG32(TIM_ARR, 0x2c)
REG32(TIM_RCR, 0x30)
REG32(TIM_CCR1, 0x34)
REG32(TIM_CCR4, 0x40)
REG32(TIM_BDTR, 0x44)

typedef enum Stm32SlaveMode {
    STM32_SLAVE_OFF,
    STM32_SLAVE_RESET = 4, /* those before it are for encoders */
    STM32_SLAVE_GATED,
    STM32_SLAVE_TRIGGER,
    STM32_SLAVE_CLOCK,
    STM32_SLAVE_RESET_AND_TRIGGER,
} Stm32SlaveMode;

typedef enum Stm32Trigger {
    STM32_TRIGGER_TI1_EDGES = 4, /* those before it are other timers */
    STM32_TRIGGER_TI1,
    STM32_TRIGGER_TI2,
    STM32_TRIGGER_ETR,
} Stm32Trigger;

typedef struct Stm32Counter {
    uint32_t top; /* all of the counter's bits */
    uint8_t channels;

    uint32_t cr1, cr2, smcr, sr, ccmr[2], ccer, cnt, arr, ccr[STM32_CHANNELS];
    uint16_t psc, rcr;

    /* What an update loads from those */
    uint32_t active_arr, active_ccr[STM32_CHANNELS];
    uint16_t active_psc, repetitions_left;

    uint16_t prescaled;
    uint8_t etr_edges, capture_edges[STM32_CHANNELS];
    uint8_t inputs; /* a level for each Stm32SignalId */
} Stm32Counter;

static inline uint8_t stm32_channel_mode(const Stm32Counter *c, int channel)
{
    return extract32(c->ccmr[channel / 2], channel % 2 * BITS_PER_BYTE,
                     BITS_PER_BYTE);
}

static inline uint8_t stm32_channel_enable(const Stm32Counter *c, int channel)
{
    return extract32(c->ccer, channel * TIM_CCER_BITS, TIM_CCER_BITS);
}

static inline bool stm32_channel_is_input(const Stm32Counter *c, int channel)
{
    return stm32_channel_mode(c, channel) & R_TIM_MODE_CCS_MASK;
}

static inline Stm32SlaveMode stm32_slave_mode(const Stm32Counter *c)
{
    return c->smcr & R_TIM_SMCR_SMS3_MASK ? STM32_SLAVE_RESET_AND_TRIGGER
                                          : FIELD_EX32(c->smcr, TIM_SMCR, SMS);
}

extern const VMStateDescription stm32_counter_vmstate;

/* Ticks of the timer's own clock. It takes about as long for any number. */
void stm32_counter_tick(Stm32Counter *c, uint64_t ticks);
void stm32_counter_set_inputs(Stm32Counter *c, uint8_t levels);
/* A write to EGR */
void stm32_counter_generate(Stm32Counter *c, uint32_t events);
/* A bit for each Stm32SignalId that matters with these settings */
uint8_t stm32_counter_inputs_in_use(const Stm32Counter *c);

#endif
