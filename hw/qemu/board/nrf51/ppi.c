/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The nRF51's PPI, by which an event triggers a task without the processor.
 * That takes until the next cycle of the clock, so a loop is an oscillator.
 */
#include "qemu/osdep.h"
#include "qemu/log.h"
#include "logic.h"

#define NAME "PPI"

#define TASK_ENABLE(group) (2 * (group))
#define TASK_DISABLE(group) (2 * (group) + 1)

#define CHEN 0x500
#define CHENSET 0x504
#define CHENCLR 0x508
#define CH 0x510 /* EEP and TEP of each channel */
#define CH_BYTES 8
#define CHG 0x800

#define FREE_CHANNELS 0x0000ffff
/* Each of these has the radio or the RTC at one end. */
#define FIXED_CHANNELS 0xfff00000
#define CHANNELS (FREE_CHANNELS | FIXED_CHANNELS)

void nrf51_ppi_signal(Nrf51Logic *logic, unsigned id, unsigned event)
{
    Nrf51Ppi *ppi = &logic->ppi;

    for (uint32_t rest = ppi->chen & FREE_CHANNELS; rest; rest &= rest - 1) {
        if (ppi->eep[ctz32(rest)] == nrf51_event_address(id, event)) {
            ppi->signalled |= BIT(ctz32(rest));
        }
    }
}

/* Where two groups disagree about a channel, it is enabled. */
static void switch_groups(Nrf51Ppi *ppi, uint32_t tasks)
{
    uint32_t enabled = 0, disabled = 0;

    for (int group = 0; group < NRF51_PPI_GROUPS; group++) {
        enabled |= tasks & BIT(TASK_ENABLE(group)) ? ppi->chg[group] : 0;
        disabled |= tasks & BIT(TASK_DISABLE(group)) ? ppi->chg[group] : 0;
    }
    ppi->chen = (ppi->chen & ~disabled) | enabled;
}

static bool is_timer(uint32_t id)
{
    return id - NRF51_ID_TIMER0 < NRF51_TIMERS;
}

void nrf51_ppi_trigger(Nrf51Logic *logic, uint32_t channels)
{
    uint32_t timer_tasks[NRF51_TIMERS] = { 0 }, gpiote_tasks = 0, own_tasks = 0;

    for (; channels; channels &= channels - 1) {
        uint32_t address = logic->ppi.tep[ctz32(channels)];
        uint32_t id = nrf51_id_at(address);
        uint32_t task;

        if (!nrf51_is_task(address)) {
            continue;
        }
        task = BIT(address % NRF51_PERIPHERAL_SIZE / NRF51_WORD_BYTES);
        if (is_timer(id)) {
            timer_tasks[id - NRF51_ID_TIMER0] |= task;
        } else if (id == NRF51_ID_GPIOTE) {
            gpiote_tasks |= task;
        } else if (id == NRF51_ID_PPI) {
            own_tasks |= task;
        } else {
            logic->ppi.outgoing |= BIT(ctz32(channels));
        }
    }
    for (unsigned index = 0; index < NRF51_TIMERS; index++) {
        if (timer_tasks[index]) {
            nrf51_timer_run(logic, index, timer_tasks[index]);
        }
    }
    if (gpiote_tasks) {
        nrf51_gpiote_trigger(logic, gpiote_tasks);
    }
    if (own_tasks) {
        switch_groups(&logic->ppi, own_tasks);
    }
}

static bool is_tep(hwaddr offset)
{
    return (offset - CH) % CH_BYTES >= NRF51_WORD_BYTES;
}

uint32_t nrf51_ppi_read(const Nrf51Logic *logic, hwaddr offset)
{
    const Nrf51Ppi *ppi = &logic->ppi;

    switch (offset) {
    case CHEN:
    case CHENSET:
    case CHENCLR:
        return ppi->chen;
    case NRF51_ARRAY(CH, 2 * NRF51_PPI_CHANNELS):
        return (is_tep(offset) ? ppi->tep : ppi->eep)[(offset - CH) / CH_BYTES];
    case NRF51_ARRAY(CHG, NRF51_PPI_GROUPS):
        return ppi->chg[(offset - CHG) / NRF51_WORD_BYTES];
    default:
        nrf51_log_unknown(NAME, offset);
        return 0;
    }
}

static void check_event(uint32_t address)
{
    uint32_t id = nrf51_id_at(address);

    if (address && !is_timer(id) && id != NRF51_ID_GPIOTE &&
        id - NRF51_ID_TWI0 >= NRF51_TWIS) {
        qemu_log_mask(LOG_UNIMP,
                      NAME ": the event at 0x%08x does not reach it\n",
                      address);
    }
}

static void enable(Nrf51Ppi *ppi, uint32_t channels)
{
    if (channels & ~ppi->chen & FIXED_CHANNELS) {
        qemu_log_mask(LOG_UNIMP, NAME ": channels 20 to 31 do nothing\n");
    }
    ppi->chen = channels & CHANNELS;
}

void nrf51_ppi_write(Nrf51Logic *logic, hwaddr offset, uint32_t value)
{
    Nrf51Ppi *ppi = &logic->ppi;

    switch (offset) {
    case NRF51_ARRAY(0, 2 * NRF51_PPI_GROUPS):
        switch_groups(ppi, (value & 1) << offset / NRF51_WORD_BYTES);
        break;
    case CHEN:
        enable(ppi, value);
        break;
    case CHENSET:
        enable(ppi, ppi->chen | value);
        break;
    case CHENCLR:
        enable(ppi, ppi->chen & ~value);
        break;
    case NRF51_ARRAY(CH, 2 * NRF51_PPI_CHANNELS):
        if (is_tep(offset)) {
            ppi->tep[(offset - CH) / CH_BYTES] = value;
        } else {
            ppi->eep[(offset - CH) / CH_BYTES] = value;
            check_event(value);
        }
        break;
    case NRF51_ARRAY(CHG, NRF51_PPI_GROUPS):
        ppi->chg[(offset - CHG) / NRF51_WORD_BYTES] = value & CHANNELS;
        break;
    default:
        nrf51_log_unknown(NAME, offset);
    }
}

const VMStateDescription nrf51_ppi_vmstate = {
    .name = "nrf51-ppi",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT32(chen, Nrf51Ppi),
            VMSTATE_UINT32_ARRAY(chg, Nrf51Ppi, NRF51_PPI_GROUPS),
            VMSTATE_UINT32_ARRAY(eep, Nrf51Ppi, NRF51_PPI_CHANNELS),
            VMSTATE_UINT32_ARRAY(tep, Nrf51Ppi, NRF51_PPI_CHANNELS),
            VMSTATE_UINT16(signalled, Nrf51Ppi),
            VMSTATE_UINT16(outgoing, Nrf51Ppi), VMSTATE_END_OF_LIST() },
};
