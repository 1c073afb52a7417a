/* SPDX-License-Identifier: MIT */
/*
 * The vertical interval is laid out in slots of half a line, counted from the
 * Hsync with which the first field's Vsync starts, or would start without an
 * offset. A TV's sync generator fills those slots with its pulses. A computer
 * has a Vsync of its own, which a gate combines with Hsync.
 */
#include "source/sync.h"

#include <string.h>

#define SD_MAX_LINE_HZ 20000
#define MAX_EQUALIZING_SLOTS 6
#define FALSE_SYNCS_PER_LINE 4
#define PROTECTED_LINES 8
#define PROTECTED_LINES_DELAY 3

typedef enum Slot {
    SLOT_PLAIN,
    SLOT_EQUALIZING,
    SLOT_BROAD
} Slot;

typedef struct Marks {
    VidadcMark *list;
    int count;
} Marks;

/* The pixels from @start up to @end. */
typedef struct Stretch {
    int start, end;
} Stretch;

/* A true and a false one in each of two fields. */
#define MAX_VSYNCS 4

static VidadcSyncShape usual_shape(const VidadcSyncPlan *plan)
{
    const VidadcMode *mode = plan->mode;
    bool hd = (mode->height == 720 || mode->height == 1080) &&
              mode->hfront >= mode->hsync && mode->hback > mode->hsync;
    bool tv = vidadc_mode_fields(mode) == 2 ||
              (mode->clock_hz / plan->htotal < SD_MAX_LINE_HZ && !hd);

    if (hd && plan->settings->sync == VIDADC_SYNC_GREEN &&
        plan->settings->encoding == VIDADC_ENCODING_YPBPR) {
        return VIDADC_SHAPE_TRI_LEVEL;
    }
    /* Beside a longer Hsync, broad pulses would be the narrower ones. */
    return tv && 4 * mode->hsync <= plan->htotal ? VIDADC_SHAPE_TV
                                                 : VIDADC_SHAPE_XOR;
}

static VidadcSyncShape choose_shape(const VidadcSyncPlan *plan)
{
    switch (plan->settings->composite_sync) {
    case VIDADC_COMPOSITE_XOR:
        return VIDADC_SHAPE_XOR;
    case VIDADC_COMPOSITE_AND:
        return VIDADC_SHAPE_AND;
    case VIDADC_COMPOSITE_UNSERRATED:
        return usual_shape(plan) == VIDADC_SHAPE_TV ? VIDADC_SHAPE_UNSERRATED
                                                    : VIDADC_SHAPE_AND;
    default:
        return plan->vsync_offset ? VIDADC_SHAPE_XOR : usual_shape(plan);
    }
}

VidadcSyncPlan vidadc_sync_plan(const VidadcMode *mode,
                                const VidadcSettings *settings)
{
    VidadcSyncPlan plan = {
        .mode = mode,
        .settings = settings,
        .htotal = vidadc_mode_htotal(mode),
        .vtotal = vidadc_mode_vtotal(mode),
        .vsync_offset = (int)vidadc_div_round(
            settings->vsync_offset_ns * mode->clock_hz, VIDADC_NS_PER_S),
    };

    plan.shape = choose_shape(&plan);
    return plan;
}

/* With an extra line, the second field has two fewer. */
static int slots_per_field(const VidadcSyncPlan *plan)
{
    return vidadc_mode_field_half_lines(plan->mode);
}

/* The 625-line system has five broad pulses, which CTA-861 rounds to 3 lines.
 */
static int broad_slots(const VidadcSyncPlan *plan)
{
    bool system_625 = (plan->shape == VIDADC_SHAPE_TV ||
                       plan->shape == VIDADC_SHAPE_UNSERRATED) &&
                      plan->mode->vsync == 3 &&
                      plan->vtotal / vidadc_mode_vsyncs(plan->mode) == 312;

    return system_625 ? 5 : 2 * plan->mode->vsync;
}

/* Whether a fault that strikes every so many fields strikes this one. */
static bool struck(const VidadcSyncPlan *plan, int64_t every, int64_t frame,
                   int field)
{
    return every && frame >= 0 &&
           (frame * vidadc_mode_vsyncs(plan->mode) + field + 1) % every == 0;
}

static bool pulse_missing(const VidadcSyncPlan *plan, int64_t frame, int field)
{
    return struck(plan, plan->settings->vsync_missing_every, frame, field);
}

static bool pulse_false(const VidadcSyncPlan *plan, int64_t frame, int field)
{
    return struck(plan, plan->settings->vsync_false_every, frame, field);
}

/* A false pulse comes in the middle of its field, at the start of a line. */
static int false_pulse_slot(const VidadcSyncPlan *plan, int field)
{
    return (field * slots_per_field(plan) + slots_per_field(plan) / 2) & ~1;
}

bool vidadc_sync_is_usual(const VidadcSyncPlan *plan, int64_t frame)
{
    for (int field = 0; field < vidadc_mode_vsyncs(plan->mode); field++) {
        if (pulse_missing(plan, frame, field) ||
            pulse_false(plan, frame, field)) {
            return false;
        }
    }
    return true;
}

static Slot classify(const VidadcSyncPlan *plan, int64_t frame, int slot)
{
    int field = slot / slots_per_field(plan);
    int since = slot % slots_per_field(plan);
    int until = MIN(slots_per_field(plan) - since, 2 * plan->vtotal - slot);
    int since_false = slot - false_pulse_slot(plan, field);
    int broad = broad_slots(plan);
    int equalizing = MIN(broad, MAX_EQUALIZING_SLOTS);

    if (since < broad && !pulse_missing(plan, frame, field)) {
        return SLOT_BROAD;
    }
    if (since_false >= 0 && since_false < broad &&
        pulse_false(plan, frame, field)) {
        return SLOT_BROAD;
    }
    if ((since < broad + equalizing || until <= equalizing) &&
        vidadc_mode_row_of_line(plan->mode, slot / 2) < 0) {
        return SLOT_EQUALIZING;
    }
    return SLOT_PLAIN;
}

static void mark(Marks *marks, int start, int length, VidadcMarkKind kind)
{
    if (length > 0 && marks->count < VIDADC_MAX_MARKS) {
        marks->list[marks->count++] = (VidadcMark){ start, length, kind };
    }
}

static void mark_slot(const VidadcSyncPlan *plan, Slot slot, bool mid_line,
                      Marks *marks)
{
    int hsync = plan->mode->hsync;
    int start = mid_line ? (plan->htotal + 1) / 2 : 0;
    bool broad = slot == SLOT_BROAD;
    int span = plan->htotal / vidadc_mode_fields(plan->mode);

    switch (plan->shape) {
    case VIDADC_SHAPE_XOR:
    case VIDADC_SHAPE_AND:
        if (!mid_line) {
            mark(marks, 0, hsync, VIDADC_MARK_SYNC);
        }
        break;
    case VIDADC_SHAPE_TV:
    case VIDADC_SHAPE_UNSERRATED:
        if (broad && plan->shape == VIDADC_SHAPE_TV) {
            mark(marks, start, plan->htotal / 2 - hsync, VIDADC_MARK_SYNC);
        } else if (slot != SLOT_PLAIN) {
            mark(marks, start, (hsync + 1) / 2, VIDADC_MARK_SYNC);
        } else if (!mid_line) {
            mark(marks, 0, hsync, VIDADC_MARK_SYNC);
        }
        break;
    case VIDADC_SHAPE_TRI_LEVEL:
        if (mid_line && (!broad || span == plan->htotal)) {
            break;
        }
        mark(marks, start - hsync, hsync, VIDADC_MARK_SYNC);
        mark(marks, start, hsync, VIDADC_MARK_POSITIVE_LOBE);
        if (broad) {
            mark(marks, start + 3 * hsync, span - 5 * hsync, VIDADC_MARK_SYNC);
        }
        break;
    }
}

/* Some lines of each vertical back porch, ending two before the picture. */
static bool is_protected(const VidadcSyncPlan *plan, int line)
{
    const VidadcMode *mode = plan->mode;
    int second_field_line = (slots_per_field(plan) + 1) / 2;
    int index = line % second_field_line - mode->vsync - PROTECTED_LINES_DELAY;

    return plan->settings->copy_protection && index >= 0 &&
           index <
               MIN(PROTECTED_LINES, mode->vback - PROTECTED_LINES_DELAY - 2);
}

static void mark_protection(const VidadcSyncPlan *plan, Marks *marks)
{
    const VidadcMode *mode = plan->mode;
    int lobe = plan->shape == VIDADC_SHAPE_TRI_LEVEL ? mode->hsync : 0;
    int pitch = mode->width / (2 * FALSE_SYNCS_PER_LINE);
    int length = MIN(mode->hsync, pitch) / 2;

    mark(marks, mode->hsync + lobe, mode->hback - lobe, VIDADC_MARK_OVER_WHITE);
    for (int i = 0; i < FALSE_SYNCS_PER_LINE; i++) {
        int start = mode->hsync + mode->hback + length + i * pitch;

        mark(marks, start, length, VIDADC_MARK_SYNC);
        mark(marks, start + length, length, VIDADC_MARK_OVER_WHITE);
    }
}

static Stretch vsync_at(const VidadcSyncPlan *plan, int slot, int slots)
{
    int start = (slot * plan->htotal + 1) / 2 + plan->vsync_offset;

    return (Stretch){ start, start + slots * plan->htotal / 2 };
}

/* A frame's vertical pulses, in order. Returns how many there are. */
static int find_vsyncs(const VidadcSyncPlan *plan, int64_t frame, int slots,
                       Stretch vsyncs[MAX_VSYNCS])
{
    int count = 0;

    for (int field = 0; field < vidadc_mode_vsyncs(plan->mode); field++) {
        if (!pulse_missing(plan, frame, field)) {
            vsyncs[count++] =
                vsync_at(plan, field * slots_per_field(plan), slots);
        }
        if (pulse_false(plan, frame, field)) {
            vsyncs[count++] =
                vsync_at(plan, false_pulse_slot(plan, field), slots);
        }
    }
    return count;
}

/* The part of @line in which the gate gets Vsync; empty if it has no gate. */
static Stretch gated_part(const VidadcSyncPlan *plan, int64_t frame, int line)
{
    bool gated =
        plan->shape != VIDADC_SHAPE_TV && plan->shape != VIDADC_SHAPE_TRI_LEVEL;
    Stretch vsyncs[MAX_VSYNCS];
    int count = gated ? find_vsyncs(plan, frame, broad_slots(plan), vsyncs) : 0;
    int frame_pixels = plan->htotal * plan->vtotal;

    for (int i = 0; i < count; i++) {
        int start = (int)vidadc_mod_centred(
            vsyncs[i].start - line * plan->htotal, frame_pixels);
        int end = start + vsyncs[i].end - vsyncs[i].start;

        /* A PC lets an Hsync finish that began no later than Vsync. */
        if (plan->settings->composite_sync == VIDADC_COMPOSITE_AUTO &&
            start >= 0) {
            start = MAX(start, plan->mode->hsync);
        }
        if (start < plan->htotal && end > 0) {
            return (Stretch){ MAX(start, 0), MIN(end, plan->htotal) };
        }
    }
    return (Stretch){ 0 };
}

/* Adds what lies within @window of a pulse, joined to one that it touches. */
static void mark_within(Marks *marks, Stretch pulse, Stretch window)
{
    int start = MAX(pulse.start, window.start);
    int length = MIN(pulse.end, window.end) - start;
    VidadcMark *last = marks->count ? &marks->list[marks->count - 1] : NULL;

    if (length > 0 && last && last->start + last->length == start) {
        last->length += length;
    } else {
        mark(marks, start, length, VIDADC_MARK_SYNC);
    }
}

static void copy_within(Marks *marks, const Marks *pulses, Stretch window)
{
    for (int i = 0; i < pulses->count; i++) {
        const VidadcMark *pulse = &pulses->list[i];

        mark_within(marks,
                    (Stretch){ pulse->start, pulse->start + pulse->length },
                    window);
    }
}

static void apply_gate(const VidadcSyncPlan *plan, Stretch vsync, Marks *marks)
{
    VidadcMark list[VIDADC_MAX_MARKS];
    Marks pulses = { list, marks->count };
    /* With XOR, Vsync shows only between two pulses of Hsync. */
    int first = plan->shape == VIDADC_SHAPE_XOR ? plan->mode->hsync : 0;

    memcpy(list, marks->list, (size_t)marks->count * sizeof(list[0]));
    marks->count = 0;
    copy_within(marks, &pulses, (Stretch){ 0, vsync.start });
    mark_within(marks, (Stretch){ first, plan->htotal }, vsync);
    copy_within(marks, &pulses, (Stretch){ vsync.end, plan->htotal });
}

int vidadc_sync_marks(const VidadcSyncPlan *plan, int64_t frame, int line,
                      VidadcMark list[VIDADC_MAX_MARKS])
{
    Marks marks = { list, 0 };
    Slot first = classify(plan, frame, 2 * line);
    Slot second = classify(plan, frame, 2 * line + 1);
    Stretch vsync = gated_part(plan, frame, line);

    mark_slot(plan, first, false, &marks);
    if (first != SLOT_BROAD && !vsync.end && is_protected(plan, line)) {
        mark_protection(plan, &marks);
    } else {
        mark_slot(plan, second, true, &marks);
    }
    if (vsync.end) {
        apply_gate(plan, vsync, &marks);
    }
    return marks.count;
}

static void add_composite(const VidadcSyncPlan *plan, int64_t frame,
                          int64_t pixel_fs, VidadcWire *out)
{
    for (int line = 0; line < plan->vtotal; line++) {
        VidadcMark marks[VIDADC_MAX_MARKS];
        int count = vidadc_sync_marks(plan, frame, line, marks);

        for (int i = 0; i < count; i++) {
            if (marks[i].kind == VIDADC_MARK_SYNC) {
                vidadc_wire_add(
                    out, (line * plan->htotal + marks[i].start) * pixel_fs,
                    marks[i].length * pixel_fs);
            }
        }
    }
}

static void add_separate(const VidadcSyncPlan *plan, int64_t frame,
                         VidadcWireId id, int64_t pixel_fs, VidadcWire *out)
{
    Stretch vsyncs[MAX_VSYNCS];
    int count;

    if (id == VIDADC_WIRE_HSYNC) {
        for (int line = 0; line < plan->vtotal; line++) {
            vidadc_wire_add(out, pixel_fs * line * plan->htotal,
                            pixel_fs * plan->mode->hsync);
        }
        return;
    }
    count = find_vsyncs(plan, frame, 2 * plan->mode->vsync, vsyncs);
    for (int i = 0; i < count; i++) {
        vidadc_wire_add(out, vsyncs[i].start * pixel_fs,
                        (vsyncs[i].end - vsyncs[i].start) * pixel_fs);
    }
}

static bool is_high(const VidadcSyncPlan *plan, VidadcWireId id)
{
    bool vertical = id == VIDADC_WIRE_VSYNC;
    int64_t polarity = vertical ? plan->settings->vsync_polarity
                                : plan->settings->hsync_polarity;

    if (id == VIDADC_WIRE_GREEN) {
        return false;
    }
    if (polarity != VIDADC_POLARITY_AUTO) {
        return polarity == VIDADC_POLARITY_POSITIVE;
    }
    return plan->mode->flags &
           (vertical ? VIDADC_MODE_VSYNC_HIGH : VIDADC_MODE_HSYNC_HIGH);
}

void vidadc_sync_wire(const VidadcSyncPlan *plan, int64_t frame,
                      VidadcWireId id, int64_t pixel_fs, VidadcWire *out)
{
    int64_t sync = plan->settings->sync;

    vidadc_wire_init(out, pixel_fs * plan->htotal * plan->vtotal,
                     is_high(plan, id));
    if (sync == VIDADC_SYNC_SEPARATE && id != VIDADC_WIRE_GREEN) {
        add_separate(plan, frame, id, pixel_fs, out);
    } else if ((sync == VIDADC_SYNC_COMPOSITE && id == VIDADC_WIRE_HSYNC) ||
               (sync == VIDADC_SYNC_GREEN && id == VIDADC_WIRE_GREEN &&
                plan->settings->sync_mv)) {
        add_composite(plan, frame, pixel_fs, out);
    }
    vidadc_wire_close(out);
}
