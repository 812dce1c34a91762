/* A record's name is written as it stands, so one that BED cannot hold or tell apart is an error. */
#ifndef NAMES_H
#define NAMES_H

#include "records.h"

void check_name(record source);

#endif
