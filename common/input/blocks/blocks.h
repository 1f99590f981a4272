/* The block structure of a whole model: which rows are whose. Each maker fills a Blocks that
 * started as {0}, and the caller frees it in any case. */
#pragma once

#include "common/model/model.h"
#include "common/model/settings.h"

enum { SHARED = -1 };

typedef struct {
    Names names;    /* of the divisions */
    int *of_row;    /* a block, or SHARED */
    Budget budget;  /* for a cut that was chosen because it should pay */
    Names files;    /* that a guide file named */
    int *of_column; /* NULL, or for each column a block that owns it even without a row there */
    Buffer renamed; /* the owners whose names can name no folder, in words */
} Blocks;

/* Starts with every row shared and no block. */
void blocks_init(Blocks *blocks, const Model *model);
/* Adds a block named "block<n>" and returns its number. */
int blocks_add(Blocks *blocks);
/* Shared rows that limit something. */
int blocks_shared_rows(const Blocks *blocks, const Program *program);
void blocks_free(Blocks *blocks);

/* GCG's .dec and .blk, and DIP's .block, told apart by their content. */
bool blocks_read(const char *path, Model *model, Blocks *blocks, Error *error);
bool blocks_parse(const char *path, const char *text, Model *model, Blocks *blocks, Error *error);
bool blocks_parse_gcg(const char *path, const char *text, Model *model, Blocks *blocks,
                      Error *error);
bool blocks_parse_dip(const char *path, const char *text, Model *model, Blocks *blocks,
                      Error *error);
/* The first line of what blocks_write_dec writes. */
#define DEC_MARK "\\ Blocks written by hierplan\n"
void blocks_write_dec(const Blocks *blocks, const Model *model, Buffer *out);

/* Rows whose names match the extended regular expression go to the block named by its first
 * group, or by the whole match. */
bool blocks_from_pattern(const char *pattern, const Model *model, Blocks *blocks, Error *error);
/* The same for the variables' names, with the rest as in blocks_follow_columns. */
bool blocks_from_variables(const char *pattern, const Model *model, Blocks *blocks, Error *error);
/* Fills of_row from of_column. A row whose variables all have one owner is that owner's. */
void blocks_follow_columns(Blocks *blocks, const Model *model);
/* The block of an owner, among the `keys` that have been met so far. A new one bears that name if
 * it can name a folder, and no other differs from it just in case. */
int blocks_find_or_add(Blocks *blocks, Names *keys, Word name);

/* Finds `wanted` blocks with few shared rows. A model that cannot be cut so often gets fewer. With
 * 0 it chooses the cut that pays best, or leaves the model whole. False if METIS could not run, so
 * that only the other ways of cutting were tried. */
bool blocks_detect(const Model *model, int wanted, Blocks *blocks);

/* A guide file of NASA's dwsolver gives a model and its blocks at once. */
bool guide_recognise(const char *text);
bool guide_parse(const char *path, const char *text, Model *model, Blocks *blocks, Error *error);
