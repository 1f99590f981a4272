#include "report/run/market.h"
#include "common/base/memory.h"
#include "common/input/formats/json.h"
#include "report/run/demand.h"

#include <string.h>

/* A curve takes some dozens of solves, and a model on the page must be short enough to read. */
enum { MOST_RESOURCES = 24, MOST_TRACED = 600, MOST_SHOWN = 40, MOST_CHANGE_BYTES = 20000 };

static json_t *numbers_json(const double *numbers, int count)
{
    json_t *list = json_array();
    for (int k = 0; k < count; k++)
        json_array_append_new(list, json_finite(numbers[k] + 0));
    return list;
}

/* Null if the party is too large, or a curve could not be traced. */
static json_t *curves_json(const Part *part, const double *v, const double *x)
{
    const Program *program = &part->model.program;
    if (part_resource_count(part) > MOST_RESOURCES ||
        program->column_count + part->private_rows > MOST_TRACED)
        return json_null();
    json_t *curves = json_array();
    Sparse use = part_use(part, x);
    bool traced = true;
    for (int i = 0; traced && i < part_resource_count(part); i++) {
        Demand demand = demand_trace(part, v, i);
        Range limits = program->rows[part->private_rows + i];
        traced = demand.count >= 0;
        json_array_append_new(
            curves, json_pack("{ss sf sf so so so so so so}", "resource",
                              names_get(&part->model.rows, part->private_rows + i), "charge",
                              0 - v[i], "planned", sparse_at(&use, i), "least_charge",
                              json_finite(demand.finite.lower + 0), "most_charge",
                              json_finite(demand.finite.upper + 0), "breaks",
                              numbers_json(demand.breaks, demand.count), "uses",
                              numbers_json(demand.uses, demand.count + 1), "lower",
                              json_finite(limits.lower), "upper", json_finite(limits.upper)));
        demand_free(&demand);
    }
    sparse_free(&use);
    if (!traced)
        json_decref(curves);
    return traced ? curves : json_null();
}

static json_t *model_json(const Part *part, const double *x)
{
    const Model *model = &part->model;
    const Program *program = &model->program;
    if (program->column_count + program->row_count > MOST_SHOWN)
        return json_null();
    json_t *variables = json_array(), *rows = json_array();
    for (int i = 0; i < program->row_count; i++)
        json_array_append_new(
            rows, json_pack("{ss sb so so so}", "name", names_get(&model->rows, i), "shared",
                            i >= part->private_rows, "lower", json_finite(program->rows[i].lower),
                            "upper", json_finite(program->rows[i].upper), "terms", json_array()));
    for (int j = 0; j < program->column_count; j++) {
        Column column = program->columns[j];
        json_array_append_new(
            variables, json_pack("{ss sf so so sf}", "name", names_get(&model->columns, j), "cost",
                                 column.cost, "lower", json_finite(column.range.lower), "upper",
                                 json_finite(column.range.upper), "value", x[j]));
        FOR_COLUMN (e, program, j)
            json_array_append_new(json_object_get(json_array_get(rows, (size_t)e->index), "terms"),
                                  json_pack("[if]", j, e->value));
    }
    return json_pack("{sb so so}", "maximise", model->maximise, "variables", variables, "rows",
                     rows);
}

void market_format(const Part *part, const double *v, const double *x, const char *changes,
                   Buffer *out)
{
    json_t *market =
        json_pack("{si so so so}", "hierplan_market", MARKET_FORMAT, "curves",
                  curves_json(part, v, x), "model", model_json(part, x), "changes",
                  strlen(changes) <= MOST_CHANGE_BYTES ? json_text(changes) : json_null());
    json_print(market, 2, out);
    json_decref(market);
}
