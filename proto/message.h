/* The messages between parties. docs/protocol.md describes each of them.
 *
 * Party 0 is the central unit, and the divisions count from 1. Costs and prices are always those of
 * a minimisation. A vector is numbered by the division's own list of resources, except for a
 * remainder, which is numbered by the central unit's. */
#pragma once

#include "common/base/labels.h"
#include "common/base/names.h"
#include "common/newton/interior.h"
#include "proto/crossover.h"
#include "proto/seal/seal.h"

#include "common/admm/party.h"
#include <stddef.h>

enum { PROTOCOL_VERSION = 5, OLDEST_PROTOCOL = 1, CENTRAL = 0 };

typedef enum {
    PHASE_SETUP,
    PHASE_DISCLOSURE,
    PHASE_DISCOVERY,
    PHASE_DELEGATION,
    PHASE_CHECK,
    PHASE_COUNT,
} Phase;

typedef enum {
    MESSAGE_INVITE,
    MESSAGE_JOIN,
    MESSAGE_REFUSE,
    MESSAGE_MODEL,
    MESSAGE_PRICES,
    MESSAGE_PROPOSALS,
    MESSAGE_TIE_BREAK,
    MESSAGE_TIED,
    MESSAGE_TURN,
    MESSAGE_REMAINDER,
    MESSAGE_ASK,
    MESSAGE_GOALS,
    MESSAGE_WEIGHTS,
    MESSAGE_ALLOCATION,
    MESSAGE_FINAL_PRICES,
    MESSAGE_REPORT,
    MESSAGE_GIVE_UP,
    MESSAGE_STOP,
    MESSAGE_CONFINE,
    MESSAGE_RAY,
    MESSAGE_PERIOD,
    MESSAGE_REPLAN,
    MESSAGE_SURVEY,
    MESSAGE_SIZE,
    MESSAGE_MOVE,
    MESSAGE_RESPONSE,
    MESSAGE_PROPOSE,
    MESSAGE_EXPLORE,
    MESSAGE_DIRECTIONS,
    MESSAGE_REPAIR,
    MESSAGE_QUOTAS,
    MESSAGE_VALUATION,
    MESSAGE_CROSS,
    MESSAGE_EDGES,
    MESSAGE_LEVELS,
    MESSAGE_PAIRING,
    MESSAGE_TERM,
    MESSAGE_REPORT_TERM,
    MESSAGE_GAUGE,
    MESSAGE_SCALES,
    MESSAGE_ADJUST,
    MESSAGE_USAGE,
    MESSAGE_SOFTNESS,
    MESSAGE_SUMMAND,
    MESSAGE_TRY_RAY,
    MESSAGE_RAY_USE,
    MESSAGE_PULLED,
    MESSAGE_TYPE_COUNT,
} MessageType;

/* What a division does about ties in its turn. */
typedef enum {
    RULE_LITERAL, /* nothing: it solves (P_k) as the paper states it */
    RULE_TRIAL,   /* a tie makes the whole delegation void */
    RULE_ASK,     /* it asks for goals */
    RULE_LEXICAL, /* it follows the tie-breaking prices, and asks for goals if ties remain */
} Rule;

/* How a division's part in a delegation ended. */
typedef enum {
    ENDING_DONE,
    ENDING_VOID,     /* a tie spoilt a trial, here or earlier */
    ENDING_ELASTIC,  /* its rows had to give way to rounding */
    ENDING_STRANDED, /* what remained left it no feasible plan */
    ENDING_NO_PLAN,  /* in a period, its own rows left it none */
    ENDING_MIXED,    /* after a limit, it only mixed its proposals */
} Ending;

typedef struct {
    int version;
    char *name, *file;
    int maximise, informed;
    Sparse marks; /* of the resources' names, in a small firm */
    int sealed;
} Invite;

typedef struct {
    int version;
    Names resources;
    Labels sides;    /* whether it can use or supply each, if it was given marks */
    int last_period; /* that its own changes list, in a simulation */
    Seed key;        /* its public key, under seal */
    double work;     /* of a solve from scratch, roughly, if that is long and the run is open */
    int has_specks;  /* and plans without them at first */
} Join;

typedef struct {
    Names row_names, column_names;
    Proposals columns;
    Sparse lower, upper; /* by variable */
    double cost;         /* the constant */
} Disclosure;

typedef struct {
    Sparse prices; /* those that changed */
    int costless;  /* in phase 1 */
    Sparse steps;  /* by which others changed */
    int rays;      /* under seal: for how many the term has a place */
} Query;

typedef struct {
    Proposals proposals;
    double doubt; /* by how much a plan might beat them all */
    double work;  /* that it has done and not yet told of, once that is worth the bytes */
    double miss;  /* of its private rows by the point, if even that rounding would spoil a mix */
} Answer;

typedef struct {
    Sparse prices;
    double allowance; /* a loss this small counts as a tie */
    int on_face;      /* only in transcripts of protocol 3 */
    Sparse weights;   /* under seal: of the plan */
} TieBreak;

typedef struct {
    int rule, place, predecessor, successor;
    Labels numbers; /* the central unit's, for each resource whose remainder comes by */
    Labels roles;
    Sparse prices, goals, remainder;
    Labels sources, targets; /* parties, on the direct route */
    Sparse tie_prices;
    Sparse widths; /* of ranged rows */
    double allowance;
    Labels ends;    /* resources whose remainder nobody reads later */
    Seed seed;      /* of its own masks, if remainders are masked */
    Masked masked;  /* in place of `remainder` */
    Masked unmasks; /* the total mask so far, of each row that it must read */
    int shift;      /* masked amounts are in units of 2^shift, so that huge ones fit */
    int adds; /* it is in the tree: it adds its use to what its two children send, if it has any */
    int second_child; /* beside `predecessor` */
    Labels keeps;     /* under seal, in place of `goals`: where to keep the planned use */
} Turn;

typedef struct {
    Sparse remainder;
    int is_void;
    Masked masked; /* in place of `remainder` */
} Remainder;

typedef struct {
    Labels rows;
    int stranded;
} Ask;

typedef struct {
    double cost;
    Sparse use;
    int ending;
    double residual, gap; /* its own part of the proof */
    Sparse terms;         /* behind its use, where they are far larger than that */
    double cost_terms;    /* the same behind its cost */
} Report;

typedef struct {
    int idle;   /* the division only changes its data, and waits for a new plan */
    int afresh; /* the fields below replace those of its turn */
    Sparse remainder, widths;
    Seed seed;
    Masked masked, unmasks;
} NextPeriod;

/* What one of Newton's steps will take a division. */
typedef struct {
    double work, numbers;
    double slopes; /* how many of those numbers are sent */
    Sparse sizes;  /* of its use of each resource that it can move, as powers of two */
    double cost;   /* that no step can change */
} Size;

typedef struct {
    Sparse quotas; /* those that changed */
    int first;     /* all were zero before these */
    Labels
        roles; /* with the first: whether each use is to be at most, at least or just its quota */
} Quotas;

typedef struct {
    double value; /* its least cost under the quotas, or as near them as it can come */
    int missed;   /* it cannot meet them */
    int failed;   /* it has no least cost */
    /* What it now knows of any quotas q. A point says that its cost is at least cost + use q, so
     * `use` holds its marginal prices. A ray says that it can meet q only if cost + use q <= 0. */
    Proposals cuts;
} Valuation;

typedef struct {
    int of_ties; /* on the face of the second objective */
    /* Under seal, where the division works L_j out from its proposals: */
    Sparse weights, prices;
    double allowance;
    int of_point; /* or from the point at which it stands */
} Explore;

typedef struct {
    Proposals directions;
    Labels claims; /* under seal: the resources that it plans to use, if it has any direction */
} Directions;

/* Under seal, in place of an answer whose schema says how its fields add up. */
typedef struct {
    int serial;     /* as in a term */
    int of;         /* the type of that answer */
    int wide;       /* its amounts by row take FIXED_BYTES, and not half of that */
    Buffer amounts; /* masked */
} Summand;

/* The member that has the type's name holds the fields. */
typedef struct {
    MessageType type;
    int from, to;
    union {
        Turn turn; /* the largest, so that a message without fields is all zeros */
        Invite invite;
        Join join;
        struct {
            int resource;
            char *nearest; /* the name that it may have meant */
            int repeated;
        } refuse;
        Disclosure model;
        Query prices;
        Answer proposals;
        TieBreak tie_break;
        struct {
            Sparse second_costs;
        } tied;
        Remainder remainder;
        Ask ask;
        struct {
            Sparse goals;
            Labels keeps; /* as in a turn */
        } goals;
        struct {
            Sparse weights, prices;
            int only_mix; /* a limit has stopped the run */
        } weights;
        struct {
            Sparse use, prices;
            Sparse weights; /* under seal, in place of `use` */
        } allocation;
        struct {
            Sparse prices;
        } final_prices;
        Report report;
        NextPeriod period;
        struct {
            int sought; /* only in transcripts of protocol 3 */
        } survey;
        Explore explore;
        struct {
            Sparse least, most; /* changes of its use; where one is missing there is no limit */
        } repair;
        Quotas quotas;
        Valuation valuation;
        Size size;
        Move move;
        Cross cross;
        Edges edges;
        Levels levels;
        Response response;
        Directions directions;
        Pairing pairing;
        MaskedTerm term; /* of a report too */
        struct {
            Sparse prices; /* the final ones, after ADMM */
        } propose;
        struct {
            int resumes;   /* from where its last ADMM stopped */
            int from_best; /* or from its best proposal */
        } gauge;
        Gauge scales;
        struct {
            Adjustment what;
            int wide; /* under seal: the summand is to be */
        } adjust;
        Usage usage; /* with its softness too */
        Summand summand;
        struct {
            Sparse use;
            Sparse terms; /* their size, rounded down to a power of 4 */
            double cost, cost_terms;
        } ray_use;
        struct {
            int status;
            int is_near;    /* the plan is within the gap, and not proved optimal */
            int keeps_plan; /* in a stop at a limit: the last plans are feasible */
        } give_up, stop;
        struct {
            Sparse weights;
            double radius; /* 0 for no box */
            int widens;    /* the last box, so that its proposals stand */
        } confine;
        struct {
            Sparse weights, direction;
        } ray;
    };
} Message;

typedef enum {
    FIELD_COUNT,
    FIELD_REAL,
    FIELD_TEXT,
    FIELD_NAMES,
    FIELD_VECTOR,
    FIELD_LABELS,
    FIELD_PROPOSALS,
    FIELD_SEED,
    FIELD_MASKED,
    FIELD_SLOPES,
    FIELD_BYTES,
} FieldKind;

/* What a vector's indices count. */
typedef enum { BY_OTHER, BY_RESOURCE, BY_SHARED_ROW, BY_PROPOSAL, BY_COLUMN, BY_COUNT } Numbering;

/* How the divisions' answers add up in a field: a vector row by row, a real number to a total, and
 * a count or a flag to a tally. */
typedef enum { ADDS_NOT, ADDS_BY_ROW, ADDS_TO_TOTAL, ADDS_TO_TALLY } Adding;

typedef struct {
    const char *name;
    FieldKind kind;
    size_t offset;
    int most; /* for counts and labels */
    Numbering numbering;
    Adding adding;
} Field;

typedef enum { DOWNWARD, UPWARD, SIDEWAYS } Direction;

/* Whether a message may pass in a sealed run. One that carries a division's own figures may not,
 * nor one that asks for them. */
typedef enum {
    SEAL_NEVER,
    SEAL_ALLOWS,
    SEAL_ASKS_ALL, /* it may pass, and then every division gets one and answers under its masks */
    SEAL_ADDS,     /* it goes as a summand */
} Sealing;

enum { MOST_FIELDS = 24 };

typedef struct {
    const char *name;
    Phase phase;
    Direction direction;           /* from the central unit, to it, or between divisions */
    const char *meaning;           /* what it tells its receiver */
    Field fields[MOST_FIELDS + 1]; /* ended by one without a name */
    Sealing seal;
} Schema;

extern const Schema message_schemas[MESSAGE_TYPE_COUNT];
extern const char *const phase_names[PHASE_COUNT];

/* No party needs so many of one sender's messages to wait at one rank. */
static inline int most_waiting_messages(int parties)
{
    return 16 * parties + 256;
}

static inline const void *message_field(const Message *message, const Field *field)
{
    return (const char *)message + field->offset;
}

bool message_field_is_empty(const Message *message, const Field *field);
/* The vector of that name, or an empty one if the type has none. Not to be freed. */
Sparse message_vector(const Message *message, const char *name);
/* Whether every index lies below the count of what it counts. */
bool message_fits(const Message *message, int resources, int proposals, int columns);
/* Under seal: whether every division gets such a message, and answers it with a term. */
bool message_asks_for_term(const Message *message);
void message_free(Message *message);
/* Swaps the fields that a new period replaces. */
void turn_restart(Turn *turn, NextPeriod *next);
