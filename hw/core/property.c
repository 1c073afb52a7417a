/* SPDX-License-Identifier: MIT */
#include "core/property.h"

#include <inttypes.h>

#include "core/error.h"

const VidadcProperty *vidadc_property_find(const VidadcProperty *table,
                                           const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (const VidadcProperty *entry = table; entry->name; entry++) {
        if (g_str_equal(entry->name, name)) {
            return entry;
        }
        g_string_append_printf(names, "%s%s", names->len ? ", " : "",
                               entry->name);
    }
    vidadc_fail_as(error, VIDADC_ERROR_NAME, "no property '%s'; there are: %s",
                   name, names->str);
    return NULL;
}

static int find_word(const char *const *words, const char *text)
{
    for (int i = 0; words[i]; i++) {
        if (g_ascii_strcasecmp(words[i], text) == 0) {
            return i;
        }
    }
    return -1;
}

/* Decimal, or hexadecimal after 0x. */
static bool parse_unsigned(const char *text, uint64_t max, guint64 *value)
{
    bool hex = g_ascii_strncasecmp(text, "0x", 2) == 0;

    return g_ascii_string_to_unsigned(hex ? text + 2 : text, hex ? 16 : 10, 0,
                                      max, value, NULL);
}

static bool parse_int(const VidadcProperty *property, const char *text,
                      int64_t *value, GError **error)
{
    bool negative = text[0] == '-';
    guint64 size;

    if (parse_unsigned(text + negative, INT64_MAX, &size)) {
        *value = negative ? -(int64_t)size : (int64_t)size;
        if (*value >= property->min && *value <= property->max) {
            return true;
        }
    }
    return vidadc_fail(error,
                       "%s must be a whole number from %" PRId64 " to %" PRId64
                       ", not '%s'",
                       property->name, property->min, property->max, text);
}

static bool parse_number(const VidadcProperty *property, const char *text,
                         int64_t *value, GError **error)
{
    static const char *const off_on[] = { "off", "on",  "false", "true",
                                          "no",  "yes", NULL };
    g_autofree char *choices = NULL;
    guint64 seed;

    switch (property->type) {
    case VIDADC_PROPERTY_BOOL:
        *value = find_word(off_on, text) % 2;
        return *value >= 0 ||
               vidadc_fail(error, "%s must be on or off, not '%s'",
                           property->name, text);
    case VIDADC_PROPERTY_SEED:
        if (!parse_unsigned(text, UINT64_MAX, &seed)) {
            return vidadc_fail(error,
                               "%s must be a whole number from 0, not '%s'",
                               property->name, text);
        }
        *value = (int64_t)seed;
        return true;
    case VIDADC_PROPERTY_CHOICE:
        *value = find_word(property->choices, text);
        choices = g_strjoinv(", ", (char **)property->choices);
        return *value >= 0 ||
               vidadc_fail(error, "%s must be one of %s; not '%s'",
                           property->name, choices, text);
    default:
        return parse_int(property, text, value, error);
    }
}

bool vidadc_property_parse(const VidadcProperty *property, void *settings,
                           const char *text, GError **error)
{
    void *field = (char *)settings + property->offset;
    int64_t value = 0;

    if (property->type == VIDADC_PROPERTY_TEXT) {
        g_free(*(char **)field);
        *(char **)field = g_strdup(text);
        return true;
    }
    if (!parse_number(property, text, &value, error)) {
        return false;
    }
    *(int64_t *)field = value;
    return true;
}

char *vidadc_property_format(const VidadcProperty *property,
                             const void *settings)
{
    const void *field = (const char *)settings + property->offset;
    const int64_t *number = field;

    switch (property->type) {
    case VIDADC_PROPERTY_TEXT:
        return g_strdup(*(char *const *)field);
    case VIDADC_PROPERTY_BOOL:
        return g_strdup(*number ? "on" : "off");
    case VIDADC_PROPERTY_SEED:
        return g_strdup_printf("%" PRIu64, (uint64_t)*number);
    case VIDADC_PROPERTY_CHOICE:
        return g_strdup(property->choices[*number]);
    default:
        return g_strdup_printf("%" PRId64, *number);
    }
}
