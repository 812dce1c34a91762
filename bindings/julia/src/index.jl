# The index, and the tools that describe a whole series.

"""
    Index(values; progress = nothing)

The order-preserving suffix tree of a vector or a [`Sequence`](@ref). It serves [`lce`](@ref),
[`isomorphic`](@ref), [`fingerprint`](@ref), [`ordercode`](@ref), [`occurrences`](@ref) and
[`motifs`](@ref). `close` frees it at once.
"""
struct Index
    handle::Handle
    length::Int
end

Index(values::Series; progress::Progress = nothing) = withsequence(values) do sequence
    watch = Watch(progress)
    Index(@handle(out -> opsq_index_new(watch, sequence.handle, watch.monitor, out), :opsq_index_free), length(sequence))
end

Base.length(index::Index)::Int = index.length
Base.close(index::Index)::Nothing = finalize(index.handle)
Base.show(io::IO, index::Index) = print(io, "Index($(index.length) values)")

"The library's position for the first of `window`, which must be in bounds."
function offset(index::Index, window::Union{Integer,UnitRange{<:Integer}})::Csize_t
    checkindex(Bool, 1:index.length, window) || throw(BoundsError(index, window))
    return isempty(window) ? 0 : first(window) - 1
end

"""
    lce(index, i, j) -> Int

The length of the longest order-isomorphic windows at two positions, in constant time.
"""
lce(index::Index, i::Integer, j::Integer)::Int = answer(Csize_t) do out
    ccall((:opsq_index_lce, LIBRARY), Int32, (Pointer, Csize_t, Csize_t, Ref{Csize_t}),
          index.handle, offset(index, i), offset(index, j), out)
end

"""
    isomorphic(index, a::UnitRange, b::UnitRange) -> Bool

Whether two windows are order-isomorphic, in constant time. A window with a gap matches none.
"""
function isomorphic(index::Index, a::UnitRange{<:Integer}, b::UnitRange{<:Integer})::Bool
    i, j = offset(index, a), offset(index, b)
    return length(a) == length(b) && answer(Bool) do out
        ccall((:opsq_index_isomorphic, LIBRARY), Int32, (Pointer, Csize_t, Csize_t, Csize_t, Ref{Bool}),
              index.handle, i, j, length(a), out)
    end
end

"""
    fingerprint(index, window::UnitRange) -> UInt64

A name for the shape of a window whose length is a power of two. Within one index, two windows of
one length have the same name exactly when they are order-isomorphic.
"""
function fingerprint(index::Index, window::UnitRange{<:Integer})::UInt64
    ispow2(length(window)) || throw(ArgumentError("the length of $window is not a power of two"))
    return answer(UInt64) do out
        ccall((:opsq_index_fingerprint, LIBRARY), Int32, (Pointer, Csize_t, UInt32, Ref{UInt64}),
              index.handle, offset(index, window), trailing_zeros(length(window)), out)
    end
end

"""
    occurrences(index, pattern; progress = nothing) -> Vector{UnitRange{Int}}
    occurrences(values, pattern; progress = nothing)

The windows that are order-isomorphic to `pattern`, in order. Without an index it is one scan.
"""
occurrences(source::Union{Index,Series}, pattern::Series; progress::Progress = nothing)::Vector{UnitRange{Int}} =
    withpattern(source, pattern) do find, handle, shape
        watch, size = Watch(progress), length(shape)
        UnitRange{Int}[start+1:start+size for start in listed(find, Int, 4096, watch, handle, shape.handle, watch.monitor)]
    end

"""
    countoccurrences(index_or_values, pattern; progress = nothing) -> Int

The number of [`occurrences`](@ref), without listing them.
"""
countoccurrences(source::Union{Index,Series}, pattern::Series; progress::Progress = nothing)::Int =
    withpattern(source, pattern) do find, handle, shape
        watch, total = Watch(progress), Ref(0)
        find(watch, handle, shape.handle, watch.monitor, C_NULL, 0, total)
        total[]
    end

withpattern(work::Function, index::Index, pattern::Series) = withsequence(shape -> work(opsq_index_find, index.handle, shape), pattern)
withpattern(work::Function, values::Series, pattern::Series) =
    withsequence(sequence -> withsequence(shape -> work(opsq_match, sequence.handle, shape), pattern), values)

"""
    motifs(index, min_count; which = :maximal, progress = nothing) -> Vector{Motif}

The shapes that occur at least `min_count` times, in ascending `(start, length)`. A `:maximal` one has
no frequent extension by one value, and a `:closed` one has none that occurs as often as it does.
"""
function motifs(index::Index, min_count::Integer; which::Symbol = :maximal, progress::Progress = nothing)::Vector{Motif}
    watch, code = Watch(progress), choice("which", which, (maximal = 0, closed = 1))
    return one_based.(listed(opsq_index_motifs, Motif, length(index), watch, index.handle, max(min_count, 0), code, watch.monitor))
end

describe(tool::Function, T::Type, values::Series, progress::Progress) = withsequence(values) do sequence
    watch = Watch(progress)
    listed(tool, T, length(sequence), watch, sequence.handle, watch.monitor)
end

"""
    ordercode(values; progress = nothing) -> Vector{Code}
    ordercode(index, window::UnitRange) -> Vector{Code}

The order code, which two series share exactly when they are order-isomorphic. A gap is an error.
"""
ordercode(values::Series; progress::Progress = nothing)::Vector{Code} = describe(opsq_order_code, Code, values, progress)
ordercode(index::Index, window::UnitRange{<:Integer})::Vector{Code} = Code[ordercode(index, window, k) for k in 1:length(window)]

"""
    ordercode(index, window::UnitRange, k) -> Code

Character `k` of a window's order code, in logarithmic time.
"""
ordercode(index::Index, window::UnitRange{<:Integer}, k::Integer)::Code = answer(Code) do out
    ccall((:opsq_index_code, LIBRARY), Int32, (Pointer, Csize_t, Csize_t, Ref{Code}),
          index.handle, offset(index, window), window[k] - first(window), out)
end

"""
    borders(values; progress = nothing) -> Vector{Int}

Each length, short of the whole, at which the prefix and the suffix are order-isomorphic. A gap is
an error.
"""
borders(values::Series; progress::Progress = nothing)::Vector{Int} = describe(opsq_borders, Int, values, progress)

"""
    periods(values; progress = nothing) -> Vector{Int}

Each length that cuts the series, from its start, into order-isomorphic blocks. A short last block
must match their prefix. A gap is an error.
"""
periods(values::Series; progress::Progress = nothing)::Vector{Int} = describe(opsq_periods, Int, values, progress)
