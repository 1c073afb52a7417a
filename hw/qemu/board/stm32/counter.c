/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "counter.h"

/* The values of CCS */
enum {
    CAPTURE_OWN = 1,
    CAPTURE_NEIGHBOUR,
    CAPTURE_TRIGGER,
};

/* The bits of CMS: in which direction a match sets its flag */
#define CENTRED_MATCH_DOWN 1
#define CENTRED_MATCH_UP 2

/* After so many turns, a counter that goes up and down has met every value. */
#define TURNS_TO_SETTLE 2

static bool is_set(const Stm32Counter *c, uint32_t cr1_bits)
{
    return c->cr1 & cr1_bits;
}

static bool is_centred(const Stm32Counter *c)
{
    return is_set(c, R_TIM_CR1_CMS_MASK);
}

static bool counts_down(const Stm32Counter *c)
{
    return is_set(c, R_TIM_CR1_DIR_MASK);
}

/* Sets the flags of the channels that compare with a value in this range. */
static void compare(Stm32Counter *c, uint64_t lowest, uint64_t highest)
{
    if (is_centred(c) &&
        !(FIELD_EX32(c->cr1, TIM_CR1, CMS) &
          (counts_down(c) ? CENTRED_MATCH_DOWN : CENTRED_MATCH_UP))) {
        return;
    }
    for (int channel = 0; channel < c->channels; channel++) {
        if (!stm32_channel_is_input(c, channel) &&
            c->active_ccr[channel] >= lowest &&
            c->active_ccr[channel] <= highest) {
            c->sr |= TIM_CCIF(channel);
        }
    }
}

static void update(Stm32Counter *c, bool flagged)
{
    c->repetitions_left = c->rcr;
    if (is_set(c, R_TIM_CR1_UDIS_MASK)) {
        return;
    }
    c->active_arr = c->arr;
    c->active_psc = c->psc;
    memcpy(c->active_ccr, c->ccr, sizeof(c->ccr));
    c->sr |= flagged ? R_TIM_SR_UIF_MASK : 0;
}

/* For UG, and for a trigger in reset mode */
static void restart(Stm32Counter *c)
{
    update(c, !is_set(c, R_TIM_CR1_URS_MASK));
    if (is_centred(c)) {
        c->cr1 &= ~R_TIM_CR1_DIR_MASK;
    }
    c->cnt = counts_down(c) ? c->active_arr : 0;
    c->prescaled = 0;
}

/* How many counts bring the next overflow or underflow; at least 1 */
static uint64_t counts_to_turn(const Stm32Counter *c)
{
    uint64_t limit = c->cnt > c->active_arr ? c->top : c->active_arr;
    uint64_t to_end = counts_down(c) ? c->cnt : limit - c->cnt;

    return is_centred(c) ? MAX(to_end, 1) : to_end + 1;
}

static void move(Stm32Counter *c, uint64_t counts)
{
    if (counts && counts_down(c)) {
        compare(c, c->cnt - counts, c->cnt - 1);
        c->cnt -= counts;
    } else if (counts) {
        compare(c, c->cnt + 1ULL, c->cnt + counts);
        c->cnt += counts;
    }
}

/* Returns whether the repetitions have run out. */
static bool turn(Stm32Counter *c)
{
    bool last = !c->repetitions_left;

    /* A counter that has missed ARR rolls over without an event. */
    if (!counts_down(c) && c->cnt > c->active_arr) {
        c->cnt = 0;
        compare(c, 0, 0);
        return false;
    }
    /* A value that the counter cannot reach matches here. */
    compare(c, c->active_arr + 1ULL, UINT32_MAX);
    if (!last) {
        c->repetitions_left--;
    } else {
        update(c, true);
        if (is_set(c, R_TIM_CR1_OPM_MASK) && !is_set(c, R_TIM_CR1_UDIS_MASK)) {
            c->cr1 &= ~R_TIM_CR1_CEN_MASK;
        }
    }
    c->cnt = counts_down(c) != is_centred(c) ? c->active_arr : 0;
    compare(c, c->cnt, c->cnt);
    if (is_centred(c)) {
        c->cr1 ^= R_TIM_CR1_DIR_MASK;
    }
    return last;
}

/* @pulses go into the prescaler. Turns that change nothing are skipped. */
static void count(Stm32Counter *c, uint64_t pulses)
{
    int turns = 0, updates = 0;

    while (pulses && is_set(c, R_TIM_CR1_CEN_MASK) && c->active_arr) {
        uint64_t divider = c->active_psc + 1, counts = counts_to_turn(c);
        uint64_t pair =
            2 * (c->active_arr + (uint64_t)!is_centred(c)) * divider;

        if (updates > TURNS_TO_SETTLE) {
            pulses %= pair * (c->rcr + 1);
        }
        if (turns > TURNS_TO_SETTLE) {
            uint64_t pairs = MIN(pulses / pair, c->repetitions_left / 2U);

            pulses -= pairs * pair;
            c->repetitions_left -= 2 * pairs;
        }
        pulses += c->prescaled;
        if (pulses < counts * divider) {
            move(c, pulses / divider);
            c->prescaled = pulses % divider;
            return;
        }
        pulses -= counts * divider;
        c->prescaled = 0;
        move(c, counts - 1);
        if (turn(c)) {
            updates++;
            turns = 0;
        } else {
            turns++;
        }
    }
}

/* TI1 to TI4, from the pins' @levels */
static bool channel_input(const Stm32Counter *c, uint8_t levels, int input)
{
    return input == STM32_CH1 && c->cr2 & R_TIM_CR2_TI1S_MASK
               ? ctpop8(extract8(levels, STM32_CH1, STM32_CH3 + 1)) % 2
               : extract8(levels, input, 1);
}

/* Whether @input has just made an edge of the kind that @channel asks for */
static bool has_edge(const Stm32Counter *c, uint8_t before, int input,
                     int channel)
{
    uint8_t enable = stm32_channel_enable(c, channel);
    bool level = channel_input(c, c->inputs, input);
    bool inverted = enable & R_TIM_ENABLE_CCP_MASK;

    return level != channel_input(c, before, input) &&
           (level != inverted || (inverted && enable & R_TIM_ENABLE_CCNP_MASK));
}

/* ETR after its inverter, and with @divided after its prescaler */
static bool etr_level(const Stm32Counter *c, bool divided)
{
    int stages = FIELD_EX32(c->smcr, TIM_SMCR, ETPS);

    return divided && stages ? extract8(c->etr_edges, stages - 1, 1)
                             : extract8(c->inputs, STM32_ETR, 1) !=
                                   FIELD_EX32(c->smcr, TIM_SMCR, ETP);
}

static bool trigger_level(const Stm32Counter *c)
{
    int trigger = FIELD_EX32(c->smcr, TIM_SMCR, TS);
    int channel = trigger - STM32_TRIGGER_TI1;

    if (trigger == STM32_TRIGGER_ETR) {
        return etr_level(c, true);
    }
    return channel >= 0 &&
           channel_input(c, c->inputs, channel) !=
               FIELD_EX8(stm32_channel_enable(c, channel), TIM_ENABLE, CCP);
}

static bool has_trigger(const Stm32Counter *c, uint8_t before, bool etr_rose)
{
    switch (FIELD_EX32(c->smcr, TIM_SMCR, TS)) {
    case STM32_TRIGGER_TI1_EDGES:
        return channel_input(c, c->inputs, STM32_CH1) !=
               channel_input(c, before, STM32_CH1);
    case STM32_TRIGGER_TI1:
        return has_edge(c, before, STM32_CH1, STM32_CH1);
    case STM32_TRIGGER_TI2:
        return has_edge(c, before, STM32_CH2, STM32_CH2);
    case STM32_TRIGGER_ETR:
        return etr_rose;
    default:
        return false;
    }
}

static bool gate_is_open(const Stm32Counter *c)
{
    return stm32_slave_mode(c) != STM32_SLAVE_GATED || trigger_level(c);
}

void stm32_counter_tick(Stm32Counter *c, uint64_t ticks)
{
    Stm32SlaveMode mode = stm32_slave_mode(c);
    bool external = c->smcr & R_TIM_SMCR_ECE_MASK ||
                    mode == STM32_SLAVE_CLOCK ||
                    (mode != STM32_SLAVE_OFF && mode < STM32_SLAVE_RESET);

    if (!external && gate_is_open(c)) {
        count(c, ticks);
    }
}

static void capture(Stm32Counter *c, int channel)
{
    if (c->sr & TIM_CCIF(channel)) {
        c->sr |= BIT(R_TIM_SR_CCOF_SHIFT + channel);
    }
    c->sr |= TIM_CCIF(channel);
    c->ccr[channel] = c->active_ccr[channel] = c->cnt;
}

/* The input that @channel captures from, or -1 for the trigger or none */
static int capture_input(const Stm32Counter *c, int channel)
{
    int source = FIELD_EX8(stm32_channel_mode(c, channel), TIM_MODE, CCS);

    return source == CAPTURE_OWN         ? channel
           : source == CAPTURE_NEIGHBOUR ? channel ^ 1
                                         : -1;
}

static bool is_capturing(const Stm32Counter *c, int channel)
{
    return stm32_channel_is_input(c, channel) &&
           stm32_channel_enable(c, channel) & R_TIM_ENABLE_CCE_MASK;
}

static void capture_edges(Stm32Counter *c, uint8_t before, bool triggered)
{
    for (int channel = 0; channel < c->channels; channel++) {
        int input = capture_input(c, channel);
        int stages = FIELD_EX8(stm32_channel_mode(c, channel), TIM_MODE, ICPSC);

        if (is_capturing(c, channel) &&
            (input < 0 ? triggered : has_edge(c, before, input, channel)) &&
            ++c->capture_edges[channel] >= BIT(stages)) {
            c->capture_edges[channel] = 0;
            capture(c, channel);
        }
    }
}

static void obey_trigger(Stm32Counter *c)
{
    Stm32SlaveMode mode = stm32_slave_mode(c);

    if (mode == STM32_SLAVE_RESET || mode == STM32_SLAVE_RESET_AND_TRIGGER) {
        restart(c);
    }
    if (mode == STM32_SLAVE_TRIGGER || mode == STM32_SLAVE_RESET_AND_TRIGGER) {
        c->cr1 |= R_TIM_CR1_CEN_MASK;
    }
    if (mode >= STM32_SLAVE_RESET && mode != STM32_SLAVE_GATED) {
        c->sr |= R_TIM_SR_TIF_MASK;
    }
}

/* Edges that come together are first counted, then captured, and then reset. */
void stm32_counter_set_inputs(Stm32Counter *c, uint8_t levels)
{
    uint8_t before = c->inputs;
    bool etr_was_high, pin_was_high, was_open, etr_rose, triggered;

    if (levels == before) {
        return;
    }
    etr_was_high = etr_level(c, true);
    pin_was_high = etr_level(c, false);
    was_open = gate_is_open(c);
    c->inputs = levels;
    c->etr_edges += !pin_was_high && etr_level(c, false);
    etr_rose = !etr_was_high && etr_level(c, true);
    triggered = has_trigger(c, before, etr_rose);

    if (c->smcr & R_TIM_SMCR_ECE_MASK
            ? etr_rose && gate_is_open(c)
            : triggered && stm32_slave_mode(c) == STM32_SLAVE_CLOCK) {
        count(c, 1);
    }
    capture_edges(c, before, triggered);
    if (triggered) {
        obey_trigger(c);
    }
    if (gate_is_open(c) != was_open) {
        c->sr |= R_TIM_SR_TIF_MASK;
    }
}

void stm32_counter_generate(Stm32Counter *c, uint32_t events)
{
    for (int channel = 0; channel < c->channels; channel++) {
        if (events & TIM_CCIF(channel) && stm32_channel_is_input(c, channel)) {
            capture(c, channel);
        }
        c->sr |= events & TIM_CCIF(channel);
    }
    if (events & R_TIM_SR_UIF_MASK) {
        restart(c);
    }
    c->sr |= events & R_TIM_SR_TIF_MASK;
}

uint8_t stm32_counter_inputs_in_use(const Stm32Counter *c)
{
    static const uint8_t of_trigger[] = {
        [STM32_TRIGGER_TI1_EDGES] = BIT(STM32_CH1),
        [STM32_TRIGGER_TI1] = BIT(STM32_CH1),
        [STM32_TRIGGER_TI2] = BIT(STM32_CH2),
        [STM32_TRIGGER_ETR] = BIT(STM32_ETR),
    };
    uint8_t inputs = c->smcr & R_TIM_SMCR_ECE_MASK ? BIT(STM32_ETR) : 0;

    if (stm32_slave_mode(c) >= STM32_SLAVE_RESET) {
        inputs |= of_trigger[FIELD_EX32(c->smcr, TIM_SMCR, TS)];
    }
    for (int channel = 0; channel < c->channels; channel++) {
        if (is_capturing(c, channel) && capture_input(c, channel) >= 0) {
            inputs |= BIT(capture_input(c, channel));
        }
    }
    return inputs;
}

const VMStateDescription stm32_counter_vmstate = {
    .name = "stm32-counter",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT32(cr1, Stm32Counter),
            VMSTATE_UINT32(cr2, Stm32Counter),
            VMSTATE_UINT32(smcr, Stm32Counter),
            VMSTATE_UINT32(sr, Stm32Counter),
            VMSTATE_UINT32_ARRAY(ccmr, Stm32Counter, 2),
            VMSTATE_UINT32(ccer, Stm32Counter),
            VMSTATE_UINT32(cnt, Stm32Counter),
            VMSTATE_UINT32(arr, Stm32Counter),
            VMSTATE_UINT32_ARRAY(ccr, Stm32Counter, STM32_CHANNELS),
            VMSTATE_UINT16(psc, Stm32Counter),
            VMSTATE_UINT16(rcr, Stm32Counter),
            VMSTATE_UINT32(active_arr, Stm32Counter),
            VMSTATE_UINT32_ARRAY(active_ccr, Stm32Counter, STM32_CHANNELS),
            VMSTATE_UINT16(active_psc, Stm32Counter),
            VMSTATE_UINT16(repetitions_left, Stm32Counter),
            VMSTATE_UINT16(prescaled, Stm32Counter),
            VMSTATE_UINT8(etr_edges, Stm32Counter),
            VMSTATE_UINT8_ARRAY(capture_edges, Stm32Counter, STM32_CHANNELS),
            VMSTATE_UINT8(inputs, Stm32Counter),
            VMSTATE_END_OF_LIST(),
        },
};
