#include "central/discovery/newton/survey.h"

#include "central/discovery/own_stake.h"
#include "common/base/memory.h"
#include "common/base/number.h"

static void add_size(Survey *survey, SchurSize size)
{
    survey->work += size.work;
    survey->numbers += size.numbers;
}

typedef struct {
    const Central *central;
    Survey *survey;
    Program pattern; /* a column for each division, with the rows that it can move */
    double most;     /* numbers, in one division */
} Surveying;

static Message ask_for_size(void *context, int d)
{
    (void)context;
    (void)d;
    return (Message){MESSAGE_SURVEY};
}

static bool take_size(void *context, int d, Message *answer)
{
    Surveying *surveying = context;
    Survey *survey = surveying->survey;
    const Size *size = &answer->size;
    add_size(survey, (SchurSize){.work = size->work, .numbers = size->numbers});
    survey->cost += size->cost;
    survey->slopes += size->slopes;
    if (size->numbers > surveying->most) {
        survey->largest = d;
        surveying->most = size->numbers;
    }
    Sparse sizes = member_to_shared(&surveying->central->members[d], &size->sizes);
    program_add_column(&surveying->pattern, 0, RANGE_FREE);
    FOR_ENTRIES (e, sizes) {
        survey->unit[e->index] = larger(survey->unit[e->index], fabs(e->value));
        program_put(&surveying->pattern, e->index, 1);
    }
    sparse_free(&sizes);
    return true;
}

static void set_up_own_share(const Program *firm, Survey *survey)
{
    for (const Column *c = firm->columns; c && c < firm->columns + firm->column_count; c++)
        if (range_is_point(c->range))
            survey->cost += c->cost * c->range.lower;
    survey->stake = own_stake_create(firm, survey->unit);
    survey->own = interior_create(survey->stake);
    add_size(survey, interior_size(survey->own));
}

/* At worst each division's slopes are dense, and their sum has the pattern of P P'. */
static void add_size_of_sum(Survey *survey, const Program *pattern)
{
    Schur *sum = schur_create(pattern, pattern->row_count);
    add_size(survey, schur_size(sum));
    survey->order = schur_order(sum);
    schur_free(sum);
}

bool survey_take(Inquiry *inquiry, Survey *survey)
{
    const Program *firm = &inquiry->master->firm;
    *survey = (Survey){.unit = NEW(double, firm->row_count)};
    Surveying surveying = {.central = inquiry->central, .survey = survey};
    for (int i = 0; i < firm->row_count; i++)
        program_add_row(&surveying.pattern, RANGE_FREE);
    inquiry->estimate = NO_ESTIMATE;
    bool ok = inquiry_round(inquiry, ROUND_WITHIN_STEP,
                            &(Poll){.context = &surveying,
                                    .question = ask_for_size,
                                    .answers = ONLY(MESSAGE_SIZE),
                                    .take = take_size});
    if (ok)
        set_up_own_share(firm, survey);
    if (ok && survey->numbers <= MOST_SLOPES)
        add_size_of_sum(survey, &surveying.pattern);
    program_free(&surveying.pattern);
    return ok;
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
    own_stake_free(&survey->stake);
    free(survey->unit);
    free(survey->order);
    *survey = (Survey){0};
}
