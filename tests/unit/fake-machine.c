/* SPDX-License-Identifier: MIT */
#include "fake-machine.h"

#include <string.h>

static bool in_ram(uint64_t address, size_t length)
{
    return address <= RAM_BYTES && length <= RAM_BYTES - address;
}

static bool dma_read(void *opaque, uint64_t address, void *data, size_t length)
{
    return in_ram(address, length) &&
           memcpy(data, ((Machine *)opaque)->ram + address, length);
}

static bool dma_write(void *opaque, uint64_t address, const void *data,
                      size_t length)
{
    return in_ram(address, length) &&
           memcpy(((Machine *)opaque)->ram + address, data, length);
}

static void set_irq(void *opaque, bool level)
{
    ((Machine *)opaque)->irq = level;
}

static void guest_error(void *opaque, const char *message)
{
    ((Machine *)opaque)->guest_errors++;
}

static bool i2c_start(void *opaque, uint8_t address, bool reading)
{
    Bench *bench = ((Machine *)opaque)->bench;

    return address == 0x4c &&
           vidadc_chip_i2c_start(bench->chip, reading, bench->now_ns);
}

static bool i2c_write(void *opaque, uint8_t byte)
{
    Bench *bench = ((Machine *)opaque)->bench;

    return vidadc_chip_i2c_write(bench->chip, byte, bench->now_ns);
}

static uint8_t i2c_read(void *opaque, bool acknowledge)
{
    Bench *bench = ((Machine *)opaque)->bench;

    return vidadc_chip_i2c_read(bench->chip, bench->now_ns);
}

static void i2c_stop(void *opaque)
{
    vidadc_chip_i2c_stop(((Machine *)opaque)->bench->chip);
}

void put(Machine *m, uint32_t offset, uint32_t value)
{
    vidadc_capture_write(m->capture, offset, value, m->bench->now_ns);
}

uint32_t get(Machine *m, uint32_t offset)
{
    return vidadc_capture_read(m->capture, offset);
}

void run_ms(Machine *m, int milliseconds)
{
    int64_t end_ns = m->bench->now_ns + milliseconds * VIDADC_NS_PER_MS, due_ns;

    while ((due_ns = vidadc_capture_run(m->capture, m->bench->now_ns)) <=
           end_ns) {
        m->bench->now_ns = MAX(m->bench->now_ns, due_ns);
    }
    m->bench->now_ns = end_ns;
}

Machine *machine_new(const char *chip, const char *source)
{
    Machine *m = g_new0(Machine, 1);
    Bench *bench = m->bench = bench_ready(chip, source);
    int fields = vidadc_mode_fields(bench->mode);

    m->capture =
        vidadc_capture_new(&(VidadcCaptureHost){ .opaque = m,
                                                 .dma_read = dma_read,
                                                 .dma_write = dma_write,
                                                 .set_irq = set_irq,
                                                 .guest_error = guest_error,
                                                 .i2c_start = i2c_start,
                                                 .i2c_write = i2c_write,
                                                 .i2c_read = i2c_read,
                                                 .i2c_stop = i2c_stop });
    vidadc_capture_connect(m->capture, &bench->pins);
    vidadc_capture_reset(m->capture, 0);
    put(m, REG(CROP_ORIGIN),
        (uint32_t)(bench->top / fields << 16 | bench->left));
    put(m, REG(CROP_SIZE),
        (uint32_t)(bench->mode->height / fields << 16 | bench->mode->width));
    put(m, REG(OUTPUT), REG(OUTPUT_RGB24) | REG(OUTPUT_WEAVE));
    put(m, REG(STRIDE), 3 * (uint32_t)bench->mode->width);
    run_ms(m, 200);
    return m;
}

void machine_free(Machine *m)
{
    g_free(m->capture);
    bench_free(m->bench);
    g_free(m);
}

void set_entry(Machine *m, int index, uint64_t address, uint32_t length)
{
    uint64_t words[] = { GUINT64_TO_LE(address), GUINT64_TO_LE(length) };

    memcpy(m->ram + LIST + 16 * index, words, sizeof(words));
}

uint32_t capture_list(Machine *m, uint32_t entries)
{
    put(m, REG(CONTROL), REG(CONTROL_FLUSH));
    put(m, REG(QUEUE_ADDR_LO), LIST);
    put(m, REG(QUEUE_PUSH), entries);
    put(m, REG(CONTROL), REG(CONTROL_RUN));
    run_ms(m, 100);
    return get(m, REG(DONE_STATUS));
}

uint32_t capture(Machine *m)
{
    set_entry(m, 0, BUFFER, RAM_BYTES - BUFFER);
    return capture_list(m, 1);
}
