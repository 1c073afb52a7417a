/* SPDX-License-Identifier: MIT */
/*
 * A firmware image: ELF, Intel HEX or raw. Each is checked, and reaches QEMU as
 * an ELF file, so that a board starts all of them alike.
 */
#ifndef VIDADC_TOOLS_MACHINE_FIRMWARE_IMAGE_H
#define VIDADC_TOOLS_MACHINE_FIRMWARE_IMAGE_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define IMAGE_NO_ADDRESS (-1)

typedef struct Processor {
    const char *target; /* as in qemu-system-TARGET */
    uint16_t elf_machine;
    bool is_64_bit;
    uint32_t relative_relocation;
    int stack_pointer, link_register; /* as GDB and DWARF number them */
} Processor;

/* 32-bit Arm is the first; the last has no target. */
extern const Processor processors[];

typedef struct Segment {
    uint64_t address;
    GByteArray *bytes;
} Segment;

typedef struct Image {
    const Processor *processor; /* NULL if the file does not say */
    GArray *segments;
    int64_t entry;  /* IMAGE_NO_ADDRESS for the lowest address */
    uint64_t shift; /* by which a position-independent one has been moved */
    /* A file that QEMU can take as it is; then the segments do not count. */
    GBytes *ready;
} Image;

void image_clear(Image *image);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Image, image_clear)

/* Whether the file says where it goes, so that it is not a raw image. */
bool image_has_addresses(GBytes *file, const char *path);

/*
 * @load_address is where a raw image goes, or where a position-independent one
 * is moved to. An error names the line or the offset, but not the file.
 */
bool image_parse(Image *image, GBytes *file, const char *path,
                 int64_t load_address, GError **error);

/*
 * Copies what the image has for these addresses, and leaves the other @bytes
 * alone. Returns whether it has anything. @bytes may be NULL.
 */
bool image_copy(const Image *image, uint64_t address, uint8_t *bytes,
                uint64_t count);

GBytes *image_to_elf(const Image *image, const Processor *processor);

/* Between the formats */

/* False if one of the bytes is there already. */
bool image_add(Image *image, uint64_t address, const uint8_t *bytes,
               size_t count);
bool image_parse_elf(Image *image, GBytes *file, int64_t load_address,
                     GError **error);
bool image_parse_hex(Image *image, GBytes *file, GError **error);

#endif
