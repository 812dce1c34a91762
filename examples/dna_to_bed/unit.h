/* The unit of a repeat, as a geneticist names it. */
#ifndef UNIT_H
#define UNIT_H

#include <stddef.h>

/* Spells a unit with T for U, and N for any other letter that is no base. Returns the length of the
 * shortest part that it is copies of, which is `len` unless it is one copy of a trend. */
size_t tidy_unit(char *unit, size_t len);

/* Writes the least rotation of a unit or of its reverse complement. `spare` is as long as both. */
void find_canonical(const char *unit, size_t period, char *spare, char *canonical);

#endif
