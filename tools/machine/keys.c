/* SPDX-License-Identifier: MIT */
#include "machine/keys.h"

#include <string.h>
#include <sys/socket.h>

#include "util/fd.h"

bool keys_type(Qmp *qmp, const GuestChannels *channels, const char *keys,
               size_t count, GError **error)
{
    g_autofree char *text = g_base64_encode((const guchar *)keys, count);

    for (int i = 0; i < channels->typists; i++) {
        g_autofree char *id = g_strdup_printf(MACHINE_TYPIST_ID_FORMAT, i);

        if (!qmp_set(qmp, id, "keys", text, error)) {
            return false;
        }
    }
    return true;
}

bool keys_press_auto(Qmp *qmp, const GuestChannels *channels, GError **error)
{
    static const char typed[] = "auto\r", sent[] = "auto\n";

    if (channels->reports < 0) {
        return keys_type(qmp, channels, typed, strlen(typed), error);
    }
    return send(channels->reports, sent, strlen(sent),
                MSG_DONTWAIT | MSG_NOSIGNAL) > 0 ||
           fd_fail(error, "the guest does not take the Auto button");
}
