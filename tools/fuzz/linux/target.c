/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/target.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "chip/description.h"
#include "core/error.h"
#include "fuzz/linux/verdict.h"
#include "machine/linux/kernel-report.h"
#include "machine/machine.h"
#include "machine/linux/modules.h"

#define MAX_CONSOLE_BYTES (1 << 20)
/* As the kernel prints one for which it has no name */
#define BARE_ADDRESS "0xffffffff[0-9a-f]{8}"

struct FuzzTarget {
    Machine machine;
    GStrv modules;
    FuzzJudge *judge; /* NULL if pictures are skipped */

    Qemu *qemu; /* NULL after it has died */
    int channel, console;
    FuzzResult result;
    GVariant *exhibit; /* of that result, or NULL */
};

void fuzz_outcome_clear(FuzzOutcome *outcome)
{
    g_free(outcome->title);
    g_free(outcome->console);
    frame_clear(&outcome->frame);
    *outcome = (FuzzOutcome){ 0 };
}

/* The smallest standard mode is the quickest, unless a chip has its own. */
static bool describe(Machine *machine, const VidadcChipModel *chip,
                     GError **error)
{
    machine->guest = GUEST_FUZZING;
    machine->bench.chip_text = g_strdup(chip->name);
    if (!chip->details->linux_source &&
        !g_strv_contains(chip->source_defaults, "mode")) {
        machine->bench.mode_text = g_strdup("640x480@60");
    }
    return machine_resolve(machine, NULL, NULL, error);
}

static bool start_qemu(FuzzTarget *target, GError **error)
{
    GuestChannels channels;

    target->qemu = machine_prepare(&target->machine, &channels, error);
    target->console = channels.console;
    target->channel = channels.reports;
    return target->qemu && qemu_start(target->qemu, error);
}

/* False if QEMU has ended. The device's watchdog bounds the wait. */
static bool receive(const FuzzTarget *target, void *data, size_t wanted)
{
    for (size_t done = 0; done < wanted;) {
        ssize_t bytes = recv(target->channel, (char *)data + done,
                             wanted - done, MSG_WAITALL);

        if (bytes > 0) {
            done += (size_t)bytes;
        } else if (bytes == 0 || errno != EINTR) {
            return false;
        }
    }
    return true;
}

static bool receive_result(FuzzTarget *target)
{
    g_autofree void *data = NULL;
    size_t bytes;

    g_clear_pointer(&target->exhibit, g_variant_unref);
    if (!receive(target, &target->result, sizeof(target->result))) {
        return false;
    }
    bytes = target->result.exhibit_bytes;
    data = g_malloc(bytes);
    if (!receive(target, data, bytes)) {
        return false;
    }
    if (data) {
        void *owned = g_steal_pointer(&data);

        target->exhibit = g_variant_ref_sink(
            g_variant_new_from_data(G_VARIANT_TYPE(FUZZ_EXHIBIT_TYPE), owned,
                                    bytes, false, g_free, owned));
    }
    return true;
}

/* What was printed since the last call */
static char *take_console(FuzzTarget *target)
{
    g_autofree char *data = NULL;
    struct stat status;
    ssize_t bytes;

    if (fstat(target->console, &status) || !status.st_size) {
        return g_strdup("");
    }
    bytes = MIN(status.st_size, MAX_CONSOLE_BYTES);
    data = g_malloc((size_t)bytes);
    bytes = pread(target->console, data, (size_t)bytes, 0);
    if (bytes < 0 || ftruncate(target->console, 0)) {
        return g_strdup(g_strerror(errno));
    }
    return kernel_report_clean(data, (size_t)bytes);
}

static bool boot(FuzzTarget *target, GError **error)
{
    g_autofree char *console = NULL, *title = NULL;
    const char *reason;
    bool answered;

    if (!start_qemu(target, error)) {
        return false;
    }
    answered = receive_result(target);
    console = take_console(target);
    title = kernel_report_title(console);
    if (answered && target->result.ending == FUZZ_FINISHED && !title) {
        return true;
    }
    if (!answered && !qemu_wait(target->qemu, error)) {
        return false;
    }
    reason = strstr(console, FUZZ_AGENT_PREFIX);
    if (reason && !title) {
        reason += strlen(FUZZ_AGENT_PREFIX);
        return vidadc_fail(error, "in the guest: %.*s",
                           (int)strcspn(reason, "\n"), reason);
    }
    g_printerr("%s", console);
    return vidadc_fail(error, "the guest failed before any input: %s",
                       title ? title : "it did not start");
}

FuzzTarget *fuzz_target_new(const VidadcChipModel *chip, int initramfs,
                            char **modules, const FuzzVerdicts *verdicts,
                            GError **error)
{
    g_autoptr(FuzzTarget) target = g_new0(FuzzTarget, 1);

    target->channel = -1;
    target->modules = g_strdupv(modules);
    target->machine.fuzzing_initramfs = initramfs;
    if (!describe(&target->machine, chip, error)) {
        return NULL;
    }
    if (!verdicts->skips_pictures) {
        target->judge =
            fuzz_judge_new(chip, target->machine.bench.source, verdicts);
    }
    return boot(target, error) ? g_steal_pointer(&target) : NULL;
}

void fuzz_target_free(FuzzTarget *target)
{
    /* The device ends QEMU when its channel closes. */
    if (target->qemu && !shutdown(target->channel, SHUT_RDWR)) {
        qemu_wait(target->qemu, NULL);
    }
    g_clear_pointer(&target->qemu, qemu_free);
    machine_clear(&target->machine);
    g_strfreev(target->modules);
    g_clear_pointer(&target->judge, fuzz_judge_free);
    g_clear_pointer(&target->exhibit, g_variant_unref);
    g_free(target);
}

static gboolean name_address(const GMatchInfo *match, GString *text, void *data)
{
    const FuzzTarget *target = data;
    g_autofree char *bare = g_match_info_fetch(match, 0), *name = NULL;
    uint64_t address = g_ascii_strtoull(bare, NULL, 0);

    for (int i = 0; i < FUZZ_MAX_MODULES && target->modules[i] && !name; i++) {
        const FuzzCode *code = &target->result.trace.modules[i];

        if (address - code->address < code->bytes) {
            name =
                modules_name_code(target->modules[i], address - code->address);
        }
    }
    g_string_append(text, name ? name : bare);
    return false;
}

/* The kernel forgets the functions of a module that it has unloaded. */
static char *take_console_with_names(FuzzTarget *target)
{
    g_autofree char *console = take_console(target), *named = NULL;
    g_autoptr(GRegex) bare = g_regex_new(BARE_ADDRESS, G_REGEX_RAW, 0, NULL);

    named = g_regex_replace_eval(bare, console, -1, 0, 0, name_address, target,
                                 NULL);
    return kernel_report_clean(named, strlen(named));
}

static void run_once(FuzzTarget *target, const FuzzRequest *input,
                     FuzzOutcome *outcome)
{
    g_autoptr(GError) death = NULL;
    bool answered = send(target->channel, input, sizeof(*input),
                         MSG_NOSIGNAL) == sizeof(*input) &&
                    receive_result(target);

    outcome->console = take_console_with_names(target);
    outcome->title = kernel_report_title(outcome->console);
    outcome->trace = &target->result.trace;
    if (!answered) {
        qemu_wait(target->qemu, &death);
        g_clear_pointer(&target->qemu, qemu_free);
    }
    if (outcome->title) {
        return;
    }
    if (!answered) {
        outcome->title = g_strdup(death ? death->message : "machine reset");
    } else if (target->result.ending != FUZZ_FINISHED) {
        outcome->title =
            g_strdup(target->result.ending == FUZZ_HUNG ? KERNEL_REPORT_HANG
                                                        : "machine reset");
    } else if (target->exhibit && target->judge) {
        fuzz_judge(target->judge, target->exhibit, outcome);
    }
}

bool fuzz_target_run(FuzzTarget *target, const FuzzRequest *input,
                     FuzzOutcome *outcome, GError **error)
{
    FuzzRequest again = *input;

    if (!target->qemu && !boot(target, error)) {
        return false;
    }
    run_once(target, input, outcome);
    /* No driver was running, so one may be asleep. Listing tasks is slow. */
    if (target->qemu && g_strcmp0(outcome->title, KERNEL_REPORT_HANG) == 0) {
        fuzz_outcome_clear(outcome);
        again.list_tasks = true;
        run_once(target, &again, outcome);
    }
    return true;
}
