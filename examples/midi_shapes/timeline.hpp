// Turns ticks into seconds, and into bars and beats.
#pragma once

#include "midi_file.hpp"

namespace midi {

struct Place {
    double bar, beat; // Both from 1. The bar is a whole number.
};

class Timeline {
public:
    // By the tempos, meters and keys of `tracks`, which sound together.
    Timeline(const File &file, const std::vector<const Track *> &tracks);

    double seconds(Tick tick) const;
    double quarters(Tick tick) const;
    // A note that is played just off a beat is on it.
    Place place(Tick tick) const;
    // A track's own key comes first, since its instrument may transpose.
    Key key(const Track &track, Tick tick) const;

private:
    struct Pace {
        Tick tick;
        double seconds, quarters, seconds_per_tick, quarters_per_tick;
    };
    struct Bars : Meter {
        double first_bar;
    };

    // The latest tick for which a note at `tick` may be meant.
    Tick at_the_latest(Tick tick) const;
    // With a hundredth of a beat as the least step.
    static Place place_in(const Bars &bars, double beats);
    double beats_since(const Bars &bars, Tick tick) const;
    std::size_t after_split_bars(const std::vector<Meter> &meters, std::size_t first, Tick last_note) const;

    std::vector<Pace> paces_;
    std::vector<Bars> bars_;
    std::vector<Key> keys_;
};

} // namespace midi
