/* The inside of an Interior, which works on the standard form. */
#pragma once

#include "common/newton/interior.h"

/* One finite bound of one column. */
typedef struct {
    int column;
    double sign;                 /* 1 for a lower bound, and -1 for an upper one */
    double s;                    /* its distance: sign (x - bound) + room > 0 */
    double z;                    /* its multiplier, > 0 */
    double ds, dz;               /* the direction */
    double former_ds, former_dz; /* without the last centring correction */
    double correction;           /* of t, for the next */
    double target;               /* t, for s z */
} Side;

/* A point, or a direction. */
typedef struct {
    double *x; /* [columns] */
    double *y; /* [rows]: the private rows' prices, and then v */
} Point;

/* How hard the bounds pressed on each column, at some point of the path. */
typedef struct {
    double mu;
    double *pressure; /* [columns] sum z / s, or NULL */
} Snapshot;

struct Interior {
    StandardForm form;
    Side *sides;
    int side_count;
    MoveKind last; /* MOVE_COUNT before the first */
    bool failed;   /* its numbers have broken down, so it makes no more moves */

    double *weight; /* [columns] D */
    Schur *schur;   /* factorised for those weights */
    Point point, step;
    Point former_step;      /* without the last centring correction */
    Total *excess;          /* [rows] at the point */
    Point centring;         /* the corrector for each unit of sigma mu, and then each correction */
    double room, room_goal; /* by which all bounds are eased, now and after a whole step */
    double primal_size;     /* of the first distances */
    double dual_size;       /* of the first multipliers */
    Snapshot earlier, recent;
};

static inline double side_bound(const Interior *interior, const Side *side)
{
    Range range = interior->form.matrix.columns[side->column].range;
    return side->sign > 0 ? range.lower : range.upper;
}

Point point_create(const Interior *interior);
void point_clear(const Interior *interior, Point *point);
void point_add(const Interior *interior, Point *point, double factor, const Point *step);
void point_free(Point *point);

/* c - A'y - C'v for one column, at the point. */
double reduced_cost_at(const Interior *interior, int j);
/* A x - b and C x - b, by row. The caller frees them. */
Total *row_excess_at(const Interior *interior, const double *x);
/* The shared rows' excess[rows] after the step dx. Either may be NULL. The caller frees it. */
Sparse use_after(const Interior *interior, const Total *excess, const double *dx);
/* Lets a direction answer a change of prices dv, just as the slopes promise: its plan changes by
 * D (C'dv + A'dy), with the dy that leaves the private rows as they were. */
void answer_prices(const Interior *interior, const Sparse *dv, Point *step);
/* Adds to a direction the dy, and the D A'dy, with which  A dx + excess = 0.  excess[private rows]
 * may be NULL for zeros. The bump on the diagonal leaves a little, which the next call takes up. */
void restore_rows(const Interior *interior, const Total *excess, Point *step);

/* The moves. */
void start_weigh(Interior *interior, const Move *move, Response *response);
void start_place(Interior *interior, const Move *move, Response *response);
void path_advance(Interior *interior, const Move *move, Response *response);
void path_predict(Interior *interior, const Move *move, Response *response);
void path_correct(Interior *interior, const Move *move, Response *response);
void path_centre(Interior *interior, const Move *move, Response *response);

void path_arrive(Interior *interior, const Move *move, Response *response);

/* Fills the summary's error and shortfall. The interior's excess must be that of its point. */
void errors_measure(const Interior *interior, Summary *summary);

void path_summarise(const Interior *interior, Summary *summary);
/* Of the present point. The caller frees it. */
Snapshot path_snapshot(const Interior *interior, double mu);
