// Tells which channels play drums, by the messages of General MIDI 2, Roland's GS and Yamaha's XG.
#pragma once

#include "midi_file.hpp"

namespace midi {

// The keys of a drum set are no pitches. Channel 10 has one, unless a message says otherwise.
void remove_drums(File &file);

} // namespace midi
