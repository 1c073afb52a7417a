/* SPDX-License-Identifier: MIT */
#include "run/watch.h"

#include <stdio.h>

#include "chip/description.h"
#include "commands.h"
#include "core/error.h"
#include "machine/qemu/chip-state.h"

#define STANDING_NS VIDADC_NS_PER_S

void watch_init(Watch *watch, const RunPlan *plan, Qmp *qmp)
{
    *watch = (Watch){
        .plan = plan,
        .qmp = qmp,
        .findings = vidadc_findings_new(),
        .since_ns =
            g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free),
        .printed = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free),
    };
    vidadc_registers_reset(plan->machine.chip, watch->registers);
}

void watch_clear(Watch *watch)
{
    g_clear_pointer(&watch->findings, g_array_unref);
    g_clear_pointer(&watch->since_ns, g_hash_table_unref);
    g_clear_pointer(&watch->printed, g_hash_table_unref);
}

/* Returns whether a writable one has changed. */
static bool read_registers(Watch *watch)
{
    ChipRegisters registers;
    bool changed = false;

    if (!qmp_registers(watch->qmp, MACHINE_CHIP_ID, &registers, NULL)) {
        return false;
    }
    for (int address = 0; address <= UINT8_MAX; address++) {
        if (vidadc_register_kind(watch->plan->machine.chip, (uint8_t)address) ==
            VIDADC_REGISTER_WRITABLE) {
            changed |= registers.values[address] != watch->registers[address];
            watch->registers[address] = registers.values[address];
        }
    }
    watch->programmed |= changed;
    return changed;
}

/* If QEMU has gone, the last ones stand. */
static void read_findings(Watch *watch, bool run_failed)
{
    GArray *findings =
        qmp_all_findings(watch->qmp, &watch->plan->machine, NULL);

    if (findings) {
        g_array_unref(watch->findings);
        watch->findings = findings;
        if (!run_failed) {
            findings_excuse_idle_chip(findings, &watch->plan->machine,
                                      watch->qmp);
        }
    }
}

static bool is_wanted(const Watch *watch, const VidadcFinding *finding)
{
    const FindingsPolicy *policy = &watch->plan->findings.policy;
    bool notes = watch->plan->notes ||
                 (policy->can_fail && policy->fail_on == VIDADC_SEVERITY_NOTE);

    return finding_counts(policy, finding,
                          notes ? VIDADC_SEVERITY_NOTE
                                : VIDADC_SEVERITY_WARNING);
}

/* The lines of the findings with this id, which each channel may have. */
static char *lines_of(const Watch *watch, const char *id)
{
    GString *lines = g_string_new(NULL);

    for (guint i = 0; i < watch->findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(watch->findings, VidadcFinding, i);

        if (g_str_equal(finding->id, id) && is_wanted(watch, finding)) {
            g_autofree char *line = finding_line(finding);

            g_string_append_printf(lines, "finding: %s\n", line);
        }
    }
    return g_string_free(lines, false);
}

/*
 * Prints those that have stood since @until_ns. A text that changes by itself,
 * as with a clip, is printed again only after a write to the registers.
 */
static void tell_of(Watch *watch, const char *id, int64_t now_ns,
                    int64_t until_ns)
{
    g_autofree char *lines = lines_of(watch, id);
    int64_t *since_ns = g_hash_table_lookup(watch->since_ns, id);

    if (!since_ns) {
        since_ns = g_memdup2(&now_ns, sizeof(now_ns));
        g_hash_table_insert(watch->since_ns, (void *)id, since_ns);
    }
    if (*since_ns > until_ns) {
        return;
    }
    *since_ns = INT64_MAX;
    if (g_strcmp0(g_hash_table_lookup(watch->printed, id), lines)) {
        g_printerr("%s", lines);
        g_hash_table_insert(watch->printed, (void *)id,
                            g_steal_pointer(&lines));
    }
}

static void tell_cleared(Watch *watch, const char *id)
{
    g_hash_table_remove(watch->since_ns, id);
    if (g_hash_table_remove(watch->printed, id)) {
        g_printerr("cleared: %s\n", id);
    }
}

static void tell(Watch *watch, int64_t now_ns, int64_t until_ns)
{
    g_autoptr(GHashTable) standing = g_hash_table_new(g_str_hash, g_str_equal);

    flush_stdout();
    /* In the chip's order, since each cure builds on those before it. */
    for (guint i = 0; i < watch->findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(watch->findings, VidadcFinding, i);

        if (is_wanted(watch, finding) &&
            g_hash_table_add(standing, (void *)finding->id)) {
            tell_of(watch, finding->id, now_ns, until_ns);
        }
    }
    for (const char *const *id = vidadc_finding_ids; *id; id++) {
        if (!g_hash_table_contains(standing, *id)) {
            tell_cleared(watch, *id);
        }
    }
}

void watch_look(Watch *watch, int64_t now_ns)
{
    if (now_ns < watch->next_look_ns) {
        return;
    }
    watch->next_look_ns = now_ns + WATCH_INTERVAL_NS;
    if (read_registers(watch)) {
        watch->changed_ns = now_ns;
        g_hash_table_remove_all(watch->since_ns);
    }
    read_findings(watch, false);
    if (watch->programmed) {
        tell(watch, now_ns, now_ns - STANDING_NS);
    }
}

int watch_finish(Watch *watch, int status)
{
    const FindingsOptions *options = &watch->plan->findings;
    g_autoptr(GError) error = NULL;
    const VidadcFinding *failing;

    if (read_registers(watch)) {
        g_hash_table_remove_all(watch->since_ns);
    }
    read_findings(watch, status != 0);
    failing = findings_fail(&options->policy, watch->findings);
    if (failing && !watch->programmed) {
        g_printerr("vidadc: the chip still has its reset values\n");
    }
    if (watch->programmed || failing) {
        tell(watch, 0, INT64_MAX - 1);
    }
    if (!findings_save(options, watch->findings, &error)) {
        return report_error(error, status ? status : EXIT_FAILED);
    }
    return !status && failing ? EXIT_FAILED : status;
}
