/* SPDX-License-Identifier: MIT */
/*
 * The machine for the Linux guest. What guest/rootfs/init is to do travels as
 * files at the end of the initramfs, so no shell or kernel ever parses users'
 * text on the way.
 */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/cpio.h"
#include "util/fd.h"
#include "util/paths.h"
#include "machine/machine.h"

#define DEFAULT_KERNEL "6.1"
#define GUEST_STREAM_PORT 8080

/* The emulated CPU has no flaws to work around, and its timers may stall. */
static const char kernel_arguments[] =
    "console=ttyS0 loglevel=5 panic=-1 mitigations=off no_timer_check "
    "tsc=reliable cryptomgr.notests";

static bool is_readable(const char *what, const char *path, mode_t type,
                        GError **error)
{
    g_autofree char *subject = g_strdup_printf("%s '%s'", what, path);
    struct stat status;

    if (stat(path, &status) || access(path, R_OK)) {
        return fd_fail(error, subject);
    }
    if ((status.st_mode & S_IFMT) != type) {
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_INVAL, "%s is not a %s",
                    subject, type == S_IFDIR ? "folder" : "file");
        return false;
    }
    return true;
}

static bool is_series(const char *kernel)
{
    return g_regex_match_simple("^[0-9]+\\.[0-9]+$", kernel, 0, 0);
}

static bool is_users_image(const RunPlan *plan)
{
    return plan->kernel && !is_series(plan->kernel);
}

static char *find_built(const char *series, const char *name, GError **error)
{
    g_autofree char *relative = g_build_filename("linux", series, name, NULL);
    g_autofree char *path = paths_data(relative);

    if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        return g_steal_pointer(&path);
    }
    g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_NOENT,
                "the guest with Linux %s is not built; run scripts/setup%s%s",
                series, strcmp(series, DEFAULT_KERNEL) ? " --kernel " : "",
                strcmp(series, DEFAULT_KERNEL) ? series : "");
    return NULL;
}

static const char *task_name(const RunPlan *plan)
{
    if (plan->command) {
        return plan->screenshot ? "exec-screenshot" : "exec";
    }
    if (plan->screenshot) {
        return "screenshot";
    }
    return plan->stream_port ? "stream" : "view";
}

static const char *driver_name(const RunPlan *plan)
{
    if (plan->modules) {
        return "user";
    }
    return plan->no_driver ? "none" : "own";
}

static bool add_module(GString *archive, int index, const char *path,
                       GError **error)
{
    g_autofree char *base = g_path_get_basename(path);
    /* The number keeps the order. */
    g_autofree char *name =
        g_strdup_printf("etc/vidadc/modules/%04d-%.200s", index, base);
    g_autofree char *contents = NULL;
    gsize bytes;

    if (!is_readable("module", path, S_IFREG, error) ||
        !g_file_get_contents(path, &contents, &bytes, error)) {
        return false;
    }
    cpio_add_file(archive, name, contents, bytes);
    return true;
}

static bool add_task(GString *archive, const RunPlan *plan, GError **error)
{
    g_autofree char *settings = g_strdup_printf(
        "chip=%s address=%#x ypbpr=%d driver=%s task=%s shell=%s share=%s\n",
        plan->chip_name, plan->chip_address, plan->ypbpr, driver_name(plan),
        task_name(plan), plan->shell ? "ttyS1" : "none",
        plan->share ? "yes" : "no");

    cpio_add_folder(archive, "etc/vidadc");
    cpio_add_folder(archive, "etc/vidadc/modules");
    cpio_add_file(archive, "etc/vidadc/settings", settings, strlen(settings));
    if (plan->command) {
        cpio_add_file(archive, "etc/vidadc/command", plan->command,
                      strlen(plan->command));
    }
    for (int i = 0; plan->modules && plan->modules[i]; i++) {
        if (!add_module(archive, i, plan->modules[i], error)) {
            return false;
        }
    }
    cpio_finish(archive);
    return true;
}

static bool copy_initramfs(int fd, const char *series, GError **error)
{
    g_autofree char *path = find_built(series, "initramfs.cpio", error);
    g_autoptr(GMappedFile) stock =
        path ? g_mapped_file_new(path, FALSE, error) : NULL;

    return stock && (fd_write_all(fd, g_mapped_file_get_contents(stock),
                                  g_mapped_file_get_length(stock)) ||
                     fd_fail(error, "cannot make the initramfs"));
}

/* The user's image may be of any release that we have modules for. */
static bool copy_other_initramfs(int fd, GError **error)
{
    g_autofree char *path = paths_data("linux");
    g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
    const char *series;

    while (folder && (series = g_dir_read_name(folder))) {
        if (is_series(series) && !g_str_equal(series, DEFAULT_KERNEL) &&
            !copy_initramfs(fd, series, error)) {
            return false;
        }
    }
    return true;
}

static bool add_initramfs(Qemu *qemu, const RunPlan *plan, const char *series,
                          GError **error)
{
    g_autoptr(GString) task = g_string_new(NULL);
    int fd = qemu_add_file(qemu, error);

    if (fd < 0 || !add_task(task, plan, error) ||
        !copy_initramfs(fd, series, error) ||
        (is_users_image(plan) && !copy_other_initramfs(fd, error))) {
        return false;
    }
    qemu_add_printf(qemu, "-initrd", QEMU_FILE_FORMAT, fd);
    return fd_write_all(fd, task->str, task->len) ||
           fd_fail(error, "cannot make the initramfs");
}

static bool add_kernel(Qemu *qemu, const RunPlan *plan, GError **error)
{
    bool users_image = is_users_image(plan);
    const char *series =
        plan->kernel && !users_image ? plan->kernel : DEFAULT_KERNEL;
    g_autofree char *image = users_image ? g_strdup(plan->kernel)
                                         : find_built(series, "vmlinux", error);

    if (!image || !is_readable("kernel", image, S_IFREG, error)) {
        return false;
    }
    qemu_add(qemu, "-kernel", image, NULL);
    qemu_add_printf(qemu, "-append", "%s %s", kernel_arguments,
                    plan->kernel_arguments ? plan->kernel_arguments : "");
    return add_initramfs(qemu, plan, series, error);
}

static int add_port(Qemu *qemu, const char *name, GError **error)
{
    g_autofree char *id = g_strconcat("vidadc-", name, NULL);

    qemu_add_printf(qemu, "-device", "virtserialport,chardev=%s,name=%s", id,
                    name);
    return qemu_add_channel(qemu, id, error);
}

static bool add_channels(Qemu *qemu, const RunPlan *plan,
                         GuestChannels *channels, GError **error)
{
    qemu_add(qemu, "-serial", "chardev:vidadc-console", "-device",
             "virtio-serial-pci,max_ports=4", NULL);
    if (plan->shell) {
        qemu_add_terminal(qemu, "vidadc-shell");
        qemu_add(qemu, "-serial", "chardev:vidadc-shell", NULL);
    }

    *channels = (GuestChannels){ -1, -1, -1 };
    channels->console = qemu_add_channel(qemu, "vidadc-console", error);
    if (channels->console >= 0) {
        channels->reports = add_port(qemu, "report", error);
    }
    if (channels->reports >= 0 && plan->command) {
        channels->input = add_port(qemu, "stdin", error);
    }
    return (plan->command ? channels->input : channels->reports) >= 0;
}

static bool add_share(Qemu *qemu, const char *folder, GError **error)
{
    g_autofree char *quoted = qemu_quote(folder);

    qemu_add_printf(
        qemu, "-fsdev",
        "local,id=share,security_model=none,multidevs=remap,path=%s", quoted);
    qemu_add(qemu, "-device", "virtio-9p-pci,fsdev=share,mount_tag=share",
             NULL);
    return is_readable("shared folder", folder, S_IFDIR, error);
}

static void add_network(Qemu *qemu, int port)
{
    qemu_add_printf(qemu, "-netdev",
                    "user,id=net,restrict=on,ipv6=off,"
                    "hostfwd=tcp:127.0.0.1:%d-:%d",
                    port, GUEST_STREAM_PORT);
    qemu_add(qemu, "-device", "virtio-net-pci,netdev=net,romfile=", NULL);
}

Qemu *run_linux_prepare(const RunPlan *plan, GuestChannels *channels,
                        GError **error)
{
    g_autoptr(Qemu) qemu = qemu_new("qemu-system-x86_64", error);

    if (!qemu) {
        return NULL;
    }
    qemu_add(qemu, "-machine", "q35,sata=off,i8042=off", "-m", "1G",
             "-no-reboot", NULL);
    if (plan->paced) {
        qemu_add(qemu, "-icount", "shift=0,sleep=off", NULL);
    } else {
        qemu_add_accelerators(qemu, plan->qemu_arguments);
    }
    /* Room for two framebuffers of the largest mode */
    qemu_add(qemu, "-device", "bochs-display,vgamem=64M,romfile=", NULL);
    qemu_add(qemu, "-object", plan->source_object, "-device",
             "vidadc-capture-pci,id=cap", NULL);
    qemu_add_printf(qemu, "-device", "%s,bus=cap.0", plan->chip_device);
    if (plan->stream_port) {
        add_network(qemu, plan->stream_port);
    }
    if ((plan->share && !add_share(qemu, plan->share, error)) ||
        !add_kernel(qemu, plan, error) ||
        !add_channels(qemu, plan, channels, error)) {
        return NULL;
    }
    return g_steal_pointer(&qemu);
}
