/* SPDX-License-Identifier: MIT */
/* The capture device's side of the rig. */
#include "rig.h"

#include <string.h>

/* Lists that overlap can take any frame; after this much, memory says no. */
#define MAX_DMA_BYTES (1 << 20)
#define MAX_FIELDS_A_STEP 6
#define MAX_CROP_ROWS 8
#define LIST_SLOTS 16

static uint8_t *reach(Rig *rig, uint64_t address, size_t length)
{
    g_assert_true(rig->running);
    rig->dma_bytes += (int64_t)length + 1;
    return address <= RIG_RAM_BYTES && length <= RIG_RAM_BYTES - address &&
                   rig->dma_bytes <= MAX_DMA_BYTES
               ? rig->ram + address
               : NULL;
}

static bool dma_read(void *rig, uint64_t address, void *data, size_t length)
{
    const uint8_t *ram = reach(rig, address, length);

    return ram && memcpy(data, ram, length);
}

static bool dma_write(void *rig, uint64_t address, const void *data,
                      size_t length)
{
    uint8_t *ram = reach(rig, address, length);

    return ram && memcpy(ram, data, length);
}

static void set_irq(void *rig, bool level)
{
    rig_see_number(rig, level);
}

static void guest_error(void *rig, const char *message)
{
    g_assert_true(message[0] && !strchr(message, '\n'));
}

static bool i2c_start(void *opaque, uint8_t address, bool reading)
{
    Bench *bench = ((Rig *)opaque)->bench;

    return address == vidadc_chip_address(bench->chip) &&
           vidadc_chip_i2c_start(bench->chip, reading, bench->now_ns);
}

static bool i2c_write(void *opaque, uint8_t byte)
{
    Bench *bench = ((Rig *)opaque)->bench;

    return vidadc_chip_i2c_write(bench->chip, byte, bench->now_ns);
}

static uint8_t i2c_read(void *opaque, bool acknowledge)
{
    Bench *bench = ((Rig *)opaque)->bench;

    return vidadc_chip_i2c_read(bench->chip, bench->now_ns);
}

static void i2c_stop(void *opaque)
{
    vidadc_chip_i2c_stop(((Rig *)opaque)->bench->chip);
}

void rig_add_capture(Rig *rig)
{
    rig->capture = vidadc_capture_new(&(VidadcCaptureHost){
        .opaque = rig,
        .dma_read = dma_read,
        .dma_write = dma_write,
        .set_irq = set_irq,
        .guest_error = guest_error,
        .i2c_start = i2c_start,
        .i2c_write = i2c_write,
        .i2c_read = i2c_read,
        .i2c_stop = i2c_stop,
    });
    vidadc_capture_connect(rig->capture, &rig->bench->pins);
    vidadc_capture_reset(rig->capture, rig->bench->now_ns);
}

static void put(Rig *rig, uint32_t offset, uint64_t value)
{
    vidadc_capture_write(rig->capture, offset, (uint32_t)value,
                         rig->bench->now_ns);
}

static uint32_t take_offset(Input *input)
{
    uint32_t word = take_byte(input);

    return 4 * (word & 0x80 ? word * 4 + 3
                            : word % (VIDADC_CAP_I2C_COMMAND / 4 + 2));
}

static void write_register(Rig *rig, Input *input)
{
    uint32_t offset = take_offset(input);

    put(rig, offset, take_number(input));
}

static void read_register(Rig *rig, Input *input)
{
    rig_see_number(rig, vidadc_capture_read(rig->capture, take_offset(input)));
}

static void command_i2c(Rig *rig, Input *input)
{
    put(rig, VIDADC_CAP_I2C_CONTROL, VIDADC_CAP_I2C_CONTROL_ENABLE);
    put(rig, VIDADC_CAP_I2C_DATA, take_byte(input));
    put(rig, VIDADC_CAP_I2C_COMMAND, take_byte(input));
}

/* Pieces may overlap each other and the lists, or lie outside memory. */
static void push_list(Rig *rig, Input *input)
{
    uint32_t first = take_byte(input) % LIST_SLOTS;
    uint32_t count = 1 + take_byte(input) % 4;

    for (size_t slot = first; slot < first + count; slot++) {
        uint64_t address = GUINT64_TO_LE(take_number(input));
        uint64_t length = GUINT64_TO_LE(take_number(input));
        uint8_t *entry = rig->ram + slot * VIDADC_CAP_LIST_ENTRY_BYTES;

        memcpy(entry, &address, sizeof(address));
        memcpy(entry + sizeof(address), &length, sizeof(length));
    }
    put(rig, VIDADC_CAP_QUEUE_ADDR_LO,
        (uint64_t)first * VIDADC_CAP_LIST_ENTRY_BYTES);
    for (int again = take_byte(input) % 8; again >= 0; again--) {
        put(rig, VIDADC_CAP_QUEUE_PUSH, count);
    }
}

/* Settings that fit together, for the other steps to spoil. */
static void start_capture(Rig *rig, Input *input)
{
    uint64_t width = take_number(input) & VIDADC_CAP_CROP_COLUMNS;
    uint64_t rows = 1 + take_byte(input) % MAX_CROP_ROWS;

    put(rig, VIDADC_CAP_CROP_SIZE, width | rows << 16);
    put(rig, VIDADC_CAP_STRIDE, 4 * width);
    put(rig, VIDADC_CAP_INPUT, take_byte(input));
    put(rig, VIDADC_CAP_OUTPUT, take_byte(input));
    put(rig, VIDADC_CAP_CONTROL, VIDADC_CAP_CONTROL_RUN);
}

static void run_fields(Rig *rig, Input *input)
{
    int64_t *now_ns = &rig->bench->now_ns;
    uint32_t level;

    rig->running = true;
    for (int i = take_byte(input) % MAX_FIELDS_A_STEP; i >= 0; i--) {
        int64_t due_ns = vidadc_capture_run(rig->capture, *now_ns);

        *now_ns = MAX(*now_ns, due_ns);
    }
    rig->running = false;
    level = vidadc_capture_read(rig->capture, VIDADC_CAP_QUEUE_LEVEL);
    g_assert_cmpint(vidadc_field_get(level, VIDADC_CAP_QUEUE_LEVEL_WAITING) +
                        vidadc_field_get(level, VIDADC_CAP_QUEUE_LEVEL_DONE),
                    <=, VIDADC_CAP_QUEUE_DEPTH);
    rig_see_number(rig, level);
}

static void disturb_capture(Rig *rig, Input *input)
{
    g_autofree char *value = NULL;
    const char *name =
        rig_take_setting(vidadc_capture_fault_properties, input, &value);

    if (take_byte(input) & 1) {
        vidadc_capture_reset(rig->capture, rig->bench->now_ns);
    } else {
        vidadc_faults_set(vidadc_capture_fault_properties,
                          &rig->capture->faults, name, value, NULL);
    }
}

void rig_capture_step(Rig *rig, Input *input)
{
    static void (*const steps[])(Rig *, Input *) = {
        write_register, write_register, read_register, command_i2c,
        push_list,      start_capture,  run_fields,    disturb_capture,
    };

    TAKE_ONE_OF(input, steps)(rig, input);
}
