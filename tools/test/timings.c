/* SPDX-License-Identifier: MIT */
#include "test/timings.h"

#include <math.h>
#include <string.h>

#include "util/json.h"

/* VESA allows a clock 0.5% off, and 59.94 Hz for 60 adds 0.1%. */
#define RATE_SLACK 0.007
/* As shares of a line: between two modes, and for a measurement */
#define TWIN_HSYNC_SLACK 0.004
#define HSYNC_SLACK 0.015
/* Consoles and tapes stray so far from a TV standard. */
#define TV_SLACK 0.05
#define TV_LINE_HZ 15680
#define POLARITIES (VIDADC_MODE_HSYNC_HIGH | VIDADC_MODE_VSYNC_HIGH)

static double line_hz_of(const VidadcMode *mode)
{
    return (double)mode->clock_hz / vidadc_mode_htotal(mode);
}

static double hsync_share(const VidadcMode *mode)
{
    return (double)mode->hsync / vidadc_mode_htotal(mode);
}

static bool is_near(double value, double wanted, double share)
{
    return fabs(value - wanted) <= wanted * share;
}

SentSignal sent_signal_of(const VidadcSource *source)
{
    const VidadcSyncPlan *plan = vidadc_source_plan(source);
    const VidadcSettings *settings = plan->settings;
    int64_t line_fs = vidadc_source_signal(source)->step_fs * plan->htotal;

    return (SentSignal){
        .mode = *plan->mode,
        .connected = settings->connected,
        .has_polarities = settings->sync == VIDADC_SYNC_SEPARATE &&
                          settings->hsync_polarity == VIDADC_POLARITY_AUTO &&
                          settings->vsync_polarity == VIDADC_POLARITY_AUTO,
        .line_hz = (double)VIDADC_FS_PER_S / (double)line_fs,
    };
}

bool modes_share_sync(const VidadcMode *a, const VidadcMode *b)
{
    return vidadc_mode_field_half_lines(a) == vidadc_mode_field_half_lines(b) &&
           a->vsync == b->vsync &&
           is_near(line_hz_of(a), line_hz_of(b), RATE_SLACK) &&
           fabs(hsync_share(a) - hsync_share(b)) <= TWIN_HSYNC_SLACK;
}

bool mode_is_standard(const VidadcMode *mode)
{
    const size_t start = offsetof(VidadcMode, clock_hz);

    for (const VidadcMode *row = vidadc_modes; row->name[0]; row++) {
        if (!memcmp((const char *)row + start, (const char *)mode + start,
                    sizeof(*mode) - start)) {
            return true;
        }
    }
    return false;
}

bool mode_is_ambiguous(const VidadcMode *mode, const VidadcChipModel *chip)
{
    int alike = 0;

    for (const VidadcMode *row = vidadc_modes; row->name[0]; row++) {
        alike +=
            modes_share_sync(row, mode) && vidadc_chip_model_takes(chip, row);
    }
    return alike > 1 || !mode_is_standard(mode);
}

/* Sync does not give a picture's size, so that of any twin is true. */
static bool has_size_of_a_twin(JsonNode *answer, const SentSignal *sent)
{
    for (const VidadcMode *row = vidadc_modes; row->name[0]; row++) {
        if (modes_share_sync(row, &sent->mode) &&
            !(sent->has_polarities &&
              (row->flags ^ sent->mode.flags) & POLARITIES) &&
            row->width == member_count(answer, "width", 0) &&
            row->height == member_count(answer, "height", 0) &&
            vidadc_mode_htotal(row) == member_count(answer, "htotal", 0)) {
            return true;
        }
    }
    return !mode_is_standard(&sent->mode);
}

static char *describe_sent(const SentSignal *sent)
{
    const VidadcMode *mode = &sent->mode;

    if (!sent->connected) {
        return g_strdup("the cable is out");
    }
    return g_strdup_printf(
        "the source sends %dx%d%s: %d lines at %.1f Hz, Hsync %.1f%% of each",
        mode->width, mode->height, vidadc_mode_fields(mode) == 2 ? "i" : "",
        vidadc_mode_vtotal(mode),
        2 * sent->line_hz / vidadc_mode_field_half_lines(mode),
        100 * hsync_share(mode));
}

/* Returns the words for an answer that is false. */
static char *judge_standard(int64_t lines, const SentSignal *sent)
{
    return sent->connected &&
                   is_near(vidadc_mode_field_half_lines(&sent->mode),
                           (double)lines, TV_SLACK) &&
                   is_near(sent->line_hz, TV_LINE_HZ, TV_SLACK)
               ? NULL
               : g_strdup_printf("a TV standard of %d lines", (int)lines);
}

static char *judge_numbers(JsonNode *answer, const SentSignal *sent)
{
    double htotal = (double)MAX(member_count(answer, "htotal", 0), 1);
    double line_hz = (double)member_count(answer, "clock_hz", 0) / htotal;
    double share = (double)member_count(answer, "hsync", 0) / htotal;
    int64_t lines = MAX(member_count(answer, "lines", 0), 1);
    bool interlaced = member_count(answer, "interlaced", 0);
    int64_t half_lines = interlaced ? lines : 2 * lines;

    if (sent->connected &&
        half_lines == vidadc_mode_field_half_lines(&sent->mode) &&
        is_near(line_hz, sent->line_hz, 2 * RATE_SLACK) &&
        fabs(share - hsync_share(&sent->mode)) <= HSYNC_SLACK &&
        has_size_of_a_twin(answer, sent)) {
        return NULL;
    }
    return g_strdup_printf("%dx%d%s: %d lines at %.1f Hz, Hsync %.1f%% of each",
                           (int)member_count(answer, "width", 0),
                           (int)member_count(answer, "height", 0),
                           interlaced ? "i" : "", (int)lines,
                           2 * line_hz / (double)half_lines, 100 * share);
}

char *timings_judge(JsonNode *answer, const SentSignal *sent, bool or_error,
                    char **cause)
{
    const char *failure = member_text(answer, "error");
    int64_t standard = member_count(answer, "standard", 0);
    g_autofree char *truth = describe_sent(sent);
    g_autofree char *untruth = NULL;

    g_free(*cause);
    *cause = failure || !answer ? g_strdup("not detected")
             : standard
                 ? g_strdup_printf("taken for %d lines", (int)standard)
                 : g_strdup_printf("taken for %dx%d",
                                   (int)member_count(answer, "width", 0),
                                   (int)member_count(answer, "height", 0));
    if (!answer) {
        return g_strdup("the viewer has not asked the driver");
    }
    if (failure) {
        return or_error || !sent->connected
                   ? NULL
                   : g_strdup_printf("the query fails with %s, but %s", failure,
                                     truth);
    }
    untruth =
        standard ? judge_standard(standard, sent) : judge_numbers(answer, sent);
    return untruth ? g_strdup_printf("the driver reports %s; but %s", untruth,
                                     truth)
                   : NULL;
}
