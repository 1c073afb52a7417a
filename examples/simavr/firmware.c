/* SPDX-License-Identifier: MIT */
/* simavr reads the file, but goes on after damage, so this checks it too. */
#include "board.h"

#include <elf.h>
#include <stdlib.h>
#include <string.h>

#include <avr_eeprom.h>
#include <sim_elf.h>
#include <sim_hex.h>

#define ELF_FAMILY_MASK 0x7f
#define ATMEGA328P_FAMILY 5
/* Where avr-gcc puts the EEPROM, and then the fuses */
#define EEPROM_ADDRESS 0x810000
#define FUSES_ADDRESS 0x820000

static bool check_fit(const avr_t *avr, uint64_t address, uint64_t bytes,
                      GError **error)
{
    return address + bytes <= avr->flashend + 1 ||
           FAIL(error, "it does not fit the ATmega328P's %u bytes of flash",
                avr->flashend + 1);
}

static bool load_elf(avr_t *avr, const char *path, const char *content,
                     size_t bytes, GError **error)
{
    elf_firmware_t firmware = { 0 };
    Elf32_Ehdr header = { 0 };

    memcpy(&header, content, MIN(bytes, sizeof(header)));
    if (header.e_machine != EM_AVR || header.e_type != ET_EXEC) {
        return FAIL(error, "it is no program for an AVR");
    }
    if ((header.e_flags & ELF_FAMILY_MASK) != ATMEGA328P_FAMILY) {
        return FAIL(
            error,
            "it is built for the family avr%u, and the ATmega328P is an avr%d",
            header.e_flags & ELF_FAMILY_MASK, ATMEGA328P_FAMILY);
    }
    if (header.e_shoff + (uint64_t)header.e_shnum * header.e_shentsize >
            bytes ||
        elf_read_firmware(path, &firmware) != 0 || !firmware.flashsize) {
        return FAIL(error, "it is damaged or cut short");
    }
    if (!check_fit(avr, firmware.flashbase, firmware.flashsize, error)) {
        return false;
    }
    avr_load_firmware(avr, &firmware);
    avr->pc = avr->reset_pc = firmware.flashbase;
    return true;
}

/* The bytes that the data records announce, or -1 without the last record. */
static int64_t announced_bytes(const char *content)
{
    int64_t sum = 0;

    for (; (content = strchr(content, ':')); content++) {
        enum {
            COUNT,
            TYPE = 3,
            HEAD_BYTES
        };
        enum {
            DATA,
            END
        };
        uint8_t head[HEAD_BYTES];

        if (read_hex_string(content + 1, head, HEAD_BYTES) != HEAD_BYTES) {
            break;
        }
        if (head[TYPE] == END) {
            return sum;
        }
        sum += head[TYPE] == DATA ? head[COUNT] : 0;
    }
    return -1;
}

static bool load_hex(avr_t *avr, const char *path, const char *content,
                     GError **error)
{
    ihex_chunk_p chunks = NULL;
    int count = read_ihex_chunks(path, &chunks);
    int64_t loaded = 0;
    bool fits = true;

    avr->reset_pc = avr->flashend;
    for (ihex_chunk_p chunk = chunks; fits && count-- > 0; chunk++) {
        loaded += chunk->size;
        if (chunk->baseaddr >= FUSES_ADDRESS) {
            continue;
        }
        if (chunk->baseaddr >= EEPROM_ADDRESS) {
            avr_ioctl(avr, AVR_IOCTL_EEPROM_SET,
                      &(avr_eeprom_desc_t){ chunk->data,
                                            (uint16_t)chunk->baseaddr,
                                            chunk->size });
        } else if (check_fit(avr, chunk->baseaddr, chunk->size, error)) {
            avr_loadcode(avr, chunk->data, chunk->size, chunk->baseaddr);
            avr->pc = avr->reset_pc = MIN(avr->reset_pc, chunk->baseaddr);
        } else {
            fits = false;
        }
    }
    free_ihex_chunks(chunks);
    free(chunks);
    return fits && ((loaded && loaded == announced_bytes(content)) ||
                    FAIL(error, "it is damaged or cut short"));
}

bool firmware_load(avr_t *avr, const char *path, GError **error)
{
    g_autofree char *content = NULL;
    gsize bytes;
    bool loaded;

    if (!g_file_get_contents(path, &content, &bytes, error)) {
        return false;
    }
    if (g_str_has_prefix(content, ELFMAG)) {
        loaded = load_elf(avr, path, content, bytes, error);
    } else {
        loaded = content[0] == ':'
                     ? load_hex(avr, path, content, error)
                     : FAIL(error, "it is neither ELF nor Intel HEX");
    }
    if (!loaded) {
        g_prefix_error(error, "cannot load '%s': ", path);
    }
    return loaded;
}
