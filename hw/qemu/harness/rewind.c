/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Unlike loadvm, this copies only the pages that have changed and keeps the
 * translated code, which takes far longer to make than an input takes to run.
 */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "io/channel-buffer.h"
#include "migration/global_state.h"
#include "migration/qemu-file.h"
#include "migration/savevm.h"
#include "migration/vmstate.h"
#include "qemu/cutils.h"
#include "qemu/error-report.h"
#include "qemu/timer.h"
#include "system/runstate.h"
#include "../compat.h"
#include "rewind.h"

#define PAGE_BYTES 4096

typedef struct SavedCpu {
    CPUState *cpu;
    uint32_t halted, interrupt_request;
} SavedCpu;

typedef struct SavedRam {
    MemoryRegion *region;
    AddressSpace space; /* it has the region at its offset in its container */
    uint8_t *live, *copy;
} SavedRam;

struct VidadcRewind {
    GArray *cpus;
    GPtrArray *rams;
    GBytes *devices;
    bool is_power_up;
};

static void check(int status, const char *doing)
{
    if (status < 0) {
        error_report("cannot %s the devices: %s", doing, strerror(-status));
        exit(EXIT_FAILURE);
    }
}

static GBytes *save_devices(void)
{
    g_autoptr(QIOChannelBuffer) buffer = qio_channel_buffer_new(0);
    g_autoptr(QEMUFile) file = qemu_file_new_output(QIO_CHANNEL(buffer));

    global_state_store();
    check(compat_save_device_state(file), "save");
    check(qemu_fflush(file), "save");
    return g_bytes_new(buffer->data + COMPAT_DEVICE_STATE_HEADER_BYTES,
                       buffer->usage - COMPAT_DEVICE_STATE_HEADER_BYTES);
}

static void load_devices(GBytes *saved)
{
    size_t bytes = g_bytes_get_size(saved);
    g_autoptr(QIOChannelBuffer) buffer = qio_channel_buffer_new(bytes);
    g_autoptr(QEMUFile) file = qemu_file_new_input(QIO_CHANNEL(buffer));

    memcpy(buffer->data, g_bytes_get_data(saved, NULL), bytes);
    buffer->usage = bytes;
    /* Many devices map their regions anew; once for all of them is enough. */
    memory_region_transaction_begin();
    check(compat_load_device_state(file), "load");
    memory_region_transaction_commit();
}

/* Changes are logged for main memory, which a microcontroller does not have. */
static void forget_changes(void)
{
    MemoryRegion *ram = current_machine->ram;

    if (ram) {
        memory_region_reset_dirty(ram, 0, memory_region_size(ram),
                                  DIRTY_MEMORY_VGA);
    }
}

/*
 * q35's bridges are set up by the BIOS and then left alone. Loading them is
 * slow, and the LPC bridge can only be loaded straight after a reset.
 */
static void leave_out_chipset(void)
{
    static const char *const types[] = { "ICH9-LPC", "mch" };

    for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
        Object *bridge = object_resolve_path_type("", types[i], NULL);

        if (bridge) {
            vmstate_unregister(VMSTATE_IF(bridge),
                               qdev_get_vmsd(DEVICE(bridge)), bridge);
        }
    }
}

/* Most of it is zeros, which need no memory of ours. */
static int save_ram(RAMBlock *block, void *rams)
{
    uint8_t *live = qemu_ram_get_host_addr(block);
    uint64_t bytes = qemu_ram_get_used_length(block);
    ram_addr_t offset;
    SavedRam *ram = g_new0(SavedRam, 1);

    ram->region = memory_region_from_host(live, &offset);
    ram->live = live;
    ram->copy = g_malloc0(bytes);
    for (hwaddr page = 0; page < bytes; page += PAGE_BYTES) {
        size_t part = MIN(PAGE_BYTES, bytes - page);

        if (!buffer_is_zero(live + page, part)) {
            memcpy(ram->copy + page, live + page, part);
        }
    }
    address_space_init(&ram->space, ram->region, "vidadc-rewind");
    g_ptr_array_add(rams, ram);
    return 0;
}

VidadcRewind *vidadc_rewind_mark(void)
{
    VidadcRewind *mark = g_new0(VidadcRewind, 1);
    CPUState *cpu;

    mark->cpus = g_array_new(false, false, sizeof(SavedCpu));
    CPU_FOREACH(cpu)
    {
        SavedCpu saved = { cpu, cpu->halted, cpu->interrupt_request };

        /* Loading this section is what would drop the translated code. */
        vmstate_unregister(NULL, &vmstate_cpu_common, cpu);
        g_array_append_val(mark->cpus, saved);
    }
    leave_out_chipset();
    mark->devices = save_devices();
    mark->is_power_up = !qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);

    mark->rams = g_ptr_array_new();
    qemu_ram_foreach_block(save_ram, mark->rams);
    if (current_machine->ram) {
        memory_region_set_log(current_machine->ram, true, DIRTY_MEMORY_VGA);
    }
    forget_changes();
    return mark;
}

/* The rest is compared: a display uses up the log of its own memory. */
static void load_ram(SavedRam *ram)
{
    uint64_t bytes = memory_region_size(ram->region);
    g_autofree DirtyBitmapSnapshot *changes =
        ram->region == current_machine->ram
            ? memory_region_snapshot_and_clear_dirty(ram->region, 0, bytes,
                                                     DIRTY_MEMORY_VGA)
            : NULL;

    for (hwaddr page = 0; page < bytes; page += PAGE_BYTES) {
        size_t part = MIN(PAGE_BYTES, bytes - page);

        if (changes ? memory_region_snapshot_get_dirty(ram->region, changes,
                                                       page, part)
                    : memcmp(ram->live + page, ram->copy + page, part) != 0) {
            /* Not memcpy(): code translated from this page must go. */
            address_space_write_rom(&ram->space, ram->region->addr + page,
                                    MEMTXATTRS_UNSPECIFIED, ram->copy + page,
                                    part);
        }
    }
}

void vidadc_rewind(VidadcRewind *mark)
{
    /* This also takes back the devices that save nothing. */
    if (mark->is_power_up) {
        qemu_system_reset(SHUTDOWN_CAUSE_SNAPSHOT_LOAD);
    }
    for (guint i = 0; i < mark->rams->len; i++) {
        load_ram(mark->rams->pdata[i]);
    }
    forget_changes();
    load_devices(mark->devices);
    for (guint i = 0; i < mark->cpus->len; i++) {
        SavedCpu *saved = &g_array_index(mark->cpus, SavedCpu, i);

        saved->cpu->halted = saved->halted;
        saved->cpu->interrupt_request = saved->interrupt_request;
        saved->cpu->exception_index = -1;
        tlb_flush(saved->cpu);
    }
}
