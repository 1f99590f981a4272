#include "report/decode.h"

#include "common/memory.h"

void glossary_learn(Glossary *glossary, const Message *message)
{
    if (message->type == MESSAGE_JOIN) {
        names_free(&glossary->resources);
        glossary->resources = names_copy(&message->resources);
    } else if (message->type == MESSAGE_TURN) {
        sparse_free(&glossary->own_of);
        FOR_ENTRIES (e, message->numbers)
            sparse_add(&glossary->own_of, (int)e->value, e->index + 1);
        sparse_sort(&glossary->own_of);
    }
}

void glossary_free(Glossary *glossary)
{
    names_free(&glossary->resources);
    sparse_free(&glossary->own_of);
}

json_t *decode_vector(const Sparse *vector, const Glossary *glossary, bool shared, int most)
{
    json_t *object = json_object();
    for (int k = 0; k < vector->count && k < most; k++) {
        Entry entry = vector->entries[k];
        int own = shared ? (int)sparse_at(&glossary->own_of, entry.index) - 1 : entry.index;
        bool named = own >= 0 && own < glossary->resources.count;
        char *name = named ? string_copy(names_get(&glossary->resources, own))
                           : string_format("#%d", entry.index + 1);
        json_put(object, name, json_finite(entry.value));
        free(name);
    }
    if (vector->count > most)
        json_put(object, "...", json_integer(vector->count - most));
    return object;
}

static json_t *decode_proposals(const Proposals *proposals, const Glossary *glossary, int most)
{
    json_t *list = json_array();
    for (int k = 0; k < proposals->count && k < most; k++) {
        const Proposal *proposal = &proposals->items[k];
        json_array_append_new(
            list, json_pack("{sb sf so}", "ray", proposal->ray, "cost", proposal->cost, "use",
                            decode_vector(&proposal->use, glossary, false, most)));
    }
    if (proposals->count > most)
        json_array_append_new(list, json_string("..."));
    return list;
}

static json_t *decode_names(const Names *names, int most)
{
    json_t *list = json_array();
    for (int k = 0; k < names->count && k <= most; k++)
        json_array_append_new(list, json_string(k < most ? names_get(names, k) : "..."));
    return list;
}

static json_t *decode_field(const Message *message, const Field *field, const Glossary *glossary,
                            int most)
{
    static const Glossary none = {0};
    const void *value = message_field(message, field);
    if (message->type == MESSAGE_MODEL || value == &message->weights ||
        value == &message->second_costs || value == &message->direction)
        glossary = &none; /* these count variables or proposals, not resources */
    switch (field->kind) {
    case FIELD_COUNT:
        return json_integer(*(const int *)value);
    case FIELD_REAL:
        return json_real(*(const double *)value);
    case FIELD_TEXT:
        return json_string(*(char *const *)value);
    case FIELD_NAMES:
        return decode_names(value, most);
    case FIELD_PROPOSALS:
        return decode_proposals(value, glossary, most);
    default:
        return decode_vector(value, glossary, value == &message->remainder, most);
    }
}

json_t *decode_fields(const Message *message, const Glossary *glossary, int most)
{
    json_t *fields = json_object();
    for (const Field *field = message_schemas[message->type].fields; field->name; field++)
        if (!message_field_is_empty(message, field))
            json_put(fields, field->name, decode_field(message, field, glossary, most));
    return fields;
}

const char *decode_meaning(MessageType type)
{
    static const char *const meanings[MESSAGE_TYPE_COUNT] = {
        [MESSAGE_INVITE] = "its name, its file and the firm's sense",
        [MESSAGE_JOIN] = "the names of the resources that the division touches",
        [MESSAGE_REFUSE] = "that the firm lacks one of its resources",
        [MESSAGE_MODEL] = "the division's whole model, with all its names",
        [MESSAGE_PRICES] = "trial prices for the resources that it touches",
        [MESSAGE_PROPOSALS] = "the cost and use of plans that beat the earlier ones, if any",
        [MESSAGE_TIE_BREAK] = "the final prices, and that ties are to be broken",
        [MESSAGE_TIED] = "which proposals tie, and their cost under a random second objective",
        [MESSAGE_TURN] = "its place, the final prices, its settled rows and any goals",
        [MESSAGE_REMAINDER] = "what remains of the resources",
        [MESSAGE_ASK] = "on which resources the division needs goals",
        [MESSAGE_GOALS] = "its planned use of those resources",
        [MESSAGE_WEIGHTS] = "how to mix its own proposals",
        [MESSAGE_ALLOCATION] = "its whole planned use",
        [MESSAGE_FINAL_PRICES] = "that the prices are final",
        [MESSAGE_REPORT] = "the cost and use of the plan that the division chose",
        [MESSAGE_GIVE_UP] = "that the division cannot go on",
        [MESSAGE_STOP] = "how the run ended",
        [MESSAGE_CONFINE] = "that discovery starts again, near a mix of its proposals",
        [MESSAGE_RAY] = "in which direction its plan can grow without limit",
    };
    return meanings[type];
}
