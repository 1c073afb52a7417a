/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A GPIO port of the F1 (RM0041 section 7). */
#include "qemu/osdep.h"
#include "pins.h"

REG32(BSRR, 0x10)
REG32(BRR, 0x14)
#define ALL_FLOATING UINT64_C(0x4444444444444444)
#define WORD_BITS 32

OBJECT_DECLARE_SIMPLE_TYPE(Stm32f1Gpio, STM32F1_GPIO)

struct Stm32f1Gpio {
    Stm32Peripheral parent_obj;

    uint64_t config; /* CRL and CRH */
    uint16_t odr, idr;
    uint16_t driven, driven_high; /* from outside */
    qemu_irq outputs[STM32_PORT_LINES];
};

/* A pin that floats keeps its level. */
static bool pin_level(const Stm32f1Gpio *s, int line)
{
    uint32_t config =
        extract64(s->config, line * STM32F1_CONFIG_BITS, STM32F1_CONFIG_BITS);
    Stm32PinMode mode = stm32f1_pin_mode(config);
    bool latch = s->odr & BIT(line);

    if (mode == STM32_PIN_ANALOG) {
        return false;
    }
    if (mode == STM32_PIN_OUTPUT &&
        !(latch && FIELD_EX32(config, F1_CONFIG, OPEN_DRAIN))) {
        return latch;
    }
    if (s->driven & BIT(line)) {
        return s->driven_high & BIT(line);
    }
    return mode == STM32_PIN_INPUT && FIELD_EX32(config, F1_CONFIG, PULLED)
               ? latch
               : s->idr & BIT(line);
}

static void update_line(Stm32f1Gpio *s, int line)
{
    bool level = pin_level(s, line);

    s->idr = level ? s->idr | BIT(line) : s->idr & ~BIT(line);
    qemu_set_irq(s->outputs[line], level);
}

static void set_input(void *opaque, int line, int level)
{
    Stm32f1Gpio *s = opaque;

    s->driven |= BIT(line);
    s->driven_high = deposit32(s->driven_high, line, 1, level != 0);
    update_line(s, line);
}

static uint32_t gpio_read(Stm32Peripheral *peripheral, hwaddr offset)
{
    Stm32f1Gpio *s = STM32F1_GPIO(peripheral);

    switch (offset) {
    case A_F1_CRL:
    case A_F1_CRH:
        return extract64(s->config, (int)offset * BITS_PER_BYTE, WORD_BITS);
    case A_F1_IDR:
        return s->idr;
    case A_F1_ODR:
        return s->odr;
    case A_BSRR:
    case A_BRR:
        return 0;
    default:
        return stm32_lacks_register(peripheral, offset);
    }
}

static void gpio_write(Stm32Peripheral *peripheral, hwaddr offset,
                       uint32_t value)
{
    Stm32f1Gpio *s = STM32F1_GPIO(peripheral);

    switch (offset) {
    case A_F1_CRL:
    case A_F1_CRH:
        s->config =
            deposit64(s->config, (int)offset * BITS_PER_BYTE, WORD_BITS, value);
        break;
    case A_F1_IDR:
        break;
    case A_F1_ODR:
        s->odr = value;
        break;
    case A_BSRR:
        s->odr = (s->odr & ~(value >> STM32_PORT_LINES)) | value;
        break;
    case A_BRR:
        s->odr &= ~value;
        break;
    default:
        stm32_lacks_register(peripheral, offset);
    }
    for (int line = 0; line < STM32_PORT_LINES; line++) {
        update_line(s, line);
    }
}

static void gpio_init(Object *obj)
{
    qdev_init_gpio_in(DEVICE(obj), set_input, STM32_PORT_LINES);
    qdev_init_gpio_out(DEVICE(obj), STM32F1_GPIO(obj)->outputs,
                       STM32_PORT_LINES);
}

static void gpio_reset_hold(Object *obj, ResetType type)
{
    Stm32f1Gpio *s = STM32F1_GPIO(obj);

    s->config = ALL_FLOATING;
    s->odr = s->idr = s->driven = s->driven_high = 0;
}

static const VMStateDescription gpio_vmstate = {
    .name = TYPE_STM32F1_GPIO,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT64(config, Stm32f1Gpio),
            VMSTATE_UINT16(odr, Stm32f1Gpio),
            VMSTATE_UINT16(idr, Stm32f1Gpio),
            VMSTATE_UINT16(driven, Stm32f1Gpio),
            VMSTATE_UINT16(driven_high, Stm32f1Gpio),
            VMSTATE_END_OF_LIST(),
        },
};

static void gpio_class_init(ObjectClass *klass, CompatClassData *data)
{
    DEVICE_CLASS(klass)->vmsd = &gpio_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = gpio_reset_hold;
    STM32_PERIPHERAL_CLASS(klass)->read = gpio_read;
    STM32_PERIPHERAL_CLASS(klass)->write = gpio_write;
}

static const TypeInfo gpio_types[] = {
    {
        .name = TYPE_STM32F1_GPIO,
        .parent = TYPE_STM32_PERIPHERAL,
        .instance_size = sizeof(Stm32f1Gpio),
        .instance_init = gpio_init,
        .class_init = gpio_class_init,
    },
};

DEFINE_TYPES(gpio_types)
