/* Paths, and files that are written whole or not at all. The caller frees every path. */
#pragma once

#include "common/base/names.h"

char *path_join(const char *folder, const char *name);
/* `name` as seen from the folder that holds `file`. */
char *path_beside(const char *file, const char *name);
/* The last part of a path. */
const char *path_base(const char *path);
/* `name` within the folder or, if there is no such file, the one that it would be on Windows: with
 * backslashes, and in any letter case. */
char *path_resolve(const char *folder, const char *name);
/* Whether the path ends so, in any letter case and before one such as ".gz". */
bool path_has_ending(const char *path, const char *ending);
bool path_is_folder(const char *path);
bool path_is_file(const char *path);
/* Whether two paths lead to one regular file, or to one place where there is nothing yet. */
bool path_is_same(const char *a, const char *b);
/* Whether the path leads into the folder, at any depth. Neither need exist. */
bool path_is_within(const char *path, const char *folder);

/* Makes the folder and its parents. */
bool folder_make(const char *path, Error *error);
/* Whether the folder could be made and written in. Nothing is made. */
bool folder_check(const char *path, Error *error);
/* The names in a folder, sorted; none if it cannot be read. */
Names folder_list(const char *path);
/* Removes a folder that this process made, with all that it holds. */
void folder_discard(const char *path);

/* Whether file_write could write there, once the folder `coming`, unless that is NULL, is made. */
bool file_check(const char *path, const char *coming, Error *error);
/* Reads the bytes as they are. The caller frees the buffer in any case. */
bool file_read(const char *path, Buffer *bytes, Error *error);
/* Writes under a temporary name and renames. A device or a pipe is written in place. */
bool file_write(const char *path, const Buffer *bytes, Error *error);

/* The two halves of that. *staged is the temporary name, or NULL; file_commit renames and frees it.
 */
bool file_stage(const char *path, const Buffer *bytes, char **staged, Error *error);
bool file_commit(const char *path, char *staged, Error *error);
