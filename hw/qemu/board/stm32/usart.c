/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The F1's and F4's USART, as a console (RM0041 section 23, RM0090 section 30).
 * A character takes no time, and the pins need not be handed over.
 */
#include "qemu/osdep.h"
#include "chardev/char-fe.h"
#include "qapi/error.h"
#include "system/system.h"
#include "soc.h"

REG32(SR, 0x00)
FIELD(SR, RXNE, 5, 1)
FIELD(SR, TC, 6, 1)
FIELD(SR, TXE, 7, 1)
REG32(DR, 0x04)
REG32(BRR, 0x08)
REG32(CR1, 0x0c)
FIELD(CR1, RE, 2, 1)
FIELD(CR1, TE, 3, 1)
FIELD(CR1, IDLEIE, 4, 1)
FIELD(CR1, UE, 13, 1)
REG32(CR2, 0x10)
REG32(CR3, 0x14)
FIELD(CR3, DMA, 6, 2)
REG32(GTPR, 0x18)

#define REGISTERS (R_GTPR + 1)
/* Each has its interrupt's bit at the same place in CR1. */
#define SR_EVENTS (R_SR_RXNE_MASK | R_SR_TC_MASK | R_SR_TXE_MASK)

OBJECT_DECLARE_SIMPLE_TYPE(Stm32fUsart, STM32F_USART)

struct Stm32fUsart {
    Stm32Peripheral parent_obj;

    CharBackend chr;
    uint16_t regs[REGISTERS];
};

static bool is_on(const Stm32fUsart *s, uint32_t direction)
{
    return s->regs[R_CR1] & R_CR1_UE_MASK && s->regs[R_CR1] & direction;
}

static void update_irq(Stm32fUsart *s)
{
    qemu_set_irq(s->parent_obj.irqs[0],
                 (s->regs[R_SR] & s->regs[R_CR1] & SR_EVENTS) != 0);
}

static int can_receive(void *opaque)
{
    Stm32fUsart *s = opaque;

    return is_on(s, R_CR1_RE_MASK) && !(s->regs[R_SR] & R_SR_RXNE_MASK);
}

static void receive(void *opaque, const uint8_t *bytes, int count)
{
    Stm32fUsart *s = opaque;

    s->regs[R_DR] = bytes[0];
    s->regs[R_SR] |= R_SR_RXNE_MASK;
    update_irq(s);
}

static uint32_t usart_read(Stm32Peripheral *peripheral, hwaddr offset)
{
    Stm32fUsart *s = STM32F_USART(peripheral);
    uint32_t value;

    if (offset > A_GTPR) {
        return stm32_lacks_register(peripheral, offset);
    }
    value = s->regs[offset / sizeof(uint32_t)];
    if (offset == A_DR) {
        s->regs[R_SR] &= ~R_SR_RXNE_MASK;
        update_irq(s);
        qemu_chr_fe_accept_input(&s->chr);
    }
    return value;
}

static void usart_write(Stm32Peripheral *peripheral, hwaddr offset,
                        uint32_t value)
{
    Stm32fUsart *s = STM32F_USART(peripheral);
    uint8_t byte = value;

    if (offset > A_GTPR) {
        stm32_lacks_register(peripheral, offset);
    } else if (offset == A_SR) {
        s->regs[R_SR] &= value | R_SR_TXE_MASK;
    } else if (offset != A_DR) {
        s->regs[offset / sizeof(uint32_t)] = value;
    } else if (is_on(s, R_CR1_TE_MASK)) {
        qemu_chr_fe_write_all(&s->chr, &byte, 1);
        s->regs[R_SR] |= R_SR_TC_MASK;
    }
    if (offset == A_CR3 && FIELD_EX32(value, CR3, DMA)) {
        stm32_lacks(peripheral, "DMA");
    } else if (offset == A_CR1 && FIELD_EX32(value, CR1, IDLEIE)) {
        stm32_lacks(peripheral, "the interrupt for an idle line");
    }
    update_irq(s);
    if (offset != A_DR && can_receive(s)) {
        qemu_chr_fe_accept_input(&s->chr);
    }
}

static void usart_realize(Stm32Peripheral *peripheral)
{
    Stm32fUsart *s = STM32F_USART(peripheral);

    qemu_chr_fe_init(&s->chr, serial_hd(peripheral->unit->serial),
                     &error_fatal);
    qemu_chr_fe_set_handlers(&s->chr, can_receive, receive, NULL, NULL, s, NULL,
                             true);
}

static void usart_reset_hold(Object *obj, ResetType type)
{
    Stm32fUsart *s = STM32F_USART(obj);

    memset(s->regs, 0, sizeof(s->regs));
    s->regs[R_SR] = R_SR_TXE_MASK | R_SR_TC_MASK;
    update_irq(s);
}

static const VMStateDescription usart_vmstate = {
    .name = TYPE_STM32F_USART,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT16_ARRAY(regs, Stm32fUsart, REGISTERS),
            VMSTATE_END_OF_LIST(),
        },
};

static void usart_class_init(ObjectClass *klass, CompatClassData *data)
{
    Stm32PeripheralClass *pc = STM32_PERIPHERAL_CLASS(klass);

    DEVICE_CLASS(klass)->vmsd = &usart_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = usart_reset_hold;
    pc->read = usart_read;
    pc->write = usart_write;
    pc->realize = usart_realize;
}

static const TypeInfo usart_types[] = {
    {
        .name = TYPE_STM32F_USART,
        .parent = TYPE_STM32_PERIPHERAL,
        .instance_size = sizeof(Stm32fUsart),
        .class_init = usart_class_init,
    },
};

DEFINE_TYPES(usart_types)
