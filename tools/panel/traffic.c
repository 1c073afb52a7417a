/* SPDX-License-Identifier: MIT */
#include "panel/traffic.h"

#include "debug/names.h"

#define MAX_TRANSFERS 60
/* A guest may read on and on without a stop. */
#define MAX_TRANSFER_BYTES 4096

typedef struct Transfer {
    const char *kind;
    GString *text; /* a line for each byte */
    int64_t time_ns;
    int count;
} Transfer;

struct Traffic {
    GQueue transfers; /* the latest first */
    Transfer *open;
};

static const char kind_read[] = "read", kind_write[] = "write",
                  kind_select[] = "select", kind_poke[] = "poke";

static Transfer *transfer_new(const char *kind, int64_t time_ns)
{
    return g_memdup2(&(Transfer){ kind, g_string_new(NULL), time_ns, 1 },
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

/* Polling would push all else out, so a repeat since the last write counts. */
static void keep(Traffic *traffic, Transfer *transfer)
{
    for (GList *link = traffic->transfers.head;
         only_looks(transfer) && link && only_looks(link->data);
         link = link->next) {
        Transfer *earlier = link->data;

        if (earlier->kind == transfer->kind &&
            g_string_equal(earlier->text, transfer->text)) {
            earlier->count++;
            transfer_free(transfer);
            return;
        }
    }
    g_queue_push_head(&traffic->transfers, transfer);
    if (traffic->transfers.length > MAX_TRANSFERS) {
        transfer_free(g_queue_pop_tail(&traffic->transfers));
    }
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

void traffic_add_poke(Traffic *traffic, const VidadcChip *chip, int64_t time_ns,
                      const VidadcBusEvent *write)
{
    Transfer *poke = transfer_new(kind_poke, time_ns);

    add_line(poke, chip, write);
    keep(traffic, poke);
}

void traffic_add(Traffic *traffic, const VidadcChip *chip, int64_t time_ns,
                 const VidadcBusEvent *event)
{
    if (event->kind == VIDADC_BUS_STOP) {
        if (traffic->open) {
            keep(traffic, g_steal_pointer(&traffic->open));
        }
        return;
    }
    if (!traffic->open) {
        traffic->open = transfer_new(kind_select, time_ns);
    }
    if (event->kind == VIDADC_BUS_READ || event->kind == VIDADC_BUS_WRITE) {
        add_byte(traffic->open, chip, event);
    } else if (event->kind == VIDADC_BUS_RESET || event->nacked) {
        /* A refused address or a reset is followed by no stop. */
        add_line(traffic->open, chip, event);
        keep(traffic, g_steal_pointer(&traffic->open));
    }
}

JsonObject *traffic_describe(const Traffic *traffic)
{
    JsonObject *root = json_object_new();
    JsonArray *list = json_array_new();

    for (GList *link = traffic->transfers.head; link; link = link->next) {
        const Transfer *transfer = link->data;
        JsonObject *object = json_object_new();

        json_object_set_string_member(object, "kind", transfer->kind);
        json_object_set_string_member(object, "text", transfer->text->str);
        json_object_set_int_member(object, "timeMs",
                                   transfer->time_ns / VIDADC_NS_PER_MS);
        json_object_set_int_member(object, "count", transfer->count);
        json_array_add_object_element(list, object);
    }
    json_object_set_array_member(root, "transfers", list);
    return root;
}
