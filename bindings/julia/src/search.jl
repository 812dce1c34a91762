# The searches.

"""
    squares(values; options...) -> Vector{Square}

Every square of a vector or a [`Sequence`](@ref), in ascending `(start, arm)`.

| option | default | meaning |
|:-------|:--------|:--------|
| `min_arm`, `max_arm` | 1, no limit | The range of arms. |
| `kinds` | `:order` | `:order` if the arms differ, `:exact` if they are equal, or `:both`. |
| `distinct` | `:none` | `:words` or `:shapes` keeps the leftmost square of each. |
| `engine` | `:auto` | Or `:tree` or `:paper`. All give the same results. |
| `threads` | 1 | The most threads to use; 0 is one for each processor. |
| `progress` | `nothing` | A function that gets a fraction now and then. If it throws, the search ends. |

Repetitive input can have about n²/4 squares: see [`spans`](@ref) and [`eachsquare`](@ref).

```julia
julia> squares([67, 67, 67, 63, 65, 65, 65, 62]; min_arm = 3)
1-element Vector{Square}:
 Square(1, 4)
```
"""
squares(values::Series; options...)::Vector{Square} = withsequence(values) do sequence
    query, watch = prepare(sequence; options...)
    cursor, total = newcursor(Square, sequence, query), Ref{UInt64}(0)
    try
        opsq_cursor_remaining(watch, cursor, total)
        if total[] >= min(Sys.total_memory(), typemax(Int)) ÷ sizeof(Square)
            check(OUT_OF_MEMORY, " for $(total[]) squares; use `spans` or `eachsquare`")
        end
        # With room for one more, the cursor sees its end and completes the progress.
        return readbatch(Square, cursor, watch, Int(total[]) + 1)
    finally
        finalize(cursor)
    end
end

"""
    spans(values; options...) -> Vector{Span}

The squares joined into maximal rows, of which a ramp of n values has only n/2. The options are
those of [`squares`](@ref).
"""
spans(values::Series; options...)::Vector{Span} = withsequence(sequence -> collect(eachspan(sequence; options...)), values)

"""
    countsquares(values; options...) -> Int64

The number of squares. The options are those of [`squares`](@ref).
"""
countsquares(values::Series; options...)::Int64 = ask(opsq_count, UInt64, values; options...)

"""
    longestsquare(values; options...) -> Union{Square,Nothing}

The leftmost square of greatest arm. The options are those of [`squares`](@ref).
"""
function longestsquare(values::Series; options...)::Union{Square,Nothing}
    square = ask(opsq_longest, Square, values; options...)
    return square.arm == 0 ? nothing : one_based(square)
end

ask(search::Function, T::Type, values::Series; options...) = withsequence(values) do sequence
    (query, watch), out = prepare(sequence; options...), Ref{T}()
    search(watch, sequence.handle, query, out)
    return out[]
end

"""
    eachsquare(values; options...)

An iterator that finds the squares as it goes. The options are those of [`squares`](@ref).
"""
eachsquare(values::Series; options...)::Results{Square} = results(Square, values, (; options...))

"""
    eachspan(values; options...)

An iterator that finds the spans as it goes. The options are those of [`squares`](@ref).
"""
eachspan(values::Series; options...)::Results{Span} = results(Span, values, (; options...))
