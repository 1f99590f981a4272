#include "proto/wire/fields.h"

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "proto/wire/packed.h"
#include "proto/wire/slopes_field.h"

#include <ctype.h>

static size_t index_bytes(int index)
{
    return index < 128 ? 1 : index < 256 ? 2 : index < 65536 ? 3 : 5;
}

static size_t header_bytes(size_t count)
{
    return count < 16 ? 1 : count < 65536 ? 3 : 5;
}

/* An array with nil for each absent entry, or a map from index to value, whichever is shorter. */
static void pack_plainly(msgpack_packer *packer, const Sparse *vector)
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

static size_t plain_bytes(const Sparse *vector)
{
    size_t count = (size_t)vector->count, values = 0, indices = 0;
    FOR_ENTRIES (e, *vector) {
        values += wire_real_bytes(e->value);
        indices += index_bytes(e->index);
    }
    size_t length = count > 0 ? (size_t)vector->entries[count - 1].index + 1 : 0;
    size_t as_array = header_bytes(length) + length - count, as_map = header_bytes(count) + indices;
    return values + (as_array < as_map ? as_array : as_map);
}

/* In its shortest form. Whole numbers may go as their differences. */
static void pack_vector(msgpack_packer *packer, const Sparse *vector, bool whole)
{
    enum { SHORTEST_PACKED = 4 };
    size_t plain = plain_bytes(vector);
    Buffer forms[2] = {0};
    for (int differences = 0; plain > SHORTEST_PACKED && differences <= whole; differences++)
        packed_write(vector, differences, &forms[differences]);
    const Buffer *best = &forms[forms[1].size > 0 && forms[1].size < forms[0].size];
    if (best->size > 0 && best->size + (best->size < 256     ? 2
                                        : best->size < 65536 ? 3
                                                             : 5) <
                              plain) {
        msgpack_pack_bin(packer, best->size);
        msgpack_pack_bin_body(packer, best->data, best->size);
    } else {
        pack_plainly(packer, vector);
    }
    buffer_free(&forms[0]);
    buffer_free(&forms[1]);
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
    if (object->type == MSGPACK_OBJECT_BIN)
        return packed_read(object->via.bin.ptr, object->via.bin.size, LONGEST, vector);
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
    pack_vector(packer, &vector, true);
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

/* Models number their names. One that is the last with its closing number raised goes as the rise.
 */
enum { MOST_RISE = 65535, LONGEST_RAISED = 64 };

/* Where the closing number starts. It has at most nine digits. */
static const char *closing_digits(const char *name)
{
    const char *end = name + strlen(name), *start = end;
    while (start > name && end - start < 9 && isdigit((unsigned char)start[-1]))
        start--;
    return start;
}

static long closing_number(const char *name)
{
    return strtol(closing_digits(name), NULL, 10);
}

/* The caller frees the result, which is NULL if the name has no number to raise. */
static char *raised(const char *name, int rise)
{
    const char *digits = closing_digits(name);
    if (!*digits || strlen(name) > LONGEST_RAISED)
        return NULL;
    return string_format("%.*s%0*ld", (int)(digits - name), name, (int)strlen(digits),
                         closing_number(name) + rise);
}

static void pack_names(msgpack_packer *packer, const Names *names)
{
    msgpack_pack_array(packer, (size_t)names->count);
    for (int i = 0; i < names->count; i++) {
        const char *name = names_get(names, i), *last = i > 0 ? names_get(names, i - 1) : "";
        long rise = closing_number(name) - closing_number(last);
        char *guess = rise > 0 && rise <= MOST_RISE ? raised(last, (int)rise) : NULL;
        if (guess && strcmp(guess, name) == 0)
            msgpack_pack_long(packer, rise);
        else
            wire_pack_text(packer, name);
        free(guess);
    }
}

static bool unpack_names(const msgpack_object *object, Names *names)
{
    if (object->type != MSGPACK_OBJECT_ARRAY || object->via.array.size > MAX_ROWS_OR_COLUMNS)
        return false;
    for (uint32_t i = 0; i < object->via.array.size; i++) {
        char *name = NULL;
        int rise = 0;
        if (i > 0 && wire_read_count(&object->via.array.ptr[i], MOST_RISE, &rise))
            name = raised(names_get(names, names->count - 1), rise);
        else
            wire_read_text(&object->via.array.ptr[i], &name);
        if (!name)
            return false;
        names_add(names, word_of(name));
        free(name);
    }
    return true;
}

/* A point is [cost, use], and a ray is [cost, use, true]. One with terms is
 * [cost, use, whether it is a ray, terms]. */
static void pack_proposals(msgpack_packer *packer, const Proposals *proposals)
{
    msgpack_pack_array(packer, (size_t)proposals->count);
    for (int i = 0; i < proposals->count; i++) {
        const Proposal *proposal = &proposals->items[i];
        bool has_terms = proposal->terms.count > 0;
        msgpack_pack_array(packer, has_terms ? 4 : 2 + (size_t)proposal->ray);
        wire_pack_real(packer, proposal->cost);
        pack_vector(packer, &proposal->use, false);
        if (proposal->ray || has_terms)
            (proposal->ray ? msgpack_pack_true : msgpack_pack_false)(packer);
        if (has_terms)
            pack_vector(packer, &proposal->terms, false);
    }
}

static bool unpack_proposal(const msgpack_object *object, Proposal *proposal)
{
    if (object->type != MSGPACK_OBJECT_ARRAY || object->via.array.size < 2)
        return false;
    const msgpack_object *parts = object->via.array.ptr;
    uint32_t size = object->via.array.size;
    if (size > 4 || (size > 2 && parts[2].type != MSGPACK_OBJECT_BOOLEAN))
        return false;
    proposal->ray = size > 2 && parts[2].via.boolean;
    return (size != 3 || proposal->ray) && wire_read_real(&parts[0], &proposal->cost) &&
           unpack_vector(&parts[1], &proposal->use) &&
           (size < 4 || unpack_vector(&parts[3], &proposal->terms));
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

/* [rows, the amounts one after another]. Its length does not depend on the amounts. */
static void pack_masked(msgpack_packer *packer, const Masked *masked)
{
    Labels rows = {0};
    for (int k = 0; k < masked->count; k++)
        labels_add(&rows, masked->entries[k].index, 1);
    msgpack_pack_array(packer, masked->count > 0 ? 2 : 0);
    if (masked->count > 0) {
        pack_labels(packer, &rows);
        msgpack_pack_bin(packer, (size_t)masked->count * FIXED_BYTES);
    }
    for (int k = 0; k < masked->count; k++) {
        unsigned char bytes[FIXED_BYTES];
        fixed_write(masked->entries[k].value, bytes);
        msgpack_pack_bin_body(packer, bytes, sizeof bytes);
    }
    labels_free(&rows);
}

static bool unpack_masked(const msgpack_object *object, Masked *masked)
{
    if (object->type != MSGPACK_OBJECT_ARRAY || object->via.array.size != 2)
        return object->type == MSGPACK_OBJECT_ARRAY && object->via.array.size == 0;
    const msgpack_object *parts = object->via.array.ptr;
    Labels rows = {0};
    bool ok = unpack_labels(&parts[0], 1, &rows) && parts[1].type == MSGPACK_OBJECT_BIN &&
              parts[1].via.bin.size == (size_t)rows.count * FIXED_BYTES;
    for (int k = 0; ok && k < rows.count; k++)
        masked_add(
            masked, rows.items[k].index,
            fixed_read((const unsigned char *)parts[1].via.bin.ptr + (size_t)k * FIXED_BYTES));
    labels_free(&rows);
    return ok;
}

static void pack_seed(msgpack_packer *packer, const Seed *seed)
{
    size_t size = seed_is_set(seed) ? SEED_BYTES : 0;
    msgpack_pack_bin(packer, size);
    msgpack_pack_bin_body(packer, seed->bytes, size);
}

static bool unpack_seed(const msgpack_object *object, Seed *seed)
{
    bool whole = object->type == MSGPACK_OBJECT_BIN && object->via.bin.size == SEED_BYTES;
    if (whole)
        memcpy(seed->bytes, object->via.bin.ptr, SEED_BYTES);
    return whole || (object->type == MSGPACK_OBJECT_BIN && object->via.bin.size == 0);
}

static void pack_bytes(msgpack_packer *packer, const Buffer *bytes)
{
    msgpack_pack_bin(packer, bytes->size);
    msgpack_pack_bin_body(packer, buffer_text(bytes), bytes->size);
}

static bool unpack_bytes(const msgpack_object *object, Buffer *bytes)
{
    if (object->type == MSGPACK_OBJECT_BIN && object->via.bin.size > 0)
        buffer_add(bytes, object->via.bin.ptr, object->via.bin.size);
    return object->type == MSGPACK_OBJECT_BIN;
}

static void pack_slopes(msgpack_packer *packer, const Slopes *slopes)
{
    Buffer bytes = {0};
    slopes_write(slopes, &bytes);
    pack_bytes(packer, &bytes);
    buffer_free(&bytes);
}

void field_pack(msgpack_packer *packer, const Field *field, const void *value)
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
    case FIELD_SEED:
        pack_seed(packer, value);
        break;
    case FIELD_MASKED:
        pack_masked(packer, value);
        break;
    case FIELD_SLOPES:
        pack_slopes(packer, value);
        break;
    case FIELD_BYTES:
        pack_bytes(packer, value);
        break;
    case FIELD_LABELS:
        pack_labels(packer, value);
        break;
    default:
        pack_vector(packer, value, false);
    }
}

bool field_unpack(const msgpack_object *object, const Field *field, void *value)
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
    case FIELD_SEED:
        return unpack_seed(object, value);
    case FIELD_MASKED:
        return unpack_masked(object, value);
    case FIELD_SLOPES:
        return object->type == MSGPACK_OBJECT_BIN &&
               slopes_read(object->via.bin.ptr, object->via.bin.size, value);
    case FIELD_BYTES:
        return unpack_bytes(object, value);
    case FIELD_LABELS:
        return unpack_labels(object, field->most, value);
    default:
        return unpack_vector(object, value);
    }
}
