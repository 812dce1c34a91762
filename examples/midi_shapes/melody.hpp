// Takes single lines of notes out of a file's tracks.
#pragma once

#include "timeline.hpp"

#include <memory>

namespace midi {

struct Melody {
    std::size_t number; // Of its track, from 1.
    const Track *track;
    int channel; // 0 if it is taken across the channels.
    std::shared_ptr<const Timeline> timeline;
    std::vector<std::uint8_t> pitches;
    std::vector<Tick> ticks;
};

// One for each channel of each track. Of a chord it has the highest.
std::vector<Melody> melodies_by_channel(const File &file);

// One for each track: the notes that are the highest to sound when they are struck.
std::vector<Melody> top_lines(const File &file);

} // namespace midi
