#include "runtime/holdings.h"

#include "common/memory.h"
#include "common/parcel.h"
#include "common/structure/firm.h"
#include "proto/transcript.h"

/* The central unit's plan: its own activities. */
static bool central_plan(const Run *run, double *value, double *revised_price)
{
    const Program *program = &run->firm->model.program;
    for (int j = 0; run_has_plans(run) && j < program->column_count; j++) {
        Sum price = {0, 0};
        sum_add(&price, program->columns[j].cost);
        FOR_COLUMN (e, program, j)
            sum_add(&price, -run_in_sense(run, run->result.prices[e->index]) * e->value);
        value[j] = run->result.own[j];
        revised_price[j] = sum_clean(price);
    }
    return run_has_plans(run);
}

static void keep_plan(const Run *run, const Division *division, Holding *holding)
{
    const Names *variables =
        division ? &division_model(division)->columns : &run->firm->model.columns;
    double *value = NEW(double, variables->count), *price = NEW(double, variables->count);
    if (division ? division_plan(division, value, price) : central_plan(run, value, price)) {
        holding->variables = names_copy(variables);
        holding->value = value;
        holding->revised_price = price;
    } else {
        free(value);
        free(price);
    }
}

static void keep_periods(const Guests *guests, const Run *run, const Division *division,
                         Holding *holding)
{
    const Model *model = division ? division_model(division) : &run->firm->model;
    holding->period_count = division ? division_periods(division) : run->result.period_count;
    holding->periods = NEW(double *, holding->period_count);
    for (int t = 0; t < holding->period_count; t++) {
        const double *plan =
            division ? division_period_plan(division, t + 1) : run->result.periods[t].own;
        holding->periods[t] = plan ? COPY(plan, model->columns.count) : NULL;
    }
    Schedule changes = division ? division_changes(division)
                                : schedule_unfold(&guests->job->input.schedule, &model->program, 0,
                                                  CENTRAL, holding->period_count);
    changes_csv(&changes, model, &holding->changes);
    schedule_free(&changes);
}

static void keep_transcript(const Guests *guests, const Run *run, int party, Holding *holding)
{
    const Job *job = guests->job;
    struct Tape *tape = &guests->post->tapes[party];
    TranscriptHeader header = {.party = holding->name,
                               .number = party,
                               .divisions = job->parties - 1,
                               .rank = job->transport.rank,
                               .housemates = guests->expected - (job->transport.rank != 0),
                               .isolated = run->isolated};
    transcript_format(&header, &tape->records, tape->count, &holding->transcript);
    buffer_free(&tape->records);
}

void holdings_keep(const Guests *guests, Run *run)
{
    for (int party = 0; party < run->parties; party++) {
        const Division *division = guests->divisions[party];
        if (party == CENTRAL ? guests->job->transport.rank != 0 : !division)
            continue;
        Holding *holding = &run->holdings[party];
        holding->name = string_copy(division ? division_name(division) : CENTRAL_NAME);
        holding->is_guest = true;
        keep_plan(run, division, holding);
        if (guests->keeps_history && holding->value)
            keep_periods(guests, run, division, holding);
        if (guests->post->tapes)
            keep_transcript(guests, run, party, holding);
    }
}

static void put_holding(Buffer *parcel, int party, const Holding *holding, bool plan,
                        bool transcript)
{
    int head[] = {party, plan && holding->value};
    PARCEL_PUT(parcel, head);
    parcel_put_buffer(parcel, transcript ? &holding->transcript : &(Buffer){0});
    if (!head[1])
        return;
    size_t size = (size_t)holding->variables.count * sizeof(double);
    parcel_put_names(parcel, &holding->variables);
    buffer_add(parcel, holding->value, size);
    buffer_add(parcel, holding->revised_price, size);
}

static void take_holding(const char **at, Run *run)
{
    int head[2];
    PARCEL_TAKE(at, head);
    Holding *holding = &run->holdings[head[0]];
    holding->name = string_copy(run_party_name(run, head[0]));
    holding->transcript = parcel_take_buffer(at);
    if (!head[1])
        return;
    holding->variables = parcel_take_names(at);
    holding->value = parcel_take_array(at, holding->variables.count, sizeof(double));
    holding->revised_price = parcel_take_array(at, holding->variables.count, sizeof(double));
}

void holdings_gather(Job *job, Run *run, bool plans, bool transcripts)
{
    Buffer mine = {0}, all = {0};
    for (int party = 0; job->transport.rank != 0 && party < run->parties; party++)
        if (run->holdings[party].is_guest)
            put_holding(&mine, party, &run->holdings[party], plans, transcripts);
    bool whole = transport_gather(&job->transport, mine.data, mine.size, &all, job_patience(job));
    for (const char *at = all.data; whole && all.size > 0 && at < all.data + all.size;)
        take_holding(&at, run);
    run->has_all_plans = whole && plans;
    buffer_free(&mine);
    buffer_free(&all);
}
