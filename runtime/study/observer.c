#include "runtime/study/observer.h"

#include "common/base/memory.h"

void observer_add_admm_costs(LocalDivisions *local, bool may_look, Run *run)
{
    Job *job = local->job;
    Sparse own = {0};
    for (int party = 1; may_look && party < job->parties; party++)
        if (local->divisions[party])
            sparse_accumulate(&own, division_admm_costs(local->divisions[party]));
    Buffer all = {0};
    may_look =
        may_look && transport_gather(&job->transport, own.entries,
                                     (size_t)own.count * sizeof(Entry), &all, job_patience(job));
    int rounds = run->result.search.round_count;
    double *costs = NEW(double, rounds);
    const Entry *entries = (const void *)all.data;
    for (size_t k = 0; k < all.size / sizeof(Entry); k++)
        if (entries[k].index < rounds)
            costs[entries[k].index] += entries[k].value;
    for (int r = 0, next = 0; r < rounds; r++) {
        Round *round = &run->result.search.rounds[r];
        if (!round->plan.lacks_divisions)
            continue;
        round->plan.cost += costs[next++];
        round->plan.is_known = may_look;
    }
    free(costs);
    buffer_free(&all);
    sparse_free(&own);
}

void observer_gather_truth(Job *job, Run *run)
{
    struct Found {
        int party;
        Truth truth;
    } own = {0};
    for (int party = 1; party < run->parties; party++)
        if (run->party_outputs[party].truth.is_known)
            own = (struct Found){party, run->party_outputs[party].truth};
    Buffer all = {0};
    if (transport_gather(&job->transport, &own, own.party ? sizeof own : 0, &all,
                         job_patience(job)) &&
        all.size == sizeof own) {
        memcpy(&own, all.data, sizeof own);
        run->party_outputs[own.party].truth = own.truth;
    }
    buffer_free(&all);
}
