/* SPDX-License-Identifier: MIT */
/* The groups "changes" and "hot-plug": the signal changes under the guest. */
#include "check/trial.h"

/* So many are spread over the time that a set-up takes. */
#define MOMENTS 12
#define MS VIDADC_NS_PER_MS

static int64_t moment_ns(int64_t span_ns, int number)
{
    return span_ns * (number + 1) / MOMENTS / MS * MS;
}

static int64_t longest_set_up_ns(const Row *row, int64_t least_ns)
{
    for (guint i = 0; i < row->trials->len; i++) {
        const Outcome *outcome = ((Trial *)row->trials->pdata[i])->outcome;

        least_ns = MAX(least_ns, outcome->failure ? 0 : outcome->seen.time_ns);
    }
    return least_ns;
}

static void add_change(Check *check, Row *row, SignalPair pair)
{
    g_autofree char *from = signal_name(pair.from, &check->usual_kind);
    g_autofree char *to = signal_name(pair.to, &check->usual_kind);
    Trial *trial = trial_new(check, row, "%s to %s", from, to);

    trial_will_send(trial, pair.to);
    trial_show(trial, pair.from);
    trial_send(trial, pair.to, "");
    trial_judge_as_before(trial, "");
}

/* The guest may measure one mode, and meet the other when it looks again. */
static void add_interrupted_changes(Check *check, int64_t span_ns)
{
    Row *row = row_new(check, GROUP_CHANGES, "during a set-up");
    const Signal *home = check->home, *away = check->away;

    for (int i = 0; i < MOMENTS; i++) {
        int64_t first_ns = moment_ns(away->seen.time_ns, i);
        int64_t later_ns = moment_ns(span_ns, i);
        Trial *trial = trial_new(check, row, "%d ms into the first set-up",
                                 (int)(first_ns / MS));

        trial_send(trial, away, "");
        trial_wait(trial, first_ns);
        trial_send(trial, home, "");
        trial_judge_as_before(trial, "");

        trial = trial_new(check, row, "back again %d ms after a change",
                          (int)(later_ns / MS));
        trial_show(trial, home);
        trial_send(trial, away, "");
        trial_wait(trial, later_ns);
        trial_send(trial, home, "");
        trial_judge_as_before(trial, "");
    }
}

void check_changes(Check *check)
{
    g_autoptr(GArray) pairs = pairs_choose(check->working, check->machine.chip);
    Row *row;

    if (!pairs->len) {
        row_not_applicable(check, GROUP_CHANGES, "only one signal works");
        return;
    }
    row = row_new(check, GROUP_CHANGES, "between two signals");
    for (guint i = 0; i < pairs->len; i++) {
        add_change(check, row, g_array_index(pairs, SignalPair, i));
    }
    trials_run(check);
    if (check->away) {
        add_interrupted_changes(check,
                                longest_set_up_ns(row, check->set_up_ns));
        trials_run(check);
    }
}

static void pull_for(Trial *trial, int64_t time_ns)
{
    trial_add(trial, "source connected=off");
    trial_wait(trial, time_ns);
}

static void add_replug(Check *check, Row *row, int gap_ms, const Signal *next)
{
    Trial *trial = trial_new(check, row, "out for %d ms%s", gap_ms,
                             next == check->home ? "" : ", then another mode");

    trial_show(trial, check->home);
    pull_for(trial, gap_ms * MS);
    trial_send(trial, next, "");
    trial_judge_as_before(trial, "");
}

void check_hot_plug(Check *check)
{
    /* From a loose contact to a time in which a guest puts the chip to sleep */
    static const int gaps_ms[] = { 2, 25, 120, 600, 3000 };
    Row *steady = row_new(check, GROUP_HOT_PLUG, "with a picture up");
    Row *early = row_new(check, GROUP_HOT_PLUG, "during a set-up");
    const Signal *home = check->home;

    for (size_t i = 0; i < G_N_ELEMENTS(gaps_ms); i++) {
        Trial *late =
            trial_new(check, early, "first plugged after %d ms", gaps_ms[i]);

        trial_wait(late, gaps_ms[i] * MS);
        trial_send(late, home, "");
        trial_judge_as_before(late, "");
        add_replug(check, steady, gaps_ms[i], home);
        if (check->away) {
            add_replug(check, steady, gaps_ms[i], check->away);
        }
    }
    for (int i = 0; i < MOMENTS; i++) {
        int64_t time_ns = moment_ns(home->seen.time_ns, i);
        /* A guest may miss a short gap, and give up in a long one. */
        int gap_ms = gaps_ms[1 + i % 3];
        Trial *trial = trial_new(check, early, "out for %d ms after %d ms",
                                 gap_ms, (int)(time_ns / MS));

        trial_send(trial, home, "");
        trial_wait(trial, time_ns);
        pull_for(trial, gap_ms * MS);
        trial_send(trial, home, "");
        trial_judge_as_before(trial, "");
    }
    trials_run(check);
}
