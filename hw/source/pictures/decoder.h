/* SPDX-License-Identifier: MIT */
/* A clip's frames by time, streamed from its file. One thread at a time. */
#ifndef VIDADC_DECODER_H
#define VIDADC_DECODER_H

#include "source/canvas.h"
#include "source/pictures/ffmpeg.h"

#define VIDADC_CLIP_MAX_MEGAPIXELS 36

typedef struct VidadcDecoder {
    VidadcFfmpeg av;
    int fd;
    const char *format;
    int64_t file_offset;
    AVIOContext *io;
    AVFormatContext *input;
    AVStream *stream;
    AVCodecContext *codec;
    AVPacket *packet;
    VidadcSize refused_size; /* for the message */

    int64_t first_timestamp, length_ns;
    /* frame is shown from from_ns until next is, at until_ns. */
    AVFrame *frame, *next;
    int64_t from_ns, until_ns;
} VidadcDecoder;

/*
 * @format is FFmpeg's name for the container. The decoder takes a copy of @fd.
 */
VidadcDecoder *vidadc_decoder_open(int fd, const char *format, GError **error);
void vidadc_decoder_free(VidadcDecoder *decoder);

/*
 * Makes decoder->frame the one for @time_ns, from 0 to length_ns. Where the
 * file is damaged, the last good frame stays.
 */
void vidadc_decoder_seek(VidadcDecoder *decoder, int64_t time_ns);

#endif
