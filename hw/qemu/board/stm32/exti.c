/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The F1's and F4's external interrupts, for the 16 lines that come from pins
 * (RM0041 section 8.2, RM0090 section 12.2).
 */
#include "qemu/osdep.h"
#include "soc.h"

#define EXTI_EMR 0x04
#define EXTI_SWIER 0x10
#define PIN_LINES MAKE_64BIT_MASK(0, STM32_PORT_LINES)

OBJECT_DECLARE_SIMPLE_TYPE(Stm32fExti, STM32F_EXTI)

struct Stm32fExti {
    Stm32Peripheral parent_obj;

    uint32_t imr, emr, rtsr, ftsr, swier, pr;
    uint16_t levels[STM32_MAX_PORTS];
};

static void update_irqs(Stm32fExti *s)
{
    /* Lines 5 to 9 share an interrupt, and so do 10 to 15. */
    static const uint16_t lines[STM32_MAX_UNIT_IRQS] = { 0x0001, 0x0002, 0x0004,
                                                         0x0008, 0x0010, 0x03e0,
                                                         0xfc00 };

    for (int i = 0; i < STM32_MAX_UNIT_IRQS; i++) {
        qemu_set_irq(s->parent_obj.irqs[i], (s->pr & s->imr & lines[i]) != 0);
    }
}

static void set_pin(void *opaque, int pin, int level)
{
    Stm32fExti *s = opaque;
    int port = pin / STM32_PORT_LINES, line = pin % STM32_PORT_LINES;

    if (extract16(s->levels[port], line, 1) == (level != 0)) {
        return;
    }
    s->levels[port] ^= BIT(line);
    if (s->imr & (level ? s->rtsr : s->ftsr) & BIT(line) &&
        stm32_exti_port(s->parent_obj.soc, line) == port) {
        s->pr |= BIT(line);
        update_irqs(s);
    }
}

static uint32_t *find_register(Stm32fExti *s, hwaddr offset)
{
    uint32_t *registers[] = { &s->imr,  &s->emr,   &s->rtsr,
                              &s->ftsr, &s->swier, &s->pr };

    if (offset > STM32_EXTI_PR) {
        stm32_lacks_register(&s->parent_obj, offset);
        return NULL;
    }
    return registers[offset / sizeof(uint32_t)];
}

static uint32_t exti_read(Stm32Peripheral *peripheral, hwaddr offset)
{
    const uint32_t *word = find_register(STM32F_EXTI(peripheral), offset);

    return word ? *word : 0;
}

static void exti_write(Stm32Peripheral *peripheral, hwaddr offset,
                       uint32_t value)
{
    Stm32fExti *s = STM32F_EXTI(peripheral);
    uint32_t *word = find_register(s, offset);

    if (offset == STM32_EXTI_PR) {
        s->pr &= ~value;
        s->swier &= ~value;
    } else if (offset == EXTI_SWIER) {
        s->pr |= value & ~s->swier & s->imr;
        s->swier |= value;
    } else if (word) {
        *word = value;
    }
    if (offset == EXTI_EMR && value) {
        stm32_lacks(peripheral, "waking by an event");
    } else if (offset == STM32_EXTI_IMR && value & ~PIN_LINES) {
        stm32_lacks(peripheral, "a line above 15");
    }
    update_irqs(s);
}

static void exti_init(Object *obj)
{
    qdev_init_gpio_in(DEVICE(obj), set_pin, STM32_MAX_PORTS * STM32_PORT_LINES);
}

static void exti_reset_hold(Object *obj, ResetType type)
{
    Stm32fExti *s = STM32F_EXTI(obj);

    s->imr = s->emr = s->rtsr = s->ftsr = s->swier = s->pr = 0;
    memset(s->levels, 0, sizeof(s->levels));
    update_irqs(s);
}

static const VMStateDescription exti_vmstate = {
    .name = TYPE_STM32F_EXTI,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT32(imr, Stm32fExti),
            VMSTATE_UINT32(emr, Stm32fExti),
            VMSTATE_UINT32(rtsr, Stm32fExti),
            VMSTATE_UINT32(ftsr, Stm32fExti),
            VMSTATE_UINT32(swier, Stm32fExti),
            VMSTATE_UINT32(pr, Stm32fExti),
            VMSTATE_UINT16_ARRAY(levels, Stm32fExti, STM32_MAX_PORTS),
            VMSTATE_END_OF_LIST(),
        },
};

static void exti_class_init(ObjectClass *klass, CompatClassData *data)
{
    DEVICE_CLASS(klass)->vmsd = &exti_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = exti_reset_hold;
    STM32_PERIPHERAL_CLASS(klass)->read = exti_read;
    STM32_PERIPHERAL_CLASS(klass)->write = exti_write;
}

static const TypeInfo exti_types[] = {
    {
        .name = TYPE_STM32F_EXTI,
        .parent = TYPE_STM32_PERIPHERAL,
        .instance_size = sizeof(Stm32fExti),
        .instance_init = exti_init,
        .class_init = exti_class_init,
    },
};

DEFINE_TYPES(exti_types)
