#include "proto/codec.h"

#include "common/limits.h"
#include "common/memory.h"
#include "proto/wire.h"

static size_t index_bytes(int index)
{
    return index < 128 ? 1 : index < 256 ? 2 : index < 65536 ? 3 : 5;
}

static size_t header_bytes(size_t count)
{
    return count < 16 ? 1 : count < 65536 ? 3 : 5;
}

/* A vector is an array with nil for each absent entry, or a map from index to value, whichever is
 * shorter. */
static void pack_vector(msgpack_packer *packer, const Sparse *vector)
{
    size_t count = (size_t)vector->count, as_map = header_bytes(count);
    size_t length = count > 0 ? (size_t)vector->entries[count - 1].index + 1 : 0;
    FOR_ENTRIES (e, *vector)
        as_map += index_bytes(e->index);
    bool dense = header_bytes(length) + length - count <= as_map;
    (dense ? msgpack_pack_array : msgpack_pack_map)(packer, dense ? length : count);
    int next = 0;
    FOR_ENTRIES (e, *vector) {
        for (; dense && next++ < e->index;)
            msgpack_pack_nil(packer);
        if (!dense)
            msgpack_pack_int(packer, e->index);
        wire_pack_real(packer, e->value);
    }
}

static bool unpack_entry(const msgpack_object *object, int index, Sparse *vector)
{
    double value = 0;
    if (!wire_read_real(object, &value) || !sparse_fits(vector, index))
        return false;
    sparse_add(vector, index, value);
    return true;
}

static bool unpack_vector(const msgpack_object *object, Sparse *vector)
{
    enum { LONGEST = 2 * MAX_ROWS_OR_COLUMNS };
    bool ok = true;
    if (object->type == MSGPACK_OBJECT_MAP) {
        for (uint32_t i = 0; ok && i < object->via.map.size; i++) {
            int index = 0;
            ok = wire_read_count(&object->via.map.ptr[i].key, LONGEST, &index) &&
                 unpack_entry(&object->via.map.ptr[i].val, index, vector);
        }
        return ok;
    }
    ok = object->type == MSGPACK_OBJECT_ARRAY && object->via.array.size <= LONGEST;
    for (uint32_t i = 0; ok && i < object->via.array.size; i++)
        ok = object->via.array.ptr[i].type == MSGPACK_OBJECT_NIL ||
             unpack_entry(&object->via.array.ptr[i], (int)i, vector);
    return ok;
}

static void pack_labels(msgpack_packer *packer, const Labels *labels)
{
    Sparse vector = {0};
    FOR_LABELS (e, *labels)
        sparse_add(&vector, e->index, e->value);
    pack_vector(packer, &vector);
    sparse_free(&vector);
}

static bool unpack_labels(const msgpack_object *object, int most, Labels *labels)
{
    Sparse vector = {0};
    bool ok = unpack_vector(object, &vector);
    FOR_ENTRIES (e, vector)
        if ((ok = ok && e->value >= 0 && e->value <= most && e->value == floor(e->value)))
            labels_add(labels, e->index, (int)e->value);
    sparse_free(&vector);
    return ok;
}

static void pack_names(msgpack_packer *packer, const Names *names)
{
    msgpack_pack_array(packer, (size_t)names->count);
    for (int i = 0; i < names->count; i++)
        wire_pack_text(packer, names_get(names, i));
}

static bool unpack_names(const msgpack_object *object, Names *names)
{
    if (object->type != MSGPACK_OBJECT_ARRAY || object->via.array.size > MAX_ROWS_OR_COLUMNS)
        return false;
    for (uint32_t i = 0; i < object->via.array.size; i++) {
        char *name = NULL;
        if (!wire_read_text(&object->via.array.ptr[i], &name))
            return false;
        names_add(names, word_of(name));
        free(name);
    }
    return true;
}

/* A point is [cost, use], and a ray is [cost, use, true]. */
static void pack_proposals(msgpack_packer *packer, const Proposals *proposals)
{
    msgpack_pack_array(packer, (size_t)proposals->count);
    for (int i = 0; i < proposals->count; i++) {
        const Proposal *proposal = &proposals->items[i];
        msgpack_pack_array(packer, proposal->ray ? 3 : 2);
        wire_pack_real(packer, proposal->cost);
        pack_vector(packer, &proposal->use);
        if (proposal->ray)
            msgpack_pack_true(packer);
    }
}

static bool unpack_proposal(const msgpack_object *object, Proposal *proposal)
{
    if (object->type != MSGPACK_OBJECT_ARRAY || object->via.array.size < 2)
        return false;
    const msgpack_object *parts = object->via.array.ptr;
    proposal->ray = object->via.array.size == 3 && parts[2].type == MSGPACK_OBJECT_BOOLEAN &&
                    parts[2].via.boolean;
    return (proposal->ray || object->via.array.size == 2) &&
           wire_read_real(&parts[0], &proposal->cost) && unpack_vector(&parts[1], &proposal->use);
}

static bool unpack_proposals(const msgpack_object *object, Proposals *proposals)
{
    bool ok = object->type == MSGPACK_OBJECT_ARRAY && object->via.array.size <= MAX_ROWS_OR_COLUMNS;
    for (uint32_t i = 0; ok && i < object->via.array.size; i++) {
        APPEND(proposals->items, proposals->count, (Proposal){0});
        ok = unpack_proposal(&object->via.array.ptr[i], &proposals->items[i]);
    }
    return ok;
}

static void pack_field(msgpack_packer *packer, const Field *field, const void *value)
{
    switch (field->kind) {
    case FIELD_COUNT:
        msgpack_pack_int(packer, *(const int *)value);
        break;
    case FIELD_REAL:
        wire_pack_real(packer, *(const double *)value);
        break;
    case FIELD_TEXT:
        wire_pack_text(packer, *(char *const *)value ? *(char *const *)value : "");
        break;
    case FIELD_NAMES:
        pack_names(packer, value);
        break;
    case FIELD_PROPOSALS:
        pack_proposals(packer, value);
        break;
    case FIELD_LABELS:
        pack_labels(packer, value);
        break;
    default:
        pack_vector(packer, value);
    }
}

static bool unpack_field(const msgpack_object *object, const Field *field, void *value)
{
    switch (field->kind) {
    case FIELD_COUNT:
        return wire_read_count(object, field->most, value);
    case FIELD_REAL:
        return wire_read_real(object, value);
    case FIELD_TEXT:
        return wire_read_text(object, value);
    case FIELD_NAMES:
        return unpack_names(object, value);
    case FIELD_PROPOSALS:
        return unpack_proposals(object, value);
    case FIELD_LABELS:
        return unpack_labels(object, field->most, value);
    default:
        return unpack_vector(object, value);
    }
}

enum { HEAD = 3 };

void message_encode(const Message *message, Buffer *out)
{
    const Field *fields = message_schemas[message->type].fields;
    size_t count = 0;
    for (size_t f = 0; fields[f].name; f++)
        count = message_field_is_empty(message, &fields[f]) ? count : f + 1;
    msgpack_packer packer = wire_packer(out);
    msgpack_pack_array(&packer, HEAD + count);
    msgpack_pack_int(&packer, (int)message->type);
    msgpack_pack_int(&packer, message->from);
    msgpack_pack_int(&packer, message->to);
    for (size_t f = 0; f < count; f++)
        pack_field(&packer, &fields[f], message_field(message, &fields[f]));
}

#define malformed(error, ...) fail(error, STATUS_INTERNAL, __VA_ARGS__)

static bool unpack_head(const msgpack_object *object, Message *message, Error *error)
{
    int type = 0;
    if (object->type != MSGPACK_OBJECT_ARRAY || object->via.array.size < HEAD)
        return malformed(error, "a message is not an array [type, from, to, ...]");
    const msgpack_object *parts = object->via.array.ptr;
    if (!wire_read_count(&parts[0], MESSAGE_TYPE_COUNT - 1, &type))
        return malformed(error, "a message has an unknown type");
    message->type = (MessageType)type;
    const Schema *schema = &message_schemas[type];
    if (!wire_read_count(&parts[1], MAX_DIVISIONS, &message->from) ||
        !wire_read_count(&parts[2], MAX_DIVISIONS, &message->to) || message->from == message->to ||
        (message->from == CENTRAL) != (schema->direction == DOWNWARD) ||
        (message->to == CENTRAL) != (schema->direction == UPWARD))
        return malformed(error, "a %s message has a wrong sender or receiver", schema->name);
    return true;
}

static bool version_is_known(const Message *message, Error *error)
{
    if (message->type != MESSAGE_INVITE && message->type != MESSAGE_JOIN)
        return true;
    int version = message->type == MESSAGE_INVITE ? message->invite.version : message->join.version;
    return (version >= OLDEST_PROTOCOL && version <= PROTOCOL_VERSION) ||
           malformed(error,
                     "a party speaks version %d of the protocol, and this hierplan version %d",
                     version, PROTOCOL_VERSION);
}

static bool unpack_message(const msgpack_object *object, Message *message, Error *error)
{
    if (!unpack_head(object, message, error))
        return false;
    const Schema *schema = &message_schemas[message->type];
    const Field *field = schema->fields;
    for (uint32_t at = HEAD; at < object->via.array.size; at++, field++) {
        if (!field->name)
            return malformed(error, "a %s message has too many fields", schema->name);
        if (!unpack_field(&object->via.array.ptr[at], field, (char *)message + field->offset))
            return malformed(error, "a %s message has a bad field \"%s\"", schema->name,
                             field->name);
        if (!version_is_known(message, error)) /* it comes first, and may explain the rest */
            return false;
    }
    return version_is_known(message, error);
}

bool message_decode(const char *bytes, size_t size, Message *message, Error *error)
{
    *message = (Message){0};
    if (size > MAX_MESSAGE_BYTES)
        return malformed(error, "a message is larger than the limit of %d bytes",
                         MAX_MESSAGE_BYTES);
    msgpack_unpacked unpacked;
    size_t used = 0;
    bool ok = (wire_unpack(bytes, size, &used, &unpacked) ||
               malformed(error, "a message is cut short or is not MessagePack")) &&
              (used == size || malformed(error, "a message has bytes after its end")) &&
              unpack_message(&unpacked.data, message, error);
    msgpack_unpacked_destroy(&unpacked);
    if (!ok)
        message_free(message);
    return ok;
}

bool message_peek(const char *bytes, size_t size, int *from, int *to)
{
    enum { LONG_ARRAY = 0xdc };
    size_t at = size > 0 && (unsigned char)bytes[0] == LONG_ARRAY ? 3 : 1;
    int type = 0, *head[HEAD] = {&type, from, to};
    bool ok = true;
    for (int i = 0; ok && i < HEAD; i++) {
        msgpack_unpacked number;
        ok = wire_unpack(bytes, size, &at, &number) &&
             wire_read_count(&number.data, MAX_DIVISIONS, head[i]);
        msgpack_unpacked_destroy(&number);
    }
    return ok;
}
