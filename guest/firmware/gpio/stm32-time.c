/* SPDX-License-Identifier: MIT */
/* Measuring and sleeping, which are the same on each STM32. */
#include "stm32.h"

#define SYSTICK_CONTROL REGISTER(0xe000e010)
#define SYSTICK_CONTROL_INTERRUPT_ON_CPU_CLOCK 0x7u
#define SYSTICK_RELOAD REGISTER(0xe000e014)
#define SYSTICK_CURRENT REGISTER(0xe000e018)

static uint32_t cpu_mhz;
static volatile uint32_t ticks_ms, fields;
/* At the last three VSOUT edges, the newest first */
static volatile struct {
    uint32_t lines, cycles;
} marks[3];

void stm32_on_tick(void)
{
    ticks_ms++;
}

void stm32_mark_field(uint32_t lines, uint32_t cycles)
{
    marks[2] = marks[1];
    marks[1] = marks[0];
    marks[0].lines = lines;
    marks[0].cycles = cycles;
    fields++;
}

bool board_measure(TwoFields *measured)
{
    uint32_t start_ms = ticks_ms;

    fields = 0;
    while (fields < 3) {
        if (ticks_ms - start_ms > MEASURE_TIMEOUT_US / 1000) {
            return false;
        }
        __asm__ volatile("wfi");
    }
    /* The F1's counter has 16 bits. */
    *measured = (TwoFields){ (uint16_t)(marks[0].lines - marks[2].lines),
                             (marks[0].cycles - marks[2].cycles) / cpu_mhz };
    return true;
}

void board_sleep_ms(uint32_t time_ms)
{
    for (uint32_t start_ms = ticks_ms; ticks_ms - start_ms <= time_ms;) {
        __asm__ volatile("wfi");
    }
}

void stm32_start_ticks(uint32_t hclk_mhz)
{
    cpu_mhz = hclk_mhz;
    SYSTICK_RELOAD = cpu_mhz * 1000 - 1;
    SYSTICK_CURRENT = 0;
    SYSTICK_CONTROL = SYSTICK_CONTROL_INTERRUPT_ON_CPU_CLOCK;
}
