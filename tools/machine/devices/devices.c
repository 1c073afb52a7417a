/* SPDX-License-Identifier: MIT */
#include "machine/devices/devices.h"

#include <string.h>

#include "core/error.h"
#include "machine/machine.h"

/* The ids of the rest of the machine begin so, or are these. */
#define TAKEN_NAMES \
    "^(vidadc.*|typist.*|src(-.*)?|cap(-.*)?|wires|screen|board|adc)$"

static const struct {
    const char *type;
    DeviceKind kind;
    int channels;
    const char *keys;
} types[] = {
    { "eeprom", DEVICE_EEPROM, 0, "file, size, " },
    { "registers", DEVICE_REGISTERS, 0, "file, fixed, compatible, " },
    { "pca9546", DEVICE_MULTIPLEXER, 4, "" },
    { "pca9548", DEVICE_MULTIPLEXER, 8, "" },
};

static void device_free(void *data)
{
    Device *device = data;

    g_free(device->name);
    g_free(device->id);
    g_free(device->behind_text);
    g_clear_pointer(&device->memory, g_byte_array_unref);
    g_free(device->compatible);
    bench_options_clear(&device->own_bench);
    g_free(device->source_id);
    g_free(device->source_object);
    g_free(device->chip_device);
    g_free(device);
}

static void take_bench(Device *device, BenchOptions *bench)
{
    device->bench = bench;
    device->chip = vidadc_chip_model(bench->chip);
    device->type = device->chip->name;
    device->address = vidadc_chip_address(bench->chip);
    device->compatible = g_strdup(device->chip->compatible);
}

static Device *add_device(GPtrArray *devices)
{
    Device *device = g_new0(Device, 1);

    device->addresses = 1;
    g_ptr_array_add(devices, device);
    return device;
}

GPtrArray *devices_new(BenchOptions *bench)
{
    GPtrArray *devices = g_ptr_array_new_with_free_func(device_free);
    Device *chip = add_device(devices);

    take_bench(chip, bench);
    chip->name = g_strdup(bench->name);
    chip->behind_text = g_strdup(bench->behind);
    return devices;
}

/* Returns what stands before the first comma. */
static char *split_text(const char *text, GArray *settings, GError **error)
{
    size_t length = strcspn(text, ",");

    return settings_add_list(settings, "its keys",
                             text + length + (text[length] == ','), error)
               ? g_strstrip(g_strndup(text, length))
               : NULL;
}

char *device_text_in_folder(const char *text, const char *folder)
{
    g_autoptr(GArray) settings = settings_new();
    g_autofree char *head = split_text(text, settings, NULL);
    GString *moved = g_string_new(head ? head : text);

    for (guint i = 0; head && i < settings->len; i++) {
        const Setting *each = &g_array_index(settings, Setting, i);
        g_autofree char *path = g_build_filename(folder, each->value, NULL);
        bool is_file = g_str_equal(each->name, "file") ||
                       g_str_has_suffix(each->name, "picture") ||
                       (g_str_has_suffix(each->name, "mode") &&
                        g_file_test(path, G_FILE_TEST_EXISTS));

        settings_append(moved, each->name,
                        is_file && *each->value &&
                                !g_path_is_absolute(each->value)
                            ? path
                            : each->value);
    }
    return g_string_free(moved, false);
}

/* "ADDRESS MULTIPLEXER CHANNEL" in one spelling, or NULL */
static char *place_of(const char *text)
{
    g_autoptr(GArray) settings = settings_new();
    g_autofree char *head = split_text(text, settings, NULL);
    g_autofree char *behind = settings_take(settings, "behind");
    const char *at = head ? strchr(head, '@') : NULL;
    int address, multiplexer = 0, channel = 0;

    return at && bench_read_address(at + 1, &address, NULL) &&
                   (!behind ||
                    bench_read_behind(behind, &multiplexer, &channel, NULL))
               ? g_strdup_printf("%d %d %d", address, multiplexer, channel)
               : NULL;
}

bool device_texts_share_place(const char *a, const char *b)
{
    g_autofree char *first = place_of(a), *second = place_of(b);

    return first && !g_strcmp0(first, second);
}

static bool is_source_key(const char *name)
{
    return g_str_has_prefix(name, "source-") || g_str_equal(name, "picture") ||
           vidadc_property_find(vidadc_source_properties, name, NULL);
}

static const char *without_prefix(const char *name, const char *prefix)
{
    return g_str_has_prefix(name, prefix) ? name + strlen(prefix) : name;
}

/* Its keys are the chip's, the source's and its sync pins, all in one list. */
static bool read_digitizer(Device *device, const VidadcChipModel *model,
                           const GArray *settings, GString *wires,
                           GError **error)
{
    g_autoptr(GString) source = g_string_new(NULL);
    GString *chip = g_string_new(model->name);
    BenchOptions *bench = &device->own_bench;

    for (guint i = 0; i < settings->len; i++) {
        const Setting *each = &g_array_index(settings, Setting, i);

        if (g_strv_contains(vidadc_sync_pin_names(model), each->name)) {
            settings_append(wires, each->name, each->value);
        } else if (is_source_key(each->name)) {
            settings_append(source, without_prefix(each->name, "source-"),
                            each->value);
        } else {
            settings_append(chip, without_prefix(each->name, "chip-"),
                            each->value);
        }
    }
    g_string_append_printf(chip, ",address=%#x", device->address);
    bench->chip_text = g_string_free(chip, false);
    bench->source_texts = g_strdupv((char *[]){ source->str, NULL });
    bench->is_device = true;
    if (!bench_options_resolve(bench, NULL, error)) {
        if (g_error_matches(error ? *error : NULL, VIDADC_ERROR,
                            VIDADC_ERROR_NAME)) {
            g_prefix_error(
                error,
                "besides name, behind, its sync pins and its source's keys, ");
        }
        return false;
    }
    take_bench(device, bench);
    return true;
}

static bool wire_digitizer(const GPtrArray *devices, Device *device,
                           const char *text, const Board *board,
                           const Wires *first, GError **error)
{
    if (!*text) {
        return true;
    }
    if (!board) {
        return vidadc_fail(error, "the PC has no pins to wire it to");
    }
    if (!wires_resolve_sync(&device->wires, text, board, device->chip, error)) {
        return false;
    }
    for (guint i = 0; devices->pdata[i] != device; i++) {
        const Device *other = devices->pdata[i];

        if (wires_share_pin(&device->wires, i ? &other->wires : first)) {
            return vidadc_fail(error,
                               "one of the pins in '%s' has a wire already, of "
                               "the %s at %#04x",
                               text, other->type, other->address);
        }
    }
    return true;
}

static bool refuse_type(const char *type, GError **error)
{
    g_autoptr(GString) all = g_string_new(NULL);

    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        g_string_append_printf(all, "%s%s", i ? ", " : "", types[i].type);
    }
    for (int i = 0; vidadc_chip_models[i]; i++) {
        g_string_append_printf(all, ", %s", vidadc_chip_models[i]->name);
    }
    return vidadc_fail(error,
                       "no device '%s'; there are: %s; 'registers' stands in "
                       "for any other chip",
                       type, all->str);
}

static bool read_other(Device *device, const char *type, GArray *settings,
                       GError **error)
{
    size_t i = 0;

    while (i < G_N_ELEMENTS(types) && !g_str_equal(types[i].type, type)) {
        i++;
    }
    if (i == G_N_ELEMENTS(types)) {
        return refuse_type(type, error);
    }
    device->type = types[i].type;
    device->kind = types[i].kind;
    device->channels = types[i].channels;
    if (device->kind == DEVICE_MULTIPLEXER) {
        device->compatible = g_strconcat("nxp,", type, NULL);
    } else if (!(device->kind == DEVICE_EEPROM
                     ? device_read_eeprom(device, settings, error)
                     : device_read_registers(device, settings, error))) {
        return false;
    }
    return !settings->len ||
           vidadc_fail(error, "it has no key '%s'; there are: %sname, behind",
                       g_array_index(settings, Setting, 0).name, types[i].keys);
}

static bool read_device(GPtrArray *devices, const char *text,
                        const Board *board, const Wires *first_wires,
                        GError **error)
{
    g_autoptr(GArray) settings = settings_new();
    g_autofree char *head = split_text(text, settings, error);
    g_autofree char *type = head ? g_ascii_strdown(head, -1) : NULL;
    char *at = type ? strchr(type, '@') : NULL;
    g_autoptr(GString) wires = g_string_new(NULL);
    Device *device = add_device(devices);
    const VidadcChipModel *model;

    if (!at) {
        return type && vidadc_fail(error, "the form is KIND@ADDRESS, such as "
                                          "eeprom@0x50, and then any keys");
    }
    *at++ = '\0';
    device->name = settings_take(settings, "name");
    device->behind_text = settings_take(settings, "behind");
    model = vidadc_chip_model_find(type, NULL);
    return bench_read_address(at, &device->address, error) &&
           (model ? read_digitizer(device, model, settings, wires, error) &&
                        wire_digitizer(devices, device, wires->str, board,
                                       first_wires, error)
                  : read_other(device, type, settings, error));
}

bool devices_add(GPtrArray *devices, const char *text, const Board *board,
                 const Wires *wires, GError **error)
{
    g_autofree char *head = g_strndup(text, strcspn(text, ","));

    if (devices->len > DEVICES_MAX) {
        return vidadc_fail(error, "there may be %d devices at most",
                           DEVICES_MAX);
    }
    if (!read_device(devices, text, board, wires, error)) {
        g_prefix_error(error, "device %s: ", head);
        return false;
    }
    return true;
}

static bool find_multiplexer(const GPtrArray *devices, Device *device,
                             GError **error)
{
    int address;

    if (!bench_read_behind(device->behind_text, &address, &device->channel,
                           error)) {
        return false;
    }
    for (guint i = 0; i < devices->len; i++) {
        const Device *other = devices->pdata[i];

        if (other->channels && other->address == address) {
            if (device->behind) {
                return vidadc_fail(error, "two multiplexers are at %#04x",
                                   address);
            }
            device->behind = other;
        }
    }
    if (!device->behind) {
        return vidadc_fail(error,
                           "no multiplexer is at %#04x; add --device "
                           "pca9548@%#04x",
                           address, address);
    }
    return device->channel < device->behind->channels ||
           vidadc_fail(error, "the %s has the channels 0 to %d",
                       device->behind->type, device->behind->channels - 1);
}

int device_depth(const Device *device)
{
    int depth = 0;

    /* A ring of multiplexers ends here too. */
    for (; device->behind && depth <= DEVICES_MAX; device = device->behind) {
        depth++;
    }
    return depth;
}

static bool overlap(const Device *a, const Device *b)
{
    return a->address < b->address + b->addresses &&
           b->address < a->address + a->addresses;
}

static bool check_place(const GPtrArray *devices, Device *device,
                        GError **error)
{
    if (device_depth(device) > DEVICES_MAX) {
        return vidadc_fail(error, "its multiplexers are behind each other");
    }
    for (guint i = 0; devices->pdata[i] != device; i++) {
        const Device *other = devices->pdata[i];

        if (overlap(device, other) && device->behind == other->behind &&
            device->channel == other->channel) {
            return vidadc_fail(error,
                               "the %s at %#04x has that address; put the two "
                               "on different channels of a multiplexer, with "
                               "behind=",
                               other->type, other->address);
        }
    }
    return true;
}

static bool give_name(const GPtrArray *devices, Device *device, GError **error)
{
    bool is_first = device == devices->pdata[0];

    if (!device->name) {
        device->name =
            is_first ? g_strdup(MACHINE_CHIP_ID)
            : device->behind
                ? g_strdup_printf("%s-%02x-%02x-%d", device->type,
                                  device->address, device->behind->address,
                                  device->channel)
                : g_strdup_printf("%s-%02x", device->type, device->address);
    } else if (!g_regex_match_simple("\\A[A-Za-z][A-Za-z0-9_-]{0,31}\\z",
                                     device->name, G_REGEX_RAW, 0)) {
        return vidadc_fail(error, "a name begins with a letter, and has up to "
                                  "32 letters, digits, - and _");
    } else if (g_regex_match_simple(TAKEN_NAMES, device->name, 0, 0) &&
               !(is_first && g_str_equal(device->name, MACHINE_CHIP_ID))) {
        return vidadc_fail(error, "another part of the machine is named '%s'",
                           device->name);
    }
    for (guint i = 0; devices->pdata[i] != device; i++) {
        if (g_str_equal(((Device *)devices->pdata[i])->name, device->name)) {
            return vidadc_fail(error, "two are named '%s'", device->name);
        }
    }
    device->id = g_strdup(is_first ? MACHINE_CHIP_ID : device->name);
    device->source_id = g_strconcat(MACHINE_SOURCE_ID, is_first ? NULL : "-",
                                    device->name, NULL);
    if (device->chip) {
        device->source_object =
            bench_describe_source(device->bench, device->source_id);
        device->chip_device =
            bench_describe_chip(device->bench, device->id, device->source_id);
    }
    return true;
}

static bool blame(const GPtrArray *devices, const Device *device,
                  GError **error)
{
    g_prefix_error(
        error, "%s %s@%#04x: ", device == devices->pdata[0] ? "chip" : "device",
        device->type, device->address);
    return false;
}

bool devices_connect(GPtrArray *devices, GError **error)
{
    for (guint i = 0; i < devices->len; i++) {
        Device *device = devices->pdata[i];

        if (device->behind_text && !find_multiplexer(devices, device, error)) {
            return blame(devices, device, error);
        }
    }
    for (guint i = 0; i < devices->len; i++) {
        Device *device = devices->pdata[i];

        if (!check_place(devices, device, error) ||
            !give_name(devices, device, error)) {
            return blame(devices, device, error);
        }
    }
    return true;
}

const Device *devices_find(const GPtrArray *devices, const char *name,
                           GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    const Device *by_address = NULL;
    int address = -1, sharing = 0;

    bench_read_address(name, &address, NULL);
    for (guint i = 0; i < devices->len; i++) {
        const Device *device = devices->pdata[i];

        if (g_str_equal(device->name, name)) {
            return device;
        }
        if (device->address == address) {
            by_address = device;
            sharing++;
        }
        g_string_append_printf(names, "%s%s", i ? ", " : "", device->name);
    }
    if (sharing != 1) {
        vidadc_fail(error, "on=%s fits %s; the names are: %s", name,
                    sharing ? "several devices" : "no device", names->str);
    }
    return sharing == 1 ? by_address : NULL;
}
