#include "unit.h"

#include <string.h>

static size_t rank(char base) { return base == 'A' ? 0 : base == 'C' ? 1 : base == 'G' ? 2 : 3; }

size_t find_consensus(const char *bases, size_t len, size_t period, char *unit) {
    size_t agreeing = 0;
    for (size_t place = 0; place < period; place++) {
        size_t counts[4] = {0}, best = rank(bases[place]);
        for (size_t at = place; at < len; at += period) counts[rank(bases[at])]++;
        for (size_t at = place; at < len; at += period) {
            if (counts[rank(bases[at])] > counts[best]) best = rank(bases[at]);
        }
        unit[place] = "ACGT"[best];
        agreeing += counts[best];
    }
    return agreeing;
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
    for (size_t i = 0; i < period; i++) spare[i] = "TGCA"[rank(unit[period - 1 - i])];
    size_t own = least_rotation(unit, period), other = least_rotation(spare, period), i = 0;
    while (i + 1 < period && unit[(own + i) % period] == spare[(other + i) % period]) i++;
    if (spare[(other + i) % period] < unit[(own + i) % period]) unit = spare, own = other;
    memcpy(canonical, unit + own, period - own);
    memcpy(canonical + period - own, unit, own);
}
