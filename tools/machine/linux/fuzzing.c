/* SPDX-License-Identifier: MIT */
/*
 * The machine of "vidadc fuzz". Its console is a file, and its reports are the
 * channel to the vidadc-fuzzer device.
 */
#include "machine/guests.h"
#include "util/paths.h"

/*
 * Every complaint ends in a panic, and a panic in a reset request that the
 * vidadc-fuzzer device hears. Under -icount the TSC counts nanoseconds.
 */
static const char kernel_arguments[] =
    "console=ttyS0 loglevel=5 oops=panic panic_on_warn=1 unknown_nmi_panic "
    "panic=-1 reboot=k noapic no_timer_check tsc=reliable "
    "tsc_early_khz=1000000 "
    /* Lockdep brings these with it, and they would only slow the boot. */
    "initcall_blacklist=tracer_init_tracefs,trace_eval_init";

static bool add(Qemu *qemu, const Machine *machine, GuestChannels *channels,
                GError **error)
{
    g_autofree char *kernel = paths_data("fuzz/bzImage");

    /* Time is counted in instructions, so runs repeat and sleeps are free. */
    qemu_add(qemu, "-machine", "q35,sata=off,i8042=off,smbus=off,smm=off", "-m",
             "192M", "-accel", "tcg", "-icount", "shift=6,sleep=off", "-rtc",
             "base=2020-01-01,clock=vm", "-seed", "1", "-no-reboot", "-kernel",
             kernel, "-serial", "chardev:console", NULL);
    qemu_add_printf(qemu, "-initrd", QEMU_FILE_FORMAT,
                    machine->fuzzing_initramfs);
    qemu_add_printf(qemu, "-append", "%s bridge=\"chip=%s address=%#x\"",
                    kernel_arguments, machine->chip->name,
                    machine->chip_address);
    pc_add_card(qemu, machine);
    qemu_add(qemu, "-device",
             "vidadc-fuzzer,chardev=fuzzer,capture=" MACHINE_CAPTURE_ID
             ",source=" MACHINE_SOURCE_ID,
             NULL);

    channels->console = qemu_add_file(qemu, error);
    if (channels->console < 0) {
        return false;
    }
    qemu_add_file_chardev(qemu, "console", channels->console);
    channels->reports = qemu_add_channel(qemu, "fuzzer", error);
    return channels->reports >= 0;
}

const GuestOps fuzzing_guest_ops = { .target = pc_target, .add = add };
