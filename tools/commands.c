/* SPDX-License-Identifier: MIT */
#include "commands.h"

#include <stdio.h>

#include "core/error.h"

int report_error(const GError *error, int status)
{
    g_autofree char *line = vidadc_printable(error->message);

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
