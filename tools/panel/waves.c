/* SPDX-License-Identifier: MIT */
#include "panel/waves.h"

#include "instruments/scope.h"

#define MAX_WINDOW_LINES 128
#define FLOATS_PER_SAMPLE (1 + 2 * VIDADC_CHANNELS)

typedef struct TimeBase {
    int64_t origin_fs, pixel_fs;
} TimeBase;

static double to_pixels(const TimeBase *base, int64_t time_fs)
{
    return (double)(time_fs - base->origin_fs) / (double)base->pixel_fs;
}

static float to_mv(int32_t level)
{
    return (float)level * 700 / VIDADC_LEVELS_PER_700_MV;
}

static int find_line(const VidadcSyncPlan *plan, int row, bool vertical)
{
    const VidadcMode *mode = plan->mode;
    int wanted = vertical ? row % vidadc_mode_fields(mode) : row, line = 0;

    while (line < plan->vtotal &&
           vidadc_mode_row_of_line(mode, line) != wanted) {
        line++;
    }
    return vertical ? line - mode->vback - mode->vsync : line;
}

static JsonObject *describe_lanes(const VidadcScope *scope,
                                  const TimeBase *base)
{
    static const char *const names[VIDADC_SCOPE_LANES] = {
        [VIDADC_LANE_HSYNC] = "hsync",   [VIDADC_LANE_VSYNC] = "vsync",
        [VIDADC_LANE_SLICED] = "sliced", [VIDADC_LANE_FIELD_PIN] = "field",
        [VIDADC_LANE_COAST] = "coast",   [VIDADC_LANE_CLAMP] = "clamp",
    };
    JsonObject *lanes = json_object_new();

    for (int id = 0; id < VIDADC_SCOPE_LANES; id++) {
        const GArray *pulses = scope->lanes[id].pulses;
        JsonObject *lane = json_object_new();
        JsonArray *edges = json_array_new();

        for (guint i = 0; i < pulses->len; i++) {
            const VidadcPulse *pulse = &g_array_index(pulses, VidadcPulse, i);

            json_array_add_double_element(edges,
                                          to_pixels(base, pulse->start_fs));
            json_array_add_double_element(
                edges, to_pixels(base, pulse->start_fs + pulse->width_fs));
        }
        json_object_set_array_member(lane, "edges", edges);
        json_object_set_boolean_member(lane, "inverted",
                                       scope->lanes[id].inverted);
        json_object_set_object_member(lanes, names[id], lane);
    }
    return lanes;
}

static JsonArray *describe_levels(const int32_t levels[VIDADC_CHANNELS])
{
    JsonArray *list = json_array_new();

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        json_array_add_double_element(list, to_mv(levels[channel]));
    }
    return list;
}

static GBytes *pack_numbers(const VidadcScope *scope, const TimeBase *base)
{
    size_t count = VIDADC_CHANNELS * VIDADC_SCOPE_POINTS +
                   FLOATS_PER_SAMPLE * (size_t)scope->samples->len;
    float *numbers = g_new(float, count), *out = numbers;

    for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
        for (int i = 0; i < VIDADC_SCOPE_POINTS; i++) {
            *out++ = to_mv(scope->trace[channel][i]);
        }
    }
    for (guint i = 0; i < scope->samples->len; i++) {
        const VidadcScopeSample *sample =
            &g_array_index(scope->samples, VidadcScopeSample, i);

        *out++ = (float)to_pixels(base, sample->time_fs);
        for (int channel = 0; channel < VIDADC_CHANNELS; channel++) {
            out[channel] = to_mv(sample->levels[channel]);
            out[VIDADC_CHANNELS + channel] = sample->codes[channel];
        }
        out += 2 * VIDADC_CHANNELS;
    }
    return g_bytes_new_take(numbers, count * sizeof(float));
}

Waves waves_take(Twin *twin, const Request *request)
{
    const VidadcSyncPlan *plan = vidadc_source_plan(twin->source);
    int64_t pixel_fs = vidadc_source_signal(twin->source)->step_fs;
    int reach = MIN(MAX_WINDOW_LINES, plan->vtotal / 2) * plan->htotal;
    int row = request_number(request, "row", 0, plan->mode->height - 1);
    int from = request_number(request, "from", -reach, reach);
    int span = request_number(request, "span", 1, reach);
    bool vertical = request_number(request, "vertical", 0, 1);
    int line = find_line(plan, row, vertical);
    TimeBase base = { pixel_fs * line * plan->htotal, pixel_fs };
    g_autoptr(VidadcScope) scope =
        vidadc_scope_look(twin->chip, twin_frame(twin),
                          base.origin_fs + from * pixel_fs, span * pixel_fs);
    JsonObject *object = json_object_new();

    json_object_set_int_member(object, "row", row);
    json_object_set_int_member(object, "line", line);
    json_object_set_int_member(object, "from", from);
    json_object_set_int_member(object, "span", span);
    json_object_set_int_member(object, "points", VIDADC_SCOPE_POINTS);
    json_object_set_boolean_member(object, "separating", scope->separating);
    json_object_set_array_member(object, "lowestMv",
                                 describe_levels(scope->lowest));
    json_object_set_array_member(object, "highestMv",
                                 describe_levels(scope->highest));
    json_object_set_object_member(object, "lanes",
                                  describe_lanes(scope, &base));
    return (Waves){ bytes_of_json(object), pack_numbers(scope, &base) };
}
