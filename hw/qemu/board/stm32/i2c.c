/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "../../remark.h"
#include "i2c.h"
#include "pins.h"

static void set_timer(Stm32I2c *s)
{
    static const uint64_t periods[] = {
        [STM32_I2C_START] = 1,       [STM32_I2C_ADDRESS] = 9,
        [STM32_I2C_WRITE] = 9,       [STM32_I2C_READ] = 8,
        [STM32_I2C_ACKNOWLEDGE] = 1, [STM32_I2C_STOP] = 1,
    };
    Clock *clock = s->parent_obj.clock;

    if (s->step == STM32_I2C_WAIT || !clock_is_enabled(clock)) {
        timer_del(&s->timer);
    } else if (!timer_pending(&s->timer)) {
        uint64_t ticks =
            periods[s->step] * STM32_I2C_GET_CLASS(s)->scl_ticks(s);

        timer_mod(&s->timer, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) +
                                 (int64_t)clock_ticks_to_ns(clock, ticks));
    }
}

static void check_line(Stm32I2c *s, const VidadcPinFunction *line,
                       Stm32SignalId signal, const char *name)
{
    const VidadcGpioPin *wire = vidadc_gpio_find_wire(name);

    if (wire && (line->pin != wire || line->routed_as == VIDADC_ROUTE_INPUT)) {
        stm32_explain_no_route(&s->parent_obj, signal, wire);
    }
}

void stm32_i2c_begin(Stm32I2c *s, Stm32I2cStep step)
{
    if (step == STM32_I2C_START) {
        check_line(s, &s->master.scl, STM32_SCL, "scl");
        check_line(s, &s->master.sda, STM32_SDA, "sda");
        if (!clock_is_enabled(s->parent_obj.clock)) {
            vidadc_board_remark(VIDADC_REMARK_SET_UP,
                                "%s: it cannot start a transfer, since the "
                                "clock that the RCC selects for it is off",
                                s->parent_obj.unit->name);
        }
    }
    s->step = step;
    set_timer(s);
}

static VidadcI2cAnswer take_step(Stm32I2c *s)
{
    switch (s->step) {
    case STM32_I2C_START:
        s->owns_bus = true;
        return vidadc_pin_master_start(&s->master) ? VIDADC_I2C_ACK
                                                   : VIDADC_I2C_LOST;
    case STM32_I2C_ADDRESS:
    case STM32_I2C_WRITE:
        return vidadc_pin_master_write(&s->master, s->shifter);
    case STM32_I2C_READ:
        s->shifter = vidadc_pin_master_read(&s->master);
        return VIDADC_I2C_ACK;
    case STM32_I2C_ACKNOWLEDGE:
        vidadc_pin_master_acknowledge(&s->master,
                                      STM32_I2C_GET_CLASS(s)->acknowledges(s));
        return VIDADC_I2C_ACK;
    case STM32_I2C_STOP:
        s->owns_bus = false;
        return vidadc_pin_master_stop(&s->master) ? VIDADC_I2C_ACK
                                                  : VIDADC_I2C_LOST;
    default:
        return VIDADC_I2C_ACK;
    }
}

static void finish_step(void *opaque)
{
    Stm32I2c *s = opaque;
    Stm32I2cClass *klass = STM32_I2C_GET_CLASS(s);
    Stm32I2cStep step = s->step;
    VidadcI2cAnswer answer = take_step(s);

    s->step = STM32_I2C_WAIT;
    s->owns_bus = s->owns_bus && answer != VIDADC_I2C_LOST;
    klass->step_done(s, step, answer);
    klass->go_on(s);
}

void stm32_i2c_abandon(Stm32I2c *s)
{
    timer_del(&s->timer);
    s->owns_bus = false;
    /* Any step keeps lines_changed() from beginning another. */
    s->step = STM32_I2C_STOP;
    vidadc_pin_master_release(&s->master);
    s->step = STM32_I2C_WAIT;
    s->master.busy = false;
}

void stm32_i2c_set_irqs(Stm32I2c *s, bool event, bool error)
{
    qemu_set_irq(s->parent_obj.irqs[0], event);
    qemu_set_irq(s->parent_obj.irqs[1], error);
}

/* A start may have been waiting for the bus. */
static void lines_changed(VidadcPinMaster *master)
{
    Stm32I2c *s = container_of(master, Stm32I2c, master);
    Stm32I2cClass *klass = STM32_I2C_GET_CLASS(s);

    if (klass->sees_low && (master->scl_low || master->sda_low)) {
        klass->sees_low(s);
    }
    if (s->step == STM32_I2C_WAIT && !s->owns_bus && !master->busy) {
        klass->go_on(s);
    }
}

static VidadcRoute route_scl(VidadcPinFunction *line, const VidadcGpioPin *pin)
{
    return stm32_route(&container_of(line, Stm32I2c, master.scl)->parent_obj,
                       STM32_SCL, pin);
}

static VidadcRoute route_sda(VidadcPinFunction *line, const VidadcGpioPin *pin)
{
    return stm32_route(&container_of(line, Stm32I2c, master.sda)->parent_obj,
                       STM32_SDA, pin);
}

static void i2c_realize(Stm32Peripheral *peripheral)
{
    Stm32I2c *s = STM32_I2C(peripheral);

    timer_init_ns(&s->timer, QEMU_CLOCK_VIRTUAL, finish_step, s);
    s->master.scl.route = route_scl;
    s->master.sda.route = route_sda;
    s->master.lines_changed = lines_changed;
    vidadc_pin_master_add(&s->master);
}

static void i2c_clock_changes(Stm32Peripheral *peripheral, ClockEvent event)
{
    if (event == ClockUpdate) {
        set_timer(STM32_I2C(peripheral));
    }
}

static void i2c_reset_enter(Object *obj, ResetType type)
{
    Stm32I2c *s = STM32_I2C(obj);

    timer_del(&s->timer);
    s->step = STM32_I2C_WAIT;
    s->owns_bus = false;
    vidadc_pin_master_reset(&s->master);
}

/* The RCC can reset it alone, and then the wires must learn of that. */
static void i2c_reset_exit(Object *obj, ResetType type)
{
    vidadc_pin_master_release(&STM32_I2C(obj)->master);
    STM32_I2C_GET_CLASS(obj)->go_on(STM32_I2C(obj));
}

static bool step_is_valid(void *opaque, int version_id)
{
    return ((Stm32I2c *)opaque)->step <= STM32_I2C_STOP;
}

const VMStateDescription stm32_i2c_vmstate = {
    .name = TYPE_STM32_I2C,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_CLOCK(parent_obj.clock, Stm32I2c),
            VMSTATE_STRUCT(master, Stm32I2c, 1, vidadc_pin_master_vmstate,
                           VidadcPinMaster),
            VMSTATE_TIMER(timer, Stm32I2c),
            VMSTATE_UINT8(step, Stm32I2c),
            VMSTATE_VALIDATE("a step", step_is_valid),
            VMSTATE_UINT8(shifter, Stm32I2c),
            VMSTATE_BOOL(owns_bus, Stm32I2c),
            VMSTATE_END_OF_LIST(),
        },
};

static void i2c_class_init(ObjectClass *klass, CompatClassData *data)
{
    RESETTABLE_CLASS(klass)->phases.enter = i2c_reset_enter;
    RESETTABLE_CLASS(klass)->phases.exit = i2c_reset_exit;
    STM32_PERIPHERAL_CLASS(klass)->realize = i2c_realize;
    STM32_PERIPHERAL_CLASS(klass)->clock_changes = i2c_clock_changes;
}

static const TypeInfo i2c_types[] = {
    {
        .name = TYPE_STM32_I2C,
        .parent = TYPE_STM32_PERIPHERAL,
        .abstract = true,
        .instance_size = sizeof(Stm32I2c),
        .class_size = sizeof(Stm32I2cClass),
        .class_init = i2c_class_init,
    },
};

DEFINE_TYPES(i2c_types)
