/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-witness: reports on a character device when the firmware
 * exits through semihosting, locks up or resets, as the lines "exit STATUS",
 * "lockup PC" and "reset PC". After the first two, QEMU would end; with a
 * witness only the processors stop, so that the chip can still be examined.
 *
 * With json=on each line is an object instead, such as {"event": "exit",
 * "status": 3} or {"event": "reset", "pc": 256}.
 */
#include "qemu/osdep.h"
#include "chardev/char-fe.h"
#include "exec/cpu-common.h"
#include "exec/guest-hooks.h"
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
    bool json;
    char *console_path; /* for semihosting's standard output and error */
    bool firmware_ended;
};

/* QEMU's hooks serve only one. */
static VidadcWitness *witness;

static void report(VidadcWitness *s, const char *event, const char *key,
                   uint64_t number)
{
    g_autofree char *line =
        s->json ? g_strdup_printf("{\"event\": \"%s\", \"%s\": %" PRId64 "}\n",
                                  event, key, (int64_t)number)
                : g_strdup_printf("%s %#" PRIx64 "\n", event, number);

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

static void on_guest_exit(int status)
{
    report(witness, "exit", "status", (uint32_t)status);
    stop_processors(witness);
}

static void on_lockup(CPUState *cpu)
{
    /* GDB or the monitor can cause one too, by writing to the NVIC. */
    if (cpu == current_cpu) {
        report(witness, "lockup", "pc", program_counter(cpu));
        stop_processors(witness);
    }
}

/* Each gets a descriptor of its own, which the guest may close. */
static void on_opening_terminal(int *host_fd)
{
    if (witness->console_path && *host_fd != STDIN_FILENO) {
        int console =
            qemu_open(witness->console_path, O_WRONLY | O_APPEND, NULL);

        *host_fd = console < 0 ? *host_fd : console;
    }
}

/* A processor that has stopped for a breakpoint or a reset is not asleep. */
static bool may_warp_clock(void)
{
    CPUState *cpu;

    CPU_FOREACH(cpu)
    {
        if (cpu->stopped && !witness->firmware_ended) {
            return false;
        }
    }
    return true;
}

/* In this phase the processor still is as it was. */
static void witness_reset_enter(Object *obj, ResetType type)
{
    if (runstate_is_running() && first_cpu &&
        type != RESET_TYPE_SNAPSHOT_LOAD) {
        report(VIDADC_WITNESS(obj), "reset", "pc", program_counter(first_cpu));
    }
}

static void witness_realize(DeviceState *dev, Error **errp)
{
    if (!qemu_chr_fe_backend_connected(&VIDADC_WITNESS(dev)->events)) {
        error_setg(errp, "name a character device, with chardev=ID");
        return;
    }
    if (witness) {
        error_setg(errp, "a machine can have only one witness");
        return;
    }
    witness = VIDADC_WITNESS(dev);
    guest_hooks.exited = on_guest_exit;
    guest_hooks.locked_up = on_lockup;
    guest_hooks.opening_terminal = on_opening_terminal;
    guest_hooks.may_warp_clock = may_warp_clock;
    qemu_register_resettable(OBJECT(dev));
}

static const Property witness_properties[] = {
    DEFINE_PROP_CHR("chardev", VidadcWitness, events),
    DEFINE_PROP_BOOL("json", VidadcWitness, json, false),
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
