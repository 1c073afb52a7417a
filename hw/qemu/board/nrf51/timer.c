/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The nRF51's three timers, which count either the clock or a task. */
#include "qemu/osdep.h"
#include "qemu/log.h"
#include "logic.h"

enum {
    TASK_START,
    TASK_STOP,
    TASK_COUNT,
    TASK_CLEAR,
    TASK_SHUTDOWN,
    TASK_CAPTURE = 16,
};

#define EVENTS MAKE_64BIT_MASK(NRF51_TIMER_EVENT_COMPARE, NRF51_TIMER_COMPARES)

#define SHORTS_CLEAR(compares) (compares)
#define SHORTS_STOP(compares) ((compares) << 8)
#define SHORTS_MASK 0xf0f
#define MODE 0x504
#define MODE_COUNTER 0x1
#define BITMODE 0x508
#define BITMODE_MASK 0x3
#define PRESCALER 0x510
#define PRESCALER_MASK 0xf
#define PRESCALER_RESET 4
#define PRESCALER_MAX 9
#define CC 0x540
/* Nordic's cure for anomaly 73 writes to this. The model has no anomaly. */
#define ANOMALY_73 0xc0c

const char *nrf51_timer_name(unsigned index)
{
    static const char *const names[] = { "TIMER0", "TIMER1", "TIMER2" };

    return names[index];
}

static uint32_t widest_count(unsigned index)
{
    return index ? UINT16_MAX : UINT32_MAX;
}

static uint32_t chosen_count(const Nrf51Timer *timer)
{
    static const uint32_t counts[] = { 0xffff, 0xff, 0xffffff, 0xffffffff };

    return counts[timer->bitmode & BITMODE_MASK];
}

static uint32_t last_count(const Nrf51Timer *timer, unsigned index)
{
    return chosen_count(timer) & widest_count(index);
}

static unsigned prescaler_bits(const Nrf51Timer *timer)
{
    return MIN(timer->prescaler, PRESCALER_MAX);
}

static bool counts_clock(const Nrf51Timer *timer)
{
    return timer->running && timer->mode != MODE_COUNTER;
}

static void advance(Nrf51Logic *logic, unsigned index)
{
    Nrf51Timer *timer = &logic->timers[index];
    int64_t cycle = nrf51_cycle_at(logic->now_ns);

    if (counts_clock(timer)) {
        uint64_t cycles = timer->phase + cycle - timer->cycle;

        timer->counter += cycles >> prescaler_bits(timer);
        timer->counter &= last_count(timer, index);
        timer->phase = cycles & (BIT(prescaler_bits(timer)) - 1);
    }
    timer->cycle = cycle;
}

static void schedule(Nrf51Timer *timer, unsigned index)
{
    uint32_t last = last_count(timer, index), idle_ticks = last;

    if (!counts_clock(timer)) {
        timer->due_ns = NRF51_NEVER;
        return;
    }
    for (int i = 0; i < NRF51_TIMER_COMPARES; i++) {
        idle_ticks =
            MIN(idle_ticks, (timer->cc[i] - timer->counter - 1) & last);
    }
    timer->phase &= BIT(prescaler_bits(timer)) - 1;
    timer->due_ns = nrf51_cycle_start_ns(
        timer->cycle - timer->phase +
        (((int64_t)idle_ticks + 1) << prescaler_bits(timer)));
}

/* Only a counter that has just gone up compares. */
static void compare(Nrf51Logic *logic, unsigned index)
{
    Nrf51Timer *timer = &logic->timers[index];
    uint32_t last = last_count(timer, index), equal = 0;

    for (int i = 0; i < NRF51_TIMER_COMPARES; i++) {
        if ((timer->cc[i] & last) == timer->counter) {
            equal |= BIT(i);
            nrf51_ppi_signal(logic, NRF51_ID_TIMER0 + index,
                             NRF51_TIMER_EVENT_COMPARE + i);
        }
    }
    timer->common.events |= equal << NRF51_TIMER_EVENT_COMPARE;
    if (timer->shorts & SHORTS_CLEAR(equal)) {
        timer->counter = 0;
    }
    if (timer->shorts & SHORTS_STOP(equal)) {
        timer->running = false;
    }
}

/* Of tasks in one cycle, CAPTURE sees the old count, and STOP beats START. */
static void trigger(Nrf51Logic *logic, unsigned index, uint32_t tasks)
{
    Nrf51Timer *timer = &logic->timers[index];

    for (int i = 0; i < NRF51_TIMER_COMPARES; i++) {
        if (tasks & BIT(TASK_CAPTURE + i)) {
            timer->cc[i] = timer->counter;
        }
    }
    if (tasks & BIT(TASK_START)) {
        timer->running = true;
    }
    if (tasks & (BIT(TASK_STOP) | BIT(TASK_SHUTDOWN))) {
        timer->running = false;
    }
    if (tasks & BIT(TASK_COUNT) && timer->running &&
        timer->mode == MODE_COUNTER) {
        timer->counter = (timer->counter + 1) & last_count(timer, index);
        compare(logic, index);
    }
    if (tasks & (BIT(TASK_CLEAR) | BIT(TASK_SHUTDOWN))) {
        timer->counter = timer->phase = 0;
    }
}

void nrf51_timer_run(Nrf51Logic *logic, unsigned index, uint32_t tasks)
{
    Nrf51Timer *timer = &logic->timers[index];

    advance(logic, index);
    if (timer->due_ns <= logic->now_ns) {
        compare(logic, index);
    }
    if (!timer->common.off) {
        trigger(logic, index, tasks);
    }
    schedule(timer, index);
}

void nrf51_timer_resume(Nrf51Logic *logic, unsigned index)
{
    logic->timers[index].cycle = nrf51_cycle_at(logic->now_ns);
    schedule(&logic->timers[index], index);
}

void nrf51_timer_reset(Nrf51Logic *logic, unsigned index)
{
    logic->timers[index] = (Nrf51Timer){ .prescaler = PRESCALER_RESET };
    nrf51_timer_resume(logic, index);
}

uint32_t nrf51_timer_read(const Nrf51Logic *logic, unsigned index,
                          hwaddr offset)
{
    const Nrf51Timer *timer = &logic->timers[index];

    switch (offset) {
    case NRF51_SHORTS:
        return timer->shorts;
    case MODE:
        return timer->mode;
    case BITMODE:
        return timer->bitmode;
    case PRESCALER:
        return timer->prescaler;
    case NRF51_ARRAY(CC, NRF51_TIMER_COMPARES):
        return timer->cc[(offset - CC) / NRF51_WORD_BYTES];
    default:
        return nrf51_common_read(&timer->common, nrf51_timer_name(index),
                                 offset);
    }
}

static void write_own(Nrf51Logic *logic, unsigned index, hwaddr offset,
                      uint32_t value)
{
    Nrf51Timer *timer = &logic->timers[index];

    switch (offset) {
    case NRF51_ARRAY(0, TASK_CAPTURE + NRF51_TIMER_COMPARES):
        trigger(logic, index, (value & 1) << offset / NRF51_WORD_BYTES);
        break;
    case NRF51_SHORTS:
        timer->shorts = value & SHORTS_MASK;
        break;
    case MODE:
        timer->mode = value & MODE_COUNTER;
        break;
    case BITMODE:
        timer->bitmode = value & BITMODE_MASK;
        if (chosen_count(timer) > widest_count(index)) {
            qemu_log_mask(LOG_GUEST_ERROR, "%s: it has only 16 bits\n",
                          nrf51_timer_name(index));
        }
        break;
    case PRESCALER:
        timer->prescaler = value & PRESCALER_MASK;
        break;
    case NRF51_ARRAY(CC, NRF51_TIMER_COMPARES):
        timer->cc[(offset - CC) / NRF51_WORD_BYTES] =
            value & widest_count(index);
        break;
    case ANOMALY_73:
        break;
    default:
        nrf51_log_unknown(nrf51_timer_name(index), offset);
    }
}

void nrf51_timer_write(Nrf51Logic *logic, unsigned index, hwaddr offset,
                       uint32_t value)
{
    Nrf51Timer *timer = &logic->timers[index];

    advance(logic, index);
    if (!nrf51_common_write(&timer->common, EVENTS, offset, value)) {
        write_own(logic, index, offset, value);
    } else if (timer->common.off) {
        nrf51_timer_reset(logic, index);
        timer->common.off = true;
    }
    schedule(timer, index);
}

const VMStateDescription nrf51_timer_vmstate = {
    .name = "nrf51-timer",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_STRUCT(common, Nrf51Timer, 1, nrf51_common_vmstate,
                           Nrf51Common),
            VMSTATE_UINT32(shorts, Nrf51Timer),
            VMSTATE_UINT32(mode, Nrf51Timer),
            VMSTATE_UINT32(bitmode, Nrf51Timer),
            VMSTATE_UINT32(prescaler, Nrf51Timer),
            VMSTATE_UINT32_ARRAY(cc, Nrf51Timer, NRF51_TIMER_COMPARES),
            VMSTATE_BOOL(running, Nrf51Timer),
            VMSTATE_UINT32(counter, Nrf51Timer),
            VMSTATE_UINT32(phase, Nrf51Timer), VMSTATE_END_OF_LIST() },
};
