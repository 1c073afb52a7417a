/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "hw/misc/unimp.h"
#include "qapi/error.h"
#include "old-snapshots.h"
#include "soc.h"

/* By their IDs, so that a message about one has its name */
static const char *const not_modelled[NRF51_IDS] = {
    [1] = "RADIO", [7] = "ADC",      [11] = "RTC0", [12] = "TEMP",
    [14] = "ECB",  [15] = "CCM_AAR", [16] = "WDT",  [17] = "RTC1",
    [18] = "QDEC", [19] = "LPCOMP",
};

static void add(DeviceState *soc, const char *name, DeviceState *device)
{
    object_property_add_child(OBJECT(soc), name, OBJECT(device));
    sysbus_realize_and_unref(SYS_BUS_DEVICE(device), &error_fatal);
}

static void place(DeviceState *device, int part, DeviceState *armv7m, int id)
{
    sysbus_mmio_map(SYS_BUS_DEVICE(device), part, nrf51_base(id));
    if (sysbus_has_irq(SYS_BUS_DEVICE(device), part)) {
        sysbus_connect_irq(SYS_BUS_DEVICE(device), part,
                           qdev_get_gpio_in(armv7m, id));
    }
}

void nrf51_add_peripherals(DeviceState *soc, DeviceState *armv7m,
                           DeviceState *gpio)
{
    DeviceState *clock = qdev_new(TYPE_NRF51_CLOCK);
    DeviceState *fabric = qdev_new(TYPE_NRF51_FABRIC);
    DeviceState *twis[NRF51_TWIS];

    add(soc, "clock", clock);
    place(clock, 0, armv7m, NRF51_ID_CLOCK);

    add(soc, "fabric", fabric);
    for (int i = 0; i < NRF51_TIMERS; i++) {
        place(fabric, i, armv7m, NRF51_ID_TIMER0 + i);
    }
    place(fabric, NRF51_FABRIC_GPIOTE, armv7m, NRF51_ID_GPIOTE);
    place(fabric, NRF51_FABRIC_PPI, armv7m, NRF51_ID_PPI);
    qdev_connect_gpio_out_named(gpio, "detect", 0, qdev_get_gpio_in(fabric, 0));

    for (int i = 0; i < NRF51_TWIS; i++) {
        twis[i] = qdev_new(TYPE_NRF51_TWI);
        qdev_prop_set_uint8(twis[i], "index", i);
        object_property_set_link(OBJECT(twis[i]), "fabric", OBJECT(fabric),
                                 &error_abort);
        add(soc, "twi[*]", twis[i]);
        place(twis[i], 0, armv7m, NRF51_ID_TWI0 + i);
    }
    nrf51_accept_old_snapshots(NRF51_FABRIC(fabric), NRF51_TWI(twis[0]));

    for (int id = 0; id < NRF51_IDS; id++) {
        if (not_modelled[id]) {
            create_unimplemented_device(not_modelled[id], nrf51_base(id),
                                        NRF51_PERIPHERAL_SIZE);
        }
    }
}
