/* The firm, as far as one process holds it. */
#pragma once

#include "common/input/blocks/blocks.h"
#include "common/model/schedule.h"
#include "runtime/options/options.h"

typedef enum {
    INPUT_NONE,
    INPUT_FOLDER,  /* each division reads its own file, once it is invited */
    INPUT_WHOLE,   /* one process has read and cut a whole model, and deals out the parts */
    INPUT_BROUGHT, /* each rank has built its own divisions, and lists only those at first */
} InputKind;

typedef struct Input {
    InputKind kind;
    char *folder;
    Firm firm;    /* on rank 0 */
    Part **parts; /* by division; NULL where it is not at hand */
    int part_count;
    double entries;       /* of a whole model */
    Budget budget;        /* for a cut that hierplan chose */
    struct Input *uncut;  /* with that, on rank 0: the same model as one division */
    Names sources;        /* the files that were read */
    bool proofread;       /* a run has warned of its slips */
    bool is_in_period;    /* a run has made the changes of --period */
    Schedule schedule;    /* the central unit's, in a simulation */
    Names schedule_files; /* that have been read */
    Buffer notes;         /* what was found out about the structure */
    Buffer dec;           /* the blocks, for --write-dec */
} Input;

/* Reads what the user named as MODEL; of a firm folder, only the central unit's file. The caller
 * frees the input in any case. */
bool input_load(const Options *options, Input *input, Error *error);
/* The same for a whole model in memory. If the blocks are empty, the options give them. */
bool input_take_model(const Options *options, const Model *model, const Blocks *blocks,
                      Input *input, Error *error);
/* After that, for a simulation: the central unit's changes. */
bool input_load_schedule(Input *input, Error *error);
/* Cuts a whole model in memory. */
void input_cut(const Model *model, const Blocks *blocks, Input *input);
/* The folder of the firm that MODEL names, which the caller frees. */
char *input_firm_folder(const char *subject);

/* Takes over the part. */
void input_keep_part(Input *input, int division, Part part);
void input_drop_part(Input *input, int division);

/* A whole model's parts as bytes, for another process. */
void input_pack(const Input *input, Buffer *serialised);
void input_unpack(const char **at, Input *input);
/* Writes a firm folder of an input that holds all its parts. They are used up. */
bool input_save(Input *input, const char *folder, Error *error);
void input_free(Input *input);
