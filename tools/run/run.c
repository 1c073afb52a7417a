/* SPDX-License-Identifier: MIT */
/* vidadc run: turns the options into a plan. */
#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "core/error.h"
#include "util/fd.h"
#include "machine/bench.h"
#include "util/output-file.h"
#include "machine/machine.h"

#define DEFAULT_SCREENSHOT "vidadc-screenshot.png"
#define DEFAULT_STREAM_PORT 8080
#define MAX_TIMEOUT_S 1e9

typedef struct RunOptions {
    BenchOptions bench;
    RunPlan plan;
    char *guest, *timeout, *stream_value;
    bool stream;
} RunOptions;

static const char summary[] =
    "Boots a guest, which finds the mode, programs the chip and shows the\n"
    "capture 1:1: in a window, with a guest shell in the terminal. Without a\n"
    "display it saves " DEFAULT_SCREENSHOT ".";

static const char examples[] =
    "Examples:\n"
    "  vidadc run photo.jpg --mode 1280x1024@75 --source quality=typical\n"
    "  vidadc run photo.jpg --chip sda9206 --screenshot out.png\n"
    "  vidadc run --exec 'v4l2-ctl --query-dv-timings'\n"
    "  vidadc run --no-driver --exec 'i2cdump -y 0 0x4c b'\n"
    "  vidadc run photo.jpg --guest firmware\n"
    "  vidadc run -- -qmp unix:qmp.sock,server=on,wait=off\n";

static void run_options_clear(RunOptions *options)
{
    RunPlan *plan = &options->plan;
    char *texts[] = { options->guest,         options->timeout,
                      options->stream_value,  plan->source_object,
                      plan->chip_device,      plan->screenshot,
                      plan->command,          plan->kernel,
                      plan->kernel_arguments, plan->share };

    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_free(texts[i]);
    }
    g_strfreev(plan->modules);
    firmware_plan_clear(&plan->firmware);
    bench_options_clear(&options->bench);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RunOptions, run_options_clear)

static gboolean take_stream(const char *name, const char *value, gpointer data,
                            GError **error)
{
    RunOptions *options = data;

    options->stream = true;
    g_free(options->stream_value);
    options->stream_value = g_strdup(value);
    return true;
}

static bool parse(RunOptions *options, int *argc, char ***argv, GError **error)
{
    g_autoptr(GOptionContext) context =
        g_option_context_new("[PICTURE] [-- QEMU ARGUMENTS]");
    RunPlan *plan = &options->plan;
    const GOptionEntry entries[] = {
        { "screenshot", 0, 0, G_OPTION_ARG_FILENAME, &plan->screenshot,
          "save the guest's screen as .png or .ppm, and exit", "OUT" },
        { "exec", 0, 0, G_OPTION_ARG_FILENAME, &plan->command,
          "run a shell command in the guest, and exit with its status",
          "COMMAND" },
        { "stream", 0, G_OPTION_FLAG_OPTIONAL_ARG | G_OPTION_FLAG_FILENAME,
          G_OPTION_ARG_CALLBACK, take_stream,
          "serve MJPEG on 127.0.0.1, and print the URL", "[PORT]" },
        { "shell", 0, 0, G_OPTION_ARG_NONE, &plan->shell,
          "a guest shell in the terminal, and no window", NULL },
        { "timeout", 0, 0, G_OPTION_ARG_FILENAME, &options->timeout,
          "end the run after so many seconds", "S" },
        { "share", 0, 0, G_OPTION_ARG_FILENAME, &plan->share,
          "mount a folder, writable, as /mnt and start there", "DIR" },
        { "module", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &plan->modules,
          "load this in place of our chip driver; may be repeated", "FILE.ko" },
        { "no-driver", 0, 0, G_OPTION_ARG_NONE, &plan->no_driver,
          "load no chip driver, so the chip keeps its reset values", NULL },
        { "kernel", 0, 0, G_OPTION_ARG_FILENAME, &plan->kernel,
          "6.1 (default), 6.12, or a kernel image", "SERIES|FILE" },
        { "append", 0, 0, G_OPTION_ARG_FILENAME, &plan->kernel_arguments,
          "add to the kernel's command line", "TEXT" },
        { "guest", 0, 0, G_OPTION_ARG_FILENAME, &options->guest,
          "linux (default) or firmware", "NAME" },
        { 0 },
    };

    g_option_context_set_main_group(
        context, g_option_group_new(NULL, NULL, NULL, options, NULL));
    bench_options_add(&options->bench, context);
    g_option_context_add_main_entries(context, entries, NULL);
    firmware_options_add(&plan->firmware, context);
    g_option_context_set_summary(context, summary);
    g_option_context_set_description(context, examples);
    return g_option_context_parse(context, argc, argv, error);
}

/* Returns the port that a server could have now, or -1. 0 asks for any. */
static int try_port(int port)
{
    struct sockaddr_in address = { .sin_family = AF_INET,
                                   .sin_port = htons(port),
                                   .sin_addr = { htonl(INADDR_LOOPBACK) } };
    socklen_t bytes = sizeof(address);
    int fd = socket(AF_INET, SOCK_STREAM, 0), on = 1;
    bool bound;

    if (fd < 0) {
        return -1;
    }
    bound = !setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) &&
            !bind(fd, (struct sockaddr *)&address, bytes) &&
            !getsockname(fd, (struct sockaddr *)&address, &bytes);
    close(fd);
    return bound ? ntohs(address.sin_port) : -1;
}

static bool resolve_stream(RunOptions *options, const char **picture,
                           GError **error)
{
    const char *value = options->stream_value;
    int *port = &options->plan.stream_port;
    g_autofree char *subject = NULL;
    guint64 wanted = DEFAULT_STREAM_PORT;

    /* In "--stream photo.jpg", GLib takes the picture for the port. */
    if (value && !*picture && value[strspn(value, "0123456789")]) {
        *picture = g_steal_pointer(&value);
    }
    if (value &&
        !g_ascii_string_to_unsigned(value, 10, 0, UINT16_MAX, &wanted, NULL)) {
        return vidadc_fail(error, "--stream: '%s' is not a port", value);
    }
    *port = try_port((int)wanted);
    if (*port < 0 && !value) {
        *port = try_port(0);
    }
    subject = g_strdup_printf("--stream: port %d", (int)wanted);
    return *port > 0 || fd_fail(error, subject);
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
    const char *finite = plan->command      ? "--exec"
                         : plan->screenshot ? "--screenshot"
                                            : NULL;
    const char *stream = options->stream ? "--stream" : NULL;
    const char *shell = plan->shell ? "--shell" : NULL;
    const char *no_driver = plan->no_driver ? "--no-driver" : NULL;
    const char *pairs[][2] = {
        { stream, finite },
        { shell, finite },
        { shell, stream },
        { no_driver, stream },
        { no_driver, plan->screenshot ? "--screenshot" : NULL },
        { no_driver, plan->modules ? "--module" : NULL },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        if (pairs[i][0] && pairs[i][1]) {
            return vidadc_fail(error, "%s and %s do not go together",
                               pairs[i][0], pairs[i][1]);
        }
    }
    return true;
}

static bool resolve_guest(RunOptions *options, GError **error)
{
    RunPlan *plan = &options->plan;
    const char *guest = options->guest;

    plan->bare_metal = guest ? g_str_equal(guest, "firmware")
                             : firmware_has_options(&plan->firmware);
    if (guest && !plan->bare_metal && !g_str_equal(guest, "linux")) {
        return vidadc_fail(
            error, "--guest: no guest '%s'; there are linux and firmware",
            guest);
    }
    if (!plan->bare_metal && firmware_has_options(&plan->firmware)) {
        return vidadc_fail(error, "--firmware, --machine, --capture and "
                                  "--i2c-bus are not for the Linux guest");
    }
    if (plan->bare_metal && (plan->command || options->stream || plan->shell ||
                             plan->share || plan->modules || plan->no_driver ||
                             plan->kernel || plan->kernel_arguments)) {
        return vidadc_fail(error,
                           "--exec, --stream, --shell, --share, --module, "
                           "--no-driver, --kernel and --append need the "
                           "Linux guest");
    }
    return !plan->firmware.machine ||
           firmware_check_machine(plan->firmware.machine, error);
}

/* SDL's name for the desktop that there is, or NULL */
static const char *find_desktop(void)
{
    const char *x11 = g_getenv("DISPLAY");
    const char *wayland = g_getenv("WAYLAND_DISPLAY");

    if (x11 && *x11) {
        return "x11";
    }
    return wayland && *wayland ? "wayland" : NULL;
}

/* Returns whether that is a screenshot which the user did not ask for. */
static bool choose_output(RunOptions *options)
{
    RunPlan *plan = &options->plan;

    if (plan->command || plan->screenshot || plan->shell || options->stream) {
        return false;
    }
    if (plan->no_driver) {
        plan->shell = true;
    } else if (find_desktop()) {
        /* Left to choose, SDL would take a dead display for no window. */
        g_setenv("SDL_VIDEODRIVER", find_desktop(), false);
        plan->window = true;
        plan->shell = tcgetpgrp(STDIN_FILENO) == getpgrp();
    } else if (!plan->firmware.elf) {
        plan->screenshot = g_strdup(DEFAULT_SCREENSHOT);
    }
    return plan->screenshot != NULL;
}

static void append_setting(GString *text, const char *name, char *value)
{
    g_autofree char *quoted = qemu_quote(value);

    g_string_append_printf(text, ",%s=%s", name, quoted);
    g_free(value);
}

/* With values as the model spells them, which QEMU is sure to read alike. */
void run_plan_describe_bench(const BenchOptions *bench, RunPlan *plan)
{
    g_autofree char *encoding = vidadc_source_get(bench->source, "encoding");
    g_autofree char *connected = vidadc_source_get(bench->source, "connected");
    GString *source = g_string_new("vidadc-source,id=src");
    GString *chip = g_string_new(NULL);

    plan->chip_name = vidadc_chip_model(bench->chip)->name;
    plan->chip_address = vidadc_chip_address(bench->chip);
    plan->ypbpr = g_str_equal(encoding, "ypbpr");
    plan->connected = g_str_equal(connected, "on");

    for (guint i = 0; i < bench->source_settings->len; i++) {
        char *name = g_array_index(bench->source_settings, Setting, i).name;

        append_setting(source, name, vidadc_source_get(bench->source, name));
    }
    g_string_printf(chip, "%s,id=adc,source=src,address=%#x", plan->chip_name,
                    plan->chip_address);
    for (guint i = 0; i < bench->chip_settings->len; i++) {
        char *name = g_array_index(bench->chip_settings, Setting, i).name;

        if (!g_str_equal(name, "address")) {
            append_setting(chip, name, vidadc_chip_get(bench->chip, name));
        }
    }
    plan->source_object = g_string_free(source, false);
    plan->chip_device = g_string_free(chip, false);
}

static bool resolve(RunOptions *options, int argc, char **argv, GError **error)
{
    const char *picture;

    if (!parse(options, &argc, &argv, error) ||
        !take_picture_argument(argc, argv, &picture, error) ||
        !check_conflicts(options, error) || !resolve_guest(options, error) ||
        (options->timeout && !resolve_timeout(options, error)) ||
        (options->stream && !resolve_stream(options, &picture, error)) ||
        !bench_options_resolve(&options->bench, picture, error)) {
        return false;
    }
    run_plan_describe_bench(&options->bench, &options->plan);
    return true;
}

int command_run(int argc, char **argv)
{
    g_auto(RunOptions) options = { 0 };
    g_autoptr(GError) error = NULL;
    g_autoptr(Qemu) qemu = NULL;
    RunPlan *plan = &options.plan;
    GuestChannels channels;
    int own_count = 1, status;
    bool unasked;

    while (own_count < argc && !g_str_equal(argv[own_count], "--")) {
        own_count++;
    }
    plan->qemu_arguments = (const char *const *)argv + MIN(own_count + 1, argc);
    if (!resolve(&options, own_count, argv, &error)) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    unasked = choose_output(&options);
    if (!plan->screenshot || output_picture_check(plan->screenshot, &error)) {
        qemu = plan->bare_metal ? run_firmware_prepare(plan, &channels, &error)
                                : run_linux_prepare(plan, &channels, &error);
    }
    if (!qemu) {
        return report_error(error, EXIT_BAD_INPUT);
    }
    qemu_add(qemu, "-name", "vidadc", "-display", plan->window ? "sdl" : "none",
             NULL);
    for (int i = 0; plan->qemu_arguments[i]; i++) {
        qemu_add(qemu, plan->qemu_arguments[i], NULL);
    }

    status = run_follow(plan, qemu, &channels);
    if (unasked && status == EXIT_OK) {
        (void)fprintf(stderr, "There is no display, so the guest's screen is "
                              "saved in " DEFAULT_SCREENSHOT "\n");
    }
    return status;
}
