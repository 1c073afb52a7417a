/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Stellaris's I2C master, by the flow charts in the LM3S6965's data sheet.
 */
#include "qemu/osdep.h"
#include "libqtest-single.h"

#define MSA 0x40020000
#define MCS 0x40020004
#define MDR 0x40020008
#define MIMR 0x40020010
#define MRIS 0x40020014
#define MMIS 0x40020018
#define MICR 0x4002001c
#define MCR 0x40020020
#define MCR_MASTER 0x10

enum {
    RUN = 1,
    START = 2,
    STOP = 4,
    ACK = 8
};
enum {
    ERROR = 2,
    ADRACK = 4,
    DATACK = 8,
    IDLE = 0x20,
    BUSBSY = 0x40
};

#define FIRST 0x4c
#define SECOND 0x4d
#define NOBODY 0x4e

static void start_board(const char *chip_options)
{
    global_qtest =
        qtest_initf("-M lm3s6965evb -device ad9883a,controller=0x40020000%s "
                    "-device ad9883a,controller=0x40020000,address=0x4d",
                    chip_options);
    writel(MCR, MCR_MASTER);
}

/* Returns the status, without IDLE. */
static uint32_t command(uint32_t bits)
{
    writel(MICR, 1);
    writel(MCS, bits);
    g_assert_cmphex(readl(MRIS), ==, bits & RUN);
    return readl(MCS) & ~IDLE;
}

static uint32_t send_to(int address, uint8_t byte, uint32_t bits)
{
    writel(MSA, address << 1);
    writel(MDR, byte);
    return command(RUN | bits);
}

static void test_repeated_start(void)
{
    start_board("");
    g_assert_cmphex(send_to(FIRST, 0x08, START), ==, BUSBSY);
    g_assert_cmphex(send_to(FIRST, 0x12, 0), ==, BUSBSY);
    g_assert_cmphex(send_to(FIRST, 0x34, 0), ==, BUSBSY);
    g_assert_cmphex(send_to(SECOND, 0x08, START), ==, BUSBSY);
    g_assert_cmphex(send_to(SECOND, 0x56, 0), ==, BUSBSY);

    g_assert_cmphex(send_to(FIRST, 0x08, START), ==, BUSBSY);
    writel(MSA, FIRST << 1 | 1);
    g_assert_cmphex(command(START | RUN | ACK), ==, BUSBSY);
    g_assert_cmphex(readl(MDR), ==, 0x12);
    g_assert_cmphex(command(RUN | STOP), ==, 0);
    g_assert_cmphex(readl(MDR), ==, 0x34);
    qtest_end();
}

static void test_nacks(void)
{
    start_board(",fault-nack-data-start=2,fault-nack-data-length=1");
    g_assert_cmphex(send_to(NOBODY, 0, START | STOP), ==, ERROR | ADRACK);
    g_assert_cmphex(send_to(FIRST, 0x08, START), ==, BUSBSY);
    g_assert_cmphex(send_to(FIRST, 0x12, 0), ==, BUSBSY | ERROR | DATACK);
    g_assert_cmphex(send_to(NOBODY, 0, START), ==, BUSBSY | ERROR | ADRACK);
    g_assert_cmphex(command(STOP) & BUSBSY, ==, 0);
    g_assert_cmphex(send_to(FIRST, 0x08, START | STOP), ==, 0);

    writel(MIMR, 1);
    g_assert_cmphex(readl(MMIS), ==, 1);
    writel(MIMR, 0);
    g_assert_cmphex(readl(MMIS), ==, 0);
    qtest_end();
}

static void test_random_commands(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);

    start_board("");
    for (int step = 0; step < 1000; step++) {
        uint32_t noise = g_rand_int(rand);

        /* Also the general call, which goes to both chips */
        writel(MSA, noise % 8 ? (FIRST << 1) + (noise >> 8) % 6 : noise >> 31);
        writel(MDR, noise >> 12);
        writel(MCS, noise >> 20);
    }
    g_assert_cmphex(send_to(FIRST, 0x08, START | STOP), ==, 0);
    qtest_end();
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    qtest_add_func("/stellaris/repeated-start", test_repeated_start);
    qtest_add_func("/stellaris/nacks", test_nacks);
    qtest_add_func("/stellaris/random", test_random_commands);
    return g_test_run();
}
