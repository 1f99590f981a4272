#include "common/model/settings.h"

#include <stddef.h>

const char *const method_names[] = {"hierarchical", "dantzig-wolfe", "goals", "prices", NULL};
const char *const ties_names[] = {"prices", "goals", "ignore", NULL};
const char *const central_names[] = {"blind", "informed", NULL};
const char *const route_names[] = {"chain", "direct", "tree", NULL};
const char *const settled_names[] = {"plan", "paper", NULL};
const char *const remainders_names[] = {"open", "masked", NULL};
const char *const repair_names[] = {"none", "lap", NULL};
const char *const shock_names[] = {"limits", "costs", "resources", NULL};
const char *const replan_names[] = {"miss", "never", "always", NULL};

#define AS_NAME(kind, name, mechanism, traits, against_seal) name,
const char *const discovery_names[] = {DISCOVERIES(AS_NAME) NULL};

#define AS_TRAITS(kind, name, mechanism, traits, against_seal) (traits),
bool discovery_has(int kind, unsigned trait)
{
    static const unsigned traits[] = {DISCOVERIES(AS_TRAITS)};
    return kind >= 0 && (traits[kind] & trait) != 0;
}

#define AS_REASON(kind, name, mechanism, traits, against_seal) against_seal,
const char *discovery_against_seal(int kind)
{
    static const char *const reasons[] = {DISCOVERIES(AS_REASON)};
    return kind >= 0 ? reasons[kind] : NULL;
}

/* An informed central unit has no proposals to weigh. */
const Variant all_variants[] = {
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_PRICES, ROUTE_CHAIN},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_PRICES, ROUTE_DIRECT},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_GOALS, ROUTE_CHAIN},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_GOALS, ROUTE_DIRECT},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_IGNORE, ROUTE_CHAIN},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_IGNORE, ROUTE_DIRECT, .minor = true},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_PRICES, ROUTE_CHAIN, SETTLED_BY_PAPER},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_PRICES, ROUTE_CHAIN, .remainders = REMAINDERS_MASKED},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_PRICES, ROUTE_DIRECT,
     .remainders = REMAINDERS_MASKED},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_PRICES, ROUTE_TREE},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_GOALS, ROUTE_TREE, .minor = true},
    {METHOD_HIERARCHICAL, CENTRAL_BLIND, TIES_IGNORE, ROUTE_TREE, .minor = true},
    {METHOD_DANTZIG_WOLFE, CENTRAL_BLIND},
    {METHOD_GOALS, CENTRAL_BLIND},
    {METHOD_PRICES, CENTRAL_BLIND},
    {METHOD_HIERARCHICAL, CENTRAL_INFORMED, TIES_PRICES, ROUTE_CHAIN},
    {METHOD_HIERARCHICAL, CENTRAL_INFORMED, TIES_PRICES, ROUTE_DIRECT},
    {METHOD_HIERARCHICAL, CENTRAL_INFORMED, TIES_GOALS, ROUTE_CHAIN, .minor = true},
    {METHOD_HIERARCHICAL, CENTRAL_INFORMED, TIES_GOALS, ROUTE_DIRECT, .minor = true},
    {METHOD_HIERARCHICAL, CENTRAL_INFORMED, TIES_IGNORE, ROUTE_CHAIN, .minor = true},
    {METHOD_HIERARCHICAL, CENTRAL_INFORMED, TIES_IGNORE, ROUTE_DIRECT, .minor = true},
    {METHOD_HIERARCHICAL, CENTRAL_INFORMED, TIES_PRICES, ROUTE_TREE, .minor = true},
    {METHOD_GOALS, CENTRAL_INFORMED},
    {METHOD_PRICES, CENTRAL_INFORMED},
};
const int variant_count = sizeof all_variants / sizeof *all_variants;
