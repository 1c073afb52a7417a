/* SPDX-License-Identifier: MIT */
/*
 * The vertical interval is laid out in slots of half a line, counted from the
 * start of the first field's Vsync, which meets an Hsync.
 */
#include "source/sync.h"

#define SD_MAX_LINE_HZ 20000
#define MAX_EQUALIZING_SLOTS 6
#define FALSE_SYNCS_PER_LINE 4
#define PROTECTED_LINES 8
#define PROTECTED_LINES_DELAY 3

typedef enum Slot {
    SLOT_PLAIN,
    SLOT_EQUALIZING,
    SLOT_FIRST_BROAD,
    SLOT_BROAD
} Slot;

typedef struct Marks {
    VidadcMark *list;
    int count;
} Marks;

VidadcSyncPlan vidadc_sync_plan(const VidadcMode *mode,
                                const VidadcSettings *settings)
{
    VidadcSyncPlan plan = { mode, settings, vidadc_mode_htotal(mode),
                            vidadc_mode_vtotal(mode), VIDADC_SHAPE_XOR };
    bool hd = (mode->height == 720 || mode->height == 1080) &&
              mode->hfront >= mode->hsync && mode->hback > mode->hsync;

    if (hd && settings->sync == VIDADC_SYNC_GREEN &&
        settings->encoding == VIDADC_ENCODING_YPBPR) {
        plan.shape = VIDADC_SHAPE_TRI_LEVEL;
    } else if (vidadc_mode_fields(mode) == 2 ||
               (mode->clock_hz / plan.htotal < SD_MAX_LINE_HZ && !hd)) {
        plan.shape = VIDADC_SHAPE_TV;
    }
    return plan;
}

static int slots_per_field(const VidadcSyncPlan *plan)
{
    return 2 * plan->vtotal / vidadc_mode_fields(plan->mode);
}

/* The 625-line system has five broad pulses, which CTA-861 rounds to 3 lines.
 */
static int broad_slots(const VidadcSyncPlan *plan)
{
    bool system_625 = plan->shape == VIDADC_SHAPE_TV &&
                      plan->mode->vsync == 3 &&
                      slots_per_field(plan) / 2 == 312;

    return system_625 ? 5 : 2 * plan->mode->vsync;
}

/* Whether a fault that strikes every so many fields strikes this one. */
static bool struck(const VidadcSyncPlan *plan, int64_t every, int64_t frame,
                   int field)
{
    return every && frame >= 0 &&
           (frame * vidadc_mode_fields(plan->mode) + field + 1) % every == 0;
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
    for (int field = 0; field < vidadc_mode_fields(plan->mode); field++) {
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
    int since_false = slot - false_pulse_slot(plan, field);
    int broad = broad_slots(plan);
    int equalizing = MIN(broad, MAX_EQUALIZING_SLOTS);

    if (since < broad && !pulse_missing(plan, frame, field)) {
        return since ? SLOT_BROAD : SLOT_FIRST_BROAD;
    }
    if (since_false >= 0 && since_false < broad &&
        pulse_false(plan, frame, field)) {
        return since_false ? SLOT_BROAD : SLOT_FIRST_BROAD;
    }
    if ((since < broad + equalizing ||
         since >= slots_per_field(plan) - equalizing) &&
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
    bool broad = slot >= SLOT_FIRST_BROAD;
    int span = plan->htotal / vidadc_mode_fields(plan->mode);

    switch (plan->shape) {
    case VIDADC_SHAPE_XOR:
        if (!mid_line) {
            start = slot == SLOT_BROAD ? hsync : 0;
            mark(marks, start, broad ? plan->htotal - start : hsync,
                 VIDADC_MARK_SYNC);
        }
        break;
    case VIDADC_SHAPE_TV:
        if (broad) {
            mark(marks, start, plan->htotal / 2 - hsync, VIDADC_MARK_SYNC);
        } else if (slot == SLOT_EQUALIZING) {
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

int vidadc_sync_marks(const VidadcSyncPlan *plan, int64_t frame, int line,
                      VidadcMark list[VIDADC_MAX_MARKS])
{
    Marks marks = { list, 0 };
    Slot first = classify(plan, frame, 2 * line);
    Slot second = classify(plan, frame, 2 * line + 1);

    mark_slot(plan, first, false, &marks);
    if (first < SLOT_FIRST_BROAD && is_protected(plan, line)) {
        mark_protection(plan, &marks);
    } else {
        mark_slot(plan, second, true, &marks);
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

static void add_vertical(const VidadcSyncPlan *plan, int slot, int64_t pixel_fs,
                         VidadcWire *out)
{
    vidadc_wire_add(out, (slot * plan->htotal + 1) / 2 * pixel_fs,
                    pixel_fs * plan->mode->vsync * plan->htotal);
}

static void add_separate(const VidadcSyncPlan *plan, int64_t frame,
                         VidadcWireId id, int64_t pixel_fs, VidadcWire *out)
{
    if (id == VIDADC_WIRE_HSYNC) {
        for (int line = 0; line < plan->vtotal; line++) {
            vidadc_wire_add(out, pixel_fs * line * plan->htotal,
                            pixel_fs * plan->mode->hsync);
        }
        return;
    }
    for (int field = 0; field < vidadc_mode_fields(plan->mode); field++) {
        if (!pulse_missing(plan, frame, field)) {
            add_vertical(plan, field * slots_per_field(plan), pixel_fs, out);
        }
        if (pulse_false(plan, frame, field)) {
            add_vertical(plan, false_pulse_slot(plan, field), pixel_fs, out);
        }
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
