/* Sums under seal: the secure aggregation of Bonawitz and others (2017).
 *
 * Each division sends its figures as a *term*, in which every amount is masked. It shares a key
 * with each of a few *partners*. From that key both draw the same stream, which one adds and the
 * other subtracts. So the masks cancel in the sum of all terms, and in nothing less. A row is
 * masked among those who touch it, and the *totals*, which belong to no row, among all. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/labels.h"
#include "proto/proposal.h"
#include "proto/seal/mask.h"

/* Two neighbours on either side of a ring. */
enum { MOST_PARTNERS = 4 };
/* A pricing answer holds one point and at most so many rays. More save rounds, and cost bytes. */
enum { MOST_RAYS = 20 };

/* Below this, the amounts of MAX_DIVISIONS divisions add up within a Fixed. */
#define LARGEST_AMOUNT 0x1p78

/* The flags of a division. In a sum, each says how many raised it. */
typedef enum {
    TALLY_OVERFLOW,    /* an amount was too large for a term */
    TALLY_UNPROVED,    /* its doubt has no bound */
    TALLY_HAS_RAYS,    /* some pay at these prices */
    TALLY_RAYS,        /* how many */
    TALLY_BREAKS_ROWS, /* its residual is beyond TOL_CHECK */
    TALLY_ENDINGS,     /* the first of a flag for each Ending */
    TALLY_COUNT = 12,
} TallyKind;

/* What a term or a sum says. Sizes are rounded up to a power of 16, so that they tell no more. */
typedef struct {
    Proposals columns;
    int with_use;      /* the first so many have a use, and the others only a cost */
    bool with_terms;   /* the first has its `terms` too */
    double cost_size;  /* of the terms behind the first cost */
    double value_size; /* and behind its value at the prices */
    double doubt;      /* or the gap, in a report */
    double miss;       /* of the private rows */
    double work;
    int tallies[TALLY_COUNT];
} Figures;

/* Whom a division masks with. Its resource i has the places from MOST_PARTNERS * i, and the totals
 * come after the last resource. */
typedef struct {
    Labels numbers;  /* the central unit's, of each resource */
    Labels partners; /* by place: a party */
    Labels owners;   /* the set of those parties */
    Buffer keys;     /* their public keys, in that order */
} Pairing;

typedef struct {
    int serial;    /* how many questions for a term there have been, with this one */
    int with_use;  /* columns */
    Buffer uses;   /* [resources][with_use] masked amounts */
    Buffer totals; /* masked amounts */
    Buffer terms;  /* [resources] masked amounts, or none */
} MaskedTerm;

typedef struct {
    Seed public_key, secret_key;
} KeyPair;

/* X25519, from the operating system's generator. */
KeyPair key_pair_draw(void);

/* A division's masks. */
typedef struct {
    int party, resources;
    int *numbers;     /* [resources] */
    int *partners;    /* [resources + 1][MOST_PARTNERS] places in `owners`, or -1 */
    Labels by_number; /* the resource that has each of those numbers */
    int *owners, owner_count;
    Seed *shared; /* [owner_count] the key that it shares with each */
} Masks;

/* False if the pairing is unsound. The caller frees the masks in any case. */
bool masks_open(const Pairing *pairing, const KeyPair *own, int party, int resources, Masks *masks);
/* Whether anybody masks the resource with it. `resources` stands for the totals. */
bool masks_cover(const Masks *masks, int resource);
/* The uses are by resource. A serial must never be used twice. */
MaskedTerm masks_seal(const Masks *masks, int serial, const Figures *figures);
void masks_free(Masks *masks);
/* What stands for a row in the nonce of a stream that belongs to none. */
enum { NO_ROW = -1, WHOLE_SUMMAND = -2 };
/* The bytes that two partners draw for one sum and one row. */
void seal_draw(const Seed *shared, int serial, int row, size_t size, unsigned char *bytes);
/* The same as amounts, for a row or the totals of a term. */
void seal_stream(const Seed *shared, int serial, int row, int count, Fixed *stream);

/* The sum of some terms. */
typedef struct {
    int rows, columns, with_use;
    Fixed *uses, *terms, *totals;
} Sums;

Sums sums_create(int rows, int columns, int with_use);
/* How many columns a term has; negative if its length is none that a term can have. */
int term_columns(const MaskedTerm *term);
/* rows[count] are the division's resources. False if the term has another shape. */
bool sums_add(Sums *sums, const MaskedTerm *term, const int *rows, int count);
/* The uses are by shared row. False if the masks have not cancelled, as when a term is missing or
 * garbled. The caller frees figures->columns in any case. */
bool sums_read(const Sums *sums, Figures *figures);
void sums_free(Sums *sums);
