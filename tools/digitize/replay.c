/* SPDX-License-Identifier: MIT */
#include "digitize/replay.h"

#include "chip/bus-speed.h"
#include "chip/description.h"
#include "chip/poke.h"
#include "core/error.h"

#define MAX_KINDS_OF_DIFFERENCE 50
/* Without times, the chip has found its signal at the first byte. */
#define UNTIMED_START_NS (500 * VIDADC_NS_PER_MS)
#define UNTIMED_BYTE_NS 90000
#define FIRST_MULTIPLEXER 0x70
#define LAST_MULTIPLEXER 0x77
#define NOBODY (-1)

/* Any device is taken for one, until it gets more bytes than one would. */
typedef struct Multiplexer {
    uint8_t open;
    bool was_written, is_something_else;
    /* When the chip first answered, and whether it was another later */
    uint8_t first_open;
    bool has_varied;
} Multiplexer;

typedef struct Player {
    Replay *replay;
    const Recording *recording;
    VidadcDigitizer *adc;
    VidadcChip *chip;
    BusOutputs *outputs;
    int behind, channel; /* NOBODY if the chip is behind none */

    int addressed, written_bytes;
    bool is_for_chip, knows_register, has_answered;
    bool is_in_front;        /* of every multiplexer */
    uint16_t label;          /* of the chip, in our own log */
    VidadcBusEvent modelled; /* the chip's latest */
    Multiplexer multiplexers[REPLAY_ADDRESSES];
} Player;

void replay_clear(Replay *replay)
{
    g_clear_pointer(&replay->differences, g_array_unref);
}

static void hear_chip(void *player, const VidadcBusEvent *event)
{
    ((Player *)player)->modelled = *event;
}

static bool are_alike(const VidadcBusEvent *a, const VidadcBusEvent *b)
{
    return a->kind == b->kind && a->byte == b->byte && a->target == b->target &&
           a->nacked == b->nacked;
}

static void note_difference(Player *player, const VidadcBusEvent *recorded)
{
    GArray *known = player->replay->differences;
    Difference new = { vidadc_digitizer_now_ns(player->adc), 1, *recorded,
                       player->modelled };

    player->replay->differing++;
    for (guint i = 0; i < known->len; i++) {
        Difference *old = &g_array_index(known, Difference, i);

        if (are_alike(&old->recorded, recorded) &&
            are_alike(&old->modelled, &new.modelled)) {
            old->count++;
            return;
        }
    }
    if (known->len < MAX_KINDS_OF_DIFFERENCE) {
        g_array_append_val(known, new);
    }
}

/* A status depends on the time, and any read on the register that is selected.
 */
static uint8_t comparable_bits(const Player *player, int target)
{
    const VidadcRegisterName *row =
        vidadc_register_find(vidadc_chip_model(player->chip), target);

    if (!player->knows_register) {
        return 0;
    }
    if (player->recording->is_timed) {
        return UINT8_MAX;
    }
    return target >= VIDADC_STATUS_BYTE ? 0 : row ? ~row->read_only : UINT8_MAX;
}

static void play_read(Player *player, VidadcBusEvent *recorded)
{
    uint8_t byte = vidadc_digitizer_i2c_receive(player->adc);
    uint8_t bits = comparable_bits(player, player->modelled.target);

    recorded->target = player->modelled.target;
    player->replay->reads += bits != 0;
    player->replay->unsure_reads += bits != UINT8_MAX;
    player->modelled.byte = (byte & bits) | (recorded->byte & ~bits);
    if (player->modelled.byte != recorded->byte) {
        note_difference(player, recorded);
    }
}

/* A byte that the real chip has refused is tried on the model, and undone. */
static void play_write(Player *player, const Record *record,
                       VidadcBusEvent *recorded)
{
    bool is_start = record->kind == RECORD_START;
    g_autoptr(GBytes) before = !is_start && recorded->nacked
                                   ? vidadc_digitizer_save(player->adc)
                                   : NULL;
    bool acknowledged =
        is_start ? vidadc_digitizer_i2c_start(player->adc, record->byte,
                                              record->reading)
                 : vidadc_digitizer_i2c_send(player->adc, record->byte);

    recorded->target = player->modelled.target;
    player->knows_register |= !is_start;
    if (record->answer != ANSWER_UNKNOWN) {
        player->replay->acknowledges++;
        if (acknowledged == recorded->nacked) {
            note_difference(player, recorded);
        }
    }
    if (before && acknowledged) {
        vidadc_digitizer_load(player->adc, before, NULL);
    }
    /* Nor has it seen what a master sends after that. */
    player->is_for_chip = !(recorded->nacked && acknowledged);
}

static void note_open_channels(Player *player)
{
    bool any_is_open = false;

    for (int i = FIRST_MULTIPLEXER; i <= LAST_MULTIPLEXER; i++) {
        Multiplexer *each = &player->multiplexers[i];

        each->first_open = player->has_answered ? each->first_open : each->open;
        each->has_varied |= each->open != each->first_open;
        any_is_open |= each->open && !each->is_something_else;
    }
    player->has_answered = true;
    player->is_in_front |= !any_is_open;
}

static void address(Player *player, const Record *record)
{
    bool is_new = record->byte != player->addressed;

    player->addressed = record->byte;
    player->written_bytes = 0;
    player->is_for_chip =
        record->byte == vidadc_chip_address(player->chip) &&
        (player->behind == NOBODY ||
         player->multiplexers[player->behind].open >> player->channel & 1);
    if (!player->is_for_chip) {
        vidadc_digitizer_i2c_stop(player->adc);
        player->replay->left_out[record->byte]++;
        return;
    }
    player->replay->transfers++;
    player->replay->unanswered += record->answer == ANSWER_NACK;
    player->label = record->label;
    if (is_new && record->answer != ANSWER_NACK) {
        note_open_channels(player);
    }
}

static void write_elsewhere(Player *player, const Record *record)
{
    Multiplexer *multiplexer = &player->multiplexers[player->addressed];

    if (record->answer != ANSWER_NACK) {
        multiplexer->open = record->byte;
        multiplexer->was_written = true;
    }
    /* Some drivers send a register's number first. */
    multiplexer->is_something_else |= ++player->written_bytes > 2;
}

static void play_byte(Player *player, const Record *record)
{
    static const VidadcBusEventKind kinds[] = {
        [RECORD_START] = VIDADC_BUS_START,
        [RECORD_WRITE] = VIDADC_BUS_WRITE,
        [RECORD_READ] = VIDADC_BUS_READ,
        [RECORD_STOP] = VIDADC_BUS_STOP,
    };
    VidadcBusEvent recorded = {
        .kind = kinds[record->kind],
        .byte = record->byte,
        .nacked = record->answer == ANSWER_NACK && record->kind != RECORD_READ,
        .target = VIDADC_NO_REGISTER,
    };

    if (record->kind == RECORD_START) {
        recorded.byte = (uint8_t)(record->byte << 1 | record->reading);
        address(player, record);
    }
    if (record->kind == RECORD_STOP) {
        vidadc_digitizer_i2c_stop(player->adc);
        player->addressed = NOBODY;
    } else if (player->is_for_chip && record->kind == RECORD_READ) {
        play_read(player, &recorded);
    } else if (player->is_for_chip) {
        play_write(player, record, &recorded);
    } else if (record->kind == RECORD_WRITE) {
        write_elsewhere(player, record);
    }
    if (player->outputs) {
        bus_outputs_add(player->outputs, &recorded);
    }
}

static void play(Player *player, const Record *record)
{
    VidadcDigitizer *adc = player->adc;

    if (player->recording->is_timed) {
        vidadc_digitizer_wait_until(adc, record->time_ns);
    } else {
        vidadc_digitizer_wait_until(
            adc, MAX(vidadc_digitizer_now_ns(adc) + UNTIMED_BYTE_NS,
                     UNTIMED_START_NS));
    }
    if (record->kind != RECORD_RESET && record->kind != RECORD_POKE) {
        play_byte(player, record);
    } else if (record->label != player->label) {
        return;
    } else if (record->kind == RECORD_RESET) {
        vidadc_digitizer_reset(adc);
    } else if (vidadc_chip_register_kind(player->chip, record->address) >=
               VIDADC_REGISTER_WRITABLE) {
        vidadc_chip_poke(player->chip,
                         (VidadcWrite){ record->address, record->byte },
                         vidadc_digitizer_now_ns(adc));
    }
}

static bool check_multiplexers(const Player *player, GError **error)
{
    if (player->behind != NOBODY) {
        return player->multiplexers[player->behind].was_written ||
               vidadc_fail(error,
                           "nothing is written to a multiplexer at %#04x, so "
                           "its channels are not known; leave out behind=",
                           player->behind);
    }
    for (int i = FIRST_MULTIPLEXER; i <= LAST_MULTIPLEXER; i++) {
        const Multiplexer *each = &player->multiplexers[i];

        if (!player->is_in_front && each->has_varied &&
            !each->is_something_else) {
            return vidadc_fail(
                error,
                "%#04x answers on several channels of what may be a "
                "multiplexer; say which chip you mean, as in --chip "
                "%s,behind=%#04x:%d, or else behind=none",
                vidadc_chip_address(player->chip),
                vidadc_chip_model(player->chip)->name, i,
                MAX(g_bit_nth_lsf(each->first_open, -1), 0));
        }
    }
    return true;
}

bool replay_run(Replay *replay, Recording *recording, const BenchOptions *bench,
                BusOutputs *outputs, GError **error)
{
    Player player = { .replay = replay,
                      .recording = recording,
                      .adc = bench->digitizer,
                      .chip = bench->chip,
                      .outputs = outputs,
                      .behind = NOBODY,
                      .addressed = NOBODY,
                      .is_in_front = !g_strcmp0(bench->behind, "none"),
                      .knows_register = !recording->begins_in_transfer };

    *replay = (Replay){ .differences =
                            g_array_new(false, false, sizeof(Difference)) };
    if (bench->behind && !player.is_in_front &&
        !bench_read_behind(bench->behind, &player.behind, &player.channel,
                           error)) {
        return false;
    }
    vidadc_chip_set_host(
        player.chip,
        &(VidadcChipHost){ .opaque = &player, .bus_event = hear_chip });
    vidadc_chip_set_bus_timed(player.chip, recording->is_timed);
    recording_rewind(recording);
    for (Record record; recording_next(recording, &record);) {
        play(&player, &record);
    }
    vidadc_digitizer_i2c_stop(player.adc);
    vidadc_chip_set_host(player.chip, NULL);
    return check_multiplexers(&player, error);
}
