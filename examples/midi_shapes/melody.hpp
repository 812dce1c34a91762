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
    std::vector<double> onsets; // In quarter notes.
};

// The notes that are the highest to sound when they are struck, in each channel of each track or in all of them.
std::vector<Melody> melodies_of(const File &file, bool joins_channels);

} // namespace midi
