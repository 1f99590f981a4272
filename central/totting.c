#include "central/totting.h"

#include "central/seal/sealed.h"
#include "common/base/memory.h"

Totting totting_open(Central *central, MessageType type, bool wide)
{
    Totting totting = {.central = central, .is_complete = true, .whole.type = type};
    int rows = central->program.row_count, vectors = 0;
    for (const Field *field = message_schemas[type].fields; field->name; field++)
        vectors += field->adding == ADDS_BY_ROW;
    if (is_sealed(central)) {
        totting.serial = ++central->serial;
        totting.aggregate = aggregate_create(type, wide, rows);
    } else {
        totting.by_row = NEW(long double, vectors *rows);
    }
    return totting;
}

static void add_openly(Totting *totting, const Member *member, const Message *answer)
{
    long double *by_row = totting->by_row;
    for (const Field *field = message_schemas[answer->type].fields; field->name; field++) {
        const void *value = message_field(answer, field);
        void *sum = (char *)&totting->whole + field->offset;
        if (field->adding == ADDS_TO_TOTAL) {
            *(double *)sum += *(const double *)value;
        } else if (field->adding == ADDS_TO_TALLY) {
            *(int *)sum = (int)smaller((double)*(int *)sum + *(const int *)value, INT32_MAX);
        } else if (field->adding == ADDS_BY_ROW) {
            FOR_ENTRIES (e, *(const Sparse *)value)
                by_row[member->rows[e->index]] += e->value;
            by_row += totting->central->program.row_count;
        }
    }
}

bool totting_take(Totting *totting, int d, const Message *answer)
{
    const Member *member = &totting->central->members[d];
    if (!is_sealed(totting->central)) {
        add_openly(totting, member, answer);
        return true;
    }
    if (answer->summand.serial == totting->serial &&
        aggregate_add(&totting->aggregate, &answer->summand, member->rows, member->row_count))
        return true;
    return conclude_unsound(totting->central, d, MESSAGE_SUMMAND);
}

SumState totting_read(const Totting *totting, Message *whole)
{
    if (is_sealed(totting->central)) {
        SumState state = aggregate_read(&totting->aggregate, whole);
        if (state == SUM_IS_GARBLED)
            conclude_garbled(totting->central, totting->serial);
        return state;
    }
    *whole = totting->whole;
    const long double *by_row = totting->by_row;
    for (const Field *field = message_schemas[whole->type].fields; field->name; field++)
        for (int i = 0; field->adding == ADDS_BY_ROW && i < totting->central->program.row_count;
             i++, by_row++)
            if (*by_row != 0)
                sparse_add((Sparse *)((char *)whole + field->offset), i, (double)*by_row);
    return SUM_HOLDS;
}

void totting_close(Totting *totting)
{
    aggregate_free(&totting->aggregate);
    free(totting->by_row);
}
