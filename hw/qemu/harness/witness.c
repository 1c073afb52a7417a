/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-witness: reports on a character device when the firmware
 * exits through semihosting, locks up or resets, as the lines "exit STATUS",
 * "lockup PC" and "reset PC". After the first two, QEMU would end; with a
 * witness only the processors stop, so that the chip can still be examined.
 *
 * QEMU has no hook for those two, so meson.build has the linker send some of
 * its calls here. That needs no patch, and serves every target.
 */
#include "qemu/osdep.h"
#include "chardev/char-fe.h"
#include "exec/cpu-common.h"
#include "hw/core/cpu.h"
#include "qapi/error.h"
#include "system/cpus.h"
#include "system/reset.h"
#include "system/runstate.h"
#include "../devices.h"

#define TYPE_VIDADC_WITNESS "vidadc-witness"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcWitness, VIDADC_WITNESS)

struct VidadcWitness {
    DeviceState parent_obj;

    CharBackend events;
    char *console_path; /* for semihosting's standard output and error */
    bool firmware_ended;
};

void __real_gdb_exit(int status);
void __wrap_gdb_exit(int status);
G_NORETURN void __real_cpu_abort(CPUState *cpu, const char *format, ...)
    G_GNUC_PRINTF(2, 3);
G_NORETURN void __wrap_cpu_abort(CPUState *cpu, const char *format, ...)
    G_GNUC_PRINTF(2, 3);
/* Weak, since not every target has semihosting. */
void __real_associate_guestfd(int guest_fd, int host_fd) __attribute__((weak));
void __wrap_associate_guestfd(int guest_fd, int host_fd);
void __real_icount_start_warp_timer(void);
void __wrap_icount_start_warp_timer(void);

static VidadcWitness *find_witness(void)
{
    return (VidadcWitness *)object_resolve_path_type("", TYPE_VIDADC_WITNESS,
                                                     NULL);
}

static void report(VidadcWitness *s, const char *event, uint64_t number)
{
    g_autofree char *line = g_strdup_printf("%s %#" PRIx64 "\n", event, number);

    qemu_chr_fe_write_all(&s->events, (uint8_t *)line, (int)strlen(line));
}

static uint64_t program_counter(CPUState *cpu)
{
    return CPU_GET_CLASS(cpu)->get_pc(cpu);
}

/* Virtual time runs on without them. */
static G_NORETURN void stop_processors(VidadcWitness *s)
{
    CPUState *cpu;

    s->firmware_ended = true;
    CPU_FOREACH(cpu)
    {
        cpu_pause(cpu);
    }
    current_cpu->exception_index = EXCP_INTERRUPT;
    cpu_loop_exit(current_cpu);
}

/* In a processor's thread, this is semihosting on its way to exit(). */
void __wrap_gdb_exit(int status)
{
    VidadcWitness *s = qemu_in_vcpu_thread() ? find_witness() : NULL;

    __real_gdb_exit(status);
    if (s) {
        report(s, "exit", (uint32_t)status);
        stop_processors(s);
    }
}

void __wrap_cpu_abort(CPUState *cpu, const char *format, ...)
{
    VidadcWitness *s = cpu == current_cpu && g_str_has_prefix(format, "Lockup")
                           ? find_witness()
                           : NULL;
    va_list values;
    char *text;

    if (s) {
        report(s, "lockup", program_counter(cpu));
        stop_processors(s);
    }
    va_start(values, format);
    text = g_strdup_vprintf(format, values);
    va_end(values);
    __real_cpu_abort(cpu, "%s", text);
}

/* A C library's printf() opens ":tt", which ignores semihosting's chardev. */
void __wrap_associate_guestfd(int guest_fd, int host_fd)
{
    VidadcWitness *s = find_witness();

    if (s && s->console_path &&
        (host_fd == STDOUT_FILENO || host_fd == STDERR_FILENO)) {
        int console = qemu_open(s->console_path, O_WRONLY | O_APPEND, NULL);

        host_fd = console < 0 ? host_fd : console;
    }
    __real_associate_guestfd(guest_fd, host_fd);
}

/*
 * A processor that has stopped for a breakpoint or a reset looks asleep until
 * the main loop has dealt with it, and QEMU would skip to the next timer.
 */
void __wrap_icount_start_warp_timer(void)
{
    CPUState *cpu;

    CPU_FOREACH(cpu)
    {
        VidadcWitness *s = cpu->stopped ? find_witness() : NULL;

        if (s && !s->firmware_ended) {
            return;
        }
    }
    __real_icount_start_warp_timer();
}

/* In this phase the processor still is as it was. */
static void witness_reset_enter(Object *obj, ResetType type)
{
    if (runstate_is_running() && first_cpu) {
        report(VIDADC_WITNESS(obj), "reset", program_counter(first_cpu));
    }
}

static void witness_realize(DeviceState *dev, Error **errp)
{
    if (!qemu_chr_fe_backend_connected(&VIDADC_WITNESS(dev)->events)) {
        error_setg(errp, "name a character device, with chardev=ID");
        return;
    }
    qemu_register_resettable(OBJECT(dev));
}

static const Property witness_properties[] = {
    DEFINE_PROP_CHR("chardev", VidadcWitness, events),
    DEFINE_PROP_STRING("console", VidadcWitness, console_path),
};

static void witness_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "reports when firmware exits, locks up or resets";
    dc->realize = witness_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    device_class_set_props(dc, witness_properties);
    RESETTABLE_CLASS(klass)->phases.enter = witness_reset_enter;
}

static const TypeInfo witness_types[] = {
    {
        .name = TYPE_VIDADC_WITNESS,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcWitness),
        .class_init = witness_class_init,
    },
};

DEFINE_TYPES(witness_types)
