/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The nRF51's GPIOTE, which makes events of edges, and edges of tasks. */
#include "qemu/osdep.h"
#include "../../remark.h"
#include "logic.h"

#define NAME "GPIOTE"

#define EVENT_PORT 31
#define EVENTS (MAKE_64BIT_MASK(0, NRF51_GPIOTE_CHANNELS) | BIT(EVENT_PORT))

#define CONFIG 0x510
#define CONFIG_MODE 0x3
#define CONFIG_MODE_EVENT 0x1
#define CONFIG_MODE_TASK 0x3
#define CONFIG_PSEL 0x1f00
#define CONFIG_RISE 0x10000
#define CONFIG_FALL 0x20000
#define CONFIG_OUTINIT 0x100000
#define CONFIG_MASK \
    (CONFIG_MODE | CONFIG_PSEL | CONFIG_RISE | CONFIG_FALL | CONFIG_OUTINIT)

static int selected_line(uint32_t config)
{
    return (int)(config & CONFIG_PSEL) >> ctz32(CONFIG_PSEL);
}

VidadcRoute nrf51_gpiote_route(const Nrf51Logic *logic, int channel, int line)
{
    uint32_t config = logic->gpiote.config[channel];

    if (line != selected_line(config)) {
        return VIDADC_ROUTE_NONE;
    }
    switch (config & CONFIG_MODE) {
    case CONFIG_MODE_EVENT:
        return VIDADC_ROUTE_INPUT;
    case CONFIG_MODE_TASK:
        return VIDADC_ROUTE_PUSH_PULL;
    default:
        return VIDADC_ROUTE_NONE;
    }
}

static void raise_event(Nrf51Logic *logic, unsigned event)
{
    logic->gpiote.common.events |= BIT(event);
    nrf51_ppi_signal(logic, NRF51_ID_GPIOTE, event);
}

/* The bit of CONFIG that selects the edge which would come next */
static uint32_t next_edge(const Nrf51Gpiote *gpiote, int channel)
{
    return gpiote->high & BIT(channel) ? CONFIG_FALL : CONFIG_RISE;
}

void nrf51_gpiote_sample(Nrf51Logic *logic, int channel)
{
    Nrf51Gpiote *gpiote = &logic->gpiote;
    const VidadcPinFunction *input = gpiote->pins[channel];
    VidadcPinLevel level;

    gpiote->due_ns[channel] = NRF51_NEVER;
    if (!input->pin || nrf51_gpiote_route(logic, channel, input->pin->line) !=
                           VIDADC_ROUTE_INPUT) {
        return;
    }
    level = vidadc_pin_function_level(input, logic->now_ns);
    if (level.high != extract8(gpiote->high, channel, 1)) {
        if (gpiote->sampled & BIT(channel) &&
            gpiote->config[channel] & next_edge(gpiote, channel)) {
            raise_event(logic, channel);
        }
        gpiote->high ^= BIT(channel);
    }
    gpiote->sampled |= BIT(channel);
    gpiote->due_ns[channel] = level.until_ns;
}

void nrf51_gpiote_sample_detect(Nrf51Logic *logic)
{
    Nrf51Gpiote *gpiote = &logic->gpiote;

    if (gpiote->detect_rose && gpiote->detect && !gpiote->common.off) {
        raise_event(logic, EVENT_PORT);
    }
    gpiote->detect_rose = false;
}

void nrf51_gpiote_trigger(Nrf51Logic *logic, uint32_t tasks)
{
    Nrf51Gpiote *gpiote = &logic->gpiote;

    for (int channel = 0; channel < NRF51_GPIOTE_CHANNELS; channel++) {
        uint32_t config = gpiote->config[channel];

        if (tasks & BIT(channel) &&
            (config & CONFIG_MODE) == CONFIG_MODE_TASK &&
            config & next_edge(gpiote, channel)) {
            gpiote->high ^= BIT(channel);
        }
    }
}

static void configure(Nrf51Logic *logic, int channel, uint32_t config)
{
    Nrf51Gpiote *gpiote = &logic->gpiote;

    if ((gpiote->config[channel] ^ config) & (CONFIG_MODE | CONFIG_PSEL)) {
        gpiote->sampled &= ~BIT(channel);
    }
    gpiote->config[channel] = config;
    gpiote->due_ns[channel] = logic->now_ns;
    if ((config & CONFIG_MODE) == CONFIG_MODE_TASK) {
        gpiote->high =
            deposit32(gpiote->high, channel, 1, !!(config & CONFIG_OUTINIT));
    }
}

void nrf51_gpiote_reset(Nrf51Logic *logic)
{
    logic->gpiote.common = (Nrf51Common){ 0 };
    logic->gpiote.detect_rose = false;
    for (int channel = 0; channel < NRF51_GPIOTE_CHANNELS; channel++) {
        configure(logic, channel, 0);
    }
}

uint32_t nrf51_gpiote_read(const Nrf51Logic *logic, hwaddr offset)
{
    switch (offset) {
    case NRF51_ARRAY(CONFIG, NRF51_GPIOTE_CHANNELS):
        return logic->gpiote.config[(offset - CONFIG) / NRF51_WORD_BYTES];
    default:
        return nrf51_common_read(&logic->gpiote.common, NAME, offset);
    }
}

static void check_wire(uint32_t config)
{
    if ((config & CONFIG_MODE) == CONFIG_MODE_EVENT &&
        !vidadc_gpio_find_pin(NRF51_GPIO_BASE, selected_line(config))) {
        vidadc_board_remark(VIDADC_REMARK_SET_UP,
                            NAME ": it waits for edges on P0.%d, which has no "
                                 "wire; change PSEL in CONFIG, or --wire",
                            selected_line(config));
    }
}

bool nrf51_gpiote_write(Nrf51Logic *logic, hwaddr offset, uint32_t value)
{
    Nrf51Gpiote *gpiote = &logic->gpiote;

    if (nrf51_common_write(&gpiote->common, EVENTS, offset, value)) {
        if (gpiote->common.off) {
            nrf51_gpiote_reset(logic);
            gpiote->common.off = true;
        }
        return gpiote->common.off;
    }
    switch (offset) {
    case NRF51_ARRAY(0, NRF51_GPIOTE_CHANNELS):
        nrf51_gpiote_trigger(logic, (value & 1) << offset / NRF51_WORD_BYTES);
        return false;
    case NRF51_ARRAY(CONFIG, NRF51_GPIOTE_CHANNELS):
        configure(logic, (int)(offset - CONFIG) / NRF51_WORD_BYTES,
                  value & CONFIG_MASK);
        check_wire(value);
        return true;
    default:
        nrf51_log_unknown(NAME, offset);
        return false;
    }
}

const VMStateDescription nrf51_gpiote_vmstate = {
    .name = "nrf51-gpiote",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_STRUCT(common, Nrf51Gpiote, 1, nrf51_common_vmstate,
                           Nrf51Common),
            VMSTATE_UINT32_ARRAY(config, Nrf51Gpiote, NRF51_GPIOTE_CHANNELS),
            VMSTATE_UINT8(high, Nrf51Gpiote),
            VMSTATE_UINT8(sampled, Nrf51Gpiote),
            VMSTATE_BOOL(detect, Nrf51Gpiote),
            VMSTATE_BOOL(detect_rose, Nrf51Gpiote), VMSTATE_END_OF_LIST() },
};
