# Repeats, with their bounds and units.

"""
    Repeat

A stretch whose copies are all aligned to one unit that is learnt from them. A copy may be flawed, hold
gaps, or be longer or shorter than the next. See [`positions`](@ref) and [`copyranges`](@ref).

| field | meaning |
|:------|:--------|
| `start`, `length` | Where it lies. |
| `period` | The unit's length for `:exact`, and the mean length of a copy for `:order`. |
| `copies` | How many times the unit comes. The last copy may be a part. |
| `identity` | The share of it that agrees with the unit, from 0 to 1. |
| `score` | The bits that the unit saves beyond chance and the better rows, after paying for itself, the flaws and the slips. |
| `bounds` | Where each copy begins, and then `start + length`. |
| `unit` | Positions such that `values[unit]` is the consensus, or for `:order` the most typical copy. |
| `identities` | The identity of each copy. |
| `columns` | For each of its positions an index into `unit`, or 0 if it is inserted. |
"""
struct Repeat
    start::Int
    length::Int
    period::Float64
    copies::Float64
    identity::Float64
    score::Float64
    bounds::Vector{Int}
    unit::Vector{Int}
    identities::Vector{Float64}
    columns::Vector{Int}
end

"""
    SeriesRepeat

A [`Repeat`](@ref) in one `series` of a [`Collection`](@ref). Its positions count within that series.
"""
struct SeriesRepeat
    series::Int
    start::Int
    length::Int
    period::Float64
    copies::Float64
    identity::Float64
    score::Float64
    bounds::Vector{Int}
    unit::Vector{Int}
    identities::Vector{Float64}
    columns::Vector{Int}
end

struct RawRepeat
    start::Int
    length::Int
    period::Float64
    copies::Float64
    identity::Float64
    score::Float64
end

const AnyRepeat = Union{Repeat,SeriesRepeat}

fieldsof(found::AnyRepeat)::Tuple = ntuple(field -> getfield(found, field), fieldcount(typeof(found)))
Base.:(==)(a::AnyRepeat, b::AnyRepeat)::Bool = fieldsof(a) == fieldsof(b)
Base.hash(found::AnyRepeat, seed::UInt)::UInt = hash(fieldsof(found), seed)

# The bounds of a long repeat would fill the screen.
function Base.show(io::IO, found::AnyRepeat)
    series = found isa SeriesRepeat ? "series $(found.series), " : ""
    print(io, nameof(typeof(found)), "(", series, positions(found), ", period ", round(found.period; digits = 2), ", ",
          round(found.copies; digits = 1), " copies, ", round(Int, found.score), " bits)")
end

positions(found::AnyRepeat)::UnitRange{Int} = range(found.start, length = found.length)
copies(found::AnyRepeat)::Float64 = found.copies

"The positions of each copy of a repeat: every heartbeat, or every year."
copyranges(found::AnyRepeat)::Vector{UnitRange{Int}} =
    [found.bounds[copy]:found.bounds[copy+1]-1 for copy in 1:length(found.bounds)-1]

"""
    repeats(values; min_period = 1, max_period = nothing, options...) -> Vector{Repeat}

The stretches that repeat a unit, through flaws, gaps and copies of differing lengths, in ascending
`(start, period)`. Start here for measurements and DNA. `kinds` is `:exact` for a [`dnasequence`](@ref) or a
[`textsequence`](@ref), and else `:order`. The rows are estimates, which a later release may improve.

The bounds on the period, `min_score`, `min_copies` and `min_length` only remove rows. The least score is 10 bits or more, and by
default 10 for `:order` and 22 for `:exact`. `threads` and `progress` are as for [`squares`](@ref). Each
series of a [`Collection`](@ref) is searched as if it stood alone.

```julia
julia> repeats(dnasequence("CAGCAGCAGCAGCGCAGCAGCAGCAG"))[1].bounds'
1×10 adjoint(::Vector{Int64}) with eltype Int64:
 1  4  7  10  13  15  18  21  24  27
```
"""
repeats(values::Series; options...)::Vector{Repeat} = withsequence(values; options...) do sequence
    readrepeats((_, fields...) -> Repeat(fields...), opsq_repeats_new, sequence.handle; options...)
end

repeats(collection::Collection; options...)::Vector{SeriesRepeat} =
    readrepeats(SeriesRepeat, opsq_series_repeats_new, collection.handle; options...)

function readrepeats(make::Union{Function,Type}, search::Function, source::Handle; options...)::Vector
    query, watch = prepare(REPEAT_OPTIONS; options...)
    found = @handle(out -> search(watch, source, query, out), :opsq_repeats_free)
    try
        rows = listall(RawRepeat) do buffer, capacity, out
            ccall((:opsq_repeats_rows, LIBRARY), Int32, (Pointer, Pointer, Csize_t, Ptr{Int}), found, buffer, capacity, out)
        end
        series = listall(Int) do buffer, capacity, out
            ccall((:opsq_repeats_series, LIBRARY), Int32, (Pointer, Pointer, Csize_t, Ptr{Int}), found, buffer, capacity, out)
        end
        return map(enumerate(rows)) do (number, row)
            bounds = listall(Int) do buffer, capacity, out
                ccall((:opsq_repeats_bounds, LIBRARY), Int32, (Pointer, Csize_t, Pointer, Csize_t, Ptr{Int}),
                      found, number - 1, buffer, capacity, out)
            end
            unit = listall(Int) do buffer, capacity, out
                ccall((:opsq_repeats_unit, LIBRARY), Int32, (Pointer, Csize_t, Pointer, Csize_t, Ptr{Int}),
                      found, number - 1, buffer, capacity, out)
            end
            identities = listall(Float64) do buffer, capacity, out
                ccall((:opsq_repeats_identities, LIBRARY), Int32, (Pointer, Csize_t, Pointer, Csize_t, Ptr{Int}),
                      found, number - 1, buffer, capacity, out)
            end
            columns = listall(Int) do buffer, capacity, out
                ccall((:opsq_repeats_columns, LIBRARY), Int32, (Pointer, Csize_t, Pointer, Csize_t, Ptr{Int}),
                      found, number - 1, buffer, capacity, out)
            end
            make(series[number] + 1, row.start + 1, row.length, row.period, row.copies, row.identity, row.score,
                 bounds .+= 1, unit .+= 1, identities, columns .+= 1)
        end
    finally
        finalize(found)
    end
end

"Makes a quick call that lists, once to count and once to fill."
function listall(call::Function, ::Type{T})::Vector{T} where {T}
    items = roomfor(T, answer(out -> call(C_NULL, 0, out), Int))
    answer(out -> call(items, length(items), out), Int)
    return items
end
