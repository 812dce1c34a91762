// Notes, intervals and a file's texts, as they are written for a reader.
#pragma once

#include "midi_file.hpp"

#include <utility>

namespace midi {

// A pitch as it is written in a key.
struct Spelled {
    Spelled(int pitch, Key key);

    // Such as "F#4", where C4 is middle C.
    std::string name() const;

    int semitones;
    // Its line or space, counted from the C of octave -1.
    int step;
    int sharps;
};

// How notes move to their partners, such as "up a major 2nd".
std::string describe_motion(const std::vector<std::pair<Spelled, Spelled>> &partners);

// In quotes. Control characters, and bytes that are not UTF-8, become \xNN.
std::string quoted(std::string_view text);

} // namespace midi
