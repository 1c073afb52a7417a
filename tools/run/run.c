/* SPDX-License-Identifier: MIT */
/* vidadc run: turns the options into a plan. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "core/error.h"
#include "run/run.h"
#include "util/fd.h"
#include "util/interrupt.h"
#include "util/options.h"
#include "core/output-file.h"
#include "util/paths.h"
#include "util/port.h"
#include "util/user-files.h"

#define DEFAULT_SCREENSHOT "vidadc-screenshot.png"
#define DEFAULT_STREAM_PORT 8080
#define MAX_TIMEOUT_S 1e9

/* An option that may be followed by a port */
typedef struct PortOption {
    bool given;
    char *value;
} PortOption;

typedef struct RunOptions {
    RunPlan plan;
    char *timeout, *saved_tree;
    PortOption stream, panel;
    int panel_port;
} RunOptions;

static const char summary[] =
    "Boots a guest, which finds the mode, programs the chip and shows the\n"
    "capture 1:1: in a window, with a guest shell in the terminal. Without a\n"
    "display it saves " DEFAULT_SCREENSHOT ".";

static const char examples[] =
    "Examples:\n"
    "  vidadc run photo.jpg --mode 1280x1024@75 --source quality=typical\n"
    "  vidadc run photo.jpg --mode 720p --screenshot out.png\n"
    "  vidadc run photo.jpg --panel\n"
    "  vidadc run --exec 'v4l2-ctl --query-dv-timings'\n"
    "  vidadc run --no-driver --exec 'i2cdump -y 0 0x4c b'\n"
    "  vidadc run --no-driver --host-root --i2c-dev 1 --exec ./set-up.py\n"
    "  vidadc run photo.jpg --guest linux --machine raspi2b --module mine/\n"
    "  vidadc run photo.jpg --guest firmware\n"
    "  vidadc run --firmware my.hex --machine microbit --wire "
    "hsout=P0,vsout=P1\n"
    "  vidadc run -- -qmp unix:qmp.sock,server=on,wait=off\n";

static void run_options_clear(RunOptions *options)
{
    g_free(options->timeout);
    g_free(options->saved_tree);
    g_free(options->stream.value);
    g_free(options->panel.value);
    panel_free(options->plan.panel);
    g_free(options->plan.screenshot);
    findings_options_clear(&options->plan.findings);
    machine_clear(&options->plan.machine);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RunOptions, run_options_clear)

static gboolean take_port(const char *name, const char *value, gpointer data,
                          GError **error)
{
    RunOptions *options = data;
    PortOption *option =
        g_str_equal(name, "--panel") ? &options->panel : &options->stream;

    g_free(option->value);
    *option = (PortOption){ true, g_strdup(value) };
    return true;
}

static bool parse(RunOptions *options, int *argc, char ***argv, GError **error)
{
    g_autoptr(GOptionContext) context =
        g_option_context_new("[PICTURE] [-- QEMU ARGUMENTS]");
    RunPlan *plan = &options->plan;
    LinuxGuest *guest = &plan->machine.linux_guest;
    const GOptionEntry entries[] = {
        { "screenshot", 0, 0, G_OPTION_ARG_FILENAME, &plan->screenshot,
          "save the guest's screen as .png or .ppm, and exit", "OUT" },
        { "exec", 0, 0, G_OPTION_ARG_FILENAME, &guest->command,
          "run a shell command in the guest, and exit with its status",
          "COMMAND" },
        { "stream", 0, G_OPTION_FLAG_OPTIONAL_ARG | G_OPTION_FLAG_FILENAME,
          G_OPTION_ARG_CALLBACK, take_port,
          "serve MJPEG on 127.0.0.1, and print the URL", "[PORT]" },
        { "panel", 0, G_OPTION_FLAG_OPTIONAL_ARG | G_OPTION_FLAG_FILENAME,
          G_OPTION_ARG_CALLBACK, take_port,
          "serve the live panel on 127.0.0.1, and print the URL", "[PORT]" },
        { "shell", 0, 0, G_OPTION_ARG_NONE, &guest->shell,
          "a guest shell in the terminal, and no window", NULL },
        { "timeout", 0, 0, G_OPTION_ARG_FILENAME, &options->timeout,
          "end the run after so many seconds", "S" },
        { "share", 0, 0, G_OPTION_ARG_FILENAME, &guest->share,
          "mount a folder, writable, as /mnt and start there", "DIR" },
        { "host-root", 0, 0, G_OPTION_ARG_NONE, &guest->host_root,
          "run --exec or the shell among the host's files, read-only", NULL },
        { "no-driver", 0, 0, G_OPTION_ARG_NONE, &guest->no_driver,
          "load no chip driver, so the chip keeps its reset values", NULL },
        { "kernel", 0, 0, G_OPTION_ARG_FILENAME, &guest->kernel,
          "6.1 (default), 6.12, or a kernel image", "SERIES|FILE" },
        { "append", 0, 0, G_OPTION_ARG_FILENAME, &guest->kernel_arguments,
          "add to the kernel's command line", "TEXT" },
        { "save-dtb", 0, 0, G_OPTION_ARG_FILENAME, &options->saved_tree,
          "save the device tree that a board's Linux gets", "FILE" },
        { "notes", 0, 0, G_OPTION_ARG_NONE, &plan->notes,
          "print findings that are only notes, too", NULL },
        { 0 },
    };

    g_option_context_set_main_group(
        context, g_option_group_new(NULL, NULL, NULL, options, NULL));
    machine_add_options(&plan->machine, context);
    g_option_context_add_main_entries(context, entries, NULL);
    findings_options_add(&plan->findings, context);
    g_option_context_set_summary(context, summary);
    g_option_context_set_description(context, examples);
    return options_parse(context, argc, argv, error);
}

/* Without a value it is @usual or, if that is taken, a free one. */
static bool resolve_port(const PortOption *option, const char *name, int usual,
                         const char **picture, int *port, GError **error)
{
    const char *value = option->value;
    g_autofree char *subject = NULL;
    guint64 wanted = usual;

    if (!option->given) {
        return true;
    }
    /* In "--stream photo.jpg", GLib takes the picture for the port. */
    if (value && !*picture && value[strspn(value, "0123456789")]) {
        *picture = g_steal_pointer(&value);
    }
    if (value &&
        !g_ascii_string_to_unsigned(value, 10, 0, UINT16_MAX, &wanted, NULL)) {
        return vidadc_fail(error, "%s: '%s' is not a port", name, value);
    }
    *port = port_try((int)wanted);
    if (*port < 0 && !value) {
        *port = port_try(0);
    }
    subject = g_strdup_printf("%s: port %d", name, (int)wanted);
    return *port > 0 || fd_fail(error, subject);
}

static bool open_panel(RunOptions *options, GError **error)
{
    RunPlan *plan = &options->plan;

    plan->panel = panel_new(&plan->machine, options->panel_port, error);
    return plan->panel != NULL;
}

static bool resolve_timeout(RunOptions *options, GError **error)
{
    char *end;
    double seconds = g_ascii_strtod(options->timeout, &end);

    options->plan.timeout_s = seconds;
    return (!*end && seconds > 0 && seconds <= MAX_TIMEOUT_S) ||
           vidadc_fail(error, "--timeout: '%s' is not a time in seconds",
                       options->timeout);
}

static bool check_conflicts(const RunOptions *options, GError **error)
{
    const RunPlan *plan = &options->plan;
    const LinuxGuest *guest = &plan->machine.linux_guest;
    const char *finite = guest->command     ? "--exec"
                         : plan->screenshot ? "--screenshot"
                                            : NULL;
    const char *stream = options->stream.given ? "--stream" : NULL;
    const char *shell = guest->shell ? "--shell" : NULL;
    const char *no_driver = guest->no_driver ? "--no-driver" : NULL;
    const char *host_root = guest->host_root ? "--host-root" : NULL;
    const char *pairs[][2] = {
        { stream, finite },
        { shell, finite },
        { shell, stream },
        { host_root, stream },
        { host_root, plan->screenshot && !guest->command
                         ? "--screenshot without --exec"
                         : NULL },
        { no_driver, stream },
        { no_driver, plan->screenshot ? "--screenshot" : NULL },
        { no_driver, guest->modules ? "--module" : NULL },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        if (pairs[i][0] && pairs[i][1]) {
            return vidadc_fail(error, "%s and %s do not go together",
                               pairs[i][0], pairs[i][1]);
        }
    }
    return true;
}

static bool check_guest(const RunOptions *options, GError **error)
{
    const Machine *machine = &options->plan.machine;
    const LinuxGuest *guest = &machine->linux_guest;

    if (options->saved_tree &&
        !(machine->guest == GUEST_LINUX && machine->board.name)) {
        return vidadc_fail(error,
                           "--save-dtb needs --guest linux and --machine");
    }
    return machine->guest == GUEST_LINUX ||
           !(guest->command || options->stream.given || guest->shell ||
             guest->share || guest->host_root || guest->no_driver ||
             guest->kernel || guest->kernel_arguments) ||
           vidadc_fail(
               error,
               "--exec, --stream, --shell, --share, --host-root, "
               "--no-driver, --kernel and --append need the Linux guest");
}

/* SDL's name for the desktop that there is, or NULL; the archives lack SDL. */
static const char *find_desktop(void)
{
    const char *x11 = g_getenv("DISPLAY");
    const char *wayland = g_getenv("WAYLAND_DISPLAY");

    if (paths_are_portable()) {
        return NULL;
    }
    if (x11 && *x11) {
        return "x11";
    }
    return wayland && *wayland ? "wayland" : NULL;
}

/* Returns whether that is a screenshot which the user did not ask for. */
static bool choose_output(RunOptions *options)
{
    RunPlan *plan = &options->plan;
    LinuxGuest *guest = &plan->machine.linux_guest;

    if (guest->command || plan->screenshot || guest->shell ||
        options->stream.given) {
        return false;
    }
    if (guest->no_driver || (guest->host_root && !find_desktop())) {
        guest->shell = true;
    } else if (find_desktop()) {
        /* Left to choose, SDL would take a dead display for no window. */
        g_setenv("SDL_VIDEODRIVER", find_desktop(), false);
        plan->machine.window = true;
        guest->shell = tcgetpgrp(STDIN_FILENO) == getpgrp();
    } else if (!plan->panel && (plan->machine.guest == GUEST_LINUX ||
                                plan->machine.firmware.example)) {
        plan->screenshot = g_strdup(DEFAULT_SCREENSHOT);
    }
    return plan->screenshot != NULL;
}

static bool resolve(RunOptions *options, int argc, char **argv, GError **error)
{
    Machine *machine = &options->plan.machine;
    const char *picture;

    machine->qemu_arguments = options_take_rest(&argc, argv);
    return parse(options, &argc, &argv, error) &&
           options_take_picture(argc, argv, &picture, error) &&
           check_conflicts(options, error) && fd_count_machines(error) &&
           findings_options_resolve(&options->plan.findings, error) &&
           (!options->timeout || resolve_timeout(options, error)) &&
           resolve_port(&options->stream, "--stream", DEFAULT_STREAM_PORT,
                        &picture, &machine->linux_guest.stream_port, error) &&
           resolve_port(&options->panel, "--panel", PANEL_DEFAULT_PORT,
                        &picture, &options->panel_port, error) &&
           machine_resolve(machine, picture, NULL, error) &&
           check_guest(options, error) &&
           (!options->panel.given || open_panel(options, error)) &&
           machine_resolve_gdb(machine, error);
}

static bool claim_outputs(const RunOptions *options, GError **error)
{
    return user_files_claim_output("--screenshot", options->plan.screenshot,
                                   OUTPUT_PICTURE, error) &&
           user_files_claim_output("--save-dtb", options->saved_tree,
                                   OUTPUT_DEVICE_TREE, error) &&
           findings_claim_output(&options->plan.findings, error);
}

static bool save_device_tree(const RunOptions *options, GError **error)
{
    GBytes *tree = options->plan.machine.linux_guest.device_tree;

    return !options->saved_tree ||
           vidadc_output_file_save(options->saved_tree,
                                   g_bytes_get_data(tree, NULL),
                                   g_bytes_get_size(tree), error);
}

int command_run(int argc, char **argv)
{
    g_auto(RunOptions) options = { .plan.machine.guest = GUEST_LINUX };
    g_autoptr(GError) error = NULL;
    RunPlan *plan = &options.plan;
    bool unasked;
    int status;

    if (!resolve(&options, argc, argv, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    unasked = choose_output(&options);
    plan->machine.linux_guest.screen_events = true;
    plan->machine.linux_guest.screenshot = plan->screenshot != NULL;
    if (!claim_outputs(&options, &error) ||
        !machine_build_parts(&plan->machine, &error) ||
        !save_device_tree(&options, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    if (plan->findings.json_path) {
        interrupt_defer();
    }
    status = plan->machine.guest == GUEST_LINUX ? run_follow_linux(plan)
                                                : run_follow_firmware(plan);
    if (unasked && status == EXIT_OK && !interrupt_pending()) {
        (void)fprintf(
            stderr,
            "%s, so the guest's screen is saved in " DEFAULT_SCREENSHOT "\n",
            paths_are_portable()
                ? "Without --panel, this archive shows nothing live"
                : "There is no display");
    }
    return status;
}
