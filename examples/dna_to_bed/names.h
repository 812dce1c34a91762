/* Finds the names that several records share, whose rows cannot be told apart. */
#ifndef NAMES_H
#define NAMES_H

#include <stdbool.h>

void note_name(const char *name, bool has_rows);

/* Warns of the shared names that have rows. */
void warn_of_shared_names(void);

#endif
