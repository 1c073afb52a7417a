/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The L4's I2C controller, as a master with 7-bit addresses (RM0351 section
 * 39). It counts the bytes of a transfer itself.
 */
#include "qemu/osdep.h"
#include "i2c.h"

REG32(CR1, 0x00)
FIELD(CR1, PE, 0, 1)
FIELD(CR1, TXIE, 1, 1)
FIELD(CR1, RXIE, 2, 1)
FIELD(CR1, NACKIE, 4, 1)
FIELD(CR1, STOPIE, 5, 1)
FIELD(CR1, TCIE, 6, 1)
FIELD(CR1, ERRIE, 7, 1)
FIELD(CR1, DNF, 8, 4)
FIELD(CR1, DMAEN, 14, 2)
FIELD(CR1, SMBUS, 20, 4)
#define CR1_BITS 0x00ffdfff
REG32(CR2, 0x04)
FIELD(CR2, SADD7, 1, 7)
FIELD(CR2, RD_WRN, 10, 1)
FIELD(CR2, ADD10, 11, 1)
FIELD(CR2, START, 13, 1)
FIELD(CR2, STOP, 14, 1)
FIELD(CR2, NBYTES, 16, 8)
FIELD(CR2, RELOAD, 24, 1)
FIELD(CR2, AUTOEND, 25, 1)
#define CR2_BITS 0x03ff7fff
#define CR2_COMMANDS (R_CR2_START_MASK | R_CR2_STOP_MASK)
REG32(OAR1, 0x08)
#define OAR1_BITS 0x87ff
REG32(OAR2, 0x0c)
#define OAR2_BITS 0x87fe
REG32(TIMINGR, 0x10)
FIELD(TIMINGR, SCLL, 0, 8)
FIELD(TIMINGR, SCLH, 8, 8)
FIELD(TIMINGR, PRESC, 28, 4)
#define TIMINGR_BITS 0xf0ffffff
REG32(ISR, 0x18)
FIELD(ISR, TXE, 0, 1)
FIELD(ISR, TXIS, 1, 1)
FIELD(ISR, RXNE, 2, 1)
FIELD(ISR, NACKF, 4, 1)
FIELD(ISR, STOPF, 5, 1)
FIELD(ISR, TC, 6, 1)
FIELD(ISR, TCR, 7, 1)
FIELD(ISR, ARLO, 9, 1)
FIELD(ISR, BUSY, 15, 1)
REG32(ICR, 0x1c)
#define ICR_BITS (R_ISR_NACKF_MASK | R_ISR_STOPF_MASK | R_ISR_ARLO_MASK)
REG32(RXDR, 0x24)
REG32(TXDR, 0x28)

/* It takes at least this long to see each edge of SCL. */
#define SYNC_TICKS 2

OBJECT_DECLARE_SIMPLE_TYPE(Stm32I2cV2, STM32_I2C_V2)

struct Stm32I2cV2 {
    Stm32I2c parent_obj;

    uint32_t cr1, cr2, oar1, oar2, timingr, isr;
    uint8_t rxdr, txdr;

    uint8_t bytes_left; /* of NBYTES, that have not been in the shifter */
    bool reading;
    bool stops;      /* next, whatever the registers say */
    bool byte_waits; /* in the shifter, until RXDR is read */
};

static uint32_t scl_ticks(Stm32I2c *i2c)
{
    const Stm32I2cV2 *s = STM32_I2C_V2(i2c);

    return (FIELD_EX32(s->timingr, TIMINGR, SCLL) + 1 +
            FIELD_EX32(s->timingr, TIMINGR, SCLH) + 1) *
               (FIELD_EX32(s->timingr, TIMINGR, PRESC) + 1) +
           2 * (SYNC_TICKS + FIELD_EX32(s->cr1, CR1, DNF));
}

static bool acknowledges(Stm32I2c *i2c)
{
    Stm32I2cV2 *s = STM32_I2C_V2(i2c);

    s->stops = s->cr2 & R_CR2_STOP_MASK;
    return !s->stops && (s->bytes_left || s->cr2 & R_CR2_RELOAD_MASK);
}

/* After the address, and after each byte */
static void after_byte(Stm32I2cV2 *s)
{
    if (s->stops || s->bytes_left) {
        return;
    }
    if (s->cr2 & R_CR2_RELOAD_MASK) {
        s->isr |= R_ISR_TCR_MASK;
    } else if (s->cr2 & R_CR2_AUTOEND_MASK) {
        s->stops = true;
    } else {
        s->isr |= R_ISR_TC_MASK;
    }
}

static void step_done(Stm32I2c *i2c, Stm32I2cStep step, VidadcI2cAnswer answer)
{
    Stm32I2cV2 *s = STM32_I2C_V2(i2c);

    if (answer == VIDADC_I2C_LOST) {
        s->isr = (s->isr & ~R_ISR_TXIS_MASK) | R_ISR_ARLO_MASK;
        s->cr2 &= ~CR2_COMMANDS;
        return;
    }
    if (step == STM32_I2C_ADDRESS) {
        s->cr2 &= ~R_CR2_START_MASK;
    }
    if (answer == VIDADC_I2C_NACK) {
        s->isr |= R_ISR_NACKF_MASK;
        s->stops = true;
    } else if (step == STM32_I2C_START) {
        s->reading = FIELD_EX32(s->cr2, CR2, RD_WRN);
        s->bytes_left = FIELD_EX32(s->cr2, CR2, NBYTES);
        s->stops = s->byte_waits = false;
        i2c->shifter = FIELD_EX32(s->cr2, CR2, SADD7) << 1 | s->reading;
        stm32_i2c_begin(i2c, STM32_I2C_ADDRESS);
    } else if (step == STM32_I2C_READ) {
        s->byte_waits = true;
    } else if (step == STM32_I2C_STOP) {
        s->isr |= R_ISR_STOPF_MASK;
        s->cr2 &= ~R_CR2_STOP_MASK;
    } else {
        after_byte(s);
    }
}

/* It owns the bus, and is between two steps. */
static Stm32I2cStep next_step(Stm32I2cV2 *s)
{
    Stm32I2c *i2c = &s->parent_obj;
    bool complete = s->isr & (R_ISR_TC_MASK | R_ISR_TCR_MASK);

    if (s->byte_waits) {
        if (s->isr & R_ISR_RXNE_MASK) {
            return STM32_I2C_WAIT;
        }
        s->rxdr = i2c->shifter;
        s->isr |= R_ISR_RXNE_MASK;
        s->byte_waits = false;
        return STM32_I2C_ACKNOWLEDGE;
    }
    /* A slave that sends lets go of SDA only after a byte that is refused. */
    if (s->stops || (s->cr2 & R_CR2_STOP_MASK && (complete || !s->reading))) {
        s->isr &= ~(R_ISR_TC_MASK | R_ISR_TCR_MASK | R_ISR_TXIS_MASK);
        return STM32_I2C_STOP;
    }
    if (s->isr & R_ISR_TC_MASK && s->cr2 & R_CR2_START_MASK) {
        s->isr &= ~R_ISR_TC_MASK;
        return STM32_I2C_START;
    }
    if (!s->bytes_left || (!s->reading && s->isr & R_ISR_TXE_MASK)) {
        return STM32_I2C_WAIT;
    }
    s->bytes_left--;
    if (s->reading) {
        return STM32_I2C_READ;
    }
    i2c->shifter = s->txdr;
    s->isr |= R_ISR_TXE_MASK;
    return STM32_I2C_WRITE;
}

static bool wants_byte(const Stm32I2cV2 *s)
{
    const Stm32I2c *i2c = &s->parent_obj;

    return i2c->owns_bus && !s->reading && s->bytes_left &&
           s->isr & R_ISR_TXE_MASK &&
           (i2c->step == STM32_I2C_WAIT || i2c->step == STM32_I2C_WRITE);
}

static void go_on(Stm32I2c *i2c)
{
    Stm32I2cV2 *s = STM32_I2C_V2(i2c);
    uint32_t events;

    if (i2c->step == STM32_I2C_WAIT && i2c->owns_bus) {
        stm32_i2c_begin(i2c, next_step(s));
    } else if (i2c->step == STM32_I2C_WAIT && s->cr2 & R_CR2_START_MASK &&
               !i2c->master.busy) {
        stm32_i2c_begin(i2c, STM32_I2C_START);
    }
    if (wants_byte(s)) {
        s->isr |= R_ISR_TXIS_MASK;
    }
    /* These flags are where their interrupts' bits are in CR1. */
    events = s->isr & (R_ISR_TXIS_MASK | R_ISR_RXNE_MASK | R_ISR_NACKF_MASK |
                       R_ISR_STOPF_MASK | R_ISR_TC_MASK);
    if (s->isr & R_ISR_TCR_MASK) {
        events |= R_CR1_TCIE_MASK;
    }
    stm32_i2c_set_irqs(i2c, events & s->cr1,
                       s->isr & R_ISR_ARLO_MASK && s->cr1 & R_CR1_ERRIE_MASK);
}

static void write_cr1(Stm32I2cV2 *s, uint32_t value)
{
    Stm32Peripheral *peripheral = &s->parent_obj.parent_obj;

    if (!(s->cr1 & value & R_CR1_PE_MASK)) {
        s->cr2 &= ~CR2_COMMANDS;
        s->isr = R_ISR_TXE_MASK;
        stm32_i2c_abandon(&s->parent_obj);
    }
    s->cr1 = value & CR1_BITS;
    if (FIELD_EX32(value, CR1, DMAEN)) {
        stm32_lacks(peripheral, "DMA");
    }
    if (FIELD_EX32(value, CR1, SMBUS)) {
        stm32_lacks(peripheral, "SMBus");
    }
}

static void write_cr2(Stm32I2cV2 *s, uint32_t value)
{
    /* Only the controller clears a command. */
    s->cr2 = (value & CR2_BITS) | (s->cr2 & CR2_COMMANDS);
    if (!(s->cr1 & R_CR1_PE_MASK)) {
        s->cr2 &= ~CR2_COMMANDS;
    }
    if (!s->parent_obj.owns_bus && !(s->cr2 & R_CR2_START_MASK)) {
        s->cr2 &= ~R_CR2_STOP_MASK;
    }
    if (s->isr & R_ISR_TCR_MASK && FIELD_EX32(value, CR2, NBYTES)) {
        s->bytes_left = FIELD_EX32(value, CR2, NBYTES);
        s->isr &= ~R_ISR_TCR_MASK;
    }
    if (FIELD_EX32(value, CR2, ADD10)) {
        stm32_lacks(&s->parent_obj.parent_obj, "a 10-bit address");
    }
}

static uint32_t i2c_read(Stm32Peripheral *peripheral, hwaddr offset)
{
    Stm32I2cV2 *s = STM32_I2C_V2(peripheral);
    uint8_t byte = s->rxdr;

    switch (offset) {
    case A_CR1:
        return s->cr1;
    case A_CR2:
        return s->cr2;
    case A_OAR1:
        return s->oar1;
    case A_OAR2:
        return s->oar2;
    case A_TIMINGR:
        return s->timingr;
    case A_ISR:
        return FIELD_DP32(s->isr, ISR, BUSY,
                          s->cr1 & R_CR1_PE_MASK && s->parent_obj.master.busy);
    case A_ICR:
        return 0;
    case A_RXDR:
        s->isr &= ~R_ISR_RXNE_MASK;
        go_on(&s->parent_obj);
        return byte;
    case A_TXDR:
        return s->txdr;
    default:
        return stm32_lacks_register(peripheral, offset);
    }
}

static void i2c_write(Stm32Peripheral *peripheral, hwaddr offset,
                      uint32_t value)
{
    Stm32I2cV2 *s = STM32_I2C_V2(peripheral);

    switch (offset) {
    case A_CR1:
        write_cr1(s, value);
        break;
    case A_CR2:
        write_cr2(s, value);
        break;
    case A_OAR1:
        s->oar1 = value & OAR1_BITS;
        break;
    case A_OAR2:
        s->oar2 = value & OAR2_BITS;
        break;
    case A_TIMINGR:
        s->timingr = value & TIMINGR_BITS;
        break;
    case A_ISR:
        s->isr |= value & R_ISR_TXE_MASK;
        break;
    case A_ICR:
        s->isr &= ~(value & ICR_BITS);
        break;
    case A_RXDR:
        break;
    case A_TXDR:
        if (s->isr & R_ISR_TXE_MASK && s->cr1 & R_CR1_PE_MASK) {
            s->txdr = value;
            s->isr &= ~(R_ISR_TXE_MASK | R_ISR_TXIS_MASK);
        }
        break;
    default:
        stm32_lacks_register(peripheral, offset);
    }
    go_on(&s->parent_obj);
}

static void i2c_reset_hold(Object *obj, ResetType type)
{
    Stm32I2cV2 *s = STM32_I2C_V2(obj);

    s->cr1 = s->cr2 = s->oar1 = s->oar2 = s->timingr = 0;
    s->isr = R_ISR_TXE_MASK;
    s->rxdr = s->txdr = 0;
}

static const VMStateDescription i2c_vmstate = {
    .name = TYPE_STM32_I2C_V2,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_STRUCT(parent_obj, Stm32I2cV2, 1, stm32_i2c_vmstate,
                           Stm32I2c),
            VMSTATE_UINT32(cr1, Stm32I2cV2),
            VMSTATE_UINT32(cr2, Stm32I2cV2),
            VMSTATE_UINT32(oar1, Stm32I2cV2),
            VMSTATE_UINT32(oar2, Stm32I2cV2),
            VMSTATE_UINT32(timingr, Stm32I2cV2),
            VMSTATE_UINT32(isr, Stm32I2cV2),
            VMSTATE_UINT8(rxdr, Stm32I2cV2),
            VMSTATE_UINT8(txdr, Stm32I2cV2),
            VMSTATE_UINT8(bytes_left, Stm32I2cV2),
            VMSTATE_BOOL(reading, Stm32I2cV2),
            VMSTATE_BOOL(stops, Stm32I2cV2),
            VMSTATE_BOOL(byte_waits, Stm32I2cV2),
            VMSTATE_END_OF_LIST(),
        },
};

static void i2c_class_init(ObjectClass *klass, CompatClassData *data)
{
    Stm32I2cClass *ic = STM32_I2C_CLASS(klass);

    DEVICE_CLASS(klass)->vmsd = &i2c_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = i2c_reset_hold;
    ic->parent_class.read = i2c_read;
    ic->parent_class.write = i2c_write;
    ic->scl_ticks = scl_ticks;
    ic->acknowledges = acknowledges;
    ic->step_done = step_done;
    ic->go_on = go_on;
}

static const TypeInfo i2c_types[] = {
    {
        .name = TYPE_STM32_I2C_V2,
        .parent = TYPE_STM32_I2C,
        .instance_size = sizeof(Stm32I2cV2),
        .class_init = i2c_class_init,
    },
};

DEFINE_TYPES(i2c_types)
