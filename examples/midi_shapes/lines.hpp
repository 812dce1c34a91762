// A phrase as a line for a musician, or as a row of a table.
#pragma once

#include "phrases.hpp"

namespace midi {

std::string line_for(const Melody &melody, const Phrase &phrase);

inline constexpr const char *table_header = "track\tstart\tend\tperiod\tcopies\tscore";
std::string row_for(const Melody &melody, const Phrase &phrase);

} // namespace midi
