/* SPDX-License-Identifier: MIT */
#include "machine/on-demand.h"

#include "core/error.h"
#include "util/paths.h"

bool on_demand_run_script(const char *name, char **arguments, GError **error)
{
    g_autofree char *sources = paths_sources();
    g_autofree char *script = g_build_filename(sources, "scripts", name, NULL);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_auto(GStrv) command = NULL;
    int status;

    if (!g_file_test(script, G_FILE_TEST_IS_EXECUTABLE)) {
        return vidadc_fail(error, "only build/bin/vidadc of a source checkout "
                                  "can build it");
    }
    g_strv_builder_add(builder, script);
    g_strv_builder_addv(builder, (const char **)arguments);
    command = g_strv_builder_end(builder);
    return g_spawn_sync(NULL, command, NULL, G_SPAWN_DEFAULT, NULL, NULL, NULL,
                        NULL, &status, error) &&
           (!status || vidadc_fail(error, "scripts/%s failed", name));
}

char *on_demand_emulator_path(const char *target)
{
    g_autofree char *name = g_strconcat("qemu-system-", target, NULL);

    return paths_emulator(name);
}

bool on_demand_build(const char *target, const char *guest,
                     const char *guest_path, GError **error)
{
    g_autofree char *emulator = g_strconcat("qemu-", target, NULL);
    g_autofree char *emulator_path = on_demand_emulator_path(target);
    const char *parts[][2] = { { emulator, emulator_path },
                               { guest, guest_path } };
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_auto(GStrv) arguments = NULL;
    const char *missing = NULL;

    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (parts[i][0] && !g_file_test(parts[i][1], G_FILE_TEST_EXISTS)) {
            g_strv_builder_add_many(builder, "--only", parts[i][0], NULL);
            missing = parts[i][1];
        }
    }
    arguments = g_strv_builder_end(builder);
    if (missing && paths_are_installed()) {
        return vidadc_fail(error,
                           "this installation lacks the part %s; the full "
                           "archive and the Debian package have those for the "
                           "PC, Arm and Linux 6.1, and a source checkout "
                           "builds any",
                           arguments[1]);
    }
    if (missing && !on_demand_run_script("setup", arguments, error)) {
        g_prefix_error(error, "%s is missing: ",
                       g_file_test(emulator_path, G_FILE_TEST_EXISTS)
                           ? missing
                           : emulator_path);
        return false;
    }
    return true;
}
