#include "structure.h"

#include <string.h>

void write_structure(FILE *file, const char *bases, const size_t *bounds, size_t copies) {
    for (size_t first = 0, end = 0; first < copies; first = end) {
        const char *copy = bases + bounds[first];
        size_t len = bounds[first + 1] - bounds[first];
        while (end < copies && bounds[end + 1] - bounds[end] == len && memcmp(copy, bases + bounds[end], len) == 0) end++;
        if (end - first > 1) fputc('(', file);
        fwrite(copy, 1, len, file);
        if (end - first > 1) fprintf(file, ")%zu", end - first);
    }
}
