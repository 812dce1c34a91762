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
    for (const Meter &meter : merged(tracks, &Track::meters, {0, 4, 1.0})) {
        // A new meter begins a bar, even if the one before is not full.
        Place at = bars_.empty() ? Place{1, 1} : place(meter.tick);
        bars_.push_back({meter, at.bar + (at.beat > 1)});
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

Place Timeline::place(Tick tick) const {
    const Bars &bars = in_force(bars_, tick);
    double hundredths = std::round(100 * (quarters(tick) - quarters(bars.tick)) / bars.quarters_per_beat);
    return {bars.first_bar + std::floor(hundredths / (100 * bars.beats)), 1 + std::fmod(hundredths, 100 * bars.beats) / 100};
}

Key Timeline::key(const Track &track, Tick tick) const {
    return in_force(!track.keys.empty() && track.keys[0].tick <= tick ? track.keys : keys_, tick);
}

} // namespace midi
