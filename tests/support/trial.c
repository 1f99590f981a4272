#include "tests/support/trial.h"

#include "common/base/memory.h"
#include "runtime/host.h"
#include "runtime/placement.h"

Trial trial_run(Model *model, const Blocks *blocks, Settings settings)
{
    Options options = options_create(COMMAND_LIBRARY);
    Job job = {&options, transport_alone(), .error = &(Error){0}, .deadline = INFINITY};
    input_cut(model, blocks, &job.input);
    job_prepare(&job);
    job.order = settings.order ? COPY(settings.order, blocks->names.count) : NULL;
    Run run = host_run(&job, (Request){settings});
    Trial trial = {run.result, run_total(&run, run.result.objective),
                   NEW(double, model->columns.count)};
    for (const PartyOutput *h = run.party_outputs; h < run.party_outputs + run.parties; h++)
        for (int j = 0; j < h->variables.count; j++)
            trial.x[names_find(&model->columns, word_of(names_get(&h->variables, j)))] =
                h->value[j];
    run.result = (Result){0};
    run_free(&run);
    job_close(&job);
    return trial;
}

void trial_free(Trial *trial)
{
    result_free(&trial->result);
    free(trial->x);
}
