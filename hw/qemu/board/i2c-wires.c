/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-gpio-i2c: an I2C bus, with its pull-up resistors, on two of
 * the board's GPIO pins.
 */
#include "qemu/osdep.h"
#include "system/reset.h"
#include "chip/i2c-lines.h"
#include "../devices.h"
#include "../remark.h"
#include "pin.h"

#define TYPE_VIDADC_GPIO_I2C "vidadc-gpio-i2c"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcGpioI2c, VIDADC_GPIO_I2C)

struct VidadcGpioI2c {
    DeviceState parent_obj;

    VidadcGpioPin scl, sda;

    VidadcI2cPort port;
    VidadcI2cLines lines;
    bool clash;
};

/* An output that drives high overpowers a slave, as it does on a bench. */
static void check_clash(VidadcGpioI2c *s, VidadcGpioDrive sda)
{
    s->clash = sda == VIDADC_GPIO_HIGH && s->lines.slave_pulls_sda;
    if (s->clash && !s->lines.scl_low) {
        vidadc_board_remark(
            VIDADC_REMARK_SET_UP,
            "%s: SDA is driven high while the chip pulls it low; "
            "make the pin open drain, or an input",
            TYPE_VIDADC_GPIO_I2C);
    }
}

static bool sda_is_high(const VidadcGpioI2c *s)
{
    return s->clash || vidadc_i2c_lines_sda(&s->lines);
}

static void follow_pins(VidadcGpioI2c *s)
{
    const VidadcI2cSlaves slaves = { &s->port, vidadc_i2c_port_start,
                                     vidadc_i2c_port_write,
                                     vidadc_i2c_port_read,
                                     vidadc_i2c_port_stop };
    VidadcGpioDrive sda = vidadc_gpio_drive(&s->sda);
    bool scl_was_low = s->lines.scl_low, sda_was_high = sda_is_high(s);

    vidadc_i2c_lines_drive(&s->lines, &slaves,
                           vidadc_gpio_drive(&s->scl) != VIDADC_GPIO_LOW,
                           sda != VIDADC_GPIO_LOW);
    check_clash(s, sda);
    if (s->lines.scl_low != scl_was_low) {
        vidadc_gpio_tell_functions(&s->scl);
    }
    if (sda_is_high(s) != sda_was_high) {
        vidadc_gpio_tell_functions(&s->sda);
    }
}

static void follow_scl(VidadcGpioPin *pin)
{
    follow_pins(container_of(pin, VidadcGpioI2c, scl));
}

static void follow_sda(VidadcGpioPin *pin)
{
    follow_pins(container_of(pin, VidadcGpioI2c, sda));
}

static VidadcPinLevel scl_level(VidadcGpioPin *pin, int64_t time_ns)
{
    return vidadc_pin_at_rest(
        !container_of(pin, VidadcGpioI2c, scl)->lines.scl_low);
}

static VidadcPinLevel sda_level(VidadcGpioPin *pin, int64_t time_ns)
{
    return vidadc_pin_at_rest(
        sda_is_high(container_of(pin, VidadcGpioI2c, sda)));
}

static void gpio_i2c_realize(DeviceState *dev, Error **errp)
{
    static const VidadcWireOps scl = { scl_level, follow_scl };
    static const VidadcWireOps sda = { sda_level, follow_sda };
    VidadcGpioI2c *s = VIDADC_GPIO_I2C(dev);
    g_autofree char *name =
        g_strconcat(dev->id ?: TYPE_VIDADC_GPIO_I2C, ".0", NULL);

    if (!vidadc_gpio_connect(&s->scl, "scl", &scl, errp) ||
        !vidadc_gpio_connect(&s->sda, "sda", &sda, errp)) {
        vidadc_gpio_disconnect(&s->scl);
        return;
    }
    /* This device is on no bus, so bus=NAME would not find a bus of its own. */
    vidadc_i2c_port_init(&s->port, vidadc_gpio_controller(&s->scl), name);
    vidadc_i2c_bus_set_timed(s->port.bus);
    qemu_register_resettable(OBJECT(dev));
}

/* Every controller releases its pins at reset. */
static void gpio_i2c_reset_hold(Object *obj, ResetType type)
{
    VidadcGpioI2c *s = VIDADC_GPIO_I2C(obj);

    i2c_end_transfer(s->port.bus);
    s->lines = (VidadcI2cLines){ 0 };
    s->clash = false;
}

static void gpio_i2c_reset_exit(Object *obj, ResetType type)
{
    vidadc_pins_reroute();
}

static GBytes *lines_save(void *opaque)
{
    return vidadc_i2c_lines_save(&VIDADC_GPIO_I2C(opaque)->lines);
}

/* The board's devices come first in a snapshot, so its pins are loaded. */
static bool lines_load(void *opaque, GBytes *bytes, GError **error)
{
    VidadcGpioI2c *s = opaque;

    if (!vidadc_i2c_lines_load(&s->lines, bytes, error)) {
        return false;
    }
    check_clash(s, vidadc_gpio_drive(&s->sda));
    return true;
}

static const VMStateDescription gpio_i2c_vmstate = {
    .name = TYPE_VIDADC_GPIO_I2C,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]){ VMSTATE_VIDADC_I2C_PORT,
                                      VMSTATE_VIDADC(lines_save, lines_load),
                                      VMSTATE_END_OF_LIST() },
};

static const Property gpio_i2c_properties[] = {
    DEFINE_PROP_STRING("scl", VidadcGpioI2c, scl.place),
    DEFINE_PROP_STRING("sda", VidadcGpioI2c, sda.place),
};

static void gpio_i2c_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "an I2C bus on two GPIO pins, each given as ADDRESS:LINE";
    dc->realize = gpio_i2c_realize;
    dc->hotpluggable = false;
    dc->vmsd = &gpio_i2c_vmstate;
    set_bit(DEVICE_CATEGORY_BRIDGE, dc->categories);
    device_class_set_props(dc, gpio_i2c_properties);
    RESETTABLE_CLASS(klass)->phases.hold = gpio_i2c_reset_hold;
    RESETTABLE_CLASS(klass)->phases.exit = gpio_i2c_reset_exit;
}

static const TypeInfo gpio_i2c_types[] = {
    {
        .name = TYPE_VIDADC_GPIO_I2C,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcGpioI2c),
        .class_init = gpio_i2c_class_init,
    },
};

DEFINE_TYPES(gpio_i2c_types)
