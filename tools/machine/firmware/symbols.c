/* SPDX-License-Identifier: MIT */
#include "machine/firmware/symbols.h"

#include <sys/mman.h>
#include <unistd.h>

#include "util/fd.h"

Dwfl_Module *symbols_open(Dwfl *session, const FirmwareGuest *guest)
{
    Dwfl_Module *module = NULL;
    int fd = guest->symbols ? memfd_create("firmware", MFD_CLOEXEC) : -1;

    if (guest->example) {
        module = dwfl_report_elf(session, "", guest->example, -1, 0, true);
    } else if (fd >= 0 &&
               fd_write_all(fd, g_bytes_get_data(guest->symbols, NULL),
                            g_bytes_get_size(guest->symbols))) {
        module = dwfl_report_elf(session, "", "", fd, guest->shift, true);
    }
    if (fd >= 0 && !module) {
        close(fd);
    }
    dwfl_report_end(session, NULL, NULL);
    return module;
}

static bool is_code(Dwfl_Module *module, Dwarf_Addr address)
{
    Dwarf_Addr bias;
    GElf_Shdr header;

    return gelf_getshdr(dwfl_module_address_section(module, &address, &bias),
                        &header) &&
           header.sh_flags & SHF_EXECINSTR;
}

/* libdw's own search takes marks such as "$t" for a static function's name. */
const char *symbols_find(Dwfl_Module *module, Dwarf_Addr address)
{
    const char *best = NULL;
    GElf_Addr best_start = 0;

    for (int i = dwfl_module_getsymtab(module) - 1; i > 0; i--) {
        GElf_Sym symbol;
        GElf_Addr start;
        const char *name = dwfl_module_getsym_info(module, i, &symbol, &start,
                                                   NULL, NULL, NULL);
        int type = name ? GELF_ST_TYPE(symbol.st_info) : STT_FILE;

        if ((type != STT_FUNC && type != STT_NOTYPE) || !*name ||
            *name == '$' || symbol.st_shndx == SHN_ABS) {
            continue;
        }
        start &= ~THUMB_BIT;
        /* A default handler has many weak names. */
        if (start <= address &&
            (!symbol.st_size || address - start < symbol.st_size) &&
            (!best || start > best_start ||
             (start == best_start && type == STT_FUNC &&
              GELF_ST_BIND(symbol.st_info) != STB_WEAK))) {
            best = name;
            best_start = start;
        }
    }
    return is_code(module, address) ? best : NULL;
}

static int compare_addresses(const void *a, const void *b)
{
    Dwarf_Addr first = *(const Dwarf_Addr *)a, second = *(const Dwarf_Addr *)b;

    return (first > second) - (first < second);
}

GArray *symbols_list_functions(Dwfl_Module *module)
{
    GArray *starts = g_array_new(false, false, sizeof(Dwarf_Addr));
    g_autoptr(GHashTable) known =
        g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);

    for (int i = dwfl_module_getsymtab(module) - 1; i > 0; i--) {
        GElf_Sym symbol;
        GElf_Addr start;

        if (!dwfl_module_getsym_info(module, i, &symbol, &start, NULL, NULL,
                                     NULL) ||
            GELF_ST_TYPE(symbol.st_info) != STT_FUNC) {
            continue;
        }
        start &= ~THUMB_BIT;
        if (is_code(module, start) &&
            g_hash_table_add(known, g_memdup2(&start, sizeof(start)))) {
            g_array_append_val(starts, start);
        }
    }
    g_array_sort(starts, compare_addresses);
    return starts;
}
