#include "midi_file.hpp"

#include <cmath>
#include <deque>
#include <map>
#include <stdexcept>

namespace midi {
namespace {

// Bytes that are read from the front. Reading past their end throws `at_end`.
class Bytes {
public:
    Bytes(std::string_view bytes, const char *at_end) : rest_(bytes), at_end_(at_end) {}

    std::string_view rest() const { return rest_; }

    std::string_view take(std::size_t count) {
        if (count > rest_.size()) throw std::runtime_error(at_end_);
        auto taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }

    std::uint32_t big_endian(std::size_t width) {
        std::uint32_t value = 0;
        for (unsigned char byte : take(width)) value = value << 8 | byte;
        return value;
    }

    std::uint32_t little_endian() {
        std::uint32_t value = 0;
        for (int shift = 0; shift < 32; shift += 8) value |= big_endian(1) << shift;
        return value;
    }

    std::uint32_t variable_length() {
        for (std::uint32_t value = 0, width = 0; width < 4; width++) {
            auto byte = big_endian(1);
            value = value << 7 | (byte & 0x7f);
            if (byte < 0x80) return value;
        }
        throw std::runtime_error("a time or a length takes more than 4 bytes");
    }

private:
    std::string_view rest_;
    const char *at_end_;
};

constexpr const char *truncated = "the file is truncated";

std::string_view unwrap_riff(std::string_view bytes) {
    if (bytes.size() < 12 || bytes.substr(0, 4) != "RIFF" || bytes.substr(8, 4) != "RMID") return bytes;
    for (Bytes file(bytes.substr(12), truncated);;) {
        auto type = file.take(4);
        auto content = file.take(file.little_endian());
        if (type == "data") return content;
        file.take(content.size() % 2);
    }
}

void read_meta(Track &track, Tick tick, std::uint32_t type, std::string_view content) {
    Bytes fields(content, "a tempo, a meter or a key is too short");
    if (type == 0x03 && track.name.empty()) {
        track.name = content.substr(0, content.find_last_not_of(std::string_view(" \0", 2)) + 1);
    } else if (type == 0x51) {
        track.tempos.push_back({tick, fields.big_endian(3)});
        if (track.tempos.back().microseconds_per_quarter == 0) throw std::runtime_error("a tempo is 0");
    } else if (type == 0x58 && content.size() >= 2) {
        // A meter or a key that means nothing leaves the one before in force: no note depends on it.
        int beats = static_cast<int>(fields.big_endian(1)), power = static_cast<int>(fields.big_endian(1));
        if (beats > 0 && power <= 8) track.meters.push_back({tick, beats, std::ldexp(4.0, -power)});
    } else if (type == 0x59 && content.size() >= 2) {
        int sharps = static_cast<signed char>(content[0]);
        if (-7 <= sharps && sharps <= 7) track.keys.push_back({tick, sharps, content[1] == 1});
    }
}

int data_bytes(std::uint32_t status) {
    if (status == 0xf4 || status == 0xf5) throw std::runtime_error("a message has an undefined status");
    if (status >= 0xf0) return status == 0xf2 ? 2 : status <= 0xf3;
    return status >> 4 == 0xc || status >> 4 == 0xd ? 1 : 2;
}

// What happens to one key: it is struck, released, or silenced with all the keys of its channel.
struct Touch {
    enum { strike, release, silence } what;
    Tick tick;
    std::size_t note;
};

// For each channel and pitch.
using Touches = std::map<std::pair<int, std::uint32_t>, std::vector<Touch>>;

// All Sound Off, All Notes Off, and the changes of mode, which imply the latter.
bool silences(std::uint32_t controller) { return controller == 120 || (controller >= 123 && controller <= 127); }

// Whether each strike has a release of its own.
bool is_balanced(const std::vector<Touch> &touches) {
    std::size_t down = 0;
    for (const Touch &touch : touches) {
        if (touch.what == Touch::silence && down > 0) return false;
        if (touch.what == Touch::strike) down++;
        if (touch.what == Touch::release && down > 0) down--;
    }
    return down == 0;
}

// Programs that write the releases of a tick first put that of a note with no length before its strike.
void mend_order(std::vector<Touch> &touches) {
    for (std::size_t at = 0, down = 0; at + 1 < touches.size(); at++) {
        Touch &touch = touches[at], &next = touches[at + 1];
        if (down == 0 && touch.what == Touch::release && next.what == Touch::strike && next.tick == touch.tick) {
            bool is_released = at + 2 < touches.size() && touches[at + 2].what == Touch::release;
            if (!is_released) std::swap(touch, next);
        }
        down = touch.what == Touch::strike ? down + 1 : touch.what == Touch::release && down > 0 ? down - 1 : 0;
    }
}

// In legato a key is struck again before its release, which then ends only the earliest note. But if a
// key is released less often than it is struck, a release must end all its notes, as it does on a synthesiser.
void end_notes(std::vector<Note> &notes, const std::vector<Touch> &touches) {
    std::deque<std::size_t> sounding;
    bool ends_one = is_balanced(touches);
    for (const Touch &touch : touches) {
        if (touch.what == Touch::strike) sounding.push_back(touch.note);
        while (touch.what != Touch::strike && !sounding.empty()) {
            notes[sounding.front()].end = touch.tick;
            sounding.pop_front();
            if (ends_one) break;
        }
    }
}

void read_message(Track &track, Touches &touches, Tick tick, std::uint32_t status, Bytes &events) {
    std::uint32_t data[2] = {}, type = status >> 4;
    int channel = static_cast<int>(status % 16 + 1);
    for (int i = 0; i < data_bytes(status); i++) {
        if ((data[i] = events.big_endian(1)) < 0x80) continue;
        if (i == 0 && (type == 8 || type == 9)) throw std::runtime_error("a note's pitch is above 127, or missing");
        track.oversized_values++;
    }
    if (type == 9 && data[1] > 0) {
        touches[{channel, data[0]}].push_back({Touch::strike, tick, track.notes.size()});
        track.notes.push_back({tick, channel, static_cast<std::uint8_t>(data[0]), tick});
    } else if (type == 8 || type == 9) {
        touches[{channel, data[0]}].push_back({Touch::release, tick, 0});
    } else if (type == 0xc || (type == 0xb && data[0] == 0)) {
        track.settings.push_back({tick, {static_cast<char>(status), static_cast<char>(data[0]), static_cast<char>(data[1])}});
    } else if (type == 0xb && silences(data[0])) {
        for (auto key = touches.lower_bound({channel, 0}); key != touches.lower_bound({channel + 1, 0}); ++key) {
            if (key->second.back().what != Touch::silence) key->second.push_back({Touch::silence, tick, 0});
        }
    }
}

Track read_track(std::string_view content) {
    Track track;
    Touches touches;
    Bytes events(content, "the last event is cut off, so the track is truncated");
    // The standard ends a running status at a meta or system event, but many files go on with it.
    std::uint32_t running = 0;
    bool has_ended = false;
    for (Tick tick = 0; !has_ended && !events.rest().empty();) {
        tick += events.variable_length();
        auto status = Bytes(events).big_endian(1) < 0x80 ? running : events.big_endian(1);
        if (status == 0) throw std::runtime_error("a message has no status");
        if (status == 0xff) {
            auto type = events.big_endian(1);
            read_meta(track, tick, type, events.take(events.variable_length()));
            has_ended = type == 0x2f;
        } else if (status == 0xf0 || status == 0xf7) {
            track.settings.push_back({tick, static_cast<char>(status) + std::string(events.take(events.variable_length()))});
        } else {
            read_message(track, touches, tick, status, events);
            if (status < 0xf0) running = status;
        }
    }
    // Such a byte may also begin what follows a message that is too short. Then the rest is misread.
    if (track.oversized_values > 0 && !has_ended) throw std::runtime_error("a message lacks a data byte");
    for (auto &key : touches) mend_order(key.second), end_notes(track.notes, key.second);
    return track;
}

} // namespace

File parse(std::string_view bytes) {
    Bytes chunks(unwrap_riff(bytes), truncated);
    if (chunks.rest().substr(0, 4) != "MThd") throw std::runtime_error("not a Standard MIDI File");
    chunks.take(4);
    Bytes header(chunks.take(chunks.big_endian(4)), "the header is too short");
    auto format = header.big_endian(2), declared = header.big_endian(2), division = header.big_endian(2);
    if (format > 2) throw std::runtime_error("format " + std::to_string(format) + " is not 0, 1 or 2");
    File file{format == 2, static_cast<int>(division), 0, {}};
    if (division >= 0x8000) {
        int frames = 256 - static_cast<int>(division >> 8);
        file.ticks_per_quarter = 0;
        file.ticks_per_second = (frames == 29 ? 30000.0 / 1001 : frames) * (division % 256);
    }
    if (file.ticks_per_quarter == 0 && file.ticks_per_second == 0) throw std::runtime_error("the time base is 0");

    // What follows the declared tracks is often padding, and is read only if it is another track.
    while (file.tracks.size() < declared || chunks.rest().substr(0, 4) == "MTrk") {
        auto type = chunks.take(4);
        auto content = chunks.take(chunks.big_endian(4));
        try {
            if (type == "MTrk") file.tracks.push_back(read_track(content));
        } catch (const std::runtime_error &error) {
            throw std::runtime_error("track " + std::to_string(file.tracks.size() + 1) + ": " + error.what());
        }
    }
    return file;
}

} // namespace midi
