# The searches.

"""
    squares(values; options...) -> Vector{Square}

Every square of a vector, a [`Sequence`](@ref) or a [`Collection`](@ref), in ascending `(start, arm)`.

| option | default | meaning |
|:-------|:--------|:--------|
| `min_arm`, `max_arm` | 1, no limit | The range of arms. |
| `kinds` | `:order` | `:order` if the arms differ, `:exact` if they are equal, or `:both`. |
| `distinct` | `:none` | `:words` or `:shapes` keeps the leftmost square of each. |
| `engine` | `:auto` | Or `:tree` or `:paper`. All give the same results. |
| `threads` | 1 | The most threads to use; 0 is one for each processor. |
| `progress` | `nothing` | A function that gets a fraction now and then. If it throws, the search ends. |

An option that a call has no use for is an `ArgumentError`. Repetitive input can have about n²/4 squares: see [`runs`](@ref), [`spans`](@ref) and [`eachsquare`](@ref).

```julia
julia> squares([67, 67, 67, 63, 65, 65, 65, 62]; min_arm = 3)
1-element Vector{Square}:
 Square(1, 4)
```
"""
squares(values::Series; options...)::Vector{Square} = withsequence(values; options...) do sequence
    readall(Square, sequence; options...) do cursor, watch
        total = Ref{UInt64}(0)
        opsq_cursor_remaining(watch, cursor, total)
        total[]
    end
end

function squares(collection::Collection; options...)::Vector{SeriesSquare}
    # Counting distinct squares first would double the time, and they are few.
    get(options, :distinct, :none) == :none || return collect(eachsquare(collection; options...))
    total = sum(countsquares(collection; options..., progress = nothing))
    return readall((_, _) -> total, SeriesSquare, collection; options...)
end

"""
    runs(values; min_period = 1, max_period = nothing, min_copies = 2, min_length = 0, options...) -> Vector{Run}

One row for each flawless stretch, in ascending `(start, period)`. It keeps the runs with such a period, and
at least `min_copies` whole periods and `min_length` values. The other options are those of
[`squares`](@ref), with no `distinct`, and with `kinds = :both` by default.

```julia
julia> runs(dnasequence("TTCAGCAGCAGCATT"); kinds = :exact, min_copies = 3)
1-element Vector{Run}:
 Run(3, 3, 11, :exact)
```
"""
runs(values::Series; options...)::Vector{Run} =
    withsequence(sequence -> collect(eachrun(sequence; options...)), values; options...)
runs(collection::Collection; options...)::Vector{SeriesRun} = collect(eachrun(collection; options...))

"""
    spans(values; options...) -> Vector{Span}

The squares joined into spans, of which a ramp of n values has only n/2. The options are
those of [`squares`](@ref).
"""
spans(values::Series; options...)::Vector{Span} =
    withsequence(sequence -> collect(eachspan(sequence; options...)), values; options...)

"""
    countsquares(values; options...) -> Int64

The number of squares, or for a [`Collection`](@ref) a vector with that of each series. The options
are those of [`squares`](@ref).
"""
countsquares(values::Series; options...)::Int64 = ask(opsq_count, UInt64, values; options...)

function countsquares(collection::Collection; options...)::Vector{Int64}
    query, watch = prepare(SQUARE_OPTIONS; options...)
    return listed(opsq_collection_counts, Int64, length(collection), watch, collection.handle, query)
end

"""
    countbyarm(values; options...) -> Vector{Int64}

The number of squares of each arm, from arm 1 to the greatest that has one. The options are those of
[`squares`](@ref).
"""
countbyarm(values::Series; options...)::Vector{Int64} = withsequence(values; options...) do sequence
    query, watch = prepare(SQUARE_OPTIONS; options...)
    listed(opsq_count_by_arm, Int64, length(sequence) ÷ 2 + 1, watch, sequence.handle, query)[2:end]
end

"""
    longestsquare(values; options...) -> Union{Square,Nothing}

The leftmost square of greatest arm. The options are those of [`squares`](@ref).
"""
function longestsquare(values::Series; options...)::Union{Square,Nothing}
    square = ask(opsq_longest, Square, values; options...)
    return square.arm == 0 ? nothing : one_based(square)
end

ask(search::Function, T::Type, values::Series; options...) = withsequence(values; options...) do sequence
    (query, watch), out = prepare(SQUARE_OPTIONS; options...), Ref{T}()
    search(watch, sequence.handle, query, out)
    return out[]
end

"""
    eachsquare(values; options...)

An iterator that finds the squares as it goes. The options are those of [`squares`](@ref).
"""
eachsquare(values::Series; options...)::Results{Square} = results(Square, values, (; options...))
eachsquare(collection::Collection; options...)::Results{SeriesSquare} = results(SeriesSquare, collection, (; options...))

"""
    eachspan(values; options...)

An iterator that finds the spans as it goes. The options are those of [`squares`](@ref).
"""
eachspan(values::Series; options...)::Results{Span} = results(Span, values, (; options...))

"""
    eachrun(values; options...)

An iterator that finds the runs as it goes. The options are those of [`runs`](@ref).
"""
eachrun(values::Series; options...)::Results{Run} = results(Run, values, (; options...))
eachrun(collection::Collection; options...)::Results{SeriesRun} = results(SeriesRun, collection, (; options...))
