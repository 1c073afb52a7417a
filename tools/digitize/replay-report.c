/* SPDX-License-Identifier: MIT */
/* What a replay has left out, and where the model has answered otherwise. */
#include <inttypes.h>

#include "chip/description.h"
#include "core/error.h"
#include "digitize/replay.h"
#include "util/plural.h"

#define MAX_ADDRESSES_TOLD 12

static double seconds(int64_t time_ns)
{
    return (double)time_ns / VIDADC_NS_PER_S;
}

/* "3 to 0x39, 70 to 0x50", or an empty text */
static char *list_left_out(const Replay *replay, int64_t *total)
{
    GString *list = g_string_new(NULL);
    int told = 0;

    *total = 0;
    for (int address = 0; address < REPLAY_ADDRESSES; address++) {
        int64_t count = replay->left_out[address];

        *total += count;
        if (count && told++ < MAX_ADDRESSES_TOLD) {
            g_string_append_printf(list, "%s%" PRId64 " to 0x%02x",
                                   list->len ? ", " : "", count, address);
        }
    }
    if (told > MAX_ADDRESSES_TOLD) {
        g_string_append_printf(list, ", and the rest to %d more",
                               told - MAX_ADDRESSES_TOLD);
    }
    return g_string_free(list, false);
}

static void tell_of_recording(const Recording *recording, const char *name)
{
    if (recording->has_8_bit_addresses) {
        g_printerr("%s: its addresses have 8 bits, and are given here in 7\n",
                   name);
    }
    if (recording->begins_in_transfer) {
        g_printerr("%s: it begins within a transfer, which is left out\n",
                   name);
    }
    if (recording->ends_in_transfer) {
        g_printerr("%s: it ends within a transfer, whose whole bytes count\n",
                   name);
    }
    if (recording->glitches) {
        g_printerr("%s: glitches left out: %" PRId64 "\n", name,
                   recording->glitches);
    }
    if (recording->broken_bytes) {
        g_printerr("%s: bytes that a start or stop breaks off: %" PRId64
                   ", the first at %.6f s; if the master did not do that, "
                   "those before them may be misread, so sample faster\n",
                   name, recording->broken_bytes,
                   seconds(recording->first_broken_ns - recording->origin_ns));
    }
}

static void add_fields(GString *text, const VidadcChip *chip,
                       const Difference *difference)
{
    const VidadcRegisterName *row = vidadc_register_find(
        vidadc_chip_model(chip), difference->recorded.target);
    uint8_t real = difference->recorded.byte, model = difference->modelled.byte;
    uint8_t unnamed = real ^ model;

    g_string_append_printf(text, "%s%s is %02x, and %02x in the model",
                           row && row->name ? " " : "",
                           row && row->name ? row->name : "", real, model);
    for (int i = 0;
         row && i < VIDADC_MAX_REGISTER_FIELDS && row->fields[i].name; i++) {
        uint8_t mask = row->fields[i].mask;

        if ((real ^ model) & mask) {
            g_string_append_printf(
                text, "; %s is %u, not %u", row->fields[i].name,
                vidadc_field_get(real, mask), vidadc_field_get(model, mask));
        }
        unnamed &= (uint8_t)~mask;
    }
    if (unnamed && unnamed != (real ^ model)) {
        g_string_append_printf(text, "; the bits %02x have no name", unnamed);
    }
}

static void tell_difference(const Difference *difference,
                            const VidadcChip *chip, const char *name)
{
    VidadcBusEvent event = difference->recorded;
    g_autoptr(GString) text = g_string_new(NULL);
    g_autofree char *access = NULL;

    if (event.kind != VIDADC_BUS_READ) {
        event.nacked = false;
        access = vidadc_describe_bus_event(chip, &event);
        g_string_printf(text, "'%s' gets %s, and %s in the model", access,
                        difference->recorded.nacked ? "NACK" : "ACK",
                        difference->recorded.nacked ? "ACK" : "NACK");
    } else {
        g_string_printf(text,
                        event.target >= VIDADC_STATUS_BYTE ? "status byte %d"
                        : event.target >= 0                ? "register %02x"
                                                           : "a byte",
                        event.target % VIDADC_STATUS_BYTE);
        add_fields(text, chip, difference);
    }
    if (difference->count > 1) {
        g_string_append_printf(text, " (%" PRId64 " times)", difference->count);
    }
    g_printerr("%s: differs at %.6f s: %s\n", name,
               seconds(difference->first_ns), text->str);
}

void replay_report(const Replay *replay, const Recording *recording,
                   const VidadcChip *chip, const char *name)
{
    int64_t others, untold = replay->differing;
    g_autofree char *list = list_left_out(replay, &others);

    tell_of_recording(recording, name);
    g_printerr("%s: %" PRId64 " transfer%s to the %s replayed; %" PRId64
               " left out%s%s\n",
               name, replay->transfers, plural(replay->transfers),
               vidadc_chip_model(chip)->name, others, others ? ": " : "", list);
    for (guint i = 0; i < replay->differences->len; i++) {
        const Difference *each =
            &g_array_index(replay->differences, Difference, i);

        tell_difference(each, chip, name);
        untold -= each->count;
    }
    if (untold) {
        g_printerr("%s: further differences: %" PRId64 "\n", name, untold);
    }
    g_printerr("%s: %" PRId64 " read%s and %" PRId64
               " acknowledge%s compared with the model's; %" PRId64
               " differ%s\n",
               name, replay->reads, plural(replay->reads), replay->acknowledges,
               plural(replay->acknowledges), replay->differing,
               replay->differing == 1 ? "s" : "");
    if (replay->differing) {
        g_printerr("%s: a status also differs if --mode or --source sync= is "
                   "not that of the real source\n",
                   name);
    }
    if (replay->unsure_reads) {
        g_printerr("%s: reads not compared in full: %" PRId64 ", since %s\n",
                   name, replay->unsure_reads,
                   recording->is_timed
                       ? "their register was selected before the recording"
                       : "a status depends on the time, which the file does "
                         "not give; with sample numbers, --sample-rate does");
    }
}

/* The --chip that some left-out transfers would be for; or NULL */
static char *find_other_chip(const Replay *replay, const VidadcChip *chip)
{
    for (const VidadcChipModel *const *model = vidadc_chip_models; *model;
         model++) {
        for (int pin = 0; pin <= 1; pin++) {
            int address = (*model)->address + pin;

            if (replay->left_out[address] &&
                address != vidadc_chip_address(chip)) {
                return g_strdup_printf("--chip %s,address=%#04x",
                                       (*model)->name, address);
            }
        }
    }
    return NULL;
}

bool replay_check_reached(const Replay *replay, const Recording *recording,
                          const BenchOptions *bench, const char *name,
                          GError **error)
{
    int64_t others;
    g_autofree char *list = list_left_out(replay, &others);
    g_autofree char *other_chip = find_other_chip(replay, bench->chip);

    /* One is ordinary, as when a master is reset. */
    if (recording->broken_bytes > 1 &&
        recording->broken_bytes > (replay->transfers + others) / 2) {
        return vidadc_fail(error,
                           "%s: most transfers break off within a byte; are "
                           "SCL and SDA swapped, or sampled less than four "
                           "times a clock?",
                           name);
    }
    /* Firmware for several chips asks at the addresses of all. */
    if (replay->transfers > (other_chip ? replay->unanswered : 0)) {
        return true;
    }
    if (!others) {
        return vidadc_fail(error,
                           "%s: there is no I2C transfer in it; are the "
                           "channels right, and are addresses exported?",
                           name);
    }
    return vidadc_fail(
        error,
        "%s: the %s at %#04x%s%s answers no transfer; left out: %s; "
        "%s %s",
        name, vidadc_chip_model(bench->chip)->name,
        vidadc_chip_address(bench->chip), bench->behind ? " behind " : "",
        bench->behind ? bench->behind : "", list, other_chip ? "try" : "check",
        other_chip      ? other_chip
        : bench->behind ? "the channel"
                        : "--chip");
}
