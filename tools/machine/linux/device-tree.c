/* SPDX-License-Identifier: MIT */
/*
 * Debian's kernel takes no overlays, so our nodes are added here. An edit moves
 * every node after it, so an offset is kept only while working inside its node.
 */
#include "machine/linux/device-tree.h"

#include <inttypes.h>
#include <libfdt.h>

#include "capture/capture-regs.h"
#include "core/error.h"
#include "util/fd.h"

#define ROOT 0
#define OLDEST_VERSION 16
#define MAX_TREE_BYTES (2 * 1024 * 1024)
#define ROOM_FOR_EDITS_BYTES 32768
#define MAX_PATH_BYTES 512
#define CAPTURE_COMPATIBLE "vidadc,capture"

/* From the bindings of the interrupt and GPIO controllers */
#define GIC_SHARED_INTERRUPT 0
#define IRQ_LEVEL_HIGH 4
#define BCM2835_FIRST_GPU_BANK 1
#define BCM2835_BANK_IRQS 32
#define GPIO_OPEN_DRAIN 6

typedef struct Tree {
    void *fdt;
    const Machine *machine;
    const BoardLinux *board;
    int trouble; /* libfdt's first error */
} Tree;

static int check_whole(const char *fdt, size_t bytes)
{
    if (bytes < sizeof(struct fdt_header) || fdt_magic(fdt) != FDT_MAGIC) {
        return -FDT_ERR_BADMAGIC;
    }
    /* libfdt cannot edit an older one, and its check can crash on it. */
    return fdt_version(fdt) < OLDEST_VERSION ? -FDT_ERR_BADVERSION
                                             : fdt_check_full(fdt, bytes);
}

GBytes *device_tree_load(const char *path, const Board *board, GError **error)
{
    g_autoptr(GMappedFile) file = fd_map_input("device tree", path, error);
    const char *fdt = file ? g_mapped_file_get_contents(file) : NULL;
    size_t bytes = file ? g_mapped_file_get_length(file) : 0;
    int trouble;

    if (!file) {
        return NULL;
    }
    trouble = check_whole(fdt, bytes);
    if (trouble == -FDT_ERR_BADMAGIC) {
        vidadc_fail(error, "'%s' is not a compiled device tree; dtc makes one",
                    path);
    } else if (trouble) {
        vidadc_fail(error, "device tree '%s' is damaged: %s", path,
                    fdt_strerror(trouble));
    } else if (fdt_totalsize(fdt) > MAX_TREE_BYTES) {
        vidadc_fail(error, "device tree '%s' is over 2 MiB", path);
    } else if (fdt_node_check_compatible(fdt, ROOT,
                                         board->runs_linux->compatible)) {
        vidadc_fail(error,
                    "device tree '%s' is not for the %s: its root is not "
                    "compatible with \"%s\"",
                    path, board->name, board->runs_linux->compatible);
    } else {
        return g_bytes_new(fdt, fdt_totalsize(fdt));
    }
    return NULL;
}

static int checked(Tree *tree, int result)
{
    if (result < 0 && !tree->trouble) {
        tree->trouble = result;
    }
    return result;
}

/* Adds it if it is not there. */
static int child(Tree *tree, int parent, const char *name)
{
    int node = fdt_subnode_offset(tree->fdt, parent, name);

    return node >= 0 ? node
                     : checked(tree, fdt_add_subnode(tree->fdt, parent, name));
}

static void set_text(Tree *tree, int node, const char *name, const char *text)
{
    checked(tree,
            fdt_setprop(tree->fdt, node, name, text, (int)strlen(text) + 1));
}

static void set_cells(Tree *tree, int node, const char *name,
                      const uint32_t *cells, size_t count)
{
    checked(tree, fdt_setprop(tree->fdt, node, name, "", 0));
    for (size_t i = 0; i < count; i++) {
        checked(tree, fdt_appendprop_u32(tree->fdt, node, name, cells[i]));
    }
}

#define SET_CELLS(tree, node, name, ...)                           \
    set_cells(tree, node, name, (const uint32_t[]){ __VA_ARGS__ }, \
              sizeof((const uint32_t[]){ __VA_ARGS__ }) / sizeof(uint32_t))

/* Gives it one if it has none. */
static uint32_t phandle_of(Tree *tree, int node)
{
    uint32_t phandle = fdt_get_phandle(tree->fdt, node);

    if (!phandle) {
        checked(tree, fdt_generate_phandle(tree->fdt, &phandle));
        SET_CELLS(tree, node, "phandle", phandle);
    }
    return phandle;
}

/* The address in its "reg", or UINT64_MAX */
static uint64_t address_of(const Tree *tree, int node)
{
    int cells =
        fdt_address_cells(tree->fdt, fdt_parent_offset(tree->fdt, node));
    int bytes;
    const fdt32_t *reg = fdt_getprop(tree->fdt, node, "reg", &bytes);
    uint64_t address = 0;

    if (!reg || cells < 1 || bytes < cells * (int)sizeof(*reg)) {
        return UINT64_MAX;
    }
    for (int i = 0; i < cells; i++) {
        address = address << 32 | fdt32_ld(&reg[i]);
    }
    return address;
}

static void set_interrupt(Tree *tree, int node, int irq)
{
    if (tree->board->interrupts == BOARD_INTERRUPTS_BCM2835) {
        SET_CELLS(tree, node, "interrupts",
                  BCM2835_FIRST_GPU_BANK + irq / BCM2835_BANK_IRQS,
                  irq % BCM2835_BANK_IRQS);
    } else {
        SET_CELLS(tree, node, "interrupts", GIC_SHARED_INTERRUPT, irq,
                  IRQ_LEVEL_HIGH);
    }
}

/* Under the root, where addresses and DMA need no translation */
static int add_device(Tree *tree, const char *kind, const char *compatible,
                      uint64_t address, uint64_t bytes, int irq)
{
    g_autofree char *name = g_strdup_printf("%s@%" PRIx64, kind, address);
    int node = child(tree, ROOT, name);

    if (irq != MACHINE_NO_NUMBER) {
        set_interrupt(tree, node, irq);
    }
    fdt_delprop(tree->fdt, node, "reg");
    checked(tree, fdt_appendprop_addrrange(tree->fdt, ROOT, node, "reg",
                                           address, bytes));
    set_text(tree, node, "compatible", compatible);
    return node;
}

static void add_slots(Tree *tree)
{
    const BoardLinux *board = tree->board;

    for (int i = 0; board->slots_address && i < DEVICE_TREE_SLOTS; i++) {
        add_device(tree, "virtio", "virtio,mmio",
                   board->slots_address + i * DEVICE_TREE_SLOT_BYTES,
                   DEVICE_TREE_SLOT_BYTES, board->slots_irq + i);
    }
}

static int find_controller(const Tree *tree, int bus)
{
    int node = -1;

    do {
        node = fdt_node_offset_by_compatible(tree->fdt, node,
                                             tree->board->i2c_compatible);
    } while (node >= 0 && address_of(tree, node) != tree->board->i2c_regs[bus]);
    return node;
}

static int add_gpio_bus(Tree *tree)
{
    const Pin *pins = tree->machine->board.wires.pins;
    int node = fdt_node_offset_by_compatible(tree->fdt, -1,
                                             tree->board->gpio_compatible);
    uint32_t gpio;

    if (node < 0) {
        return node;
    }
    gpio = phandle_of(tree, node);
    node = child(tree, ROOT, "i2c-digitizer");
    SET_CELLS(tree, node, "#size-cells", 0);
    SET_CELLS(tree, node, "#address-cells", 1);
    SET_CELLS(tree, node, "scl-gpios", gpio, pins[WIRE_SCL].line,
              GPIO_OPEN_DRAIN);
    SET_CELLS(tree, node, "sda-gpios", gpio, pins[WIRE_SDA].line,
              GPIO_OPEN_DRAIN);
    set_text(tree, node, "compatible", "i2c-gpio");
    return node;
}

static char *path_of(Tree *tree, int node)
{
    char path[MAX_PATH_BYTES] = "";

    checked(tree, fdt_get_path(tree->fdt, node, path, sizeof(path)));
    return g_strndup(path, sizeof(path) - 1);
}

/* The alias that gives a number to the bus at @path; or NULL. */
static char *find_alias(Tree *tree, const char *path)
{
    int aliases = child(tree, ROOT, "aliases"), property;

    fdt_for_each_property_offset(property, tree->fdt, aliases)
    {
        const char *name;
        int bytes;
        const char *value =
            fdt_getprop_by_offset(tree->fdt, property, &name, &bytes);

        if (value &&
            g_regex_match_simple("^i2c[0-9]+$", name, G_REGEX_RAW, 0) &&
            fdt_stringlist_contains(value, bytes, path)) {
            return g_strdup(name);
        }
    }
    return NULL;
}

/* Linux numbers buses by their aliases. Unless @insist, the tree's own stay. */
static void number_bus(Tree *tree, const char *path, int number, bool insist)
{
    g_autofree char *old = find_alias(tree, path);
    g_autofree char *name = g_strdup_printf("i2c%d", number);
    int aliases = child(tree, ROOT, "aliases");

    if (!insist && (old || fdt_getprop(tree->fdt, aliases, name, NULL))) {
        return;
    }
    if (old) {
        checked(tree, fdt_delprop(tree->fdt, aliases, old));
    }
    set_text(tree, aliases, name, path);
}

static void number_buses(Tree *tree, const char *chips_bus)
{
    const Machine *machine = tree->machine;
    int count = machine->board.row->buses.count;

    for (int bus = 0; bus < count; bus++) {
        int node = find_controller(tree, bus);
        g_autofree char *path = node < 0 ? NULL : path_of(tree, node);

        if (path) {
            number_bus(tree, path, bus, false);
        }
    }
    if (machine->linux_guest.i2c_dev == MACHINE_NO_NUMBER) {
        number_bus(tree, chips_bus, count, false);
    } else {
        number_bus(tree, chips_bus, machine->linux_guest.i2c_dev, true);
    }
}

/* The child of @parent that has this "reg"; or -1 */
static int find_at(const Tree *tree, int parent, int address)
{
    int node;

    fdt_for_each_subnode(node, tree->fdt, parent)
    {
        if (address_of(tree, node) == (uint64_t)address) {
            return node;
        }
    }
    return -1;
}

/* A node that is at the address already is the user's own for it. */
static int add_at(Tree *tree, int parent, const char *kind, int address,
                  const char *compatible, bool has_children)
{
    g_autofree char *name = g_strdup_printf("%s@%x", kind, address);
    int node = parent < 0 ? parent : find_at(tree, parent, address);

    if (node >= 0) {
        return node;
    }
    node = child(tree, parent, name);
    SET_CELLS(tree, node, "reg", address);
    if (has_children) {
        SET_CELLS(tree, node, "#size-cells", 0);
        SET_CELLS(tree, node, "#address-cells", 1);
    }
    /* Or the last channel would stay open, and might clash with another's. */
    if (has_children && compatible) {
        checked(tree,
                fdt_setprop(tree->fdt, node, "i2c-mux-idle-disconnect", "", 0));
    }
    if (compatible) {
        set_text(tree, node, "compatible", compatible);
    }
    return node;
}

/* Adds its multiplexers too, from the master on. */
static int add_i2c_device(Tree *tree, const char *bus_path,
                          const Device *device)
{
    static const char *const kinds[] = { [DEVICE_DIGITIZER] = "digitizer",
                                         [DEVICE_EEPROM] = "eeprom",
                                         [DEVICE_REGISTERS] = "device",
                                         [DEVICE_MULTIPLEXER] = "i2c-mux" };
    g_autoptr(GSList) way = NULL;
    int node = fdt_path_offset(tree->fdt, bus_path);

    for (; device; device = device->behind) {
        way = g_slist_prepend(way, (void *)device);
    }
    for (GSList *link = way; link; link = link->next) {
        device = link->data;
        if (device->behind) {
            node = add_at(tree, node, "i2c", device->channel, NULL, true);
        }
        node = add_at(tree, node, kinds[device->kind], device->address,
                      device->compatible, device->channels);
    }
    return node;
}

static int endpoint_of(Tree *tree, int device)
{
    int ports = fdt_subnode_offset(tree->fdt, device, "ports");

    return child(tree, child(tree, ports < 0 ? device : ports, "port"),
                 "endpoint");
}

static void add_capture(Tree *tree, int chip)
{
    const MachineBoard *board = &tree->machine->board;
    uint32_t from = phandle_of(tree, endpoint_of(tree, chip)), to;
    int input = endpoint_of(
        tree, add_device(tree, "video-capture", CAPTURE_COMPATIBLE,
                         board->capture_address, VIDADC_CAP_REGION_BYTES,
                         board->capture_irq));

    to = phandle_of(tree, input);
    SET_CELLS(tree, input, "remote-endpoint", from);
    SET_CELLS(tree, fdt_node_offset_by_phandle(tree->fdt, from),
              "remote-endpoint", to);
}

/* A tree that has the capture device describes the whole bench itself. */
static bool add_bench(Tree *tree, const char *bus_path, GError **error)
{
    const MachineBoard *board = &tree->machine->board;
    int node = fdt_node_offset_by_compatible(tree->fdt, -1, CAPTURE_COMPATIBLE);

    if (node >= 0) {
        return (board->has_capture &&
                address_of(tree, node) == (uint64_t)board->capture_address) ||
               vidadc_fail(error,
                           "the device tree has the capture device at "
                           "%#" PRIx64 "; put it there with --capture",
                           address_of(tree, node));
    }
    node = fdt_path_offset(tree->fdt, bus_path);
    set_text(tree, node, "status", "okay");
    for (guint i = tree->machine->devices->len; i--;) {
        node = add_i2c_device(tree, bus_path, tree->machine->devices->pdata[i]);
    }
    if (board->has_capture) {
        add_capture(tree, node);
    }
    return true;
}

GBytes *device_tree_complete(GBytes *base, const Machine *machine,
                             GError **error)
{
    int room = (int)g_bytes_get_size(base) + ROOM_FOR_EDITS_BYTES;
    g_autofree void *fdt = g_malloc0(room);
    Tree tree = { fdt, machine, machine->board.row->runs_linux, 0 };
    int number = machine->board.bus_number, bus = -1;
    g_autofree char *path = NULL;

    if (!checked(&tree,
                 fdt_open_into(g_bytes_get_data(base, NULL), fdt, room))) {
        add_slots(&tree);
        bus = number == MACHINE_NO_NUMBER ? add_gpio_bus(&tree)
                                          : find_controller(&tree, number);
    }
    if (bus < 0 && !tree.trouble) {
        vidadc_fail(error,
                    "the device tree lacks the %s controller that the "
                    "chip is on",
                    number == MACHINE_NO_NUMBER ? "GPIO" : "I2C");
        return NULL;
    }
    if (!tree.trouble) {
        path = path_of(&tree, bus);
        number_buses(&tree, path);
        if (!add_bench(&tree, path, error)) {
            return NULL;
        }
        checked(&tree, fdt_pack(fdt));
    }
    if (tree.trouble) {
        vidadc_fail(error, "cannot add to the device tree: %s",
                    fdt_strerror(tree.trouble));
        return NULL;
    }
    return g_bytes_new(fdt, fdt_totalsize(fdt));
}
