/* The command line. A wrong one ends the program. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_THREADS = 256 };

typedef struct {
    const char *path;
    bool lists_runs, has_header, has_structure;
    uint32_t kinds;
    size_t min_arm, max_arm, min_copies, min_length, threads;
    /* 0 for the default of the kind. */
    double min_score;
} options;

options read_options(int count, char **arguments);

#endif
