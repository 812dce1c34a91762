/* The unit of a repeat, as a geneticist names it. */
#ifndef UNIT_H
#define UNIT_H

#include <stddef.h>

/* Writes the commonest base at each place of the period, or the earliest of several, with T for U.
 * Returns how many of the `len` bases agree with it. */
size_t find_consensus(const char *bases, size_t len, size_t period, char *unit);

/* Writes the least rotation of a unit or of its reverse complement. `spare` is as long as both. */
void find_canonical(const char *unit, size_t period, char *spare, char *canonical);

#endif
