#include "proto/net/partners.h"

#include "common/base/memory.h"
#include "common/input/firm/slips.h"
#include "common/input/formats/json.h"

int *partners_count(const Door *door)
{
    for (int party = 1; party <= door->roster.names.count; party++)
        if (door->guests[party].is_partial)
            return NULL;
    int *touchers = NEW(int, door->firm->model.rows.count);
    for (int party = 1; party <= door->roster.names.count; party++)
        FOR_LABELS (e, door->guests[party].rows)
            touchers[e->value]++;
    return touchers;
}

void partners_tell(const Door *door, const int *touchers, int party, json_t *roster)
{
    json_t *lone = json_array(), *balances = json_array();
    Labels of_firm = slips_lone_balances(door->firm, touchers);
    FOR_LABELS (e, door->guests[party].rows) {
        if (touchers[e->value] == 1)
            json_array_append_new(lone, json_integer(e->index));
        if (labels_has(&of_firm, e->value))
            json_array_append_new(balances, json_integer(e->index));
    }
    labels_free(&of_firm);
    json_put(roster, "lone", lone);
    json_put(roster, "lone_balances", balances);
}

static char *find_lack(const Door *door, const char *key)
{
    const char *holder = "none";
    int holders = 0;
    for (int party = 1; party <= door->roster.names.count; party++) {
        if (door->guests[party].is_partial)
            return string_format("%s has more shared rows than the host can pair",
                                 names_get(&door->roster.names, party - 1));
        if (json_object_get(door->guests[party].facts, key)) {
            holder = names_get(&door->roster.names, party - 1);
            holders++;
        }
    }
    return holders < 2 ? string_format("the %s needs two owners or more, and has %s", key, holder)
                       : NULL;
}

char *partners_find_lack(const Door *door, const char *facts)
{
    json_t *wanted = facts ? json_loads(facts, 0, NULL) : NULL, *value = NULL;
    const char *key = NULL;
    char *lack = NULL;
    json_object_foreach (wanted, key, value)
        lack = lack ? lack : find_lack(door, key);
    json_decref(wanted);
    return lack;
}
