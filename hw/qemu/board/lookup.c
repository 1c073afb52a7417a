/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "hw/misc/unimp.h"
#include "qapi/error.h"
#include "qemu/rcu.h"
#include "lookup.h"

#define GAPS_ON_EACH_SIDE 2

typedef struct Gap {
    uint64_t first, last;
} Gap;

/* A Cortex-M lays its own registers and bit bands over the board's map. */
static AddressSpace *processors_view(void)
{
    return first_cpu ? first_cpu->as : &address_space_memory;
}

MemoryRegion *vidadc_board_registers(uint64_t address)
{
    MemoryRegionSection found =
        memory_region_find(processors_view()->root, address, 1);

    /* The board keeps it. */
    memory_region_unref(found.mr);
    return found.offset_within_region ? NULL : found.mr;
}

bool vidadc_board_move_to_controller(DeviceState *slave, uint64_t address,
                                     Error **errp)
{
    MemoryRegion *registers = vidadc_board_registers(address);
    BusState *bus;

    if (!address) {
        return true;
    }
    if (registers && registers->dev) {
        QLIST_FOREACH (bus, &registers->dev->child_bus, sibling) {
            if (object_dynamic_cast(OBJECT(bus), TYPE_I2C_BUS)) {
                return qdev_set_parent_bus(slave, bus, errp);
            }
        }
    }
    error_setg(errp, "the board has no I2C controller at 0x%" PRIx64, address);
    return false;
}

static Object *find_irq_controller(const char *path, Error **errp)
{
    static const char *const usual_types[] = { "armv7m", "arm_gic_common",
                                               "arm-gicv3-common", "aspeed.vic",
                                               "bcm2835-ic" };
    Object *found = NULL;

    if (path) {
        found = object_resolve_path_type(path, TYPE_DEVICE, NULL);
        if (!found) {
            error_setg(errp, "irq-controller: there is no device '%s'", path);
        }
        return found;
    }
    for (size_t i = 0; i < ARRAY_SIZE(usual_types) && !found; i++) {
        found = object_resolve_path_type("", usual_types[i], NULL);
    }
    if (!found) {
        error_setg(errp, "name the board's interrupt controller, with "
                         "irq-controller=QOM-PATH");
    }
    return found;
}

qemu_irq vidadc_board_irq(const char *controller_path, int number, Error **errp)
{
    static const char *const input_names[] = { "unnamed-gpio-in", "gpu-irq" };
    Object *controller = find_irq_controller(controller_path, errp);

    if (!controller) {
        return NULL;
    }
    for (size_t i = 0; i < ARRAY_SIZE(input_names); i++) {
        g_autofree char *name =
            g_strdup_printf("%s[%d]", input_names[i], number);
        Object *input = object_resolve_path_component(controller, name);

        if (input) {
            return (qemu_irq)input;
        }
    }
    error_setg(errp, "the board's %s has no interrupt %d",
               object_get_typename(controller), number);
    return NULL;
}

static bool is_placeholder(const MemoryRegion *region)
{
    return object_dynamic_cast(region->owner, TYPE_UNIMPLEMENTED_DEVICE);
}

typedef struct GapSearch {
    uint64_t bytes;
    Int128 free_from;
    GArray *gaps;
} GapSearch;

static void end_gap(GapSearch *search, Int128 end)
{
    if (int128_ge(int128_sub(end, search->free_from),
                  int128_make64(search->bytes))) {
        Gap gap = { ROUND_UP(int128_getlo(search->free_from), search->bytes),
                    ROUND_DOWN(int128_getlo(end), search->bytes) - 1 };

        if (gap.first < gap.last) {
            g_array_append_val(search->gaps, gap);
        }
    }
}

static bool note_range(Int128 start, Int128 length, const MemoryRegion *region,
                       hwaddr offset, void *opaque)
{
    GapSearch *search = opaque;

    if (!is_placeholder(region)) {
        end_gap(search, start);
        search->free_from = int128_add(start, length);
    }
    return false;
}

static char *describe_gaps(uint64_t base, uint64_t bytes)
{
    g_autoptr(GArray) gaps = g_array_new(false, false, sizeof(Gap));
    GapSearch search = { bytes, int128_zero(), gaps };
    GString *text = g_string_new(NULL);
    guint above = 0;

    WITH_RCU_READ_LOCK_GUARD()
    {
        flatview_for_each_range(address_space_to_flatview(processors_view()),
                                note_range, &search);
    }
    end_gap(&search, int128_make64(UINT64_C(1) << 32));
    while (above < gaps->len && g_array_index(gaps, Gap, above).first < base) {
        above++;
    }
    for (guint i = above - MIN(above, GAPS_ON_EACH_SIDE);
         i < MIN(above + GAPS_ON_EACH_SIDE, gaps->len); i++) {
        Gap gap = g_array_index(gaps, Gap, i);

        g_string_append_printf(text, "%s0x%" PRIx64 " to 0x%" PRIx64,
                               text->len ? ", " : "", gap.first, gap.last);
    }
    return g_string_free(text, false);
}

bool vidadc_board_check_free(uint64_t base, uint64_t bytes, Error **errp)
{
    MemoryRegion *maps[] = { get_system_memory(), processors_view()->root };

    for (size_t i = 0; i < ARRAY_SIZE(maps); i++) {
        MemoryRegion *there = memory_region_find(maps[i], base, bytes).mr;

        memory_region_unref(there);
        if (there && !is_placeholder(there)) {
            g_autofree char *gaps = describe_gaps(base, bytes);

            error_setg(errp,
                       "base 0x%" PRIx64 " is taken by %s; free nearby are %s",
                       base, memory_region_name(there), gaps);
            return false;
        }
    }
    return true;
}
