/* What the central unit has seen of one division, or under seal of their sum. */
#pragma once

#include "report/audit/auditor.h"
#include "report/audit/price_path.h"

/* The points of a division's cost-and-use set that it has shown. */
typedef struct {
    Glossary glossary;
    int points, rays;
    int margins;            /* sets of marginal prices */
    int slopes, directions; /* how many matrices, and how many vectors of L_j */
    int edges, limits;      /* of all its crossovers */
    int limits_now;         /* of the present one */
    Range cost, *use;       /* over the points; the use by resource */
    bool disclosed, reported;
    bool open_ties;      /* under protocol 1, the second objective was no secret */
    int terms, readable; /* under seal: its terms, and their amounts that are no noise */
    Forecast forecast;
    PricePath path;
    int usages; /* open answers to ADMM */
    Proposals costed;
} Outline;

/* Takes an answer. `sign` is -1 if the firm maximises. `priced` says that proposals carry the
 * firm's own costs, and not those that break ties. */
void outline_learn(Outline *outline, const Message *message, double sign, bool priced);
json_t *outline_json(const Outline *outline, const char *name, int most);
void outline_free(Outline *outline);

/* Adds "sums" to what the central unit knows, with the findings on them. outlines[CENTRAL] is that
 * of the sum. */
void audit_sums(const Auditor *auditor, const SumReader *reader, Outline *outlines, double sign,
                json_t *entry);
