#include "common/model/result.h"
#include "common/base/memory.h"

#include <stdlib.h>

const char *const role_names[] = {"priced", "settled", "at-most", "at-least", NULL};

int result_dictated_to(const DivisionResult *division)
{
    return division->goals.count + division->weights;
}

int result_dictated(const Result *result)
{
    int count = 0;
    for (int d = 0; d < result->division_count; d++)
        count += result_dictated_to(&result->divisions[d]);
    return count;
}

Result result_copy(const Result *result, const Program *firm)
{
    Result copy = *result;
    copy.message = copy.recovery = (Buffer){0};
    buffer_puts(&copy.message, buffer_text(&result->message));
    buffer_puts(&copy.recovery, buffer_text(&result->recovery));
    copy.search.rounds =
        result->search.rounds ? COPY(result->search.rounds, result->search.round_count) : NULL;
    copy.prices = result->prices ? COPY(result->prices, firm->row_count) : NULL;
    copy.own = result->own ? COPY(result->own, firm->column_count) : NULL;
    copy.delegation.order =
        result->delegation.order ? COPY(result->delegation.order, result->division_count) : NULL;
    copy.delegation.start = sparse_copy(&result->delegation.start);
    copy.summed.use = sparse_copy(&result->summed.use);
    copy.broken = sparse_copy(&result->broken);
    copy.divisions = COPY(result->divisions, result->division_count);
    for (DivisionResult *d = copy.divisions; d < copy.divisions + copy.division_count; d++) {
        d->touches = labels_copy(&d->touches);
        d->goals = sparse_copy(&d->goals);
        d->use = sparse_copy(&d->use);
    }
    copy.periods = NULL;
    copy.period_count = 0;
    return copy;
}

Total *result_total_use(const Result *result, const Program *firm)
{
    Total *use = NEW(Total, firm->row_count);
    program_activities(firm, 0, result->own, use);
    for (int d = 0; d < result->division_count; d++)
        FOR_ENTRIES (e, result->divisions[d].use)
            total_add(&use[e->index], 1, e->value);
    FOR_ENTRIES (e, result->summed.use)
        total_add(&use[e->index], 1, e->value);
    return use;
}

void period_free(Period *period)
{
    sparse_free(&period->broken);
    sparse_free(&period->prices);
    free(period->own);
    free(period->recovery);
    free(period->message);
}

void result_free(Result *result)
{
    for (int t = 0; t < result->period_count; t++)
        period_free(&result->periods[t]);
    free(result->periods);
    for (int d = 0; d < result->division_count; d++) {
        labels_free(&result->divisions[d].touches);
        sparse_free(&result->divisions[d].goals);
        sparse_free(&result->divisions[d].use);
    }
    free(result->divisions);
    buffer_free(&result->message);
    buffer_free(&result->recovery);
    free(result->search.rounds);
    free(result->prices);
    free(result->own);
    free(result->delegation.order);
    sparse_free(&result->delegation.start);
    sparse_free(&result->broken);
    sparse_free(&result->summed.use);
    *result = (Result){0};
}
