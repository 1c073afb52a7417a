/* SPDX-License-Identifier: MIT */
#include "commands.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"

/* A message may quote a word of megabytes, and give the cause after it. */
#define MESSAGE_END_BYTES ((size_t)2048)

char *shorten_message(const char *message)
{
    size_t bytes = strlen(message);

    return bytes <= 2 * MESSAGE_END_BYTES
               ? g_strdup(message)
               : g_strdup_printf("%.*s[...]%s", (int)MESSAGE_END_BYTES, message,
                                 message + bytes - MESSAGE_END_BYTES);
}

int flush_stdout(void)
{
    static _Atomic int cause;

    if (fflush(stdout)) {
        cause = errno;
    }
    return cause;
}

int report_error(const GError *error, int status)
{
    g_autofree char *message = shorten_message(error->message);
    g_autofree char *line = vidadc_printable(message);

    (void)fprintf(stderr, "vidadc: %s\n", line);
    return status;
}

void print_json_array(JsonArray *array)
{
    g_autoptr(JsonNode) root = json_node_new(JSON_NODE_ARRAY);
    g_autofree char *text = NULL;

    json_node_take_array(root, array);
    text = json_to_string(root, true);
    puts(text);
}
