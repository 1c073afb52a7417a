/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "old-snapshots.h"

#define STUB_WORDS (NRF51_PERIPHERAL_SIZE / NRF51_WORD_BYTES)

typedef struct OldTimer {
    Nrf51Logic *logic;
    unsigned index;

    Nrf51Timer timer;
    int64_t counted_ns;
    uint8_t compared[NRF51_TIMER_COMPARES];
} OldTimer;

typedef struct OldTwi {
    Nrf51Twi *twi;
    uint32_t words[STUB_WORDS];
} OldTwi;

static bool never(void *opaque)
{
    return false;
}

static int timer_post_load(void *opaque, int version_id)
{
    OldTimer *old = opaque;
    Nrf51Logic *logic = old->logic;
    Nrf51Timer *timer = &logic->timers[old->index];

    *timer = old->timer;
    for (int i = 0; i < NRF51_TIMER_COMPARES; i++) {
        timer->common.events |= !!old->compared[i]
                                << (NRF51_TIMER_EVENT_COMPARE + i);
    }
    /* In counter mode it needed no START. */
    timer->running |= timer->mode != 0;

    /* Its compares were up to date, but its counter was not. */
    logic->now_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    timer->cycle = nrf51_cycle_at(CLAMP(old->counted_ns, 0, logic->now_ns));
    timer->due_ns = NRF51_NEVER;
    nrf51_timer_run(logic, old->index, 0);
    for (int i = 0; i < NRF51_GPIOTE_CHANNELS; i++) {
        logic->gpiote.due_ns[i] = logic->now_ns;
    }
    return 0;
}

static const VMStateDescription timer_vmstate = {
    .name = "nrf51_soc.timer",
    .version_id = 1,
    .needed = never,
    .post_load = timer_post_load,
    .fields =
        (const VMStateField[]){
            /* Its alarm, and when it started */
            VMSTATE_UNUSED(2 * sizeof(int64_t)),
            VMSTATE_INT64(counted_ns, OldTimer),
            VMSTATE_UINT32(timer.counter, OldTimer),
            VMSTATE_BOOL(timer.running, OldTimer),
            VMSTATE_UINT8_ARRAY(compared, OldTimer, NRF51_TIMER_COMPARES),
            VMSTATE_UINT32_ARRAY(timer.cc, OldTimer, NRF51_TIMER_COMPARES),
            VMSTATE_UINT32(timer.shorts, OldTimer),
            VMSTATE_UINT32(timer.common.inten, OldTimer),
            VMSTATE_UINT32(timer.mode, OldTimer),
            VMSTATE_UINT32(timer.bitmode, OldTimer),
            VMSTATE_UINT32(timer.prescaler, OldTimer), VMSTATE_END_OF_LIST() },
};

/* The stub kept what was written to it, so a driver's set-up carries over. */
static int twi_post_load(void *opaque, int version_id)
{
    OldTwi *old = opaque;
    Nrf51Twi *twi = old->twi;

    twi->enable = old->words[NRF51_TWI_ENABLE / NRF51_WORD_BYTES];
    twi->pselscl = old->words[NRF51_TWI_PSELSCL / NRF51_WORD_BYTES];
    twi->pselsda = old->words[NRF51_TWI_PSELSDA / NRF51_WORD_BYTES];
    twi->address = old->words[NRF51_TWI_ADDRESS / NRF51_WORD_BYTES];
    twi->frequency =
        old->words[NRF51_TWI_FREQUENCY / NRF51_WORD_BYTES] ?: twi->frequency;
    return 0;
}

static const VMStateDescription twi_vmstate = {
    .name = "microbit.i2c",
    .version_id = 1,
    .needed = never,
    .post_load = twi_post_load,
    .fields =
        (const VMStateField[]){ VMSTATE_UINT32_ARRAY(words, OldTwi, STUB_WORDS),
                                /* Its place in the bytes that it made up */
                                VMSTATE_UNUSED(sizeof(uint32_t)),
                                VMSTATE_END_OF_LIST() },
};

void nrf51_accept_old_snapshots(Nrf51Fabric *fabric, Nrf51Twi *twi)
{
    static OldTimer old_timers[NRF51_TIMERS];
    static OldTwi old_twi;

    for (unsigned i = 0; i < NRF51_TIMERS; i++) {
        old_timers[i] = (OldTimer){ &fabric->logic, i };
        vmstate_register(NULL, (int)i, &timer_vmstate, &old_timers[i]);
    }
    old_twi.twi = twi;
    vmstate_register(NULL, 0, &twi_vmstate, &old_twi);
}
