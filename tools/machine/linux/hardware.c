/* SPDX-License-Identifier: MIT */
/* The PC or board that Linux runs on, with its screen and channels. */
#include "machine/linux/device-tree.h"
#include "machine/guests.h"

#define GUEST_STREAM_PORT 8080
/* A board may have a display of its own, which comes first. */
#define SCREEN_ID "screen"

/* Every machine has the same virtio devices, on PCI or in slots. */
static void add_virtio(Qemu *qemu, const Machine *machine, const char *kind,
                       const char *properties)
{
    qemu_add_printf(qemu, "-device", "virtio-%s-%s,%s", kind,
                    machine->board.name ? "device" : "pci", properties);
}

static void add_pc(Qemu *qemu, const Machine *machine)
{
    qemu_add(qemu, "-machine", "q35,sata=off,i8042=off", "-m", "1G", NULL);
    if (!machine->paced) {
        qemu_add_accelerators(qemu);
    }
    /* The host's programs may be built for a recent processor. */
    if (machine->linux_guest.host_root) {
        qemu_add(qemu, "-cpu", "max", NULL);
    }
    /* Room for two framebuffers of the largest mode */
    qemu_add(qemu, "-device", "bochs-display,vgamem=64M,romfile=", NULL);
    pc_add_card(qemu, machine);
}

static bool add_board(Qemu *qemu, const Machine *machine, GError **error)
{
    const BoardLinux *board = machine->board.row->runs_linux;
    int tree = qemu_add_bytes(qemu, machine->linux_guest.device_tree, error);

    board_add(qemu, &machine->board, board->qemu_options, board->memory);
    if (board->other_cores_off) {
        qemu_add(qemu, "-global", board->other_cores_off, NULL);
        /* Or each flush of the TLB would wake a thread for each of them. */
        qemu_run_cores_on_one_thread(qemu);
    }
    qemu_add_printf(qemu, "-dtb", QEMU_FILE_FORMAT, tree);
    qemu_add(qemu, "-global", "virtio-mmio.force-legacy=off", NULL);
    for (int i = 0; board->slots_address && i < DEVICE_TREE_SLOTS; i++) {
        qemu_add_printf(qemu, "-device", "vidadc-virtio-slot,base=%#x,irq=%d",
                        board->slots_address + i * DEVICE_TREE_SLOT_BYTES,
                        board->slots_irq + i);
    }
    add_virtio(qemu, machine, "gpu", "id=" SCREEN_ID ",edid=off");
    board_add_bench(qemu, machine);
    return tree >= 0;
}

static int add_port(Qemu *qemu, const char *name, GError **error)
{
    g_autofree char *id = g_strconcat("vidadc-", name, NULL);

    qemu_add_printf(qemu, "-device", "virtserialport,chardev=%s,name=%s", id,
                    name);
    return qemu_add_channel(qemu, id, error);
}

const char *linux_shell_device(const Machine *machine)
{
    return machine->board.name ? "hvc0" : "ttyS1";
}

static bool add_channels(Qemu *qemu, const Machine *machine,
                         GuestChannels *channels, GError **error)
{
    const LinuxGuest *guest = &machine->linux_guest;

    qemu_add(qemu, "-serial", "chardev:vidadc-console", NULL);
    add_virtio(qemu, machine, "serial", "max_ports=4");
    if (guest->shell) {
        qemu_add_terminal(qemu, "vidadc-shell");
        if (machine->board.name) {
            qemu_add(qemu, "-device", "virtconsole,chardev=vidadc-shell", NULL);
        } else {
            qemu_add(qemu, "-serial", "chardev:vidadc-shell", NULL);
        }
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

static void add_folder(Qemu *qemu, const Machine *machine, const char *tag,
                       const char *folder, bool writable)
{
    g_autofree char *quoted = qemu_quote(folder);
    g_autofree char *properties =
        g_strdup_printf("fsdev=%s,mount_tag=%s", tag, tag);

    qemu_add_printf(qemu, "-fsdev",
                    "local,id=%s,security_model=none,multidevs=remap,"
                    "readonly=%s,path=%s",
                    tag, writable ? "off" : "on", quoted);
    add_virtio(qemu, machine, "9p", properties);
}

static void add_network(Qemu *qemu, const Machine *machine)
{
    qemu_add_printf(qemu, "-netdev",
                    "user,id=net,restrict=on,ipv6=off,"
                    "hostfwd=tcp:127.0.0.1:%d-:%d",
                    machine->linux_guest.stream_port, GUEST_STREAM_PORT);
    add_virtio(qemu, machine, "net",
               machine->board.name ? "netdev=net" : "netdev=net,romfile=");
}

bool linux_add_hardware(Qemu *qemu, const Machine *machine,
                        GuestChannels *channels, GError **error)
{
    const LinuxGuest *guest = &machine->linux_guest;

    qemu_add(qemu, "-no-reboot", NULL);
    if (machine->paced) {
        qemu_add(qemu, "-icount", "shift=0,sleep=off", NULL);
    }
    if (!machine->board.name) {
        add_pc(qemu, machine);
    } else if (!add_board(qemu, machine, error)) {
        return false;
    }
    channels->screen = machine->board.name ? SCREEN_ID : NULL;
    if (guest->stream_port) {
        add_network(qemu, machine);
    }
    if (guest->share) {
        add_folder(qemu, machine, "share", guest->share, true);
    }
    if (guest->host_root) {
        add_folder(qemu, machine, "host", "/", false);
    }
    return add_channels(qemu, machine, channels, error);
}
