/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The nRF51's timers, GPIOTE, PPI and clock control. */
#include "qemu/osdep.h"
#include "microbit.h"

#define START 0x000
#define STOP 0x004
#define COUNT 0x008
#define CLEAR 0x00c
#define SHUTDOWN 0x010
#define CAPTURE(n) (0x040 + 4 * (n))
#define COMPARE(n) (0x140 + 4 * (n))
#define MODE 0x504
#define BITMODE 0x508
#define PRESCALER 0x510
#define CC(n) (0x540 + 4 * (n))
#define SHORT_CLEAR(n) (1 << (n))
#define SHORT_STOP(n) (0x100 << (n))
#define INT_COMPARE(n) (0x10000 << (n))

#define OUT(n) (GPIOTE + 4 * (n))
#define IN(n) (GPIOTE + 0x100 + 4 * (n))
#define PORT (GPIOTE + 0x17c)
#define CONFIG(n) (GPIOTE + 0x510 + 4 * (n))
enum {
    EVENT = 1,
    TASK = 3,
    RISE = 1 << 16,
    FALL = 2 << 16,
    INIT_HIGH = 1 << 20
};

#define GROUP_ENABLE(n) (PPI + 8 * (n))
#define GROUP_DISABLE(n) (PPI + 4 + 8 * (n))
#define GROUP(n) (PPI + 0x800 + 4 * (n))

/* VESA's 800x600@60: 1056 clocks of 25 ns, and 128 of them for sync */
#define LINE_NS INT64_C(26400)
#define LINES 628
#define FRAME_NS (LINES * LINE_NS)

static void lock_chip(void)
{
    microbit_set("adc", "poke", "01=41 02=f0 03=68 07=80 0e=44");
    /* Into the middle of a line, and of a frame */
    clock_step(3 * FRAME_NS + 100 * LINE_NS + LINE_NS / 2);
}

static void watch(int channel, int pin, uint32_t edges)
{
    writel(CONFIG(channel), EVENT | pin << 8 | edges);
}

static uint32_t count_of(uint32_t timer)
{
    writel(timer + CAPTURE(3), 1);
    return readl(timer + CC(3));
}

static void count_events(uint32_t timer, int channel, uint32_t event)
{
    writel(timer + MODE, 1);
    writel(timer + START, 1);
    microbit_connect(channel, event, timer + COUNT);
}

static void test_timer_mode(void)
{
    g_assert_cmpuint(readl(TIMER0 + PRESCALER), ==, 4);
    writel(TIMER0 + START, 1);
    clock_step(100 * US);
    writel(TIMER0 + STOP, 1);
    clock_step(100 * US);
    g_assert_cmpuint(count_of(TIMER0), ==, 100);
    writel(TIMER0 + START, 1);
    clock_step(50 * US);
    g_assert_cmpuint(count_of(TIMER0), ==, 150);
    writel(TIMER0 + SHUTDOWN, 1);
    g_assert_cmpuint(count_of(TIMER0), ==, 0);

    /* Only TIMER0 has more than 16 bits. */
    for (uint32_t timer = TIMER0; timer <= TIMER2; timer += TIMER1 - TIMER0) {
        writel(timer + BITMODE, 3);
        writel(timer + START, 1);
        clock_step(70 * MS);
        g_assert_cmpuint(count_of(timer), ==,
                         timer == TIMER0 ? 70000 : 70000 - 65536);
    }
}

static void test_compare_and_shorts(void)
{
    writel(TIMER1 + CC(0), 30);
    writel(TIMER1 + CC(1), 100);
    writel(TIMER1 + SHORTS, SHORT_CLEAR(1));
    writel(TIMER1 + INTENSET, INT_COMPARE(0));
    writel(TIMER1 + START, 1);
    /* The period holds, although nobody clears its event. */
    clock_step(1029 * US);
    g_assert_true(microbit_take(TIMER1 + COMPARE(0)));
    clock_step(US - 1);
    g_assert_false(microbit_interrupts(TIMER1));
    clock_step(1);
    g_assert_true(microbit_interrupts(TIMER1));
    g_assert_false(readl(TIMER1 + COMPARE(2)));

    writel(TIMER1 + SHORTS, SHORT_STOP(1));
    clock_step(MS);
    g_assert_cmpuint(count_of(TIMER1), ==, 100);
}

static void test_counter_mode(void)
{
    writel(TIMER2 + MODE, 1);
    writel(TIMER2 + BITMODE, 1);
    writel(TIMER2 + COUNT, 1);
    g_assert_cmpuint(count_of(TIMER2), ==, 0);
    writel(TIMER2 + START, 1);
    clock_step(MS);
    for (int i = 0; i < 258; i++) {
        g_assert_cmpuint(readl(TIMER2 + COMPARE(0)), ==, i >= 256);
        writel(TIMER2 + COUNT, 1);
    }
    g_assert_cmpuint(count_of(TIMER2), ==, 2);
}

static void test_lines_of_a_frame(void)
{
    lock_chip();
    /* HSOUT's rise may come in the same cycle as VSOUT's edge. */
    watch(0, PIN_HSOUT, FALL);
    watch(1, PIN_VSOUT, FALL);
    count_events(TIMER1, 0, IN(0));
    microbit_connect(1, IN(1), TIMER1 + CLEAR);
    microbit_connect(2, IN(1), TIMER1 + CAPTURE(0));
    clock_step(3 * FRAME_NS);
    g_assert_cmpuint(readl(TIMER1 + CC(0)), ==, LINES);

    microbit_set("src", "mode", "640x480@60");
    microbit_set("adc", "poke", "01=31 02=f0 03=28 07=60");
    clock_step(100 * MS);
    g_assert_cmpuint(readl(TIMER1 + CC(0)), ==, 525);
    g_assert_cmpint(microbit_remarks(""), ==, 0);
}

static void test_period_and_width_of_hsout(void)
{
    lock_chip();
    writel(TIMER0 + PRESCALER, 0);
    writel(TIMER0 + START, 1);
    watch(0, PIN_HSOUT, RISE);
    watch(1, PIN_HSOUT, FALL);
    microbit_connect(0, IN(0), TIMER0 + CLEAR);
    microbit_connect(1, IN(0), TIMER0 + CAPTURE(0));
    microbit_connect(2, IN(1), TIMER0 + CAPTURE(1));
    clock_step(10 * LINE_NS);
    /* 422.4 and 51.2 cycles of 16 MHz */
    g_assert_cmpuint(readl(TIMER0 + CC(0)) - 422, <=, 1);
    g_assert_cmpuint(readl(TIMER0 + CC(1)) - 51, <=, 1);
}

static void test_an_interrupt_after_so_many_lines(void)
{
    int wakes = 0;
    int64_t start_ns, now_ns;

    lock_chip();
    watch(0, PIN_HSOUT, RISE);
    count_events(TIMER2, 0, IN(0));
    writel(TIMER2 + CC(0), 5000);
    writel(TIMER2 + INTENSET, INT_COMPARE(0));
    start_ns = now_ns = clock_step(1);
    for (; !microbit_interrupts(TIMER2) && wakes < 5000; wakes++) {
        now_ns = clock_step_next();
    }
    g_assert_cmpint((now_ns - start_ns) / LINE_NS, ==, 4999);
    g_assert_cmpuint(count_of(TIMER2), ==, 5000);
    g_assert_cmpint(wakes, <, 500);
}

static void test_edges_and_groups(void)
{
    lock_chip();
    watch(0, PIN_HSOUT, RISE | FALL);
    g_assert_false(readl(IN(0)));
    count_events(TIMER1, 5, IN(0));
    clock_step(10 * LINE_NS);
    g_assert_cmpuint(count_of(TIMER1), ==, 20);

    /* The channel switches itself off. */
    writel(GROUP(2), 1 << 5);
    writel(TIMER1 + CC(0), 25);
    microbit_connect(6, TIMER1 + COMPARE(0), GROUP_DISABLE(2));
    clock_step(10 * LINE_NS);
    g_assert_cmpuint(count_of(TIMER1), ==, 25);
    g_assert_cmphex(readl(PPI_CHEN), ==, 1 << 6);
    writel(GROUP_ENABLE(2), 1);
    clock_step(LINE_NS);
    g_assert_cmpuint(count_of(TIMER1), ==, 27);

    writel(GPIOTE + INTENSET, 1);
    g_assert_true(microbit_interrupts(GPIOTE));
    watch(0, 5, RISE | FALL);
    g_assert_true(microbit_take(IN(0)));
    clock_step(10 * LINE_NS);
    g_assert_false(microbit_interrupts(GPIOTE));
    g_assert_cmpuint(count_of(TIMER1), ==, 27);
    g_assert_cmpint(microbit_remarks("P0.5, which has no wire"), ==, 1);
}

static void test_port_event(void)
{
    lock_chip();
    /* GPIO last heard of HSOUT during a pulse. */
    clock_step(LINE_NS / 2 + US);
    writel(GPIO_PIN_CNF(PIN_HSOUT), 0);
    g_assert_cmphex(readl(GPIO_IN), ==, 1 << PIN_HSOUT);
    clock_step(LINE_NS / 2);
    writel(GPIO_PIN_CNF(PIN_HSOUT), 2 << 16);
    writel(GPIOTE + INTENSET, 1u << 31);
    count_events(TIMER1, 0, PORT);
    clock_step(US);
    g_assert_false(microbit_interrupts(GPIOTE));
    clock_step(10 * LINE_NS);
    g_assert_true(microbit_interrupts(GPIOTE));
    g_assert_cmpuint(count_of(TIMER1), ==, 10);
}

static void test_a_timer_toggles_a_pin(void)
{
    writel(GPIO_PIN_CNF(PIN_SCL), 0);
    writel(CONFIG(2), TASK | PIN_SCL << 8 | FALL | INIT_HIGH);
    g_assert_cmphex(readl(GPIO_IN), ==, 1 << PIN_SCL);
    writel(OUT(2), 1);
    writel(OUT(2), 1);
    g_assert_cmphex(readl(GPIO_IN), ==, 0);

    writel(CONFIG(2), TASK | PIN_SCL << 8 | RISE | FALL);
    writel(TIMER0 + CC(0), 10);
    writel(TIMER0 + SHORTS, SHORT_CLEAR(0));
    microbit_connect(0, TIMER0 + COMPARE(0), OUT(2));
    writel(TIMER0 + START, 1);
    clock_step(5 * US);
    for (int i = 0; i < 6; i++) {
        g_assert_cmphex(readl(GPIO_IN), ==, i % 2 << PIN_SCL);
        clock_step(10 * US);
    }
}

static void test_a_loop_takes_a_cycle_each_time(void)
{
    writel(TIMER1 + CC(0), 1);
    writel(TIMER1 + SHORTS, SHORT_CLEAR(0));
    count_events(TIMER1, 0, TIMER1 + COMPARE(0));
    count_events(TIMER2, 1, TIMER1 + COMPARE(0));
    writel(TIMER1 + COUNT, 1);
    clock_step(MS);
    g_assert_cmpuint(count_of(TIMER2), ==, 16000);
}

static void test_clock_control(void)
{
    g_assert_cmphex(readl(CLOCK + 0x40c), ==, 0x10000);
    g_assert_false(readl(CLOCK + 0x100) || readl(CLOCK + 0x104));
    writel(CLOCK + INTENSET, 1);
    writel(CLOCK + 0x000, 1);
    g_assert_true(microbit_interrupts(CLOCK));
    g_assert_true(microbit_take(CLOCK + 0x100));
    g_assert_cmphex(readl(CLOCK + 0x40c), ==, 0x10001);
    writel(CLOCK + 0x518, 2);
    writel(CLOCK + 0x008, 1);
    g_assert_true(microbit_take(CLOCK + 0x104));
    g_assert_false(microbit_interrupts(CLOCK));
    g_assert_cmphex(readl(CLOCK + 0x418), ==, 0x10002);
}

#define ONE_OF(...)                                       \
    ((const uint32_t[]){ __VA_ARGS__ })[g_rand_int_range( \
        rand, 0, G_N_ELEMENTS(((const uint32_t[]){ __VA_ARGS__ })))]

static uint32_t any_part(GRand *rand)
{
    return ONE_OF(TWI0, TWI0, TWI1, GPIOTE, TIMER0, TIMER1, TIMER2, PPI, CLOCK);
}

static uint32_t any_task(GRand *rand)
{
    return any_part(rand) + ONE_OF(0, 0, 4, 8, 8, 0xc, 0x14, 0x1c, 0x20, 0x40);
}

static uint32_t any_event(GRand *rand)
{
    return any_part(rand) + ONE_OF(0x100, 0x104, 0x108, 0x11c, 0x138, 0x140,
                                   0x140, 0x144, 0x17c);
}

static void do_anything(GRand *rand)
{
    uint32_t part = any_part(rand),
             pin = ONE_OF(PIN_SCL, PIN_SDA, PIN_HSOUT, PIN_VSOUT);
    uint32_t noise = g_rand_int(rand);
    uint32_t value = ONE_OF(0, 1, 1, 2, 5, CHIP, pin, noise);

    switch (g_rand_int_range(rand, 0, 10)) {
    case 0:
        microbit_connect((int)noise & 15, any_event(rand),
                         ONE_OF(any_task(rand), any_task(rand), noise));
        break;
    case 1:
        writel(CONFIG(noise >> 30), (noise & 0x130003) | pin << 8);
        break;
    case 2:
        writel(GPIO_PIN_CNF(pin), noise & 0x3070f);
        break;
    case 3:
        writel(part + ONE_OF(SHORTS, INTENSET, 0x500, 0x504, 0x508, 0x50c,
                             0x510, 0x51c, 0x524, 0x540, 0x544, 0x588, 0x800),
               value);
        break;
    case 4:
        writel(any_event(rand), 0);
        readl(part + 0x518);
        break;
    case 5:
        writeb(part + noise % 0x1000, value);
        readw(part + noise % 0xfff);
        writel(part + POWER, noise % 32 != 0);
        break;
    case 6:
        /* Chance alone would seldom get as far as the chip. */
        part = ONE_OF(TWI0, TWI0, TWI1);
        writel(part + 0x508, PIN_SCL);
        writel(part + 0x50c, PIN_SDA);
        writel(part + 0x588, CHIP);
        writel(part + 0x500, noise % 4 ? 5 : 0);
        break;
    case 7:
        clock_step(1 + noise % (100 * US));
        break;
    default:
        writel(any_task(rand), 1);
    }
}

/* Run with "-m slow" for the long form. */
static void test_random_sequences(void)
{
    for (guint32 seed = 0; seed < (g_test_slow() ? 300 : 10); seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed(seed);

        for (int step = 0; step < 600; step++) {
            do_anything(rand);
        }
        qtest_system_reset(global_qtest);
    }
    lock_chip();
    watch(0, PIN_HSOUT, RISE);
    count_events(TIMER1, 0, IN(0));
    clock_step(FRAME_NS);
    g_assert_cmpuint(count_of(TIMER1), ==, LINES);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    microbit_add_test("/timer/timer-mode", test_timer_mode);
    microbit_add_test("/timer/compare", test_compare_and_shorts);
    microbit_add_test("/timer/counter-mode", test_counter_mode);
    microbit_add_test("/ppi/lines-of-a-frame", test_lines_of_a_frame);
    microbit_add_test("/ppi/period-and-width", test_period_and_width_of_hsout);
    microbit_add_test("/ppi/interrupt", test_an_interrupt_after_so_many_lines);
    microbit_add_test("/ppi/groups", test_edges_and_groups);
    microbit_add_test("/ppi/loop", test_a_loop_takes_a_cycle_each_time);
    microbit_add_test("/gpiote/port", test_port_event);
    microbit_add_test("/gpiote/output", test_a_timer_toggles_a_pin);
    microbit_add_test("/clock", test_clock_control);
    microbit_add_test("/random", test_random_sequences);
    return g_test_run();
}
