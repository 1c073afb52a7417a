/* SPDX-License-Identifier: MIT */
#include "machine/boards.h"

#include "machine/boards/rows.h"
#include "util/nearest.h"

/* clang-format off */
/* The capture device gets a video port and an interrupt that QEMU leaves free. */
#define MPS2(image, processor, firmware)                                       \
    &(const Board){                                                            \
      .name = "mps2-" image, .description = "Arm MPS2, " processor,            \
      .buses = CONTROLLERS(3, 0x40022000, 0x40023000, 0x40029000, 0x4002a000), \
      .example = (firmware), .capture = "0x41000000,31", .console = "UART0", \
      .flash = { .bytes = 4 * MIB, .boots = true }, .ethernet_ports = 1,       \
      .limits = "Its GPIO is a stub, so no pin can be wired." }

#define ASPEED(soc, processor, bus_count, flash_mib, flash_boots, slot, ports, \
               linux_needs)                                                    \
    &(const Board){                                                            \
      .name = soc "-evb", .description = "Aspeed evaluation board, " processor,\
      .buses = { .count = (bus_count), .usual = (bus_count) - 1,               \
                 .prefix = "aspeed.i2c.bus." },                                \
      .console = "UART5", .card = (slot), .ethernet_ports = (ports),           \
      .flash = { (flash_mib) * MIB, "mtd", .boots = (flash_boots) },           \
      .limits = "Its GPIO has no input lines, so no pin can be wired.",        \
      .runs_linux = (linux_needs) }

/* Our devices get addresses and interrupts that QEMU's models leave free. */
static const BoardLinux raspi2b_linux = {
    .device_tree = "bcm2836-rpi-2-b.dtb", .compatible = "brcm,bcm2836",
    .i2c_compatible = "brcm,bcm2835-i2c",
    .gpio_compatible = "brcm,bcm2835-gpio",
    .i2c_regs = (const uint32_t[]){ 0x7e205000, 0x7e804000, 0x7e805000 },
    .interrupts = BOARD_INTERRUPTS_BCM2835, .console = "ttyAMA0",
    .capture = "0x41000000,38", .slots_address = 0x41001000, .slots_irq = 34,
    /* With all four, which fight for QEMU's lock, a boot is far slower. */
    .other_cores_off = "bcm2836.enabled-cpus=1",
};

static const BoardLinux ast2600_linux = {
    .device_tree = "aspeed-ast2600-evb.dtb", .compatible = "aspeed,ast2600",
    .i2c_compatible = "aspeed,ast2600-i2c-bus",
    .i2c_regs = (const uint32_t[]){ 0x080, 0x100, 0x180, 0x200, 0x280, 0x300,
                                    0x380, 0x400, 0x480, 0x500, 0x580, 0x600,
                                    0x680, 0x700, 0x780, 0x800 },
    .console = "ttyS4",
    .capture = "0x1e7f0000,188", .slots_address = 0x1e7f1000, .slots_irq = 189,
};

static const BoardLinux virt_linux = {
    .compatible = "linux,dummy-virt", .gpio_compatible = "arm,pl061",
    .console = "ttyAMA0", .capture = "0x0b000000,100",
    /* The kernel has 32-bit addresses, and a saved tree should hold no seed. */
    .qemu_options = "highmem=off,dtb-randomness=off", .memory = "1G",
};

const Board *const boards[] = {
    MPS2("an385", "Cortex-M3", "mps2-an385"),
    MPS2("an386", "Cortex-M4", "mps2-an385"),
    /* Their RAM is not where the example needs it. */
    MPS2("an500", "Cortex-M7", NULL),
    MPS2("an511", "Cortex-M3", NULL),
    &board_b_l475e_iot01a,
    &board_netduinoplus2,
    &board_stm32vldiscovery,
    &board_microbit,
    &board_lm3s6965evb,
    &(const Board){
        .name = "raspi2b",
        .description = "Raspberry Pi 2, four Cortex-A7",
        .buses = CONTROLLERS(1, 0x3f205000, 0x3f804000, 0x3f805000),
        .ports = PORTS({ "GPIO", 0x3f200000, 28 }),
        .more_uarts = 1, .console = "the PL011 and the mini UART",
        .card = BOARD_CARD_DATA,
        .limits = "It has no boot ROM, so it needs --firmware. Pins raise no "
                  "interrupts. All four cores start, and runs repeat exactly "
                  "only while three of them sleep.",
        .runs_linux = &raspi2b_linux,
    },
    &(const Board){
        .name = "cubieboard",
        .description = "Cubieboard, Allwinner A10, Cortex-A8",
        .buses = CONTROLLERS(0, 0x01c2ac00),
        .console = "UART0",
        .card = BOARD_CARD_BOOTS,
        .ethernet_ports = 1,
        .limits = "It has no GPIO controller, so no pin can be wired, and "
                  "only the first of the chip's three I2C controllers.",
    },
    &(const Board){
        .name = "sabrelite",
        .description = "SABRE Lite, i.MX6 Quad, Cortex-A9",
        .buses = CONTROLLERS(1, 0x021a0000, 0x021a4000, 0x021a8000),
        .ports = PORTS({ "GPIO1_IO", 0x0209c000, 32 },
                       { "GPIO2_IO", 0x020a0000, 32 },
                       { "GPIO3_IO", 0x020a4000, 32 },
                       { "GPIO4_IO", 0x020a8000, 32 },
                       { "GPIO5_IO", 0x020ac000, 32 },
                       { "GPIO6_IO", 0x020b0000, 32 },
                       { "GPIO7_IO", 0x020b4000, 14 }),
        .first_uart = 1, .console = "UART2",
        .flash = { .bytes = 2 * MIB, .interface = "mtd" },
        .card = BOARD_CARD_DATA,
        .ethernet_ports = 1,
        .memory = "1G",
        .limits = "It has no boot ROM, so it needs --firmware, and no pad "
                  "controller, so every output acts as open drain. Pins do "
                  "raise interrupts. NXP calls buses 0 to 2 I2C1 to I2C3.",
    },
    ASPEED("ast1030", "Cortex-M4", 14, 1, false, BOARD_CARD_NONE, 0, NULL),
    ASPEED("ast2500", "ARM1176", 14, 32, true, BOARD_CARD_DATA, 1, NULL),
    ASPEED("ast2600", "two Cortex-A7", 16, 64, true, BOARD_CARD_DATA, 4,
           &ast2600_linux),
    &(const Board){
        .name = "virt",
        .description = "QEMU's generic board, Cortex-A15",
        .ports = PORTS({ "GPIO", 0x09030000, 8 }),
        .scl = "GPIO0", .sda = "GPIO1",
        .console = "the PL011",
        .flash = { 64 * MIB, "pflash", .boots = true },
        .limits = "It has no I2C controller. Pins do raise interrupts; GPIO3 "
                  "is its power button.",
        .runs_linux = &virt_linux,
    },
    NULL,
};
/* clang-format on */

const Board board_unlisted = {
    .flash = { .interface = "mtd", .boots = true },
    .card = BOARD_CARD_BOOTS,
};

const Board *board_find(const char *name)
{
    for (const Board *const *row = boards; *row; row++) {
        if (g_str_equal((*row)->name, name)) {
            return *row;
        }
    }
    return NULL;
}

const char *board_nearest(const char *name)
{
    const char *names[G_N_ELEMENTS(boards)];

    for (size_t i = 0; i < G_N_ELEMENTS(boards); i++) {
        names[i] = boards[i] ? boards[i]->name : NULL;
    }
    return nearest_name(name, names);
}

char *boards_list_linux(void)
{
    GString *list = g_string_new(NULL);

    for (const Board *const *row = boards; *row; row++) {
        if ((*row)->runs_linux) {
            g_string_append_printf(list, "%s%s", list->len ? ", " : "",
                                   (*row)->name);
        }
    }
    return g_string_free(list, false);
}
