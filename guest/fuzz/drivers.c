/* SPDX-License-Identifier: MIT */
#include "drivers.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "fuzz/choices.h"
#include "nodes.h"
#include "runtime.h"
#include "system.h"

#define MODULES "/modules"
#define BRIDGE_NAME "vidadc_capture"
/* Time for whatever an unbound driver has left behind to go off */
#define AFTERMATH_MS 2501

/* A device and its driver, in sysfs */
typedef struct Binding {
    char device[NAME_MAX], bind[PATH_MAX], unbind[PATH_MAX];
} Binding;

static Binding chip, card;
static const char *module_names[FUZZ_MAX_MODULES];
static size_t module_count;
static bool replugged, unloaded;

/* Their names begin with a number and a dash, which gives the order. */
void drivers_load(void)
{
    struct dirent **entries;
    int count = scandir(MODULES, &entries, NULL, alphasort);

    require(count >= 0 && !chdir(MODULES), MODULES);
    for (int i = 0; i < count; i++) {
        const char *dash = strchr(entries[i]->d_name, '-');

        if (dash) {
            int fd = open(entries[i]->d_name, O_RDONLY);
            const char *options =
                strcmp(dash + 1, FUZZ_BRIDGE_MODULE) ? "" : getenv("bridge");

            require(fd >= 0 && !syscall(SYS_finit_module, fd, options, 0),
                    dash + 1);
            close(fd);
        }
    }
}

static bool find_binding(Binding *binding, const char *pattern)
{
    glob_t found;
    char *path, *slash;

    if (glob(pattern, 0, NULL, &found)) {
        return false;
    }
    path = found.gl_pathv[0];
    slash = strrchr(path, '/');
    *slash = '\0';
    (void)snprintf(binding->device, NAME_MAX, "%s", slash + 1);
    (void)snprintf(binding->bind, PATH_MAX, "%s/bind", path);
    (void)snprintf(binding->unbind, PATH_MAX, "%s/unbind", path);
    globfree(&found);
    return true;
}

/* A module's name need not be that of its file. */
static void find_modules(void)
{
    static glob_t found;

    require(!glob("/sys/module/*/refcnt", 0, NULL, &found), "/sys/module");
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *name = basename(dirname(found.gl_pathv[i]));

        if (strcmp(name, FUZZ_RUNTIME_NAME) != 0) {
            module_names[module_count++] = name;
        }
    }
}

bool drivers_prepare(void)
{
    find_modules();
    return find_binding(&chip, "/sys/bus/i2c/drivers/*/[0-9]*-00*") &&
           find_binding(&card, "/sys/bus/pci/drivers/*/0000:*");
}

void drivers_step_replug(const FuzzStep *step)
{
    const Binding *binding =
        step->b % FUZZ_REPLUG_DEVICES == FUZZ_REPLUG_DEVICES - 1 ? &card
                                                                 : &chip;
    int kind = step->a % FUZZ_REPLUG_KINDS;

    replugged = true;
    if (kind != FUZZ_REPLUG_BIND) {
        write_text(binding->unbind, binding->device);
    }
    if (kind != FUZZ_REPLUG_UNBIND) {
        write_text(binding->bind, binding->device);
    }
    if (kind == FUZZ_REPLUG_BOTH_AND_OPEN) {
        nodes_reopen_video();
    }
}

/* 0, or an errno */
static int unload_module(const char *name)
{
    return syscall(SYS_delete_module, name, O_NONBLOCK) ? errno : 0;
}

/* In rounds, since one module may hold another. */
static void unload(int kind)
{
    for (bool again = true; again;) {
        again = false;
        for (size_t i = 0; i < module_count; i++) {
            bool is_bridge = strcmp(module_names[i], BRIDGE_NAME) == 0;

            if (kind != (is_bridge ? FUZZ_UNLOAD_CHIP : FUZZ_UNLOAD_BRIDGE)) {
                again |= !unload_module(module_names[i]);
            }
        }
    }
}

/* Bit 0 of a: first close every node. */
void drivers_step_unload(const FuzzStep *step)
{
    unloaded = true;
    if (step->a & 1) {
        nodes_close_all();
    }
    unload(step->b % FUZZ_UNLOAD_KINDS);
}

static void report_leaks(void)
{
    char line[2 * NAME_MAX] = "";

    for (size_t i = 0; i < module_count; i++) {
        int error = unload_module(module_names[i]);

        /* It has no exit function, so it stays with all that it holds. */
        if (error == EBUSY) {
            return;
        }
        if (error == EWOULDBLOCK) {
            (void)snprintf(line, sizeof(line),
                           "<0>BUG: module reference leak: %s is still held\n",
                           module_names[i]);
        }
    }
    if (line[0]) {
        write_text("/dev/kmsg", line);
    } else {
        /* Its cached entries hold the names of what has gone. */
        require(!umount("/sys"), "umount");
        runtime_ask(FUZZ_RUNTIME_REPORT_LEAKS, 0);
    }
}

void drivers_finish(void)
{
    if (unloaded) {
        nodes_close_all();
        unload(FUZZ_UNLOAD_ALL);
    }
    if (unloaded || replugged) {
        sleep_ms(AFTERMATH_MS);
    }
    if (unloaded) {
        report_leaks();
    }
}
