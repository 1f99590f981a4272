/* Families of random firms. Every one is feasible and bounded. */
#pragma once

#include "common/model/model.h"

typedef struct {
    int divisions, size, seed;
} Recipe;

typedef struct {
    const char *name, *long_name;
    const char *division; /* what a division is called */
    /* The central unit's model, without the list of divisions. The caller frees both results. */
    Firm (*make_firm)(const Recipe *recipe);
    Part (*make_part)(const Recipe *recipe, int division);
} Family;

enum { FAMILY_COUNT = 6 };
extern const Family families[FAMILY_COUNT];

/* The two whose owners share many rows have a file each. */
Firm trade_firm(const Recipe *recipe);
Part trade_part(const Recipe *recipe, int division);
Firm sectors_firm(const Recipe *recipe);
Part sectors_part(const Recipe *recipe, int division);

/* Some hundred bytes of memory and of disk go to each activity. */
bool recipe_check(const Recipe *recipe, Error *error);
/* NULL after a failure. */
const Family *family_find(const char *name, Error *error);
/* The central unit's model with the list of divisions. The caller frees it. */
Firm family_firm(const Family *family, const Recipe *recipe);
