/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What all of the nRF51's peripherals have in common: tasks, events, the
 * interrupt mask and the power switch. See the nRF51 Series Reference Manual.
 */
#ifndef HW_VIDADC_NRF51_PERIPHERAL_H
#define HW_VIDADC_NRF51_PERIPHERAL_H

#include "hw/arm/nrf51.h"
#include "migration/vmstate.h"
#include "../../compat.h"

/* A peripheral's ID gives its address, and is its interrupt's number. */
enum {
    NRF51_ID_CLOCK = 0,
    NRF51_ID_TWI0 = 3,
    NRF51_ID_GPIOTE = 6,
    NRF51_ID_TIMER0 = 8,
    NRF51_ID_PPI = 31,
    NRF51_IDS = 32,
};

#define NRF51_TWIS 2
#define NRF51_TIMERS 3

#define NRF51_WORD_BYTES 4
#define NRF51_TASKS_BYTES 0x80
#define NRF51_EVENTS 0x100
#define NRF51_SHORTS 0x200

/* The offsets of an array of registers, for a case label */
#define NRF51_ARRAY(first, count) \
    (first)...((first) + NRF51_WORD_BYTES * ((count)-1))

static inline uint32_t nrf51_base(unsigned id)
{
    return NRF51_IOMEM_BASE + id * NRF51_PERIPHERAL_SIZE;
}

/* NRF51_IDS or more if @address is no peripheral's. */
static inline uint32_t nrf51_id_at(uint32_t address)
{
    return (address - NRF51_IOMEM_BASE) / NRF51_PERIPHERAL_SIZE;
}

static inline bool nrf51_is_task(uint32_t address)
{
    return nrf51_id_at(address) < NRF51_IDS &&
           address % NRF51_PERIPHERAL_SIZE < NRF51_TASKS_BYTES &&
           address % NRF51_WORD_BYTES == 0;
}

static inline uint32_t nrf51_event_address(unsigned id, unsigned event)
{
    return nrf51_base(id) + NRF51_EVENTS + event * NRF51_WORD_BYTES;
}

/* An event's number is its place among the registers, and its bit in INTEN. */
typedef struct Nrf51Common {
    uint32_t events, inten;
    bool off; /* the peripheral keeps its other registers at reset meanwhile */
} Nrf51Common;

extern const VMStateDescription nrf51_common_vmstate;

static inline bool nrf51_interrupts(const Nrf51Common *common)
{
    return common->events & common->inten;
}

/* For any register that is not the peripheral's own. Logs an unknown one. */
uint32_t nrf51_common_read(const Nrf51Common *common, const char *name,
                           hwaddr offset);

/* False if it is left to the peripheral. @events are those that it has. */
bool nrf51_common_write(Nrf51Common *common, uint32_t events, hwaddr offset,
                        uint32_t value);

void nrf51_log_unknown(const char *name, hwaddr offset);

#endif
