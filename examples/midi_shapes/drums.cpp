#include "drums.hpp"

#include <algorithm>
#include <array>

namespace midi {
namespace {

class Synthesiser {
public:
    bool plays_drums(int channel) const { return parts_[static_cast<std::size_t>(channel - 1)].is_drums; }

    void receive(std::string_view message) {
        auto at = [&](std::size_t index) { return index < message.size() ? static_cast<unsigned char>(message[index]) : 0xffu; };
        // The third byte of an exclusive message names a device, and any will do.
        auto is = [&](unsigned maker, std::string_view rest) { return at(0) == 0xf0 && at(1) == maker && message.size() > 3 && message.substr(3, rest.size()) == rest; };
        using namespace std::literals;
        Part &part = parts_[at(0) % 16];
        if (at(0) >> 4 == 0xb) {
            part.bank = at(2);
        } else if (at(0) >> 4 == 0xc) {
            // A bank counts from the next program on. In GS, XG's banks of drums are other instruments.
            bool has_drums = part.bank == 120 || (is_xg_ && (part.bank == 126 || part.bank == 127));
            part.is_drums = has_drums || (part.is_set_to_drums && part.bank != 121);
        } else if (is(0x7e, "\x09") || is(0x41, "\x42\x12\x40\x00\x7f"sv) || is(0x43, "\x4c\x00\x00\x7e"sv)) {
            *this = {};
            is_xg_ = at(1) == 0x43;
        } else if (is(0x41, "\x42\x12\x40") && at(6) >> 4 == 1 && at(7) == 0x15) {
            // GS numbers channel 10 first.
            unsigned block = at(6) % 16;
            set(block == 0 ? 9 : block - (block < 10), at(8) != 0);
        } else if (is(0x43, "\x4c\x08") && at(5) < 16 && at(6) == 7) {
            set(at(5), at(7) != 0);
        }
    }

    Synthesiser() { set(9, true); }

private:
    struct Part {
        unsigned bank = 0;
        bool is_set_to_drums = false, is_drums = false;
    };

    void set(unsigned part, bool to_drums) { parts_[part].is_set_to_drums = parts_[part].is_drums = to_drums; }

    std::array<Part, 16> parts_{};
    bool is_xg_ = false;
};

} // namespace

void remove_drums(File &file) {
    std::vector<Setting> all;
    for (const Track &track : file.tracks) all.insert(all.end(), track.settings.begin(), track.settings.end());
    std::stable_sort(all.begin(), all.end(), [](auto &a, auto &b) { return a.tick < b.tick; });
    for (Track &track : file.tracks) {
        const auto &settings = file.has_independent_tracks ? track.settings : all;
        auto next = settings.begin();
        Synthesiser synthesiser;
        std::vector<Note> pitched;
        for (const Note &note : track.notes) {
            for (; next != settings.end() && next->tick <= note.tick; ++next) synthesiser.receive(next->message);
            if (!synthesiser.plays_drums(note.channel)) pitched.push_back(note);
        }
        track.notes = std::move(pitched);
    }
}

} // namespace midi
