#include "proto/wire/codec.h"

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "proto/wire/fields.h"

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
        field_pack(&packer, &fields[f], message_field(message, &fields[f]));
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
        if (!field_unpack(&object->via.array.ptr[at], field, (char *)message + field->offset))
            return malformed(error, "a %s message has a bad field \"%s\"", schema->name,
                             field->name);
        if (!version_is_known(message, error)) /* it comes first, and may explain the rest */
            return false;
    }
    return version_is_known(message, error);
}

/* MessagePack's own memory must be given back even if ours runs out. */
static bool unpack_guarded(msgpack_unpacked *unpacked, Message *message, Error *error)
{
    jmp_buf escape, *outer = memory_set_escape(&escape);
    if (setjmp(escape) != 0) {
        msgpack_unpacked_destroy(unpacked);
        memory_set_escape(outer);
        memory_run_out();
    }
    bool ok = unpack_message(&unpacked->data, message, error);
    memory_set_escape(outer);
    return ok;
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
              unpack_guarded(&unpacked, message, error);
    msgpack_unpacked_destroy(&unpacked);
    if (!ok)
        message_free(message);
    return ok;
}

static bool peek_head(const char *bytes, size_t size, int head[HEAD])
{
    enum { LONG_ARRAY = 0xdc };
    size_t at = size > 0 && (unsigned char)bytes[0] == LONG_ARRAY ? 3 : 1;
    bool ok = true;
    for (int i = 0; ok && i < HEAD; i++) {
        msgpack_unpacked number;
        ok = wire_unpack(bytes, size, &at, &number) &&
             wire_read_count(&number.data, MAX_DIVISIONS, &head[i]);
        msgpack_unpacked_destroy(&number);
    }
    return ok;
}

MessageType message_peek_type(const char *bytes, size_t size)
{
    int head[HEAD] = {0};
    return peek_head(bytes, size, head) && head[0] < MESSAGE_TYPE_COUNT ? (MessageType)head[0]
                                                                        : MESSAGE_TYPE_COUNT;
}

bool message_peek(const char *bytes, size_t size, int *from, int *to)
{
    int head[HEAD] = {0};
    bool ok = peek_head(bytes, size, head);
    *from = head[1];
    *to = head[2];
    return ok;
}
