/* SPDX-License-Identifier: MIT */
#include "machine/qemu/board-queries.h"

#include <glib/gstdio.h>
#include <string.h>

#include "core/error.h"
#include "machine/linux/device-tree.h"
#include "machine/guests.h"
#include "machine/on-demand.h"
#include "machine/qemu/qmp.h"

bool query_check_board(const char *target, const char *board, GError **error)
{
    g_autofree char *emulator = on_demand_emulator_path(target);
    const char *arguments[] = { emulator, "-machine", "help", NULL };
    g_autofree char *entry = g_strdup_printf("\n%s ", board);
    g_autofree char *list = NULL;

    return on_demand_build(target, NULL, NULL, error) &&
           g_spawn_sync(NULL, (char **)arguments, NULL, G_SPAWN_DEFAULT, NULL,
                        NULL, &list, NULL, NULL, error) &&
           (strstr(list, entry) ||
            vidadc_fail(error,
                        "no machine '%s'; the nearest of 'vidadc boards' is "
                        "%s, and '%s -machine help' lists more",
                        board, board_nearest(board), emulator));
}

const Processor *query_find_board(const char *board, GError **error)
{
    g_autoptr(GError) not_arm = NULL;

    if (query_check_board(processors[0].target, board, &not_arm)) {
        return &processors[0];
    }
    for (const Processor *other = processors + 1; other->target; other++) {
        g_autofree char *emulator = on_demand_emulator_path(other->target);

        if (g_file_test(emulator, G_FILE_TEST_EXISTS) &&
            query_check_board(other->target, board, NULL)) {
            return other;
        }
    }
    g_propagate_error(error, g_steal_pointer(&not_arm));
    return NULL;
}

static char *read_qtree(const char *target, const char *board, GError **error)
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

GStrv query_i2c_buses(const char *target, const char *board, GError **error)
{
    g_autofree char *tree = on_demand_build(target, NULL, NULL, error)
                                ? read_qtree(target, board, error)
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

GBytes *query_device_tree(const MachineBoard *board, GError **error)
{
    const BoardLinux *needs = board->row->runs_linux;
    g_autoptr(Qemu) qemu = qemu_new(board->processor->target, NULL);
    g_autofree char *path = NULL, *quoted = NULL;
    /* QEMU replaces the file, so one in memory will not do. */
    int fd = g_file_open_tmp("vidadc-XXXXXX.dtb", &path, error);
    GBytes *tree = NULL;

    if (fd < 0) {
        return NULL;
    }
    g_close(fd, NULL);
    quoted = qemu_quote(path);
    board_add(qemu, board, needs->qemu_options, needs->memory);
    qemu_add_printf(qemu, "-machine", "dumpdtb=%s", quoted);
    qemu_add(qemu, "-display", "none", NULL);
    if (qemu_start(qemu, error) && qemu_wait(qemu, error)) {
        tree = device_tree_load(path, board->row, error);
    }
    (void)g_unlink(path);
    return tree;
}
