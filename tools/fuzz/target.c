/* SPDX-License-Identifier: MIT */
#include "fuzz/target.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"
#include "fuzz/kernel-report.h"
#include "util/paths.h"
#include "machine/qemu.h"

#define MAX_CONSOLE_BYTES (1 << 20)

/*
 * Every complaint ends in a panic, and a panic in a reset request that the
 * vidadc-fuzzer device hears. Under -icount the TSC counts nanoseconds.
 */
static const char kernel_arguments[] =
    "console=ttyS0 loglevel=5 oops=panic panic_on_warn=1 unknown_nmi_panic "
    "panic=-1 reboot=k noapic no_timer_check tsc=reliable "
    "tsc_early_khz=1000000";

struct FuzzMachine {
    const VidadcChipModel *chip;
    int initramfs;

    Qemu *qemu; /* NULL after it has died */
    int channel, console;
    FuzzResult result;
};

void fuzz_outcome_clear(FuzzOutcome *outcome)
{
    g_free(outcome->title);
    g_free(outcome->console);
    *outcome = (FuzzOutcome){ 0 };
}

static void add_bench(Qemu *qemu, const VidadcChipModel *chip)
{
    g_autoptr(GString) source = g_string_new("vidadc-source,id=src");

    /* The smallest standard mode is the quickest. A chip's own comes later. */
    g_string_append(source, ",mode=640x480@60");
    for (const char *const *pair = chip->source_defaults; *pair; pair += 2) {
        g_string_append_printf(source, ",%s=%s", pair[0], pair[1]);
    }
    qemu_add(qemu, "-object", source->str, "-device",
             "vidadc-capture-pci,id=cap", NULL);
    qemu_add_printf(qemu, "-device", "%s,bus=cap.0,source=src", chip->name);
    qemu_add(qemu, "-device",
             "vidadc-fuzzer,chardev=fuzzer,capture=cap,source=src", NULL);
}

static bool start_qemu(FuzzMachine *machine, GError **error)
{
    g_autofree char *kernel = paths_data("fuzz/bzImage");
    Qemu *qemu = machine->qemu = qemu_new("qemu-system-x86_64", error);

    if (!qemu) {
        return false;
    }
    /* Time is counted in instructions, so runs repeat and sleeps are free. */
    qemu_add(qemu, "-machine", "q35,sata=off,i8042=off,smbus=off,smm=off", "-m",
             "192M", "-accel", "tcg", "-icount", "shift=6,sleep=off", "-rtc",
             "base=2020-01-01,clock=vm", "-seed", "1", "-display", "none",
             "-no-reboot", "-kernel", kernel, "-serial", "chardev:console",
             NULL);
    qemu_add_printf(qemu, "-initrd", QEMU_FILE_FORMAT, machine->initramfs);
    qemu_add_printf(qemu, "-append", "%s bridge=\"chip=%s address=%#x\"",
                    kernel_arguments, machine->chip->name,
                    machine->chip->address);
    add_bench(qemu, machine->chip);

    machine->console = qemu_add_file(qemu, error);
    if (machine->console < 0) {
        return false;
    }
    qemu_add_printf(qemu, "-chardev",
                    "file,id=console,append=on,path=" QEMU_FILE_FORMAT,
                    machine->console);
    machine->channel = qemu_add_channel(qemu, "fuzzer", error);
    return machine->channel >= 0 && qemu_start(qemu, error);
}

/* False if QEMU has ended. The device's watchdog bounds the wait. */
static bool receive_result(FuzzMachine *machine)
{
    for (size_t done = 0; done < sizeof(machine->result);) {
        ssize_t bytes = recv(machine->channel, (char *)&machine->result + done,
                             sizeof(machine->result) - done, MSG_WAITALL);

        if (bytes > 0) {
            done += (size_t)bytes;
        } else if (bytes == 0 || errno != EINTR) {
            return false;
        }
    }
    return true;
}

/* What was printed since the last call */
static char *take_console(FuzzMachine *machine)
{
    g_autofree char *data = NULL;
    struct stat status;
    ssize_t bytes;

    if (fstat(machine->console, &status) || !status.st_size) {
        return g_strdup("");
    }
    bytes = MIN(status.st_size, MAX_CONSOLE_BYTES);
    data = g_malloc((size_t)bytes);
    bytes = pread(machine->console, data, (size_t)bytes, 0);
    if (bytes < 0 || ftruncate(machine->console, 0)) {
        return g_strdup(g_strerror(errno));
    }
    return kernel_report_clean(data, (size_t)bytes);
}

static bool boot(FuzzMachine *machine, GError **error)
{
    g_autofree char *console = NULL, *title = NULL;
    const char *reason;
    bool answered;

    if (!start_qemu(machine, error)) {
        return false;
    }
    answered = receive_result(machine);
    console = take_console(machine);
    title = kernel_report_title(console);
    if (answered && machine->result.ending == FUZZ_FINISHED && !title) {
        return true;
    }
    if (!answered && !qemu_wait(machine->qemu, error)) {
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

FuzzMachine *fuzz_machine_new(const VidadcChipModel *chip, int initramfs,
                              GError **error)
{
    g_autoptr(FuzzMachine) machine = g_new0(FuzzMachine, 1);

    machine->channel = -1;
    machine->chip = chip;
    machine->initramfs = initramfs;
    return boot(machine, error) ? g_steal_pointer(&machine) : NULL;
}

void fuzz_machine_free(FuzzMachine *machine)
{
    /* The device ends QEMU when its channel closes. */
    if (machine->qemu && !shutdown(machine->channel, SHUT_RDWR)) {
        qemu_wait(machine->qemu, NULL);
    }
    g_clear_pointer(&machine->qemu, qemu_free);
    g_free(machine);
}

static void run_once(FuzzMachine *machine, const FuzzRequest *input,
                     FuzzOutcome *outcome)
{
    g_autoptr(GError) death = NULL;
    bool answered = send(machine->channel, input, sizeof(*input),
                         MSG_NOSIGNAL) == sizeof(*input) &&
                    receive_result(machine);

    outcome->console = take_console(machine);
    outcome->title = kernel_report_title(outcome->console);
    outcome->counters = machine->result.counters;
    if (!answered) {
        qemu_wait(machine->qemu, &death);
        g_clear_pointer(&machine->qemu, qemu_free);
    }
    if (outcome->title) {
        return;
    }
    if (!answered) {
        outcome->title = g_strdup(death ? death->message : "machine reset");
    } else if (machine->result.ending != FUZZ_FINISHED) {
        outcome->title =
            g_strdup(machine->result.ending == FUZZ_HUNG ? KERNEL_REPORT_HANG
                                                         : "machine reset");
    }
}

bool fuzz_machine_run(FuzzMachine *machine, const FuzzRequest *input,
                      FuzzOutcome *outcome, GError **error)
{
    FuzzRequest again = *input;

    if (!machine->qemu && !boot(machine, error)) {
        return false;
    }
    run_once(machine, input, outcome);
    /* No driver was running, so one may be asleep. Listing tasks is slow. */
    if (machine->qemu && g_strcmp0(outcome->title, KERNEL_REPORT_HANG) == 0) {
        fuzz_outcome_clear(outcome);
        again.list_tasks = true;
        run_once(machine, &again, outcome);
    }
    return true;
}
