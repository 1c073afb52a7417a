/* SPDX-License-Identifier: MIT */
/*
 * A video digitizer chip for your own simulator or test rig.
 *
 *                 +------------- VidadcDigitizer -------------+
 *   a picture --> | source --cable--> chip                    | --> pictures
 *   properties -> |                    ^ |  SDA and SCL,      | --> findings
 *   I2C <-------> |--------------------+ +- sync, pixel bus --| <-> pins
 *                 +-------------------------------------------+
 *
 * The handle owns a video source, the chip that it is plugged into, and the
 * virtual time. Program the chip as its data sheet says, let it settle, and the
 * picture comes back bit for bit. Program it wrongly, and the findings say why
 * it does not.
 *
 * Time is in nanoseconds from power-up. It passes only where a function says
 * so, and results depend on nothing but your calls. Handles share nothing, so
 * each thread may have its own.
 *
 * A function that can fail returns false, NULL or -1, and sets a GError in the
 * domain VIDADC_ERROR, whose message is one line. @error may be NULL.
 *
 *   cc test.c $(pkg-config --cflags --libs vidadc-digitizer)
 *
 * docs/reference/library.md has examples. <vidadc.h> is the low-level
 * interface.
 */
#ifndef VIDADC_DIGITIZER_H
#define VIDADC_DIGITIZER_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

G_BEGIN_DECLS

/* ---- Errors ---- */

#define VIDADC_ERROR vidadc_error_quark()
GQuark vidadc_error_quark(void);

typedef enum VidadcError {
    VIDADC_ERROR_VALUE,         /* a value is malformed or out of range */
    VIDADC_ERROR_NAME,          /* there is no such chip, property or pin */
    VIDADC_ERROR_FILE,          /* a file cannot be read or written */
    VIDADC_ERROR_SNAPSHOT,      /* a snapshot is damaged, or does not fit */
    VIDADC_ERROR_NO_FRAME,      /* the pins lack a clock or sync pulses */
    VIDADC_ERROR_NACK_ADDRESS,  /* nothing acknowledged the address */
    VIDADC_ERROR_NACK_REGISTER, /* the chip refused a write's first byte */
    VIDADC_ERROR_NACK_DATA,     /* the chip refused a later byte */
} VidadcError;

/* ---- The handle and its properties ---- */

typedef struct VidadcDigitizer VidadcDigitizer;

/*
 * Powers up @chip: "ad9883a", "mst9883", "cat9883c" or "sda9206". @properties
 * is NULL, or names and values in turn and then NULL. Values are text, as on
 * the command line.
 *
 *   the source's   "mode", "picture" (a file), "sync", "connected", "quality"
 *                  and the others in docs/reference/source.md
 *   the chip's     "address", "part" and the others on the chip's page
 *   faults         "fault-nack-address-length" and the others in
 *                  docs/reference/scenarios.md
 *   "i2c-hz"       the speed of whole transfers; 100000 at first
 *
 * A name may begin with "source-" or "chip-". That matters only for "seed",
 * which both have, and which alone means the source's.
 */
VidadcDigitizer *vidadc_digitizer_new(const char *chip,
                                      const char *const *properties,
                                      GError **error);
void vidadc_digitizer_free(VidadcDigitizer *adc);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VidadcDigitizer, vidadc_digitizer_free)

/*
 * Changes a property now, or fails and changes nothing. Setting "connected" to
 * "off" pulls the cable. The chip's own properties cannot change.
 */
bool vidadc_digitizer_set(VidadcDigitizer *adc, const char *name,
                          const char *value, GError **error);

/* Free the value with g_free(). */
char *vidadc_digitizer_get(const VidadcDigitizer *adc, const char *name,
                           GError **error);

/*
 * Shows a copy of @rgb, which has three bytes a pixel and no padding. Like a
 * picture from a file, it is scaled to fit unless it has the mode's size.
 */
bool vidadc_digitizer_show(VidadcDigitizer *adc, const uint8_t *rgb, int width,
                           int height, GError **error);

/* Puts the chip back as it was at power-up. The source runs on. */
void vidadc_digitizer_reset(VidadcDigitizer *adc);

/* ---- Time ---- */

#define VIDADC_NEVER INT64_MAX

int64_t vidadc_digitizer_now_ns(const VidadcDigitizer *adc);

/*
 * Waiting costs nothing, however long it is. Time never goes back, and it stops
 * after nine years.
 */
void vidadc_digitizer_wait(VidadcDigitizer *adc, int64_t duration_ns);
void vidadc_digitizer_wait_until(VidadcDigitizer *adc, int64_t time_ns);

/* ---- I2C, a transfer at a time. Each byte takes nine bits of time. ---- */

typedef enum VidadcMessageKind {
    VIDADC_MESSAGE_WRITE,
    VIDADC_MESSAGE_READ,
    /* SMBus: reads a count, and then as many bytes as it says and as fit. */
    VIDADC_MESSAGE_READ_COUNTED,
} VidadcMessageKind;

typedef struct VidadcMessage {
    uint8_t address; /* 7 bits */
    VidadcMessageKind kind;
    uint8_t *data;
    size_t length;
} VidadcMessage;

/* Joins @messages with repeated starts. A NACK ends the transfer there. */
bool vidadc_digitizer_transfer(VidadcDigitizer *adc,
                               const VidadcMessage *messages, size_t count,
                               GError **error);

/*
 * The usual two transfers with the chip, from register @first on. The SDA 9206
 * begins every read with its two status bytes.
 */
bool vidadc_digitizer_write(VidadcDigitizer *adc, uint8_t first,
                            const void *values, size_t count, GError **error);
bool vidadc_digitizer_read(VidadcDigitizer *adc, uint8_t first, void *values,
                           size_t count, GError **error);

/* For debuggers: a register's value with no transfer, or -1 if it is absent. */
int vidadc_digitizer_peek(const VidadcDigitizer *adc, uint8_t address);

/* ---- I2C, a byte at a time, for a model of a controller. No time passes. */

/* start and send return whether the chip acknowledges. */
bool vidadc_digitizer_i2c_start(VidadcDigitizer *adc, uint8_t address,
                                bool reading);
bool vidadc_digitizer_i2c_send(VidadcDigitizer *adc, uint8_t byte);
uint8_t vidadc_digitizer_i2c_receive(VidadcDigitizer *adc);
void vidadc_digitizer_i2c_stop(VidadcDigitizer *adc);

/* ---- Pins ---- */

/*
 * The master releases SCL and SDA, or pulls them low. Returns the level of SDA,
 * which the chip may be pulling low. The chip never stretches the clock. No
 * time passes. The calls above do not go through these wires, so finish a
 * transfer in the way that it was begun.
 */
bool vidadc_digitizer_drive_i2c(VidadcDigitizer *adc, bool scl_high,
                                bool sda_high);

/*
 * The number of a sync pin. A 9883 has "hsout", "vsout" and "sogout", and the
 * SDA 9206 has "hs", "vs", "bln", "h1" and "h2".
 */
int vidadc_digitizer_find_pin(const VidadcDigitizer *adc, const char *name,
                              GError **error);

/*
 * Whether that pin is high at @time_ns, as the chip and the source are set now.
 * @next_edge_ns may be NULL; it gets the time of the pin's next edge, or
 * VIDADC_NEVER. Ask again after a transfer or a change of a property.
 */
bool vidadc_digitizer_pin(VidadcDigitizer *adc, int pin, int64_t time_ns,
                          int64_t *next_edge_ns);

/* What the chip's outputs carry for one period of its pixel clock. */
typedef struct VidadcClock {
    int64_t time_ns; /* when the period begins */
    /* A 9883's red, green and blue; the SDA 9206's ports B and A, and 0 */
    uint8_t data[3];
    uint8_t pins; /* bit N is the level of sync pin N */
} VidadcClock;

/*
 * Runs the pixel clock, and stores up to @count periods that begin after now
 * and no later than @until_ns. Returns how many. Time passes to the last of
 * them, or to @until_ns if there are fewer than @count. A clock that is stopped
 * gives none, and then takes no time if @until_ns is VIDADC_NEVER.
 */
size_t vidadc_digitizer_run_clock(VidadcDigitizer *adc, VidadcClock *clocks,
                                  size_t count, int64_t until_ns);

/* ---- Pictures. Looking changes nothing, and no time passes. ---- */

typedef struct VidadcRect {
    int x, y, width, height;
} VidadcRect;

/* Free it with g_free(). */
typedef struct VidadcImage {
    int width, height;
    uint8_t *rgb; /* three bytes a pixel, and no padding */
    /* The size of the whole that it was cut from, and when that frame ends */
    int whole_width, whole_height;
    int64_t end_ns;
} VidadcImage;

/*
 * The next frame on the chip's pins, cropped to the source's picture and turned
 * into RGB. What the pins do not carry is black.
 */
VidadcImage *vidadc_digitizer_picture(VidadcDigitizer *adc);

/* What the source sends in that frame, to compare it with. */
VidadcImage *vidadc_digitizer_source_picture(VidadcDigitizer *adc);

/*
 * The next frame with its blanking, as docs/reference/digitize.md describes it:
 * a column for each sample, a row for each line, and the chip's own codes.
 * @area is a part of it, or NULL for all; what lies outside is 0.
 */
VidadcImage *vidadc_digitizer_raster(VidadcDigitizer *adc,
                                     const VidadcRect *area, GError **error);

/* Writes a .png or .ppm file. If that fails, an existing file is unharmed. */
bool vidadc_image_save(const VidadcImage *image, const char *path,
                       GError **error);

/* ---- Findings: the chip's diagnoses; see docs/reference/findings.md ---- */

typedef enum VidadcSeverity {
    VIDADC_SEVERITY_NOTE,    /* a choice with a visible cost, or advice */
    VIDADC_SEVERITY_WARNING, /* outside the data sheet; the picture survives */
    VIDADC_SEVERITY_ERROR,   /* the picture or the status is wrong */
} VidadcSeverity;

#define VIDADC_MAX_WRITES 8

typedef struct VidadcWrite {
    uint8_t address, value;
} VidadcWrite;

typedef struct VidadcFinding {
    const char *id; /* such as "divider-mismatch" */
    VidadcSeverity severity;
    char *text;      /* the numbers, and then the cure in words */
    int write_count; /* 0 if no register can cure it */
    VidadcWrite writes[VIDADC_MAX_WRITES]; /* to be made in this order */
} VidadcFinding;

/* An array of VidadcFinding. Free it with g_array_unref(). */
GArray *vidadc_digitizer_findings(const VidadcDigitizer *adc);

/* ---- Snapshots ---- */

/*
 * A snapshot holds everything, even in the middle of a byte, except a picture's
 * file. If it shows one, the handle that loads it must be showing a file of the
 * same name. That handle also needs the same chip, with the same properties.
 * Later releases can load it. It is not trusted, and a load that fails changes
 * nothing.
 */
GBytes *vidadc_digitizer_save(VidadcDigitizer *adc);
bool vidadc_digitizer_load(VidadcDigitizer *adc, GBytes *snapshot,
                           GError **error);

G_END_DECLS

#endif
