/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The F1's and F4's I2C controller, as a master with 7-bit addresses (RM0041
 * section 22, RM0090 section 27). The firmware leads it through each event, and
 * most flags are cleared by a sequence of accesses.
 */
#include "qemu/osdep.h"
#include "i2c.h"

REG32(CR1, 0x00)
FIELD(CR1, PE, 0, 1)
FIELD(CR1, SMBUS, 1, 1)
FIELD(CR1, ENPEC, 5, 1)
FIELD(CR1, START, 8, 1)
FIELD(CR1, STOP, 9, 1)
FIELD(CR1, ACK, 10, 1)
FIELD(CR1, POS, 11, 1)
FIELD(CR1, SWRST, 15, 1)
#define CR1_BITS 0xbffb
#define CR1_COMMANDS (R_CR1_START_MASK | R_CR1_STOP_MASK)
REG32(CR2, 0x04)
FIELD(CR2, ITERREN, 8, 1)
FIELD(CR2, ITEVTEN, 9, 1)
FIELD(CR2, ITBUFEN, 10, 1)
FIELD(CR2, DMAEN, 11, 1)
#define CR2_BITS 0x1f3f
REG32(OAR1, 0x08)
#define OAR1_BITS 0xc3ff
REG32(OAR2, 0x0c)
#define OAR2_BITS 0x00ff
REG32(DR, 0x10)
REG32(SR1, 0x14)
FIELD(SR1, SB, 0, 1)
FIELD(SR1, ADDR, 1, 1)
FIELD(SR1, BTF, 2, 1)
FIELD(SR1, RXNE, 6, 1)
FIELD(SR1, TXE, 7, 1)
FIELD(SR1, ARLO, 9, 1)
FIELD(SR1, AF, 10, 1)
#define SR1_EVENTS (R_SR1_SB_MASK | R_SR1_ADDR_MASK | R_SR1_BTF_MASK)
#define SR1_BUFFER (R_SR1_RXNE_MASK | R_SR1_TXE_MASK)
#define SR1_ERRORS (R_SR1_ARLO_MASK | R_SR1_AF_MASK)
REG32(SR2, 0x18)
FIELD(SR2, MSL, 0, 1)
FIELD(SR2, BUSY, 1, 1)
FIELD(SR2, TRA, 2, 1)
REG32(CCR, 0x1c)
FIELD(CCR, CCR, 0, 12)
FIELD(CCR, DUTY, 14, 1)
FIELD(CCR, FAST, 15, 1)
#define CCR_BITS 0xcfff
REG32(TRISE, 0x20)
#define TRISE_BITS 0x003f
#define TRISE_RESET 2

/* SCL's low and high times together, in units of CCR */
#define STANDARD_UNITS (1 + 1)
#define FAST_UNITS (2 + 1)
#define FAST_DUTY_UNITS (16 + 9)

#define HEADER_MASK 0xf8
#define HEADER_10_BIT 0xf0

typedef enum Role {
    ROLE_NONE, /* before the address, and after a byte that was refused */
    ROLE_SENDS,
    ROLE_RECEIVES,
} Role;

OBJECT_DECLARE_SIMPLE_TYPE(Stm32I2cV1, STM32_I2C_V1)

struct Stm32I2cV1 {
    Stm32I2c parent_obj;

    uint16_t cr1, cr2, oar1, oar2, sr1, ccr, trise;
    uint8_t dr;

    uint16_t sr1_seen; /* the flags that the firmware has read */
    uint8_t role;
    bool transmitter;
    bool earlier_ack; /* ACK at the end of the byte before, which POS selects */
    bool byte_waits;  /* in the shifter, until DR is read */
};

static uint32_t scl_ticks(Stm32I2c *i2c)
{
    const Stm32I2cV1 *s = STM32_I2C_V1(i2c);
    uint32_t units = !FIELD_EX16(s->ccr, CCR, FAST)  ? STANDARD_UNITS
                     : FIELD_EX16(s->ccr, CCR, DUTY) ? FAST_DUTY_UNITS
                                                     : FAST_UNITS;

    return units * MAX(FIELD_EX16(s->ccr, CCR, CCR), 1);
}

static bool acknowledges(Stm32I2c *i2c)
{
    const Stm32I2cV1 *s = STM32_I2C_V1(i2c);

    return s->cr1 & R_CR1_POS_MASK ? s->earlier_ack : s->cr1 & R_CR1_ACK_MASK;
}

static void sees_low(Stm32I2c *i2c)
{
    i2c->master.busy |= clock_is_enabled(i2c->parent_obj.clock);
}

static void raise_flag(Stm32I2cV1 *s, uint16_t flag)
{
    s->sr1 |= flag;
    s->sr1_seen &= ~flag;
}

/* At a start or a stop. What it has received stays. */
static void end_transfer(Stm32I2cV1 *s)
{
    s->sr1 &= ~(R_SR1_SB_MASK | R_SR1_TXE_MASK |
                (s->transmitter ? R_SR1_BTF_MASK : 0));
    s->transmitter = false;
    s->role = ROLE_NONE;
}

static void address_done(Stm32I2cV1 *s)
{
    s->transmitter = !(s->parent_obj.shifter & STM32_I2C_READ_BIT);
    s->role = s->transmitter ? ROLE_SENDS : ROLE_RECEIVES;
    raise_flag(s, R_SR1_ADDR_MASK | (s->transmitter ? R_SR1_TXE_MASK : 0));
}

static void byte_received(Stm32I2cV1 *s)
{
    s->byte_waits = s->sr1 & R_SR1_RXNE_MASK;
    if (s->byte_waits) {
        s->sr1 |= R_SR1_BTF_MASK;
    } else {
        s->dr = s->parent_obj.shifter;
        s->sr1 |= R_SR1_RXNE_MASK;
    }
}

static void step_done(Stm32I2c *i2c, Stm32I2cStep step, VidadcI2cAnswer answer)
{
    Stm32I2cV1 *s = STM32_I2C_V1(i2c);

    if (answer == VIDADC_I2C_LOST) {
        end_transfer(s);
        s->sr1 |= R_SR1_ARLO_MASK;
        s->cr1 &= ~CR1_COMMANDS;
    } else if (answer == VIDADC_I2C_NACK) {
        s->sr1 |= R_SR1_AF_MASK;
        s->role = ROLE_NONE;
    } else if (step == STM32_I2C_START) {
        end_transfer(s);
        s->cr1 &= ~R_CR1_START_MASK;
        raise_flag(s, R_SR1_SB_MASK);
    } else if (step == STM32_I2C_ADDRESS) {
        address_done(s);
    } else if (step == STM32_I2C_WRITE && s->sr1 & R_SR1_TXE_MASK) {
        s->sr1 |= R_SR1_BTF_MASK;
    } else if (step == STM32_I2C_READ) {
        stm32_i2c_begin(i2c, STM32_I2C_ACKNOWLEDGE);
        return;
    } else if (step == STM32_I2C_ACKNOWLEDGE) {
        byte_received(s);
    } else if (step == STM32_I2C_STOP) {
        end_transfer(s);
        s->cr1 &= ~R_CR1_STOP_MASK;
    }
    s->earlier_ack = s->cr1 & R_CR1_ACK_MASK;
}

/* It owns the bus, and is between two steps. */
static Stm32I2cStep next_step(Stm32I2cV1 *s)
{
    bool addressing = s->sr1 & R_SR1_ADDR_MASK;

    if (addressing && s->role == ROLE_RECEIVES) {
        return STM32_I2C_WAIT;
    }
    if (s->cr1 & CR1_COMMANDS) {
        return s->cr1 & R_CR1_STOP_MASK ? STM32_I2C_STOP : STM32_I2C_START;
    }
    /* It goes on reading even after it has refused a byte. */
    if (s->role == ROLE_RECEIVES && !s->byte_waits) {
        return STM32_I2C_READ;
    }
    if (s->role == ROLE_SENDS && !addressing && !(s->sr1 & R_SR1_TXE_MASK)) {
        s->parent_obj.shifter = s->dr;
        s->sr1 |= R_SR1_TXE_MASK;
        return STM32_I2C_WRITE;
    }
    return STM32_I2C_WAIT;
}

/* Clearing PE takes effect only here, between two transfers. */
static void idle(Stm32I2cV1 *s)
{
    if (!(s->cr1 & R_CR1_PE_MASK)) {
        s->cr1 &= ~(CR1_COMMANDS | R_CR1_ACK_MASK | R_CR1_POS_MASK);
        s->sr1 = 0;
        s->byte_waits = false;
    } else if (!(s->cr1 & R_CR1_START_MASK)) {
        s->cr1 &= ~R_CR1_STOP_MASK;
    } else if (!s->parent_obj.master.busy) {
        stm32_i2c_begin(&s->parent_obj, STM32_I2C_START);
    }
}

static void go_on(Stm32I2c *i2c)
{
    Stm32I2cV1 *s = STM32_I2C_V1(i2c);
    uint16_t events =
        SR1_EVENTS | (s->cr2 & R_CR2_ITBUFEN_MASK ? SR1_BUFFER : 0);

    if (i2c->step == STM32_I2C_WAIT && i2c->owns_bus) {
        stm32_i2c_begin(i2c, next_step(s));
    } else if (i2c->step == STM32_I2C_WAIT) {
        idle(s);
    }
    stm32_i2c_set_irqs(i2c, s->cr2 & R_CR2_ITEVTEN_MASK && s->sr1 & events,
                       s->cr2 & R_CR2_ITERREN_MASK && s->sr1 & SR1_ERRORS);
}

static void clear_registers(Stm32I2cV1 *s)
{
    s->cr1 = s->cr2 = s->oar1 = s->oar2 = s->sr1 = s->ccr = s->sr1_seen = 0;
    s->trise = TRISE_RESET;
    s->dr = 0;
    s->role = ROLE_NONE;
    s->transmitter = s->earlier_ack = s->byte_waits = false;
}

static uint8_t read_dr(Stm32I2cV1 *s)
{
    uint8_t byte = s->dr;

    s->sr1 &= ~(R_SR1_BTF_MASK | R_SR1_RXNE_MASK);
    if (s->byte_waits) {
        byte_received(s);
    }
    go_on(&s->parent_obj);
    return byte;
}

static uint32_t read_sr2(Stm32I2cV1 *s)
{
    Stm32I2c *i2c = &s->parent_obj;

    if (s->sr1 & s->sr1_seen & R_SR1_ADDR_MASK) {
        s->sr1 &= ~R_SR1_ADDR_MASK;
        /* A read has at least one byte, whatever has been asked for since. */
        if (s->role == ROLE_RECEIVES && i2c->step == STM32_I2C_WAIT) {
            stm32_i2c_begin(i2c, STM32_I2C_READ);
        }
        go_on(i2c);
    }
    return (i2c->owns_bus ? R_SR2_MSL_MASK : 0) |
           (i2c->master.busy ? R_SR2_BUSY_MASK : 0) |
           (s->transmitter ? R_SR2_TRA_MASK : 0);
}

static uint32_t i2c_read(Stm32Peripheral *peripheral, hwaddr offset)
{
    Stm32I2cV1 *s = STM32_I2C_V1(peripheral);

    switch (offset) {
    case A_CR1:
        return s->cr1;
    case A_CR2:
        return s->cr2;
    case A_OAR1:
        return s->oar1;
    case A_OAR2:
        return s->oar2;
    case A_DR:
        return read_dr(s);
    case A_SR1:
        s->sr1_seen = s->sr1;
        return s->sr1;
    case A_SR2:
        return read_sr2(s);
    case A_CCR:
        return s->ccr;
    case A_TRISE:
        return s->trise;
    default:
        return stm32_lacks_register(peripheral, offset);
    }
}

static void write_cr1(Stm32I2cV1 *s, uint32_t value)
{
    Stm32I2c *i2c = &s->parent_obj;

    if ((s->cr1 | value) & R_CR1_SWRST_MASK) {
        stm32_i2c_abandon(i2c);
        clear_registers(s);
        i2c->master.busy = !(value & R_CR1_SWRST_MASK) &&
                           (i2c->master.scl_low || i2c->master.sda_low);
    }
    s->cr1 = value & (value & R_CR1_SWRST_MASK ? R_CR1_SWRST_MASK : CR1_BITS);
    if (value & (R_CR1_SMBUS_MASK | R_CR1_ENPEC_MASK)) {
        stm32_lacks(&i2c->parent_obj, "SMBus");
    }
}

static void write_dr(Stm32I2cV1 *s, uint8_t byte)
{
    Stm32I2c *i2c = &s->parent_obj;

    s->dr = byte;
    s->sr1 &= ~(SR1_BUFFER | R_SR1_BTF_MASK);
    s->byte_waits = false;
    if (s->sr1 & s->sr1_seen & R_SR1_SB_MASK && i2c->step == STM32_I2C_WAIT) {
        s->sr1 &= ~R_SR1_SB_MASK;
        i2c->shifter = byte;
        stm32_i2c_begin(i2c, STM32_I2C_ADDRESS);
        if ((byte & HEADER_MASK) == HEADER_10_BIT) {
            stm32_lacks(&i2c->parent_obj, "a 10-bit address");
        }
    }
}

static void i2c_write(Stm32Peripheral *peripheral, hwaddr offset,
                      uint32_t value)
{
    Stm32I2cV1 *s = STM32_I2C_V1(peripheral);

    if (s->cr1 & R_CR1_SWRST_MASK && offset != A_CR1) {
        return;
    }
    switch (offset) {
    case A_CR1:
        write_cr1(s, value);
        break;
    case A_CR2:
        s->cr2 = value & CR2_BITS;
        if (value & R_CR2_DMAEN_MASK) {
            stm32_lacks(peripheral, "DMA");
        }
        break;
    case A_OAR1:
        s->oar1 = value & OAR1_BITS;
        break;
    case A_OAR2:
        s->oar2 = value & OAR2_BITS;
        break;
    case A_DR:
        write_dr(s, value);
        break;
    case A_SR1:
        s->sr1 &= value | ~SR1_ERRORS;
        break;
    case A_SR2:
        break;
    case A_CCR:
        s->ccr = value & CCR_BITS;
        break;
    case A_TRISE:
        s->trise = value & TRISE_BITS;
        break;
    default:
        stm32_lacks_register(peripheral, offset);
    }
    go_on(&s->parent_obj);
}

static void i2c_reset_hold(Object *obj, ResetType type)
{
    clear_registers(STM32_I2C_V1(obj));
}

static const VMStateDescription i2c_vmstate = {
    .name = TYPE_STM32_I2C_V1,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_STRUCT(parent_obj, Stm32I2cV1, 1, stm32_i2c_vmstate,
                           Stm32I2c),
            VMSTATE_UINT16(cr1, Stm32I2cV1),
            VMSTATE_UINT16(cr2, Stm32I2cV1),
            VMSTATE_UINT16(oar1, Stm32I2cV1),
            VMSTATE_UINT16(oar2, Stm32I2cV1),
            VMSTATE_UINT16(sr1, Stm32I2cV1),
            VMSTATE_UINT16(ccr, Stm32I2cV1),
            VMSTATE_UINT16(trise, Stm32I2cV1),
            VMSTATE_UINT8(dr, Stm32I2cV1),
            VMSTATE_UINT16(sr1_seen, Stm32I2cV1),
            VMSTATE_UINT8(role, Stm32I2cV1),
            VMSTATE_BOOL(transmitter, Stm32I2cV1),
            VMSTATE_BOOL(earlier_ack, Stm32I2cV1),
            VMSTATE_BOOL(byte_waits, Stm32I2cV1),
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
    ic->sees_low = sees_low;
}

static const TypeInfo i2c_types[] = {
    {
        .name = TYPE_STM32_I2C_V1,
        .parent = TYPE_STM32_I2C,
        .instance_size = sizeof(Stm32I2cV1),
        .class_init = i2c_class_init,
    },
};

DEFINE_TYPES(i2c_types)
