/* Spells a repeat copy by copy, as in (CGG)9AGG(CGG)9, so that its interruptions can be read. */
#ifndef STRUCTURE_H
#define STRUCTURE_H

#include <stdio.h>

/* Copy i has the `bases` from bounds[i] to bounds[i + 1]. */
void write_structure(FILE *file, const char *bases, const size_t *bounds, size_t copies);

#endif
