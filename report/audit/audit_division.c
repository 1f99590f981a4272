/* What one division learned of the rest of the firm. */
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/model/result.h"
#include "report/audit/auditor.h"
#include "report/audit/price_path.h"

typedef struct {
    Glossary glossary;
    bool maximise, disclosed, saw_start, saw_marks;
    double *prices; /* by resource */
    int price_rounds, quota_rounds, repairs;
    PricePath path;
    bool tie_breaking;
    Message last;                /* turn message */
    Sparse received, goals, use; /* since then */
    Masked masked;
    int remainders; /* in the whole run */
    bool sealed;
    int partners, bare; /* under seal: how many it has, and on how many resources it has none */
    Labels keeps;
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
    if (message->type == MESSAGE_MOVE) { /* its prices are changes, on a path of their own */
        memory->price_rounds += prices.count > 0;
        return;
    }
    if (message->type == MESSAGE_ADJUST) { /* and so are its steps */
        memory->price_rounds++;
        return;
    }
    memory->price_rounds += message->type == MESSAGE_PRICES;
    bool of_ties = message->type == MESSAGE_EXPLORE
                       ? message->explore.of_ties
                       : memory->tie_breaking &&
                             (message->type == MESSAGE_PRICES || message->type == MESSAGE_PROPOSE);
    if (!of_ties && sparse_fits(&prices, count))
        sparse_scatter(&prices, memory->prices);
    Sparse steps = message_vector(message, "steps");
    if (!memory->tie_breaking && sparse_fits(&steps, count))
        FOR_ENTRIES (e, steps)
            memory->prices[e->index] += e->value;
    memory->tie_breaking = message->type == MESSAGE_TIE_BREAK ||
                           (memory->tie_breaking && message->type != MESSAGE_REPLAN);
    if (message->type == MESSAGE_CONFINE && !message->confine.widens) {
        memory->tie_breaking = false;
        for (int i = 0; i < count; i++)
            memory->prices[i] = 0;
    }
}

/* Takes over what it needs of the message. */
static void start_turn(Memory *memory, Message *message)
{
    Turn *turn = &memory->last.turn;
    if (message->type == MESSAGE_TURN) {
        memory->last = *message;
        *message = (Message){0};
    } else if (message->period.afresh && memory->last.type == MESSAGE_TURN) {
        turn_restart(turn, &message->period);
    }
    sparse_free(&memory->received);
    masked_free(&memory->masked);
    if (memory->last.type != MESSAGE_TURN)
        return;
    add_entries(&memory->received, turn->remainder);
    masked_accumulate(&memory->masked, &turn->masked);
    memory->saw_start |= turn->remainder.count > 0;
}

static void remember_seal(Memory *memory, const Message *message)
{
    memory->sealed |= message->type == MESSAGE_INVITE && message->invite.sealed;
    if (message->type == MESSAGE_PAIRING) {
        memory->partners = message->pairing.owners.count;
        for (int i = 0; i < message->pairing.numbers.count; i++)
            memory->bare += !labels_has(&message->pairing.partners, MOST_PARTNERS * i);
    }
    if (message->type == MESSAGE_TURN)
        labels_free(&memory->keeps);
    if (message->type == MESSAGE_TURN || message->type == MESSAGE_GOALS) {
        FOR_LABELS (e, message->type == MESSAGE_TURN ? message->turn.keeps : message->goals.keeps)
            labels_add(&memory->keeps, e->index, 1);
        labels_sort(&memory->keeps);
    }
}

/* Takes over a turn message. */
static void remember(Memory *memory, Message *message, bool sent)
{
    glossary_learn(&memory->glossary, message);
    remember_seal(memory, message);
    price_path_learn(&memory->path, message);
    memory->maximise |= message->type == MESSAGE_INVITE && message->invite.maximise;
    memory->saw_marks |= message->type == MESSAGE_INVITE && message->invite.marks.count > 0;
    memory->repairs += message->type == MESSAGE_REPAIR;
    memory->quota_rounds += message->type == MESSAGE_QUOTAS;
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
    Sparse arrived = message_vector(message, "remainder");
    sparse_accumulate(&memory->received, &arrived);
    add_entries(&memory->goals,
                message_vector(message, message->type == MESSAGE_ALLOCATION ? "use" : "goals"));
    memory->remainders += message->type == MESSAGE_REMAINDER && !message->remainder.is_void;
    if (message->type == MESSAGE_REMAINDER)
        masked_accumulate(&memory->masked, &message->remainder.masked);
    else if (message->type == MESSAGE_TURN || message->type == MESSAGE_PERIOD)
        start_turn(memory, message);
}

/* NAN if no remainder of that resource came, or none that it could read. */
static double readable_remainder(const Memory *memory, int i)
{
    const Turn *turn = &memory->last.turn;
    if (memory->last.type != MESSAGE_TURN || turn->adds || !labels_has(&turn->numbers, i))
        return NAN;
    int row = labels_at(&turn->numbers, i);
    const Fixed *masked = masked_find(&memory->masked, row),
                *mask = masked_find(&turn->unmasks, row);
    if (!seed_is_set(&turn->seed))
        return sparse_at(&memory->received, row);
    return masked && mask ? ldexp(fixed_amount(fixed_subtract(*masked, *mask)), turn->shift) : NAN;
}

static json_t *describe_resource(const Memory *memory, int i)
{
    double received = readable_remainder(memory, i);
    /* Under seal its own use is in no message. */
    double used = memory->sealed ? NAN : sparse_at(&memory->use, i), goal = NAN,
           price = memory->prices[i];
    FOR_ENTRIES (e, memory->goals)
        if (e->index == i)
            goal = e->value;
    int role = labels_at(&memory->last.turn.roles, i);
    return json_pack("{ss sf ss so so so so}", "name", names_get(&memory->glossary.resources, i),
                     "price", memory->maximise ? 0 - price : price, "role",
                     role == ROLE_PRICED && (!isnan(goal) || labels_has(&memory->keeps, i))
                         ? "goal"
                         : role_names[role],
                     "goal", json_finite(goal), "received", json_finite(received), "used",
                     json_finite(used), "passed", json_finite(clean_difference(received, used)));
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
    if (seed_is_set(&turn->seed)) {
        if (turn->roles.count > 0)
            audit_say(entry, "can_deduce",
                      "What remained of the %d row%s that it had to close. That gives away one "
                      "division's use if no other drew on the row, and it knows the limit.",
                      turn->roles.count, plural(turn->roles.count));
        audit_say(entry, "never_saw",
                  "The amount of any other remainder, except as uniform noise.");
        if (memory->remainders > 0)
            audit_say(entry, "can_deduce",
                      "Which rows come by, since masks hide amounts and not presence. Some earlier "
                      "division touches each of them, and this one or a later one must read it.");
        return;
    }
    if (memory->saw_start)
        audit_say(
            entry, "can_deduce",
            "The limits d_0, less the central unit's own use, of the rows that came to it first.");
    if (memory->remainders == 0)
        return;
    if (turn->adds) {
        audit_say(entry, "can_deduce",
                  "The total use of each branch of the tree below it, row by row. Where one "
                  "division alone in a branch uses a row, that is its use.");
        return;
    }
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

static void deduce_from_seal(const Memory *memory, json_t *entry)
{
    audit_say(entry, "can_deduce",
              "The numbers of its %d partner%s, and which of its resources each touches too.",
              memory->partners, plural(memory->partners));
    audit_say(entry, "never_saw", "Another division's term, or a sum of terms.");
    if (memory->bare > 0)
        audit_say(entry, "caveats",
                  "It had no partner on %d resource%s, so the central unit read its use there.",
                  memory->bare, plural(memory->bare));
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
    if (memory->quota_rounds > 0)
        audit_say(entry, "can_deduce",
                  "From %d set%s of trial quotas, how much the rest of the firm might leave it.",
                  memory->quota_rounds, plural(memory->quota_rounds));
    deduce_from_remainders(auditor, memory, entry);
    if (memory->repairs > 0)
        audit_say(entry, "can_deduce",
                  "In %d return lap%s, how far the firm's total use of each of its resources was "
                  "from the limit. Masks do not hide that, and the figures above do not count it.",
                  memory->repairs, plural(memory->repairs));
    audit_say(entry, "never_saw", "Another division's model, plan or proposals.");
    if (memory->remainders > 0)
        audit_say(entry, "can_deduce",
                  "Who its neighbours are, if it knows the firm. Messages give them only by "
                  "number, and the names in this audit come from the other transcripts.");
    audit_say(entry, "never_saw", "The name or the price of a resource that it does not touch.");
    if (memory->saw_marks)
        audit_say(entry, "can_deduce",
                  "How many resources the firm has and, from their hashes, whether a name that it "
                  "guesses is one.");
    if (memory->remainders == 0)
        audit_say(entry, "never_saw", "A remainder from another division.");
    if (memory->disclosed)
        audit_say(entry, "caveats", "It sent its whole model to the central unit.");
}

static void deduce_from_path(const Auditor *auditor, const Memory *memory, json_t *entry)
{
    if (memory->path.rounds == 0)
        return;
    json_put(json_object_get(entry, "knows"), "resting_prices",
             price_path_rests(&memory->path, &memory->glossary.resources, memory->maximise ? -1 : 1,
                              auditor->scope.entries));
    audit_say(entry, "can_deduce",
              "The prices at which ADMM's path rested, each of which may be another's unit cost.");
    audit_say(entry, "caveats",
              "On a row with one other party, its own marginal prices let it work out more of that "
              "party's unit costs. They are in no transcript, so this audit does not try that.");
}

static void add_exposure(const Exposure *exposure, json_t *entry)
{
    json_put(entry, "exposed", exposure->list ? json_incref(exposure->list) : json_array());
    json_put(entry, "exposed_count", json_integer(exposure->count));
    json_put(entry, "hidden_by_masks",
             exposure->hidden ? json_incref(exposure->hidden) : json_array());
    json_put(entry, "figures",
             json_pack("{si si si si}", "of_others", exposure->figures, "open", exposure->if_open,
                       "masked", exposure->unavoidable, "unavoidable", exposure->unavoidable));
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
    deduce_from_path(auditor, &memory, entry);
    price_path_free(&memory.path);
    if (memory.sealed)
        deduce_from_seal(&memory, entry);
    labels_free(&memory.keeps);
    if (auditor->exposures)
        add_exposure(&auditor->exposures[transcript->header.number], entry);
    glossary_free(&memory.glossary);
    message_free(&memory.last);
    sparse_free(&memory.received);
    masked_free(&memory.masked);
    sparse_free(&memory.goals);
    sparse_free(&memory.use);
    free(memory.prices);
}
