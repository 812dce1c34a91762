// Reads the notes, and what places them in time, from a Standard MIDI File of any format and time
// base, bare or in a RIFF wrapper.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace midi {

using Tick = std::uint64_t;

struct Note {
    Tick tick;
    int channel; // From 1.
    std::uint8_t pitch;
    Tick end; // The same as `tick` if it is never released.
};

struct Tempo {
    Tick tick;
    std::uint32_t microseconds_per_quarter;
};

struct Meter {
    Tick tick;
    int beats;
    double quarters_per_beat;
};

struct Key {
    Tick tick;
    int sharps; // Negative for flats.
    bool minor;
};

// A choice of bank or program, or a system exclusive message, with its status byte.
struct Setting {
    Tick tick;
    std::string message;
};

struct Track {
    std::string name;
    std::vector<Note> notes;
    std::vector<Tempo> tempos;
    std::vector<Meter> meters;
    std::vector<Key> keys;
    std::vector<Setting> settings;
    // Values above 127, which the standard forbids, where no note depends on them.
    std::size_t oversized_values = 0;
};

struct File {
    // In format 2 each track is a piece of its own, with its own tempos, meters and keys.
    bool has_independent_tracks;
    // One of the two is 0.
    int ticks_per_quarter;
    double ticks_per_second;
    std::vector<Track> tracks;
};

// Throws std::runtime_error, with the cause, for anything that is not a whole MIDI file.
File parse(std::string_view bytes);

} // namespace midi
