// Asks the library where a melody repeats.
#pragma once

#include "melody.hpp"

namespace midi {

// Some of the notes from `first` to `end` come again `period` quarter notes later.
struct Hint {
    std::size_t first, end;
    double period;
    // Whether all of them rank like those that come then.
    bool is_run;
};

std::vector<Hint> hints_for(const Melody &melody);

// An interval in steps of a scale, whatever the key. A tritone is between a 4th and a 5th, so they count double.
int half_steps(int semitones);

// A length of time in twelfths of a quarter note, which suit sixteenths and triplets. All from 2 quarters on are one.
int note_value(double quarters);

} // namespace midi
