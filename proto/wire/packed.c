#include "proto/wire/packed.h"

#include "common/base/memory.h"

#include <assert.h>

#include <endian.h>
#include <stdint.h>

/* A value with more than LONGEST_SHORT bits goes whole, as 8 bytes at the end. A width costs
 * WIDTH_BITS to change, so one that is up to that much too wide is kept. */
enum { RECENT = 14, LONGEST_SHORT = 32, WIDTH_BITS = 5, MOST_EXPONENT = 900 };

/* What both ends remember from entry to entry. */
typedef struct {
    double recent[RECENT]; /* the latest first */
    int exponent, width;
} Context;

#define FIRST_CONTEXT ((Context){{1, 0, -1}, 1, 0})

static void recall(Context *context, int place, double value)
{
    memmove(context->recent + 1, context->recent, (size_t)place * sizeof value);
    context->recent[0] = value;
}

typedef struct {
    Buffer *out;
    uint64_t pending;
    int count;
} Writer;

static void put_bits(Writer *w, uint64_t bits, int count)
{
    w->pending = w->pending << count | bits;
    for (w->count += count; w->count >= 8; w->count -= 8) {
        *buffer_reserve(w->out, 1) = (char)(w->pending >> (w->count - 8));
        w->out->size++;
    }
}

/* Elias's gamma code of number + 1. */
static void put_number(Writer *w, unsigned number)
{
    int length = 31 - __builtin_clz(number + 1);
    put_bits(w, 0, length);
    put_bits(w, number + 1, length + 1);
}

static void put_whole(Writer *w, double value, Buffer *tail)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    bits = htobe64(bits);
    buffer_add(tail, &bits, sizeof bits);
    put_bits(w, 1, 1);
}

static void put_new(Writer *w, Context *context, double value, Buffer *tail)
{
    int exponent = 0;
    uint64_t digits = isfinite(value) ? (uint64_t)ldexp(frexp(fabs(value), &exponent), 53) : 0;
    int width = digits == 0 ? LONGEST_SHORT : 52 - __builtin_ctzll(digits);
    if (width >= LONGEST_SHORT || abs(exponent) > MOST_EXPONENT) {
        put_whole(w, value, tail);
        return;
    }
    int rise = exponent - context->exponent;
    bool fits = width <= context->width && context->width - width <= WIDTH_BITS;
    put_bits(w, (uint64_t)(value < 0) << 1 | !fits, 3);
    if (!fits)
        put_bits(w, (uint64_t)(context->width = width), WIDTH_BITS);
    put_number(w, (unsigned)(rise > 0 ? 2 * rise - 1 : -2 * rise));
    put_bits(w, (digits - (1ULL << 52)) >> (52 - context->width), context->width);
    context->exponent = exponent;
}

static void put_value(Writer *w, Context *context, double value, Buffer *tail)
{
    int place = 0;
    while (place < RECENT && context->recent[place] != value)
        place++;
    put_bits(w, place < RECENT, 1);
    if (place < RECENT)
        put_number(w, (unsigned)place);
    else
        put_new(w, context, value, tail);
    recall(context, place < RECENT ? place : RECENT - 1, value);
}

void packed_write(const Sparse *vector, bool differences, Buffer *out)
{
    Writer w = {out};
    Context context = FIRST_CONTEXT;
    Buffer tail = {0};
    Entry last = {-1, 0};
    put_bits(&w, differences, 1);
    put_number(&w, (unsigned)vector->count);
    FOR_ENTRIES (e, *vector) {
        assert(e->index > last.index);
        put_number(&w, (unsigned)(e->index - last.index - 1));
        put_value(&w, &context, differences ? e->value - last.value : e->value, &tail);
        last = *e;
    }
    put_bits(&w, 0, 7);
    for (size_t at = tail.size; at > 0; at -= sizeof(double))
        buffer_add(out, tail.data + at - sizeof(double), sizeof(double));
    buffer_free(&tail);
}

/* Bits are read from the front, and whole values from the back. */
typedef struct {
    const unsigned char *bytes;
    size_t bit, end;
    bool ok;
} Reader;

static uint64_t get_bits(Reader *r, int count)
{
    uint64_t bits = 0;
    r->ok &= r->bit + (size_t)count <= 8 * r->end;
    for (; r->ok && count > 0; count--, r->bit++)
        bits = bits << 1 | ((unsigned)r->bytes[r->bit / 8] >> (7 - r->bit % 8) & 1U);
    return bits;
}

static int get_number(Reader *r)
{
    int length = 0;
    while (r->ok && get_bits(r, 1) == 0)
        r->ok &= ++length < 29;
    return r->ok ? (int)((1U << length | get_bits(r, length)) - 1) : 0;
}

static double get_whole(Reader *r)
{
    uint64_t bits = 0;
    double value = 0;
    if ((r->ok &= r->bit + 64 <= 8 * r->end))
        memcpy(&bits, r->bytes + (r->end -= sizeof bits), sizeof bits);
    bits = be64toh(bits);
    memcpy(&value, &bits, sizeof value);
    return value;
}

static double get_new(Reader *r, Context *context)
{
    if (get_bits(r, 1))
        return get_whole(r);
    double sign = get_bits(r, 1) ? -1 : 1;
    if (get_bits(r, 1))
        context->width = (int)get_bits(r, WIDTH_BITS);
    int rise = get_number(r);
    context->exponent += rise % 2 ? (rise + 1) / 2 : -rise / 2;
    r->ok &= abs(context->exponent) <= MOST_EXPONENT;
    double digits = (double)(1ULL << context->width | get_bits(r, context->width));
    return sign * ldexp(digits, context->exponent - 1 - context->width);
}

static double get_value(Reader *r, Context *context)
{
    bool known = get_bits(r, 1) != 0;
    int place = known ? get_number(r) : RECENT - 1;
    if (!(r->ok &= place < RECENT))
        return 0;
    recall(context, place, known ? context->recent[place] : get_new(r, context));
    return context->recent[0];
}

bool packed_read(const char *bytes, size_t size, int longest, Sparse *vector)
{
    Reader r = {(const unsigned char *)bytes, 0, size, true};
    Context context = FIRST_CONTEXT;
    bool differences = get_bits(&r, 1) != 0;
    Entry last = {-1, 0};
    for (int count = get_number(&r); r.ok && count > 0; count--) {
        last.index += 1 + get_number(&r);
        last.value = get_value(&r, &context) + (differences ? last.value : 0);
        r.ok &= last.index <= longest && isfinite(last.value);
        sparse_add(vector, last.index, last.value);
    }
    return r.ok && (r.bit + 7) / 8 == r.end;
}
