/* Every number is a varint: seven bits a byte, the lowest first. A signed one is doubled, with the
 * sign in its lowest bit. The entries of a column go in runs of neighbouring rows. */
#include "proto/wire/slopes_field.h"

enum { LONGEST_VARINT = 10, MORE = 0x80 };

static void put_unsigned(Buffer *out, uint64_t number)
{
    if (out->capacity <= out->size + LONGEST_VARINT)
        buffer_reserve(out, LONGEST_VARINT);
    for (; number >= MORE; number >>= 7)
        out->data[out->size++] = (char)(number | MORE);
    out->data[out->size++] = (char)number;
}

static void put_signed(Buffer *out, int64_t number)
{
    put_unsigned(out, number < 0 ? 2 * (uint64_t)(-1 - number) + 1 : 2 * (uint64_t)number);
}

static void put_column(const Slopes *slopes, int column, Buffer *out)
{
    put_signed(out, slopes->exponent[column]);
    int next_row = column;
    for (int at = slopes_start(slopes, column); at < slopes->end[column];) {
        const Slope *run = &slopes->entries[at];
        int length = 1;
        while (at + length < slopes->end[column] && run[length].row == run->row + length)
            length++;
        put_unsigned(out, (uint64_t)length);
        put_unsigned(out, (uint64_t)(run->row - next_row));
        for (int k = 0; k < length; k++)
            put_signed(out, run[k].digits);
        next_row = run->row + length;
        at += length;
    }
    put_unsigned(out, 0);
}

void slopes_write(const Slopes *slopes, Buffer *out)
{
    put_unsigned(out, (uint64_t)slopes->size);
    for (int column = 0; column < slopes->size; column++)
        put_column(slopes, column, out);
}

typedef struct {
    const unsigned char *at, *end;
    bool ok;
} Reader;

static uint64_t get_unsigned(Reader *reader)
{
    uint64_t number = 0;
    for (int shift = 0; shift < 64 && reader->at < reader->end; shift += 7) {
        unsigned byte = *reader->at++;
        number |= (uint64_t)(byte % MORE) << shift;
        if (byte < MORE)
            return number;
    }
    reader->ok = false;
    return 0;
}

static int64_t get_signed(Reader *reader)
{
    uint64_t number = get_unsigned(reader);
    return number % 2 ? -1 - (int64_t)(number / 2) : (int64_t)(number / 2);
}

/* A count up to `most`, or 0 after a fault. */
static int get_count(Reader *reader, size_t most)
{
    uint64_t count = get_unsigned(reader);
    reader->ok &= count <= most;
    return reader->ok ? (int)count : 0;
}

static void get_column(Reader *reader, int column, Slopes *slopes)
{
    int64_t exponent = get_signed(reader);
    reader->ok &= exponent >= -MOST_SLOPE_EXPONENT && exponent <= MOST_SLOPE_EXPONENT;
    slopes->exponent[column] = reader->ok ? (int)exponent : 0;
    int row = column;
    for (int length; (length = get_count(reader, (size_t)(slopes->size - row))) > 0;) {
        row += get_count(reader, (size_t)(slopes->size - row - length));
        for (; reader->ok && length > 0; length--)
            slopes_add(slopes, row++, get_signed(reader));
    }
    slopes->end[column] = slopes->count;
}

bool slopes_read(const char *bytes, size_t size, Slopes *slopes)
{
    Reader reader = {(const unsigned char *)bytes, (const unsigned char *)bytes + size, true};
    *slopes = slopes_create(get_count(&reader, size));
    for (int column = 0; reader.ok && column < slopes->size; column++)
        get_column(&reader, column, slopes);
    return reader.ok && reader.at == reader.end;
}
