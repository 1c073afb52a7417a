/* SPDX-License-Identifier: MIT */
#include "machine/qemu/explainer.h"

#include <inttypes.h>
#include <stdio.h>

#include "commands.h"
#include "machine/firmware/backtrace.h"
#include "machine/qemu/remarks.h"

#define LOOK_INTERVAL_US (100 * G_TIME_SPAN_MILLISECOND)
#define MAX_DEVICES 5
/* More addresses than this that get no answer are a scan of the bus. */
#define MAX_UNANSWERED 8
/* A guest that has asked so often is waiting for the device. */
#define INSISTENT_TRANSFERS 20

void explainer_init(Explainer *explainer, const Machine *machine,
                    Stepper *stepper)
{
    *explainer = (Explainer){
        .machine = machine,
        .stepper = stepper,
        .lines = g_string_new(NULL),
        .told = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
    };
}

void explainer_clear(Explainer *explainer)
{
    if (explainer->lines) {
        g_string_free(g_steal_pointer(&explainer->lines), true);
        g_hash_table_unref(explainer->told);
    }
}

bool explainer_is_due(Explainer *explainer)
{
    gint64 now_us = g_get_monotonic_time();

    if (now_us < explainer->next_look_us) {
        return false;
    }
    explainer->next_look_us = now_us + LOOK_INTERVAL_US;
    return true;
}

/* The names in an ELF file are not trusted, so nothing unprintable gets out. */
static void end_line(Explainer *explainer, gsize start)
{
    for (char *at = explainer->lines->str + start; *at; at++) {
        *at = g_ascii_isprint(*at) ? *at : '?';
    }
    g_string_append_c(explainer->lines, '\n');
}

/* Adds @text and " at" @place, which may be NULL, unless both were told. */
static void tell(Explainer *explainer, const char *text, JsonObject *place)
{
    gsize start = explainer->lines->len;
    char *key =
        g_strdup_printf("%s %" PRId64, text,
                        place ? json_object_get_int_member(place, "pc") : 0);

    if (!g_hash_table_add(explainer->told, key)) {
        return;
    }
    g_string_append(explainer->lines, text);
    if (place) {
        g_string_append(explainer->lines, " at ");
        backtrace_append(explainer->lines, explainer->machine, place);
    }
    end_line(explainer, start);
}

/* One of the observer's properties, or NULL */
static JsonObject *observe(const Explainer *explainer, const char *property)
{
    g_autoptr(JsonNode) reply =
        explainer->machine->guest == GUEST_FIRMWARE
            ? qmp_get_json(explainer->stepper->qmp, MACHINE_OBSERVER_ID,
                           property, NULL)
            : NULL;

    return reply ? json_node_dup_object(reply) : NULL;
}

static const char *text_of(JsonObject *object, const char *name)
{
    return json_object_get_string_member_with_default(object, name, "");
}

static void append_address(GString *text, JsonObject *entry)
{
    g_string_append_printf(text, "0x%08" PRIx64,
                           json_object_get_int_member(entry, "address"));
    if (*text_of(entry, "device")) {
        g_string_append_printf(text, " (%s + 0x%" PRIx64 ")",
                               text_of(entry, "device"),
                               json_object_get_int_member(entry, "offset"));
    }
}

static void tell_fault(Explainer *explainer, JsonObject *fault)
{
    g_autoptr(GString) text = g_string_new("the firmware has faulted: ");

    g_string_append(text, text_of(fault, "name"));
    if (json_object_has_member(fault, "cause")) {
        g_string_append_printf(text, " (%s", text_of(fault, "cause"));
        if (json_object_has_member(fault, "address")) {
            g_string_append(text, " at ");
            append_address(text, fault);
        }
        g_string_append_c(text, ')');
    }
    tell(explainer, text->str, json_object_get_object_member(fault, "place"));
}

static void tell_register(Explainer *explainer, JsonObject *entry)
{
    const char *problem = text_of(entry, "problem");
    bool polled = json_object_has_member(entry, "polled");
    bool written = json_object_get_boolean_member(entry, "write");
    g_autoptr(GString) text = g_string_new("the firmware ");

    g_string_append(text, polled    ? "polls "
                          : written ? "has written to "
                                    : "has read ");
    append_address(text, entry);
    if (g_str_equal(problem, "absent")) {
        g_string_append(text, ", where QEMU's board has nothing,");
    } else if (g_str_equal(problem, "unmodelled")) {
        g_string_append(text, ", which is not modelled,");
    } else if (g_str_equal(problem, "refused")) {
        g_string_append_printf(text, ", which refuses this %d-bit access,",
                               (int)json_object_get_int_member(entry, "size") *
                                   CHAR_BIT);
    } else {
        g_string_append_printf(text, ", of which QEMU says \"%s\",",
                               text_of(entry, "complaint"));
    }
    tell(explainer, text->str,
         polled ? json_object_get_object_member(entry, "polled") : entry);
}

static GList *list_of(JsonObject *trouble, const char *name)
{
    return trouble ? json_array_get_elements(
                         json_object_get_array_member(trouble, name))
                   : NULL;
}

char *explainer_add_first_fault(Explainer *explainer)
{
    g_autoptr(JsonObject) trouble = observe(explainer, "trouble");
    g_autoptr(GList) faults = list_of(trouble, "faults");
    JsonObject *fault = faults ? json_node_get_object(faults->data) : NULL;
    g_autofree char *culprit = NULL;

    if (!fault) {
        return NULL;
    }
    tell_fault(explainer, fault);
    culprit = backtrace_name_culprit(
        explainer->machine, json_object_get_object_member(fault, "place"));
    return g_strconcat(text_of(fault, "name"), " ", culprit, NULL);
}

static void tell_unanswered(Explainer *explainer, const GArray *remarks,
                            int64_t least_count, bool even_digitizers)
{
    g_autoptr(GPtrArray) texts = g_ptr_array_new();

    for (guint i = 0; i < remarks->len; i++) {
        const Remark *remark = &g_array_index(remarks, Remark, i);

        if ((g_str_equal(remark->kind, VIDADC_REMARK_UNANSWERED) ||
             (even_digitizers &&
              g_str_equal(remark->kind, VIDADC_REMARK_NO_DIGITIZER))) &&
            remark->count >= least_count) {
            g_ptr_array_add(texts, remark->text);
        }
    }
    for (guint i = 0; i < texts->len && texts->len <= MAX_UNANSWERED; i++) {
        tell(explainer, texts->pdata[i], NULL);
    }
}

void explainer_add_trouble(Explainer *explainer)
{
    g_autoptr(GArray) remarks = remarks_fetch(explainer->stepper->qmp);
    g_autoptr(JsonObject) trouble = observe(explainer, "trouble");
    g_autoptr(GList) faults = list_of(trouble, "faults");
    g_autoptr(GList) registers = list_of(trouble, "registers");

    for (guint i = 0; i < remarks->len; i++) {
        const Remark *remark = &g_array_index(remarks, Remark, i);

        if (g_str_equal(remark->kind, VIDADC_REMARK_SET_UP)) {
            tell(explainer, remark->text, NULL);
            explainer->knows_cause = true;
        }
    }
    tell_unanswered(explainer, remarks, INSISTENT_TRANSFERS, true);
    for (GList *link = registers; link; link = link->next) {
        JsonObject *entry = json_node_get_object(link->data);

        if (json_object_has_member(entry, "polled")) {
            tell_register(explainer, entry);
            explainer->knows_cause = true;
        }
    }
    for (GList *link = faults; link; link = link->next) {
        tell_fault(explainer, json_node_get_object(link->data));
        explainer->knows_cause = true;
    }
}

bool explainer_add_silent_bus(Explainer *explainer, bool advise)
{
    g_autoptr(GArray) remarks = NULL;

    if (stepper_count_transfers(explainer->stepper)) {
        return false;
    }
    remarks = remarks_fetch(explainer->stepper->qmp);
    tell(explainer,
         !advise || explainer->knows_cause || explainer->stepper->locked_up
             ? "no I2C transfer has reached the chip"
             : "no I2C transfer has reached the chip; if the guest has made "
               "one, check --i2c-bus or --wire, and the chip's address",
         NULL);
    tell_unanswered(explainer, remarks, 1, true);
    return true;
}

/* The latest register of each of the latest devices */
static void add_touched_registers(Explainer *explainer)
{
    g_autoptr(JsonObject) trouble = observe(explainer, "trouble");
    g_autoptr(GList) registers = g_list_reverse(list_of(trouble, "registers"));
    g_autoptr(GHashTable) devices = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GList) chosen = NULL;

    for (GList *link = registers;
         link && g_hash_table_size(devices) < MAX_DEVICES; link = link->next) {
        JsonObject *entry = json_node_get_object(link->data);

        if (g_hash_table_add(devices, (void *)text_of(entry, "device"))) {
            chosen = g_list_prepend(chosen, entry);
        }
    }
    for (GList *link = chosen; link; link = link->next) {
        tell_register(explainer, link->data);
    }
}

void explainer_add_whereabouts(Explainer *explainer)
{
    g_autoptr(JsonObject) processor = observe(explainer, "processor");
    g_autoptr(GString) text = g_string_new("the processor ");
    g_autoptr(GArray) remarks = remarks_fetch(explainer->stepper->qmp);

    tell_unanswered(explainer, remarks, 1, false);
    add_touched_registers(explainer);
    if (!processor || explainer->stepper->exit_status != STEPPER_NOT_EXITED) {
        return;
    }
    if (json_object_get_boolean_member(processor, "asleep")) {
        g_string_append(text, "is asleep");
    } else if (json_object_has_member(processor, "polls") &&
               !explainer->stepper->locked_up) {
        g_string_append(text, "keeps reading ");
        append_address(text, json_object_get_object_member(processor, "polls"));
        g_string_append(text, ", and is");
    } else {
        g_string_append(text, "is");
    }
    tell(explainer, text->str,
         json_object_get_object_member(processor, "place"));
}

void explainer_print(Explainer *explainer, const char *subject)
{
    g_auto(GStrv) lines = g_strsplit(explainer->lines->str, "\n", 0);

    flush_stdout();
    for (char **line = lines; *line && **line; line++) {
        (void)fprintf(stderr, "vidadc: %s%s\n", subject, *line);
    }
    g_string_truncate(explainer->lines, 0);
}
