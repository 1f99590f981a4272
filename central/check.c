#include "central/check.h"

#include "common/memory.h"
#include "common/number.h"

/* How far a sum near zero may be off, if terms of this size lie behind it. Huge numbers that stand
 * in for infinity must not excuse a real miss, so beyond TOL_CHECK only their last digits count. */
static double rounding_floor(double size, double tolerance)
{
    return larger(smaller(tolerance * size, TOL_CHECK), TOL_PRICE * size);
}

static Sparse broken_rows(const Central *central, const Plan *plan)
{
    const Result *result = &central->result;
    Sum *use = NEW(Sum, central->program.row_count);
    program_activities(&central->program, 0, result->own, use);
    for (int d = 0; d < central->count; d++)
        FOR_ENTRIES (e, result->divisions[d].use)
            sum_add(&use[e->index], e->value);
    Sparse broken = {0};
    for (int i = 0; i < central->program.row_count; i++) {
        double excess = use[i].value - range_clamp(central->program.rows[i], use[i].value);
        if (fabs(excess) > TOL_CHECK * use[i].size + rounding_floor(plan->unit[i], TOL_CHECK))
            sparse_add(&broken, i, excess);
    }
    free(use);
    return broken;
}

bool check_reports(Central *central, const Plan *plan)
{
    Result *result = &central->result;
    Sum total = {0, 0};
    for (int j = 0; j < central->program.column_count; j++)
        sum_add(&total, central->program.columns[j].cost * result->own[j]);
    for (int d = 0; d < central->count; d++)
        sum_add(&total, result->divisions[d].cost);
    result->objective = sum_clean(total);
    sparse_free(&result->broken);
    result->broken = broken_rows(central, plan);
    double allowed = TOL_CHECK * fabs(total.value) + TOL_TIE * total.size +
                     rounding_floor(plan->cost_size, TOL_IMPROVEMENT);
    return result->broken.count == 0 && fabs(total.value - plan->bound) <= allowed;
}

void check_conclude(Central *central, bool passed)
{
    Result *result = &central->result;
    if (passed) {
        buffer_puts(&result->message, "the shared rows hold, and the total meets the dual bound");
        return;
    }
    if (result->broken.count == 0) {
        central_conclude(central, STATUS_INCOHERENT,
                         "the divisions' own choices miss the optimum by %s",
                         number_short(fabs(result->objective - result->bounds.lower), 6).text);
        return;
    }
    Buffer list = {0};
    for (int k = 0; k < result->broken.count; k++) {
        Entry row = result->broken.entries[k];
        char *item =
            string_format("%s (%s by %s)", names_get(&central->firm->model.rows, row.index),
                          row.value > 0 ? "over" : "short", number_short(fabs(row.value), 6).text);
        buffer_list_item(&list, item, k, result->broken.count, 6);
        free(item);
    }
    central_conclude(central, STATUS_INCOHERENT,
                     "the divisions' own choices break the shared row%s %s",
                     plural(result->broken.count), buffer_text(&list));
    buffer_free(&list);
}
