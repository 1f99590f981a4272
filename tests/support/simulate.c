#include "tests/support/simulate.h"

#include "central/central.h"
#include "common/memory.h"
#include "common/structure/split.h"
#include "division/division.h"

typedef struct {
    Split *split;
    Post post;
    Division **divisions;
} Stage;

static void serve(void *context, int party)
{
    Stage *stage = context;
    Message invitation;
    if (stage->divisions[party]) {
        division_serve(stage->divisions[party]);
    } else if (post_take(&stage->post, party, CENTRAL, &invitation)) {
        stage->divisions[party] = division_create(&invitation, split_part(stage->split, party - 1),
                                                  "part", &stage->post, INFINITY);
        division_join(stage->divisions[party]);
        message_free(&invitation);
    }
}

static void enter_plan(Model *whole, const Names *variables, const double *values, double *x)
{
    for (int j = 0; j < variables->count; j++)
        x[names_find(&whole->columns, word_of(names_get(variables, j)))] = values[j];
}

Simulation simulate(Model *model, const Blocks *blocks, Settings settings)
{
    int parties = blocks->names.count + 1, *rank_of = NEW(int, parties), n = model->columns.count;
    Transport transport = transport_open(false);
    Error error = {0};
    Stage stage = {split_create(model, blocks),
                   post_open(&transport, parties, rank_of, false, &error),
                   NEW(Division *, parties)};
    stage.post.serve = serve;
    stage.post.context = &stage;
    Firm firm = split_firm(stage.split);
    Simulation run = {central_run(&firm, &settings, &stage.post, INFINITY, (Progress){0}), 0,
                      NEW(double, n)};
    run.objective = model_sign(model) * run.result.objective + model->constant;
    while (post_pump(&stage.post, INFINITY))
        continue;
    double *values = NEW(double, 2 * n);
    if (run.result.own)
        enter_plan(model, &firm.model.columns, run.result.own, run.x);
    for (int party = 1; party < parties; party++) {
        if (division_plan(stage.divisions[party], values, values + n))
            enter_plan(model, &division_model(stage.divisions[party])->columns, values, run.x);
        division_free(stage.divisions[party]);
    }
    free(values);
    free((void *)stage.divisions);
    firm_free(&firm);
    post_close(&stage.post);
    split_free(stage.split);
    free(rank_of);
    return run;
}

void simulation_free(Simulation *simulation)
{
    result_free(&simulation->result);
    free(simulation->x);
}
