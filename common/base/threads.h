/* OpenBLAS and CHOLMOD may start threads of their own. Ranks already share the cores, and a count
 * of threads changes the rounding, so a run keeps both to one thread. */
#pragma once

/* Returns what algebra_release_threads needs to give the caller's settings back. */
int algebra_confine_threads(void);
void algebra_release_threads(int before);

/* Debian's serial OpenBLAS shares its work space between threads without a lock. So each call that
 * may use that stands between these two, with no allocation of ours between them. */
void algebra_enter(void);
void algebra_leave(void);
