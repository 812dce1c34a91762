# Many series in one call.

"""
    Collection(series)            # a vector of vectors
    Collection(matrix; dims = 1)  # each row, or with `dims = 2` each column
    Collection(values, offsets)   # series i is `values[offsets[i]:offsets[i+1]-1]`

An immutable copy of many series, for [`repeats`](@ref), [`squares`](@ref), [`runs`](@ref),
[`countsquares`](@ref) and their iterators. Each result names its series and a position within it, and
distinctness is judged within each. The offsets rise from 1 to `length(values) + 1`, like the column
pointers of a sparse matrix. `close` frees it at once.

In most tables the times run down the rows, and each column is a series. Those need `dims = 2`.
"""
struct Collection
    handle::Handle
    length::Int
end

function Collection(values::Series, offsets::AbstractVector{<:Integer})
    withsequence(values) do sequence
        if isempty(offsets) || first(offsets) != 1 || last(offsets) != length(sequence) + 1 || !issorted(offsets)
            throw(ArgumentError("the offsets must begin with 1, never fall, and end with $(length(sequence) + 1)"))
        end
        bounds = Csize_t[offset - 1 for offset in offsets]
        create(out::Pointer) = check(ccall((:opsq_collection_new, LIBRARY), Int32, (Pointer, Ptr{Csize_t}, Csize_t, Pointer),
                                           sequence.handle, bounds, length(bounds) - 1, out))
        Collection(@handle(create, :opsq_collection_free), length(bounds) - 1)
    end
end

function Collection(series::AbstractVector)
    all(one -> one isa AbstractVector, series) || throw(ArgumentError("each series must be a vector"))
    offsets = cumsum(Int[1; length.(series)])
    # A union of the types rounds nothing, where a promotion could.
    T = isconcretetype(eltype(series)) ? eltype(eltype(series)) : Union{unique(eltype.(series))...}
    return Collection(concatenate!(Vector{T}(undef, last(offsets) - 1), series, offsets), offsets)
end

function concatenate!(values::Vector, series::AbstractVector, offsets::Vector{Int})::Vector
    for (one, offset) in zip(series, offsets)
        copyto!(values, offset, one, firstindex(one), length(one))
    end
    return values
end

function Collection(matrix::AbstractMatrix; dims::Integer = 1)
    dims in (1, 2) || throw(ArgumentError("dims is $dims, not 1 for rows or 2 for columns"))
    columns = dims == 1 ? permutedims(matrix) : matrix
    return Collection(vec(columns), [1 + size(columns, 1) * column for column in 0:size(columns, 2)])
end

Base.length(collection::Collection)::Int = collection.length
Base.close(collection::Collection)::Nothing = finalize(collection.handle)
Base.show(io::IO, collection::Collection) = print(io, "Collection($(collection.length) series)")
