/* SPDX-License-Identifier: MIT */
/*
 * A digitizer chip of any model: an I2C slave with a signal going in and pins
 * coming out. Nothing runs by itself. The caller passes the virtual time in,
 * which must not go backwards, and status and pixels are computed on demand.
 *
 * Create a chip, set its properties, then start it.
 */
#ifndef VIDADC_CHIP_H
#define VIDADC_CHIP_H

#include "chip/port.h"
#include "core/pins.h"
#include "core/property.h"
#include "source/source.h"
#include "vidadc-digitizer.h"

typedef struct VidadcChip VidadcChip;
typedef struct VidadcChipDescription VidadcChipDescription;
typedef struct VidadcChipOps VidadcChipOps;
typedef struct VidadcRegisterName VidadcRegisterName;

typedef struct VidadcChipModel {
    const char *name, *description;
    uint8_t address; /* with the address pin low; high adds 1 */
    /* The data sheet's range, for the fastest grade. */
    int64_t max_clock_hz, min_line_hz, max_line_hz;
    const VidadcProperty *properties;
    /* Source properties and their values that suit the chip; ends with NULL. */
    const char *const *source_defaults;
    /* Names of the slow logic pins; each list ends with NULL, or is NULL. */
    const char *const *inputs, *const *outputs;
    const VidadcChipOps *ops;
    const void *variant;
    int status_bytes; /* with which each read begins, before the registers */
    const char *compatible; /* its name in a device tree */
    const VidadcChipDescription *details;
} VidadcChipModel;

/* Ends with NULL. */
extern const VidadcChipModel *const vidadc_chip_models[];

const VidadcChipModel *vidadc_chip_model_find(const char *name, GError **error);

/* Whether the chip can sample @mode pixel for pixel, within its ratings. */
bool vidadc_chip_model_takes(const VidadcChipModel *model,
                             const VidadcMode *mode);

typedef enum VidadcRegisterKind {
    VIDADC_REGISTER_ABSENT,
    VIDADC_REGISTER_READ_ONLY,
    VIDADC_REGISTER_WRITABLE,
    VIDADC_REGISTER_UNKNOWN, /* holds a value that has no known meaning */
} VidadcRegisterKind;

/* Optional callbacks to the chip's host. */
typedef struct VidadcChipHost {
    void *opaque;
    /* The first write to a VIDADC_REGISTER_UNKNOWN register since reset. */
    void (*unimplemented)(void *opaque, uint8_t address);
    void (*bus_event)(void *opaque, const VidadcBusEvent *event);
} VidadcChipHost;

VidadcChip *vidadc_chip_new(const VidadcChipModel *model);
void vidadc_chip_free(VidadcChip *chip);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VidadcChip, vidadc_chip_free)

const VidadcChipModel *vidadc_chip_model(const VidadcChip *chip);

/* @name is one of the model's properties; they are fixed once it is started. */
bool vidadc_chip_set(VidadcChip *chip, const char *name, const char *text,
                     GError **error);
char *vidadc_chip_get(const VidadcChip *chip, const char *name);

/* Fails unless the part can be strapped to this 7-bit address. */
bool vidadc_chip_set_address(VidadcChip *chip, unsigned address,
                             GError **error);
uint8_t vidadc_chip_address(const VidadcChip *chip);

/* Powers the chip up. @signal, which may be NULL, must outlive it. */
void vidadc_chip_start(VidadcChip *chip, const VidadcSignal *signal,
                       const VidadcChipHost *host, int64_t now_ns);
/* Replaces the callbacks of a started chip; NULL for none. */
void vidadc_chip_set_host(VidadcChip *chip, const VidadcChipHost *host);
void vidadc_chip_reset(VidadcChip *chip, int64_t now_ns);

/* Call after every change to the source, before any other call. */
void vidadc_chip_input_changed(VidadcChip *chip, int64_t now_ns);

/*
 * The I2C port, once the bus has matched the address. start and write return
 * whether the chip acknowledges.
 */
bool vidadc_chip_i2c_start(VidadcChip *chip, bool reading, int64_t now_ns);
bool vidadc_chip_i2c_write(VidadcChip *chip, uint8_t byte, int64_t now_ns);
uint8_t vidadc_chip_i2c_read(VidadcChip *chip, int64_t now_ns);
void vidadc_chip_i2c_stop(VidadcChip *chip);

/* @name is one of vidadc_chip_fault_properties. Faults outlast a reset. */
bool vidadc_chip_set_fault(VidadcChip *chip, const char *name, const char *text,
                           int64_t now_ns, GError **error);
const VidadcChipFaults *vidadc_chip_faults(const VidadcChip *chip);

/*
 * Snapshots of a started chip. A load that fails changes nothing. If the source
 * is loaded after the chip, or alone, tell the chip before any other call.
 */
GBytes *vidadc_chip_save(VidadcChip *chip);
bool vidadc_chip_load(VidadcChip *chip, GBytes *bytes, int64_t now_ns,
                      GError **error);
void vidadc_chip_source_loaded(VidadcChip *chip);

/* Drives the pin that is @index in the model's inputs. They rest high. */
void vidadc_chip_set_input(VidadcChip *chip, int index, bool high,
                           int64_t now_ns);

/*
 * A bit for each of the model's outputs. @change_ns gets the time at which they
 * next change by themselves, or INT64_MAX.
 */
uint32_t vidadc_chip_outputs(const VidadcChip *chip, int64_t now_ns,
                             int64_t *change_ns);

/* The clock and pulse pins, as NAME=VALUE words; the chip's page has the form.
 */
char *vidadc_chip_describe_pins(const VidadcChip *chip);

/* For debuggers: no side effects. */
VidadcRegisterKind vidadc_chip_register_kind(const VidadcChip *chip,
                                             uint8_t address);
uint8_t vidadc_chip_peek(const VidadcChip *chip, uint8_t address,
                         int64_t now_ns);

/* The capture device's INPUT register that gives a column per luma sample. */
uint32_t vidadc_chip_raster_format(const VidadcChip *chip);

VidadcPins vidadc_chip_pins(VidadcChip *chip);

/*
 * Whether pixels around @time_ns can be had without waiting for a clip's
 * decoder. If not, it is set going. The pixels are the same either way.
 */
bool vidadc_chip_prepare(const VidadcChip *chip, int64_t time_ns);

/* By VidadcSeverity; and every id that a finding can have. Both end with NULL.
 */
extern const char *const vidadc_severity_names[];
extern const char *const vidadc_finding_ids[];

/*
 * An array of VidadcFinding, to be freed with g_array_unref(). Make their
 * writes in the order given. @source is the one whose signal the chip has, or
 * NULL.
 */
GArray *vidadc_chip_diagnose(const VidadcChip *chip, const VidadcSource *source,
                             int64_t now_ns);

/* An empty array that owns the texts of the findings that are appended. */
GArray *vidadc_findings_new(void);
char *vidadc_findings_json(const GArray *findings);

/* The errors and warnings, as lines of "ID: TEXT"; empty if there are none. */
char *vidadc_chip_findings(VidadcChip *chip, const VidadcSource *source,
                           int64_t now_ns);

#endif
