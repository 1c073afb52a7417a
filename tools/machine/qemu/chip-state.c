/* SPDX-License-Identifier: MIT */
#include "machine/qemu/chip-state.h"

#include "core/error.h"
#include "machine/qemu/remarks.h"
#include "util/json.h"
#include "util/nearest.h"

static bool parse_finding(JsonNode *node, void *findings)
{
    int id = names_index(vidadc_finding_ids, member_text(node, "id"));
    int severity =
        names_index(vidadc_severity_names, member_text(node, "severity"));
    const char *text = member_text(node, "text");
    JsonNode *list = member_of_type(node, "writes", JSON_TYPE_ARRAY);
    JsonArray *writes = list ? json_node_get_array(list) : NULL;
    VidadcFinding finding = { 0 };

    if (id < 0 || severity < 0 || !text || !writes ||
        json_array_get_length(writes) > VIDADC_MAX_WRITES) {
        return false;
    }
    finding.write_count = (int)json_array_get_length(writes);
    for (int i = 0; i < finding.write_count; i++) {
        JsonNode *write = json_array_get_element(writes, (guint)i);

        if (!member_byte(write, "register", &finding.writes[i].address) ||
            !member_byte(write, "value", &finding.writes[i].value)) {
            return false;
        }
    }
    finding.id = vidadc_finding_ids[id];
    finding.severity = (VidadcSeverity)severity;
    finding.text = g_strdup(text);
    g_array_append_val((GArray *)findings, finding);
    return true;
}

static bool parse_register(JsonNode *node, void *registers)
{
    uint8_t number, value;

    if (!member_of_type(node, "number", G_TYPE_INT64) ||
        !member_byte(node, "value", &value)) {
        return false;
    }
    /* A status byte has a higher number. */
    if (member_byte(node, "number", &number)) {
        ((ChipRegisters *)registers)->values[number] = value;
    }
    return true;
}

static bool parse_list(const char *json, const char *what,
                       bool (*parse)(JsonNode *node, void *into), void *into,
                       GError **error)
{
    g_autoptr(JsonNode) root = json_from_string(json, NULL);
    JsonArray *list =
        root && JSON_NODE_HOLDS_ARRAY(root) ? json_node_get_array(root) : NULL;
    bool good = list;

    for (guint i = 0; good && i < json_array_get_length(list); i++) {
        good = parse(json_array_get_element(list, i), into);
    }
    return good || vidadc_fail(error,
                               "cannot read the chip's %s; is this QEMU from "
                               "another version of vidadc?",
                               what);
}

GArray *findings_parse(const char *json, GError **error)
{
    g_autoptr(GArray) findings = vidadc_findings_new();

    return parse_list(json, "findings", parse_finding, findings, error)
               ? g_steal_pointer(&findings)
               : NULL;
}

GArray *qmp_findings(Qmp *qmp, const char *id, GError **error)
{
    g_autofree char *json = qmp_get(qmp, id, "findings-json", error);

    return json ? findings_parse(json, error) : NULL;
}

static bool says_chip_is_off(const VidadcFinding *finding)
{
    return g_str_equal(finding->id, "powered-down") ||
           g_str_equal(finding->id, "outputs-off");
}

static void add_further(GArray *all, const GArray *findings, const char *name,
                        Guest guest)
{
    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *own = &g_array_index(findings, VidadcFinding, i);
        VidadcFinding named = {
            .id = own->id,
            /* Linux captures nothing from it, so a driver leaves it off. */
            .severity = guest == GUEST_LINUX && says_chip_is_off(own)
                            ? VIDADC_SEVERITY_NOTE
                            : own->severity,
            .text = g_strdup_printf("on %s: %s", name, own->text),
        };

        g_array_append_val(all, named);
    }
}

GArray *qmp_add_further_findings(Qmp *qmp, const Machine *machine,
                                 GArray *chips, GError **error)
{
    g_autoptr(GArray) all = chips;
    g_autoptr(JsonNode) reply =
        all ? qmp_get_json(qmp, REMARKS_ID, "digitizers", error) : NULL;
    JsonArray *list = reply ? json_node_get_array(reply) : NULL;

    for (guint i = 0; list && i < json_array_get_length(list); i++) {
        JsonNode *entry = json_array_get_element(list, i);
        const char *path = member_text(entry, "path");
        g_autoptr(GArray) findings = NULL;

        if (g_str_has_suffix(path, "/" MACHINE_CHIP_ID)) {
            continue;
        }
        findings = qmp_findings(qmp, path, error);
        if (!findings) {
            return NULL;
        }
        add_further(all, findings, member_text(entry, "name"), machine->guest);
    }
    return list ? g_steal_pointer(&all) : NULL;
}

GArray *qmp_all_findings(Qmp *qmp, const Machine *machine, GError **error)
{
    return qmp_add_further_findings(
        qmp, machine, qmp_findings(qmp, MACHINE_CHIP_ID, error), error);
}

bool qmp_registers(Qmp *qmp, const char *id, ChipRegisters *registers,
                   GError **error)
{
    g_autofree char *json = qmp_get(qmp, id, "registers-json", error);

    *registers = (ChipRegisters){ 0 };
    return json &&
           parse_list(json, "registers", parse_register, registers, error);
}

static bool read_memory(Qmp *qmp, const Device *device, int address,
                        uint8_t *value, GError **error)
{
    gsize bytes = device->memory->len / device->addresses, length = 0;
    g_autofree char *id = device_block_id(device, (int)(address / bytes));
    g_autofree char *base64 = qmp_get(qmp, id, "contents", error);
    g_autofree guchar *block = base64 ? g_base64_decode(base64, &length) : NULL;

    *value = length == bytes ? block[address % bytes] : 0;
    return base64 != NULL;
}

bool qmp_device_byte(Qmp *qmp, const Device *device, int address,
                     uint8_t *value, GError **error)
{
    g_autoptr(JsonNode) control = NULL;
    ChipRegisters registers;
    bool answered;

    switch (device->kind) {
    case DEVICE_DIGITIZER:
        answered = qmp_registers(qmp, device->id, &registers, error);
        *value = registers.values[address];
        return answered;
    case DEVICE_MULTIPLEXER:
        control = qmp_get_json(qmp, device->id, "control", error);
        *value = control ? (uint8_t)json_node_get_int(control) : 0;
        return control != NULL;
    default:
        return read_memory(qmp, device, address, value, error);
    }
}

bool qmp_frame_done_ns(Qmp *qmp, int64_t *time_ns, GError **error)
{
    g_autoptr(JsonNode) node =
        qmp_get_json(qmp, MACHINE_CAPTURE_ID, "frame-done-ns", error);

    *time_ns = node ? json_node_get_int(node) : 0;
    return node != NULL;
}

void findings_excuse_idle_chip(GArray *findings, const Machine *machine,
                               Qmp *qmp)
{
    g_autofree char *running =
        machine->guest == GUEST_LINUX
            ? qmp_get(qmp, MACHINE_CAPTURE_ID, "running", NULL)
            : NULL;

    for (guint i = 0; !g_strcmp0(running, "false") && i < findings->len; i++) {
        VidadcFinding *finding = &g_array_index(findings, VidadcFinding, i);

        if (says_chip_is_off(finding)) {
            finding->severity = VIDADC_SEVERITY_NOTE;
        }
    }
}
