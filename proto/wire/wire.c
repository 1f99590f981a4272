#include "proto/wire/wire.h"

#include "common/base/memory.h"
#include "common/input/formats/text.h"

#include <float.h>
#include <math.h>

static int append(void *out, const char *bytes, size_t size)
{
    buffer_add(out, bytes, size);
    return 0;
}

msgpack_packer wire_packer(Buffer *out)
{
    msgpack_packer packer;
    msgpack_packer_init(&packer, out, append);
    return packer;
}

void wire_pack_text(msgpack_packer *packer, const char *text)
{
    msgpack_pack_str(packer, strlen(text));
    msgpack_pack_str_body(packer, text, strlen(text));
}

size_t wire_real_bytes(double value)
{
    if (fabs(value) <= INT32_MAX && value == (int32_t)value)
        return value >= -32 && value < 128        ? 1
               : value >= -128 && value < 256     ? 2
               : value >= -32768 && value < 65536 ? 3
                                                  : 5;
    return fabs(value) <= FLT_MAX && value == (double)(float)value ? 5 : 9;
}

void wire_pack_real(msgpack_packer *packer, double value)
{
    if (fabs(value) <= INT32_MAX && value == (int32_t)value)
        msgpack_pack_int32(packer, (int32_t)value);
    else if (fabs(value) <= FLT_MAX && value == (double)(float)value)
        msgpack_pack_float(packer, (float)value);
    else
        msgpack_pack_double(packer, value);
}

/* What follows a first byte from 0xc0 to 0xdf: `fixed` bytes, or a count of `width` bytes, each
 * standing for one byte (children 0), one object (1) or two (2). Extensions are not used. */
typedef struct {
    bool valid;
    unsigned char fixed, width, children;
} Shape;

static const Shape shapes[32] = {
    [0x00] = {true, 0, 0, 0}, [0x02] = {true, 0, 0, 0}, [0x03] = {true, 0, 0, 0},
    [0x04] = {true, 0, 1, 0}, [0x05] = {true, 0, 2, 0}, [0x06] = {true, 0, 4, 0},
    [0x0a] = {true, 4, 0, 0}, [0x0b] = {true, 8, 0, 0}, [0x0c] = {true, 1, 0, 0},
    [0x0d] = {true, 2, 0, 0}, [0x0e] = {true, 4, 0, 0}, [0x0f] = {true, 8, 0, 0},
    [0x10] = {true, 1, 0, 0}, [0x11] = {true, 2, 0, 0}, [0x12] = {true, 4, 0, 0},
    [0x13] = {true, 8, 0, 0}, [0x19] = {true, 0, 1, 0}, [0x1a] = {true, 0, 2, 0},
    [0x1b] = {true, 0, 4, 0}, [0x1c] = {true, 0, 2, 1}, [0x1d] = {true, 0, 4, 1},
    [0x1e] = {true, 0, 2, 2}, [0x1f] = {true, 0, 4, 2},
};

/* msgpack-c allocates for every element that an array declares before it reads one. So first walk
 * the object, and see that all it declares is there. */
static bool is_whole(const unsigned char *bytes, size_t size)
{
    uint64_t at = 0;
    for (uint64_t pending = 1; pending > 0; pending--) {
        if (at + pending > size)
            return false;
        unsigned first = bytes[at++];
        if (first >= 0x80 && first < 0xa0)
            pending += (uint64_t)(first & 0x0f) * (first < 0x90 ? 2 : 1);
        else if (first >= 0xa0 && first < 0xc0)
            at += first & 0x1f;
        if (first < 0xc0 || first >= 0xe0)
            continue;
        Shape shape = shapes[first - 0xc0];
        if (!shape.valid || at + shape.width > size)
            return false;
        uint64_t count = 0;
        for (int i = 0; i < shape.width; i++)
            count = count << 8 | bytes[at++];
        at += shape.fixed + (shape.children == 0 ? count : 0);
        pending += count * shape.children;
    }
    return at <= size;
}

bool wire_unpack(const char *bytes, size_t size, size_t *offset, msgpack_unpacked *object)
{
    msgpack_unpacked_init(object);
    return *offset < size && is_whole((const unsigned char *)bytes + *offset, size - *offset) &&
           msgpack_unpack_next(object, bytes, size, offset) == MSGPACK_UNPACK_SUCCESS;
}

bool wire_read_count(const msgpack_object *object, int most, int *count)
{
    if (object->type != MSGPACK_OBJECT_POSITIVE_INTEGER || object->via.u64 > (uint64_t)most)
        return false;
    *count = (int)object->via.u64;
    return true;
}

bool wire_read_real(const msgpack_object *object, double *value)
{
    if (object->type == MSGPACK_OBJECT_POSITIVE_INTEGER)
        *value = (double)object->via.u64;
    else if (object->type == MSGPACK_OBJECT_NEGATIVE_INTEGER)
        *value = (double)object->via.i64;
    else if (object->type == MSGPACK_OBJECT_FLOAT32 || object->type == MSGPACK_OBJECT_FLOAT64)
        *value = object->via.f64;
    else
        return false;
    return isfinite(*value);
}

bool wire_read_text(const msgpack_object *object, char **text)
{
    if (object->type != MSGPACK_OBJECT_STR ||
        !text_is_utf8(object->via.str.ptr, object->via.str.size))
        return false;
    for (size_t i = 0; i < object->via.str.size; i++)
        if ((unsigned char)object->via.str.ptr[i] < ' ' && object->via.str.ptr[i] != '\t')
            return false;
    *text = string_slice(object->via.str.ptr, object->via.str.size);
    return true;
}
