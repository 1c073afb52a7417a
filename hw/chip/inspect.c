/* SPDX-License-Identifier: MIT */
#include "chip/inspect.h"

#include <inttypes.h>

#include "core/findings.h"

/* Whether two stretches of a line, which wraps around, have a pixel in common.
 */
static bool overlap(int first_a, int length_a, int first_b, int length_b,
                    int htotal)
{
    return vidadc_mod(first_b - first_a, htotal) < length_a ||
           vidadc_mod(first_a - first_b, htotal) < length_b;
}

VidadcClampPlace vidadc_inspect_clamp(const VidadcChip *chip,
                                      const VidadcSyncPlan *source)
{
    const VidadcMode *mode = source->mode;
    const VidadcClampTiming *timing = &chip->clamp.timing;
    int64_t pixel_fs = chip->signal->step_fs;
    int first = (int)vidadc_mod(
        vidadc_div_round(timing->start_fs - chip->signal->skew_fs, pixel_fs),
        source->htotal);
    int length = (int)MAX(vidadc_div_round(timing->length_fs, pixel_fs), 1);
    int sync_first = source->shape == VIDADC_SHAPE_TRI_LEVEL ? -mode->hsync : 0;

    return (VidadcClampPlace){
        .first = first,
        .last = first + length - 1,
        .in_picture = overlap(first, length, mode->hsync + mode->hback,
                              mode->width, source->htotal),
        .in_sync = chip->signal->sync_depth &&
                   overlap(first, length, sync_first, mode->hsync - sync_first,
                           source->htotal),
        .porch_first = mode->hsync,
        .porch_length = mode->hback,
    };
}

void vidadc_report_clamp(const VidadcClampPlace *place, const char *cure,
                         GString *findings)
{
    const struct {
        bool applies;
        const char *id, *what;
    } faults[] = {
        { place->in_picture, "clamp-in-picture", "picture" },
        { place->in_sync, "clamp-in-sync", "sync pulse" },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        if (faults[i].applies) {
            vidadc_finding(findings, faults[i].id,
                           "the clamp, at pixels %d to %d, takes the %s for "
                           "black; the back porch is %d to %d; %s",
                           place->first, place->last, faults[i].what,
                           place->porch_first,
                           place->porch_first + place->porch_length - 1, cure);
        }
    }
}

static void count_clipping(const VidadcLevel *levels, int count,
                           const VidadcTransfer *transfer,
                           VidadcClipping *clipping)
{
    VidadcLevel lowest = INT16_MAX, highest = INT16_MIN;
    int64_t lowest_code, highest_code;

    for (int i = 0; i < count; i++) {
        lowest = MIN(lowest, levels[i]);
        highest = MAX(highest, levels[i]);
    }
    lowest_code = vidadc_transfer_code(transfer, lowest);
    highest_code = vidadc_transfer_code(transfer, highest);
    clipping->lowest_code = MIN(clipping->lowest_code, lowest_code);
    clipping->highest_code = MAX(clipping->highest_code, highest_code);
    for (int i = 0; i < count && (lowest_code < -1 || highest_code > 256);
         i++) {
        int64_t code = vidadc_transfer_code(transfer, levels[i]);

        clipping->below += code < -1;
        clipping->above += code > 256;
    }
}

void vidadc_inspect_clipping(VidadcChip *chip, const VidadcSyncPlan *source,
                             int64_t now_ns,
                             const VidadcTransfer transfers[VIDADC_CHANNELS],
                             VidadcClipping clipping[VIDADC_CHANNELS])
{
    const VidadcMode *mode = source->mode;
    /* A frame that is yet to begin, so that the clamp has settled in it. */
    int64_t frame = vidadc_signal_frame_at(chip->signal, now_ns) + 2;

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        clipping[channel] = (VidadcClipping){ .lowest_code = INT64_MAX,
                                              .highest_code = INT64_MIN };
    }
    for (int line = 0; line < source->vtotal; line++) {
        int32_t black[VIDADC_CHANNELS];

        if (vidadc_mode_row_of_line(mode, line) < 0) {
            continue;
        }
        vidadc_clamp_black(&chip->clamp, &chip->sampler, frame, line, black);
        vidadc_sampler_fetch(&chip->sampler, frame,
                             line * source->htotal + mode->hsync + mode->hback,
                             mode->width);
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            VidadcTransfer transfer = transfers[channel];

            transfer.black += black[channel];
            count_clipping(chip->sampler.steps[channel], mode->width, &transfer,
                           &clipping[channel]);
        }
    }
}

void vidadc_report_clipping(const VidadcClipping *clipping, const char *channel,
                            const char *cure, GString *findings)
{
    if (clipping->below || clipping->above) {
        vidadc_finding(findings, "clipping",
                       "%s would span codes %" PRId64 " to %" PRId64
                       ", and %" PRId64 " samples are cut off; %s",
                       channel, clipping->lowest_code, clipping->highest_code,
                       clipping->below + clipping->above, cure);
    }
}
