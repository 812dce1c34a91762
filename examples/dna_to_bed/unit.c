#include "unit.h"

#include <string.h>

static char complement(char base) { return base == 'A' ? 'T' : base == 'C' ? 'G' : base == 'G' ? 'C' : base == 'T' ? 'A' : 'N'; }

size_t tidy_unit(char *unit, size_t len) {
    for (size_t i = 0; i < len; i++) unit[i] = unit[i] == 'U' ? 'T' : strchr("ACGT", unit[i]) ? unit[i] : 'N';
    size_t root = 1;
    while (len % root != 0 || memcmp(unit, unit + root, len - root) != 0) root++;
    return root;
}

/* Where the least rotation starts. When two rivals differ after `same` bases, the greater loses, and
 * so do the `same` starts after it. That makes it linear. */
static size_t least_rotation(const char *unit, size_t period) {
    size_t rivals[2] = {0, 1}, same = 0;
    while (rivals[0] < period && rivals[1] < period && same < period) {
        char first = unit[(rivals[0] + same) % period], second = unit[(rivals[1] + same) % period];
        same++;
        if (first == second) continue;
        rivals[first < second] += same;
        rivals[1] += rivals[0] == rivals[1];
        same = 0;
    }
    return rivals[rivals[1] < rivals[0]];
}

void find_canonical(const char *unit, size_t period, char *spare, char *canonical) {
    for (size_t i = 0; i < period; i++) spare[i] = complement(unit[period - 1 - i]);
    size_t own = least_rotation(unit, period), other = least_rotation(spare, period), i = 0;
    while (i + 1 < period && unit[(own + i) % period] == spare[(other + i) % period]) i++;
    if (spare[(other + i) % period] < unit[(own + i) % period]) unit = spare, own = other;
    memcpy(canonical, unit + own, period - own);
    memcpy(canonical + period - own, unit, own);
}
