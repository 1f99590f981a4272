/* What the central unit knows at the end of a run. Costs, bounds and prices are those of a
 * minimisation without the firm's constant, and vectors are numbered by shared row. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/labels.h"
#include "common/model/program.h"
#include "common/model/settings.h"

/* What a shared row is to a division in its turn. */
typedef enum {
    ROLE_PRICED,   /* it pays the price, and is otherwise free */
    ROLE_SETTLED,  /* it takes exactly what remains */
    ROLE_AT_MOST,  /* it owns the slack: use <= remainder */
    ROLE_AT_LEAST, /* it owns the slack: use >= remainder */
} Role;

extern const char *const role_names[];

typedef struct {
    int r, m0;     /* the paper's r_j and m_0j */
    int tie_goals; /* of the goals, those that the division had to ask for */
    int weights;   /* independent weights that it was given */
    int remembered;
    double cost;
    Labels touches; /* each shared row that it touches, with its Role */
    Sparse goals;
    Sparse use; /* as it reported */
} DivisionResult;

enum { TRACKED_PRICES = 24 };

typedef enum {
    ROUND_PRICES,
    ROUND_QUOTAS,
    ROUND_STEP,        /* the first of one of Newton's steps */
    ROUND_WITHIN_STEP, /* any other of his */
    ROUND_CROSSOVER,
    ROUND_ADMM,
    ROUND_PULL, /* of a price rule, with a weight */
} RoundKind;

/* What a mechanism makes of its own progress. It proves nothing, and each part may be NAN. */
typedef struct {
    double cost;
    double gap; /* relative */
    /* In ADMM's rounds: */
    double worst_row;    /* the largest miss of a shared row, as the proof measures it */
    double price_change; /* the step of the prices, beside their size */
} Estimate;

#define NO_ESTIMATE ((Estimate){.cost = NAN, .gap = NAN})

/* The plan that a method has after a round, as an observer judges it. */
typedef struct {
    bool is_known;
    bool lacks_divisions; /* in ADMM, no message holds their costs */
    double cost;
    double miss; /* of the worst shared row, beside its limit or 1 */
} RoundPlan;

typedef struct {
    RoundKind kind;
    RoundPlan plan;
    bool tie_break;
    Range bounds; /* on the optimum */
    Estimate estimate;
    long long bytes;
    bool priced; /* it asked with the firm's own costs, at these prices of the first rows */
    double prices[TRACKED_PRICES];
} Round;

/* How far a verdict's proof is from exact. Each is relative, and passes up to TOL_CHECK. */
typedef struct {
    double shared, private_rows, gap;
} Residuals;

/* One period of a simulation, as the central unit saw it. */
typedef struct {
    Status status;    /* STATUS_OK if all rows hold */
    bool proved;      /* and the total meets the dual bound */
    double objective; /* NAN if some party had no plan */
    bool replanned;
    int rounds;
    Sparse broken;
    Sparse prices;            /* in force at its end */
    double *own;              /* the central unit's activities, or NULL */
    int repairs;              /* divisions that the return lap asked */
    int fallbacks;            /* of its replan, as `recovery` tells */
    char *recovery, *message; /* or NULL. The message says why a replan found no plan. */
} Period;

void period_free(Period *period);

/* How the prices were found. */
typedef struct {
    DiscoveryKind discovery, tie_discovery; /* what found the plan, and what broke its ties */
    Round *rounds;
    int round_count;
    int rule_rounds;            /* the first so many were a price rule's */
    double work;                /* as far as the central unit can tell */
    long long crossover_pivots; /* of the central unit's master */
} SearchResult;

/* How the plan was handed over. Each DivisionResult has the rest. */
typedef struct {
    int *order;       /* NULL unless the divisions took turns */
    Sparse start;     /* d_0 less the central unit's own use */
    int withdrawn;    /* goals of a delegation that was replaced */
    int fewest_goals; /* no order needs fewer for this plan */
    int tie_prices;   /* shared rows with a price that breaks ties */
} DelegationResult;

/* Under seal, where each division's cost, use and goals are zero: the sums of their reports. */
typedef struct {
    double cost;
    Sparse use;
} SummedResult;

typedef struct {
    /* The verdict, and its proof. */
    Status status;
    Buffer message;        /* in words */
    bool is_near;          /* at STATUS_OK: within --gap, and not proved optimal */
    bool stopped;          /* at STATUS_LIMIT, by its budget */
    double objective;      /* of the divisions' plans; NAN if there are none */
    double best_objective; /* at STATUS_LIMIT: of the feasible plan that they hold all the same, or
                              NAN */
    Range bounds;
    Residuals residuals; /* of the divisions' plans, if there are any */
    double gap;          /* between their cost and the dual bound */
    Sparse broken;       /* by how much each shared row is broken, or at fault */
    Buffer recovery;     /* what was done about rounding, if anything */
    int fallbacks;       /* how often a method needed another's help, as `recovery` tells */

    /* The plan. */
    double *prices; /* v, or NULL if none were found */
    double *own;    /* the levels of the central unit's own activities, with the prices */
    DivisionResult *divisions;
    int division_count;
    SummedResult summed;

    SearchResult search;
    DelegationResult delegation;
    Period *periods; /* of a simulation; all else describes its first plan */
    int period_count;
} Result;

/* The independent numbers by which a division, or all of them, were told what to do. */
int result_dictated_to(const DivisionResult *division);
int result_dictated(const Result *result);
/* All but the periods, for a firm of that shape. The caller frees it. */
Result result_copy(const Result *result, const Program *firm);
/* Each shared row's total use: the central unit's own, and what the divisions reported. The caller
 * frees it. */
Total *result_total_use(const Result *result, const Program *firm);
void result_free(Result *result);
