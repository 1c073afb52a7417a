/* SPDX-License-Identifier: MIT */
#include "panel/traffic.h"

#include "debug/names.h"

#define MAX_TRANSFERS 150
/* Of those. What was written tells more, so it stays longer. */
#define MAX_LOOKING_TRANSFERS 30
/* A guest may read on and on without a stop. */
#define MAX_TRANSFER_BYTES 4096
#define MAX_FOREIGN_TEXT_BYTES 96

typedef struct Transfer {
    const char *kind;
    const char *device; /* interned; "" if none answers; NULL for the chip */
    GString *text;      /* a line for each of the chip's bytes */
    int64_t time_ns;
    int count;
} Transfer;

struct Traffic {
    GQueue transfers; /* the latest first */
    Transfer *open;
    int64_t last_write_ns;
    bool has_reached_chip;
    bool is_cut; /* the oldest have been dropped */
};

static const char kind_read[] = "read", kind_write[] = "write",
                  kind_select[] = "select", kind_poke[] = "poke",
                  kind_gap[] = "gap";

static Transfer *transfer_new(const char *kind, int64_t time_ns)
{
    return g_memdup2(&(Transfer){ kind, NULL, g_string_new(NULL), time_ns, 1 },
                     sizeof(Transfer));
}

static void transfer_free(void *data)
{
    g_string_free(((Transfer *)data)->text, true);
    g_free(data);
}

Traffic *traffic_new(void)
{
    return g_new0(Traffic, 1);
}

void traffic_free(Traffic *traffic)
{
    g_queue_clear_full(&traffic->transfers, transfer_free);
    g_clear_pointer(&traffic->open, transfer_free);
    g_free(traffic);
}

static bool only_looks(const Transfer *transfer)
{
    return transfer->kind == kind_read || transfer->kind == kind_select;
}

static void drop_surplus(Traffic *traffic)
{
    GList *surplus = NULL;
    int looking = 0;

    for (GList *link = traffic->transfers.head; link; link = link->next) {
        if (only_looks(link->data) && ++looking > MAX_LOOKING_TRANSFERS) {
            surplus = link;
        }
    }
    if (!surplus && traffic->transfers.length > MAX_TRANSFERS) {
        surplus = traffic->transfers.tail;
    }
    if (surplus) {
        traffic->is_cut = true;
        transfer_free(surplus->data);
        g_queue_delete_link(&traffic->transfers, surplus);
    }
}

/* Polling would push all else out, so a repeat since the last write counts. */
static void keep(Traffic *traffic, Transfer *transfer)
{
    for (GList *link = traffic->transfers.head;
         only_looks(transfer) && link && only_looks(link->data);
         link = link->next) {
        Transfer *earlier = link->data;

        if (earlier->kind == transfer->kind &&
            earlier->device == transfer->device &&
            g_string_equal(earlier->text, transfer->text)) {
            earlier->count++;
            transfer_free(transfer);
            return;
        }
    }
    g_queue_push_head(&traffic->transfers, transfer);
    if (transfer->kind == kind_write && !transfer->device) {
        traffic->last_write_ns = transfer->time_ns;
    }
    drop_surplus(traffic);
}

static void add_line(Transfer *transfer, const VidadcChip *chip,
                     const VidadcBusEvent *event)
{
    if (transfer->text->len < MAX_TRANSFER_BYTES) {
        g_autofree char *text = vidadc_describe_bus_detail(chip, event);

        g_string_append_printf(transfer->text, "%s%s",
                               transfer->text->len ? "\n" : "", text);
    }
}

static void add_byte(Transfer *transfer, const VidadcChip *chip,
                     const VidadcBusEvent *event)
{
    bool names_register = event->target != VIDADC_NO_REGISTER;

    /* The base address says nothing that the registers after it do not. */
    if (names_register && transfer->kind == kind_select) {
        g_string_truncate(transfer->text, 0);
        transfer->kind = kind_read;
    }
    if (names_register && event->kind == VIDADC_BUS_WRITE) {
        transfer->kind = kind_write;
    }
    add_line(transfer, chip, event);
}

/*
 * Nothing is known of another device's registers, so its bytes make one line. A
 * single byte that is written counts as looking, since a multiplexer gets one
 * before each look at the chip.
 */
static void add_foreign_byte(Transfer *transfer, const VidadcBusEvent *event)
{
    GString *text = transfer->text;

    if (event->kind == VIDADC_BUS_READ && transfer->kind != kind_read) {
        g_string_append(text, text->len ? " gives" : "");
        transfer->kind = kind_read;
    } else if (text->len && transfer->kind == kind_select) {
        transfer->kind = kind_write;
    }
    if (text->len < MAX_FOREIGN_TEXT_BYTES) {
        g_string_append_printf(text, "%s%02x%s", text->len ? " " : "",
                               event->byte, event->nacked ? " NACK" : "");
        g_string_append(text, text->len < MAX_FOREIGN_TEXT_BYTES ? "" : " ...");
    }
}

static void add_poke(Traffic *traffic, const VidadcChip *chip, int64_t time_ns,
                     const VidadcBusEvent *write)
{
    Transfer *poke = transfer_new(kind_poke, time_ns);

    add_line(poke, chip, write);
    keep(traffic, poke);
}

static void add_event(Traffic *traffic, const VidadcChip *chip, int64_t time_ns,
                      const VidadcBusEvent *event, const char *device)
{
    bool is_byte =
        event->kind == VIDADC_BUS_READ || event->kind == VIDADC_BUS_WRITE;

    if (traffic->open &&
        (event->kind == VIDADC_BUS_STOP || traffic->open->device != device)) {
        keep(traffic, g_steal_pointer(&traffic->open));
    }
    if (event->kind == VIDADC_BUS_STOP) {
        return;
    }
    if (!traffic->open) {
        traffic->open = transfer_new(kind_select, time_ns);
        traffic->open->device = device;
    }
    if (is_byte && device) {
        add_foreign_byte(traffic->open, event);
    } else if (is_byte) {
        add_byte(traffic->open, chip, event);
    } else if (event->kind == VIDADC_BUS_RESET || event->nacked) {
        /* A refused address or a reset is followed by no stop. */
        add_line(traffic->open, chip, event);
        keep(traffic, g_steal_pointer(&traffic->open));
    }
}

void traffic_take(Traffic *traffic, const VidadcChip *chip, JsonObject *state)
{
    JsonArray *events = json_object_get_array_member(state, "i2c-events");

    for (guint i = 0; i < json_array_get_length(events); i++) {
        JsonObject *object = json_array_get_object_element(events, i);
        int64_t time_ns = json_object_get_int_member(object, "time-ns");
        const char *device = g_intern_string(
            json_object_get_string_member_with_default(object, "device", NULL));
        VidadcBusEvent event = {
            .kind =
                (VidadcBusEventKind)json_object_get_int_member(object, "kind"),
            .byte = (uint8_t)json_object_get_int_member(object, "byte"),
            .nacked = json_object_get_boolean_member(object, "nacked"),
            .target = (int)json_object_get_int_member(object, "target"),
            .fault = json_object_get_string_member_with_default(object, "fault",
                                                                NULL),
        };

        if (!i && json_object_get_boolean_member(state, "i2c-lost")) {
            g_clear_pointer(&traffic->open, transfer_free);
            keep(traffic, transfer_new(kind_gap, time_ns));
        }
        traffic->has_reached_chip |= !device;
        if (!json_object_get_boolean_member(object, "poked")) {
            add_event(traffic, chip, time_ns, &event, device);
        } else if (!device) {
            add_poke(traffic, chip, time_ns, &event);
        }
    }
}

int64_t traffic_last_write_ns(const Traffic *traffic)
{
    return traffic->last_write_ns;
}

bool traffic_is_silent(const Traffic *traffic)
{
    return !traffic->has_reached_chip;
}

JsonObject *traffic_describe(const Traffic *traffic)
{
    JsonObject *root = json_object_new();
    JsonArray *list = json_array_new();

    for (GList *link = traffic->transfers.head; link; link = link->next) {
        const Transfer *transfer = link->data;
        JsonObject *object = json_object_new();

        json_object_set_string_member(object, "kind", transfer->kind);
        json_object_set_string_member(object, "device", transfer->device);
        json_object_set_string_member(object, "text", transfer->text->str);
        json_object_set_int_member(object, "timeMs",
                                   transfer->time_ns / VIDADC_NS_PER_MS);
        json_object_set_int_member(object, "count", transfer->count);
        json_array_add_object_element(list, object);
    }
    json_object_set_array_member(root, "transfers", list);
    json_object_set_boolean_member(root, "isCut", traffic->is_cut);
    return root;
}
