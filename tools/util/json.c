/* SPDX-License-Identifier: MIT */
#include "util/json.h"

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
