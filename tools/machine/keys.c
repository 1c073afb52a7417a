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

int64_t keys_count_delivered(Qmp *qmp, const GuestChannels *channels)
{
    int64_t total = 0;

    for (int i = 0; i < channels->typists; i++) {
        g_autofree char *id = g_strdup_printf(MACHINE_TYPIST_ID_FORMAT, i);
        g_autoptr(JsonNode) count = qmp_get_json(qmp, id, "delivered", NULL);

        total += count ? json_node_get_int(count) : 0;
    }
    return total;
}

static bool send_line(Qmp *qmp, const GuestChannels *channels, const char *text,
                      GError **error)
{
    bool is_typed = channels->reports < 0;
    g_autofree char *line = g_strconcat(text, is_typed ? "\r" : "\n", NULL);

    if (is_typed) {
        return keys_type(qmp, channels, line, strlen(line), error);
    }
    return send(channels->reports, line, strlen(line),
                MSG_DONTWAIT | MSG_NOSIGNAL) > 0 ||
           fd_fail(error, "the guest does not take its buttons");
}

bool keys_press_auto(Qmp *qmp, const GuestChannels *channels, GError **error)
{
    return send_line(qmp, channels, "auto", error);
}

bool keys_have_input_switch(const Machine *machine)
{
    const LinuxGuest *guest = &machine->linux_guest;

    if (machine->guest == GUEST_LINUX) {
        return !guest->command && !guest->stream_port && !guest->no_driver;
    }
    return machine->firmware.example && machine->board.has_capture;
}

bool keys_turn_input_switch(Qmp *qmp, const GuestChannels *channels,
                            const char *encoding, GError **error)
{
    g_autofree char *text = g_strconcat("input ", encoding, NULL);

    return send_line(qmp, channels, text, error);
}

bool keys_prefer_mode(Qmp *qmp, const GuestChannels *channels,
                      const VidadcMode *mode, GError **error)
{
    g_autofree char *text = g_strdup_printf(
        "prefer %d %d %d %d %d %d %d %d %d %u", mode->clock_hz, mode->width,
        mode->hfront, mode->hsync, mode->hback, mode->height, mode->vfront,
        mode->vsync, mode->vback, mode->flags);

    return send_line(qmp, channels, text, error);
}

bool keys_run_command(Qmp *qmp, const GuestChannels *channels,
                      const char *command, GError **error)
{
    g_autofree char *text = g_strconcat("run ", command, NULL);

    return send_line(qmp, channels, text, error);
}
