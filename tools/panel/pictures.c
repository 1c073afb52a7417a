/* SPDX-License-Identifier: MIT */
#include "panel/pictures.h"

#include <math.h>
#include <string.h>

#define MIN_ROOM_PIXELS 64
#define LENS_COLUMNS 13
#define LENS_ROWS 7
#define EDGE_REACH 5

static const uint8_t *row_of(const Frame *frame, int y)
{
    return (const uint8_t *)g_bytes_get_data(frame->rgb, NULL) +
           (size_t)y * frame->width * VIDADC_CHANNELS;
}

/* Black outside the picture */
static const uint8_t *pixel_of(const Frame *frame, int x, int y)
{
    static const uint8_t black[VIDADC_CHANNELS];

    return x >= 0 && x < frame->width && y >= 0 && y < frame->height
               ? row_of(frame, y) + x * VIDADC_CHANNELS
               : black;
}

/*
 * The root of the mean square is about what an eye makes of small pixels. In a
 * plain mean, sharp stripes and blurred ones would be the same grey.
 */
static void reduce_row(const Frame *frame, int factor, int y,
                       uint32_t *restrict squares, uint8_t *restrict out)
{
    int samples = frame->width * VIDADC_CHANNELS, width = frame->width / factor;
    float share = 1.0F / (float)(factor * factor);

    memset(squares, 0, samples * sizeof(*squares));
    for (int row = y * factor; row < (y + 1) * factor; row++) {
        const uint8_t *restrict in = row_of(frame, row);

        for (int i = 0; i < samples; i++) {
            squares[i] += (uint16_t)(in[i] * in[i]);
        }
    }
    for (int x = 0; x < width; x++) {
        uint32_t sums[VIDADC_CHANNELS] = { 0 };

        for (int column = 0; column < factor; column++) {
            for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
                sums[channel] += *squares++;
            }
        }
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            *out++ = (uint8_t)sqrtf((float)sums[channel] * share + 0.5F);
        }
    }
}

static int room_for(const Request *request, const char *key)
{
    return *request_text(request, key)
               ? request_number(request, key, MIN_ROOM_PIXELS, INT_MAX)
               : INT_MAX;
}

Frame picture_reduce(const Frame *frame, const Request *request)
{
    int factor = MAX(frame->width / room_for(request, "width"),
                     frame->height / room_for(request, "height"));
    g_autofree uint32_t *squares = NULL;
    size_t row_bytes;
    uint8_t *rgb;
    Frame small;

    factor = MIN(factor, MIN(frame->width, frame->height));
    if (factor <= 1) {
        return (Frame){ frame->width, frame->height, g_bytes_ref(frame->rgb) };
    }
    small = (Frame){ frame->width / factor, frame->height / factor, NULL };
    row_bytes = (size_t)small.width * VIDADC_CHANNELS;
    rgb = g_malloc_n(small.height, row_bytes);
    squares = g_new(uint32_t, frame->width * VIDADC_CHANNELS);
    for (int y = 0; y < small.height; y++) {
        reduce_row(frame, factor, y, squares, rgb + y * row_bytes);
    }
    small.rgb = g_bytes_new_take(rgb, small.height * row_bytes);
    return small;
}

static int squared_error(const uint8_t *a, const uint8_t *b)
{
    int sum = 0;

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
}

/* JSON has no infinity, so equal pictures get no PSNR. */
static void compare(JsonObject *object, const Frame *a, const Frame *b)
{
    double db = frame_psnr_db(a, b);

    json_object_set_boolean_member(object, "equal", isinf(db));
    if (!isinf(db)) {
        json_object_set_double_member(object, "psnrDb", db);
    }
}

static int64_t edge_before(const Frame *frame, int x, int y)
{
    return x > 0 && x < frame->width
               ? squared_error(pixel_of(frame, x - 1, y), pixel_of(frame, x, y))
               : 0;
}

/* -1 if the row is flat */
static int find_edges(const Frame *frame, int y)
{
    int64_t sum = 0, best = 0;
    int column = -1;

    for (int x = -EDGE_REACH; x < frame->width; x++) {
        int64_t score;

        sum += edge_before(frame, x + EDGE_REACH, y) -
               edge_before(frame, x - EDGE_REACH, y);
        /* An edge in the middle counts twice, so a lone one ends up there. */
        score = sum + edge_before(frame, x, y);
        if (score > best) {
            best = score;
            column = x;
        }
    }
    return column;
}

/* Its codes are those of @frame, or with @other their distance from that's. */
static JsonObject *describe_side(const Frame *shown, const Frame *frame,
                                 const Frame *other, int x, int y)
{
    uint8_t lens[LENS_ROWS * LENS_COLUMNS][VIDADC_CHANNELS];
    JsonObject *object = json_object_new();
    JsonArray *codes = json_array_new();
    g_autofree char *base64 = NULL;

    for (int i = 0; i < LENS_ROWS * LENS_COLUMNS; i++) {
        memcpy(lens[i],
               pixel_of(shown, x + i % LENS_COLUMNS - LENS_COLUMNS / 2,
                        y + i / LENS_COLUMNS - LENS_ROWS / 2),
               VIDADC_CHANNELS);
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        json_array_add_int_element(
            codes, abs(pixel_of(frame, x, y)[channel] -
                       (other ? pixel_of(other, x, y)[channel] : 0)));
    }
    base64 = g_base64_encode(lens[0], sizeof(lens));
    json_object_set_int_member(object, "width", shown->width);
    json_object_set_int_member(object, "height", shown->height);
    json_object_set_boolean_member(object, "isDifference", other != NULL);
    json_object_set_array_member(object, "codes", codes);
    json_object_set_string_member(object, "lens", base64);
    json_object_set_int_member(object, "lensColumns", LENS_COLUMNS);
    return object;
}

/* Pictures of different sizes show one place at different pixels. */
static int right_place(const Request *request, const char *key, int otherwise)
{
    return *request_text(request, key)
               ? request_number(request, key, -1, UINT16_MAX)
               : otherwise;
}

JsonObject *pictures_describe(const Frame *left, const Frame *right,
                              const Frame *difference, const Request *request)
{
    JsonObject *object = json_object_new();
    int x = request_number(request, "x", -1, UINT16_MAX);
    int y = request_number(request, "y", -1, UINT16_MAX);

    if (pictures_are_comparable(left, right)) {
        compare(object, left, right);
    }
    json_object_set_object_member(object, "left",
                                  describe_side(left, left, NULL, x, y));
    json_object_set_object_member(
        object, "right",
        difference->rgb ? describe_side(difference, right, left, x, y)
                        : describe_side(right, right, NULL,
                                        right_place(request, "right-x", x),
                                        right_place(request, "right-y", y)));
    json_object_set_int_member(
        object, "edges",
        find_edges(left, request_number(request, "row", 0, UINT16_MAX)));
    return object;
}
