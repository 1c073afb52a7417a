/* SPDX-License-Identifier: MIT */
#include "util/json.h"

#include <string.h>

/* The parser recurses as deep as its text is long. */
#define MAX_REPORT_BYTES 8192

JsonNode *member_of_type(JsonNode *node, const char *name, GType type)
{
    JsonNode *value =
        node && JSON_NODE_HOLDS_OBJECT(node)
            ? json_object_get_member(json_node_get_object(node), name)
            : NULL;

    return value && json_node_get_value_type(value) == type ? value : NULL;
}

const char *member_text(JsonNode *node, const char *name)
{
    JsonNode *value = member_of_type(node, name, G_TYPE_STRING);

    return value ? json_node_get_string(value) : NULL;
}

bool member_byte(JsonNode *node, const char *name, uint8_t *byte)
{
    JsonNode *value = member_of_type(node, name, G_TYPE_INT64);
    int64_t number = value ? json_node_get_int(value) : -1;

    *byte = (uint8_t)number;
    return *byte == number;
}

int64_t member_count(JsonNode *node, const char *name, int64_t otherwise)
{
    JsonNode *member = member_of_type(node, name, G_TYPE_INT64);
    int64_t count = member ? json_node_get_int(member) : -1;

    return count >= 0 && count <= INT32_MAX ? count : otherwise;
}

JsonNode *json_after_last(const char *text, size_t bytes, const char *word)
{
    g_autofree char *start = g_strconcat(word, "{", NULL);
    const char *end = text + bytes, *last = NULL, *line_end;
    g_autofree char *object = NULL;

    while ((text = memmem(text, end - text, start, strlen(start)))) {
        last = text += strlen(word);
    }
    line_end = last ? memchr(last, '\n', end - last) : NULL;
    object = line_end && line_end - last <= MAX_REPORT_BYTES
                 ? g_strndup(last, line_end - last)
                 : NULL;
    return object ? json_from_string(object, NULL) : NULL;
}
