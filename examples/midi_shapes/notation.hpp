// Notes, intervals and a file's texts, as they are written for a reader.
#pragma once

#include "midi_file.hpp"

#include <utility>

namespace midi {

// Twelve neighbours on the line of fifths, where C is 0, which give each pitch one name.
struct Names {
    int lowest;

    // Those around a key's scale. A minor key leans one further to the sharps, for its leading notes.
    static Names of(Key key) { return {key.sharps - 3 + key.minor}; }

    int fifths(int pitch) const { return lowest + ((7 * pitch - lowest) % 12 + 12) % 12; }

    // Whether these give `pitches` as notes of one major scale.
    bool fit_a_scale(const std::vector<std::uint8_t> &pitches) const;

    // These if they fit a scale, and else the names in which `pitches` come closest to one key.
    Names suited_to(const std::vector<std::uint8_t> &pitches) const;
};

// A pitch as it is written.
struct Spelled {
    Spelled(int pitch, Names names);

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
