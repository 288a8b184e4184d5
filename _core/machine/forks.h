/* A forked child inherits OpenMP's pool without its threads, and would wait for them for ever. */
#ifndef GENLOUVAIN_FORKS_H
#define GENLOUVAIN_FORKS_H

#if defined(_OPENMP) && !defined(_WIN32)
#include <omp.h>
#include <stdlib.h>

/* Only LLVM's and Intel's runtimes have this. They can stand in for GNU's at run time. */
extern int kmp_get_blocktime(void) __attribute__((weak));

/* Call before a fork. Returns whether the child may use threads. */
static inline int gl_prepare_fork(void) {
    /* These reset themselves in the child, unless this variable turns that off. */
    if (kmp_get_blocktime) return !getenv("KMP_INIT_AT_FORK");
#if !defined(__clang__) && __GNUC__ >= 9
    omp_pause_resource_all(omp_pause_soft);
    return 1;
#else
    return 0;
#endif
}
#else
#define gl_prepare_fork() 1
#endif

#endif
