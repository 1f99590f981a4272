#include "proto/record/transcript.h"

#include "common/base/files.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "proto/wire/codec.h"
#include "proto/wire/wire.h"

#define MAGIC "hierplan-transcript"

void transcript_record(Buffer *records, bool sent, const Buffer *message)
{
    msgpack_packer packer = wire_packer(records);
    msgpack_pack_array(&packer, 2);
    (sent ? msgpack_pack_true : msgpack_pack_false)(&packer);
    msgpack_pack_bin(&packer, message->size);
    msgpack_pack_bin_body(&packer, message->data, message->size);
}

static const struct {
    const char *key;
    size_t offset;
} header_counts[] = {
    {"number", offsetof(TranscriptHeader, number)},
    {"divisions", offsetof(TranscriptHeader, divisions)},
    {"rank", offsetof(TranscriptHeader, rank)},
    {"housemates", offsetof(TranscriptHeader, housemates)},
    {"isolated", offsetof(TranscriptHeader, isolated)},
};

void transcript_format(const TranscriptHeader *header, const Buffer *records, int count,
                       Buffer *out)
{
    msgpack_packer packer = wire_packer(out);
    msgpack_pack_map(&packer, 4 + LENGTH(header_counts));
    wire_pack_text(&packer, "format");
    wire_pack_text(&packer, MAGIC);
    wire_pack_text(&packer, "version");
    msgpack_pack_int(&packer, TRANSCRIPT_VERSION);
    wire_pack_text(&packer, "party");
    wire_pack_text(&packer, header->party);
    for (int i = 0; i < LENGTH(header_counts); i++) {
        wire_pack_text(&packer, header_counts[i].key);
        msgpack_pack_int(&packer, *(const int *)((const char *)header + header_counts[i].offset));
    }
    wire_pack_text(&packer, "records");
    msgpack_pack_array(&packer, (size_t)count);
    buffer_add(out, records->data, records->size);
}

static bool is_text(const msgpack_object *object, const char *text)
{
    return object->type == MSGPACK_OBJECT_STR && object->via.str.size == strlen(text) &&
           memcmp(object->via.str.ptr, text, strlen(text)) == 0;
}

/* Nil if there is no such key. */
static const msgpack_object *member(const msgpack_object *map, const char *key)
{
    static const msgpack_object nil = {.type = MSGPACK_OBJECT_NIL};
    for (uint32_t i = 0; map->type == MSGPACK_OBJECT_MAP && i < map->via.map.size; i++)
        if (is_text(&map->via.map.ptr[i].key, key))
            return &map->via.map.ptr[i].val;
    return &nil;
}

static bool parse_header(const char *path, const msgpack_object *root, TranscriptHeader *header,
                         Error *error)
{
    int version = 0;
    if (!is_text(member(root, "format"), MAGIC) ||
        !wire_read_count(member(root, "version"), 1000000, &version))
        return fail_at(error, path, 0, "this is not a transcript");
    if (version != TRANSCRIPT_VERSION)
        return fail_at(error, path, 0, "the transcript has version %d, and this hierplan reads %d",
                       version, TRANSCRIPT_VERSION);
    bool ok = wire_read_text(member(root, "party"), &header->party);
    for (int i = 0; ok && i < LENGTH(header_counts); i++)
        ok = wire_read_count(member(root, header_counts[i].key), MAX_DIVISIONS,
                             (int *)((char *)header + header_counts[i].offset));
    return (ok && header->number <= header->divisions &&
            member(root, "records")->type == MSGPACK_OBJECT_ARRAY) ||
           fail_at(error, path, 0, "the transcript's header is damaged");
}

static bool parse_record(const msgpack_object *object, Transcript *transcript, Error *cause)
{
    const msgpack_object *parts = object->via.array.ptr;
    if (object->type != MSGPACK_OBJECT_ARRAY || object->via.array.size != 2 ||
        parts[0].type != MSGPACK_OBJECT_BOOLEAN || parts[1].type != MSGPACK_OBJECT_BIN)
        return fail(cause, STATUS_INPUT, "it is not a pair [sent, bytes]");
    Record record = {parts[0].via.boolean, parts[1].via.bin.ptr, parts[1].via.bin.size};
    Message message;
    if (!message_decode(record.bytes, record.size, &message, cause))
        return false;
    bool fits = (record.sent ? message.from : message.to) == transcript->header.number &&
                (record.sent ? message.to : message.from) <= transcript->header.divisions;
    message_free(&message);
    APPEND(transcript->records, transcript->count, record);
    return fits ||
           fail(cause, STATUS_INPUT, "it is not between this party and another of the firm");
}

bool transcript_parse(const char *path, Transcript *transcript, Error *error)
{
    msgpack_unpacked file;
    size_t used = 0;
    bool ok = (wire_unpack(transcript->bytes.data, transcript->bytes.size, &used, &file) &&
               used == transcript->bytes.size) ||
              fail_at(error, path, 0, "the transcript is cut short or damaged");
    ok = ok && parse_header(path, &file.data, &transcript->header, error);
    msgpack_object_array records =
        ok ? member(&file.data, "records")->via.array : (msgpack_object_array){0, NULL};
    Error cause = {0};
    for (uint32_t i = 0; ok && i < records.size; i++)
        ok = parse_record(&records.ptr[i], transcript, &cause) ||
             fail_at(error, path, 0, "record %u: %.500s", i + 1, cause.text);
    msgpack_unpacked_destroy(&file);
    return ok;
}

bool transcript_read(const char *path, Transcript *transcript, Error *error)
{
    return file_read(path, &transcript->bytes, error) && transcript_parse(path, transcript, error);
}

Message transcript_message(const Transcript *transcript, int record)
{
    Message message;
    Error none;
    none.status = STATUS_OK;
    message_decode(transcript->records[record].bytes, transcript->records[record].size, &message,
                   &none);
    return message;
}

void transcript_free(Transcript *transcript)
{
    free(transcript->header.party);
    buffer_free(&transcript->bytes);
    free(transcript->records);
    *transcript = (Transcript){0};
}
