/* SPDX-License-Identifier: MIT */
/* The handle's life, its properties and its time. */
#include "digitizer/digitizer.h"

#include <string.h>

#include "core/error.h"

#define DEFAULT_I2C_HZ 100000
#define SOURCE_PREFIX "source-"
#define CHIP_PREFIX "chip-"
#define FAULT_PREFIX "fault-"

typedef enum Owner {
    OWNER_SOURCE,
    OWNER_CHIP,
    OWNER_FAULTS,
    OWNER_HANDLE,
} Owner;

typedef struct Property {
    Owner owner;
    const char *name; /* without the owner's prefix */
    bool prefixed;
} Property;

static const VidadcProperty i2c_hz_property = {
    .name = "i2c-hz",
    .type = VIDADC_PROPERTY_INT,
    .offset = offsetof(VidadcDigitizerState, i2c_hz),
    .min = VIDADC_MIN_I2C_HZ,
    .max = VIDADC_MAX_I2C_HZ,
};

static const VidadcProperty address_property = {
    .name = "address",
    .type = VIDADC_PROPERTY_INT,
    .max = UINT8_MAX,
};

/* A name that nobody has goes to the source, whose list is the most useful. */
static Property classify(const VidadcDigitizer *adc, const char *name)
{
    const VidadcProperty *chips = vidadc_chip_model(adc->chip)->properties;

    if (g_str_has_prefix(name, SOURCE_PREFIX)) {
        return (Property){ OWNER_SOURCE, name + strlen(SOURCE_PREFIX), true };
    }
    if (g_str_has_prefix(name, CHIP_PREFIX)) {
        return (Property){ OWNER_CHIP, name + strlen(CHIP_PREFIX), true };
    }
    if (g_str_has_prefix(name, FAULT_PREFIX)) {
        return (Property){ OWNER_FAULTS, name, false };
    }
    if (g_str_equal(name, i2c_hz_property.name)) {
        return (Property){ OWNER_HANDLE, name, false };
    }
    if (g_str_equal(name, address_property.name) ||
        (vidadc_property_find(chips, name, NULL) &&
         !vidadc_property_find(vidadc_source_properties, name, NULL))) {
        return (Property){ OWNER_CHIP, name, false };
    }
    return (Property){ OWNER_SOURCE, name, false };
}

static bool set_chip(VidadcChip *chip, const char *name, const char *value,
                     GError **error)
{
    int64_t address;

    if (!g_str_equal(name, address_property.name)) {
        return vidadc_chip_set(chip, name, value, error);
    }
    return vidadc_property_parse(&address_property, &address, value, error) &&
           vidadc_chip_set_address(chip, (unsigned)address, error);
}

static bool store(VidadcDigitizer *adc, Property property, const char *value,
                  GError **error)
{
    int64_t now_ns = adc->state.now_ns;

    if (!value) {
        return vidadc_fail(error, "%s has no value", property.name);
    }
    switch (property.owner) {
    case OWNER_SOURCE:
        return vidadc_source_set(adc->source, property.name, value, now_ns,
                                 error);
    case OWNER_CHIP:
        return set_chip(adc->chip, property.name, value, error);
    case OWNER_FAULTS:
        return vidadc_chip_set_fault(adc->chip, property.name, value, now_ns,
                                     error);
    default:
        return vidadc_property_parse(&i2c_hz_property, &adc->state, value,
                                     error);
    }
}

static bool store_all(VidadcDigitizer *adc, const char *const *pairs,
                      GError **error)
{
    for (; pairs && *pairs; pairs += 2) {
        Property property = classify(adc, pairs[0]);

        if (!store(adc, property, pairs[1], error)) {
            if (property.prefixed) {
                g_prefix_error(
                    error,
                    "%s: ", property.owner == OWNER_CHIP ? "chip" : "source");
            }
            return false;
        }
    }
    return true;
}

VidadcDigitizer *vidadc_digitizer_new(const char *chip,
                                      const char *const *properties,
                                      GError **error)
{
    const VidadcChipModel *model = vidadc_chip_model_find(chip, error);
    g_autoptr(VidadcDigitizer) adc = NULL;

    if (!model) {
        return NULL;
    }
    adc = g_new0(VidadcDigitizer, 1);
    adc->state.i2c_hz = DEFAULT_I2C_HZ;
    adc->source = vidadc_source_new();
    adc->chip = vidadc_chip_new(model);
    if (!store_all(adc, model->source_defaults, error) ||
        !store_all(adc, properties, error) ||
        !vidadc_source_start(adc->source, 0, error)) {
        return NULL;
    }
    vidadc_chip_start(adc->chip, vidadc_source_signal(adc->source), NULL, 0);
    return g_steal_pointer(&adc);
}

void vidadc_digitizer_free(VidadcDigitizer *adc)
{
    if (adc) {
        vidadc_chip_free(adc->chip);
        vidadc_source_free(adc->source);
        g_clear_pointer(&adc->pixels.rgb, g_bytes_unref);
        g_free(adc);
    }
}

static void source_changed(VidadcDigitizer *adc)
{
    vidadc_chip_input_changed(adc->chip, adc->state.now_ns);
    vidadc_digitizer_outputs_changed(adc);
}

bool vidadc_digitizer_set(VidadcDigitizer *adc, const char *name,
                          const char *value, GError **error)
{
    Property property = classify(adc, name);

    if (property.owner == OWNER_CHIP &&
        g_str_equal(property.name, address_property.name)) {
        return vidadc_fail(error, "address cannot change while the chip runs");
    }
    if (!store(adc, property, value, error)) {
        return false;
    }
    if (property.owner != OWNER_SOURCE) {
        /* One fault resets the chip at once. */
        vidadc_digitizer_outputs_changed(adc);
        return true;
    }
    if (g_str_equal(property.name, "picture") ||
        g_str_equal(property.name, "pattern")) {
        g_clear_pointer(&adc->pixels.rgb, g_bytes_unref);
    }
    source_changed(adc);
    return true;
}

static char *format_from(const VidadcProperty *table, const void *settings,
                         const char *name, GError **error)
{
    const VidadcProperty *property = vidadc_property_find(table, name, error);

    return property ? vidadc_property_format(property, settings) : NULL;
}

char *vidadc_digitizer_get(const VidadcDigitizer *adc, const char *name,
                           GError **error)
{
    const VidadcChipModel *model = vidadc_chip_model(adc->chip);
    Property property = classify(adc, name);

    switch (property.owner) {
    case OWNER_SOURCE:
        return vidadc_property_find(vidadc_source_properties, property.name,
                                    error)
                   ? vidadc_source_get(adc->source, property.name)
                   : NULL;
    case OWNER_CHIP:
        if (g_str_equal(property.name, address_property.name)) {
            return g_strdup_printf("0x%02x", vidadc_chip_address(adc->chip));
        }
        return vidadc_property_find(model->properties, property.name, error)
                   ? vidadc_chip_get(adc->chip, property.name)
                   : NULL;
    case OWNER_FAULTS:
        return format_from(vidadc_chip_fault_properties,
                           vidadc_chip_faults(adc->chip), name, error);
    default:
        return vidadc_property_format(&i2c_hz_property, &adc->state);
    }
}

bool vidadc_digitizer_show(VidadcDigitizer *adc, const uint8_t *rgb, int width,
                           int height, GError **error)
{
    if (!vidadc_source_show(adc->source, rgb, (VidadcSize){ width, height },
                            adc->state.now_ns, error)) {
        return false;
    }
    g_clear_pointer(&adc->pixels.rgb, g_bytes_unref);
    adc->pixels = (VidadcPixels){
        g_bytes_new(rgb, (size_t)width * (size_t)height * VIDADC_CHANNELS),
        width, height
    };
    source_changed(adc);
    return true;
}

void vidadc_digitizer_reset(VidadcDigitizer *adc)
{
    vidadc_chip_reset(adc->chip, adc->state.now_ns);
    vidadc_i2c_lines_reset_slaves(&adc->lines);
    adc->state.addressed = false;
    vidadc_digitizer_outputs_changed(adc);
}

int64_t vidadc_digitizer_now_ns(const VidadcDigitizer *adc)
{
    return adc->state.now_ns;
}

void vidadc_digitizer_wait_until(VidadcDigitizer *adc, int64_t time_ns)
{
    adc->state.now_ns = CLAMP(time_ns, adc->state.now_ns, VIDADC_MAX_TIME_NS);
}

void vidadc_digitizer_wait(VidadcDigitizer *adc, int64_t duration_ns)
{
    vidadc_digitizer_wait_until(adc, adc->state.now_ns +
                                         MIN(duration_ns, VIDADC_MAX_TIME_NS));
}

GArray *vidadc_digitizer_findings(const VidadcDigitizer *adc)
{
    return vidadc_chip_diagnose(adc->chip, adc->source, adc->state.now_ns);
}

VidadcChip *vidadc_digitizer_chip(VidadcDigitizer *adc)
{
    vidadc_digitizer_outputs_changed(adc);
    return adc->chip;
}

VidadcSource *vidadc_digitizer_source(VidadcDigitizer *adc)
{
    vidadc_digitizer_outputs_changed(adc);
    return adc->source;
}
