/* SPDX-License-Identifier: MIT */
/*
 * The machine for the Linux guest. What guest/rootfs/init is to do travels as
 * files at the end of the initramfs, so no shell or kernel ever parses users'
 * text on the way.
 */
#include <string.h>

#include "core/error.h"
#include "machine/guests.h"
#include "machine/initramfs.h"
#include "machine/parts.h"
#include "util/cpio.h"
#include "util/fd.h"
#include "util/paths.h"

#define DEFAULT_KERNEL "6.1"
#define GUEST_STREAM_PORT 8080

/* The emulated CPU has no flaws to work around, and its timers may stall. */
static const char kernel_arguments[] =
    "console=ttyS0 loglevel=5 panic=-1 mitigations=off no_timer_check "
    "tsc=reliable cryptomgr.notests";

static bool is_series(const char *kernel)
{
    return g_regex_match_simple("^[0-9]+\\.[0-9]+$", kernel, 0, 0);
}

static bool has_users_image(const LinuxGuest *guest)
{
    return guest->kernel && !is_series(guest->kernel);
}

static const char *own_series(const LinuxGuest *guest)
{
    return guest->kernel && is_series(guest->kernel) ? guest->kernel
                                                     : DEFAULT_KERNEL;
}

static char *built_path(const char *series, const char *name)
{
    g_autofree char *relative = g_build_filename("linux", series, name, NULL);

    return paths_data(relative);
}

static bool check(const Machine *machine, GError **error)
{
    const LinuxGuest *guest = &machine->linux_guest;

    if (machine->semihosting) {
        return vidadc_fail(error, "--semihosting is not for the Linux guest");
    }
    for (char **path = guest->modules; path && *path; path++) {
        if (!initramfs_check_module(*path, NULL, NULL, error)) {
            return false;
        }
    }
    return (!has_users_image(guest) ||
            fd_check_input("kernel", guest->kernel, S_IFREG, error)) &&
           (!guest->share ||
            fd_check_input("shared folder", guest->share, S_IFDIR, error));
}

static bool build_parts(const Machine *machine, GError **error)
{
    const char *series = own_series(&machine->linux_guest);
    g_autofree char *part = g_strconcat("linux-", series, NULL);
    g_autofree char *path = built_path(series, "initramfs.cpio");

    return parts_build_missing(pc_target(machine), part, path, error);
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

/* The guest learns what a board's description would say; never the mode. */
static bool add_task(GString *cpio, const Machine *machine, GError **error)
{
    const LinuxGuest *guest = &machine->linux_guest;
    g_autofree char *settings = g_strdup_printf(
        "chip=%s address=%#x ypbpr=%d driver=%s task=%s shell=%s share=%s\n",
        machine->chip->name, machine->chip_address, machine->ypbpr,
        driver_name(guest), task_name(guest), guest->shell ? "ttyS1" : "none",
        guest->share ? "yes" : "no");

    cpio_add_folder(cpio, "etc/vidadc");
    cpio_add_file(cpio, "etc/vidadc/settings", settings, strlen(settings));
    if (guest->command) {
        cpio_add_file(cpio, "etc/vidadc/command", guest->command,
                      strlen(guest->command));
    }
    return initramfs_add_modules(cpio, "etc/vidadc/modules", guest->modules,
                                 error);
}

/* The user's image may be of any release that we have modules for. */
static GStrv list_built_initramfs(const LinuxGuest *guest)
{
    g_autofree char *path = paths_data("linux");
    g_autoptr(GDir) folder =
        has_users_image(guest) ? g_dir_open(path, 0, NULL) : NULL;
    GPtrArray *files = g_ptr_array_new();
    const char *series;

    g_ptr_array_add(files, built_path(own_series(guest), "initramfs.cpio"));
    while (folder && (series = g_dir_read_name(folder))) {
        if (is_series(series) && !g_str_equal(series, DEFAULT_KERNEL)) {
            g_ptr_array_add(files, built_path(series, "initramfs.cpio"));
        }
    }
    g_ptr_array_add(files, NULL);
    return (GStrv)g_ptr_array_free(files, false);
}

static bool add_kernel(Qemu *qemu, const Machine *machine, GError **error)
{
    const LinuxGuest *guest = &machine->linux_guest;
    g_autofree char *own = built_path(own_series(guest), "vmlinux");
    g_auto(GStrv) built = list_built_initramfs(guest);
    g_autoptr(GString) task = g_string_new(NULL);
    int fd = qemu_add_file(qemu, error);

    qemu_add(qemu, "-kernel", has_users_image(guest) ? guest->kernel : own,
             NULL);
    qemu_add_printf(qemu, "-append", "%s %s", kernel_arguments,
                    guest->kernel_arguments ? guest->kernel_arguments : "");
    qemu_add_printf(qemu, "-initrd", QEMU_FILE_FORMAT, fd);
    return fd >= 0 && add_task(task, machine, error) &&
           initramfs_write(fd, built, task, error);
}

static int add_port(Qemu *qemu, const char *name, GError **error)
{
    g_autofree char *id = g_strconcat("vidadc-", name, NULL);

    qemu_add_printf(qemu, "-device", "virtserialport,chardev=%s,name=%s", id,
                    name);
    return qemu_add_channel(qemu, id, error);
}

static bool add_channels(Qemu *qemu, const LinuxGuest *guest,
                         GuestChannels *channels, GError **error)
{
    qemu_add(qemu, "-serial", "chardev:vidadc-console", "-device",
             "virtio-serial-pci,max_ports=4", NULL);
    if (guest->shell) {
        qemu_add_terminal(qemu, "vidadc-shell");
        qemu_add(qemu, "-serial", "chardev:vidadc-shell", NULL);
    }

    channels->console = qemu_add_channel(qemu, "vidadc-console", error);
    if (channels->console >= 0) {
        channels->reports = add_port(qemu, "report", error);
    }
    if (channels->reports >= 0 && guest->command) {
        channels->input = add_port(qemu, "stdin", error);
    }
    return (guest->command ? channels->input : channels->reports) >= 0;
}

static void add_share(Qemu *qemu, const char *folder)
{
    g_autofree char *quoted = qemu_quote(folder);

    qemu_add_printf(
        qemu, "-fsdev",
        "local,id=share,security_model=none,multidevs=remap,path=%s", quoted);
    qemu_add(qemu, "-device", "virtio-9p-pci,fsdev=share,mount_tag=share",
             NULL);
}

static void add_network(Qemu *qemu, int port)
{
    qemu_add_printf(qemu, "-netdev",
                    "user,id=net,restrict=on,ipv6=off,"
                    "hostfwd=tcp:127.0.0.1:%d-:%d",
                    port, GUEST_STREAM_PORT);
    qemu_add(qemu, "-device", "virtio-net-pci,netdev=net,romfile=", NULL);
}

static bool add(Qemu *qemu, const Machine *machine, GuestChannels *channels,
                GError **error)
{
    const LinuxGuest *guest = &machine->linux_guest;

    qemu_add(qemu, "-machine", "q35,sata=off,i8042=off", "-m", "1G",
             "-no-reboot", NULL);
    if (machine->paced) {
        qemu_add(qemu, "-icount", "shift=0,sleep=off", NULL);
    } else {
        qemu_add_accelerators(qemu);
    }
    /* Room for two framebuffers of the largest mode */
    qemu_add(qemu, "-device", "bochs-display,vgamem=64M,romfile=", NULL);
    pc_add_card(qemu, machine);
    if (guest->stream_port) {
        add_network(qemu, guest->stream_port);
    }
    if (guest->share) {
        add_share(qemu, guest->share);
    }
    return add_kernel(qemu, machine, error) &&
           add_channels(qemu, guest, channels, error);
}

const GuestOps linux_guest_ops = {
    .target = pc_target,
    .check = check,
    .build_parts = build_parts,
    .add = add,
};
