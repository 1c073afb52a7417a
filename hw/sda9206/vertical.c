/* SPDX-License-Identifier: MIT */
/* Vertical processing: 50/60 Hz detection, noise suppression, flywheel, VS. */
#include "sda9206/sda9206.h"

#define FF_LINES 287
#define AVERAGING_NS (80 * VIDADC_NS_PER_MS)
#define VS_HALF_LINES 5
/* After so many supplied pulses in a row, the flywheel takes any that comes. */
#define FLYWHEEL_PATIENCE 3
/*
 * The window and the flywheel depend on earlier fields. They are replayed from
 * a frame that moves on in blocks of this many, one to two blocks back.
 */
#define HISTORY_FRAMES 8
/* With a pulse missing and the window shut, the next VS is this far off. */
#define FUTURE_LINES 1000

/* N1 to N4 by VWIWI: where the window opens and closes, for 525 and 625 lines.
 */
static const struct {
    int open, close;
} windows[4][2] = {
    { { 262, 264 }, { 312, 314 } },
    { { 250, 275 }, { 300, 325 } },
    { { 240, 285 }, { 290, 335 } },
    { { 200, 312 }, { 250, 362 } },
};

static int counted_lines(const Sda9206State *state, int64_t now_ns)
{
    return now_ns >= state->lines_change_ns ? state->lines_after
                                            : state->lines_before;
}

void sda9206_lines_update(Sda9206 *sda, int64_t now_ns)
{
    const Sda9206Hpll *hpll = &sda->hpll;
    Sda9206State *state = &sda->state;
    int64_t lines =
        hpll->triggers.count
            ? hpll->sync.period_fs / hpll->triggers.count / hpll->line_fs
            : 0;

    if (lines != state->lines_after) {
        state->lines_before = (uint16_t)counted_lines(state, now_ns);
        state->lines_after = (uint16_t)lines;
        state->lines_change_ns = now_ns + AVERAGING_NS;
    }
}

uint8_t sda9206_field_status(const Sda9206 *sda, int64_t now_ns)
{
    int width = sda9206_get(sda, SDA9206_WINDOW, SDA9206_WINDOW_VWIWI);
    int lines = counted_lines(&sda->state, now_ns);
    uint8_t status = lines >= FF_LINES ? SDA9206_STATUS0_FF : 0;

    for (int system = 0; system < 2; system++) {
        if (lines >= windows[width][system].open &&
            lines <= windows[width][system].close) {
            status |= SDA9206_STATUS0_FFGF;
        }
    }
    return status;
}

bool sda9206_window_admits(const uint8_t regs[SDA9206_REGISTERS], int lines)
{
    int width = regs[SDA9206_WINDOW] & SDA9206_WINDOW_VWIWI;
    bool system = !(regs[SDA9206_MODE] & SDA9206_MODE_VF);

    /* Only the flywheel closes the window; else it waits for a pulse. */
    return (regs[SDA9206_MODE] & SDA9206_MODE_VOFF ||
            lines >= windows[width][system].open) &&
           (!(regs[SDA9206_SYNC] & SDA9206_SYNC_SCHW) ||
            lines <= windows[width][system].close);
}

static bool is_625(const Sda9206 *sda)
{
    return !sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_VF);
}

static bool has_flywheel(const Sda9206 *sda)
{
    return sda9206_get(sda, SDA9206_SYNC, SDA9206_SYNC_SCHW);
}

bool sda9206_runs_free(const Sda9206 *sda)
{
    return sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_FREE) ||
           sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_TERM);
}

/* The length of a field that the chip times itself. */
static int own_half_lines(const Sda9206 *sda)
{
    if (sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_TERM)) {
        return 2 * (is_625(sda) ? 312 : 262);
    }
    if (has_flywheel(sda)) {
        return is_625(sda) ? 625 : 525;
    }
    return 2 * (is_625(sda) ? 339 : 279);
}

/* A stretch of time near a query, in femtoseconds from the start of a frame. */
typedef struct Timeline {
    int64_t first_frame, start_ns;
    int64_t frame_ns, frame_fs;
    int64_t line_fs;
    int64_t origin_fs; /* the reference time of one of the HPLL's lines */
} Timeline;

static Timeline timeline_at(const Sda9206 *sda, int64_t time_ns)
{
    const VidadcSignal *signal = sda->chip.signal;
    int64_t epoch_ns = signal->ops ? signal->epoch_ns : 0;
    Timeline line = {
        .frame_ns = signal->ops ? signal->frame_ns : VIDADC_IDLE_FIELD_NS,
        .frame_fs = signal->frame_fs,
        .line_fs = sda->hpll.line_fs,
        .origin_fs = sda->hpll.timing.origin_fs,
    };

    line.first_frame =
        (vidadc_div_floor(time_ns - epoch_ns, HISTORY_FRAMES * line.frame_ns) -
         1) *
        HISTORY_FRAMES;
    line.start_ns = epoch_ns + line.first_frame * line.frame_ns;
    if (sda->hpll.lock != SDA9206_LOCKED) {
        line.frame_fs = line.frame_ns * VIDADC_FS_PER_NS;
        line.origin_fs =
            -vidadc_mod(line.start_ns, line.line_fs / VIDADC_FS_PER_NS) *
            VIDADC_FS_PER_NS;
    }
    return line;
}

static int64_t to_ns(const Timeline *line, int64_t time_fs)
{
    return line->start_ns +
           vidadc_div_floor(time_fs, line->frame_fs) * line->frame_ns +
           vidadc_mod(time_fs, line->frame_fs) / VIDADC_FS_PER_NS;
}

VidadcLineMark sda9206_mark_line(const VidadcChip *chip, int64_t time_ns)
{
    const Sda9206 *sda = (const Sda9206 *)chip;
    Timeline line = timeline_at(sda, time_ns);
    int64_t frames = (time_ns - line.start_ns) / line.frame_ns;
    int64_t row0_fs =
        vidadc_mod(line.origin_fs - frames * line.frame_fs, line.line_fs);

    return (VidadcLineMark){ line.first_frame + frames, row0_fs,
                             line.start_ns + frames * line.frame_ns,
                             row0_fs +
                                 sda9206_ticks_fs(sda, sda->pulses.hs.start) };
}

/* The HPLL's lines, counted from some fixed time up to @time_ns. */
static int64_t line_number(const Sda9206 *sda, int64_t time_ns)
{
    const VidadcSignal *signal = sda->chip.signal;
    int64_t frame;

    if (sda->hpll.lock != SDA9206_LOCKED) {
        return vidadc_div_floor(time_ns, sda->hpll.line_fs / VIDADC_FS_PER_NS);
    }
    frame = vidadc_signal_frame_at(signal, time_ns);
    return frame * sda->hpll.lines +
           (time_ns - vidadc_signal_time_ns(signal, frame, 0)) *
               VIDADC_FS_PER_NS / sda->hpll.line_fs;
}

/* Looks for the two VS edges around a time. */
typedef struct Search {
    const Timeline *timeline;
    int64_t time_ns;
    bool have_last, have_next;
    int64_t last_fs, next_fs;
} Search;

static void offer(Search *search, int64_t edge_fs)
{
    if (search->have_next) {
        return;
    }
    if (to_ns(search->timeline, edge_fs) <= search->time_ns) {
        search->have_last = true;
        search->last_fs = edge_fs;
    } else {
        search->have_next = true;
        search->next_fs = edge_fs;
    }
}

static void run_free(const Sda9206 *sda, Search *search)
{
    const Timeline *line = search->timeline;
    int period = own_half_lines(sda);
    int64_t elapsed = 2 * (line_number(sda, line->start_ns) -
                           line_number(sda, sda->state.free_start_ns));

    /* A quarter of a line in, so that an edge is clear of HS in both fields. */
    for (int64_t half = -vidadc_mod(elapsed, period); !search->have_next;
         half += period) {
        offer(search,
              line->origin_fs + half * line->line_fs / 2 + line->line_fs / 4);
    }
}

typedef struct Flywheel {
    int64_t open_fs, close_fs, period_fs; /* period 0: no flywheel */
    int64_t last_fs;
    int supplied;
} Flywheel;

/* Supplies the pulses whose window has closed before @time_fs. */
static void spin(Flywheel *wheel, int64_t time_fs, Search *search)
{
    while (wheel->period_fs && time_fs - wheel->last_fs >= wheel->close_fs) {
        wheel->last_fs += wheel->period_fs;
        wheel->supplied++;
        offer(search, wheel->last_fs);
    }
}

static void follow_sync(Sda9206 *sda, Search *search)
{
    const Timeline *line = search->timeline;
    const Sda9206Triggers *usual = &sda->hpll.triggers;
    int width = sda9206_get(sda, SDA9206_WINDOW, SDA9206_WINDOW_VWIWI);
    bool suppress = !sda9206_get(sda, SDA9206_MODE, SDA9206_MODE_VOFF);
    int64_t frames =
        (search->time_ns - line->start_ns) / line->frame_ns + 1 +
        vidadc_div_ceil(FUTURE_LINES * line->line_fs, line->frame_fs);
    Flywheel wheel = {
        .open_fs =
            suppress ? windows[width][is_625(sda)].open * line->line_fs : 0,
        .close_fs = (windows[width][is_625(sda)].close + 1) * line->line_fs,
        .period_fs =
            has_flywheel(sda) ? own_half_lines(sda) * line->line_fs / 2 : 0,
        /* Before the history begins, all was well. */
        .last_fs = usual->time_fs[usual->count - 1] - line->frame_fs,
    };

    for (int64_t frame = 0; frame < frames && !search->have_next; frame++) {
        Sda9206Triggers triggers =
            sda9206_triggers(sda, line->first_frame + frame);

        for (int i = 0; i < triggers.count; i++) {
            int64_t time_fs = frame * line->frame_fs + triggers.time_fs[i];

            spin(&wheel, time_fs, search);
            if (time_fs - wheel.last_fs >= wheel.open_fs ||
                wheel.supplied >= FLYWHEEL_PATIENCE) {
                wheel.last_fs = time_fs;
                wheel.supplied = 0;
                offer(search, time_fs);
            }
        }
    }
    spin(&wheel, frames * line->frame_fs, search);
}

static void describe_field(const Sda9206 *sda, const Search *search,
                           VidadcField *field)
{
    const Timeline *line = search->timeline;
    int64_t hs_fs =
        line->origin_fs + sda9206_ticks_fs(sda, sda->pulses.hs.start);
    int64_t frames = vidadc_div_floor(search->last_fs, line->frame_fs);

    field->start_ns = to_ns(line, search->last_fs);
    field->length_fs = search->next_fs - search->last_fs;
    field->vsync_width_fs = VS_HALF_LINES * line->line_fs / 2;
    field->vsync_high = true;
    field->vsync_delay_fs = vidadc_mod(search->last_fs - hs_fs, line->line_fs);
    field->frame = line->first_frame + frames;
    /* Here row 0 is marked by its line's reference time, which HS follows. */
    field->row0_fs = search->last_fs - field->vsync_delay_fs -
                     (hs_fs - line->origin_fs) - frames * line->frame_fs;
}

void sda9206_field_at(void *chip, int64_t time_ns, VidadcField *field)
{
    Sda9206 *sda = chip;
    const Sda9206Pulses *pulses = &sda->pulses;
    int clocks = sda9206_clocks_per_line(sda, SDA9206_CLOCKS_S1CL);
    int ticks = sda->hpll.ticks;
    Timeline timeline = timeline_at(sda, time_ns);
    Search search = { .timeline = &timeline, .time_ns = time_ns };

    *field = (VidadcField){ .start_ns = time_ns,
                            .end_ns = time_ns + VIDADC_IDLE_FIELD_NS,
                            .clocks = clocks,
                            .line_fs = sda->hpll.line_fs,
                            .raw_sync = &sda->hs_pin };
    if (!sda9206_get(sda, SDA9206_CLOCKS, SDA9206_CLOCKS_OEFB)) {
        return;
    }
    field->hsync_clocks = pulses->hs.length * clocks / ticks;
    field->hsync_high = true;
    field->has_blank = true;
    field->blank_end_clock =
        (int)vidadc_mod(pulses->picture.start - pulses->hs.start, ticks) *
        clocks / ticks;
    if (sda9206_is_2fh(sda)) {
        return;
    }
    if (sda9206_runs_free(sda) ||
        (has_flywheel(sda) && !sda->hpll.triggers.count)) {
        run_free(sda, &search);
    } else if (sda->hpll.triggers.count) {
        follow_sync(sda, &search);
    }
    if (search.have_next) {
        field->end_ns = to_ns(&timeline, search.next_fs);
    }
    if (search.have_last && search.have_next) {
        describe_field(sda, &search, field);
    }
}
