/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The timers, GPIOTE and the PPI that joins them, as plain data that can be run
 * to any time. Running has no effect outside the structure, so a copy can be
 * run ahead to see when the next interrupt comes.
 */
#ifndef HW_VIDADC_NRF51_LOGIC_H
#define HW_VIDADC_NRF51_LOGIC_H

#include "../pin.h"
#include "peripheral.h"

#define NRF51_TIMER_COMPARES 4
#define NRF51_TIMER_EVENT_COMPARE 16
#define NRF51_GPIOTE_CHANNELS 4
#define NRF51_PPI_CHANNELS 16
#define NRF51_PPI_GROUPS 4

#define NRF51_NEVER INT64_MAX

typedef struct Nrf51Timer {
    Nrf51Common common;
    uint32_t shorts, mode, bitmode, prescaler, cc[NRF51_TIMER_COMPARES];
    bool running;
    uint32_t counter;
    uint32_t phase; /* the cycles since the prescaler's last tick */

    int64_t cycle;  /* at which those two held */
    int64_t due_ns; /* the next compare */
} Nrf51Timer;

typedef struct Nrf51Gpiote {
    Nrf51Common common;
    uint32_t config[NRF51_GPIOTE_CHANNELS];
    /* A bit for each channel. An input's first sample makes no edge. */
    uint8_t high, sampled;
    bool detect, detect_rose;

    const VidadcPinFunction *pins[NRF51_GPIOTE_CHANNELS];
    int64_t due_ns[NRF51_GPIOTE_CHANNELS]; /* the next look at each pin */
} Nrf51Gpiote;

typedef struct Nrf51Ppi {
    uint32_t chen, chg[NRF51_PPI_GROUPS];
    uint32_t eep[NRF51_PPI_CHANNELS], tep[NRF51_PPI_CHANNELS];
    uint16_t signalled; /* channels that trigger their task at the next cycle */
    uint16_t outgoing;  /* those that have, where it is another device's */
} Nrf51Ppi;

typedef struct Nrf51Logic {
    int64_t now_ns;
    Nrf51Timer timers[NRF51_TIMERS];
    Nrf51Gpiote gpiote;
    Nrf51Ppi ppi;
} Nrf51Logic;

/* All three run on the clock of 16 MHz, which has two cycles in 125 ns. */
#define NRF51_TWO_CYCLES_NS 125

static inline int64_t nrf51_cycle_at(int64_t time_ns)
{
    return (int64_t)((uint64_t)time_ns * 2 / NRF51_TWO_CYCLES_NS);
}

static inline int64_t nrf51_cycle_start_ns(int64_t cycle)
{
    return (int64_t)DIV_ROUND_UP((uint64_t)cycle * NRF51_TWO_CYCLES_NS, 2);
}

/*
 * All of these act at now_ns. A part's @tasks have a bit for each of its task
 * registers, and come in the same cycle.
 */

void nrf51_timer_reset(Nrf51Logic *logic, unsigned index);
uint32_t nrf51_timer_read(const Nrf51Logic *logic, unsigned index,
                          hwaddr offset);
void nrf51_timer_write(Nrf51Logic *logic, unsigned index, hwaddr offset,
                       uint32_t value);
/* Brings the counter up to now, compares if that is due, and does @tasks. */
void nrf51_timer_run(Nrf51Logic *logic, unsigned index, uint32_t tasks);
/* Goes on from now, as if no time had passed. */
void nrf51_timer_resume(Nrf51Logic *logic, unsigned index);
const char *nrf51_timer_name(unsigned index);
extern const VMStateDescription nrf51_timer_vmstate;

void nrf51_gpiote_reset(Nrf51Logic *logic);
uint32_t nrf51_gpiote_read(const Nrf51Logic *logic, hwaddr offset);
/* True if a channel may have another pin now. */
bool nrf51_gpiote_write(Nrf51Logic *logic, hwaddr offset, uint32_t value);
void nrf51_gpiote_trigger(Nrf51Logic *logic, uint32_t tasks);
void nrf51_gpiote_sample(Nrf51Logic *logic, int channel);
void nrf51_gpiote_sample_detect(Nrf51Logic *logic);
VidadcRoute nrf51_gpiote_route(const Nrf51Logic *logic, int channel, int line);
extern const VMStateDescription nrf51_gpiote_vmstate;

uint32_t nrf51_ppi_read(const Nrf51Logic *logic, hwaddr offset);
void nrf51_ppi_write(Nrf51Logic *logic, hwaddr offset, uint32_t value);
void nrf51_ppi_signal(Nrf51Logic *logic, unsigned id, unsigned event);
void nrf51_ppi_trigger(Nrf51Logic *logic, uint32_t channels);
extern const VMStateDescription nrf51_ppi_vmstate;

#endif
