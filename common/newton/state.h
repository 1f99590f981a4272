/* The inside of an Interior. It works on the standard form
 *
 *     min c x   with   A x = b,   use = C x - b,   lower <= x <= upper,
 *
 * in natural units, where each row with a range has a slack column, and fixed variables have gone
 * into b. The shared rows keep the firm's own units, so that the parties' demands can be added. */
#pragma once

#include "common/newton/interior.h"

/* One finite bound of one column. */
typedef struct {
    int column;
    double sign;     /* 1 for a lower bound, and -1 for an upper one */
    double distance; /* s = sign (x - bound) + room > 0 */
    double z;        /* its multiplier, > 0 */
    double ds, dz;   /* the direction */
    double target;   /* for s z */
} Side;

/* A point, or a direction. */
typedef struct {
    double *x; /* [columns] */
    double *y; /* [rows]: the private rows' prices, and then v */
} Point;

/* The columns' weights D, with their factorisation. A weight of 0 holds a column still. */
typedef struct {
    double *weight;
    Schur *schur;
} Metric;

struct Interior {
    Program matrix; /* with the costs and the bounds */
    int private_rows;
    Sought sought;
    Total *b;          /* [rows] */
    int *variable;     /* by column: the program's variable behind it */
    double *unit;      /* by the program's variable */
    double *fixed;     /* by the program's column: its value if it is fixed */
    int given_columns; /* of the program */
    Side *sides;
    int side_count;
    MoveKind last; /* MOVE_COUNT before the first */

    Metric path;
    Point point, step;
    Total *excess;          /* [rows] at the point */
    Point centring;         /* the corrector, for each unit of its target */
    double room, room_goal; /* by which all bounds are eased, now and after a whole step */
    double dual_size;       /* of the first multipliers */

    Metric face;
    Point fitted;
};

Point point_create(const Interior *interior);
void point_clear(const Interior *interior, Point *point);
void point_add(const Interior *interior, Point *point, double factor, const Point *step);
void point_free(Point *point);
void metric_free(Metric *metric);

/* c - A'y - C'v for one column. */
Total reduced_cost_at(const Interior *interior, const double *y, int j);
/* A x - b and C x - b, by row. The caller frees them. */
Total *row_excess_at(const Interior *interior, const double *x);
/* The shared rows' excess[rows] after the step dx. Either may be NULL. The caller frees it. */
Sparse use_after(const Interior *interior, const Total *excess, const double *dx);
/* Lets a direction answer a change of prices dv, just as the slopes promise: its plan changes by
 * D (C'dv + A'dy), with the dy that leaves the private rows as they were. */
void answer_prices(const Interior *interior, const Metric *metric, const Sparse *dv, Point *step);
/* Adds to a direction the dy, and the D A'dy, with which  A dx + excess = 0.  excess[private rows]
 * may be NULL for zeros. The bump on the diagonal leaves a little, which the next call takes up. */
void restore_rows(const Interior *interior, const Metric *metric, const Total *excess, Point *step);

/* The moves. */
void path_place_sides(Interior *interior, Response *response);
void path_advance(Interior *interior, const Move *move, Response *response);
void path_predict(Interior *interior, const Move *move, Response *response);
void path_correct(Interior *interior, const Move *move, Response *response);
void projection_weigh(Interior *interior, const Move *move, Response *response);
void projection_start(Interior *interior, const Move *move, Response *response);
void projection_settle(Interior *interior, const Move *move, Response *response);
void projection_fit(Interior *interior, const Move *move, Response *response);
void projection_balance(Interior *interior, const Move *move, Response *response);

static inline const Point *latest_point(const Interior *interior)
{
    return interior->fitted.x ? &interior->fitted : &interior->point;
}
