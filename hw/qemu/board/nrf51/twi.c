/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qemu/log.h"
#include "../../remark.h"
#include "twi.h"

#define TASKS_STARTRX 0x000
#define TASKS_STARTTX 0x008
#define TASKS_STOP 0x014
#define TASKS_SUSPEND 0x01c
#define TASKS_RESUME 0x020

enum {
    EVENT_STOPPED = 1,
    EVENT_RXDREADY = 2,
    EVENT_TXDSENT = 7,
    EVENT_ERROR = 9,
    EVENT_BB = 14,
    EVENT_SUSPENDED = 18,
};

#define EVENTS                                                       \
    (BIT(EVENT_STOPPED) | BIT(EVENT_RXDREADY) | BIT(EVENT_TXDSENT) | \
     BIT(EVENT_ERROR) | BIT(EVENT_BB) | BIT(EVENT_SUSPENDED))

#define SHORTS_BB_SUSPEND 0x1
#define SHORTS_BB_STOP 0x2
#define ERRORSRC 0x4c4
#define ERRORSRC_OVERRUN 0x1
#define ERRORSRC_ANACK 0x2
#define ERRORSRC_DNACK 0x4
#define ENABLE_MASK 0x7
#define ENABLE_TWI 5 /* the others are for SPI, which shares the place */
#define PSEL_NONE 0xffffffff
#define RXD 0x518
#define TXD 0x51c
#define ADDRESS_MASK 0x7f

/* FREQUENCY is the bit rate, as a fraction of 16 MHz. */
#define FREQUENCY_TIMES_BIT_NS ((UINT64_C(1) << 31) * NRF51_TWO_CYCLES_NS)
#define FREQUENCY_250_KHZ 0x04000000
/* The manual has 100 to 400 kHz. Others work too, within these bounds. */
#define FREQUENCY_4_KHZ 0x00100000
#define FREQUENCY_1_MHZ 0x10000000

enum {
    IDLE,
    BLOCKED, /* a line is low, so it cannot start */
    /* It holds SCL low, and waits for the firmware. */
    HOLDING,
    HOLDING_REFUSED,
    HOLDING_BEFORE_ACK,
    /* These take time, and happen on the wires at their end. */
    STARTING,
    ADDRESSING,
    SENDING,
    RECEIVING,
    ACKNOWLEDGING,
    REFUSING,
    STOPPING,
    STATES,
};

static const char *twi_name(const Nrf51Twi *s)
{
    return s->index ? "TWI1" : "TWI0";
}

static void raise_event(Nrf51Twi *s, unsigned event)
{
    s->common.events |= BIT(event);
    nrf51_fabric_signal(s->fabric, NRF51_ID_TWI0 + s->index, event);
}

static void raise_error(Nrf51Twi *s, uint32_t source)
{
    s->errorsrc |= source;
    raise_event(s, EVENT_ERROR);
}

static void begin(Nrf51Twi *s, uint8_t state, int bits)
{
    uint32_t frequency = CLAMP(s->frequency, FREQUENCY_4_KHZ, FREQUENCY_1_MHZ);

    s->state = state;
    timer_mod(&s->step_end,
              qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) +
                  (int64_t)(bits * FREQUENCY_TIMES_BIT_NS / frequency));
}

static void begin_start(Nrf51Twi *s)
{
    s->wants_start = false;
    s->reading = s->wants_read;
    s->shifter = s->address << 1 | s->reading;
    begin(s, STARTING, 1);
}

static void begin_data(Nrf51Twi *s)
{
    raise_event(s, EVENT_BB);
    s->wants_suspend |= !!(s->shorts & SHORTS_BB_SUSPEND);
    s->wants_stop |= !!(s->shorts & SHORTS_BB_STOP);
    if (s->reading) {
        begin(s, RECEIVING, BITS_PER_BYTE);
    } else {
        s->shifter = s->txd;
        s->txd_full = false;
        begin(s, SENDING, BITS_PER_BYTE + 1);
    }
}

static void leave_hold(Nrf51Twi *s)
{
    bool ends = s->wants_stop || s->wants_start;

    if (s->state == HOLDING_BEFORE_ACK) {
        if (ends || !s->rxd_full) {
            begin(s, ends ? REFUSING : ACKNOWLEDGING, 1);
        }
    } else if (s->state == HOLDING && (s->reading || (s->txd_full && !ends))) {
        /* A slave that is being read has SDA until a byte is refused. */
        begin_data(s);
    } else if (s->wants_stop) {
        s->txd_full = false;
        begin(s, STOPPING, 1);
    } else if (s->wants_start) {
        begin_start(s);
    }
}

/* Begins the next step, if the firmware has allowed one. */
static void proceed(Nrf51Twi *s)
{
    if (s->state == IDLE && s->wants_start) {
        begin_start(s);
    } else if (s->state >= HOLDING && s->state <= HOLDING_BEFORE_ACK) {
        bool suspends = s->wants_suspend && !s->wants_stop;

        if (suspends && !s->suspended) {
            raise_event(s, EVENT_SUSPENDED);
        }
        s->suspended = suspends;
        if (!suspends) {
            leave_hold(s);
        }
    }
    qemu_set_irq(s->irq, nrf51_interrupts(&s->common));
}

static void check_wire(Nrf51Twi *s, const char *wire, const char *signal,
                       const VidadcPinFunction *function, uint32_t psel)
{
    const VidadcGpioPin *pin = vidadc_gpio_find_wire(wire);
    g_autofree char *selected = NULL;

    if (!pin || pin == function->pin) {
        return;
    }
    selected = psel < BITS_PER_BYTE * NRF51_WORD_BYTES
                   ? g_strdup_printf("P0.%u", psel)
                   : g_strdup("no pin");
    vidadc_board_remark(VIDADC_REMARK_SET_UP,
                        "%s: it starts a transfer with %s on %s, but the "
                        "chip's is on P0.%d; change PSEL%s, or --wire",
                        twi_name(s), signal, selected, pin->line, signal);
}

static void end_start(Nrf51Twi *s)
{
    check_wire(s, "scl", "SCL", &s->master.scl, s->pselscl);
    check_wire(s, "sda", "SDA", &s->master.sda, s->pselsda);
    if (vidadc_pin_master_start(&s->master)) {
        begin(s, ADDRESSING, BITS_PER_BYTE + 1);
        return;
    }
    s->state = BLOCKED;
    vidadc_board_remark(VIDADC_REMARK_SET_UP,
                        "%s: it cannot start while a line is held low; disable "
                        "it, and pulse SCL until the chip lets go of SDA",
                        twi_name(s));
}

static void on_lines(VidadcPinMaster *master)
{
    Nrf51Twi *s = container_of(master, Nrf51Twi, master);

    if (s->state == BLOCKED && !master->scl_low && !master->sda_low) {
        begin(s, STARTING, 1);
    }
}

/* It knows of no other master, so a lost bit only goes unacknowledged. */
static bool shift_out(Nrf51Twi *s, uint32_t error)
{
    bool acknowledged =
        vidadc_pin_master_write(&s->master, s->shifter) == VIDADC_I2C_ACK;

    if (!acknowledged) {
        raise_error(s, error);
    }
    return acknowledged;
}

static void shift_in(Nrf51Twi *s)
{
    if (s->rxd_full) {
        raise_error(s, ERRORSRC_OVERRUN);
    }
    s->rxd = vidadc_pin_master_read(&s->master);
    s->rxd_full = true;
    raise_event(s, EVENT_RXDREADY);
}

static void become_idle(Nrf51Twi *s)
{
    s->state = IDLE;
    s->wants_stop = s->wants_suspend = s->suspended = false;
}

static void on_step_end(void *opaque)
{
    Nrf51Twi *s = opaque;

    switch (s->state) {
    case STARTING:
        end_start(s);
        break;
    case ADDRESSING:
        s->state = shift_out(s, ERRORSRC_ANACK) ? HOLDING : HOLDING_REFUSED;
        break;
    case SENDING:
        shift_out(s, ERRORSRC_DNACK);
        raise_event(s, EVENT_TXDSENT);
        s->state = HOLDING;
        break;
    case RECEIVING:
        shift_in(s);
        s->state = HOLDING_BEFORE_ACK;
        break;
    case ACKNOWLEDGING:
    case REFUSING:
        vidadc_pin_master_acknowledge(&s->master, s->state == ACKNOWLEDGING);
        s->state = s->state == ACKNOWLEDGING ? HOLDING : HOLDING_REFUSED;
        break;
    case STOPPING:
        vidadc_pin_master_stop(&s->master);
        become_idle(s);
        raise_event(s, EVENT_STOPPED);
        break;
    default:
        break;
    }
    proceed(s);
}

static void abandon_transfer(Nrf51Twi *s)
{
    timer_del(&s->step_end);
    become_idle(s);
    s->wants_start = s->txd_full = s->rxd_full = false;
}

static void reset_registers(Nrf51Twi *s)
{
    abandon_transfer(s);
    s->common = (Nrf51Common){ 0 };
    s->shorts = s->errorsrc = s->enable = s->address = 0;
    s->rxd = s->txd = 0;
    s->pselscl = s->pselsda = PSEL_NONE;
    s->frequency = FREQUENCY_250_KHZ;
}

static void trigger(Nrf51Twi *s, hwaddr task)
{
    bool starts = task == TASKS_STARTRX || task == TASKS_STARTTX;

    if (s->enable != ENABLE_TWI) {
        if (starts) {
            vidadc_board_remark(VIDADC_REMARK_SET_UP,
                                "%s: it is told to start, but is not enabled; "
                                "write 5 to ENABLE",
                                twi_name(s));
        }
    } else if (starts) {
        s->wants_start = true;
        s->wants_read = task == TASKS_STARTRX;
    } else if (task == TASKS_RESUME) {
        s->wants_suspend = false;
    } else if (s->state != IDLE) {
        s->wants_stop |= task == TASKS_STOP;
        s->wants_suspend |= task == TASKS_SUSPEND;
    } else if (task == TASKS_STOP) {
        raise_event(s, EVENT_STOPPED);
    }
}

static uint64_t twi_read(void *opaque, hwaddr offset, unsigned size)
{
    Nrf51Twi *s = opaque;

    if (s->enable && s->enable != ENABLE_TWI) {
        qemu_log_mask(LOG_UNIMP, "SPI%d is not modelled\n", s->index);
    }
    switch (offset) {
    case NRF51_SHORTS:
        return s->shorts;
    case ERRORSRC:
        return s->errorsrc;
    case NRF51_TWI_ENABLE:
        return s->enable;
    case NRF51_TWI_PSELSCL:
        return s->pselscl;
    case NRF51_TWI_PSELSDA:
        return s->pselsda;
    case RXD:
        s->rxd_full = false;
        proceed(s);
        return s->rxd;
    case TXD:
        return s->txd;
    case NRF51_TWI_FREQUENCY:
        return s->frequency;
    case NRF51_TWI_ADDRESS:
        return s->address;
    default:
        return nrf51_common_read(&s->common, twi_name(s), offset);
    }
}

static void set_enable(Nrf51Twi *s, uint32_t enable)
{
    if (enable != ENABLE_TWI) {
        abandon_transfer(s);
        vidadc_pin_master_release(&s->master);
    }
    s->enable = enable;
    vidadc_pins_reroute();
}

static void write_own(Nrf51Twi *s, hwaddr offset, uint32_t value)
{
    switch (offset) {
    case TASKS_STARTRX:
    case TASKS_STARTTX:
    case TASKS_STOP:
    case TASKS_SUSPEND:
    case TASKS_RESUME:
        if (value & NRF51_TRIGGER_TASK) {
            trigger(s, offset);
        }
        break;
    case NRF51_SHORTS:
        s->shorts = value & (SHORTS_BB_SUSPEND | SHORTS_BB_STOP);
        break;
    case ERRORSRC:
        s->errorsrc &= ~value;
        break;
    case NRF51_TWI_ENABLE:
        set_enable(s, value & ENABLE_MASK);
        break;
    case NRF51_TWI_PSELSCL:
        s->pselscl = value;
        vidadc_pins_reroute();
        break;
    case NRF51_TWI_PSELSDA:
        s->pselsda = value;
        vidadc_pins_reroute();
        break;
    case TXD:
        s->txd = value;
        s->txd_full = true;
        break;
    case NRF51_TWI_FREQUENCY:
        s->frequency = value;
        break;
    case NRF51_TWI_ADDRESS:
        s->address = value & ADDRESS_MASK;
        break;
    default:
        nrf51_log_unknown(twi_name(s), offset);
    }
}

static void twi_write(void *opaque, hwaddr offset, uint64_t value,
                      unsigned size)
{
    Nrf51Twi *s = opaque;

    if (!nrf51_common_write(&s->common, EVENTS, offset, value)) {
        write_own(s, offset, value);
    } else if (s->common.off) {
        set_enable(s, 0);
        reset_registers(s);
        s->common.off = true;
        if (offset == TASKS_STARTRX || offset == TASKS_STARTTX) {
            vidadc_board_remark(VIDADC_REMARK_SET_UP,
                                "%s: it is told to start, but is off; write 1 "
                                "to POWER, and set it up again",
                                twi_name(s));
        }
    }
    proceed(s);
}

static const MemoryRegionOps twi_ops = {
    .read = twi_read,
    .write = twi_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl = { NRF51_WORD_BYTES, NRF51_WORD_BYTES },
};

static VidadcRoute route(const Nrf51Twi *s, uint32_t psel,
                         const VidadcGpioPin *pin)
{
    return s->enable == ENABLE_TWI && psel == (uint32_t)pin->line
               ? VIDADC_ROUTE_OPEN_DRAIN
               : VIDADC_ROUTE_NONE;
}

static VidadcRoute route_scl(VidadcPinFunction *function,
                             const VidadcGpioPin *pin)
{
    Nrf51Twi *s = container_of(function, Nrf51Twi, master.scl);

    return route(s, s->pselscl, pin);
}

static VidadcRoute route_sda(VidadcPinFunction *function,
                             const VidadcGpioPin *pin)
{
    Nrf51Twi *s = container_of(function, Nrf51Twi, master.sda);

    return route(s, s->pselsda, pin);
}

static void twi_realize(DeviceState *dev, Error **errp)
{
    Nrf51Twi *s = NRF51_TWI(dev);

    memory_region_init_io(&s->registers, OBJECT(s), &twi_ops, s, twi_name(s),
                          NRF51_PERIPHERAL_SIZE);
    sysbus_init_mmio(SYS_BUS_DEVICE(s), &s->registers);
    sysbus_init_irq(SYS_BUS_DEVICE(s), &s->irq);
    timer_init_ns(&s->step_end, QEMU_CLOCK_VIRTUAL, on_step_end, s);
    s->master.scl.route = route_scl;
    s->master.sda.route = route_sda;
    s->master.lines_changed = on_lines;
    vidadc_pin_master_add(&s->master);
}

static void twi_reset_hold(Object *obj, ResetType type)
{
    Nrf51Twi *s = NRF51_TWI(obj);

    reset_registers(s);
    vidadc_pin_master_reset(&s->master);
    qemu_irq_lower(s->irq);
}

static bool state_is_valid(void *opaque, int version_id)
{
    return NRF51_TWI(opaque)->state < STATES;
}

static const VMStateDescription twi_vmstate = {
    .name = TYPE_NRF51_TWI,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_TIMER(step_end, Nrf51Twi),
            VMSTATE_STRUCT(master, Nrf51Twi, 1, vidadc_pin_master_vmstate,
                           VidadcPinMaster),
            VMSTATE_STRUCT(common, Nrf51Twi, 1, nrf51_common_vmstate,
                           Nrf51Common),
            VMSTATE_UINT32(shorts, Nrf51Twi),
            VMSTATE_UINT32(errorsrc, Nrf51Twi),
            VMSTATE_UINT32(enable, Nrf51Twi),
            VMSTATE_UINT32(pselscl, Nrf51Twi),
            VMSTATE_UINT32(pselsda, Nrf51Twi),
            VMSTATE_UINT32(frequency, Nrf51Twi),
            VMSTATE_UINT32(address, Nrf51Twi),
            VMSTATE_UINT8(rxd, Nrf51Twi),
            VMSTATE_UINT8(txd, Nrf51Twi),
            VMSTATE_BOOL(rxd_full, Nrf51Twi),
            VMSTATE_BOOL(txd_full, Nrf51Twi),
            VMSTATE_UINT8(state, Nrf51Twi),
            VMSTATE_VALIDATE("state", state_is_valid),
            VMSTATE_UINT8(shifter, Nrf51Twi),
            VMSTATE_BOOL(reading, Nrf51Twi),
            VMSTATE_BOOL(wants_start, Nrf51Twi),
            VMSTATE_BOOL(wants_read, Nrf51Twi),
            VMSTATE_BOOL(wants_stop, Nrf51Twi),
            VMSTATE_BOOL(wants_suspend, Nrf51Twi),
            VMSTATE_BOOL(suspended, Nrf51Twi),
            VMSTATE_END_OF_LIST() },
};

static const Property twi_properties[] = {
    DEFINE_PROP_UINT8("index", Nrf51Twi, index, 0),
    DEFINE_PROP_LINK("fabric", Nrf51Twi, fabric, TYPE_NRF51_FABRIC,
                     Nrf51Fabric *),
};

static void twi_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "the nRF51's I2C master";
    dc->realize = twi_realize;
    dc->vmsd = &twi_vmstate;
    device_class_set_props(dc, twi_properties);
    RESETTABLE_CLASS(klass)->phases.hold = twi_reset_hold;
}

static const TypeInfo twi_types[] = {
    {
        .name = TYPE_NRF51_TWI,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(Nrf51Twi),
        .class_init = twi_class_init,
    },
};

DEFINE_TYPES(twi_types)
