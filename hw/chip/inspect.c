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

void vidadc_report_reserved(int address, uint8_t value, uint8_t proper,
                            GString *findings)
{
    if (value != proper) {
        vidadc_finding(findings, "reserved-bits",
                       "%02x=%02x has reserved bits wrong; write %02x=%02x",
                       address, value, address, proper);
    }
}

bool vidadc_report_clamp(const VidadcChip *chip, const VidadcSyncPlan *source,
                         const char *cure, GString *findings)
{
    const VidadcMode *mode = source->mode;
    const VidadcClampTiming *timing = &chip->clamp.timing;
    int64_t pixel_fs = chip->signal->step_fs;
    int first = (int)vidadc_mod(
        vidadc_div_round(timing->start_fs - chip->signal->skew_fs, pixel_fs),
        source->htotal);
    int length = (int)MAX(vidadc_div_round(timing->length_fs, pixel_fs), 1);
    int sync_first = source->shape == VIDADC_SHAPE_TRI_LEVEL ? -mode->hsync : 0;
    const struct {
        const char *id, *what;
        bool applies;
    } mistakes[] = {
        { "clamp-in-picture", "picture",
          overlap(first, length, mode->hsync + mode->hback, mode->width,
                  source->htotal) },
        { "clamp-in-sync", "sync pulse",
          chip->signal->sync_depth &&
              overlap(first, length, sync_first, mode->hsync - sync_first,
                      source->htotal) },
    };

    if (chip->clamp.floating) {
        vidadc_finding(findings, "clamp-missing",
                       "there is no clamp pulse, so black floats with the "
                       "picture; %s",
                       cure);
        return false;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        if (mistakes[i].applies) {
            vidadc_finding(findings, mistakes[i].id,
                           "the clamp, at pixels %d to %d, takes the %s for "
                           "black; the back porch is %d to %d; %s",
                           first, first + length - 1, mistakes[i].what,
                           mode->hsync, mode->hsync + mode->hback - 1, cure);
        }
    }
    return !mistakes[0].applies && !mistakes[1].applies;
}

static void count_clipping(const VidadcLevel *levels, int count,
                           const VidadcTransfer *transfer,
                           VidadcClipping *clipping)
{
    VidadcCodeRange range = vidadc_transfer_range(transfer, levels, count);
    bool clips = range.lowest < -1 || range.highest > 256;

    clipping->lowest_code = MIN(clipping->lowest_code, range.lowest);
    clipping->highest_code = MAX(clipping->highest_code, range.highest);
    for (int i = 0; clips && i < count; i++) {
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
    int64_t frame = vidadc_signal_settled_frame(chip->signal, now_ns);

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
