#include "division/diagnosis.h"

#include "common/base/memory.h"
#include "common/simplex/lp.h"

enum { MOST_NAMED = 12 };

static void name_conflict(const char *division, const Part *part, Lp *lp, Error *error)
{
    Sparse rows = lp_conflict(lp);
    Buffer list = {0};
    for (int k = 0; k < rows.count; k++)
        buffer_list_item(&list, names_get(&part->model.rows, rows.entries[k].index), k, rows.count,
                         MOST_NAMED);
    warn(error, "in division %s, the row%s %s cannot hold%s within the variables' bounds", division,
         plural(rows.count), buffer_text(&list), rows.count > 1 ? " together" : "");
    buffer_free(&list);
    sparse_free(&rows);
}

void diagnose_infeasible(const char *division, const Part *part, double deadline, Error *error)
{
    char *crossed = model_describe_crossed(&part->model);
    if (crossed) {
        warn(error, "in division %s, %s", division, crossed);
        free(crossed);
        return;
    }
    Lp *lp = lp_create(&part->model.program, part->private_rows, deadline);
    lp_clear_costs(lp);
    if (lp_solve(lp) == LP_INFEASIBLE)
        name_conflict(division, part, lp, error);
    lp_free(lp);
}

void diagnose_ray(const char *division, const Part *part, const double *ray, Error *error)
{
    Sparse moving = sparse_from_dense(ray, part->model.columns.count);
    Buffer list = {0};
    for (int k = 0; k < moving.count; k++) {
        Entry step = moving.entries[k];
        char *item = string_format("%s %s", names_get(&part->model.columns, step.index),
                                   step.value > 0 ? "rises" : "falls");
        buffer_list_item(&list, item, k, moving.count, MOST_NAMED);
        free(item);
    }
    if (moving.count > 0) /* under seal every division is told, whether or not it has a part */
        warn(error, "in division %s, the objective improves without limit as %s", division,
             buffer_text(&list));
    buffer_free(&list);
    sparse_free(&moving);
}
