/* SPDX-License-Identifier: MIT */
/* The machine for bare-metal firmware. */
#include <elf.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "core/property.h"
#include "util/fd.h"
#include "util/paths.h"
#include "machine/machine.h"

#define EMULATOR "qemu-system-arm"
#define DEFAULT_MACHINE "mps2-an385"
/* A video port that QEMU leaves empty, and an interrupt that it leaves free */
#define MPS2_CAPTURE "0x41000000,31"
/* 32 ns an instruction; time that the guest sleeps through is skipped. */
#define ICOUNT "shift=5,sleep=off"

bool firmware_check_elf(const char *path, GError **error)
{
    g_autofree char *subject = g_strdup_printf("firmware '%s'", path);
    FILE *file = fopen(path, "rbe");
    Elf32_Ehdr header = { 0 };
    bool whole;

    if (!file) {
        return fd_fail(error, subject);
    }
    whole = fread(&header, sizeof(header), 1, file) == 1;
    (void)fclose(file);
    /* QEMU would run anything else as a raw image. */
    return (whole && !memcmp(header.e_ident, ELFMAG, SELFMAG) &&
            GUINT16_FROM_LE(header.e_type) == ET_EXEC &&
            GUINT16_FROM_LE(header.e_machine) == EM_ARM) ||
           vidadc_fail(error, "%s is not a linked ELF file for 32-bit Arm",
                       subject);
}

bool firmware_check_machine(const char *name, GError **error)
{
    g_autofree char *emulator = paths_emulator(EMULATOR);
    const char *arguments[] = { emulator, "-machine", "help", NULL };
    g_autofree char *entry = g_strdup_printf("\n%s ", name);
    g_autofree char *list = NULL;

    return g_spawn_sync(NULL, (char **)arguments, NULL, G_SPAWN_DEFAULT, NULL,
                        NULL, &list, NULL, NULL, error) &&
           (strstr(list, entry) ||
            vidadc_fail(error, "no machine '%s'; '%s -machine help' lists them",
                        name, emulator));
}

char *firmware_capture_device(const char *place, GError **error)
{
    static const VidadcProperty base = { .name = "the capture's address",
                                         .type = VIDADC_PROPERTY_INT,
                                         .max = INT64_MAX };
    static const VidadcProperty irq = { .name = "the capture's interrupt",
                                        .type = VIDADC_PROPERTY_INT,
                                        .max = UINT16_MAX };
    g_auto(GStrv) parts = g_strsplit(place, ",", 2);
    int64_t address, number = -1;

    if (!vidadc_property_parse(&base, &address, parts[0] ? parts[0] : "",
                               error) ||
        (parts[1] && !vidadc_property_parse(&irq, &number, parts[1], error))) {
        return NULL;
    }
    return g_strdup_printf("vidadc-capture-mmio,id=cap,base=0x%llx,irq=%d",
                           (unsigned long long)address, (int)number);
}

const char *firmware_capture_place(const FirmwarePlan *firmware)
{
    if (firmware->capture) {
        return g_str_equal(firmware->capture, "none") ? NULL
                                                      : firmware->capture;
    }
    return !firmware->machine ||
                   g_regex_match_simple("^mps2-an(385|386|500|511)$",
                                        firmware->machine, 0, 0)
               ? MPS2_CAPTURE
               : NULL;
}

static bool add_devices(Qemu *qemu, const RunPlan *plan, GError **error)
{
    const char *place = firmware_capture_place(&plan->firmware);
    g_autofree char *capture =
        place ? firmware_capture_device(place, error) : NULL;

    if (place && !capture) {
        return false;
    }
    if (!place && plan->screenshot) {
        return vidadc_fail(error, "the screen belongs to the capture device; "
                                  "place one with --capture ADDRESS");
    }
    if (capture) {
        qemu_add(qemu, "-device", capture, NULL);
    }
    qemu_add(qemu, "-object", plan->source_object, NULL);
    if (plan->firmware.i2c_bus) {
        g_autofree char *bus = qemu_quote(plan->firmware.i2c_bus);

        qemu_add_printf(qemu, "-device", "%s,bus=%s", plan->chip_device, bus);
    } else {
        qemu_add(qemu, "-device", plan->chip_device, NULL);
    }
    return true;
}

static int add_console(Qemu *qemu, const RunPlan *plan, GError **error)
{
    int fd;

    qemu_add(qemu, "-serial", "chardev:vidadc-console", NULL);
    if (!plan->paced) {
        return qemu_add_channel(qemu, "vidadc-console", error);
    }
    /* A socket could fill up, and the guest would see its UART stall. */
    fd = qemu_add_file(qemu, error);
    qemu_add_printf(qemu, "-chardev",
                    "file,id=vidadc-console,path=" QEMU_FILE_FORMAT, fd);
    return fd;
}

Qemu *run_firmware_prepare(const RunPlan *plan, GuestChannels *channels,
                           GError **error)
{
    const FirmwarePlan *firmware = &plan->firmware;
    g_autofree char *example = paths_data("firmware/" DEFAULT_MACHINE ".elf");
    const char *elf = firmware->elf ? firmware->elf : example;
    g_autofree char *machine =
        qemu_quote(firmware->machine ? firmware->machine : DEFAULT_MACHINE);
    g_autoptr(Qemu) qemu = qemu_new(EMULATOR, error);

    if (!qemu || !firmware_check_elf(elf, error) ||
        !add_devices(qemu, plan, error)) {
        return NULL;
    }
    qemu_add_printf(qemu, "-machine", "type=%s", machine);
    qemu_add(qemu, "-kernel", elf, NULL);
    if (g_str_has_prefix(machine, "mps2-")) {
        /* QEMU warns of an Ethernet port that leads nowhere. */
        qemu_add(qemu, "-nic", "user,restrict=on", NULL);
    }
    if (plan->paced || plan->screenshot) {
        qemu_add(qemu, "-icount", ICOUNT, NULL);
    }
    *channels = (GuestChannels){ -1, add_console(qemu, plan, error), -1 };
    return channels->reports >= 0 ? g_steal_pointer(&qemu) : NULL;
}

void firmware_options_add(FirmwarePlan *firmware, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        { "firmware", 0, 0, G_OPTION_ARG_FILENAME, &firmware->elf,
          "your own firmware, in place of the example", "FILE.elf" },
        { "machine", 0, 0, G_OPTION_ARG_FILENAME, &firmware->machine,
          "its board: " DEFAULT_MACHINE " (default) or another of QEMU's",
          "NAME" },
        { "capture", 0, 0, G_OPTION_ARG_FILENAME, &firmware->capture,
          "its capture device: " MPS2_CAPTURE " on MPS2, else none",
          "ADDRESS[,IRQ]" },
        { "i2c-bus", 0, 0, G_OPTION_ARG_FILENAME, &firmware->i2c_bus,
          "its bus for the chip, by QEMU's name", "BUS" },
        { 0 },
    };

    g_option_context_add_main_entries(context, entries, NULL);
}

bool firmware_has_options(const FirmwarePlan *firmware)
{
    return firmware->elf || firmware->machine || firmware->capture ||
           firmware->i2c_bus;
}

void firmware_plan_clear(FirmwarePlan *firmware)
{
    g_free(firmware->elf);
    g_free(firmware->machine);
    g_free(firmware->capture);
    g_free(firmware->i2c_bus);
}
