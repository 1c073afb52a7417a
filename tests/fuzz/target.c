/* SPDX-License-Identifier: MIT */
#include "target.h"

#include <sys/mman.h>
#include <unistd.h>

int take_file(Input *input)
{
    int fd = memfd_create("input", 0);

    g_assert_cmpint(pwrite(fd, input->data, input->left, 0), ==, input->left);
    input->left = 0;
    return fd;
}

void check_verdict(gboolean accepted, const GError *error)
{
    g_assert_true(accepted ? !error : error && error->message[0]);
}

/* GLib's complaints about its callers are bugs too. */
static void __attribute__((constructor)) make_warnings_fatal(void)
{
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
}
