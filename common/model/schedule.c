#include "common/model/schedule.h"

#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/model/settings.h"

int schedule_last_period(const Schedule *schedule)
{
    return schedule->count > 0 ? schedule->changes[schedule->count - 1].period : 0;
}

static void replace(double *number, double change)
{
    *number = isnan(change) ? *number : change;
}

/* Each kind of shock has numbers of its own, so that adding one kind does not change another. */
static Random stream_of(const Schedule *schedule, ShockKind kind, int party, int period)
{
    Random random = {(uint64_t)schedule->seed + ((uint64_t)kind << 32)};
    random.state = random_next(&random) + (uint64_t)party;
    random.state = random_next(&random) + (uint64_t)period;
    random.state = random_next(&random);
    return random;
}

static bool strikes(const Schedule *schedule, ShockKind kind)
{
    return schedule->shock > 0 && (schedule->shock_on >> kind & 1);
}

static void strike_costs(const Schedule *schedule, Program *program, Random random)
{
    for (int j = 0; j < program->column_count; j++)
        program->columns[j].cost *= 1 + random_real(&random, -schedule->shock, schedule->shock);
}

/* Equalities share one factor, since they often have to add up. */
static void strike_rows(const Schedule *schedule, Program *program, int rows, Random random)
{
    double common = 1 + random_real(&random, -schedule->shock, schedule->shock);
    for (Range *row = program->rows; row < program->rows + rows; row++) {
        double own = 1 + random_real(&random, -schedule->shock, schedule->shock);
        double factor = row->lower == row->upper ? common : own;
        *row = (Range){factor * row->lower, factor * row->upper};
    }
}

Program schedule_program(const Schedule *schedule, const Program *original, int rows, int party,
                         int period)
{
    Program program = program_copy(original);
    int n = program.column_count;
    for (int c = 0; c < schedule->count && schedule->changes[c].period <= period; c++) {
        Change change = schedule->changes[c];
        Range *range = change.variable < n ? &program.columns[change.variable].range
                                           : &program.rows[change.variable - n];
        replace(&range->lower, change.range.lower);
        replace(&range->upper, change.range.upper);
        if (change.variable < n)
            replace(&program.columns[change.variable].cost, change.cost);
    }
    bool is_central = party == 0;
    ShockKind limits = is_central ? SHOCK_RESOURCES : SHOCK_LIMITS;
    if (strikes(schedule, limits) && program.row_count > 0)
        strike_rows(schedule, &program, is_central ? program.row_count : rows,
                    stream_of(schedule, limits, party, period));
    if (strikes(schedule, SHOCK_COSTS))
        strike_costs(schedule, &program, stream_of(schedule, SHOCK_COSTS, party, period));
    return program;
}

static double if_new(double now, double next)
{
    return now == next ? NAN : next;
}

static bool find_change(const Program *now, const Program *next, int k, Change *change)
{
    Range from = program_range(now, k), to = program_range(next, k);
    change->variable = k;
    change->range = (Range){if_new(from.lower, to.lower), if_new(from.upper, to.upper)};
    change->cost =
        k < now->column_count ? if_new(now->columns[k].cost, next->columns[k].cost) : NAN;
    return !isnan(change->range.lower) || !isnan(change->range.upper) || !isnan(change->cost);
}

bool program_update(Program *now, const Program *next)
{
    bool differs = false;
    for (int k = 0; !differs && k < now->column_count + now->row_count; k++)
        differs = find_change(now, next, k, &(Change){0});
    for (int j = 0; j < now->column_count; j++) {
        now->columns[j].cost = next->columns[j].cost;
        now->columns[j].range = next->columns[j].range;
    }
    for (int i = 0; i < now->row_count; i++)
        now->rows[i] = next->rows[i];
    return differs;
}

Schedule schedule_unfold(const Schedule *schedule, const Program *original, int rows, int party,
                         int periods)
{
    Schedule all = {0};
    Program now = program_copy(original);
    for (Change change = {.period = 1}; change.period <= periods; change.period++) {
        Program next = schedule_program(schedule, original, rows, party, change.period);
        for (int k = 0; k < now.column_count + now.row_count; k++)
            if (find_change(&now, &next, k, &change))
                APPEND(all.changes, all.count, change);
        program_free(&now);
        now = next;
    }
    program_free(&now);
    return all;
}

void schedule_free(Schedule *schedule)
{
    free(schedule->changes);
    *schedule = (Schedule){0};
}

void schedule_apply(const Schedule *schedule, Program *program, int rows, int party, int period)
{
    Program next = schedule_program(schedule, program, rows, party, period);
    program_update(program, &next);
    program_free(&next);
}
