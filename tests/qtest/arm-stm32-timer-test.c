/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The STM32s' timers and clock trees, against the manuals and VESA's timing. */
#include "qemu/osdep.h"
#include "stm32.h"

#define TIM2 0x40000000
#define CR1 (TIM2 + 0x00)
#define SMCR (TIM2 + 0x08)
#define DIER (TIM2 + 0x0c)
#define SR (TIM2 + 0x10)
#define EGR (TIM2 + 0x14)
#define CCMR1 (TIM2 + 0x18)
#define CCER (TIM2 + 0x20)
#define CNT (TIM2 + 0x24)
#define PSC (TIM2 + 0x28)
#define ARR (TIM2 + 0x2c)
#define CCR1 (TIM2 + 0x34)
#define CCR2 (TIM2 + 0x38)
#define TIM2_IRQ 28
enum {
    CEN = 1 << 0,
    URS = 1 << 2,
    OPM = 1 << 3,
    DOWN = 1 << 4,
    CENTRED = 1 << 5,
    ARPE = 1 << 7,
};
enum {
    UIF = 1 << 0,
    CC1IF = 1 << 1,
    CC2IF = 1 << 2,
    TIF = 1 << 6,
    CC2OF = 1 << 10,
};
enum {
    RESET_MODE = 4,
    GATED_MODE = 5,
    CLOCK_MODE = 7,
    FROM_TI1 = 5 << 4,
    FROM_TI2 = 6 << 4,
    ETR_BY_4 = 2 << 12,
    ECE = 1 << 14,
};

#define SYSTICK_CONTROL 0xe000e010
#define SYSTICK_RELOAD 0xe000e014
#define SYSTICK_COUNT 0xe000e018
#define DEMCR 0xe000edfc
#define DWT_CTRL 0xe0001000
#define DWT_CYCCNT 0xe0001004

/* 800x600@60, and the width that HSOUT is given below */
#define LINES 628
#define LINE_NS 26400
#define PULSE_NS 3200
#define FRAME_NS (LINES * LINE_NS)

static void assert_near(uint32_t address, int64_t value)
{
    g_assert_cmpint(readl(address), >=, value - 1);
    g_assert_cmpint(readl(address), <=, value + 1);
}

static void start_locked(const Mcu *mcu)
{
    mcu_start(mcu);
    qtest_qmp_assert_success(
        global_qtest,
        "{'execute': 'qom-set', 'arguments': {'path': 'peripheral/adc', "
        "'property': 'poke', 'value': '01=41 02=f0 03=68 07=80'}}");
    clock_step(50 * MS);
}

/* Each count is a microsecond. */
static void test_time_base(const void *data)
{
    const Mcu *mcu = data;

    mcu_start(mcu);
    writel(PSC, mcu->mhz - 1);
    writel(ARR, 999);
    writel(CCR1, 300);
    writel(CR1, URS);
    writel(EGR, UIF);
    writel(DIER, UIF);
    writel(CR1, CEN | ARPE);
    clock_step(299 * US);
    g_assert_cmphex(readl(SR) & (UIF | CC1IF), ==, 0);
    writel(ARR, 1999);
    clock_step(701 * US - 1);
    g_assert_false(irq_is_high(TIM2_IRQ));
    clock_step(1);
    g_assert_true(irq_is_high(TIM2_IRQ));
    g_assert_cmphex(readl(SR) & (UIF | CC1IF), ==, UIF | CC1IF);
    writel(SR, ~UIF);
    g_assert_false(irq_is_high(TIM2_IRQ));
    clock_step(10000 * MS + 1500 * US);
    g_assert_cmpuint(readl(CNT), ==, 1500);

    writel(CR1, CEN | DOWN);
    clock_step(1600 * US);
    g_assert_cmpuint(readl(CNT), ==, 1900);
    writel(CR1, CEN | OPM);
    clock_step(5 * MS);
    g_assert_cmphex(readl(CR1), ==, OPM);
    g_assert_cmpuint(readl(CNT), ==, 0);
    writel(ARR, 1000);
    writel(CR1, CEN | CENTRED);
    clock_step(1001200 * US);
    g_assert_cmpuint(readl(CNT), ==, 800);
    g_assert_cmphex(readl(CR1), ==, CEN | CENTRED | DOWN);
    mcu_stop();
}

static void test_counts_lines(const void *data)
{
    uint32_t first;

    start_locked(data);
    writel(CCMR1, 0x0101);
    writel(CCER, 0x10);
    writel(SMCR, FROM_TI1 | CLOCK_MODE);
    writel(DIER, CC2IF);
    writel(CR1, CEN);
    clock_step(FRAME_NS);
    g_assert_true(irq_is_high(TIM2_IRQ));
    first = readl(CCR2);
    g_assert_false(irq_is_high(TIM2_IRQ));
    g_assert_cmphex(readl(SR) & (CC2IF | CC2OF | TIF), ==, TIF);
    clock_step(2 * FRAME_NS);
    g_assert_cmphex(readl(SR) & (CC2IF | CC2OF), ==, CC2IF | CC2OF);
    g_assert_cmpuint(readl(CCR2) - first, ==, 2 * LINES);

    /* What it has counted stays, and an analog pin passes nothing on. */
    clock_step(100 * LINE_NS);
    writel(((const Mcu *)data)->port_a,
           ((const Mcu *)data)->is_f1 ? 0 : UINT32_MAX);
    clock_step(FRAME_NS);
    assert_near(CNT, 3 * LINES + 100);
    mcu_stop();
}

/* VSOUT resets the count of a quarter of the lines. */
static void test_external_trigger(const void *data)
{
    start_locked(data);
    if (data == &mcu_l4) {
        mcu_set_pin(data, 0, 0, 14);
    }
    writel(CCMR1, 0x0100);
    writel(CCER, 0x10);
    writel(SMCR, ECE | ETR_BY_4 | FROM_TI2 | RESET_MODE);
    writel(CR1, CEN);
    clock_step(3 * FRAME_NS);
    g_assert_cmpuint(readl(CCR2), ==, LINES / 4);
    mcu_stop();
}

static void test_pwm_input_and_gate(const void *data)
{
    const Mcu *mcu = data;

    start_locked(mcu);
    writel(CCMR1, 0x0201);
    writel(CCER, 0x31);
    writel(SMCR, FROM_TI1 | RESET_MODE);
    writel(CR1, CEN);
    clock_step(MS);
    assert_near(CCR1, LINE_NS * mcu->mhz / US);
    assert_near(CCR2, PULSE_NS * mcu->mhz / US);

    writel(SMCR, FROM_TI1 | GATED_MODE);
    writel(CNT, 0);
    clock_step(LINE_NS);
    assert_near(CNT, PULSE_NS * mcu->mhz / US);
    mcu_stop();
}

/* SysTick runs from before the switch, as it does under ST's library. */
static void test_pll(const void *data)
{
    const Mcu *mcu = data;
    int64_t hclk_mhz = mcu == &mcu_l4 ? 80 : mcu == &mcu_f4 ? 168 : 24;
    uint32_t cfgr = mcu->rcc + (mcu->is_f1 ? 0x04 : 0x08), count;
    uint32_t pll = mcu == &mcu_l4 ? 3 : 2;

    mcu_start(mcu);
    writel(SYSTICK_RELOAD, 0xffffff);
    writel(SYSTICK_CONTROL, 0x5);
    writel(mcu->rcc, readl(mcu->rcc) | BIT(16));
    await(mcu->rcc, BIT(17));
    /* From the crystal: 8 MHz * 20 / 2, 25 MHz / 25 * 336 / 2 and 8 MHz * 3 */
    if (mcu == &mcu_l4) {
        writel(mcu->rcc + 0x0c, BIT(24) | 20 << 8 | 3);
    } else {
        writel(mcu->rcc + 0x04,
               mcu->is_f1 ? BIT(18) | BIT(16) : BIT(22) | 336 << 6 | 25);
    }
    writel(mcu->rcc, readl(mcu->rcc) | BIT(24));
    await(mcu->rcc, BIT(25));
    /* APB1 is a quarter of HCLK, and its timers have half. */
    writel(cfgr, readl(cfgr) | 5 << (mcu == &mcu_f4 ? 10 : 8) | pll);
    await(cfgr, pll << 2);
    writel(mcu->rcc, readl(mcu->rcc) & ~(BIT(24) | BIT(16)));
    g_assert_cmphex(readl(mcu->rcc) & 0x03030000, ==, 0x03030000);

    writel(DWT_CTRL, 1);
    clock_step(MS);
    g_assert_cmpuint(readl(DWT_CYCCNT), ==, 0);
    writel(DEMCR, BIT(24));
    writel(CR1, CEN);
    count = readl(SYSTICK_COUNT);
    clock_step(MS);
    assert_near(DWT_CYCCNT, hclk_mhz * 1000);
    assert_near(SYSTICK_COUNT, count - hclk_mhz * 1000);
    assert_near(CNT, hclk_mhz * 500);

    qtest_system_reset(global_qtest);
    writel(DEMCR, BIT(24));
    writel(DWT_CTRL, 1);
    clock_step(MS);
    assert_near(DWT_CYCCNT, mcu->mhz * 1000);
    mcu_stop();
}

static void test_pin_interrupt(const void *data)
{
    const Mcu *mcu = data;
    uint32_t exti = mcu == &mcu_f4 ? 0x40013c00 : 0x40010400;

    start_locked(mcu);
    writel(exti + 0x08, BIT(1));
    writel(exti + 0x00, BIT(1));
    clock_step(FRAME_NS / 2);
    g_assert_cmphex(readl(exti + 0x14), ==, 0);
    clock_step(FRAME_NS / 2);
    g_assert_cmphex(readl(exti + 0x14), ==, BIT(1));
    writel(exti + 0x14, BIT(1));
    g_assert_cmphex(readl(exti + 0x14), ==, 0);
    mcu_stop();
}

/* The AHB has byte lanes, and an APB gets a narrow value in all of them. */
static void test_narrow_accesses(void)
{
    const uint32_t port_b = mcu_l4.port_a + 0x400;

    mcu_start(&mcu_l4);
    writew(port_b + 0x18, 0x00ff);
    writew(port_b + 0x1a, 0x000f);
    writeb(port_b + 0x15, 0x0c);
    g_assert_cmphex(readw(port_b + 0x14), ==, 0x0cf0);
    writew(ARR, 0x1234);
    g_assert_cmphex(readl(ARR), ==, 0x12341234);
    g_assert_cmphex(readb(ARR + 1), ==, 0x12);
    writeb(0x40022000, 4);
    g_assert_cmphex(readl(0x40022000), ==, 0x604);
    mcu_stop();
}

static void add_for_each(const char *name, GTestDataFunc test)
{
    static const Mcu *const mcus[] = { &mcu_l4, &mcu_f4, &mcu_f1 };

    for (size_t i = 0; i < ARRAY_SIZE(mcus); i++) {
        g_autofree char *path =
            g_strdup_printf("/stm32-timer/%s/%s", mcus[i]->board, name);

        qtest_add_data_func(path, mcus[i], test);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_for_each("time-base", test_time_base);
    add_for_each("lines", test_counts_lines);
    add_for_each("external-trigger", test_external_trigger);
    add_for_each("pwm-input", test_pwm_input_and_gate);
    add_for_each("pll", test_pll);
    add_for_each("pin-interrupt", test_pin_interrupt);
    qtest_add_func("/stm32-timer/narrow-accesses", test_narrow_accesses);
    return g_test_run();
}
