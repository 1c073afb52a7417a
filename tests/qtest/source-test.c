/* SPDX-License-Identifier: GPL-2.0-or-later */
/* vidadc-source as a QOM object. */
#include "qemu/osdep.h"
#include "qobject/qdict.h"
#include "qobject/qlist.h"
#include "card.h"

/* QEMU's schema, in qemu-patches/, must keep up with the model's table. */
static void test_schema_has_every_property(void)
{
    g_autoptr(Card) card = card_start("-object vidadc-source,id=src");
    g_autoptr(QDict) list = qtest_qmp(
        card->qts, "{'execute': 'qom-list', 'arguments': {'path': 'src'}}");
    QDict *arguments = qdict_new();
    const QListEntry *entry;

    QLIST_FOREACH_ENTRY (qdict_get_qlist(list, "return"), entry) {
        const char *name =
            qdict_get_str(qobject_to(QDict, entry->value), "name");
        g_autoptr(QDict) reply =
            qtest_qmp(card->qts,
                      "{'execute': 'qom-get', 'arguments': {'path': 'src', "
                      "'property': %s}}",
                      name);
        QObject *value = qdict_get(reply, "return");

        qdict_put_obj(arguments, g_str_equal(name, "type") ? "qom-type" : name,
                      qobject_ref(value));
    }
    g_assert_true(qdict_haskey(arguments, "copy-protection"));
    qdict_put_str(arguments, "id", "copy");
    qtest_qmp_assert_success(
        card->qts, "{'execute': 'object-add', 'arguments': %p}", arguments);
}

static void assert_refused(Card *card, const char *name, const char *value,
                           const char *words)
{
    g_autoptr(QDict) error = qtest_qmp_assert_failure_ref(
        card->qts,
        "{'execute': 'qom-set', 'arguments': {'path': 'src', 'property': %s, "
        "'value': %s}}",
        name, value);

    g_assert_nonnull(strstr(qdict_get_str(error, "desc"), words));
}

static void test_changes_while_running(void)
{
    g_autoptr(Card) card =
        card_start("-object vidadc-source,id=src,mode=640x480@60 "
                   "-device ad9883a,source=src");
    g_autofree char *mode = NULL, *reply = NULL;

    assert_refused(card, "mode", "640x480@6", "10 to 300 Hz");
    assert_refused(card, "picture", "/nonexistent.png", "No such file");
    mode = card_property(card, "src", "mode");
    g_assert_cmpstr(mode, ==, "640x480@60");
    card_wait_ms(card, 100);
    g_assert_cmpuint(card_get(card, REG(FIELD_HALF_LINES)), ==, 1050);

    qtest_qmp_assert_success(
        card->qts, "{'execute': 'qom-set', 'arguments': "
                   "{'path': 'src', 'property': 'connected', 'value': false}}");
    card_wait_ms(card, 100);
    g_assert_cmpuint(card_get(card, REG(FIELD_HALF_LINES)), ==, 0);
    reply = qtest_hmp(card->qts, "qom-set src connected on");
    g_assert_cmpstr(reply, ==, "");
    card_wait_ms(card, 100);
    g_assert_cmpuint(card_get(card, REG(FIELD_HALF_LINES)), ==, 1050);
}

static void test_cannot_be_deleted_in_use(void)
{
    g_autoptr(Card) card =
        card_start("-object vidadc-source,id=src -device ad9883a,source=src");
    g_autoptr(QDict) error = qtest_qmp_assert_failure_ref(
        card->qts, "{'execute': 'object-del', 'arguments': {'id': 'src'}}");

    g_assert_nonnull(strstr(qdict_get_str(error, "desc"), "in use"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    qtest_add_func("/source/schema-has-every-property",
                   test_schema_has_every_property);
    qtest_add_func("/source/changes-while-running", test_changes_while_running);
    qtest_add_func("/source/cannot-be-deleted-in-use",
                   test_cannot_be_deleted_in_use);
    return g_test_run();
}
