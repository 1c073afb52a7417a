/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-observer: notes what may explain firmware that is stuck. Its
 * notes outlast a reset, and the guest notices nothing of it.
 *
 * Its property "trouble" has the faults that were taken, and the registers
 * whose devices have refused an access or complained of it. "processor" says
 * where the first processor is. Both have what it takes to unwind the stack.
 */
#include "qemu/osdep.h"
#include "exec/guest-hooks.h"
#include "hw/core/cpu.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/main-loop.h"
#include "qobject/qdict.h"
#include "qobject/qlist.h"
#include "system/reset.h"
#include "../devices.h"
#include "../log-counter.h"

#define TYPE_VIDADC_OBSERVER "vidadc-observer"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcObserver, VIDADC_OBSERVER)

#define MAX_FAULTS 4
#define MAX_REGISTERS 64
#define MAX_CPU_REGISTERS 32
#define STACK_BYTES 2048
#define COMPLAINT_BYTES 160
/* So many reads of a register, with no write to it, are a wait for something.
 */
#define POLL_READS 100
/* A wait is over once its register has been left alone for so long. */
#define POLL_PAUSE_NS (2 * SCALE_MS)

typedef struct Fault {
    GuestFault first;
    vaddr pc;
    QDict *place;
} Fault;

typedef struct Register {
    hwaddr address;
    QDict *entry; /* as in the property, but for the count */
    int64_t count, reads_in_a_row;
    bool polled;
} Register;

struct VidadcObserver {
    DeviceState parent_obj;

    uint32_t stack_pointer; /* its number among GDB's registers */

    Fault faults[MAX_FAULTS];
    int fault_count;
    GQueue registers; /* the latest at the end */

    /* The access that is under way */
    char complaint[COMPLAINT_BYTES];
    bool in_access;

    /* The latest reads, of any device */
    hwaddr read_address;
    int64_t reads_in_a_row, read_ns;
};

/* QEMU's hooks serve only one. */
static VidadcObserver *observer;

static vaddr program_counter(CPUState *cpu)
{
    return CPU_GET_CLASS(cpu)->get_pc(cpu);
}

/* Takes the address to be physical. Only RAM is read, so nothing changes. */
static void put_stack(QDict *place, CPUState *cpu, hwaddr address)
{
    MemoryRegionSection found =
        memory_region_find(cpu->memory, address, STACK_BYTES);

    if (found.mr && memory_region_is_ram(found.mr) &&
        found.offset_within_address_space == address) {
        const uint8_t *ram = memory_region_get_ram_ptr(found.mr);
        g_autofree char *text = g_base64_encode(
            ram + found.offset_within_region, int128_get64(found.size));

        qdict_put_str(place, "stack", text);
    }
    memory_region_unref(found.mr);
}

/* For little-endian processors */
static QDict *describe_place(const VidadcObserver *s, CPUState *cpu)
{
    const CPUClass *klass = CPU_GET_CLASS(cpu);
    QDict *place = qdict_new();
    QList *values = qlist_new();

    for (int i = 0; i < MAX_CPU_REGISTERS; i++) {
        g_autoptr(GByteArray) bytes = g_byte_array_new();
        int size = klass->gdb_read_register(cpu, bytes, i);
        uint64_t value;

        if (size != sizeof(uint32_t) && size != sizeof(uint64_t)) {
            break;
        }
        value = ldn_le_p(bytes->data, size);
        qlist_append_int(values, (int64_t)value);
        if (i == s->stack_pointer) {
            put_stack(place, cpu, value);
        }
    }
    qdict_put_int(place, "pc", (int64_t)program_counter(cpu));
    qdict_put(place, "registers", values);
    return place;
}

/* Returns the region that has @address, or NULL. */
static MemoryRegion *put_address(QDict *entry, CPUState *cpu, hwaddr address)
{
    MemoryRegionSection found = memory_region_find(cpu->memory, address, 1);

    qdict_put_int(entry, "address", (int64_t)address);
    if (found.mr) {
        qdict_put_str(entry, "device", memory_region_name(found.mr));
        qdict_put_int(entry, "offset", (int64_t)found.offset_within_region);
        memory_region_unref(found.mr);
    }
    return found.mr;
}

static void on_fault(CPUState *cpu, const GuestFault *taken)
{
    VidadcObserver *s = observer;
    vaddr pc = program_counter(cpu);

    for (Fault *fault = s->faults; fault < s->faults + s->fault_count;
         fault++) {
        if (fault->pc == pc && g_str_equal(fault->first.name, taken->name)) {
            return;
        }
    }
    /* The first ones have caused the rest. */
    if (s->fault_count < MAX_FAULTS) {
        s->faults[s->fault_count++] =
            (Fault){ *taken, pc, describe_place(s, cpu) };
    }
}

static void on_io_begins(void)
{
    observer->in_access = true;
    observer->complaint[0] = '\0';
}

static void on_complaint(const char *text)
{
    if (bql_locked() && observer->in_access) {
        g_strlcpy(observer->complaint, text, sizeof(observer->complaint));
    }
}

static QDict *describe_access(const VidadcObserver *s, CPUState *cpu,
                              hwaddr address, unsigned size, bool is_write,
                              bool failed)
{
    QDict *entry = qdict_new();
    MemoryRegion *region = put_address(entry, cpu, address);
    bool is_stub = region && object_dynamic_cast(memory_region_owner(region),
                                                 "unimplemented-device");
    g_autofree char *complaint = g_utf8_make_valid(s->complaint, -1);

    qdict_put_str(entry, "problem",
                  !region   ? "absent"
                  : is_stub ? "unmodelled"
                  : failed  ? "refused"
                            : "complaint");
    qdict_put_str(entry, "complaint", complaint);
    qdict_put_int(entry, "size", size);
    qdict_put_bool(entry, "write", is_write);
    qdict_put_int(entry, "pc", (int64_t)program_counter(cpu));
    return entry;
}

/* Moves it to the end of the list. NULL if it is not there. */
static Register *touch_register(VidadcObserver *s, hwaddr address)
{
    for (GList *link = s->registers.tail; link; link = link->prev) {
        if (((Register *)link->data)->address == address) {
            g_queue_unlink(&s->registers, link);
            g_queue_push_tail_link(&s->registers, link);
            return link->data;
        }
    }
    return NULL;
}

static Register *add_register(VidadcObserver *s, hwaddr address)
{
    Register *known;

    if (s->registers.length == MAX_REGISTERS) {
        known = g_queue_pop_head(&s->registers);
        qobject_unref(known->entry);
        g_free(known);
    }
    known = g_new0(Register, 1);
    known->address = address;
    g_queue_push_tail(&s->registers, known);
    return known;
}

static void follow_reads(VidadcObserver *s, hwaddr address, bool is_write)
{
    bool same = address == s->read_address;

    if (is_write) {
        s->reads_in_a_row = same ? 0 : s->reads_in_a_row;
        return;
    }
    s->read_address = address;
    s->reads_in_a_row = same ? s->reads_in_a_row + 1 : 1;
    if (s->reads_in_a_row >= POLL_READS) {
        s->read_ns = vidadc_now_ns();
    }
}

static void on_io_ended(CPUState *cpu, hwaddr address, unsigned size,
                        bool is_write, bool failed)
{
    VidadcObserver *s = observer;
    Register *known;
    bool now_polled;

    s->in_access = false;
    follow_reads(s, address, is_write);
    if (!failed && !s->complaint[0]) {
        return;
    }
    known = touch_register(s, address) ?: add_register(s, address);
    known->reads_in_a_row = is_write ? 0 : known->reads_in_a_row + 1;
    now_polled = !known->polled && known->reads_in_a_row == POLL_READS;
    if (!known->count++ || now_polled) {
        qobject_unref(known->entry);
        known->entry = describe_access(s, cpu, address, size, is_write, failed);
    }
    if (now_polled) {
        known->polled = true;
        qdict_put(known->entry, "polled", describe_place(s, cpu));
    }
}

static QDict *describe_fault(const Fault *fault)
{
    QDict *entry = qdict_new();

    qdict_put_str(entry, "name", fault->first.name);
    if (fault->first.cause) {
        qdict_put_str(entry, "cause", fault->first.cause);
    }
    if (fault->first.has_address) {
        qdict_put_int(entry, "address", (int64_t)fault->first.address);
    }
    qdict_put(entry, "place", qobject_ref(fault->place));
    return entry;
}

/* Takes @dict. */
static void visit_dict(Visitor *v, const char *name, QDict *dict, Error **errp)
{
    QObject *value = QOBJECT(dict);

    visit_type_any(v, name, &value, errp);
    qobject_unref(value);
}

static void get_trouble(Object *obj, Visitor *v, const char *name, void *opaque,
                        Error **errp)
{
    VidadcObserver *s = VIDADC_OBSERVER(obj);
    QList *faults = qlist_new(), *registers = qlist_new();
    QDict *trouble = qdict_new();

    for (int i = 0; i < s->fault_count; i++) {
        qlist_append(faults, describe_fault(&s->faults[i]));
    }
    for (GList *link = s->registers.head; link; link = link->next) {
        const Register *known = link->data;
        QDict *entry = qdict_clone_shallow(known->entry);

        qdict_put_int(entry, "count", known->count);
        qlist_append(registers, entry);
    }
    qdict_put(trouble, "faults", faults);
    qdict_put(trouble, "registers", registers);
    visit_dict(v, name, trouble, errp);
}

static void get_processor(Object *obj, Visitor *v, const char *name,
                          void *opaque, Error **errp)
{
    VidadcObserver *s = VIDADC_OBSERVER(obj);
    QDict *processor = qdict_new();

    if (s == observer) {
        qdict_put(processor, "place", describe_place(s, first_cpu));
        qdict_put_bool(processor, "asleep", first_cpu->halted);
    }
    if (s->reads_in_a_row >= POLL_READS &&
        vidadc_now_ns() - s->read_ns < POLL_PAUSE_NS) {
        QDict *polled = qdict_new();

        put_address(polled, first_cpu, s->read_address);
        qdict_put(processor, "polls", polled);
    }
    visit_dict(v, name, processor, errp);
}

/* The run that begins now is not to blame for the faults of the last. */
static void observer_reset_enter(Object *obj, ResetType type)
{
    VidadcObserver *s = VIDADC_OBSERVER(obj);

    while (type == RESET_TYPE_SNAPSHOT_LOAD && s->fault_count) {
        s->fault_count--;
        qobject_unref(s->faults[s->fault_count].place);
    }
}

static void observer_realize(DeviceState *dev, Error **errp)
{
    if (observer || !first_cpu) {
        error_setg(errp, "it needs a processor, and there can be only one");
        return;
    }
    observer = VIDADC_OBSERVER(dev);
    guest_hooks.faulted = on_fault;
    guest_hooks.io_begins = on_io_begins;
    guest_hooks.io_ended = on_io_ended;
    vidadc_log_overhear(on_complaint);
    qemu_register_resettable(OBJECT(dev));
}

static const Property observer_properties[] = {
    DEFINE_PROP_UINT32("stack-pointer", VidadcObserver, stack_pointer,
                       UINT32_MAX),
};

static void observer_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "notes firmware's faults, and the registers that fail it";
    dc->realize = observer_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    device_class_set_props(dc, observer_properties);
    RESETTABLE_CLASS(klass)->phases.enter = observer_reset_enter;
    object_class_property_add(klass, "trouble", "any", get_trouble, NULL, NULL,
                              NULL);
    object_class_property_add(klass, "processor", "any", get_processor, NULL,
                              NULL, NULL);
}

static const TypeInfo observer_types[] = {
    {
        .name = TYPE_VIDADC_OBSERVER,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcObserver),
        .class_init = observer_class_init,
    },
};

DEFINE_TYPES(observer_types)
