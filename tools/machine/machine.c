/* SPDX-License-Identifier: MIT */
#include "machine/machine.h"

#include "core/error.h"
#include "core/property.h"
#include "machine/guests.h"
#include "util/fd.h"
#include "util/port.h"

static const GuestOps *const guests[] = {
    [GUEST_LINUX] = &linux_guest_ops,
    [GUEST_FIRMWARE] = &firmware_guest_ops,
    [GUEST_FUZZING] = &fuzzing_guest_ops,
};

#define FOR_BOARDS (FOR_FIRMWARE | FOR_LINUX_BOARD)
#define FOR_LINUX (FOR_LINUX_BOARD | FOR_LINUX_PC)

bool setting_parse_number(const char *name, const char *text, int64_t max,
                          int64_t *number, GError **error)
{
    const VidadcProperty property = { .name = name,
                                      .type = VIDADC_PROPERTY_INT,
                                      .max = max };

    return vidadc_property_parse(&property, number, text, error);
}

/* Has a setting been given that is for none of these @machines? */
static bool rules_out(const Machine *machine, unsigned machines)
{
    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        if (machine_texts(machine, setting) &&
            !(setting->machines & machines)) {
            return true;
        }
    }
    return false;
}

static bool resolve_guest(Machine *machine, const char *name, GError **error)
{
    if (!name) {
        if (rules_out(machine, FOR_FIRMWARE)) {
            machine->guest = GUEST_LINUX;
        } else if (rules_out(machine, FOR_LINUX_PC)) {
            machine->guest = GUEST_FIRMWARE;
        }
    } else if (g_str_equal(name, "firmware")) {
        machine->guest = GUEST_FIRMWARE;
    } else if (g_str_equal(name, "linux")) {
        machine->guest = GUEST_LINUX;
    } else {
        return vidadc_fail(error, "no guest '%s'; there are linux and firmware",
                           name);
    }
    return true;
}

static bool resolve_devices(Machine *machine, const char *last, GError **error)
{
    const MachineBoard *board = &machine->board;
    char **text = machine_texts(machine, machine_find_setting("device"));

    machine->devices = devices_new(&machine->bench);
    for (; text && *text; text++) {
        if (!devices_add(machine->devices, *text, board->row, &board->wires,
                         error)) {
            return false;
        }
    }
    if (!devices_connect(machine->devices, error)) {
        return false;
    }
    machine->source_object = machine_chip(machine)->source_object;
    machine->chip_device = machine_chip(machine)->chip_device;
    return true;
}

const MachineSetting machine_settings[] = {
    { "guest", "NAME", "linux (run's default) or firmware (test's)",
      SETTING_WORD, FOR_FIRMWARE | FOR_LINUX, resolve_guest },
    { "machine", "BOARD", "the board, from 'vidadc boards'", SETTING_WORD,
      FOR_BOARDS, board_resolve_name },
    { "load-address", "ADDRESS",
      "where a raw or position-independent image goes", SETTING_WORD,
      FOR_FIRMWARE, firmware_resolve_load_address },
    { "flash", "FILE", "an image of the board's flash", SETTING_PATH,
      FOR_FIRMWARE, firmware_resolve_flash },
    { "sd", "FILE", "an image of its SD card", SETTING_PATH, FOR_FIRMWARE,
      firmware_resolve_card },
    { "firmware", "FILE", "your own firmware: ELF, Intel HEX or raw",
      SETTING_PATH, FOR_FIRMWARE, firmware_resolve_image },
    { "capture", "ADDRESS[,IRQ]", "where its capture device goes, or none",
      SETTING_WORD, FOR_BOARDS, board_resolve_capture },
    { "wire", "CHIP_PIN=BOARD_PIN[,...]", "such as scl=PB8,sda=PB9,hsout=PA0",
      SETTING_LIST, FOR_BOARDS, board_resolve_wires },
    { "i2c-bus", "BUS", "the board's bus for the chip, by its number",
      SETTING_WORD, FOR_BOARDS, board_resolve_bus },
    { "device", "KIND@ADDRESS[,KEY=VALUE...]",
      "eeprom, registers, pca9546, pca9548 or a further digitizer",
      SETTING_DEVICE, FOR_FIRMWARE | FOR_LINUX, resolve_devices },
    { "dtb", "FILE", "your own device tree, for Linux on a board", SETTING_PATH,
      FOR_LINUX_BOARD, linux_resolve_device_tree },
    { "i2c-dev", "N", "make the chip's bus /dev/i2c-N in Linux", SETTING_WORD,
      FOR_LINUX, linux_resolve_i2c_dev },
    { "auto-adjust", "on|off",
      "off leaves the chip as the Linux driver sets it", SETTING_WORD,
      FOR_LINUX, linux_resolve_auto_adjust },
    { 0 },
};
G_STATIC_ASSERT(G_N_ELEMENTS(machine_settings) <= MACHINE_MAX_SETTINGS);

const MachineSetting *machine_find_setting(const char *name)
{
    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        if (g_str_equal(setting->name, name)) {
            return setting;
        }
    }
    return NULL;
}

void machine_add_text(Machine *machine, const MachineSetting *setting,
                      const char *text)
{
    GStrv *texts = &machine->texts[setting - machine_settings];
    guint count = *texts ? g_strv_length(*texts) : 0;

    *texts = g_renew(char *, *texts, count + 2);
    (*texts)[count] = g_strdup(text);
    (*texts)[count + 1] = NULL;
}

static char *text_in_force(const Machine *machine,
                           const MachineSetting *setting)
{
    char **texts = machine_texts(machine, setting);

    if (!texts) {
        return NULL;
    }
    return setting->kind == SETTING_LIST
               ? g_strjoinv(",", texts)
               : g_strdup(texts[g_strv_length(texts) - 1]);
}

void machine_add_options(Machine *machine, GOptionContext *context)
{
    /*
     * No scenario can turn these on, since they open the machine to the host.
     * It can name a module's file, but not a folder, whose Makefile would run.
     */
    const GOptionEntry options_only[] = {
        { "semihosting", 0, 0, G_OPTION_ARG_NONE, &machine->semihosting,
          "let firmware print, exit and reach the host's files", NULL },
        { "gdb", 0, 0, G_OPTION_ARG_FILENAME, &machine->gdb_text,
          "wait for GDB on 127.0.0.1", "PORT" },
        { "module", 0, 0, G_OPTION_ARG_FILENAME_ARRAY,
          &machine->linux_guest.modules,
          "load this in place of our Linux chip driver; may be repeated",
          "FILE.ko|FOLDER" },
        { 0 },
    };

    bench_options_add(&machine->bench, context);
    for (int i = 0; machine_settings[i].name; i++) {
        const GOptionEntry entries[] = {
            { machine_settings[i].name, 0, 0, G_OPTION_ARG_FILENAME_ARRAY,
              &machine->texts[i], machine_settings[i].help,
              machine_settings[i].argument },
            { 0 },
        };

        g_option_context_add_main_entries(context, entries, NULL);
    }
    g_option_context_add_main_entries(context, options_only, NULL);
}

bool machine_resolve_gdb(Machine *machine, GError **error)
{
    g_autofree char *subject = NULL;
    guint64 port;

    if (!machine->gdb_text) {
        return true;
    }
    if (!g_ascii_string_to_unsigned(machine->gdb_text, 10, 0, UINT16_MAX, &port,
                                    NULL)) {
        return vidadc_fail(error, "--gdb: '%s' is not a port",
                           machine->gdb_text);
    }
    subject = g_strdup_printf("--gdb: port %d", (int)port);
    machine->gdb_port = port_try((int)port);
    return machine->gdb_port > 0 || fd_fail(error, subject);
}

void machine_clear(Machine *machine)
{
    LinuxGuest *guest = &machine->linux_guest;
    FirmwareGuest *firmware = &machine->firmware;
    char *owned[] = {
        guest->kernel,        guest->kernel_arguments, guest->share,
        guest->command,       machine->board.name,     firmware->example,
        firmware->flash.path, firmware->card.path,     machine->board.bus,
        machine->gdb_text,
    };

    for (size_t i = 0; i < G_N_ELEMENTS(owned); i++) {
        g_free(owned[i]);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(machine->texts); i++) {
        g_strfreev(machine->texts[i]);
    }
    g_strfreev(guest->modules);
    g_clear_pointer(&guest->module_files, g_hash_table_unref);
    g_clear_pointer(&guest->device_tree, g_bytes_unref);
    g_clear_pointer(&firmware->elf, g_bytes_unref);
    g_clear_pointer(&firmware->symbols, g_bytes_unref);
    g_clear_pointer(&firmware->uicr, g_bytes_unref);
    g_clear_pointer(&machine->devices, g_ptr_array_unref);
    bench_options_clear(&machine->bench);
    *machine = (Machine){ 0 };
}

static void describe_bench(Machine *machine)
{
    const BenchOptions *bench = &machine->bench;
    g_autofree char *encoding = vidadc_source_get(bench->source, "encoding");
    g_autofree char *connected = vidadc_source_get(bench->source, "connected");

    machine->chip = vidadc_chip_model(bench->chip);
    machine->chip_address = vidadc_chip_address(bench->chip);
    machine->ypbpr = g_str_equal(encoding, "ypbpr");
    machine->connected = g_str_equal(connected, "on");
}

static bool resolve_setting(Machine *machine, const MachineSetting *setting,
                            GError **error)
{
    g_autofree char *text = text_in_force(machine, setting);
    bool is_firmware = machine->guest == GUEST_FIRMWARE;
    /* Naming a board is what takes Linux off the PC. */
    bool on_board =
        machine->board.name || (text && setting->resolve == board_resolve_name);
    unsigned kind = is_firmware ? FOR_FIRMWARE
                    : on_board  ? FOR_LINUX_BOARD
                                : FOR_LINUX_PC;
    g_autofree char *list = NULL;

    if (setting->machines & kind) {
        return setting->resolve(machine, text, error);
    }
    if (!text) {
        return true;
    }
    if (is_firmware || !(setting->machines & FOR_LINUX)) {
        return vidadc_fail(error, "--%s is not for %s", setting->name,
                           is_firmware ? "firmware" : "the Linux guest");
    }
    list = boards_list_linux();
    return vidadc_fail(error,
                       "--%s is not for the Linux guest on a PC; add --machine "
                       "with one of: %s",
                       setting->name, list);
}

bool machine_resolve(Machine *machine, const char *picture,
                     const MachineSetting **blamed, GError **error)
{
    const GuestOps *guest;

    /* A bad name is reported below, in its turn. */
    resolve_setting(machine, machine_settings, NULL);
    machine->bench.for_linux = machine->guest != GUEST_FIRMWARE;
    if (!bench_options_resolve(&machine->bench, picture, error)) {
        return false;
    }
    describe_bench(machine);
    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        if (!resolve_setting(machine, setting, error)) {
            if (blamed) {
                *blamed = setting;
            }
            return false;
        }
    }
    guest = guests[machine->guest];
    return !guest->check || guest->check(machine, error);
}

bool machine_build_parts(Machine *machine, GError **error)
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
    devices_add_to_qemu(qemu, machine, "bus=" MACHINE_CAPTURE_ID ".0");
}

Qemu *machine_prepare(const Machine *machine, GuestChannels *channels,
                      GError **error)
{
    const GuestOps *guest = guests[machine->guest];
    g_autoptr(Qemu) qemu =
        qemu_new(guest->target(machine), machine->qemu_arguments);

    *channels = (GuestChannels){ .console = -1,
                                 .reports = -1,
                                 .input = -1,
                                 .events = -1,
                                 .gdb_symbols = -1 };
    qemu_add(qemu, "-name", "vidadc", "-display",
             machine->window ? "sdl" : "none", "-object",
             machine->source_object, NULL);
    if (machine->gdb_port) {
        qemu_add(qemu, "-S", NULL);
        qemu_add_printf(qemu, "-gdb", "tcp:127.0.0.1:%d", machine->gdb_port);
        g_printerr("vidadc: waiting for GDB: target remote 127.0.0.1:%d\n",
                   machine->gdb_port);
    }
    return guest->add(qemu, machine, channels, error) ? g_steal_pointer(&qemu)
                                                      : NULL;
}
