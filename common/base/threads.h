/* OpenBLAS and CHOLMOD may start threads of their own. Ranks already share the cores, and a count
 * of threads changes the rounding, so a run keeps both to one thread. */
#pragma once

/* The second gives the caller's settings back, if this thread has taken them. */
void algebra_confine_threads(void);
void algebra_release_threads(void);

/* Debian's serial OpenBLAS shares its work space between threads without a lock. So each call that
 * may use that stands between these two, with no allocation of ours between them. */
void algebra_enter(void);
void algebra_leave(void);
