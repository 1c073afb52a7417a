/* SPDX-License-Identifier: MIT */
#include "source/pictures/clip.h"

#include <string.h>

#include "source/pictures/scaler.h"

/* The frame in use, the one before it, and the one in preparation. */
#define SLOTS 3

/* How the frame is turned and mirrored for display. */
typedef struct Orientation {
    bool sideways;
    int across, down; /* 1 or -1: the way along the frame's row or column */
} Orientation;

typedef struct Slot {
    VidadcCanvas *canvas;
    int64_t from_ns, until_ns;
} Slot;

/*
 * While there is a worker, it alone touches the decoder, the scaler and its
 * slot.
 */
struct VidadcClip {
    VidadcDecoder *decoder;
    Orientation orientation;
    AVRational pixel_shape;
    VidadcScaler *scaler;
    bool stretch;

    Slot slots[SLOTS];
    int newest;
    GThread *worker;
    gint worker_done;
    int64_t wanted_ns;
};

static int sign_of(int32_t value)
{
    return value < 0 ? -1 : 1;
}

/* The display matrix takes (p, q) to (a p + c q, b p + d q). */
static Orientation find_orientation(const VidadcDecoder *decoder)
{
    struct {
        int32_t a, b, u, c, d;
    } matrix = { .a = 1, .d = 1 };
    size_t size = 0;
    const uint8_t *data =
        decoder->codec
            ? vidadc_ffmpeg_side_data(&decoder->av, decoder->stream,
                                      AV_PKT_DATA_DISPLAYMATRIX, &size)
            : NULL;

    if (data && size >= sizeof(matrix)) {
        memcpy(&matrix, data, sizeof(matrix));
    }
    if (ABS((int64_t)matrix.b) > ABS((int64_t)matrix.a)) {
        return (Orientation){ true, sign_of(matrix.c), sign_of(matrix.b) };
    }
    return (Orientation){ false, sign_of(matrix.a), sign_of(matrix.d) };
}

VidadcClip *vidadc_clip_open(int fd, const char *format, GError **error)
{
    VidadcDecoder *decoder = vidadc_decoder_open(fd, format, error);
    VidadcScaler *scaler = decoder ? vidadc_scaler_new(decoder, error) : NULL;
    VidadcClip *clip;

    if (!scaler) {
        vidadc_decoder_free(decoder);
        return NULL;
    }
    clip = g_new0(VidadcClip, 1);
    clip->decoder = decoder;
    clip->scaler = scaler;
    clip->orientation = find_orientation(decoder);
    if (decoder->codec) {
        clip->pixel_shape = decoder->av.av_guess_sample_aspect_ratio(
            decoder->input, decoder->stream, decoder->frame);
    }
    return clip;
}

static void wait_for_worker(VidadcClip *clip)
{
    if (clip->worker) {
        g_thread_join(g_steal_pointer(&clip->worker));
    }
}

void vidadc_clip_free(VidadcClip *clip)
{
    if (clip) {
        wait_for_worker(clip);
        for (int i = 0; i < SLOTS; i++) {
            vidadc_canvas_free(clip->slots[i].canvas);
        }
        vidadc_scaler_free(clip->scaler);
        vidadc_decoder_free(clip->decoder);
        g_free(clip);
    }
}

/* The size that the decoder's frame takes on a canvas, before it is turned. */
static VidadcSize scaled_size(const VidadcClip *clip,
                              const VidadcCanvas *canvas)
{
    const AVFrame *frame = clip->decoder->frame;
    AVRational shape = clip->pixel_shape;
    VidadcSize size = { frame->width, frame->height };
    VidadcSize room = clip->orientation.sideways
                          ? (VidadcSize){ canvas->height, canvas->width }
                          : (VidadcSize){ canvas->width, canvas->height };

    if (shape.num > 0 && shape.den > 0 &&
        (size.width != room.width || size.height != room.height)) {
        size.width =
            (int)CLAMP((int64_t)size.width * shape.num / shape.den, 1, INT_MAX);
    }
    return clip->stretch ? room : vidadc_fitted_size(size, room);
}

static void place_plane(const AVFrame *scaled, Orientation way, int plane,
                        uint8_t *out, ptrdiff_t out_row_bytes)
{
    int width = way.sideways ? scaled->height : scaled->width;
    int height = way.sideways ? scaled->width : scaled->height;
    ptrdiff_t row_bytes = scaled->linesize[plane];
    ptrdiff_t across = way.across * (way.sideways ? row_bytes : 1);
    ptrdiff_t down = way.down * (way.sideways ? 1 : row_bytes);
    const uint8_t *corner = scaled->data[plane] - MIN(across, 0) * (width - 1) -
                            MIN(down, 0) * (height - 1);

    for (int y = 0; y < height; y++, out += out_row_bytes) {
        if (across == 1) {
            memcpy(out, corner + y * down, (size_t)width);
        }
        for (int x = 0; across != 1 && x < width; x++) {
            out[x] = corner[y * down + x * across];
        }
    }
}

static void blacken(VidadcCanvas *canvas)
{
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        memset(canvas->planes[channel], 0,
               (size_t)canvas->width * (size_t)canvas->height);
    }
}

/* The middle of the canvas, with black around it. */
static VidadcRgbPlanes make_room(VidadcCanvas *canvas, VidadcSize size)
{
    VidadcRgbPlanes room = { .row_bytes = canvas->width };

    if (size.width < canvas->width || size.height < canvas->height) {
        blacken(canvas);
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        room.corners[channel] =
            canvas->planes[channel] +
            (canvas->height - size.height) / 2 * room.row_bytes +
            (canvas->width - size.width) / 2;
    }
    return room;
}

/* A frame that cannot be converted is black. */
static void draw(VidadcClip *clip, VidadcCanvas *canvas)
{
    static const int planes[VIDADC_CHANNELS] = { 2, 0, 1 };
    Orientation way = clip->orientation;
    bool upright = !way.sideways && way.across == 1 && way.down == 1;
    VidadcSize size = scaled_size(clip, canvas);
    VidadcRgbPlanes room = make_room(
        canvas, way.sideways ? (VidadcSize){ size.height, size.width } : size);
    const AVFrame *scaled;

    if (upright && vidadc_scaler_convert_directly(clip->scaler, size, &room)) {
        return;
    }
    scaled = vidadc_scaler_convert(clip->scaler, size);
    if (!scaled) {
        blacken(canvas);
        return;
    }
    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        place_plane(scaled, way, planes[channel], room.corners[channel],
                    room.row_bytes);
    }
}

VidadcCanvas *vidadc_clip_fit(VidadcClip *clip, int width, int height,
                              bool stretch)
{
    VidadcCanvas *first = vidadc_canvas_new(width, height);

    wait_for_worker(clip);
    clip->stretch = stretch;
    for (int i = 0; i < SLOTS; i++) {
        vidadc_canvas_free(clip->slots[i].canvas);
        clip->slots[i] = (Slot){ .canvas = vidadc_canvas_new(width, height) };
    }
    vidadc_decoder_seek(clip->decoder, 0);
    draw(clip, first);
    return first;
}

static gpointer fill_newest(gpointer data)
{
    VidadcClip *clip = data;
    Slot *slot = &clip->slots[clip->newest];

    vidadc_decoder_seek(clip->decoder, clip->wanted_ns);
    draw(clip, slot->canvas);
    slot->from_ns = MIN(clip->decoder->from_ns, clip->wanted_ns);
    slot->until_ns = clip->decoder->until_ns;
    g_atomic_int_set(&clip->worker_done, true);
    return NULL;
}

/* Among the slots that no worker has; -1 if none holds that time. */
static int find_slot(const VidadcClip *clip, int64_t time_ns)
{
    for (int i = 0; i < SLOTS; i++) {
        if (!(clip->worker && i == clip->newest) &&
            time_ns >= clip->slots[i].from_ns &&
            time_ns < clip->slots[i].until_ns) {
            return i;
        }
    }
    return -1;
}

static void take_oldest_slot(VidadcClip *clip, int in_use, int64_t time_ns)
{
    do {
        clip->newest = (clip->newest + 1) % SLOTS;
    } while (clip->newest == in_use);
    clip->slots[clip->newest].until_ns = 0;
    clip->wanted_ns = time_ns;
}

static void start_worker(VidadcClip *clip, int in_use, int64_t time_ns)
{
    take_oldest_slot(clip, in_use, time_ns);
    g_atomic_int_set(&clip->worker_done, false);
    clip->worker = g_thread_try_new("vidadc-clip", fill_newest, clip, NULL);
}

bool vidadc_clip_prepare(VidadcClip *clip, int64_t time_ns)
{
    int64_t now_ns = time_ns % clip->decoder->length_ns;

    if (g_atomic_int_get(&clip->worker_done)) {
        wait_for_worker(clip);
    }
    if (find_slot(clip, now_ns) >= 0) {
        return true;
    }
    if (!clip->worker) {
        start_worker(clip, -1, now_ns);
    }
    /* If no thread could be had, waiting would not help. */
    return !clip->worker;
}

const VidadcCanvas *vidadc_clip_frame(VidadcClip *clip, int64_t time_ns,
                                      int64_t period_ns)
{
    int64_t length_ns = clip->decoder->length_ns;
    int64_t now_ns = time_ns % length_ns;
    int slot = find_slot(clip, now_ns);
    int64_t next_ns;

    if (slot < 0) {
        wait_for_worker(clip);
        slot = find_slot(clip, now_ns);
    }
    if (slot < 0) {
        take_oldest_slot(clip, -1, now_ns);
        fill_newest(clip);
        slot = clip->newest;
    }
    /* The first time that will be asked for after this frame's end. */
    next_ns = MIN(clip->slots[slot].until_ns, length_ns) - now_ns;
    next_ns =
        (now_ns + vidadc_div_ceil(next_ns, period_ns) * period_ns) % length_ns;
    if (!clip->worker && find_slot(clip, next_ns) < 0) {
        start_worker(clip, slot, next_ns);
    }
    return clip->slots[slot].canvas;
}
