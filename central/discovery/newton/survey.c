#include "central/discovery/newton/survey.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/model/scale.h"

static void add_size(Survey *survey, SchurSize size)
{
    survey->work += size.work;
    survey->numbers += size.numbers;
}

/* Notes the rows that the division can move as one more column of `pattern`. */
static void take_size(Survey *survey, const Member *member, const Size *size, Program *pattern)
{
    add_size(survey, (SchurSize){size->work, size->numbers});
    survey->slopes += size->slopes;
    Sparse sizes = member_to_shared(member, &size->sizes);
    program_add_column(pattern, 0, RANGE_FREE);
    FOR_ENTRIES (e, sizes) {
        survey->unit[e->index] = larger(survey->unit[e->index], fabs(e->value));
        program_put(pattern, e->index, 1);
    }
    sparse_free(&sizes);
}

/* The central unit measures its rows as the divisions do, and its activities by their uses. */
static void set_up_own_share(const Program *firm, Sought sought, Survey *survey)
{
    int n = firm->column_count, m = firm->row_count;
    double *unit = NEW(double, n + m), *cost = NEW(double, n);
    Range *ranges = NEW(Range, n + m);
    for (int k = 0; k < n + m; k++)
        ranges[k] = program_range(firm, k);
    for (int j = 0; j < n; j++)
        FOR_COLUMN (e, firm, j)
            if (survey->unit[e->index] == 0)
                unit[n + e->index] = larger(unit[n + e->index], fabs(e->value));
    for (int i = 0; i < m; i++) {
        double size = larger(survey->unit[i], unit[n + i]);
        survey->unit[i] = unit[n + i] = size > 0 ? scale_power_of_two(size) : 1;
    }
    for (int j = 0; j < n; j++) {
        double largest = 0;
        FOR_COLUMN (e, firm, j)
            largest = larger(largest, fabs(e->value) / survey->unit[e->index]);
        unit[j] = largest > 0 ? scale_power_of_two(1 / largest) : 1;
        cost[j] = firm->columns[j].cost;
    }
    survey->own = interior_create(firm, 0, ranges, cost, unit, sought);
    add_size(survey, interior_size(survey->own));
    free(ranges);
    free(cost);
}

/* At worst each division's slopes are dense, and their sum has the pattern of P P'. */
static void add_size_of_sum(Survey *survey, const Program *pattern)
{
    double *weight = NEW(double, pattern->column_count);
    for (int d = 0; d < pattern->column_count; d++)
        weight[d] = 1;
    Schur *sum = schur_create(pattern, pattern->row_count, weight);
    add_size(survey, schur_size(sum));
    survey->order = schur_order(sum);
    schur_free(sum);
    free(weight);
}

bool survey_take(Inquiry *inquiry, Sought sought, Survey *survey)
{
    Central *central = inquiry->central;
    const Program *firm = &inquiry->master->firm;
    *survey = (Survey){.unit = NEW(double, firm->row_count)};
    if (!inquiry_begin_round(inquiry))
        return false;
    for (int d = 0; d < central->count; d++)
        tell(central, d, (Message){MESSAGE_SURVEY, .survey = {(int)sought}});
    Program pattern = {0};
    for (int i = 0; i < firm->row_count; i++)
        program_add_row(&pattern, RANGE_FREE);
    bool ok = true;
    double most = 0;
    for (int d = 0; ok && d < central->count; d++) {
        Message answer = {0};
        if (!(ok = hear(central, d, ONLY(MESSAGE_SIZE), &answer)))
            break;
        take_size(survey, &central->members[d], &answer.size, &pattern);
        if (answer.size.numbers > most)
            survey->largest = d;
        most = larger(most, answer.size.numbers);
        message_free(&answer);
    }
    set_up_own_share(firm, sought, survey);
    if (ok && survey->numbers <= MOST_SLOPES)
        add_size_of_sum(survey, &pattern);
    program_free(&pattern);
    return ok && inquiry_end_round(inquiry, NAN);
}

char *survey_describe_excess(const Central *central, const Survey *survey)
{
    return string_format(
        "one of Newton's steps would hold %s million numbers, and the limit is %s million. "
        "Division "
        "%s holds the most, and touches %s shared rows. Slopes grow as the square of that, so "
        "smaller divisions or a shorter horizon would help, as would --discovery dantzig-wolfe if "
        "few of those rows bind",
        number_short(ceil(survey->numbers / 1e6), 6).text, number_short(MOST_SLOPES / 1e6, 6).text,
        member_name(central, survey->largest),
        number_grouped(central->members[survey->largest].row_count).text);
}

void survey_free(Survey *survey)
{
    interior_free(survey->own);
    free(survey->unit);
    free(survey->order);
    *survey = (Survey){0};
}
