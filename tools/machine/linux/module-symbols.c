/* SPDX-License-Identifier: MIT */
/* Reads the names and the debug information of modules, with elfutils. */
#include <inttypes.h>
#include <string.h>

#include "machine/linux/modules.h"
#include "util/debug-info.h"
#include "util/paths.h"

/* *@module is NULL if the file cannot be read. */
static Dwfl *open_module(const char *path, Dwfl_Module **module)
{
    Dwfl *session = debug_info_begin();

    *module = dwfl_report_offline(session, "", path, -1);
    dwfl_report_end(session, NULL, NULL);
    return session;
}

/* NULL if there is none, or no @module */
static Elf_Scn *find_section(Dwfl_Module *module, const char *name,
                             GElf_Shdr *header)
{
    GElf_Addr bias;
    Elf *elf = module ? dwfl_module_getelf(module, &bias) : NULL;
    size_t titles;

    if (!elf || elf_getshdrstrndx(elf, &titles)) {
        return NULL;
    }
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        if (gelf_getshdr(section, header) &&
            !g_strcmp0(elf_strptr(elf, titles, header->sh_name), name)) {
            header->sh_addr += bias;
            return section;
        }
    }
    return NULL;
}

/* The section is a row of "KEY=VALUE" strings. */
static char *read_info(Dwfl_Module *module)
{
    GElf_Shdr header;
    Elf_Data *data =
        elf_getdata(find_section(module, ".modinfo", &header), NULL);
    GString *lines = g_string_new(NULL);

    for (size_t at = 0; data && data->d_buf && at < data->d_size; at++) {
        char character = ((const char *)data->d_buf)[at];

        g_string_append_c(lines, !character          ? '\n'
                                 : character == '\n' ? ' '
                                                     : character);
    }
    return g_string_free(lines, false);
}

char *modules_info(const char *path)
{
    Dwfl_Module *module;
    G_GNUC_UNUSED g_autoptr(Dwfl) session = open_module(path, &module);

    return read_info(module);
}

static char *find_name(Dwfl_Module *module)
{
    g_autofree char *info = read_info(module);
    g_auto(GStrv) lines = g_strsplit(info, "\n", -1);

    for (char **line = lines; *line; line++) {
        if (g_str_has_prefix(*line, "name=")) {
            return g_strdup(*line + strlen("name="));
        }
    }
    return NULL;
}

static void add_by_name(GHashTable *modules, const char *path)
{
    Dwfl_Module *module;
    G_GNUC_UNUSED g_autoptr(Dwfl) session = open_module(path, &module);
    char *name = find_name(module);

    if (name) {
        g_hash_table_insert(modules, name, g_canonicalize_filename(path, NULL));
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

/* The kernel's build runs in its own tree, also for a module. */
static ModuleFrame locate_frame(const SourceFrame *frame)
{
    g_autofree char *sources = paths_sources();
    const char *file = frame->file, *tree = frame->build_folder;
    bool is_ours = g_str_has_prefix(file, MODULES_OUR_SOURCES "/");
    g_autofree char *whole =
        g_strconcat(is_ours ? sources : "",
                    file + (is_ours ? strlen(MODULES_OUR_SOURCES) : 0), NULL);

    return (ModuleFrame){
        .function = frame->function,
        .file = g_intern_string(whole),
        .line = frame->line,
        .function_line = frame->function_line,
        .is_kernels = file[0] != '/' || (tree && g_str_has_prefix(file, tree) &&
                                         file[strlen(tree)] == '/'),
    };
}

/* ModuleFrame, from the innermost; none if the address has no line */
static GArray *find_frames(Dwfl_Module *module, Dwarf_Addr address)
{
    g_autoptr(GArray) found = debug_info_find_frames(module, address);
    GArray *frames = g_array_new(false, false, sizeof(ModuleFrame));

    for (guint i = 0; i < found->len; i++) {
        ModuleFrame frame = locate_frame(&g_array_index(found, SourceFrame, i));

        g_array_append_val(frames, frame);
    }
    return frames;
}

char *modules_find_source(const char *path, const char *function,
                          uint64_t offset, uint64_t function_bytes)
{
    Dwfl_Module *module;
    G_GNUC_UNUSED g_autoptr(Dwfl) session = open_module(path, &module);
    g_autoptr(GArray) frames = NULL;
    GElf_Addr start = 0;
    GString *text;

    if (!module || !find_function(module, function, function_bytes, &start)) {
        return NULL;
    }
    frames = find_frames(module, start + offset);
    text = g_string_new(NULL);
    for (guint i = 0; i < frames->len; i++) {
        const ModuleFrame *frame = &g_array_index(frames, ModuleFrame, i);

        g_string_append_printf(text, "%s%s:%d", i ? ", inlined at " : "",
                               frame->file, frame->line);
    }
    return g_string_free(text, frames->len == 0);
}

char *modules_name_code(const char *path, uint64_t offset)
{
    Dwfl_Module *module;
    G_GNUC_UNUSED g_autoptr(Dwfl) session = open_module(path, &module);
    g_autofree char *name = find_name(module);
    GElf_Shdr text;
    GElf_Off within;
    GElf_Sym symbol;
    const char *function =
        name && find_section(module, ".text", &text) && offset < text.sh_size
            ? dwfl_module_addrinfo(module, text.sh_addr + offset, &within,
                                   &symbol, NULL, NULL, NULL)
            : NULL;

    return function ? g_strdup_printf("%s+0x%" PRIx64 "/0x%" PRIx64 " [%s]",
                                      function, within, symbol.st_size, name)
                    : NULL;
}

void modules_find_calls(const char *path, const char *callee,
                        ModuleCallFunc *found, void *data)
{
    Dwfl_Module *module;
    G_GNUC_UNUSED g_autoptr(Dwfl) session = open_module(path, &module);
    GElf_Shdr header, text;
    Elf_Data *calls =
        elf_getdata(find_section(module, ".rela.text", &header), NULL);
    GElf_Rela call;

    if (!find_section(module, ".text", &text)) {
        return;
    }
    for (int i = 0; gelf_getrela(calls, i, &call); i++) {
        GElf_Sym symbol;
        GElf_Addr address;
        const char *name =
            dwfl_module_getsym_info(module, (int)GELF_R_SYM(call.r_info),
                                    &symbol, &address, NULL, NULL, NULL);
        g_autoptr(GArray) frames =
            g_strcmp0(name, callee)
                ? NULL
                : find_frames(module, text.sh_addr + call.r_offset);

        /* What is relocated is the last four bytes of the instruction. */
        if (frames && frames->len) {
            found(call.r_offset + sizeof(int32_t),
                  &g_array_index(frames, ModuleFrame, 0), frames->len, data);
        }
    }
}
