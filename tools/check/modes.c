/* SPDX-License-Identifier: MIT */
/* The group "modes": which signals give the right picture after a boot. */
#include "check/trial.h"
#include "util/json.h"

/* Firmware may wait in a boot loader at first. */
#define FIRST_PATIENCE "within=10s"
#define UNKNOWN_PATIENCE_MS 3000
#define LEAST_TRIED_PATIENCE_MS 500
#define TRIED_SET_UPS 3
/* How many modes stand for all */
#define HELD_SAMPLE 8
#define TRIED_SAMPLE 3
/* What VESA allows */
#define CLOCK_ERROR_PPM 5000
#define QUICK_CLOCK_HZ 50000000

static bool lists(JsonNode *offers, const char *member, const char *name)
{
    JsonNode *node = member_of_type(offers, member, JSON_TYPE_ARRAY);
    JsonArray *list = node ? json_node_get_array(node) : NULL;

    for (guint i = 0; list && i < json_array_get_length(list); i++) {
        JsonNode *each = json_array_get_element(list, i);

        if (json_node_get_value_type(each) == G_TYPE_STRING &&
            !g_ascii_strcasecmp(json_node_get_string(each), name)) {
            return true;
        }
    }
    return false;
}

/* NULL if the driver has not come so far; its row then stays, to say why. */
static JsonNode *ask_driver(Check *check)
{
    Row *row = row_new(check, GROUP_MODES, "what it offers");
    Trial *trial = trial_new(check, row, "the probe, and setting each mode");
    const GString *console;
    JsonNode *offers;

    trial_run_command(trial, "vidadc-api offers");
    trials_run(check);
    if (trial->outcome->failure) {
        return NULL;
    }
    console = trial->outcome->console;
    offers = json_after_last(console->str, console->len, "offers ");
    g_ptr_array_remove(check->rows, row);
    return offers ? offers : json_node_new(JSON_NODE_NULL);
}

/* Its two fields have the same sync, so no capture device can weave them. */
static bool can_be_seen(const Check *check, const VidadcMode *mode)
{
    return !(mode->flags & VIDADC_MODE_EVEN_TOTAL) ||
           !machine_captures(&check->machine);
}

static void list_candidates(Check *check, JsonNode *offers, Row *row)
{
    int taken = 0;

    for (guint i = 0; check->named_modes && i < check->named_modes->len; i++) {
        Signal signal = g_array_index(check->named_modes, Signal, i);

        signal.kind = &check->usual_kind;
        g_array_append_val(check->offered, signal);
    }
    for (const VidadcMode *mode = vidadc_modes;
         !check->named_modes && mode->name[0]; mode++) {
        Signal signal = signal_of_mode(mode, &check->usual_kind);

        if (!vidadc_chip_model_takes(check->machine.chip, mode)) {
            continue;
        }
        taken++;
        if (offers && !lists(offers, "modes", mode->name)) {
            continue;
        }
        if (can_be_seen(check, mode)) {
            g_array_append_val(check->offered, signal);
        } else {
            row->remark = g_strdup_printf(
                "%s is left out, since no capture device can weave it",
                mode->name);
        }
    }
    if (!check->offered->len) {
        row->not_applicable = g_strdup_printf(
            "the driver offers none of the chip's %d standard modes; name one "
            "with --modes",
            taken);
    }
}

/* A mode that is only tried is mostly not supported, so that must be quick. */
static Trial *add_trial(Check *check, Row *row, const Signal *signal,
                        const char *more, const char *patience)
{
    g_autofree char *quick = g_strdup_printf(
        "within=%dms",
        check->set_up_ns
            ? (int)MAX(TRIED_SET_UPS * check->set_up_ns / VIDADC_NS_PER_MS,
                       LEAST_TRIED_PATIENCE_MS)
            : UNKNOWN_PATIENCE_MS);
    Trial *trial = trial_new(check, row, "%s%s%s", signal->mode_text,
                             *more ? " with " : "", more);

    trial_send(trial, signal, more);
    trial_judge(trial, patience ? patience : row->only_tried ? quick : "");
    return trial;
}

static void add_trials(Check *check, Row *row, const GArray *signals,
                       const char *more)
{
    for (guint i = 0; i < signals->len; i++) {
        add_trial(check, row, &g_array_index(signals, Signal, i), more, NULL);
    }
}

static void note_time(Check *check, const Trial *trial)
{
    if (!trial->outcome->failure) {
        check->set_up_ns = MAX(check->set_up_ns, trial->outcome->seen.time_ns);
    }
}

static void take_working(Check *check, const Row *row)
{
    for (guint i = 0; i < row->trials->len; i++) {
        Trial *trial = row->trials->pdata[i];

        note_time(check, trial);
        if (!trial->outcome->failure) {
            trial->signal.seen = trial->outcome->seen;
            g_array_append_val(check->working, trial->signal);
        }
    }
}

/* The most ordinary mode goes first, to learn how long the guest takes. */
static void try_usual_kind(Check *check, Row *row)
{
    g_autoptr(GArray) sample =
        signals_sample(check->offered, &check->usual_kind, HELD_SAMPLE);
    const GArray *rest =
        check->wanted[GROUP_MODES] || row->only_tried ? check->offered : sample;
    const Signal *first = &g_array_index(sample, Signal, 0);
    Trial *trial = add_trial(check, row, first, "", FIRST_PATIENCE);

    trials_run(check);
    note_time(check, trial);
    for (guint i = 0; i < rest->len; i++) {
        const Signal *signal = &g_array_index(rest, Signal, i);

        if (signal->mode_text != first->mode_text) {
            add_trial(check, row, signal, "", NULL);
        }
    }
    trials_run(check);
    take_working(check, row);
    if (!check->working->len && row->only_tried) {
        g_free(row->remark);
        row->remark = g_strdup_printf("none of the %u other modes works either",
                                      row->trials->len - 1);
        row->only_tried = false;
        g_ptr_array_set_size(row->trials, 1);
    }
}

/* NULL if a Linux driver has no input for it */
static Row *add_kind(Check *check, int number, JsonNode *offers)
{
    const SignalKind *kind = &signal_kinds[number];
    bool is_named = check->named_kinds[number];
    bool is_offered = lists(offers, "inputs", kind->encoding);
    bool is_claimed = is_offered && g_str_equal(kind->encoding, "ypbpr");
    Row *row = row_new(check, GROUP_MODES, kind->label);
    bool is_held = is_named || is_claimed;
    g_autoptr(GArray) sample =
        signals_sample(check->working, kind,
                       !is_held                     ? TRIED_SAMPLE
                       : check->wanted[GROUP_MODES] ? G_MAXUINT
                                                    : HELD_SAMPLE);

    if (offers && !is_offered && !is_named) {
        row->not_applicable = g_strdup("the driver has no such input");
        return NULL;
    }
    row->only_tried = !is_held;
    add_trials(check, row, sample, "");
    return row;
}

static void add_clock_errors(Check *check)
{
    Row *row = row_new(check, GROUP_MODES, "clock 0.5% off");
    g_autoptr(GArray) sample =
        signals_sample(check->working, &check->usual_kind, TRIED_SAMPLE);

    add_trials(check, row, sample,
               "clock-error-ppm=" G_STRINGIFY(CLOCK_ERROR_PPM));
    add_trials(check, row, sample,
               "clock-error-ppm=-" G_STRINGIFY(CLOCK_ERROR_PPM));
}

static void try_other_kinds(Check *check, JsonNode *offers)
{
    Row *rows[SIGNAL_KINDS] = { 0 };

    for (int i = 0; i < SIGNAL_KINDS; i++) {
        if ((check->varies_kind || check->named_kinds[i]) &&
            !g_str_equal(signal_kinds[i].name, check->usual_kind.name)) {
            rows[i] = add_kind(check, i, offers);
        }
    }
    if (check->wanted[GROUP_MODES]) {
        add_clock_errors(check);
    }
    trials_run(check);
    /* What works only here and there does so by luck. */
    for (int i = 0; i < SIGNAL_KINDS; i++) {
        if (rows[i] &&
            !(rows[i]->only_tried && row_count(rows[i], trial_has_failed))) {
            take_working(check, rows[i]);
        }
    }
}

/* Many registers change between these two, and both are quick to look at. */
static void choose_home_and_away(Check *check)
{
    int64_t most = -1;

    check->home = &g_array_index(check->working, Signal, 0);
    for (guint i = 1; i < check->working->len; i++) {
        const Signal *each = &g_array_index(check->working, Signal, i);
        int64_t changes = 0, worth;

        for (int k = 0; k <= UINT8_MAX; k++) {
            changes += each->seen.registers.values[k] !=
                       check->home->seen.registers.values[k];
        }
        worth = changes * VIDADC_NS_PER_S /
                MAX(each->mode.clock_hz, QUICK_CLOCK_HZ);
        if (each->kind == check->home->kind && worth > most &&
            signals_differ(each, check->home)) {
            most = worth;
            check->away = each;
        }
    }
}

void check_modes(Check *check)
{
    g_autoptr(JsonNode) offers =
        check_is_linux(check) ? ask_driver(check) : NULL;
    JsonNode *detects = member_of_type(offers, "detects", G_TYPE_BOOLEAN);
    Row *row;

    if (check_is_linux(check) && !offers) {
        return;
    }
    check->driver_detects = detects && json_node_get_boolean(detects);
    row = row_new(check, GROUP_MODES, check->usual_kind.label);
    row->only_tried = !offers && !check->named_modes;
    list_candidates(check, offers, row);
    if (check->offered->len) {
        try_usual_kind(check, row);
    }
    if (check->working->len) {
        try_other_kinds(check, offers);
        choose_home_and_away(check);
    }
}
