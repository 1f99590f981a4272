#include "central/delegation/reports.h"

Reports reports_open(Central *central, Endings *endings)
{
    *endings = (Endings){0};
    return (Reports){.central = central,
                     .endings = endings,
                     .adder = is_sealed(central) ? adder_open(central, 1, 1) : (Adder){0}};
}

MessageType reports_type(const Central *central)
{
    return is_sealed(central) ? MESSAGE_REPORT_TERM : MESSAGE_REPORT;
}

static void keep_report(Central *central, int d, Message *message)
{
    DivisionResult *division = &central->result.divisions[d];
    Member *member = &central->members[d];
    division->cost = message->report.cost;
    sparse_free(&division->use);
    division->use = member_to_shared(member, &message->report.use);
    message_free(&member->report);
    member->report = *message;
}

bool reports_take(Reports *reports, int d, Message *message)
{
    if (is_sealed(reports->central)) {
        bool ok = adder_take(&reports->adder, d, &message->term);
        message_free(message);
        return ok;
    }
    reports->endings->count[message->report.ending]++;
    keep_report(reports->central, d, message);
    return true;
}

/* The largest residual is at most their sum, and at most TOL_CHECK if nobody has said otherwise. */
static void keep_sum(Reports *reports, const Figures *sum)
{
    Central *central = reports->central;
    central->result.summed.cost = sum->columns.items->cost;
    sparse_free(&central->result.summed.use);
    central->result.summed.use = sparse_copy(&sum->columns.items->use);
    bool rows_hold = sum->tallies[TALLY_BREAKS_ROWS] == 0;
    sparse_free(&central->summed.terms);
    central->summed = (Report){.terms = sparse_copy(&sum->columns.items->terms),
                               .residual = rows_hold ? smaller(sum->miss, TOL_CHECK) : sum->miss,
                               .gap = sum->doubt,
                               .cost_terms = sum->cost_size};
    for (int ending = 0; ending <= ENDING_MIXED; ending++)
        reports->endings->count[ending] +=
            (int)smaller(sum->tallies[TALLY_ENDINGS + ending], central->count);
}

bool reports_close(Reports *reports, bool complete)
{
    if (!is_sealed(reports->central))
        return complete;
    Figures sum = {0};
    bool ok = complete && adder_read(&reports->adder, &sum);
    if (ok)
        keep_sum(reports, &sum);
    proposals_free(&sum.columns);
    adder_close(&reports->adder);
    return ok;
}

bool hear_reports(Central *central, Endings *endings)
{
    Reports reports = reports_open(central, endings);
    bool ok = true;
    for (int d = 0; ok && d < central->count; d++) {
        Message report = {0};
        ok = hear(central, d, ONLY(reports_type(central)), &report) &&
             reports_take(&reports, d, &report);
    }
    return reports_close(&reports, ok);
}

bool hear_report(Central *central, int d)
{
    Message report = {0};
    bool ok = hear(central, d, ONLY(MESSAGE_REPORT), &report);
    if (ok)
        keep_report(central, d, &report);
    return ok;
}
