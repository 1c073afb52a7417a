/* SPDX-License-Identifier: MIT */
/* Reads the names and the debug information of modules, with elfutils. */
#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <stdlib.h>
#include <string.h>

#include "machine/modules.h"
#include "util/paths.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Dwfl, dwfl_end)

/* The standard search would also ask debuginfod servers. */
static int find_no_debuginfo(Dwfl_Module *module, void **data, const char *name,
                             Dwarf_Addr base, const char *file,
                             const char *link, GElf_Word crc, char **found)
{
    return -1;
}

/* *@module is NULL if the file cannot be read. */
static Dwfl *open_module(const char *path, Dwfl_Module **module)
{
    static const Dwfl_Callbacks callbacks = {
        .find_debuginfo = find_no_debuginfo,
        .section_address = dwfl_offline_section_address,
    };
    Dwfl *session = dwfl_begin(&callbacks);

    *module = dwfl_report_offline(session, "", path, -1);
    dwfl_report_end(session, NULL, NULL);
    return session;
}

/* The section is a row of "KEY=VALUE" strings. */
static char *name_in_modinfo(const Elf_Data *data)
{
    const char *text = data ? data->d_buf : NULL;

    for (size_t at = 0; text && at < data->d_size;) {
        g_autofree char *entry = g_strndup(text + at, data->d_size - at);

        if (g_str_has_prefix(entry, "name=")) {
            return g_strdup(entry + strlen("name="));
        }
        at += strlen(entry) + 1;
    }
    return NULL;
}

static void add_by_name(GHashTable *modules, const char *path)
{
    Dwfl_Module *module;
    G_GNUC_UNUSED g_autoptr(Dwfl) session = open_module(path, &module);
    GElf_Addr bias;
    Elf *elf = module ? dwfl_module_getelf(module, &bias) : NULL;
    size_t titles;

    if (!elf || elf_getshdrstrndx(elf, &titles)) {
        return;
    }
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        char *name;

        if (gelf_getshdr(section, &header) &&
            !g_strcmp0(elf_strptr(elf, titles, header.sh_name), ".modinfo") &&
            (name = name_in_modinfo(elf_getdata(section, NULL)))) {
            g_hash_table_insert(modules, name,
                                g_canonicalize_filename(path, NULL));
        }
    }
}

GHashTable *modules_by_name(const char *our_folder, char **users_paths)
{
    GHashTable *modules =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GDir) folder = g_dir_open(our_folder, 0, NULL);
    const char *file;

    while (folder && (file = g_dir_read_name(folder))) {
        char *name = g_strndup(file, strcspn(file, "."));

        g_hash_table_insert(modules, g_strdelimit(name, "-", '_'),
                            g_build_filename(our_folder, file, NULL));
    }
    for (char **path = users_paths; path && *path; path++) {
        add_by_name(modules, *path);
    }
    return modules;
}

static bool find_function(Dwfl_Module *module, const char *function,
                          uint64_t bytes, GElf_Addr *start)
{
    uint64_t least_padding = UINT64_MAX;

    for (int i = dwfl_module_getsymtab(module) - 1; i > 0; i--) {
        GElf_Sym symbol;
        GElf_Addr address;
        const char *name = dwfl_module_getsym_info(module, i, &symbol, &address,
                                                   NULL, NULL, NULL);

        /* The kernel counts the padding after a function as part of it. */
        if (!g_strcmp0(name, function) && symbol.st_size <= bytes &&
            bytes - symbol.st_size < least_padding) {
            least_padding = bytes - symbol.st_size;
            *start = address;
        }
    }
    return least_padding != UINT64_MAX;
}

static void append_place(GString *text, const char *file, uint64_t line)
{
    g_autofree char *sources = paths_sources();
    bool is_ours = g_str_has_prefix(file, MODULES_OUR_SOURCES "/");

    g_string_append_printf(
        text, "%s%s:%" G_GUINT64_FORMAT, is_ours ? sources : "",
        file + (is_ours ? strlen(MODULES_OUR_SOURCES) : 0), line);
}

static void append_inlined_calls(GString *text, Dwfl_Module *module,
                                 Dwarf_Addr address)
{
    Dwarf_Addr bias;
    Dwarf_Die *unit = dwfl_module_addrdie(module, address, &bias);
    Dwarf_Die *innermost = NULL, *scopes = NULL;
    Dwarf_Files *files;
    int count = 0;

    /* The first list leaves the caller for the inlined function's own scopes.
     */
    if (unit && !dwarf_getsrcfiles(unit, &files, NULL) &&
        dwarf_getscopes(unit, address - bias, &innermost) > 0) {
        count = dwarf_getscopes_die(innermost, &scopes);
    }
    for (int i = 0; i < count; i++) {
        Dwarf_Attribute attribute;
        Dwarf_Word index, line;
        const char *file;

        if (!dwarf_formudata(
                dwarf_attr(&scopes[i], DW_AT_call_file, &attribute), &index) &&
            !dwarf_formudata(
                dwarf_attr(&scopes[i], DW_AT_call_line, &attribute), &line) &&
            (file = dwarf_filesrc(files, index, NULL, NULL))) {
            g_string_append(text, ", inlined at ");
            append_place(text, file, line);
        }
    }
    free(innermost);
    free(scopes);
}

char *modules_find_source(const char *path, const char *function,
                          uint64_t offset, uint64_t function_bytes)
{
    Dwfl_Module *module;
    G_GNUC_UNUSED g_autoptr(Dwfl) session = open_module(path, &module);
    GElf_Addr start = 0;
    Dwfl_Line *row =
        module && find_function(module, function, function_bytes, &start)
            ? dwfl_module_getsrc(module, start + offset)
            : NULL;
    int line;
    const char *file = dwfl_lineinfo(row, NULL, &line, NULL, NULL, NULL);
    GString *text;

    if (!file) {
        return NULL;
    }
    text = g_string_new(NULL);
    append_place(text, file, line);
    append_inlined_calls(text, module, start + offset);
    return g_string_free(text, false);
}
