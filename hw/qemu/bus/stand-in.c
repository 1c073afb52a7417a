/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-registers: a stand-in for any I2C chip with byte registers. A
 * write's first byte selects a register, and each further byte that is written
 * or read moves on to the next.
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "../devices.h"

#define TYPE_VIDADC_STAND_IN "vidadc-registers"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcStandIn, VIDADC_STAND_IN)

#define REGISTERS 256

struct VidadcStandIn {
    I2CSlave parent_obj;

    /* Properties in base64, with a byte for each register from 0 on */
    uint8_t reset_values[REGISTERS], fixed[REGISTERS];

    uint8_t values[REGISTERS];
    uint8_t selected;
    bool selecting;
};

static int stand_in_event(I2CSlave *slave, enum i2c_event event)
{
    VIDADC_STAND_IN(slave)->selecting = event == I2C_START_SEND;
    return 0;
}

static int stand_in_send(I2CSlave *slave, uint8_t byte)
{
    VidadcStandIn *s = VIDADC_STAND_IN(slave);

    if (!s->selecting && !s->fixed[s->selected]) {
        s->values[s->selected] = byte;
    }
    s->selected = s->selecting ? byte : s->selected + 1;
    s->selecting = false;
    return 0;
}

static uint8_t stand_in_recv(I2CSlave *slave)
{
    VidadcStandIn *s = VIDADC_STAND_IN(slave);

    return s->values[s->selected++];
}

static void stand_in_reset_hold(Object *obj, ResetType type)
{
    VidadcStandIn *s = VIDADC_STAND_IN(obj);

    memcpy(s->values, s->reset_values, sizeof(s->values));
    s->selected = 0;
    s->selecting = false;
}

static void decode(uint8_t *bytes, const char *base64, Error **errp)
{
    gsize length;
    g_autofree guchar *decoded = g_base64_decode(base64, &length);

    if (length > REGISTERS) {
        error_setg(errp, "there are only %d registers", REGISTERS);
        return;
    }
    memcpy(bytes, decoded, length);
}

static char *get_contents(Object *obj, Error **errp)
{
    return g_base64_encode(VIDADC_STAND_IN(obj)->values, REGISTERS);
}

static void set_contents(Object *obj, const char *text, Error **errp)
{
    decode(VIDADC_STAND_IN(obj)->reset_values, text, errp);
    stand_in_reset_hold(obj, RESET_TYPE_COLD);
}

static void set_fixed(Object *obj, const char *text, Error **errp)
{
    decode(VIDADC_STAND_IN(obj)->fixed, text, errp);
}

static const VMStateDescription stand_in_vmstate = {
    .name = TYPE_VIDADC_STAND_IN,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){ VMSTATE_I2C_SLAVE(parent_obj, VidadcStandIn),
                                VMSTATE_BUFFER(values, VidadcStandIn),
                                VMSTATE_UINT8(selected, VidadcStandIn),
                                VMSTATE_BOOL(selecting, VidadcStandIn),
                                VMSTATE_END_OF_LIST() },
};

static void stand_in_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    I2CSlaveClass *sc = I2C_SLAVE_CLASS(klass);

    dc->desc = "a stand-in for an I2C chip with byte registers";
    dc->hotpluggable = false;
    dc->vmsd = &stand_in_vmstate;
    RESETTABLE_CLASS(klass)->phases.hold = stand_in_reset_hold;
    sc->match_and_add = vidadc_i2c_match_own_address;
    sc->event = stand_in_event;
    sc->send = stand_in_send;
    sc->recv = stand_in_recv;
    object_class_property_add_str(klass, "contents", get_contents,
                                  set_contents);
    object_class_property_add_str(klass, "fixed", NULL, set_fixed);
}

static const TypeInfo stand_in_types[] = {
    {
        .name = TYPE_VIDADC_STAND_IN,
        .parent = TYPE_I2C_SLAVE,
        .instance_size = sizeof(VidadcStandIn),
        .class_init = stand_in_class_init,
    },
};

DEFINE_TYPES(stand_in_types)
