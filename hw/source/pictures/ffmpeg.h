/* SPDX-License-Identifier: MIT */
/* The functions that we use of FFmpeg's libraries. */
#ifndef VIDADC_FFMPEG_H
#define VIDADC_FFMPEG_H

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>

#include "source/pictures/late-loading.h"

/* FFmpeg 6.1 moved a stream's side data into its codec's parameters. */
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
#define VIDADC_FFMPEG_CODED_SIDE_DATA
#define VIDADC_FFMPEG_SIDE_DATA_FUNCTION(X) X(av_packet_side_data_get)
#else
#define VIDADC_FFMPEG_SIDE_DATA_FUNCTION(X) X(av_stream_get_side_data)
#endif

/* clang-format off */
#define VIDADC_FFMPEG_FUNCTIONS(X)                                             \
    X(av_dict_free) X(av_dict_get) X(av_dict_set) X(av_dict_set_int)           \
    X(av_find_best_stream) X(av_find_input_format) X(av_frame_alloc)           \
    X(av_frame_free) X(av_frame_get_buffer) X(av_freep)                        \
    X(av_guess_frame_rate) X(av_guess_sample_aspect_ratio) X(av_log_set_level) \
    X(av_malloc) X(av_packet_alloc) X(av_packet_free) X(av_packet_unref)       \
    X(av_pix_fmt_desc_get) X(av_read_frame) X(av_rescale_q) X(av_seek_frame)   \
    X(av_strerror) X(avcodec_alloc_context3) X(avcodec_find_decoder_by_name)   \
    X(avcodec_flush_buffers) X(avcodec_free_context) X(avcodec_open2)          \
    X(avcodec_parameters_to_context) X(avcodec_receive_frame)                  \
    X(avcodec_send_packet) X(avformat_alloc_context) X(avformat_close_input)   \
    X(avformat_find_stream_info) X(avformat_open_input) X(avio_alloc_context)  \
    X(avio_context_free) VIDADC_FFMPEG_SIDE_DATA_FUNCTION(X)
#define VIDADC_SWSCALE_FUNCTIONS(X)                                            \
    X(sws_freeContext) X(sws_getCoefficients) X(sws_getColorspaceDetails)      \
    X(sws_getContext) X(sws_scale) X(sws_setColorspaceDetails)
/* clang-format on */

typedef struct VidadcFfmpeg {
    VIDADC_FFMPEG_FUNCTIONS(VIDADC_LIBRARY_MEMBER)
} VidadcFfmpeg;

typedef struct VidadcSwscale {
    VIDADC_SWSCALE_FUNCTIONS(VIDADC_LIBRARY_MEMBER)
} VidadcSwscale;

bool vidadc_ffmpeg_load(VidadcFfmpeg *ffmpeg, GError **error);
bool vidadc_swscale_load(VidadcSwscale *swscale, GError **error);

/* NULL if the stream has none of this type. */
const uint8_t *vidadc_ffmpeg_side_data(const VidadcFfmpeg *ffmpeg,
                                       const AVStream *stream,
                                       enum AVPacketSideDataType type,
                                       size_t *size);

#endif
