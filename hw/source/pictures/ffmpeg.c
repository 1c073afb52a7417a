/* SPDX-License-Identifier: MIT */
#include "source/pictures/ffmpeg.h"

#define PURPOSE "clips need FFmpeg"

/* The versions whose headers these are. libavformat brings in the others. */
bool vidadc_ffmpeg_load(VidadcFfmpeg *ffmpeg, GError **error)
{
    if (!vidadc_library_load(
            "libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR),
            VIDADC_FFMPEG_FUNCTIONS(VIDADC_LIBRARY_NAME), ffmpeg, PURPOSE,
            error)) {
        return false;
    }
    /* Its failures come back as codes, and are reported once, by us. */
    ffmpeg->av_log_set_level(AV_LOG_QUIET);
    return true;
}

bool vidadc_swscale_load(VidadcSwscale *swscale, GError **error)
{
    return vidadc_library_load(
        "libswscale.so." AV_STRINGIFY(LIBSWSCALE_VERSION_MAJOR),
        VIDADC_SWSCALE_FUNCTIONS(VIDADC_LIBRARY_NAME), swscale, PURPOSE, error);
}

const uint8_t *vidadc_ffmpeg_side_data(const VidadcFfmpeg *ffmpeg,
                                       const AVStream *stream,
                                       enum AVPacketSideDataType type,
                                       size_t *size)
{
#ifdef VIDADC_FFMPEG_CODED_SIDE_DATA
    const AVPacketSideData *found = ffmpeg->av_packet_side_data_get(
        stream->codecpar->coded_side_data, stream->codecpar->nb_coded_side_data,
        type);

    *size = found ? found->size : 0;
    return found ? found->data : NULL;
#else
    return ffmpeg->av_stream_get_side_data(stream, type, size);
#endif
}
