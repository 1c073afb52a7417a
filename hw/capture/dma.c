/* SPDX-License-Identifier: MIT */
#include "capture/dma.h"

#include "capture/embedded-sync.h"

#include <string.h>

/* A position in a buffer. It only moves forward, so a field's work is bounded.
 */
typedef struct Cursor {
    const VidadcCapture *capture;
    uint32_t entries, index;
    uint64_t entry_offset; /* of entry number index, within the buffer */
} Cursor;

typedef struct Entry {
    uint64_t address;
    uint32_t length, reserved;
} Entry;

G_STATIC_ASSERT(sizeof(Entry) == VIDADC_CAP_LIST_ENTRY_BYTES);

/* Returns what went wrong, or NULL. */
static const char *write_row(Cursor *cursor, uint64_t offset, size_t length)
{
    const VidadcCaptureHost *host = &cursor->capture->host;
    const uint8_t *data = cursor->capture->row;

    while (length) {
        Entry entry;
        uint64_t into = offset - cursor->entry_offset, address;
        size_t part;

        if (cursor->index == cursor->entries) {
            return "the buffer is too small for the picture";
        }
        memcpy(&entry, cursor->capture->list[cursor->index], sizeof(entry));
        if (into >= GUINT32_FROM_LE(entry.length)) {
            cursor->entry_offset += GUINT32_FROM_LE(entry.length);
            cursor->index++;
            continue;
        }
        address = GUINT64_FROM_LE(entry.address) + into;
        part = (size_t)MIN(length, GUINT32_FROM_LE(entry.length) - into);
        if (address < into || address + part < address ||
            !host->dma_write(host->opaque, address, data, part)) {
            return "a piece of the buffer is not in RAM";
        }
        data += part;
        offset += part;
        length -= part;
    }
    return NULL;
}

/* Takes a copy, so that the picture cannot overwrite the list under us. */
static const char *read_list(VidadcCapture *capture, const VidadcBuffer *buffer)
{
    size_t length = (size_t)buffer->entries * VIDADC_CAP_LIST_ENTRY_BYTES;

    if (!buffer->entries || buffer->entries > VIDADC_CAP_LIST_MAX_ENTRIES) {
        return "the list is empty or has too many entries";
    }
    if (buffer->list_address + length < length ||
        !capture->host.dma_read(capture->host.opaque, buffer->list_address,
                                capture->list, length)) {
        return "the list is not in RAM";
    }
    return NULL;
}

static int crop(const VidadcCapture *capture, int offset, uint32_t mask)
{
    return (int)vidadc_field_get(capture->state.regs[offset / 4], mask);
}

uint32_t vidadc_dma_field(VidadcCapture *capture, const VidadcField *field,
                          const VidadcBuffer *buffer, int first_row,
                          int row_step)
{
    const uint32_t *regs = capture->state.regs;
    uint32_t input = regs[VIDADC_CAP_INPUT / 4];
    uint32_t output = regs[VIDADC_CAP_OUTPUT / 4];
    uint32_t format = output & VIDADC_CAP_OUTPUT_FORMAT;
    uint64_t stride = regs[VIDADC_CAP_STRIDE / 4];
    int x = crop(capture, VIDADC_CAP_CROP_ORIGIN, VIDADC_CAP_CROP_COLUMNS);
    int y = crop(capture, VIDADC_CAP_CROP_ORIGIN, VIDADC_CAP_CROP_ROWS);
    int width = crop(capture, VIDADC_CAP_CROP_SIZE, VIDADC_CAP_CROP_COLUMNS);
    int height = crop(capture, VIDADC_CAP_CROP_SIZE, VIDADC_CAP_CROP_ROWS);
    int row_bytes = vidadc_row_bytes(format, width);
    Cursor cursor = { .capture = capture, .entries = buffer->entries };
    VidadcField framed = *field;
    const char *mistake;
    bool whole = true;

    if (row_bytes < 0) {
        mistake = "OUTPUT has an unknown format";
    } else if (stride < (uint64_t)row_bytes) {
        mistake = "STRIDE is shorter than a row";
    } else {
        mistake = read_list(capture, buffer);
    }
    if (input & VIDADC_CAP_INPUT_EMBEDDED) {
        whole = vidadc_follow_sav(&capture->unpacker, &capture->pins, &framed,
                                  input, y);
    }
    for (int row = 0; row < height && !mistake; row++) {
        whole &= vidadc_unpack_row(&capture->unpacker, &capture->pins, &framed,
                                   input, x, y + row, width);
        if (output & VIDADC_CAP_OUTPUT_MATRIX) {
            vidadc_apply_matrix(&capture->unpacker,
                                &regs[VIDADC_CAP_MATRIX / 4], width);
        }
        vidadc_pack_row(capture->row, &capture->unpacker, format, width);
        mistake =
            write_row(&cursor, (uint64_t)(first_row + row * row_step) * stride,
                      (size_t)row_bytes);
    }
    if (mistake) {
        capture->host.guest_error(capture->host.opaque, mistake);
        return VIDADC_CAP_DONE_DMA_ERROR;
    }
    return whole ? 0 : VIDADC_CAP_DONE_SHORT;
}
