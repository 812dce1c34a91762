#include "timeline.hpp"

#include <algorithm>
#include <cmath>

namespace midi {
namespace {

// The default, and then the events of all tracks in the order of time.
template <class Event>
std::vector<Event> merged(const std::vector<const Track *> &tracks, std::vector<Event> Track::*list, Event initial) {
    std::vector<Event> events{initial};
    for (const Track *track : tracks) events.insert(events.end(), (track->*list).begin(), (track->*list).end());
    std::stable_sort(events.begin(), events.end(), [](auto &a, auto &b) { return a.tick < b.tick; });
    return events;
}

// The first event must not be later than `tick`.
template <class Event>
const Event &in_force(const std::vector<Event> &events, Tick tick) {
    return *(std::partition_point(events.begin(), events.end(), [&](auto &event) { return event.tick <= tick; }) - 1);
}

// In quarter notes. A played note may be this far from its beat, which is less than a 64th note.
constexpr double leeway = 0.06;

double bar_length(const Meter &meter) { return meter.beats * meter.quarters_per_beat; }

bool is_close(double a, double b) { return std::abs(a - b) < 0.005; }

} // namespace

Timeline::Timeline(const File &file, const std::vector<const Track *> &tracks)
    : keys_(merged(tracks, &Track::keys, {0, 0, false})) {
    for (auto [tick, microseconds] : merged(tracks, &Track::tempos, {0, 500000})) {
        Pace pace{tick, paces_.empty() ? 0 : seconds(tick), paces_.empty() ? 0 : quarters(tick), 0, 0};
        if (file.ticks_per_quarter > 0) {
            pace.seconds_per_tick = microseconds / (file.ticks_per_quarter * 1e6);
            pace.quarters_per_tick = 1.0 / file.ticks_per_quarter;
        } else {
            pace.seconds_per_tick = 1 / file.ticks_per_second;
            pace.quarters_per_tick = 1e6 / microseconds / file.ticks_per_second;
        }
        paces_.push_back(pace);
    }
    std::vector<Meter> meters;
    for (const Meter &meter : merged(tracks, &Track::meters, {0, 4, 1.0})) {
        if (!meters.empty() && meters.back().tick == meter.tick) meters.pop_back();
        meters.push_back(meter);
    }
    Tick last_note = 0;
    for (const Track *track : tracks) last_note = std::max(last_note, track->notes.empty() ? 0 : track->notes.back().tick);
    bars_.push_back({meters[0], 1});
    for (std::size_t next = 1; next < meters.size(); next++) {
        if ((next = after_split_bars(meters, next, last_note)) == meters.size()) break;
        // A new meter begins a bar, even if the one before is not full.
        Place at = place_in(bars_.back(), beats_since(bars_.back(), meters[next].tick));
        bars_.push_back({meters[next], at.bar + (at.beat > 1)});
    }
}

// Notation programs split a bar at a repeat sign into two short ones. If such pairs begin with
// `meters[first]`, and the meter in force goes on after them, this is the first meter after them.
std::size_t Timeline::after_split_bars(const std::vector<Meter> &meters, std::size_t first, Tick last_note) const {
    const Bars &around = bars_.back();
    double whole = bar_length(around);
    double begun = (place_in(around, beats_since(around, meters[first].tick)).beat - 1) * around.quarters_per_beat;
    for (std::size_t next = first;; begun = 0) {
        double filled = begun;
        int short_bars = begun > 0;
        for (; next < meters.size() && short_bars < 2; next++) {
            double own = bar_length(meters[next]), from = quarters(meters[next].tick);
            bool is_last = next + 1 == meters.size();
            double lasts = is_last ? own * (1 + std::floor((quarters(last_note) - from) / own))
                                   : quarters(meters[next + 1].tick) - from;
            filled += lasts;
            short_bars += lasts > 2.01 * own ? 3 : lasts > 1.01 * own ? 2 : 1;
        }
        if (short_bars != 2 || !is_close(filled, whole)) return first;
        if (next == meters.size() || (meters[next].beats == around.beats && is_close(bar_length(meters[next]), whole))) return next;
    }
}

double Timeline::seconds(Tick tick) const {
    const Pace &pace = in_force(paces_, tick);
    return pace.seconds + static_cast<double>(tick - pace.tick) * pace.seconds_per_tick;
}

double Timeline::quarters(Tick tick) const {
    const Pace &pace = in_force(paces_, tick);
    return pace.quarters + static_cast<double>(tick - pace.tick) * pace.quarters_per_tick;
}

Tick Timeline::at_the_latest(Tick tick) const {
    return tick + static_cast<Tick>(leeway / in_force(paces_, tick).quarters_per_tick);
}

double Timeline::beats_since(const Bars &bars, Tick tick) const {
    return (quarters(tick) - quarters(bars.tick)) / bars.quarters_per_beat;
}

Place Timeline::place_in(const Bars &bars, double beats) {
    double hundredths = std::round(100 * beats);
    return {bars.first_bar + std::floor(hundredths / (100 * bars.beats)), 1 + std::fmod(hundredths, 100 * bars.beats) / 100};
}

Place Timeline::place(Tick tick) const {
    const Bars &bars = in_force(bars_, at_the_latest(tick));
    double beats = std::max(0.0, beats_since(bars, tick)), off = std::abs(beats - std::round(beats));
    return place_in(bars, off * bars.quarters_per_beat <= leeway ? std::round(beats) : beats);
}

Key Timeline::key(const Track &track, Tick tick) const {
    tick = at_the_latest(tick);
    return in_force(!track.keys.empty() && track.keys[0].tick <= tick ? track.keys : keys_, tick);
}

} // namespace midi
