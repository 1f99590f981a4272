/* The inside of the audit. */
#pragma once

#include "report/audit/audit.h"
#include "report/audit/sums.h"

/* Rows on which a remainder gives away one other division's use. */
typedef struct {
    json_t *list, *hidden; /* those that it did give away, and those that masks hid */
    int count;
    int if_open, unavoidable; /* how many it would without masks, and how many the role needs */
    int figures;              /* of the others: each use that is not zero */
} Exposure;

/* What the central unit has heard of one division's best value, in the first plan. */
typedef struct {
    int resources;
    double *v;     /* [resources] the prices that the division holds */
    Sparse *asked; /* the prices at which it gave its best plan */
    int asked_count;
    Proposals points;
    bool costless, closed; /* no later answer is about the same function */
} Forecast;

/* Takes each message between the two. */
void forecast_learn(Forecast *forecast, const Message *message);
/* How far apart the bounds on that value lie, at prices that were never asked; null if there are
 * too few. Frees the forecast. */
json_t *forecast_finish(Forecast *forecast, bool wanted);

/* Keeps a proposal that carries the true cost, unless it is known or there are enough. */
void rates_learn(Proposals *seen, const Proposal *proposal);

typedef struct {
    const Names *resources;
    double sign;           /* -1 if the firm maximises */
    const SumReader *sums; /* if the proposals are sums; else NULL */
    char *const *party_names;
} RateSearch;

/* The rates of cost to use that the proposals and their differences give away. */
json_t *rates_find(const Proposals *seen, const RateSearch *search);

typedef struct {
    const Archive *archive;
    AuditScope scope;
    int parties;
    char **names;        /* by party, as far as the transcripts tell */
    Exposure *exposures; /* by party, if the central unit's transcript is at hand; else NULL */
    bool sealed;
} Auditor;

/* Each adds "knows", "can_deduce" and "never_saw" to a party's entry. */
void audit_central(const Auditor *auditor, const Transcript *transcript, json_t *entry);
void audit_division(const Auditor *auditor, const Transcript *transcript, json_t *entry);
/* Follows the remainders, by the turns and the reports in the central unit's transcript. */
Exposure *find_exposures(const Auditor *auditor, const Transcript *central);

/* Adds a sentence to one of an entry's lists. */
void audit_say(json_t *entry, const char *list, const char *format, ...) PRINTF_LIKE(3);
