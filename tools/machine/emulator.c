/* SPDX-License-Identifier: MIT */
#include "machine/emulator.h"

#include <string.h>

#include "core/error.h"
#include "machine/boards.h"
#include "machine/parts.h"
#include "machine/qmp.h"

bool emulator_check_board(const char *target, const char *board, GError **error)
{
    g_autofree char *emulator = parts_emulator_path(target);
    const char *arguments[] = { emulator, "-machine", "help", NULL };
    g_autofree char *entry = g_strdup_printf("\n%s ", board);
    g_autofree char *list = NULL;

    return parts_build_missing(target, NULL, NULL, error) &&
           g_spawn_sync(NULL, (char **)arguments, NULL, G_SPAWN_DEFAULT, NULL,
                        NULL, &list, NULL, NULL, error) &&
           (strstr(list, entry) ||
            vidadc_fail(error,
                        "no machine '%s'; the nearest of 'vidadc boards' is "
                        "%s, and '%s -machine help' lists more",
                        board, board_nearest(board), emulator));
}

const Processor *emulator_find_board(const char *board, GError **error)
{
    g_autoptr(GError) not_arm = NULL;

    if (emulator_check_board(processors[0].target, board, &not_arm)) {
        return &processors[0];
    }
    for (const Processor *other = processors + 1; other->target; other++) {
        g_autofree char *emulator = parts_emulator_path(other->target);

        if (g_file_test(emulator, G_FILE_TEST_EXISTS) &&
            emulator_check_board(other->target, board, NULL)) {
            return other;
        }
    }
    g_propagate_error(error, g_steal_pointer(&not_arm));
    return NULL;
}

static char *read_device_tree(const char *target, const char *board,
                              GError **error)
{
    g_autoptr(Qemu) qemu = qemu_new(target, NULL);
    g_autoptr(Qmp) qmp = qmp_new(qemu, error);
    g_autofree char *quoted = qemu_quote(board);

    qemu_add(qemu, "-S", "-display", "none", NULL);
    qemu_add_printf(qemu, "-machine", "type=%s", quoted);
    /* It would warn of what the board lacks, such as a network. */
    qemu_silence(qemu);
    return qmp && qemu_start(qemu, error)
               ? qmp_human_command(qmp, "info qtree -b", error)
               : NULL;
}

GStrv emulator_list_i2c_buses(const char *target, const char *board,
                              GError **error)
{
    g_autofree char *tree = parts_build_missing(target, NULL, NULL, error)
                                ? read_device_tree(target, board, error)
                                : NULL;
    g_autoptr(GRegex) bus =
        g_regex_new("bus: (\\S+)\\s+type i2c-bus\\b", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    GPtrArray *names;

    if (!tree) {
        return NULL;
    }
    names = g_ptr_array_new();
    for (g_regex_match(bus, tree, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *name = g_match_info_fetch(match, 1);

        /* QEMU lists the newest first. */
        if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL)) {
            g_ptr_array_insert(names, 0, g_steal_pointer(&name));
        }
    }
    g_ptr_array_add(names, NULL);
    return (GStrv)g_ptr_array_free(names, false);
}
