/* What one division learned of the rest of the firm. */
#include "common/memory.h"
#include "common/number.h"
#include "common/result.h"
#include "report/audit/auditor.h"

typedef struct {
    Glossary glossary;
    bool maximise, disclosed, saw_start;
    double *prices; /* by resource */
    int price_rounds;
    bool tie_breaking;
    Message last;                /* turn message */
    Sparse received, goals, use; /* since then */
    int remainders;              /* in the whole run */
} Memory;

static void add_entries(Sparse *vector, Sparse more)
{
    FOR_ENTRIES (e, more)
        sparse_add(vector, e->index, e->value);
    sparse_sort(vector);
}

static void remember_prices(Memory *memory, const Message *message)
{
    int count = memory->glossary.resources.count;
    Sparse prices = message_vector(message, "prices");
    memory->price_rounds += message->type == MESSAGE_PRICES;
    if (!(memory->tie_breaking && message->type == MESSAGE_PRICES) && sparse_fits(&prices, count))
        sparse_scatter(&prices, memory->prices);
    Sparse steps = message_vector(message, "steps");
    if (!memory->tie_breaking && sparse_fits(&steps, count))
        FOR_ENTRIES (e, steps)
            memory->prices[e->index] += e->value;
    memory->tie_breaking |= message->type == MESSAGE_TIE_BREAK;
    if (message->type == MESSAGE_CONFINE && !message->confine.widens) {
        memory->tie_breaking = false;
        for (int i = 0; i < count; i++)
            memory->prices[i] = 0;
    }
}

/* Takes over a turn message. */
static void remember(Memory *memory, Message *message, bool sent)
{
    glossary_learn(&memory->glossary, message);
    memory->maximise |= message->type == MESSAGE_INVITE && message->invite.maximise;
    memory->disclosed |= message->type == MESSAGE_MODEL;
    if (message->type == MESSAGE_JOIN) {
        free(memory->prices);
        memory->prices = NEW(double, message->join.resources.count);
    } else if (message->type == MESSAGE_REPORT) {
        sparse_free(&memory->use);
        memory->use = sparse_copy(&message->report.use);
    } else if (message->type == MESSAGE_TURN || message->type == MESSAGE_ALLOCATION) {
        sparse_free(&memory->received);
        sparse_free(&memory->goals);
        message_free(&memory->last);
    }
    if (sent)
        return;
    remember_prices(memory, message);
    add_entries(&memory->received, message_vector(message, "remainder"));
    add_entries(&memory->goals,
                message_vector(message, message->type == MESSAGE_ALLOCATION ? "use" : "goals"));
    memory->remainders += message->type == MESSAGE_REMAINDER && !message->remainder.is_void;
    if (message->type == MESSAGE_TURN) {
        memory->saw_start |= message->turn.remainder.count > 0 || message->turn.place == 1;
        memory->last = *message;
        *message = (Message){0};
    }
}

static json_t *describe_resource(const Memory *memory, int i)
{
    bool had_turn = memory->last.turn.place > 0;
    double received = sparse_at(&memory->received, labels_at(&memory->last.turn.numbers, i));
    double used = sparse_at(&memory->use, i), goal = NAN, price = memory->prices[i];
    FOR_ENTRIES (e, memory->goals)
        goal = e->index == i ? e->value : goal;
    return json_pack("{ss sf ss so so sf so}", "name", names_get(&memory->glossary.resources, i),
                     "price", memory->maximise ? 0 - price : price, "role",
                     role_names[labels_at(&memory->last.turn.roles, i)], "goal", json_finite(goal),
                     "received", json_finite(had_turn ? received : NAN), "used", used, "passed",
                     json_finite(had_turn ? clean_difference(received, used) : NAN));
}

static json_t *describe_knowledge(const Memory *memory, int most)
{
    json_t *resources = json_array();
    for (int i = 0; i < memory->glossary.resources.count && i < most; i++)
        json_array_append_new(resources, describe_resource(memory, i));
    return json_pack("{ss so si so}", "sense", memory->maximise ? "max" : "min", "place",
                     memory->last.turn.place > 0 ? json_integer(memory->last.turn.place)
                                                 : json_null(),
                     "resource_count", memory->glossary.resources.count, "resources", resources);
}

static void deduce_from_remainders(const Auditor *auditor, const Memory *memory, json_t *entry)
{
    const Turn *turn = &memory->last.turn;
    if (memory->saw_start)
        audit_say(
            entry, "can_deduce",
            "The limits d_0, less the central unit's own use, of the rows that came to it first.");
    if (memory->remainders == 0)
        return;
    audit_say(
        entry, "can_deduce",
        "The sum of its predecessors' use of each row in the remainder%s, if it knows or guesses "
        "the "
        "row's limit. That gives away one division's use when no other has drawn on the row yet.",
        turn->predecessor != CENTRAL ? ", even of rows that it does not touch" : "");
    if (turn->place == 2 && turn->predecessor != CENTRAL && turn->predecessor < auditor->parties)
        audit_say(entry, "can_deduce",
                  "It came second, so the remainder reflects the use of %s alone.",
                  auditor->names[turn->predecessor]);
}

static void deduce(const Auditor *auditor, const Memory *memory, json_t *entry)
{
    if (memory->price_rounds > 0)
        audit_say(
            entry, "can_deduce",
            "From %d set%s of trial prices, how scarce the rest of the firm finds its resources.",
            memory->price_rounds, plural(memory->price_rounds));
    else if (memory->disclosed)
        audit_say(entry, "can_deduce",
                  "From the final prices, how scarce the rest of the firm finds its resources.");
    deduce_from_remainders(auditor, memory, entry);
    audit_say(entry, "never_saw", "Another division's model, plan, proposals or name.");
    audit_say(entry, "never_saw", "The name or the price of a resource that it does not touch.");
    if (memory->remainders == 0)
        audit_say(entry, "never_saw", "A remainder from another division.");
    if (memory->disclosed)
        audit_say(entry, "caveats", "It sent its whole model to the central unit.");
}

static void add_exposure(const Exposure *exposure, json_t *entry)
{
    json_put(entry, "exposed", exposure->list ? json_incref(exposure->list) : json_array());
    json_put(entry, "exposed_count", json_integer(exposure->count));
}

void audit_division(const Auditor *auditor, const Transcript *transcript, json_t *entry)
{
    Memory memory = {0};
    for (int r = 0; r < transcript->count; r++) {
        Message message = transcript_message(transcript, r);
        remember(&memory, &message, transcript->records[r].sent);
        message_free(&message);
    }
    json_put(entry, "knows", describe_knowledge(&memory, auditor->scope.entries));
    deduce(auditor, &memory, entry);
    if (auditor->exposures)
        add_exposure(&auditor->exposures[transcript->header.number], entry);
    glossary_free(&memory.glossary);
    message_free(&memory.last);
    sparse_free(&memory.received);
    sparse_free(&memory.goals);
    sparse_free(&memory.use);
    free(memory.prices);
}
