#include <opsquares.h>
#include <stdio.h>

int main(void) {
    opsq_sequence *sequence;
    uint64_t count;
    if (opsq_sequence_from_dna("ACGT", 4, NULL, &sequence) || opsq_count(sequence, NULL, &count)) return 1;
    opsq_sequence_free(sequence);
    printf("%d squares\n", (int)count);
    return 0;
}
