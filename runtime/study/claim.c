#include "runtime/study/claim.h"

#include "common/input/firm/firm.h"

#include <string.h>

const char *claim_file(const Job *job, const char *division)
{
    const char *claim = job->options->claim;
    if (!claim || job_is_meeting(job))
        return claim;
    size_t length = strlen(division);
    return strncmp(claim, division, length) == 0 && claim[length] == '=' ? claim + length + 1
                                                                         : NULL;
}

bool claim_names_division(Job *job)
{
    const Names *divisions = &job->input.firm.divisions;
    bool is_named = job->transport.rank != 0;
    for (int d = 0; d < divisions->count; d++)
        is_named |= claim_file(job, names_get(divisions, d)) != NULL;
    if (!is_named)
        error_set(job->error, STATUS_INPUT,
                  "--claim needs DIVISION=FILE, and \"%.200s\" names no division",
                  job->options->claim);
    return job_agree(job);
}

static const char *first_missing(const Names *names, Names *among)
{
    for (int j = 0; j < names->count; j++)
        if (names_find(among, word_of(names_get(names, j))) < 0)
            return names_get(names, j);
    return NULL;
}

bool claim_read(const char *path, const Part *actual, Part *claimed, Error *error)
{
    if (!part_read(path, claimed, error))
        return false;
    if (claimed->model.maximise != actual->model.maximise)
        return fail_at(error, path, claimed->model.sense_line,
                       "a claim must have the sense of the true model");
    Names own = names_copy(&actual->model.columns);
    const char *odd = first_missing(&claimed->model.columns, &own);
    if (!odd)
        odd = first_missing(&actual->model.columns, &claimed->model.columns);
    names_free(&own);
    return !odd ||
           fail_at(error, path, 0,
                   "a claim must have the true model's variables, and only one of them has %s",
                   odd);
}
