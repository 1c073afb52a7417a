/* SPDX-License-Identifier: MIT */
#include "board.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "capture/capture-regs.h"
#include "capture/capture.h"
#include "chip/chip.h"

/* The card sees a list of one entry at address 0, and the buffer after it. */
#define BUFFER_ADDRESS VIDADC_CAP_LIST_ENTRY_BYTES

static VidadcSource *source;
static VidadcChip *chip;
static VidadcCapture *card;
static int64_t now_ns;
static uint8_t *memory;
static size_t memory_bytes;

static void must(bool succeeded, GError *const *error)
{
    if (!succeeded) {
        errx(EXIT_FAILURE, "%s", (*error)->message);
    }
}

static bool dma_read(void *opaque, uint64_t address, void *data, size_t length)
{
    return address + length <= memory_bytes &&
           memcpy(data, memory + address, length);
}

static bool dma_write(void *opaque, uint64_t address, const void *data,
                      size_t length)
{
    return address + length <= memory_bytes &&
           memcpy(memory + address, data, length);
}

static void set_irq(void *opaque, bool level)
{
}

static void guest_error(void *opaque, const char *message)
{
    errx(EXIT_FAILURE, "the card says: %s", message);
}

static void set_source(const char *list)
{
    g_auto(GStrv) items = g_strsplit(list, ",", -1);
    GError *error = NULL;

    for (char **item = items; *item; item++) {
        g_auto(GStrv) pair = g_strsplit(*item, "=", 2);

        must(vidadc_source_set(source, pair[0], pair[1] ? pair[1] : "", now_ns,
                               &error),
             &error);
    }
}

void board_start(const char *chip_list, const char *source_list)
{
    static const VidadcCaptureHost host = { .dma_read = dma_read,
                                            .dma_write = dma_write,
                                            .set_irq = set_irq,
                                            .guest_error = guest_error };
    g_auto(GStrv) items = g_strsplit(chip_list, ",", -1);
    GError *error = NULL;
    const VidadcChipModel *model = vidadc_chip_model_find(items[0], &error);
    VidadcPins pins;

    must(model, &error);
    source = vidadc_source_new();
    set_source(source_list);
    must(vidadc_source_start(source, 0, &error), &error);

    chip = vidadc_chip_new(model);
    for (char **item = items + 1; *item; item++) {
        g_auto(GStrv) pair = g_strsplit(*item, "=", 2);

        must(vidadc_chip_set(chip, pair[0], pair[1] ? pair[1] : "", &error),
             &error);
    }
    vidadc_chip_start(chip, vidadc_source_signal(source), NULL, 0);

    pins = vidadc_chip_pins(chip);
    card = vidadc_capture_new(&host);
    vidadc_capture_connect(card, &pins);
    vidadc_capture_reset(card, 0);
}

void board_set_source(const char *source_list)
{
    set_source(source_list);
    vidadc_chip_input_changed(chip, now_ns);
}

const char *board_chip_name(void)
{
    return vidadc_chip_model(chip)->name;
}

char *board_findings(void)
{
    return vidadc_chip_findings(chip, source, now_ns);
}

int64_t board_now_ms(void)
{
    return now_ns / VIDADC_NS_PER_MS;
}

void board_sleep_ms(int milliseconds)
{
    int64_t end_ns = now_ns + milliseconds * VIDADC_NS_PER_MS, due_ns;

    while ((due_ns = vidadc_capture_run(card, now_ns)) <= end_ns) {
        now_ns = MAX(now_ns, due_ns);
    }
    now_ns = end_ns;
}

static void send_address(uint8_t address)
{
    if (!vidadc_chip_i2c_start(chip, false, now_ns) ||
        !vidadc_chip_i2c_write(chip, address, now_ns)) {
        errx(EXIT_FAILURE, "the chip refuses register %02x", address);
    }
}

uint8_t board_read_chip(uint8_t address)
{
    uint8_t value;

    send_address(address);
    vidadc_chip_i2c_start(chip, true, now_ns);
    value = vidadc_chip_i2c_read(chip, now_ns);
    vidadc_chip_i2c_stop(chip);
    return value;
}

void board_write_chip(uint8_t address, uint8_t value)
{
    send_address(address);
    vidadc_chip_i2c_write(chip, value, now_ns);
    vidadc_chip_i2c_stop(chip);
}

uint32_t board_read_card(uint32_t offset)
{
    return vidadc_capture_read(card, offset);
}

void board_write_card(uint32_t offset, uint32_t value)
{
    vidadc_capture_write(card, offset, value, now_ns);
}

uint8_t *board_queue_buffer(size_t bytes)
{
    const uint64_t entry[] = { GUINT64_TO_LE(BUFFER_ADDRESS),
                               GUINT64_TO_LE(bytes) };

    memory_bytes = BUFFER_ADDRESS + bytes;
    memory = g_realloc(memory, memory_bytes);
    memcpy(memory, entry, sizeof(entry));
    board_write_card(VIDADC_CAP_QUEUE_PUSH, 1);
    return memory + BUFFER_ADDRESS;
}
