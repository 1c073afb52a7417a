/* SPDX-License-Identifier: MIT */
/*
 * Which signals a recording's last settings would suit. Each standard mode is
 * sent to a chip that has them, and its findings say how far off they are.
 */
#include <string.h>

#include "check/signals.h"
#include "chip/description.h"
#include "digitize/replay.h"

/* An error outweighs any warnings, and a warning any size of the cures. */
#define ERROR_COST 100000
#define WARNING_COST 1000
/* Of equally good modes, the recorded status chooses, unless that is slow. */
#define MAX_RECORDS_TO_COMPARE 100000

typedef struct Candidate {
    const VidadcMode *mode;
    const SignalKind *kind; /* NULL for the source as the user has set it */
    int cost;
    int64_t differences; /* from the recording, once it has been chosen */
} Candidate;

static bool names(const BenchOptions *bench, const char *property)
{
    g_autoptr(GArray) typed = settings_new();
    g_autofree char *value = NULL;

    for (char **text = bench->source_texts; text && *text; text++) {
        settings_add_list(typed, "", *text, NULL);
    }
    value = settings_take(typed, property);
    return value != NULL;
}

/* Without the user's picture, which each mode would have to scale */
static bool copy_bench(const BenchOptions *bench, BenchOptions *copy,
                       GError **error)
{
    g_autoptr(GStrvBuilder) texts = g_strv_builder_new();

    if (bench->source_texts) {
        g_strv_builder_addv(texts, (const char **)bench->source_texts);
    }
    g_strv_builder_add(texts, "picture=");
    *copy = (BenchOptions){ .chip_text = g_strdup(bench->chip_text),
                            .source_texts = g_strv_builder_end(texts) };
    return bench_options_resolve(copy, NULL, error);
}

static bool send(VidadcDigitizer *adc, const Candidate *candidate,
                 GError **error)
{
    const SignalKind *kind = candidate->kind;

    return vidadc_digitizer_set(adc, "mode", candidate->mode->name, error) &&
           (!kind ||
            (vidadc_digitizer_set(adc, "sync", kind->sync, error) &&
             vidadc_digitizer_set(adc, "encoding", kind->encoding, error)));
}

/* In bits, with the registers taken as one number, as those of a divider are */
static int size_of_cure(const VidadcDigitizer *adc,
                        const VidadcFinding *finding)
{
    guint64 now = 0, cured = 0;

    for (int i = 0; i < finding->write_count; i++) {
        now = now << CHAR_BIT |
              (uint8_t)vidadc_digitizer_peek(adc, finding->writes[i].address);
        cured = cured << CHAR_BIT | finding->writes[i].value;
    }
    return (int)g_bit_storage(MAX(now, cured) - MIN(now, cured));
}

static int cost_of(VidadcDigitizer *adc)
{
    g_autoptr(GArray) findings = NULL;
    int cost = 0;

    vidadc_digitizer_wait(adc, SETTLE_NS);
    findings = vidadc_digitizer_findings(adc);
    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *each = &g_array_index(findings, VidadcFinding, i);

        if (each->severity == VIDADC_SEVERITY_NOTE) {
            continue;
        }
        /* Without a cure the signal is out of reach, and hides other errors. */
        cost += each->severity == VIDADC_SEVERITY_WARNING ? WARNING_COST
                : each->write_count                       ? ERROR_COST
                                    : FINDING_IDS * ERROR_COST;
        cost += size_of_cure(adc, each);
    }
    return cost;
}

/* Returns whether one of them has no error. */
static bool try_modes(GArray *candidates, const BenchOptions *bench,
                      const SignalKind *kind)
{
    bool suits = false;

    for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
        Candidate candidate = { mode, kind, 0, 0 };

        if (vidadc_chip_model_takes(vidadc_chip_model(bench->chip), mode) &&
            send(bench->digitizer, &candidate, NULL)) {
            candidate.cost = cost_of(bench->digitizer);
            suits |= candidate.cost < ERROR_COST;
            g_array_append_val(candidates, candidate);
        }
    }
    return suits;
}

/* A mode of 240 or 288 lines is rarer than its interlaced twin. */
static int by_cost(const void *first, const void *second)
{
    const Candidate *a = first, *b = second;

    return a->cost != b->cost
               ? a->cost - b->cost
               : vidadc_mode_fields(b->mode) - vidadc_mode_fields(a->mode);
}

static int64_t count_differences(Recording *recording,
                                 const BenchOptions *bench,
                                 const Candidate *candidate)
{
    g_auto(BenchOptions) fresh = { 0 };
    g_auto(Replay) replay = { 0 };

    return copy_bench(bench, &fresh, NULL) &&
                   send(fresh.digitizer, candidate, NULL) &&
                   replay_run(&replay, recording, &fresh, NULL, NULL)
               ? replay.differing
               : INT64_MAX;
}

static void keep_closer(Candidate *best, Candidate other, Recording *recording,
                        const BenchOptions *bench)
{
    other.differences = count_differences(recording, bench, &other);
    if (other.differences < best->differences) {
        *best = other;
    }
}

/* Sync's polarities and a count of lines tell modes with one divider apart. */
static Candidate choose(const GArray *candidates, Recording *recording,
                        const BenchOptions *bench)
{
    Candidate best = g_array_index(candidates, Candidate, 0);

    best.differences =
        recording->count <= MAX_RECORDS_TO_COMPARE ? INT64_MAX : 0;
    for (guint i = 0; best.differences && i < candidates->len; i++) {
        Candidate each = g_array_index(candidates, Candidate, i);

        if (each.cost == best.cost) {
            keep_closer(&best, each, recording, bench);
        }
    }
    return best;
}

/* The settings may suit any kind of sync, but the status shows which it was. */
static void choose_sync(Candidate *best, Recording *recording,
                        const BenchOptions *bench)
{
    for (int i = 1; best->differences && i < SIGNAL_KINDS; i++) {
        keep_closer(best,
                    (Candidate){ best->mode, &signal_kinds[i], best->cost, 0 },
                    recording, bench);
    }
}

static void tell(const GArray *candidates, const Candidate *best,
                 const char *name)
{
    g_autoptr(GString) list = g_string_new(NULL);
    g_autofree char *source =
        best->kind ? g_strdup_printf(" --source sync=%s,encoding=%s",
                                     best->kind->sync, best->kind->encoding)
                   : g_strdup("");

    for (guint i = 0; i < candidates->len; i++) {
        const Candidate *each = &g_array_index(candidates, Candidate, i);

        if (each->cost < ERROR_COST) {
            g_string_append_printf(list, "%s%s", i ? ", " : "",
                                   each->mode->name);
        }
    }
    g_printerr("%s: its settings suit %s; %s --mode %s%s%s\n", name,
               list->len ? list->str : "no standard mode",
               list->len ? "this run has" : "the nearest, for this run, is",
               best->mode->name, source,
               list->len ? "" : ", but give the real source's");
}

bool replay_choose_mode(Recording *recording, BenchOptions *bench,
                        const char *name, GError **error)
{
    g_autoptr(GArray) candidates = g_array_new(false, false, sizeof(Candidate));
    bool may_vary = !names(bench, "sync") && !names(bench, "encoding") &&
                    !vidadc_chip_model(bench->chip)->details->fixed_clock;
    g_auto(BenchOptions) trial = { 0 };
    g_auto(Replay) replay = { 0 };
    Candidate best;
    bool suits;

    if (bench->mode_text || names(bench, "mode")) {
        return true;
    }
    if (!copy_bench(bench, &trial, error)) {
        return false;
    }
    /* The real replay says why. */
    if (!replay_run(&replay, recording, &trial, NULL, NULL) ||
        !replay.transfers) {
        return true;
    }
    suits = try_modes(candidates, &trial, NULL);
    for (int i = 1; may_vary && !suits && i < SIGNAL_KINDS; i++) {
        suits = try_modes(candidates, &trial, &signal_kinds[i]);
    }
    g_array_sort(candidates, by_cost);
    best = choose(candidates, recording, bench);
    if (may_vary && !best.kind) {
        choose_sync(&best, recording, bench);
    }
    tell(candidates, &best, name);
    return send(bench->digitizer, &best, error);
}
