/* SPDX-License-Identifier: MIT */
#include "util/debug-info.h"

#include <dwarf.h>

/* The standard search would also ask debuginfod servers. */
static int find_no_debuginfo(Dwfl_Module *module, void **data, const char *name,
                             Dwarf_Addr base, const char *file,
                             const char *link, GElf_Word crc, char **found)
{
    return -1;
}

Dwfl *debug_info_begin(void)
{
    static const Dwfl_Callbacks callbacks = {
        .find_debuginfo = find_no_debuginfo,
        .section_address = dwfl_offline_section_address,
    };

    return dwfl_begin(&callbacks);
}

/*
 * Linkers leave the functions that they have discarded at address 0, where much
 * firmware has real ones. So a range from 0 counts only if no other fits.
 */
typedef enum Fit {
    FIT_NONE,
    FIT_FROM_0,
    FIT_GOOD,
} Fit;

static Fit fit_of(Dwarf_Die *scope, Dwarf_Addr address)
{
    Dwarf_Addr base, start, end;
    Fit fit = FIT_NONE;

    for (ptrdiff_t at = 0;
         (at = dwarf_ranges(scope, at, &base, &start, &end)) > 0;) {
        if (address >= start && address < end) {
            fit = MAX(fit, start ? FIT_GOOD : FIT_FROM_0);
        }
    }
    return fit;
}

/* libdw's own search needs a table that clang does not write. */
static Dwarf_Die *find_unit(Dwfl_Module *module, Dwarf_Addr address,
                            Dwarf_Addr *bias)
{
    Dwarf_Die *best = NULL;
    Fit best_fit = FIT_NONE;

    for (Dwarf_Die *unit = NULL;
         best_fit != FIT_GOOD &&
         (unit = dwfl_module_nextcu(module, unit, bias));) {
        Fit fit = fit_of(unit, address - *bias);

        if (fit > best_fit) {
            best = unit;
            best_fit = fit;
        }
    }
    return best;
}

/* Goes to the child of @scope that has the address. */
static bool enter_scope(Dwarf_Die *scope, Dwarf_Addr address)
{
    Fit best_fit = FIT_NONE;
    Dwarf_Die child;

    for (int end = dwarf_child(scope, &child); !end && best_fit != FIT_GOOD;
         end = dwarf_siblingof(&child, &child)) {
        Fit fit = fit_of(&child, address);

        if (fit > best_fit) {
            *scope = child;
            best_fit = fit;
        }
    }
    return best_fit != FIT_NONE;
}

/* Moves @frame to where @scope was called; false unless that is inlined. */
static bool leave_inlined(SourceFrame *frame, Dwarf_Die *scope, Dwarf_Die *unit)
{
    Dwarf_Attribute attribute;
    Dwarf_Word index, line;
    Dwarf_Files *files;
    const char *file;

    if (dwarf_formudata(dwarf_attr(scope, DW_AT_call_file, &attribute),
                        &index) ||
        dwarf_formudata(dwarf_attr(scope, DW_AT_call_line, &attribute),
                        &line) ||
        dwarf_getsrcfiles(unit, &files, NULL) ||
        !(file = dwarf_filesrc(files, index, NULL, NULL))) {
        return false;
    }
    frame->file = file;
    frame->line = (int)line;
    return true;
}

GArray *debug_info_find_frames(Dwfl_Module *module, Dwarf_Addr address)
{
    GArray *frames = g_array_new(false, false, sizeof(SourceFrame));
    g_autoptr(GArray) scopes = g_array_new(false, false, sizeof(Dwarf_Die));
    Dwarf_Addr bias = 0;
    Dwarf_Die *unit = find_unit(module, address, &bias);
    Dwarf_Line *line = unit ? dwarf_getsrc_die(unit, address - bias) : NULL;
    SourceFrame frame = { .function = "",
                          .file = dwarf_linesrc(line, NULL, NULL) };
    Dwarf_Attribute attribute;

    if (!unit || !frame.file) {
        return frames;
    }
    dwarf_lineno(line, &frame.line);
    frame.build_folder =
        dwarf_formstring(dwarf_attr(unit, DW_AT_comp_dir, &attribute));
    for (Dwarf_Die scope = *unit; enter_scope(&scope, address - bias);) {
        g_array_prepend_val(scopes, scope);
    }
    g_array_append_val(frames, frame);
    for (guint i = 0; i < scopes->len; i++) {
        Dwarf_Die *scope = &g_array_index(scopes, Dwarf_Die, i);
        SourceFrame *last =
            &g_array_index(frames, SourceFrame, frames->len - 1);

        if (dwarf_diename(scope)) {
            last->function = dwarf_diename(scope);
            dwarf_decl_line(scope, &last->function_line);
        }
        if (leave_inlined(&frame, scope, unit)) {
            g_array_append_val(frames, frame);
        }
    }
    return frames;
}
