/* hierplan predict */
#include "cli/commands/commands.h"
#include "cli/simgrid.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "proto/record/times.h"
#include "report/study/prediction.h"
#include "runtime/output/folder.h"

#include <string.h>

typedef struct {
    double *values;
    int count;
} Amounts;

/* Each item is read as `run` reads the option of that name. */
static bool parse_amounts(const char *name, const char *list, Amounts *amounts, Error *error)
{
    const Option *option = option_find(COMMAND_RUN, name, error);
    for (const char *rest = list;; rest++) {
        Options one = options_create(COMMAND_RUN);
        char *item = string_slice(rest, strcspn(rest, ","));
        rest += strlen(item);
        bool ok = option_set(option, item, &one, error);
        free(item);
        APPEND(amounts->values, amounts->count, larger(one.network.latency, one.network.bandwidth));
        if (!ok || !*rest)
            return ok;
    }
}

typedef struct {
    const Options *options;
    Amounts latencies, bandwidths;
    Error *error;
} Question;

typedef struct {
    Event *events;
    int count, parties;
} Trace;

static bool read_trace(const char *folder, const json_t *run, Trace *trace, Error *error)
{
    const json_t *divisions = json_object_get(run, "divisions");
    trace->parties = (int)json_array_size(divisions) + 1;
    bool ok =
        trace->parties > 1 || fail_at(error, folder, 0, "this is not a whole result of hierplan");
    for (int party = 0; ok && party < trace->parties; party++) {
        const char *name = party == CENTRAL
                               ? CENTRAL_NAME
                               : json_text_at(json_array_get(divisions, (size_t)party - 1), "name");
        char *path = string_format("%s/%s/" TIMES_FILE, folder, name);
        ok = path_is_file(path)
                 ? times_read(path, party, trace->parties, &trace->events, &trace->count, error)
                 : fail_at(error, folder, 0,
                           "there are no computing times of %s; since release 1.2.0, --out RUN "
                           "--trace keeps them in each party's folder",
                           name);
        free(path);
    }
    return ok &&
           (ledger_predict(trace->events, trace->count, trace->parties, (Network){0, INFINITY},
                           &(Duration){0}) ||
            fail_at(error, folder, 0, "the parties' times are cut short, or are not of one run"));
}

static void predict_on_networks(const Question *question, const Trace *trace, json_t *predictions)
{
    for (int l = 0; l < question->latencies.count; l++) {
        for (int b = 0; b < question->bandwidths.count; b++) {
            Network network = {question->latencies.values[l], question->bandwidths.values[b]};
            Duration duration;
            ledger_predict(trace->events, trace->count, trace->parties, network, &duration);
            json_array_append_new(predictions, prediction_json(duration, network, NULL));
        }
    }
}

static bool predict_run(const Question *question, const char *folder, const json_t *run,
                        json_t *runs)
{
    const char *platform = question->options->network.platform;
    Trace trace = {0};
    Duration duration;
    json_t *predictions = json_array();
    bool ok = read_trace(folder, run, &trace, question->error);
    if (ok && !platform)
        predict_on_networks(question, &trace, predictions);
    if (ok && platform)
        ok = simgrid_predict(platform, trace.events, trace.count, trace.parties, &duration,
                             question->error);
    if (ok && platform)
        json_array_append_new(predictions,
                              prediction_json(duration, (Network){NAN, NAN}, platform));
    json_array_append_new(runs, json_pack("{ss si so}", "label", json_text_at(run, "label"),
                                          "hosts", trace.parties, "predictions", predictions));
    free(trace.events);
    return ok;
}

/* A comparison, or a simulation of several methods, has a folder for each run. */
static bool predict_all(const Question *question, json_t *out)
{
    const char *folder = question->options->subject;
    char *path = path_join(folder, RESULT_FILE);
    json_t *result = json_read(path, question->error), *runs = json_object_get(result, "runs");
    bool ok = result && (runs || predict_run(question, folder, result, out));
    for (size_t r = 0; ok && r < json_array_size(runs); r++) {
        const json_t *run = json_array_get(runs, r);
        char *own = path_join(folder, json_text_at(run, "label"));
        ok = predict_run(question, own, run, out);
        free(own);
    }
    json_decref(result);
    free(path);
    return ok;
}

Status command_predict(const Options *options, Buffer *output, Error *error)
{
    Question question = {options, .error = error};
    json_t *runs = json_array();
    json_t *all = json_pack("{si so}", "format", PREDICTION_FORMAT, "runs", runs);
    if (options->network.platform && (options->network.latencies || options->network.bandwidths))
        error_set(error, STATUS_INPUT,
                  "a platform has its own latencies and bandwidths, so give one or the other");
    bool ok = error->status == STATUS_OK &&
              parse_amounts("--latency", options_completed(options).network.latencies,
                            &question.latencies, error) &&
              parse_amounts("--bandwidth", options_completed(options).network.bandwidths,
                            &question.bandwidths, error) &&
              predict_all(&question, runs);
    if (ok && options->output.json)
        json_print(all, 4, output);
    else if (ok)
        (options->output.csv ? predictions_csv : predictions_print)(all, output);
    json_decref(all);
    free(question.latencies.values);
    free(question.bandwidths.values);
    return error->status;
}
