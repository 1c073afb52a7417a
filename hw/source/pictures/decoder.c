/* SPDX-License-Identifier: MIT */
#include "source/pictures/decoder.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/arith.h"
#include "core/error.h"

#define IO_BYTES 65536
#define MAX_PIXELS (VIDADC_CLIP_MAX_MEGAPIXELS * INT64_C(1000000))
/* Decoders count the padding of their rows too. */
#define MAX_PADDED_PIXELS (MAX_PIXELS + MAX_PIXELS / 16)
#define Y4M_HEAD_BYTES 64
#define NANOSECONDS ((AVRational){ 1, VIDADC_NS_PER_S })
#define DEFAULT_FRAME_NS (40 * VIDADC_NS_PER_MS)
/* Further ahead than this, a key frame is likely to be nearer. */
#define SEEK_BEYOND_NS (2 * VIDADC_NS_PER_S)
#define NEAR_ZERO_NS (100 * VIDADC_NS_PER_MS)
#define MAX_LENGTH_NS (VIDADC_NS_PER_S * 3600 * 1000)

/* FFmpeg gets our file and no name, so it can open nothing else. */
static int read_file(void *opaque, uint8_t *data, int size)
{
    VidadcDecoder *decoder = opaque;
    ssize_t length =
        pread(decoder->fd, data, (size_t)size, decoder->file_offset);

    if (length <= 0) {
        return length ? AVERROR(errno) : AVERROR_EOF;
    }
    decoder->file_offset += length;
    return (int)length;
}

static int64_t seek_file(void *opaque, int64_t offset, int whence)
{
    VidadcDecoder *decoder = opaque;
    struct stat status;

    if (whence & AVSEEK_SIZE) {
        return fstat(decoder->fd, &status) ? AVERROR(errno) : status.st_size;
    }
    if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0) {
        return AVERROR(EINVAL);
    }
    return decoder->file_offset = offset;
}

static int refuse_file(AVFormatContext *input, AVIOContext **io,
                       const char *url, int flags, AVDictionary **options)
{
    return AVERROR(EPERM);
}

static void close_input(VidadcDecoder *decoder)
{
    const VidadcFfmpeg *av = &decoder->av;

    av->avcodec_free_context(&decoder->codec);
    av->avformat_close_input(&decoder->input);
    if (decoder->io) {
        av->av_freep(&decoder->io->buffer);
    }
    av->avio_context_free(&decoder->io);
}

/* FFmpeg's own decoders of VP8 and VP9 leave out WebM's alpha. */
static const AVCodec *prefer_alpha(const VidadcDecoder *decoder,
                                   const AVCodec *codec)
{
    const VidadcFfmpeg *av = &decoder->av;
    const char *name = codec->id == AV_CODEC_ID_VP8   ? "libvpx"
                       : codec->id == AV_CODEC_ID_VP9 ? "libvpx-vp9"
                                                      : NULL;
    const AVCodec *other = name && av->av_dict_get(decoder->stream->metadata,
                                                   "alpha_mode", NULL, 0)
                               ? av->avcodec_find_decoder_by_name(name)
                               : NULL;

    return other ? other : codec;
}

/* An animated AVIF's alpha is a grey track after the picture's, and may win. */
static bool is_alpha_track(const VidadcDecoder *decoder, int index)
{
    const AVCodecParameters *track = decoder->input->streams[index]->codecpar;
    const AVPixFmtDescriptor *layout =
        decoder->av.av_pix_fmt_desc_get(track->format);

    return index > 0 && layout && layout->nb_components == 1 &&
           track->codec_id == AV_CODEC_ID_AV1 &&
           decoder->input->streams[index - 1]->codecpar->codec_id ==
               AV_CODEC_ID_AV1;
}

static int open_codec(VidadcDecoder *decoder)
{
    const VidadcFfmpeg *av = &decoder->av;
    const AVCodec *codec = NULL;
    AVDictionary *options = NULL;
    int result = av->av_find_best_stream(decoder->input, AVMEDIA_TYPE_VIDEO, -1,
                                         -1, &codec, 0);

    if (result < 0) {
        return result;
    }
    decoder->stream =
        decoder->input->streams[result - is_alpha_track(decoder, result)];
    codec = prefer_alpha(decoder, codec);
    decoder->codec = av->avcodec_alloc_context3(codec);
    if (!decoder->codec) {
        return AVERROR(ENOMEM);
    }
    result = av->avcodec_parameters_to_context(decoder->codec,
                                               decoder->stream->codecpar);
    decoder->codec->max_pixels = MAX_PADDED_PIXELS;
    decoder->codec->flags |= AV_CODEC_FLAG_BITEXACT;
    decoder->codec->pkt_timebase = decoder->stream->time_base;
    av->av_dict_set(&options, "trans_color", "0",
                    0); /* GIF: black, not white */
    if (result >= 0) {
        result = av->avcodec_open2(decoder->codec, codec, &options);
    }
    av->av_dict_free(&options);
    return result;
}

static bool is_too_large(VidadcSize size)
{
    return (int64_t)size.width * size.height > MAX_PIXELS;
}

/*
 * Call it early: a decoder that refuses a size also wipes it from the stream.
 */
static int check_sizes(VidadcDecoder *decoder)
{
    for (unsigned i = 0; i < decoder->input->nb_streams; i++) {
        const AVStream *stream = decoder->input->streams[i];
        VidadcSize size = { stream->codecpar->width, stream->codecpar->height };

        if (is_too_large(size) &&
            !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC)) {
            decoder->refused_size = size;
            return AVERROR(EFBIG);
        }
    }
    return 0;
}

/* Looking into the streams decodes a little, so the limit applies there too. */
static int find_streams(VidadcDecoder *decoder)
{
    const VidadcFfmpeg *av = &decoder->av;
    unsigned count = decoder->input->nb_streams;
    g_autofree AVDictionary **options = g_new0(AVDictionary *, count + 1);
    int result;

    for (unsigned i = 0; i < count; i++) {
        av->av_dict_set_int(&options[i], "max_pixels", MAX_PADDED_PIXELS, 0);
    }
    result = av->avformat_find_stream_info(decoder->input, options);
    for (unsigned i = 0; i < count; i++) {
        av->av_dict_free(&options[i]);
    }
    return result;
}

/* From the file's start. Returns 0 or FFmpeg's error. */
static int open_input(VidadcDecoder *decoder)
{
    const VidadcFfmpeg *av = &decoder->av;
    const AVInputFormat *format = av->av_find_input_format(decoder->format);
    int result;

    close_input(decoder);
    decoder->file_offset = 0;
    decoder->io = av->avio_alloc_context(av->av_malloc(IO_BYTES), IO_BYTES, 0,
                                         decoder, read_file, NULL, seek_file);
    decoder->input = av->avformat_alloc_context();
    if (!decoder->io || !decoder->io->buffer || !decoder->input) {
        return AVERROR(ENOMEM);
    }
    if (!format) {
        return AVERROR_DEMUXER_NOT_FOUND;
    }
    decoder->input->pb = decoder->io;
    decoder->input->io_open = refuse_file;
    result = av->avformat_open_input(&decoder->input, "", format, NULL);
    result = result < 0 ? result : check_sizes(decoder);
    result = result < 0 ? result : find_streams(decoder);
    return result < 0 ? result : open_codec(decoder);
}

static int64_t to_ns(const VidadcDecoder *decoder, int64_t ticks)
{
    int64_t time_ns = decoder->av.av_rescale_q(
        ticks, decoder->stream->time_base, NANOSECONDS);

    return CLAMP(time_ns, -MAX_LENGTH_NS, MAX_LENGTH_NS);
}

static int64_t usual_frame_ns(const VidadcDecoder *decoder)
{
    AVRational rate =
        decoder->av.av_guess_frame_rate(decoder->input, decoder->stream, NULL);

    return rate.num > 0 && rate.den > 0
               ? VIDADC_NS_PER_S * rate.den / rate.num + 1
               : DEFAULT_FRAME_NS;
}

/* Decodes into decoder->next. Returns false at the end. */
static bool decode(VidadcDecoder *decoder)
{
    const VidadcFfmpeg *av = &decoder->av;
    bool draining = false;

    while (av->avcodec_receive_frame(decoder->codec, decoder->next) < 0) {
        if (draining) {
            return false;
        }
        /* A packet that cannot be decoded is passed over. */
        draining = av->av_read_frame(decoder->input, decoder->packet) < 0;
        if (draining ||
            decoder->packet->stream_index == decoder->stream->index) {
            av->avcodec_send_packet(decoder->codec,
                                    draining ? NULL : decoder->packet);
        }
        av->av_packet_unref(decoder->packet);
    }
    return true;
}

/* Sets until_ns to the next frame's time, or to the clip's end. */
static void look_ahead(VidadcDecoder *decoder)
{
    int64_t timestamp;

    if (!decode(decoder)) {
        decoder->until_ns = INT64_MAX;
        return;
    }
    timestamp = decoder->next->best_effort_timestamp;
    decoder->until_ns = timestamp == AV_NOPTS_VALUE
                            ? decoder->from_ns + usual_frame_ns(decoder)
                            : to_ns(decoder, timestamp) -
                                  to_ns(decoder, decoder->first_timestamp);
}

static void advance(VidadcDecoder *decoder)
{
    AVFrame *old = decoder->frame;

    decoder->frame = decoder->next;
    decoder->next = old;
    decoder->from_ns = decoder->until_ns;
    look_ahead(decoder);
}

static int rewind_clip(VidadcDecoder *decoder)
{
    int result = open_input(decoder);

    decoder->from_ns = 0;
    decoder->until_ns = INT64_MAX;
    if (result < 0 || !decode(decoder)) {
        return result < 0 ? result : AVERROR_INVALIDDATA;
    }
    decoder->first_timestamp = decoder->next->best_effort_timestamp;
    if (decoder->first_timestamp == AV_NOPTS_VALUE) {
        decoder->first_timestamp = 0;
    }
    decoder->until_ns = 0;
    advance(decoder);
    return 0;
}

/* Goes to a key frame at or before @time_ns, if the container can. */
static bool jump(VidadcDecoder *decoder, int64_t time_ns)
{
    const VidadcFfmpeg *av = &decoder->av;

    /* H.264 holds back its last frames if it was started just before them. */
    time_ns = MAX(MIN(time_ns, decoder->length_ns - VIDADC_NS_PER_S), 0);
    /* A GIF's frames all build on its first. */
    if (!decoder->codec || g_str_equal(decoder->format, "gif") ||
        av->av_seek_frame(
            decoder->input, decoder->stream->index,
            av->av_rescale_q(time_ns + to_ns(decoder, decoder->first_timestamp),
                             NANOSECONDS, decoder->stream->time_base),
            AVSEEK_FLAG_BACKWARD) < 0) {
        return false;
    }
    av->avcodec_flush_buffers(decoder->codec);
    look_ahead(decoder);
    if (decoder->until_ns > time_ns ||
        decoder->next->best_effort_timestamp == AV_NOPTS_VALUE) {
        return false;
    }
    advance(decoder);
    return true;
}

void vidadc_decoder_seek(VidadcDecoder *decoder, int64_t time_ns)
{
    bool behind = time_ns < decoder->from_ns;
    bool far_ahead = time_ns - SEEK_BEYOND_NS > decoder->until_ns &&
                     !g_str_equal(decoder->format, "gif");

    /*
     * Containers seek by decoding order, so a key frame may be shown too late.
     */
    if ((behind || far_ahead) && !jump(decoder, time_ns) &&
        !(time_ns > SEEK_BEYOND_NS &&
          jump(decoder, time_ns - SEEK_BEYOND_NS))) {
        rewind_clip(decoder);
    }
    while (decoder->until_ns <= time_ns) {
        advance(decoder);
    }
}

/* The video stream's own length if it is known, or else from its packets. */
static int64_t find_length_ns(VidadcDecoder *decoder)
{
    const VidadcFfmpeg *av = &decoder->av;
    AVPacket *packet = decoder->packet;
    int64_t end_ns = 0;
    /* A file's duration may be its length or its end, if the two differ. */
    bool stated =
        ABS(to_ns(decoder, decoder->first_timestamp)) < NEAR_ZERO_NS &&
        decoder->input->duration_estimation_method !=
            AVFMT_DURATION_FROM_BITRATE;

    if (stated && decoder->stream->duration > 0) {
        return to_ns(decoder, decoder->stream->duration);
    }
    if (stated && decoder->input->duration > 0) {
        return MIN(decoder->input->duration, MAX_LENGTH_NS / 1000) * 1000 -
               to_ns(decoder, decoder->first_timestamp);
    }
    if (open_input(decoder) < 0) {
        return 0;
    }
    for (; av->av_read_frame(decoder->input, packet) >= 0;
         av->av_packet_unref(packet)) {
        if (packet->stream_index == decoder->stream->index &&
            packet->pts != AV_NOPTS_VALUE) {
            int64_t shown_ns = packet->duration > 0
                                   ? to_ns(decoder, packet->duration)
                                   : usual_frame_ns(decoder);

            end_ns = MAX(end_ns, to_ns(decoder, packet->pts) + shown_ns);
        }
    }
    end_ns -= to_ns(decoder, decoder->first_timestamp);
    rewind_clip(decoder);
    return end_ns;
}

/* FFmpeg gives up on the largest of these before it tells their size. */
static VidadcSize y4m_size(const VidadcDecoder *decoder)
{
    char head[Y4M_HEAD_BYTES + 1] = "";
    bool read = g_str_equal(decoder->format, "yuv4mpegpipe") &&
                pread(decoder->fd, head, Y4M_HEAD_BYTES, 0) > 0;
    const char *width = strstr(head, " W"), *height = strstr(head, " H");

    return read && width && height
               ? (VidadcSize){ (int)strtol(width + 2, NULL, 10),
                               (int)strtol(height + 2, NULL, 10) }
               : (VidadcSize){ 0 };
}

static void explain(const VidadcDecoder *decoder, int result, GError **error)
{
    VidadcSize size =
        decoder->refused_size.width ? decoder->refused_size : y4m_size(decoder);
    char text[AV_ERROR_MAX_STRING_SIZE] = "";

    if (is_too_large(size)) {
        vidadc_fail(error, "%dx%d is over the limit of %d megapixels for clips",
                    size.width, size.height, VIDADC_CLIP_MAX_MEGAPIXELS);
    } else if (result == AVERROR_INVALIDDATA || result == AVERROR_EOF) {
        vidadc_fail(
            error,
            "the clip is damaged, or ends before its first frame or its index");
    } else if (result == AVERROR_STREAM_NOT_FOUND) {
        vidadc_fail(error, "it has no video");
    } else {
        decoder->av.av_strerror(result, text, sizeof(text));
        vidadc_fail(error, "%s", text);
    }
}

VidadcDecoder *vidadc_decoder_open(int fd, const char *format, GError **error)
{
    VidadcDecoder *decoder = g_new0(VidadcDecoder, 1);
    int result = AVERROR(ENOMEM);

    if (!vidadc_ffmpeg_load(&decoder->av, error)) {
        g_free(decoder);
        return NULL;
    }
    decoder->fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    decoder->format = format;
    decoder->packet = decoder->av.av_packet_alloc();
    decoder->frame = decoder->av.av_frame_alloc();
    decoder->next = decoder->av.av_frame_alloc();
    if (decoder->packet && decoder->frame && decoder->next) {
        result = rewind_clip(decoder);
    }
    if (result < 0) {
        explain(decoder, result, error);
        vidadc_decoder_free(decoder);
        return NULL;
    }
    decoder->length_ns = find_length_ns(decoder);
    decoder->length_ns = MAX(decoder->length_ns, 1);
    return decoder;
}

void vidadc_decoder_free(VidadcDecoder *decoder)
{
    if (decoder) {
        close_input(decoder);
        decoder->av.av_packet_free(&decoder->packet);
        decoder->av.av_frame_free(&decoder->frame);
        decoder->av.av_frame_free(&decoder->next);
        close(decoder->fd);
        g_free(decoder);
    }
}
