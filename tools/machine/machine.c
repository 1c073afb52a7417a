/* SPDX-License-Identifier: MIT */
#include "machine/machine.h"

#include "core/error.h"
#include "machine/guests.h"

static const GuestOps *const guests[] = {
    [GUEST_LINUX] = &linux_guest_ops,
    [GUEST_FIRMWARE] = &firmware_guest_ops,
    [GUEST_FUZZING] = &fuzzing_guest_ops,
};

/* The first setting that is given and that only firmware has, or NULL */
static const MachineSetting *find_firmware_setting(const Machine *machine)
{
    for (const MachineSetting *setting = machine_settings + 1; setting->name;
         setting++) {
        if (*machine_text(machine, setting)) {
            return setting;
        }
    }
    return NULL;
}

static bool resolve_guest(Machine *machine, GError **error)
{
    const MachineSetting *for_firmware = find_firmware_setting(machine);
    const char *name = machine->texts.guest;

    if (!name) {
        machine->guest = for_firmware ? GUEST_FIRMWARE : machine->guest;
    } else if (g_str_equal(name, "firmware")) {
        machine->guest = GUEST_FIRMWARE;
    } else if (!g_str_equal(name, "linux")) {
        return vidadc_fail(error, "no guest '%s'; there are linux and firmware",
                           name);
    } else if (for_firmware) {
        return vidadc_fail(error, "--%s is not for the Linux guest",
                           for_firmware->name);
    } else {
        machine->guest = GUEST_LINUX;
    }
    return true;
}

#define TEXT(field) offsetof(MachineTexts, field)

/* All but the first are for firmware alone. */
const MachineSetting machine_settings[] = {
    { "guest", "NAME", "linux (run's default) or firmware (test's)",
      TEXT(guest), false, resolve_guest },
    { "machine", "NAME",
      "the firmware's board: mps2-an385, or another of QEMU's", TEXT(board),
      false, firmware_resolve_board },
    { "firmware", "FILE.elf", "your own firmware, in place of the example",
      TEXT(firmware), true, firmware_resolve_image },
    { "capture", "ADDRESS[,IRQ]", "where its capture device goes, or none",
      TEXT(capture), false, firmware_resolve_capture },
    { "i2c-bus", "BUS", "its bus for the chip, by QEMU's name", TEXT(i2c_bus),
      false, firmware_resolve_bus },
    { 0 },
};

void machine_add_options(Machine *machine, GOptionContext *context)
{
    bench_options_add(&machine->bench, context);
    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        const GOptionEntry entries[] = {
            { setting->name, 0, 0, G_OPTION_ARG_FILENAME,
              machine_text(machine, setting), setting->help,
              setting->argument },
            { 0 },
        };

        g_option_context_add_main_entries(context, entries, NULL);
    }
}

void machine_clear(Machine *machine)
{
    char *owned[] = {
        machine->linux_guest.kernel, machine->linux_guest.kernel_arguments,
        machine->linux_guest.share,  machine->linux_guest.command,
        machine->firmware.image,     machine->firmware.capture_device,
        machine->source_object,      machine->chip_device,
    };

    for (size_t i = 0; i < G_N_ELEMENTS(owned); i++) {
        g_free(owned[i]);
    }
    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        g_free(*machine_text(machine, setting));
    }
    g_strfreev(machine->linux_guest.modules);
    bench_options_clear(&machine->bench);
    *machine = (Machine){ 0 };
}

static void append_setting(GString *text, const char *name, char *value)
{
    g_autofree char *quoted = qemu_quote(value);

    g_string_append_printf(text, ",%s=%s", name, quoted);
    g_free(value);
}

/* With values as the model spells them, which QEMU is sure to read alike. */
static void describe_bench(Machine *machine)
{
    const BenchOptions *bench = &machine->bench;
    g_autofree char *encoding = vidadc_source_get(bench->source, "encoding");
    g_autofree char *connected = vidadc_source_get(bench->source, "connected");
    GString *source = g_string_new("vidadc-source,id=" MACHINE_SOURCE_ID);
    GString *chip = g_string_new(NULL);

    machine->chip = vidadc_chip_model(bench->chip);
    machine->chip_address = vidadc_chip_address(bench->chip);
    machine->ypbpr = g_str_equal(encoding, "ypbpr");
    machine->connected = g_str_equal(connected, "on");

    for (guint i = 0; i < bench->source_settings->len; i++) {
        char *name = g_array_index(bench->source_settings, Setting, i).name;

        append_setting(source, name, vidadc_source_get(bench->source, name));
    }
    g_string_printf(chip, "%s,id=%s,source=%s,address=%#x", machine->chip->name,
                    MACHINE_CHIP_ID, MACHINE_SOURCE_ID, machine->chip_address);
    for (guint i = 0; i < bench->chip_settings->len; i++) {
        char *name = g_array_index(bench->chip_settings, Setting, i).name;

        if (!g_str_equal(name, "address")) {
            append_setting(chip, name, vidadc_chip_get(bench->chip, name));
        }
    }
    machine->source_object = g_string_free(source, false);
    machine->chip_device = g_string_free(chip, false);
}

bool machine_resolve(Machine *machine, const char *picture,
                     const MachineSetting **blamed, GError **error)
{
    const GuestOps *guest;

    if (!bench_options_resolve(&machine->bench, picture, error)) {
        return false;
    }
    describe_bench(machine);
    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        if (!setting->resolve(machine, error)) {
            if (blamed) {
                *blamed = setting;
            }
            return false;
        }
        if (machine->guest != GUEST_FIRMWARE) {
            break;
        }
    }
    guest = guests[machine->guest];
    return !guest->check || guest->check(machine, error);
}

bool machine_build_parts(const Machine *machine, GError **error)
{
    const GuestOps *guest = guests[machine->guest];

    return !guest->build_parts || guest->build_parts(machine, error);
}

const char *pc_target(const Machine *machine)
{
    return "x86_64";
}

void pc_add_card(Qemu *qemu, const Machine *machine)
{
    qemu_add(qemu, "-device", "vidadc-capture-pci,id=" MACHINE_CAPTURE_ID,
             NULL);
    qemu_add_printf(qemu, "-device", "%s,bus=" MACHINE_CAPTURE_ID ".0",
                    machine->chip_device);
}

Qemu *machine_prepare(const Machine *machine, GuestChannels *channels,
                      GError **error)
{
    const GuestOps *guest = guests[machine->guest];
    g_autoptr(Qemu) qemu =
        qemu_new(guest->target(machine), machine->qemu_arguments);

    *channels = (GuestChannels){ -1, -1, -1 };
    qemu_add(qemu, "-name", "vidadc", "-display",
             machine->window ? "sdl" : "none", "-object",
             machine->source_object, NULL);
    return guest->add(qemu, machine, channels, error) ? g_steal_pointer(&qemu)
                                                      : NULL;
}
