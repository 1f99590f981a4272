#include "report/audit/decode.h"

#include "common/base/memory.h"

void glossary_learn(Glossary *glossary, const Message *message)
{
    if (message->type == MESSAGE_JOIN) {
        names_free(&glossary->resources);
        glossary->resources = names_copy(&message->join.resources);
    } else if (message->type == MESSAGE_TURN) {
        labels_free(&glossary->own_of);
        FOR_LABELS (e, message->turn.numbers)
            labels_add(&glossary->own_of, e->value, e->index + 1);
        labels_sort(&glossary->own_of);
    }
}

void glossary_free(Glossary *glossary)
{
    names_free(&glossary->resources);
    labels_free(&glossary->own_of);
}

/* The caller frees it. */
static char *name_of(const Glossary *glossary, int index, bool shared)
{
    int own = shared ? labels_at(&glossary->own_of, index) - 1 : index;
    return own >= 0 && own < glossary->resources.count
               ? string_copy(names_get(&glossary->resources, own))
               : string_format("#%d", index + 1);
}

json_t *decode_vector(const Sparse *vector, const Glossary *glossary, bool shared, int most)
{
    json_t *object = json_object();
    for (int k = 0; k < vector->count && k < most; k++) {
        Entry entry = vector->entries[k];
        char *name = name_of(glossary, entry.index, shared);
        json_put(object, name, json_finite(entry.value));
        free(name);
    }
    if (vector->count > most)
        json_put(object, "...", json_integer(vector->count - most));
    return object;
}

static json_t *decode_labels(const Labels *labels, const Glossary *glossary, int most)
{
    Sparse vector = {0};
    FOR_LABELS (e, *labels)
        sparse_add(&vector, e->index, e->value);
    json_t *object = decode_vector(&vector, glossary, false, most);
    sparse_free(&vector);
    return object;
}

static json_t *decode_hex(const unsigned char *bytes, int count)
{
    Buffer text = {0};
    for (int b = 0; b < count; b++)
        buffer_printf(&text, "%02x", bytes[b]);
    json_t *hex = json_string(text.data);
    buffer_free(&text);
    return hex;
}

static json_t *decode_masked(const Masked *masked, const Glossary *glossary, int most)
{
    json_t *object = json_object();
    for (int k = 0; k < masked->count && k < most; k++) {
        unsigned char bytes[FIXED_BYTES];
        char *name = name_of(glossary, masked->entries[k].index, true);
        fixed_write(masked->entries[k].value, bytes);
        json_put(object, name, decode_hex(bytes, FIXED_BYTES));
        free(name);
    }
    if (masked->count > most)
        json_put(object, "...", json_integer(masked->count - most));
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

/* By resource, the slopes to itself and to the later ones. */
static json_t *decode_slopes(const Slopes *slopes, const Glossary *glossary, int most)
{
    json_t *object = json_object();
    for (int k = 0; k < slopes->size && k < most; k++) {
        Sparse column = {0};
        for (int at = slopes_start(slopes, k); at < slopes->end[k]; at++)
            sparse_add(&column, slopes->entries[at].row,
                       slopes_value(slopes, k, slopes->entries[at]));
        char *name = name_of(glossary, k, false);
        json_put(object, name, decode_vector(&column, glossary, false, most));
        free(name);
        sparse_free(&column);
    }
    if (slopes->size > most)
        json_put(object, "...", json_integer(slopes->size - most));
    return object;
}

/* Masked amounts, or keys, in pieces that are as long as an amount. */
static json_t *decode_amounts(const Buffer *bytes, int most)
{
    json_t *list = json_array();
    for (size_t at = 0; at < bytes->size; at += FIXED_BYTES) {
        if (json_array_size(list) >= (size_t)most) {
            json_array_append_new(list, json_string("..."));
            break;
        }
        size_t rest = bytes->size - at;
        json_array_append_new(list, decode_hex((const unsigned char *)bytes->data + at,
                                               rest < FIXED_BYTES ? (int)rest : FIXED_BYTES));
    }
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
    if (field->numbering != BY_RESOURCE && field->numbering != BY_SHARED_ROW &&
        field->kind != FIELD_MASKED)
        glossary = &none;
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
    case FIELD_SLOPES:
        return decode_slopes(value, glossary, most);
    case FIELD_SEED:
        return decode_hex(value, SEED_BYTES);
    case FIELD_BYTES:
        return decode_amounts(value, most);
    case FIELD_MASKED:
        return decode_masked(value, glossary, most);
    case FIELD_LABELS:
        return decode_labels(value, glossary, most);
    default:
        return decode_vector(value, glossary, field->numbering == BY_SHARED_ROW, most);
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
