/* SPDX-License-Identifier: MIT */
/*
 * One QEMU process, which never outlives this one. It is reached only through
 * inherited descriptors, so there are no files or sockets to clean up.
 */
#ifndef VIDADC_TOOLS_MACHINE_QEMU_PROCESS_H
#define VIDADC_TOOLS_MACHINE_QEMU_PROCESS_H

#include <glib.h>
#include <stdbool.h>

typedef struct Qemu Qemu;

/*
 * @target is as in qemu-system-TARGET. @users_arguments, which may be NULL,
 * come after all others, and must last.
 */
Qemu *qemu_new(const char *target, char **users_arguments);
/* Stops the process if it still runs. */
void qemu_free(Qemu *qemu);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Qemu, qemu_free)

/* Arguments, as they are */
void qemu_add(Qemu *qemu, ...) G_GNUC_NULL_TERMINATED;
/* An option and its value; users' text in it must be qemu_quote()d. */
void qemu_add_printf(Qemu *qemu, const char *option, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
char *qemu_quote(const char *value);
/* KVM if it works, with TCG behind it, unless the user's arguments decide. */
void qemu_add_accelerators(Qemu *qemu);
/* Unless the user has chosen an accelerator */
void qemu_run_cores_on_one_thread(Qemu *qemu);
/*
 * Networks that lead nowhere, unless the user's arguments have their own. QEMU
 * warns of an Ethernet port that has none.
 */
void qemu_add_networks(Qemu *qemu, int count);
/* Throws away what it says on standard error. */
void qemu_silence(Qemu *qemu);

/* These three return a descriptor that @qemu owns, or -1. */
/* Adds the chardev @id, and returns our end of it. */
int qemu_add_channel(Qemu *qemu, const char *id, GError **error);
/* A file in memory, which QEMU can open as QEMU_FILE_FORMAT. */
int qemu_add_file(Qemu *qemu, GError **error);
/* The same, with these contents */
int qemu_add_bytes(Qemu *qemu, GBytes *contents, GError **error);
#define QEMU_FILE_FORMAT "/proc/self/fd/%d"
/* Adds the chardev @id, which appends to such a file. */
void qemu_add_file_chardev(Qemu *qemu, const char *id, int fd);
/* Adds the chardev @id on our terminal, whose state is restored at the end. */
void qemu_add_terminal(Qemu *qemu, const char *id);
/* Turns off the echo and line editing of our terminal, until the end. */
void qemu_take_keys(Qemu *qemu);

bool qemu_start(Qemu *qemu, GError **error);
/*
 * Gives a process that is on its way out time to end, then kills it. False,
 * with @error saying how it ended, unless it exited with status 0.
 */
bool qemu_wait(Qemu *qemu, GError **error);

#endif
