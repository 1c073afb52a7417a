/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-tracer: coverage of firmware that was not built for it.
 *
 * Reading "news" gives the instructions that have run for the first time since
 * the last reading. QEMU translates code just before that, so this costs
 * nothing while the guest runs. Each is a list of its address and, if it is a
 * comparison on 32-bit Arm, of some pairs of unequal operands that it has had.
 */
#include "qemu/osdep.h"
#include "exec/guest-hooks.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/lockable.h"
#include "qobject/qlist.h"
#include "tcg/tcg-op-common.h"
#include "../../devices.h"

#define TYPE_VIDADC_TRACER "vidadc-tracer"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcTracer, VIDADC_TRACER)

#define SITES 16384
/* A loop over a text compares many pairs at one site. */
#define PAIRS_PER_SITE 8
#define SHORTEST_INSTRUCTION_BYTES 2

typedef struct Operands {
    uint32_t a, b;
} Operands;

struct VidadcTracer {
    DeviceState parent_obj;

    QemuMutex lock; /* the translator does not hold the BQL */
    GHashTable *seen;
    GArray *fresh; /* of uint64_t */

    uint64_t pc; /* of the instruction that is being translated */
    Operands compared[SITES][PAIRS_PER_SITE];
};

/* QEMU's hooks serve only one. */
static VidadcTracer *tracer;

static void on_translating(uint64_t pc)
{
    QEMU_LOCK_GUARD(&tracer->lock);

    tracer->pc = pc;
    if (!g_hash_table_contains(tracer->seen, &pc)) {
        g_hash_table_add(tracer->seen, g_memdup2(&pc, sizeof(pc)));
        g_array_append_val(tracer->fresh, pc);
    }
}

static Operands *site_of(uint64_t pc)
{
    return tracer->compared[pc / SHORTEST_INSTRUCTION_BYTES % SITES];
}

/* Emits: site[(a + b) % PAIRS_PER_SITE] = { a, b } */
static void on_comparing(TCGv_i32 a, TCGv_i32 b)
{
    Operands *site = site_of(tracer->pc);
    TCGv_i32 offset = tcg_temp_new_i32();
    TCGv_ptr pair = tcg_temp_new_ptr();

    tcg_gen_add_i32(offset, a, b);
    tcg_gen_andi_i32(offset, offset, PAIRS_PER_SITE - 1);
    tcg_gen_muli_i32(offset, offset, sizeof(Operands));
    tcg_gen_ext_i32_ptr(pair, offset);
    tcg_gen_addi_ptr(pair, pair, (intptr_t)site);
    tcg_gen_st_i32(a, pair, offsetof(Operands, a));
    tcg_gen_st_i32(b, pair, offsetof(Operands, b));
}

static QList *describe_instruction(uint64_t pc)
{
    const Operands *site = site_of(pc);
    QList *numbers = qlist_new();

    qlist_append_int(numbers, (int64_t)pc);
    for (int i = 0; i < PAIRS_PER_SITE; i++) {
        if (site[i].a != site[i].b) {
            qlist_append_int(numbers, site[i].a);
            qlist_append_int(numbers, site[i].b);
        }
    }
    return numbers;
}

static void get_news(Object *obj, Visitor *v, const char *name, void *opaque,
                     Error **errp)
{
    VidadcTracer *s = VIDADC_TRACER(obj);
    QList *news = qlist_new();
    QObject *value = QOBJECT(news);

    if (s == tracer) {
        QEMU_LOCK_GUARD(&s->lock);

        for (guint i = 0; i < s->fresh->len; i++) {
            qlist_append(news, describe_instruction(
                                   g_array_index(s->fresh, uint64_t, i)));
        }
        g_array_set_size(s->fresh, 0);
        memset(s->compared, 0, sizeof(s->compared));
    }
    visit_type_any(v, name, &value, errp);
    qobject_unref(value);
}

static void tracer_realize(DeviceState *dev, Error **errp)
{
    VidadcTracer *s = VIDADC_TRACER(dev);

    if (tracer || !icount_enabled()) {
        error_setg(errp, "it needs -icount, and there can be only one");
        return;
    }
    qemu_mutex_init(&s->lock);
    s->seen = g_hash_table_new(g_int64_hash, g_int64_equal);
    s->fresh = g_array_new(false, false, sizeof(uint64_t));
    tracer = s;
    guest_hooks.translating = on_translating;
    guest_hooks.comparing = on_comparing;
}

static void tracer_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "notes the instructions that run, and what they compare";
    dc->realize = tracer_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    object_class_property_add(klass, "news", "any", get_news, NULL, NULL, NULL);
}

static const TypeInfo tracer_types[] = {
    {
        .name = TYPE_VIDADC_TRACER,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcTracer),
        .class_init = tracer_class_init,
    },
};

DEFINE_TYPES(tracer_types)
