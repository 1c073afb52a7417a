/* SPDX-License-Identifier: MIT */
#include "source/ffmpeg.h"

#include <dlfcn.h>
#include <string.h>

#include "core/error.h"

#define ENTRY(name) { #name, offsetof(VidadcFfmpeg, name) },

bool vidadc_ffmpeg_load(VidadcFfmpeg *ffmpeg, GError **error)
{
    static const struct {
        const char *name;
        size_t offset;
    } functions[] = { VIDADC_FFMPEG_FUNCTIONS(ENTRY) };
    /* The versions whose headers these are. Each brings in what it needs. */
    static const char *const names[] = {
        "libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR),
        "libswscale.so." AV_STRINGIFY(LIBSWSCALE_VERSION_MAJOR),
    };
    void *libraries[G_N_ELEMENTS(names)];

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        libraries[i] = dlopen(names[i], RTLD_LAZY | RTLD_NODELETE);
        if (!libraries[i]) {
            return vidadc_fail(error, "clips need FFmpeg: %s", dlerror());
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++) {
        void *address =
            dlsym(libraries[g_str_has_prefix(functions[i].name, "sws_")],
                  functions[i].name);

        if (!address) {
            return vidadc_fail(error, "clips need FFmpeg: %s", dlerror());
        }
        memcpy((char *)ffmpeg + functions[i].offset, &address, sizeof(address));
    }
    /* Its failures come back as codes, and are reported once, by us. */
    ffmpeg->av_log_set_level(AV_LOG_QUIET);
    return true;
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
