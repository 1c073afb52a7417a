/* SPDX-License-Identifier: MIT */
/*
 * FFmpeg's libraries, loaded only when a clip is opened: with what they depend
 * on, they would add a noticeable time to every start of QEMU.
 */
#ifndef VIDADC_FFMPEG_H
#define VIDADC_FFMPEG_H

#include <glib.h>
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswscale/swscale.h>
#include <stdbool.h>

/* FFmpeg 6.1 moved a stream's side data into its codec's parameters. */
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
#define VIDADC_FFMPEG_CODED_SIDE_DATA
#define VIDADC_FFMPEG_SIDE_DATA_FUNCTION(X) X(av_packet_side_data_get)
#else
#define VIDADC_FFMPEG_SIDE_DATA_FUNCTION(X) X(av_stream_get_side_data)
#endif

/* clang-format off */
#define VIDADC_FFMPEG_FUNCTIONS(X)                                             \
    X(av_dict_free) X(av_dict_set) X(av_dict_set_int) X(av_find_best_stream)   \
    X(av_find_input_format) X(av_frame_alloc) X(av_frame_free)                 \
    X(av_frame_get_buffer) X(av_frame_unref) X(av_freep)                       \
    X(av_guess_frame_rate) X(av_guess_sample_aspect_ratio) X(av_log_set_level) \
    X(av_malloc) X(av_packet_alloc) X(av_packet_free) X(av_packet_unref)       \
    X(av_read_frame) X(av_rescale_q) X(av_seek_frame)                          \
    X(av_strerror) X(avcodec_alloc_context3)                                   \
    X(avcodec_flush_buffers) X(avcodec_free_context) X(avcodec_open2)          \
    X(avcodec_parameters_to_context) X(avcodec_receive_frame)                  \
    X(avcodec_send_packet) X(avformat_alloc_context) X(avformat_close_input)   \
    X(avformat_find_stream_info) X(avformat_open_input) X(avio_alloc_context)  \
    X(avio_context_free) X(sws_freeContext) X(sws_getCoefficients)             \
    X(sws_getColorspaceDetails) X(sws_getContext) X(sws_scale)                 \
    X(sws_setColorspaceDetails) VIDADC_FFMPEG_SIDE_DATA_FUNCTION(X)
/* clang-format on */

#define VIDADC_FFMPEG_MEMBER(name) __typeof__(name) *(name);

typedef struct VidadcFfmpeg {
    VIDADC_FFMPEG_FUNCTIONS(VIDADC_FFMPEG_MEMBER)
} VidadcFfmpeg;

/* The libraries then stay loaded. */
bool vidadc_ffmpeg_load(VidadcFfmpeg *ffmpeg, GError **error);

/* NULL if the stream has none of this type. */
const uint8_t *vidadc_ffmpeg_side_data(const VidadcFfmpeg *ffmpeg,
                                       const AVStream *stream,
                                       enum AVPacketSideDataType type,
                                       size_t *size);

#endif
