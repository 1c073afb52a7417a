/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qemu/log.h"
#include "peripheral.h"

#define EVENT_COUNT 32
#define INTENSET 0x304
#define INTENCLR 0x308
#define POWER 0xffc

static int event_at(hwaddr offset)
{
    return (int)(offset - NRF51_EVENTS) / NRF51_WORD_BYTES;
}

uint32_t nrf51_common_read(const Nrf51Common *common, const char *name,
                           hwaddr offset)
{
    switch (offset) {
    case NRF51_ARRAY(NRF51_EVENTS, EVENT_COUNT):
        return extract32(common->events, event_at(offset), 1);
    case INTENSET:
    case INTENCLR:
        return common->inten;
    case POWER:
        return !common->off;
    default:
        nrf51_log_unknown(name, offset);
        return 0;
    }
}

bool nrf51_common_write(Nrf51Common *common, uint32_t events, hwaddr offset,
                        uint32_t value)
{
    if (offset == POWER) {
        common->off = !(value & 1);
        return true;
    }
    if (common->off) {
        return true;
    }
    switch (offset) {
    case NRF51_ARRAY(NRF51_EVENTS, EVENT_COUNT):
        common->events =
            deposit32(common->events, event_at(offset), 1, value) & events;
        return true;
    case INTENSET:
        common->inten |= value & events;
        return true;
    case INTENCLR:
        common->inten &= ~value;
        return true;
    default:
        return false;
    }
}

void nrf51_log_unknown(const char *name, hwaddr offset)
{
    qemu_log_mask(LOG_UNIMP,
                  "%s: the register at 0x%03" HWADDR_PRIx " is not modelled\n",
                  name, offset);
}

const VMStateDescription nrf51_common_vmstate = {
    .name = "nrf51-common",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]){ VMSTATE_UINT32(events, Nrf51Common),
                                      VMSTATE_UINT32(inten, Nrf51Common),
                                      VMSTATE_BOOL(off, Nrf51Common),
                                      VMSTATE_END_OF_LIST() },
};
