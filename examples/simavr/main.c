/* SPDX-License-Identifier: MIT */
/* Runs ATmega328P firmware in simavr, beside a digitizer; see
 * docs/reference/simulators.md. */
#include "board.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>

#include <avr_uart.h>

#define NS_PER_S 1e9
#define MAX_SECONDS 86400

enum {
    EXIT_OK,
    EXIT_FAILED,
    EXIT_BAD_INPUT
};

static struct {
    const char *chip, *mode, *output;
    GStrv settings, wires, files;
    double seconds;
    int clock_hz;
    gboolean strict;
} options = { .chip = "ad9883a", .seconds = 1, .clock_hz = 16000000 };

static bool parse_options(int argc, char **argv, GError **error)
{
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    const GOptionEntry entries[] = {
        { "chip", 0, 0, G_OPTION_ARG_FILENAME, &options.chip,
          "the chip (default ad9883a)", "NAME" },
        { "mode", 0, 0, G_OPTION_ARG_FILENAME, &options.mode,
          "the source's mode", "MODE" },
        { "set", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.settings,
          "a property or a fault; may be repeated", "KEY=VALUE" },
        { "wire", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.wires,
          "such as scl=D8,sda=D9,hsout=PD2 (default: the TWI)", "WIRES" },
        { "time", 0, 0, G_OPTION_ARG_DOUBLE, &options.seconds,
          "virtual time to run for (default 1)", "SECONDS" },
        { "clock", 0, 0, G_OPTION_ARG_INT, &options.clock_hz,
          "the AVR's clock (default 16000000)", "HZ" },
        { "output", 'o', 0, G_OPTION_ARG_FILENAME, &options.output,
          "saves the picture, as .png or .ppm", "OUT" },
        { "strict", 0, 0, G_OPTION_ARG_NONE, &options.strict,
          "an error or a warning among the findings is status 1", NULL },
        { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.files,
          NULL, "FIRMWARE [PICTURE]" },
        { 0 },
    };

    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, error)) {
        return false;
    }
    if (!options.files || g_strv_length(options.files) > 2) {
        return FAIL(error, "give one firmware file, and at most one picture");
    }
    if (options.output &&
        !g_regex_match_simple("\\.(png|ppm)$", options.output,
                              G_REGEX_CASELESS | G_REGEX_RAW, 0)) {
        return FAIL(error, "the name after -o must end in .png or .ppm");
    }
    if (!(options.seconds > 0 && options.seconds <= MAX_SECONDS)) {
        return FAIL(error, "--time must be above 0, and %d at most",
                    MAX_SECONDS);
    }
    return options.clock_hz > 0 || FAIL(error, "--clock must be above 0");
}

static VidadcDigitizer *power_up(GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_auto(GStrv) properties = NULL;

    for (char **setting = options.settings; setting && *setting; setting++) {
        g_auto(GStrv) pair = g_strsplit(*setting, "=", 2);

        if (g_strv_length(pair) != 2) {
            (void)FAIL(error, "--set takes KEY=VALUE, not '%s'", *setting);
            return NULL;
        }
        g_strv_builder_add_many(builder, pair[0], pair[1], NULL);
    }
    if (options.mode) {
        g_strv_builder_add_many(builder, "mode", options.mode, NULL);
    }
    if (options.files[1]) {
        g_strv_builder_add_many(builder, "picture", options.files[1], NULL);
    }
    properties = g_strv_builder_end(builder);
    return vidadc_digitizer_new(options.chip, (const char *const *)properties,
                                error);
}

static void print_uart(avr_irq_t *irq, uint32_t byte, void *opaque)
{
    (void)putchar((int)byte);
}

G_GNUC_PRINTF(3, 0)
static void log_errors(avr_t *avr, int level, const char *format,
                       va_list values)
{
    if (level <= LOG_ERROR) {
        (void)vfprintf(stderr, format, values);
    }
}

static void skip_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
}

static void reset(avr_io_t *peripheral)
{
    twi_reset((Board *)peripheral);
    wires_reset((Board *)peripheral);
}

static bool build_board(Board *board, GError **error)
{
    avr_t *avr = board->avr = avr_make_mcu_by_name("atmega328p");
    g_autofree char *wires =
        options.wires ? g_strjoinv(",", options.wires) : NULL;
    uint32_t no_echo_and_no_delay = 0;

    avr_init(avr);
    board->adc = power_up(error);
    if (!board->adc || !firmware_load(avr, options.files[0], error) ||
        !wires_connect(board, wires, error)) {
        return false;
    }
    avr->frequency = (uint32_t)options.clock_hz;
    avr->sleep = skip_sleep;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_echo_and_no_delay);
    avr_irq_register_notify(
        avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT),
        print_uart, NULL);
    twi_connect(board);
    board->peripheral = (avr_io_t){ .kind = "vidadc", .reset = reset };
    avr_register_io(avr, &board->peripheral);
    reset(&board->peripheral);
    return true;
}

/* Firmware that sleeps with its interrupts off has ended, and the chip runs on.
 */
static bool run(Board *board, GError **error)
{
    avr_t *avr = board->avr;
    avr_cycle_count_t end =
        (avr_cycle_count_t)(options.seconds * avr->frequency);

    while (avr->cycle < end && avr->state != cpu_Done) {
        if (avr_run(avr) == cpu_Crashed) {
            return FAIL(error, "the firmware crashed near address 0x%04x",
                        avr->pc);
        }
        wires_follow_firmware(board);
        twi_follow_firmware(board);
    }
    (void)fflush(stdout);
    vidadc_digitizer_wait_until(board->adc,
                                (int64_t)(options.seconds * NS_PER_S));
    return true;
}

/* Returns whether any is more than a note. */
static bool print_findings(const VidadcDigitizer *adc)
{
    static const char *const severities[] = { "note", "warning", "error" };
    g_autoptr(GArray) findings = vidadc_digitizer_findings(adc);
    bool serious = false;

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        (void)fprintf(stderr, "%s: %s: %s\n", severities[finding->severity],
                      finding->id, finding->text);
        serious |= finding->severity != VIDADC_SEVERITY_NOTE;
    }
    return serious;
}

static int report(const GError *error, int status)
{
    (void)fprintf(stderr, "vidadc-avr: %s\n", error->message);
    return status;
}

int main(int argc, char **argv)
{
    static Board board;
    g_autofree VidadcImage *picture = NULL;
    g_autoptr(GError) error = NULL;
    bool serious;

    (void)setlocale(LC_CTYPE, "");
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    avr_global_logger_set(log_errors);
    if (!parse_options(argc, argv, &error) || !build_board(&board, &error)) {
        return report(error, EXIT_BAD_INPUT);
    }
    if (!run(&board, &error)) {
        return report(error, EXIT_FAILED);
    }
    serious = print_findings(board.adc);
    picture = vidadc_digitizer_picture(board.adc);
    if (options.output && !vidadc_image_save(picture, options.output, &error)) {
        return report(error, EXIT_FAILED);
    }
    return serious && options.strict ? EXIT_FAILED : EXIT_OK;
}
