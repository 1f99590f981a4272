/* A caller's price rule, and the market as the caller sees it. */
#include "common/model/rule.h"

#include "common/base/memory.h"
#include "runtime/library/handles.h"

#include <ctype.h>

typedef struct {
    PriceRule rule; /* first, so that the one can be taken for the other */
    hierplan_rule *function;
    void *context;
} CallersRule;

struct hierplan_market {
    RuleMarket *inner;
    const double *charges;
    double weight;
    const MarketAnswer *given;
    hierplan_answer answer;
    double *values;
    int *rays;
    Error error;
};

static bool run(const PriceRule *rule, RuleMarket *inner, double *charges)
{
    const CallersRule *callers = (const CallersRule *)rule;
    int divisions = inner->firm->divisions.count;
    hierplan_market market = {
        .inner = inner, .values = NEW(double, divisions), .rays = NEW(int, divisions)};
    bool ok = callers->function(callers->context, &market, charges) == 0;
    if (market.error.status != STATUS_OK) /* now that the caller's frames are gone */
        memory_run_out();
    free(market.values);
    free(market.rays);
    return ok;
}

static const char *name_at(const Names *names, int index)
{
    return index >= 0 && index < names->count ? names_get(names, index) : NULL;
}

const char *hierplan_market_resource(const hierplan_market *market, int index)
{
    return market ? name_at(&market->inner->firm->model.rows, index) : NULL;
}

const char *hierplan_market_division(const hierplan_market *market, int index)
{
    return market ? name_at(&market->inner->firm->divisions, index) : NULL;
}

static void ask(void *context)
{
    hierplan_market *market = context;
    market->given = market->inner->ask(market->inner, market->charges, market->weight);
}

const hierplan_answer *hierplan_ask(hierplan_market *market, const double *charges, double weight)
{
    if (!market || !charges || market->error.status != STATUS_OK)
        return NULL;
    market->charges = charges;
    market->weight = weight;
    market->given = NULL;
    shielded(ask, market, &market->error);
    const MarketAnswer *given = market->given;
    if (!given)
        return NULL;
    const Firm *firm = market->inner->firm;
    double sign = model_sign(&firm->model);
    market->answer = (hierplan_answer){.use = given->use,
                                       .excess = given->excess,
                                       .value = sign * given->value + firm->model.constant,
                                       .bound = sign * given->bound + firm->model.constant,
                                       .has_ray = given->has_ray,
                                       .divisions = given->values ? firm->divisions.count : 0,
                                       .values = market->values,
                                       .uses = given->uses,
                                       .rays = market->rays};
    for (int d = 0; d < market->answer.divisions; d++) {
        market->values[d] = sign * given->values[d];
        market->rays[d] = given->rays[d];
    }
    return &market->answer;
}

typedef struct {
    hierplan_settings *settings;
    CallersRule rule;
} Addition;

/* The name goes into a label, which names a folder. */
static void add(void *context)
{
    Addition *addition = context;
    hierplan_settings *settings = addition->settings;
    const char *given = addition->rule.rule.name;
    char *name = string_format("%.60s", given && *given ? given : "rule");
    for (char *c = name; *c; c++)
        *c = isalnum((unsigned char)*c) || *c == '-' ? *c : '_';
    APPEND(settings->texts, settings->text_count, name);
    bool is_taken = word_among(word_of(name), discovery_names) >= 0;
    for (int r = 0; r < settings->options.rule_count; r++)
        is_taken |= strcmp(settings->rules[r]->name, name) == 0;
    if (is_taken) {
        name = string_format("%s_%d", name, settings->options.rule_count + 1);
        APPEND(settings->texts, settings->text_count, name);
    }
    addition->rule.rule.name = name;
    CallersRule *kept = COPY(&addition->rule, 1);
    APPEND(settings->rules, settings->options.rule_count, &kept->rule);
    settings->options.rules = settings->rules;
}

hierplan_status hierplan_add_rule(hierplan_settings *settings, const char *name,
                                  hierplan_rule *rule, void *context)
{
    if (!settings)
        return HIERPLAN_REFUSED;
    if (!rule)
        error_set(&settings->error, STATUS_INPUT, "the rule is NULL");
    else
        shielded(add, &(Addition){settings, {{name, run}, rule, context}}, &settings->error);
    return (hierplan_status)settings->error.status;
}
