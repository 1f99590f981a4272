/* What Newton's discovery will take, which is known before it starts. */
#pragma once

#include "central/discovery/inquiry.h"
#include "common/newton/interior.h"

/* The most numbers that the slopes and factors of one step may hold. At about 50 bytes each on
 * their way through the central unit, that is some 3 GB. */
#define MOST_SLOPES 6e7

typedef struct {
    Interior *own;  /* the central unit's share: its activities, and the shared rows' slacks */
    Stake stake;    /* of that share */
    double *unit;   /* [rows] the natural size of each */
    double work;    /* of one step, for all parties together */
    double numbers; /* that one step holds */
    double slopes;  /* how many of them the divisions send, at most */
    double cost;    /* that no step can change */
    int *order;     /* [rows] in which to factorise the sum of the slopes */
    int largest;    /* the division that holds the most numbers */
} Survey;

/* One round, in which each division sets up its share. The caller frees the survey in any case. */
bool survey_take(Inquiry *inquiry, Survey *survey);
/* For a survey past MOST_SLOPES: says so, and what would help. The caller frees the text. */
char *survey_describe_excess(const Central *central, const Survey *survey);
void survey_free(Survey *survey);
