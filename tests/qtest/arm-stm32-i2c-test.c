/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ST's two I2C controllers, by the sequences in RM0351 and RM0090. */
#include "qemu/osdep.h"
#include "stm32.h"

#define I2C1 0x40005400
#define CR1 (I2C1 + 0x00)
#define CR2 (I2C1 + 0x04)
#define PE BIT(0)
#define EVENT_IRQ 31
#define ERROR_IRQ 32

/* The L4's */
#define TIMINGR (I2C1 + 0x10)
#define ISR (I2C1 + 0x18)
#define ICR (I2C1 + 0x1c)
#define RXDR (I2C1 + 0x24)
#define TXDR (I2C1 + 0x28)
#define NBYTES(count) ((count) << 16)
enum {
    RD_WRN = 1 << 10,
    V2_START = 1 << 13,
    V2_STOP = 1 << 14,
    RELOAD = 1 << 24,
    AUTOEND = 1 << 25,
};
enum {
    TXE = 1 << 0,
    TXIS = 1 << 1,
    RXNE = 1 << 2,
    NACKF = 1 << 4,
    STOPF = 1 << 5,
    TC = 1 << 6,
    TCR = 1 << 7,
    ERRIE = 1 << 7,
    ARLO = 1 << 9,
    BUSY = 1 << 15,
};

/* The F1's and F4's */
#define DR (I2C1 + 0x10)
#define SR1 (I2C1 + 0x14)
#define SR2 (I2C1 + 0x18)
#define CCR (I2C1 + 0x1c)
enum {
    START = 1 << 8,
    STOP = 1 << 9,
    ACK = 1 << 10,
    POS = 1 << 11,
    SWRST = 1 << 15,
};
enum {
    ITERREN = 1 << 8,
    ITEVTEN = 1 << 9,
    ITBUFEN = 1 << 10,
};
enum {
    SB = 1 << 0,
    ADDR = 1 << 1,
    BTF = 1 << 2,
    V1_RXNE = 1 << 6,
    V1_TXE = 1 << 7,
    AF = 1 << 10,
};
enum {
    MSL = 1 << 0,
    V1_BUSY = 1 << 1,
    TRA = 1 << 2,
};

/* After reset, the AD9883A's registers 01 to 03 hold these. */
#define REG_01 0x69
#define REG_02 0xd0
#define REG_03 0x48
#define NO_REGISTER 0x19

static void assert_is(uint32_t address, uint32_t value)
{
    g_assert_cmphex(readl(address), ==, value);
}

static void assert_settles(uint32_t address, uint32_t value)
{
    clock_step(MS);
    assert_is(address, value);
}

/* 18 ticks low, 18 high and 4 to see the edges are 10 us at 4 MHz. */
static void v2_start(void)
{
    mcu_start(&mcu_l4);
    writel(TIMINGR, 0x10000808);
    writel(CR1, PE);
}

static void v2_point_at(uint8_t reg)
{
    writel(CR2, CHIP_WRITE | NBYTES(1) | V2_START);
    assert_settles(ISR, BUSY | TXIS | TXE);
    writeb(TXDR, reg);
    assert_settles(ISR, BUSY | TC | TXE);
}

static void test_v2_writes_and_reads_back(void)
{
    v2_start();
    writel(CR1, PE | TXIS | STOPF);
    writel(CR2, CHIP_WRITE | NBYTES(2) | AUTOEND | V2_START);
    /* The start and the address take ten clocks. */
    clock_step(99 * US);
    assert_is(ISR, BUSY | TXE);
    g_assert_false(irq_is_high(EVENT_IRQ));
    clock_step(2 * US);
    assert_is(ISR, BUSY | TXIS | TXE);
    assert_is(CR2, CHIP_WRITE | NBYTES(2) | AUTOEND);
    g_assert_true(irq_is_high(EVENT_IRQ));
    writel(TXDR, 0x08);
    await(ISR, TXIS);
    writel(TXDR, 0x5a);
    g_assert_false(irq_is_high(EVENT_IRQ));
    assert_settles(ISR, STOPF | TXE);
    g_assert_true(irq_is_high(EVENT_IRQ));
    writel(ICR, STOPF);

    v2_point_at(0x08);
    writel(CR2, CHIP_WRITE | RD_WRN | NBYTES(1) | V2_START);
    assert_settles(ISR, BUSY | TC | RXNE | TXE);
    assert_is(RXDR, 0x5a);
    writel(CR2, V2_STOP);
    assert_settles(ISR, STOPF | TXE);
    assert_is(CR2, 0);
    mcu_stop();
}

static void test_v2_reloads_and_waits_for_the_reader(void)
{
    v2_start();
    v2_point_at(0x01);
    writel(CR2, CHIP_WRITE | RD_WRN | NBYTES(2) | RELOAD | AUTOEND | V2_START);
    assert_settles(ISR, BUSY | RXNE | TXE);
    assert_is(RXDR, REG_01);
    assert_settles(ISR, BUSY | TCR | RXNE | TXE);
    assert_is(RXDR, REG_02);
    writel(CR2, CHIP_WRITE | RD_WRN | NBYTES(1) | AUTOEND);
    assert_settles(ISR, STOPF | RXNE | TXE);
    assert_is(RXDR, REG_03);
    mcu_stop();
}

/* The stop follows by itself, with or without AUTOEND. */
static void test_v2_flags_after_a_nack(void)
{
    v2_start();
    writel(CR1, PE | NACKF);
    for (int reading = 0; reading < 2; reading++) {
        writel(CR2, NOBODY | reading * RD_WRN | NBYTES(2) | V2_START);
        assert_settles(ISR, NACKF | STOPF | TXE);
        assert_is(CR2, NOBODY | reading * RD_WRN | NBYTES(2));
        g_assert_true(irq_is_high(EVENT_IRQ));
        writel(ICR, NACKF | STOPF);
        g_assert_false(irq_is_high(EVENT_IRQ));
    }
    writel(CR2, CHIP_WRITE | NBYTES(3) | V2_START);
    await(ISR, TXIS);
    writel(TXDR, NO_REGISTER);
    writel(TXDR, 0);
    /* The byte that was not sent stays until it is flushed. */
    assert_settles(ISR, NACKF | STOPF);
    writel(ISR, TXE);
    writel(ICR, NACKF | STOPF);
    v2_point_at(0x01);
    mcu_stop();
}

/* It is reset while the chip sends the 0 at the top of register 01. */
static void test_v2_recovers_from_a_stuck_sda(void)
{
    v2_start();
    v2_point_at(0x01);
    writel(CR2, CHIP_WRITE | RD_WRN | NBYTES(1) | V2_START);
    clock_step(110 * US);
    writel(mcu_l4.rcc + mcu_l4.apb1rstr, BIT(21));
    writel(mcu_l4.rcc + mcu_l4.apb1rstr, 0);
    assert_is(TIMINGR, 0);
    writel(CR1, PE | ERRIE);
    writel(CR2, CHIP_WRITE | NBYTES(1) | V2_START);
    assert_settles(ISR, ARLO | TXE);
    g_assert_true(irq_is_high(ERROR_IRQ));
    mcu_recover_bus(&mcu_l4);
    writel(ICR, ARLO);
    v2_point_at(0x01);
    mcu_stop();
}

static void test_v2_needs_its_clock_and_pins(void)
{
    v2_start();
    mcu_set_pin(&mcu_l4, 1, 9, 5);
    writel(CR2, CHIP_WRITE | AUTOEND | V2_START);
    assert_settles(ISR, NACKF | STOPF | TXE);
    writel(mcu_l4.rcc + mcu_l4.apb1enr, 0);
    assert_is(ISR, 0);
    writel(ICR, NACKF | STOPF);
    writel(mcu_l4.rcc + mcu_l4.apb1enr, BIT(21));
    assert_is(ISR, NACKF | STOPF | TXE);
    mcu_stop();
}

/* At 100 kHz */
static void v1_enable(const Mcu *mcu)
{
    writew(CCR, mcu->mhz * 5);
    writew(CR1, PE);
}

static void v1_address(uint8_t address, uint32_t cr1)
{
    writel(CR1, PE | START | cr1);
    await(SR1, SB);
    assert_is(SR2, MSL | V1_BUSY);
    writel(DR, address);
    clock_step(MS);
}

static void v1_point_at(uint8_t reg)
{
    v1_address(CHIP_WRITE, 0);
    assert_is(SR1, ADDR | V1_TXE);
    assert_is(SR2, MSL | V1_BUSY | TRA);
    writel(DR, reg);
    assert_settles(SR1, BTF | V1_TXE);
}

static void v1_assert_idle(void)
{
    assert_settles(SR1, 0);
    assert_is(SR2, 0);
    g_assert_cmphex(readl(CR1) & (START | STOP), ==, 0);
}

static void test_v1_writes(const void *mcu)
{
    mcu_start(mcu);
    v1_enable(mcu);
    writel(CR2, ITEVTEN);
    writel(CR1, PE | START);
    clock_step(MS);
    /* SB and ADDR are cleared only after SR1 has been read. */
    writel(DR, CHIP_WRITE);
    assert_settles(SR1, SB);
    g_assert_true(irq_is_high(EVENT_IRQ));
    writel(DR, CHIP_WRITE);
    clock_step(89 * US);
    assert_is(SR1, 0);
    clock_step(2 * US);
    assert_is(SR2, MSL | V1_BUSY | TRA);
    assert_is(SR1, ADDR | V1_TXE);
    readl(SR2);
    assert_is(SR1, V1_TXE);
    g_assert_false(irq_is_high(EVENT_IRQ));
    writel(CR2, ITEVTEN | ITBUFEN);
    g_assert_true(irq_is_high(EVENT_IRQ));
    writel(DR, 0x08);
    assert_is(SR1, V1_TXE);
    writel(DR, 0x5a);
    assert_is(SR1, 0);
    assert_settles(SR1, BTF | V1_TXE);
    writel(CR1, PE | STOP);
    v1_assert_idle();

    v1_point_at(0x08);
    v1_address(CHIP_READ, 0);
    assert_is(SR1, ADDR);
    assert_is(SR2, MSL | V1_BUSY);
    writel(CR1, PE | STOP);
    assert_settles(SR1, V1_RXNE);
    assert_is(DR, 0x5a);
    v1_assert_idle();
    mcu_stop();
}

static void test_v1_reads_two_and_three_bytes(const void *mcu)
{
    mcu_start(mcu);
    v1_enable(mcu);
    v1_point_at(0x01);
    v1_address(CHIP_READ, ACK);
    assert_is(SR1, ADDR);
    writel(CR1, PE | POS);
    readl(SR2);
    assert_settles(SR1, BTF | V1_RXNE);
    writel(CR1, PE | STOP);
    assert_is(DR, REG_01);
    assert_is(DR, REG_02);
    v1_assert_idle();

    v1_point_at(0x01);
    v1_address(CHIP_READ, ACK);
    assert_is(SR1, ADDR);
    readl(SR2);
    assert_settles(SR1, BTF | V1_RXNE);
    writel(CR1, PE);
    assert_is(DR, REG_01);
    assert_settles(SR1, BTF | V1_RXNE);
    writel(CR1, PE | STOP);
    assert_is(DR, REG_02);
    assert_is(DR, REG_03);
    v1_assert_idle();
    mcu_stop();
}

/* It keeps the bus until the firmware asks for a stop or a start. */
static void test_v1_flags_after_a_nack(const void *mcu)
{
    mcu_start(mcu);
    v1_enable(mcu);
    writel(CR2, ITERREN | ITEVTEN);
    v1_address(NOBODY, 0);
    assert_is(SR1, AF);
    assert_is(SR2, MSL | V1_BUSY);
    g_assert_true(irq_is_high(ERROR_IRQ));
    g_assert_false(irq_is_high(EVENT_IRQ));
    writew(SR1, (uint16_t)~AF);
    g_assert_false(irq_is_high(ERROR_IRQ));

    v1_address(CHIP_WRITE, 0);
    await(SR1, ADDR);
    readl(SR2);
    writel(DR, NO_REGISTER);
    writel(DR, 0);
    assert_settles(SR1, AF);
    assert_is(SR2, MSL | V1_BUSY | TRA);
    writel(CR1, PE | STOP);
    assert_settles(SR1, AF);
    writel(SR1, 0);
    v1_assert_idle();
    mcu_stop();
}

static void test_v1_recovers_from_a_stuck_sda(const void *mcu)
{
    mcu_start(mcu);
    v1_enable(mcu);
    v1_point_at(0x01);
    v1_address(CHIP_READ, 0);
    writel(CR1, SWRST);
    writel(CR1, 0);
    v1_enable(mcu);
    writel(CR1, PE | START);
    assert_settles(SR1, 0);
    assert_is(SR2, V1_BUSY);
    writel(CR1, 0);
    mcu_recover_bus(mcu);
    v1_enable(mcu);
    v1_point_at(0x01);
    mcu_stop();
}

static void add_v1(const char *name, GTestDataFunc test)
{
    g_autofree char *f1 = g_strconcat("/stm32-i2c/f1/", name, NULL);
    g_autofree char *f4 = g_strconcat("/stm32-i2c/f4/", name, NULL);

    qtest_add_data_func(f1, &mcu_f1, test);
    qtest_add_data_func(f4, &mcu_f4, test);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    qtest_add_func("/stm32-i2c/l4/write", test_v2_writes_and_reads_back);
    qtest_add_func("/stm32-i2c/l4/reload",
                   test_v2_reloads_and_waits_for_the_reader);
    qtest_add_func("/stm32-i2c/l4/nack", test_v2_flags_after_a_nack);
    qtest_add_func("/stm32-i2c/l4/recovery", test_v2_recovers_from_a_stuck_sda);
    qtest_add_func("/stm32-i2c/l4/clock-and-pins",
                   test_v2_needs_its_clock_and_pins);
    add_v1("write", test_v1_writes);
    add_v1("read", test_v1_reads_two_and_three_bytes);
    add_v1("nack", test_v1_flags_after_a_nack);
    add_v1("recovery", test_v1_recovers_from_a_stuck_sda);
    return g_test_run();
}
