#include "common/model/fold.h"

#include "common/base/memory.h"

/* What a row holds. */
typedef struct {
    int movers; /* columns that are not fixed */
    Entry last; /* of those */
    Total constant;
} Content;

static Content *read_rows(const Program *program, int rows, const Range *ranges)
{
    Content *contents = NEW(Content, rows);
    for (int j = 0; j < program->column_count; j++) {
        FOR_COLUMN (e, program, j) {
            if (e->index >= rows)
                break;
            Content *content = &contents[e->index];
            if (range_is_point(ranges[j])) {
                total_add(&content->constant, e->value, ranges[j].lower);
            } else {
                content->movers++;
                content->last = (Entry){j, e->value};
            }
        }
    }
    return contents;
}

static Range bounds_from(Range limits, const Content *content)
{
    double a = limit_less(limits.lower, content->constant) / content->last.value;
    double b = limit_less(limits.upper, content->constant) / content->last.value;
    return (Range){smaller(a, b), larger(a, b)};
}

Fold fold_rows(const Program *program, int rows, const Range *ranges)
{
    int n = program->column_count;
    Fold fold = {
        .range = COPY(ranges, n + rows), .lower_from = NEW(Entry, n), .upper_from = NEW(Entry, n)};
    Content *contents = read_rows(program, rows, ranges);
    for (int i = 0; i < rows; i++) {
        if (contents[i].movers != 1)
            continue;
        int j = contents[i].last.index;
        Range old = fold.range[j], both = range_meet(old, bounds_from(ranges[n + i], &contents[i]));
        if (both.lower > both.upper)
            continue;
        if (both.lower > old.lower)
            fold.lower_from[j] = (Entry){i, contents[i].last.value};
        if (both.upper < old.upper)
            fold.upper_from[j] = (Entry){i, contents[i].last.value};
        fold.range[j] = both;
        fold.range[n + i] = RANGE_FREE;
    }
    free(contents);
    return fold;
}

void fold_return_rates(const Fold *fold, int columns, double *rate)
{
    for (int j = 0; j < columns; j++) {
        Entry from = rate[j] > 0 ? fold->lower_from[j] : fold->upper_from[j];
        if (from.value == 0)
            continue;
        rate[columns + from.index] = rate[j] / from.value;
        rate[j] = 0;
    }
}

void fold_free(Fold *fold)
{
    free(fold->range);
    free(fold->lower_from);
    free(fold->upper_from);
    *fold = (Fold){0};
}
