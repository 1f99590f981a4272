#include "runtime/output/party_outputs.h"

#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "common/input/formats/json.h"
#include "common/model/serial.h"
#include "proto/record/times.h"
#include "proto/record/transcript.h"
#include "report/run/accounts.h"
#include "report/run/books.h"
#include "report/run/market.h"
#include "report/run/truth.h"
#include "runtime/output/provenance.h"

/* The central unit's plan: its own activities. */
static bool central_plan(const Run *run, double *value, double *revised_price)
{
    const Program *program = &run->firm->model.program;
    for (int j = 0; run_holds_plans(run) && j < program->column_count; j++) {
        Sum price = {0, 0};
        sum_add(&price, program->columns[j].cost);
        FOR_COLUMN (e, program, j)
            sum_add(&price, -run_in_sense(run, run->result.prices[e->index]) * e->value);
        value[j] = run->result.own[j];
        revised_price[j] = sum_clean(price);
    }
    return run_holds_plans(run);
}

static void keep_plan(const Run *run, const Division *division, PartyOutput *party_output)
{
    const Names *variables =
        division ? &division_model(division)->columns : &run->firm->model.columns;
    double *value = NEW(double, variables->count), *price = NEW(double, variables->count);
    if (division ? division_plan(division, value, price) : central_plan(run, value, price)) {
        party_output->variables = names_copy(variables);
        party_output->value = value;
        party_output->revised_price = price;
    } else {
        free(value);
        free(price);
    }
}

static void keep_periods(const LocalDivisions *local, const Run *run, const Division *division,
                         PartyOutput *party_output)
{
    const Model *model = division ? division_model(division) : &run->firm->model;
    party_output->period_count = division ? division_periods(division) : run->result.period_count;
    party_output->periods = NEW(double *, party_output->period_count);
    for (int t = 0; t < party_output->period_count; t++) {
        const double *plan =
            division ? division_period_plan(division, t + 1) : run->result.periods[t].own;
        party_output->periods[t] = plan ? COPY(plan, model->columns.count) : NULL;
    }
    Schedule changes = division ? division_changes(division)
                                : schedule_unfold(&local->job->input.schedule, &model->program, 0,
                                                  CENTRAL, party_output->period_count);
    changes_csv(&changes, model, &party_output->changes);
    schedule_free(&changes);
}

static void keep_margins(const LocalDivisions *local, const Run *run, const Division *division,
                         PartyOutput *party_output)
{
    Part central = division ? (Part){0} : (Part){run->firm->model, 0};
    const Part *part = division ? division_first_part(division) : &central;
    Margins margins = division ? division_margins(division)
                               : (Margins){run->result.prices, party_output->revised_price};
    margins_csv(part, party_output->value, margins.duals, &party_output->margins);
    for (int i = 0; margins.duals && i < part->private_rows; i++)
        names_add(&party_output->rows, word_of(names_get(&part->model.rows, i)));
    if (margins.duals)
        party_output->duals = COPY(margins.duals, part->model.columns.count + part->private_rows);
    if (division && margins.prices && local->keeps_books) {
        Standing standing = {.part = part,
                             .x = party_output->value,
                             .prices = margins.prices,
                             .roles = &margins.roles,
                             .goals = &margins.goals};
        books_accounts_csv(party_output->name, &standing, &party_output->accounts);
        books_trade_csv(&standing, &party_output->trade);
        if (job_is_meeting(local->job)) {
            books_print(&standing, &party_output->statement);
            party_output->books = books_json(&standing);
        }
    }
    if (local->traces_demand && margins.duals && margins.prices)
        market_format(part, margins.prices, party_output->value,
                      buffer_text(&party_output->changes), &party_output->market);
}

static void keep_transcript(const LocalDivisions *local, const Run *run, int party,
                            PartyOutput *party_output)
{
    const Job *job = local->job;
    struct Tape *tape = &local->post->tapes[party];
    TranscriptHeader header = {.party = party_output->name,
                               .number = party,
                               .divisions = job->parties - 1,
                               .rank = job->transport.rank,
                               .housemates = local->expected - (job->transport.rank != 0),
                               .isolated = run->isolated};
    transcript_format(&header, &tape->records, tape->count, &party_output->transcript);
    buffer_free(&tape->records);
}

/* A division that was cut from a whole model has read no file of its own. */
static void keep_provenance(const Job *job, const Division *division, PartyOutput *party_output)
{
    Names files = {0};
    if (job->input.kind != INPUT_WHOLE)
        names_add(&files, word_of(division_path(division)));
    json_t *provenance = provenance_json(NULL, &files);
    Pivots pivots = division_pivots(division);
    json_object_set_new(provenance, "pivots",
                        json_pack("{sIsIsIsIsI}", "opening", (json_int_t)pivots.opening, "proof",
                                  (json_int_t)pivots.proof, "ties", (json_int_t)pivots.ties, "turn",
                                  (json_int_t)pivots.turn, "tie_test",
                                  (json_int_t)pivots.tie_test));
    json_print(provenance, 2, &party_output->provenance);
    json_decref(provenance);
    names_free(&files);
}

void party_outputs_keep(const LocalDivisions *local, Run *run)
{
    for (int party = 0; party < run->parties; party++) {
        const Division *division = local->divisions[party];
        if (party == CENTRAL ? local->job->transport.rank != 0 : !division)
            continue;
        PartyOutput *party_output = &run->party_outputs[party];
        party_output->name = string_copy(division ? division_name(division) : CENTRAL_NAME);
        party_output->is_local = true;
        keep_plan(run, division, party_output);
        if (local->keeps_history && party_output->value)
            keep_periods(local, run, division, party_output);
        if (local->keeps_margins && party_output->value)
            keep_margins(local, run, division, party_output);
        if (division && party == local->claimant && party_output->value &&
            division_margins(division).prices)
            party_output->truth =
                truth_find(&local->claimed, local->job->input.parts[party - 1], party_output->value,
                           division_margins(division).prices);
        /* A part of a whole model gets no folder unless it has a plan to put there. */
        bool has_folder = party_output->value || local->job->input.kind != INPUT_WHOLE;
        if (division && has_folder && local->job->options->output.out)
            keep_provenance(local->job, division, party_output);
        if (local->post->tapes)
            keep_transcript(local, run, party, party_output);
    }
    const Post *post = local->post;
    for (int e = 0; local->job->options->output.trace && post->tapes && e < post->event_count; e++)
        times_add(&run->party_outputs[post->events[e].party].times, &post->events[e]);
}

static void put_party_output(Buffer *serialised, int party, const PartyOutput *party_output,
                             bool plan, bool transcript)
{
    int head[] = {party, plan && party_output->value};
    SERIAL_PUT(serialised, head);
    serial_put_buffer(serialised, transcript ? &party_output->transcript : &(Buffer){0});
    if (!head[1])
        return;
    size_t size = (size_t)party_output->variables.count * sizeof(double);
    serial_put_buffer(serialised, &party_output->market);
    serial_put_names(serialised, &party_output->variables);
    buffer_add(serialised, party_output->value, size);
    buffer_add(serialised, party_output->revised_price, size);
}

static void take_party_output(const char **at, Run *run)
{
    int head[2];
    SERIAL_TAKE(at, head);
    PartyOutput *party_output = &run->party_outputs[head[0]];
    party_output->name = string_copy(run_party_name(run, head[0]));
    party_output->transcript = serial_take_buffer(at);
    if (!head[1])
        return;
    party_output->market = serial_take_buffer(at);
    party_output->variables = serial_take_names(at);
    party_output->value = serial_take_array(at, party_output->variables.count, sizeof(double));
    party_output->revised_price =
        serial_take_array(at, party_output->variables.count, sizeof(double));
}

void party_outputs_gather(Job *job, Run *run, bool plans, bool transcripts)
{
    Buffer mine = {0}, all = {0};
    for (int party = 0; job->transport.rank != 0 && party < run->parties; party++)
        if (run->party_outputs[party].is_local)
            put_party_output(&mine, party, &run->party_outputs[party], plans, transcripts);
    bool whole = transport_gather(&job->transport, mine.data, mine.size, &all, job_patience(job));
    for (const char *at = all.data; whole && all.size > 0 && at < all.data + all.size;)
        take_party_output(&at, run);
    run->has_all_plans = whole && plans;
    buffer_free(&mine);
    buffer_free(&all);
}
