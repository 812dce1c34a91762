// The repeats that a listener hears in a melody: those of the library whose copies share their rhythm.
#pragma once

#include "melody.hpp"

namespace midi {

// The pitches of the copies are the same, move by steps of a scale, or only rank alike.
enum class Likeness { literal, sequence, contour };

struct Phrase {
    Likeness likeness;
    // In quarter notes.
    double start, end, period;
    double copies;
    // In half steps of the scale, from each copy of a sequence to the next.
    int shift;
    // The notes of the first copy.
    std::size_t first, count;
    // Each note that comes again, and the note that it comes as.
    std::vector<std::pair<std::size_t, std::size_t>> partners;
    // The later notes that are not like their partners, or have none.
    std::size_t changed;
    // In bits beyond chance and the better phrases.
    double score;
};

// Best first.
std::vector<Phrase> phrases_of(const Melody &melody);

// The flawless runs of the pitches, whatever their rhythm. The score of each is its number of notes.
std::vector<Phrase> runs_of(const Melody &melody, std::size_t least_notes);

} // namespace midi
