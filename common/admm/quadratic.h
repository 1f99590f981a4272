/* One party's step in ADMM. It chooses its use u = C x - b at the prices v, but pays for straying
 * from its target z:
 *
 *     min  e c x - v u + sum_i (u_i - z_i)^2 / (2 s_i)    with  A x = b,  lower <= x <= upper.
 *
 * The *softness* s is 1 over the weight that textbooks call rho, and e is 1, or 0 in a search for
 * any plan. The problem changes little from round to round, so each solve starts from the last. */
#pragma once

#include "common/admm/kkt.h"
#include "common/model/standard_form.h"

/* The sizes of a usual amount and of a usual cost, in natural units. */
typedef struct {
    double amount, cost;
} Typical;

/* The terms of one solve. The arrays are by resource, and count from the origins. */
typedef struct {
    const double *price;
    const double *target;
    double tolerance; /* relative, for the rows and the reduced costs */
} Pull;

typedef struct Quadratic Quadratic;

/* The form must outlive the result. */
Quadratic *quadratic_create(const StandardForm *form);
/* Starts the next solve from x[columns], and from these prices of the resources. */
void quadratic_start_at(Quadratic *quadratic, const double *x, const long double *price);
/* Measures prices from price[resources], from now on. quadratic_weigh has to follow. */
void quadratic_move_price_origin(Quadratic *quadratic, const long double *price);
/* Sets e and softness[resources], and measures the variables where they now stand. It comes before
 * the first solve. Each softness is positive, unless no column has an entry in its row. */
void quadratic_weigh(Quadratic *quadratic, double cost_factor, const double *softness,
                     Typical typical);
/* Returns the relative error that is left, which is above the tolerance if the effort of one solve
 * was not enough. The next solve then goes on from there. It is INFINITY after a breakdown. */
double quadratic_solve(Quadratic *quadratic, Pull pull);

/* Measures uses and targets from the present use, from now on. Small steps from a near origin have
 * little rounding, so the rounds can go on to more digits than a double has. */
void quadratic_move_origin(Quadratic *quadratic);
double quadratic_use_origin(const Quadratic *quadratic, int i);
/* Of column j. */
double quadratic_level(const Quadratic *quadratic, int j);
/* Of resource i, from its origin. */
double quadratic_use(const Quadratic *quadratic, int i);
/* The reduced cost of column j, at the party's own marginal prices. */
Sum quadratic_rate(const Quadratic *quadratic, int j);
/* The largest relative miss of a private row. */
double quadratic_miss(const Quadratic *quadratic);
Effort quadratic_effort(const Quadratic *quadratic);
void quadratic_free(Quadratic *quadratic);
