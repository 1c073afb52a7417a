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
#include "qemu/error-report.h"
#include "../../compat.h"
#include "rewind.h"

#define PAGE_BYTES 4096

struct VidadcRewind {
    CPUState *cpu;
    uint32_t halted, interrupt_request;

    MemoryRegion *ram;
    AddressSpace ram_space;
    uint8_t *ram_copy;

    GBytes *devices;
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

static void forget_changes(MemoryRegion *ram)
{
    memory_region_reset_dirty(ram, 0, memory_region_size(ram),
                              DIRTY_MEMORY_VGA);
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

VidadcRewind *vidadc_rewind_mark(CPUState *cpu)
{
    VidadcRewind *mark = g_new0(VidadcRewind, 1);

    /* Loading this section is what would drop the translated code. */
    vmstate_unregister(NULL, &vmstate_cpu_common, cpu);
    leave_out_chipset();
    mark->cpu = cpu;
    mark->halted = cpu->halted;
    mark->interrupt_request = cpu->interrupt_request;
    mark->devices = save_devices();

    mark->ram = current_machine->ram;
    mark->ram_copy = g_memdup2(memory_region_get_ram_ptr(mark->ram),
                               memory_region_size(mark->ram));
    address_space_init(&mark->ram_space, mark->ram, "vidadc-rewind");
    memory_region_set_log(mark->ram, true, DIRTY_MEMORY_VGA);
    forget_changes(mark->ram);
    return mark;
}

static void load_ram(VidadcRewind *mark)
{
    uint64_t bytes = memory_region_size(mark->ram);
    g_autofree DirtyBitmapSnapshot *changes =
        memory_region_snapshot_and_clear_dirty(mark->ram, 0, bytes,
                                               DIRTY_MEMORY_VGA);

    for (hwaddr page = 0; page < bytes; page += PAGE_BYTES) {
        if (memory_region_snapshot_get_dirty(mark->ram, changes, page,
                                             PAGE_BYTES)) {
            /* Not memcpy(): code translated from this page must go. */
            address_space_write(&mark->ram_space, page, MEMTXATTRS_UNSPECIFIED,
                                mark->ram_copy + page, PAGE_BYTES);
        }
    }
    forget_changes(mark->ram);
}

void vidadc_rewind(VidadcRewind *mark)
{
    load_ram(mark);
    load_devices(mark->devices);
    mark->cpu->halted = mark->halted;
    mark->cpu->interrupt_request = mark->interrupt_request;
    mark->cpu->exception_index = -1;
}
