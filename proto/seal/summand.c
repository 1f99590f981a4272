#include "proto/seal/summand.h"

#include "common/base/memory.h"

/* An amount by row is stored in units of 2^ROW_SHIFT, so that a narrow one is the lower half of a
 * Fixed. A total is stored in units of 2^TOTAL_SHIFT, since ADMM's are squares that near zero. */
enum { ROW_SHIFT = 36, TOTAL_SHIFT = -32, TALLY_BYTES = 4 };
/* The places of the first two amounts. The fields that are not by row follow. */
enum { CHECK, OVERFLOWS, FIRST_SCALAR };

/* Where the fields of a type stand in its summands. */
typedef struct {
    const Field *scalar[FIRST_SCALAR + MOST_FIELDS]; /* by place */
    const Field *vector[MOST_FIELDS];
    int scalars, vectors; /* the places before the rows', and those of each row */
    int row_bytes;        /* of each amount by row */
} Layout;

static Layout layout_of(MessageType type, bool wide)
{
    Layout layout = {.scalars = FIRST_SCALAR, .row_bytes = wide ? FIXED_BYTES : NARROW_BYTES};
    for (const Field *field = message_schemas[type].fields; field->name; field++) {
        if (field->adding == ADDS_BY_ROW)
            layout.vector[layout.vectors++] = field;
        else if (field->adding != ADDS_NOT)
            layout.scalar[layout.scalars++] = field;
    }
    return layout;
}

/* The place of a row's first amount. */
static int place_of(const Layout *layout, int row)
{
    return layout->scalars + row * layout->vectors;
}

static int bytes_at(const Layout *layout, int place)
{
    if (place >= layout->scalars)
        return layout->row_bytes;
    if (place == CHECK)
        return FIXED_BYTES;
    bool is_tally = place == OVERFLOWS || layout->scalar[place]->adding == ADDS_TO_TALLY;
    return is_tally ? TALLY_BYTES : FIXED_BYTES;
}

static size_t bytes_before_rows(const Layout *layout)
{
    size_t size = 0;
    for (int place = 0; place < layout->scalars; place++)
        size += (size_t)bytes_at(layout, place);
    return size;
}

/* The check is a weighted sum of all other amounts, as in a term. numbers[rows] may be NULL. */
static Fixed check_of(const Layout *layout, const Fixed *amounts, const int *numbers, int rows)
{
    Fixed check = {{0}};
    for (int place = OVERFLOWS; place < layout->scalars; place++)
        check = fixed_add(check, fixed_times(amounts[place], 2 * (uint32_t)place + 1));
    for (int i = 0; i < rows; i++) {
        uint32_t first = (uint32_t)place_of(layout, numbers ? numbers[i] : i);
        for (int k = 0; k < layout->vectors; k++)
            check = fixed_add(check, fixed_times(amounts[place_of(layout, i) + k],
                                                 2 * (first + (uint32_t)k) + 1));
    }
    return check;
}

/* An amount must be so small that those of all parties add up within its bytes. */
static void put_amount(const Layout *layout, Fixed *amounts, int place, double value, int parties)
{
    double most = ldexp(1, 8 * bytes_at(layout, place) - 1) * FIXED_RESOLUTION / parties;
    if (fabs(value) < most)
        amounts[place] = fixed_of(value);
    else
        amounts[OVERFLOWS] = (Fixed){{1}};
}

static void put_fields(const Layout *layout, const Message *answer, int parties, Fixed *amounts)
{
    for (int place = FIRST_SCALAR; place < layout->scalars; place++) {
        const void *value = message_field(answer, layout->scalar[place]);
        if (layout->scalar[place]->adding == ADDS_TO_TALLY)
            amounts[place] = (Fixed){{(uint64_t) * (const int *)value}};
        else
            put_amount(layout, amounts, place, ldexp(*(const double *)value, -TOTAL_SHIFT),
                       parties);
    }
    for (int k = 0; k < layout->vectors; k++)
        FOR_ENTRIES (e, *(const Sparse *)message_field(answer, layout->vector[k]))
            put_amount(layout, amounts, place_of(layout, e->index) + k, ldexp(e->value, -ROW_SHIFT),
                       parties);
}

/* Two partners draw one stream for the whole summand. Both spend it on the totals first, and then
 * on the rows that they mask together, in the order of the central unit's numbers. */
typedef struct {
    size_t size, spent;
    unsigned char *bytes;
} Stream;

/* Masks the amounts of one resource, or the totals. Before the streams are drawn, it only counts.
 */
static void mask_places(const Masks *masks, const Layout *layout, int resource, Stream *streams,
                        Fixed *amounts)
{
    bool is_row = resource < masks->resources;
    int first = is_row ? place_of(layout, resource) : 0;
    int end = first + (is_row ? layout->vectors : layout->scalars);
    for (int k = 0; k < MOST_PARTNERS; k++) {
        int partner = masks->partners[MOST_PARTNERS * resource + k];
        for (int place = first; partner >= 0 && place < end; place++) {
            Stream *stream = &streams[partner];
            int size = bytes_at(layout, place);
            if (!stream->bytes) {
                stream->size += (size_t)size;
                continue;
            }
            Fixed mask = fixed_read_low(stream->bytes + stream->spent, size);
            stream->spent += (size_t)size;
            if (masks->party < masks->owners[partner])
                amounts[place] = fixed_add(amounts[place], mask);
            else
                amounts[place] = fixed_subtract(amounts[place], mask);
        }
    }
}

static void mask_all(const Masks *masks, const Layout *layout, Stream *streams, Fixed *amounts)
{
    mask_places(masks, layout, masks->resources, streams, amounts);
    FOR_LABELS (e, masks->by_number)
        mask_places(masks, layout, e->value, streams, amounts);
}

static void add_masks(const Masks *masks, const Layout *layout, int serial, Fixed *amounts)
{
    Stream *streams = NEW(Stream, masks->owner_count);
    mask_all(masks, layout, streams, amounts);
    for (int k = 0; k < masks->owner_count; k++) {
        streams[k].bytes = NEW(unsigned char, streams[k].size);
        seal_draw(&masks->shared[k], serial, WHOLE_SUMMAND, streams[k].size, streams[k].bytes);
    }
    mask_all(masks, layout, streams, amounts);
    for (int k = 0; k < masks->owner_count; k++)
        free(streams[k].bytes);
    free(streams);
}

Summand summand_seal(const Masks *masks, int serial, const Message *answer, bool wide, int parties)
{
    Layout layout = layout_of(answer->type, wide);
    int count = place_of(&layout, masks->resources);
    Fixed *amounts = NEW(Fixed, count);
    put_fields(&layout, answer, parties, amounts);
    amounts[CHECK] = check_of(&layout, amounts, masks->numbers, masks->resources);
    add_masks(masks, &layout, serial, amounts);
    Summand summand = {.serial = serial, .of = (int)answer->type, .wide = wide};
    for (int place = 0; place < count; place++) {
        unsigned char bytes[FIXED_BYTES];
        int size = bytes_at(&layout, place);
        fixed_write(amounts[place], bytes);
        buffer_add(&summand.amounts, bytes + FIXED_BYTES - size, (size_t)size);
    }
    free(amounts);
    return summand;
}

Aggregate aggregate_create(MessageType type, bool wide, int rows)
{
    Layout layout = layout_of(type, wide);
    return (Aggregate){
        .type = type, .wide = wide, .rows = rows, .amounts = NEW(Fixed, place_of(&layout, rows))};
}

static void add_places(Aggregate *aggregate, const Layout *layout, int first, int count,
                       const unsigned char **bytes)
{
    for (int place = first; place < first + count; place++) {
        int size = bytes_at(layout, place);
        aggregate->amounts[place] =
            fixed_add(aggregate->amounts[place], fixed_read_low(*bytes, size));
        *bytes += size;
    }
}

bool aggregate_add(Aggregate *aggregate, const Summand *summand, const int *rows, int count)
{
    Layout layout = layout_of(aggregate->type, aggregate->wide);
    size_t size =
        bytes_before_rows(&layout) + (size_t)count * (size_t)(layout.vectors * layout.row_bytes);
    if (summand->of != (int)aggregate->type || summand->wide != aggregate->wide ||
        summand->amounts.size != size)
        return false;
    const unsigned char *bytes = (const unsigned char *)summand->amounts.data;
    add_places(aggregate, &layout, 0, layout.scalars, &bytes);
    for (int i = 0; i < count; i++)
        add_places(aggregate, &layout, place_of(&layout, rows[i]), layout.vectors, &bytes);
    return true;
}

static void read_fields(const Layout *layout, const Fixed *amounts, int rows, Message *sum)
{
    for (int place = FIRST_SCALAR; place < layout->scalars; place++) {
        void *value = (char *)sum + layout->scalar[place]->offset;
        if (layout->scalar[place]->adding == ADDS_TO_TALLY)
            *(int *)value = (int)(amounts[place].words[0] & INT32_MAX);
        else
            *(double *)value = ldexp(fixed_amount(amounts[place]), TOTAL_SHIFT);
    }
    for (int k = 0; k < layout->vectors; k++) {
        Sparse *vector = (Sparse *)((char *)sum + layout->vector[k]->offset);
        for (int row = 0; row < rows; row++) {
            double value = ldexp(fixed_amount(amounts[place_of(layout, row) + k]), ROW_SHIFT);
            if (value != 0)
                sparse_add(vector, row, value);
        }
    }
}

SumState aggregate_read(const Aggregate *aggregate, Message *sum)
{
    Layout layout = layout_of(aggregate->type, aggregate->wide);
    int count = place_of(&layout, aggregate->rows);
    Fixed *amounts = NEW(Fixed, count);
    for (int place = 0; place < count; place++)
        amounts[place] = fixed_extend(aggregate->amounts[place], bytes_at(&layout, place));
    *sum = (Message){aggregate->type};
    read_fields(&layout, amounts, aggregate->rows, sum);
    Fixed check = check_of(&layout, amounts, NULL, aggregate->rows);
    SumState state = amounts[OVERFLOWS].words[0] == 0 ? SUM_HOLDS : SUM_OVERFLOWS;
    if (memcmp(&check, &amounts[CHECK], sizeof check) != 0)
        state = SUM_IS_GARBLED;
    free(amounts);
    return state;
}

void aggregate_free(Aggregate *aggregate)
{
    free(aggregate->amounts);
    *aggregate = (Aggregate){0};
}

/* A use of less than 8 units leaves 32 bits of a narrow amount empty. Noise seldom does. */
int summand_readable_amounts(const Summand *summand)
{
    Layout layout = layout_of((MessageType)summand->of, summand->wide);
    size_t size = (size_t)layout.row_bytes;
    int count = 0;
    for (size_t at = bytes_before_rows(&layout); at + size <= summand->amounts.size; at += size) {
        Fixed amount =
            fixed_read_low((const unsigned char *)summand->amounts.data + at, layout.row_bytes);
        count += fabs(ldexp(fixed_amount(fixed_extend(amount, layout.row_bytes)), ROW_SHIFT)) < 8;
    }
    return count;
}
