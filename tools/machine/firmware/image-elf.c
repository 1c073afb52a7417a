/* SPDX-License-Identifier: MIT */
/* ELF files of either class, little-endian: reading, moving and writing. */
#include <elf.h>
#include <inttypes.h>
#include <string.h>

#include "core/error.h"
#include "machine/firmware/image.h"
#include "util/fd.h"

/* Where a field of a structure such as Phdr lies, in an ELF file's class. */
typedef struct Field {
    size_t offset, bytes;
} Field;

#define FIELD_OF(type, member) \
    ((Field){ offsetof(type, member), sizeof(((type *)NULL)->member) })
#define FIELD(elf, type, member)                       \
    ((elf)->is_64_bit ? FIELD_OF(Elf64_##type, member) \
                      : FIELD_OF(Elf32_##type, member))
#define SIZE(elf, type) \
    ((elf)->is_64_bit ? sizeof(Elf64_##type) : sizeof(Elf32_##type))
#define GET(elf, at, type, member) get(elf, at, FIELD(elf, type, member))
#define PUT(elf, at, type, member, value) \
    put(elf, at, FIELD(elf, type, member), value)

typedef struct Elf {
    uint8_t *data;
    size_t bytes;
    bool is_64_bit;
} Elf;

static bool holds(const Elf *elf, uint64_t offset, uint64_t bytes)
{
    return offset <= elf->bytes && bytes <= elf->bytes - offset;
}

/* The structure at @at must lie in the file. */
static uint64_t get(const Elf *elf, uint64_t at, Field field)
{
    uint64_t value = 0;

    memcpy(&value, elf->data + at + field.offset, field.bytes);
    return GUINT64_FROM_LE(value);
}

static void put(Elf *elf, uint64_t at, Field field, uint64_t value)
{
    value = GUINT64_TO_LE(value);
    memcpy(elf->data + at + field.offset, &value, field.bytes);
}

static bool check_holds(const Elf *elf, const char *what, uint64_t offset,
                        uint64_t bytes, GError **error)
{
    return !bytes || holds(elf, offset, bytes) ||
           vidadc_fail(error,
                       "it ends at offset %#zx, but %s at offset %#" PRIx64
                       " needs %" PRIu64 " bytes",
                       elf->bytes, what, offset, bytes);
}

static int count_headers(const Elf *elf)
{
    return (int)GET(elf, 0, Ehdr, e_phnum);
}

/* The offset of a program header */
static uint64_t header_at(const Elf *elf, int index)
{
    return GET(elf, 0, Ehdr, e_phoff) + index * SIZE(elf, Phdr);
}

static bool has_bytes_to_load(const Elf *elf, uint64_t header)
{
    return GET(elf, header, Phdr, p_type) == PT_LOAD &&
           GET(elf, header, Phdr, p_filesz);
}

static bool check_layout(const Elf *elf, GError **error)
{
    if (count_headers(elf) &&
        GET(elf, 0, Ehdr, e_phentsize) != SIZE(elf, Phdr)) {
        return vidadc_fail(error,
                           "offset %#zx has a wrong size of a program header",
                           FIELD(elf, Ehdr, e_phentsize).offset);
    }
    if (!check_holds(elf, "the table of segments", header_at(elf, 0),
                     count_headers(elf) * SIZE(elf, Phdr), error)) {
        return false;
    }
    for (int i = 0; i < count_headers(elf); i++) {
        uint64_t header = header_at(elf, i);
        uint64_t bytes = GET(elf, header, Phdr, p_filesz);

        if (!check_holds(elf, "a segment", GET(elf, header, Phdr, p_offset),
                         bytes, error)) {
            return false;
        }
        if (has_bytes_to_load(elf, header) &&
            bytes > GET(elf, header, Phdr, p_memsz)) {
            return vidadc_fail(error,
                               "the segment described at offset %#" PRIx64
                               " is larger in the file than in memory",
                               header);
        }
    }
    return check_holds(elf, "the table of sections", GET(elf, 0, Ehdr, e_shoff),
                       GET(elf, 0, Ehdr, e_shnum) * SIZE(elf, Shdr), error);
}

static const Processor *find_processor(const Elf *elf)
{
    for (const Processor *processor = processors; processor->target;
         processor++) {
        if (elf->data[EI_DATA] == ELFDATA2LSB &&
            processor->is_64_bit == elf->is_64_bit &&
            processor->elf_machine == GET(elf, 0, Ehdr, e_machine)) {
            return processor;
        }
    }
    return NULL;
}

/* The offset of so many bytes that are linked for @address, or 0. */
static uint64_t offset_of(const Elf *elf, uint64_t address, uint64_t bytes)
{
    for (int i = 0; i < count_headers(elf); i++) {
        uint64_t header = header_at(elf, i);
        uint64_t into = address - GET(elf, header, Phdr, p_vaddr);
        uint64_t size = GET(elf, header, Phdr, p_filesz);

        if (has_bytes_to_load(elf, header) && into < size &&
            bytes <= size - into) {
            return GET(elf, header, Phdr, p_offset) + into;
        }
    }
    return 0;
}

/* The value of a tag in the dynamic section, or 0. */
static uint64_t find_tag(const Elf *elf, uint64_t tag)
{
    for (int i = 0; i < count_headers(elf); i++) {
        uint64_t header = header_at(elf, i);
        uint64_t at = GET(elf, header, Phdr, p_offset);
        uint64_t left = GET(elf, header, Phdr, p_type) == PT_DYNAMIC
                            ? GET(elf, header, Phdr, p_filesz) / SIZE(elf, Dyn)
                            : 0;

        for (; left && GET(elf, at, Dyn, d_tag); left--, at += SIZE(elf, Dyn)) {
            if (GET(elf, at, Dyn, d_tag) == tag) {
                return GET(elf, at, Dyn, d_un);
            }
        }
    }
    return 0;
}

static bool relocate(Elf *elf, const Processor *processor, uint64_t shift,
                     GError **error)
{
    bool addends = find_tag(elf, DT_RELASZ);
    uint64_t bytes = find_tag(elf, addends ? DT_RELASZ : DT_RELSZ);
    uint64_t at =
        offset_of(elf, find_tag(elf, addends ? DT_RELA : DT_REL), bytes);
    uint64_t size = addends ? SIZE(elf, Rela) : SIZE(elf, Rel);
    Field word = { 0, SIZE(elf, Addr) };

    if (shift && ((bytes && !at) || find_tag(elf, DT_RELRSZ))) {
        return vidadc_fail(error, "its relocations are packed or not loaded, "
                                  "so it cannot be moved");
    }
    for (; at && bytes >= size; at += size, bytes -= size) {
        uint64_t info = GET(elf, at, Rel, r_info);
        uint64_t type =
            elf->is_64_bit ? ELF64_R_TYPE(info) : ELF32_R_TYPE(info);
        uint64_t place =
            offset_of(elf, GET(elf, at, Rel, r_offset), word.bytes);

        /* One that hit the headers would undo what was checked. */
        if (type == processor->relative_relocation &&
            place >= header_at(elf, count_headers(elf)) &&
            place >= SIZE(elf, Ehdr)) {
            put(elf, place, word,
                shift + (addends ? GET(elf, at, Rela, r_addend)
                                 : get(elf, place, word)));
        } else if (type && shift) {
            return vidadc_fail(error,
                               "the relocation at offset %#" PRIx64
                               ", of type %" PRIu64 ", cannot be applied",
                               at, type);
        }
    }
    return true;
}

static uint64_t lowest_address(const Elf *elf)
{
    uint64_t lowest = UINT64_MAX;

    for (int i = 0; i < count_headers(elf); i++) {
        if (has_bytes_to_load(elf, header_at(elf, i))) {
            lowest = MIN(lowest, GET(elf, header_at(elf, i), Phdr, p_paddr));
        }
    }
    return lowest;
}

static bool add_segments(Image *image, const Elf *elf, uint64_t shift,
                         GError **error)
{
    uint64_t total = 0;

    for (int i = 0; i < count_headers(elf); i++) {
        uint64_t header = header_at(elf, i);

        /* Segments may share their bytes in the file. */
        total += has_bytes_to_load(elf, header)
                     ? GET(elf, header, Phdr, p_filesz)
                     : 0;
        if (total > (uint64_t)FD_MAX_MAPPED_MEGABYTES << 20) {
            return vidadc_fail(
                error, "its segments are over the limit of %d MiB in all",
                FD_MAX_MAPPED_MEGABYTES);
        }
        if (has_bytes_to_load(elf, header) &&
            !image_add(image, GET(elf, header, Phdr, p_paddr) + shift,
                       elf->data + GET(elf, header, Phdr, p_offset),
                       GET(elf, header, Phdr, p_filesz))) {
            return vidadc_fail(error,
                               "the segment described at offset %#" PRIx64
                               " overlaps another",
                               header);
        }
    }
    image->entry = (int64_t)(GET(elf, 0, Ehdr, e_entry) + shift);
    return true;
}

bool image_parse_elf(Image *image, GBytes *file, int64_t load_address,
                     GError **error)
{
    gsize bytes = g_bytes_get_size(file);
    g_autofree uint8_t *copy = g_memdup2(g_bytes_get_data(file, NULL), bytes);
    Elf elf = { copy, bytes, bytes > EI_CLASS && copy[EI_CLASS] == ELFCLASS64 };
    bool moves = load_address != IMAGE_NO_ADDRESS;
    uint64_t type;

    if (!check_holds(&elf, "the header", 0, SIZE(&elf, Ehdr), error)) {
        return false;
    }
    type = GET(&elf, 0, Ehdr, e_type);
    image->processor = find_processor(&elf);
    if (!image->processor || (type != ET_EXEC && type != ET_DYN)) {
        return vidadc_fail(error, "it is not a linked, little-endian ELF file "
                                  "for 32-bit Arm, AArch64 or RISC-V");
    }
    if (!check_layout(&elf, error)) {
        return false;
    }
    if (type == ET_EXEC) {
        image->ready = g_bytes_ref(file);
        return moves ? vidadc_fail(error, "it is not position-independent, so "
                                          "leave out --load-address")
                     : add_segments(image, &elf, 0, error);
    }
    if (find_tag(&elf, DT_NEEDED)) {
        return vidadc_fail(error, "it needs shared libraries, so it is a "
                                  "program for an operating system");
    }
    image->shift = moves ? load_address - lowest_address(&elf) : 0;
    return relocate(&elf, image->processor, image->shift, error) &&
           add_segments(image, &elf, image->shift, error);
}

GBytes *image_to_elf(const Image *image, const Processor *processor)
{
    const Segment *segments = (const void *)image->segments->data;
    guint count = image->segments->len;
    Elf elf = { .is_64_bit = processor->is_64_bit };
    uint64_t offset = SIZE(&elf, Ehdr) + count * SIZE(&elf, Phdr);

    if (image->ready) {
        return g_bytes_ref(image->ready);
    }
    elf.bytes = offset;
    for (guint i = 0; i < count; i++) {
        elf.bytes += segments[i].bytes->len;
    }
    elf.data = g_malloc0(elf.bytes);
    memcpy(elf.data, ELFMAG, SELFMAG);
    elf.data[EI_CLASS] = elf.is_64_bit ? ELFCLASS64 : ELFCLASS32;
    elf.data[EI_DATA] = ELFDATA2LSB;
    elf.data[EI_VERSION] = EV_CURRENT;
    PUT(&elf, 0, Ehdr, e_type, ET_EXEC);
    PUT(&elf, 0, Ehdr, e_machine, processor->elf_machine);
    PUT(&elf, 0, Ehdr, e_version, EV_CURRENT);
    PUT(&elf, 0, Ehdr, e_entry,
        image->entry == IMAGE_NO_ADDRESS ? segments[0].address
                                         : (uint64_t)image->entry);
    PUT(&elf, 0, Ehdr, e_phoff, SIZE(&elf, Ehdr));
    PUT(&elf, 0, Ehdr, e_ehsize, SIZE(&elf, Ehdr));
    PUT(&elf, 0, Ehdr, e_phentsize, SIZE(&elf, Phdr));
    PUT(&elf, 0, Ehdr, e_phnum, count);
    for (guint i = 0; i < count; offset += segments[i++].bytes->len) {
        uint64_t header = header_at(&elf, (int)i);

        PUT(&elf, header, Phdr, p_type, PT_LOAD);
        PUT(&elf, header, Phdr, p_flags, PF_R | PF_W | PF_X);
        PUT(&elf, header, Phdr, p_offset, offset);
        PUT(&elf, header, Phdr, p_vaddr, segments[i].address);
        PUT(&elf, header, Phdr, p_paddr, segments[i].address);
        PUT(&elf, header, Phdr, p_filesz, segments[i].bytes->len);
        PUT(&elf, header, Phdr, p_memsz, segments[i].bytes->len);
        memcpy(elf.data + offset, segments[i].bytes->data,
               segments[i].bytes->len);
    }
    return g_bytes_new_take(elf.data, elf.bytes);
}
