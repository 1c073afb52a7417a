/* SPDX-License-Identifier: MIT */
/*
 * The Linux guest's software. What guest/rootfs/init is to do travels as
 * files at the end of the initramfs, so the kernel's command line never carries
 * users' text.
 */
#include <string.h>

#include "core/error.h"
#include "machine/linux/device-tree.h"
#include "machine/qemu/board-queries.h"
#include "machine/linux/gdb-symbols.h"
#include "machine/guests.h"
#include "machine/linux/initramfs.h"
#include "machine/linux/modules.h"
#include "machine/on-demand.h"
#include "util/cpio.h"
#include "util/fd.h"
#include "util/paths.h"

/* A vmlinux with debug information has several hundred. */
#define MAX_KERNEL_MEGABYTES 1024
#define DEFAULT_KERNEL "6.1"
#define MAX_I2C_DEV 255

/* The emulated processors have no flaws to work around. */
static const char kernel_arguments[] =
    "loglevel=5 oops=panic mitigations=off cryptomgr.notests";
/* Its timers may stall. */
static const char pc_console_and_arguments[] =
    "ttyS0 no_timer_check tsc=reliable";

static bool is_series(const char *kernel)
{
    return g_regex_match_simple("^[0-9]+\\.[0-9]+$", kernel, 0, 0);
}

static bool has_users_image(const LinuxGuest *guest)
{
    return guest->kernel && !is_series(guest->kernel);
}

/* As set-up names it, such as 6.1 or 6.1-arm */
static char *name_guest(const Machine *machine)
{
    const char *kernel = machine->linux_guest.kernel;

    return g_strconcat(kernel && is_series(kernel) ? kernel : DEFAULT_KERNEL,
                       machine->board.name ? "-arm" : "", NULL);
}

static char *built_path(const Machine *machine, const char *name)
{
    g_autofree char *guest = name_guest(machine);
    g_autofree char *relative = g_build_filename("linux", guest, name, NULL);

    return paths_data(relative);
}

bool linux_resolve_device_tree(Machine *machine, const char *text,
                               GError **error)
{
    GBytes **tree = &machine->linux_guest.device_tree;

    *tree = text ? device_tree_load(text, machine->board.row, error) : NULL;
    return !text || *tree;
}

bool linux_resolve_i2c_dev(Machine *machine, const char *text, GError **error)
{
    int64_t number = MACHINE_NO_NUMBER;
    bool good = !text || setting_parse_number("--i2c-dev", text, MAX_I2C_DEV,
                                              &number, error);

    machine->linux_guest.i2c_dev = (int)number;
    return good;
}

bool linux_resolve_auto_adjust(Machine *machine, const char *text,
                               GError **error)
{
    machine->linux_guest.plain_viewer = !g_strcmp0(text, "off");
    return !text || machine->linux_guest.plain_viewer ||
           g_str_equal(text, "on") ||
           vidadc_fail(error, "--auto-adjust is on or off, not '%s'", text);
}

static const char *target(const Machine *machine)
{
    return machine->board.name ? machine->board.processor->target
                               : pc_target(machine);
}

static bool check_board(const Machine *machine, GError **error)
{
    const MachineBoard *board = &machine->board;
    const BoardLinux *needs = board->row->runs_linux;

    if (machine->linux_guest.host_root) {
        return vidadc_fail(error,
                           "--host-root needs the PC: the %s cannot run "
                           "the host's programs",
                           board->name);
    }
    if (needs->slots_address && board->has_capture &&
        board->capture_irq >= needs->slots_irq &&
        board->capture_irq < needs->slots_irq + DEVICE_TREE_SLOTS) {
        return vidadc_fail(error,
                           "--capture: interrupts %d to %d are taken by "
                           "the guest's screen and channels",
                           needs->slots_irq,
                           needs->slots_irq + DEVICE_TREE_SLOTS - 1);
    }
    return true;
}

static bool check(const Machine *machine, GError **error)
{
    const LinuxGuest *guest = &machine->linux_guest;

    if (machine->semihosting) {
        return vidadc_fail(error, "--semihosting is not for the Linux guest");
    }
    if (!machine->board.name && machine_chip(machine)->behind &&
        (machine->gdb_text || machine->gdb_port)) {
        return vidadc_fail(error, "--gdb: on the PC, the driver would probe "
                                  "before the multiplexer is open; use a "
                                  "board, with --machine");
    }
    if (machine->board.name && !check_board(machine, error)) {
        return false;
    }
    for (char **path = guest->modules; path && *path; path++) {
        if (has_users_image(guest) && g_file_test(*path, G_FILE_TEST_IS_DIR)) {
            return vidadc_fail(error,
                               "'%s' cannot be built for your own kernel "
                               "image; give --module the .ko file",
                               *path);
        }
        if (!modules_check(*path, machine->board.name, error)) {
            return false;
        }
    }
    return (!has_users_image(guest) ||
            fd_measure_input("kernel", guest->kernel, MAX_KERNEL_MEGABYTES,
                             error) >= 0) &&
           (!guest->share ||
            fd_check_input("shared folder", guest->share, S_IFDIR, error));
}

static GBytes *load_boards_tree(const Machine *machine, GError **error)
{
    const char *name = machine->board.row->runs_linux->device_tree;
    g_autofree char *path = name ? built_path(machine, name) : NULL;

    return path ? device_tree_load(path, machine->board.row, error)
                : query_device_tree(&machine->board, error);
}

static bool build_device_tree(Machine *machine, GError **error)
{
    GBytes **tree = &machine->linux_guest.device_tree;
    g_autoptr(GBytes) base = *tree ? *tree : load_boards_tree(machine, error);

    *tree = base ? device_tree_complete(base, machine, error) : NULL;
    return *tree != NULL;
}

static bool build_parts(Machine *machine, GError **error)
{
    g_autofree char *guest = name_guest(machine);
    g_autofree char *part = g_strconcat("linux-", guest, NULL);
    g_autofree char *path = built_path(machine, "initramfs.cpio");
    g_autofree char *symbols = built_path(machine, "symbols");
    GStrv *modules = &machine->linux_guest.modules;

    if (!on_demand_build(target(machine), part, path, error) ||
        (machine->board.name && !build_device_tree(machine, error)) ||
        !modules_build(modules, guest, error)) {
        return false;
    }
    machine->linux_guest.module_files = modules_by_name(symbols, *modules);
    return true;
}

static const char *task_name(const LinuxGuest *guest)
{
    if (guest->command) {
        return guest->screenshot ? "exec-screenshot" : "exec";
    }
    if (guest->screenshot) {
        return "screenshot";
    }
    return guest->stream_port ? "stream" : "view";
}

static const char *driver_name(const LinuxGuest *guest)
{
    if (guest->modules) {
        return "user";
    }
    return guest->no_driver ? "none" : "own";
}

/* Our folder and environment, as the quoted arguments of a shell's "set" */
static void add_host_surroundings(GString *cpio)
{
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *quoted_folder = g_shell_quote(folder);
    g_auto(GStrv) environment = g_get_environ();
    g_autoptr(GString) script = g_string_new("set -- ");

    g_string_append(script, quoted_folder);
    for (char **variable = environment; *variable; variable++) {
        g_autofree char *quoted = g_shell_quote(*variable);

        if (strchr(*variable, '=')) {
            g_string_append_printf(script, " %s", quoted);
        }
    }
    cpio_add_file(cpio, "etc/vidadc/host", script->str, script->len);
}

/* "ADDRESS:CONTROL,...", for the multiplexers from the master to the chip */
static char *list_channels(const Device *device)
{
    GString *list = g_string_new(NULL);

    for (; device->behind; device = device->behind) {
        g_autofree char *step = g_strdup_printf(
            "%#x:%d,", device->behind->address, 1 << device->channel);

        g_string_prepend(list, step);
    }
    return g_string_free(list, false);
}

/* The guest learns what a board's description would say; never the mode. */
static bool add_task(GString *cpio, const Machine *machine, GError **error)
{
    const LinuxGuest *guest = &machine->linux_guest;
    g_autofree char *channels = list_channels(machine_chip(machine));
    g_autofree char *settings = g_strdup_printf(
        "chip=%s address=%#x ypbpr=%d driver=%s task=%s shell=%s share=%s "
        "i2c_dev=%d gdb=%s events=%s adjust=%s devices=%u channels=%s\n",
        machine->chip->name, machine->chip_address, machine->ypbpr,
        driver_name(guest), task_name(guest),
        guest->shell ? linux_shell_device(machine) : "none",
        guest->share ? "yes" : "no", guest->i2c_dev,
        machine->gdb_port ? "yes" : "no", guest->screen_events ? "yes" : "no",
        guest->plain_viewer ? "no" : "yes", machine->devices->len - 1,
        channels);

    cpio_add_folder(cpio, "etc/vidadc");
    cpio_add_file(cpio, "etc/vidadc/settings", settings, strlen(settings));
    if (guest->host_root) {
        add_host_surroundings(cpio);
    }
    if (guest->command) {
        cpio_add_file(cpio, "etc/vidadc/command", guest->command,
                      strlen(guest->command));
    }
    return initramfs_add_modules(cpio, "etc/vidadc/modules", guest->modules,
                                 error);
}

/* The user's image may be of any release that we have modules for. */
static GStrv list_built_initramfs(const Machine *machine)
{
    g_autofree char *own = name_guest(machine);
    g_autofree char *path = paths_data("linux");
    g_autoptr(GDir) folder = has_users_image(&machine->linux_guest)
                                 ? g_dir_open(path, 0, NULL)
                                 : NULL;
    GPtrArray *files = g_ptr_array_new();
    const char *guest;

    g_ptr_array_add(files, built_path(machine, "initramfs.cpio"));
    while (folder && (guest = g_dir_read_name(folder))) {
        if (!g_str_equal(guest, own) &&
            g_str_has_suffix(guest, "-arm") == g_str_has_suffix(own, "-arm")) {
            g_ptr_array_add(
                files, g_build_filename(path, guest, "initramfs.cpio", NULL));
        }
    }
    g_ptr_array_add(files, NULL);
    return (GStrv)g_ptr_array_free(files, false);
}

static bool add_kernel(Qemu *qemu, const Machine *machine, GError **error)
{
    const LinuxGuest *guest = &machine->linux_guest;
    const BoardLinux *board =
        machine->board.name ? machine->board.row->runs_linux : NULL;
    g_autofree char *own = built_path(machine, board ? "Image" : "vmlinux");
    g_auto(GStrv) built = list_built_initramfs(machine);
    g_autoptr(GString) task = g_string_new(NULL);
    int fd = qemu_add_file(qemu, error);

    qemu_add(qemu, "-kernel", has_users_image(guest) ? guest->kernel : own,
             NULL);
    qemu_add_printf(qemu, "-append", "console=%s %s%s %s",
                    board ? board->console : pc_console_and_arguments,
                    kernel_arguments,
                    board && board->other_cores_off ? " maxcpus=1" : "",
                    guest->kernel_arguments ? guest->kernel_arguments : "");
    qemu_add_printf(qemu, "-initrd", QEMU_FILE_FORMAT, fd);
    return fd >= 0 && add_task(task, machine, error) &&
           initramfs_write(fd, built, task, error);
}

static bool add(Qemu *qemu, const Machine *machine, GuestChannels *channels,
                GError **error)
{
    channels->module_files = machine->linux_guest.module_files;
    return linux_add_hardware(qemu, machine, channels, error) &&
           add_kernel(qemu, machine, error) &&
           (!machine->gdb_port ||
            gdb_symbols_offer(qemu, machine, channels, error));
}

const GuestOps linux_guest_ops = {
    .target = target,
    .check = check,
    .build_parts = build_parts,
    .add = add,
};
