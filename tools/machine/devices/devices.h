/* SPDX-License-Identifier: MIT */
/* What is on the I2C bus: the chip of --chip, and each --device. */
#ifndef VIDADC_TOOLS_MACHINE_DEVICES_DEVICES_H
#define VIDADC_TOOLS_MACHINE_DEVICES_DEVICES_H

#include "machine/bench.h"
#include "machine/wires.h"

#define DEVICES_MAX 32
/* One I2C address reaches so many bytes of a stand-in or a small EEPROM. */
#define DEVICE_BLOCK_BYTES 256

typedef enum DeviceKind {
    DEVICE_DIGITIZER,
    DEVICE_EEPROM,
    DEVICE_REGISTERS,
    DEVICE_MULTIPLEXER,
} DeviceKind;

typedef struct Device Device;

struct Device {
    DeviceKind kind;
    const char *type; /* as typed: "eeprom", "pca9548", or a chip */
    char *name;       /* for on=, and for messages */
    char *id;         /* in QEMU */
    int address;
    int addresses; /* from that one on; a 24C16 has eight */
    char *behind_text;
    const Device *behind; /* its multiplexer, or NULL */
    int channel;

    int channels;       /* of a multiplexer */
    GByteArray *memory; /* of an EEPROM or a stand-in, at first; else NULL */
    uint8_t
        fixed[DEVICE_BLOCK_BYTES]; /* 1 for a register that takes no write */
    char *compatible;              /* in a device tree */

    /* A digitizer. The machine has the first one's bench, and its wires. */
    const VidadcChipModel *chip;
    BenchOptions *bench, own_bench;
    char *source_id;
    char *source_object, *chip_device;
    Wires wires;
};

/* An array of Device, of which the first is the chip of --chip. */
GPtrArray *devices_new(BenchOptions *bench);
/* @text is "KIND@ADDRESS[,KEY=VALUE...]". @wires are the first chip's. */
bool devices_add(GPtrArray *devices, const char *text, const Board *board,
                 const Wires *wires, GError **error);
/* Once all are added: finds their multiplexers, and names the nameless. */
bool devices_connect(GPtrArray *devices, GError **error);

/* By its name, or by its address if only one has that */
const Device *devices_find(const GPtrArray *devices, const char *name,
                           GError **error);
/* How many multiplexers are in front of it */
int device_depth(const Device *device);

/* Such a text, with its files' names begun from @folder */
char *device_text_in_folder(const char *text, const char *folder);
bool device_texts_share_place(const char *a, const char *b);

/* arguments.c. The id in QEMU of the block at one of an EEPROM's addresses */
char *device_block_id(const Device *device, int block);

/* contents.c. Each takes its own keys out of @settings. */
bool device_read_eeprom(Device *device, GArray *settings, GError **error);
bool device_read_registers(Device *device, GArray *settings, GError **error);

#endif
