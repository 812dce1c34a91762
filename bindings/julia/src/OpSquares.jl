"""
Finds order-preserving squares: two adjacent windows of a series whose values rank alike, ties
included. Start with [`repeats`](@ref), [`runs`](@ref) or [`squares`](@ref).

Positions count from 1. `NaN` and `missing` are gaps, and no square covers a gap.
"""
module OpSquares

using Libdl
import Serialization

export Square, Span, Run, SeriesSquare, SeriesRun, Motif, Code, Sequence, Collection, Stream, Index, OpSquaresError
export leftarm, rightarm, positions, starts, firstperiod, copies, dnasequence, textsequence
export squares, spans, runs, eachsquare, eachspan, eachrun, countsquares, countbyarm, longestsquare, feed!
export Repeat, SeriesRepeat, repeats, copyranges
export lce, isomorphic, fingerprint, occurrences, countoccurrences, motifs, ordercode, borders, periods

include("library.jl")
include("watch.jl")
include("results.jl")
include("sequence.jl")
include("collection.jl")
include("query.jl")
include("cursor.jl")
include("search.jl")
include("repeats.jl")
include("stream.jl")
include("index.jl")

end
