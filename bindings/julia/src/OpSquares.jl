"""
Finds order-preserving squares: two adjacent windows of a series whose values rank alike, ties
included. Start with [`squares`](@ref).

Positions count from 1. `NaN` and `missing` are gaps, and no square covers a gap.
"""
module OpSquares

using Libdl

export Square, Span, Code, Sequence, Index, OpSquaresError
export leftarm, rightarm, positions, starts, dnasequence
export squares, spans, eachsquare, eachspan, countsquares, longestsquare
export lce, isomorphic, fingerprint, occurrences, countoccurrences, ordercode, borders, periods

include("library.jl")
include("watch.jl")
include("results.jl")
include("sequence.jl")
include("query.jl")
include("cursor.jl")
include("search.jl")
include("index.jl")

end
