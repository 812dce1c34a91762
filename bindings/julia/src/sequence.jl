# Turning Julia's vectors into the library's sequences.

"""
    Sequence(values; gaps = nothing, threads = 1)

An immutable copy of a vector of real numbers, for several searches from any number of threads.
`NaN`, `missing` and the positions where `gaps` is true are gaps. No value is ever rounded.
The copy is made on up to `threads` threads.

The collector does not see the library's memory, so `close` a large one when no call is using it.
"""
struct Sequence
    handle::Handle
end

const Series = Union{Sequence,AbstractVector}

Base.length(sequence::Sequence)::Int = ccall((:opsq_sequence_len, LIBRARY), Csize_t, (Pointer,), sequence.handle)
Base.close(sequence::Sequence)::Nothing = finalize(sequence.handle)
Base.show(io::IO, sequence::Sequence) =
    print(io, sequence.handle.pointer == C_NULL ? "Sequence(closed)" : "Sequence($(length(sequence)) values)")

# In the order of the library's codes for them, from 1.
const NATIVE = (
    f64 = Float64, f32 = Float32,
    i8 = Int8, u8 = UInt8, i16 = Int16, u16 = UInt16, i32 = Int32, u32 = UInt32, i64 = Int64, u64 = UInt64,
)
const Native = Union{NATIVE...}

"Fewer values are copied too soon to be shared among threads, or interrupted."
const QUICK_COPY = 1 << 17

function copy_in(values::Vector{T}, gaps::Union{Vector{Bool},Ptr{Nothing}}, threads::Integer)::Handle where {T}
    code = findfirst(==(T), Tuple(NATIVE))
    create(query::Union{Handle,Pointer}, out::Pointer)::Int32 =
        ccall((:opsq_sequence_new, LIBRARY), Int32, (Pointer, UInt32, Csize_t, Ptr{Bool}, Pointer, Pointer),
              values, code, length(values), gaps, query, out)
    if threads == 1 && length(values) < QUICK_COPY
        return @handle(out -> check(create(C_NULL, out)), :opsq_sequence_free)
    end
    query, watch = makequery(; threads)
    return @handle(out -> supervise(() -> create(query, out), watch), :opsq_sequence_free)
end

isgap(value::Union{Real,Missing})::Bool = ismissing(value) || isnan(value)
isgap(value::Any) = throw(ArgumentError("$(repr(value)) is not a real number or `missing`"))

"The values as a plain vector of a type that the library takes, and their gaps if it cannot see them."
native(values::Vector{T}) where {T<:Native} = isconcretetype(T) ? (values, nothing) : ranks(values)
function native(values::AbstractVector)
    T = nonmissingtype(eltype(values))
    isconcretetype(T) && T <: Native || return ranks(values)
    plain = T[ismissing(value) ? zero(T) : value for value in values]
    return plain, T == eltype(values) ? nothing : Bool[ismissing(value) for value in values]
end

"Ranks keep the order of any mix of number types. They go by `<`, under which the two zeros are equal."
function ranks(values::AbstractVector)::Tuple{Vector{Int},Vector{Bool}}
    gaps = Bool[isgap(value) for value in values]
    sorted = sort!([value for value in values if !isgap(value)]; lt = <)
    return Int[isgap(value) ? 0 : searchsortedfirst(sorted, value; lt = <) for value in values], gaps
end

function Sequence(values::AbstractVector; gaps::Union{AbstractVector{Bool},Nothing} = nothing, threads::Integer = 1)
    Base.require_one_based_indexing(values)
    plain, mask = native(values)
    if gaps !== nothing
        length(gaps) == length(plain) || throw(DimensionMismatch("$(length(gaps)) gaps for $(length(plain)) values"))
        mask = Vector{Bool}(gaps .| something(mask, false))
    end
    return Sequence(copy_in(plain, something(mask, C_NULL), threads))
end

"""
    dnasequence(text) -> Sequence

Reads DNA from a string or bytes, where A < C < G < T. Case is folded, U is T, and the other IUPAC
nucleotide letters are gaps. Any other byte is an error that gives its position.
"""
dnasequence(text::AbstractString)::Sequence = dnasequence(codeunits(String(text)))
function dnasequence(text::AbstractVector{UInt8})::Sequence
    letters, bad = convert(Vector{UInt8}, text), Ref{Csize_t}(0)
    function create(out::Pointer)::Nothing
        status = ccall((:opsq_sequence_from_dna, LIBRARY), Int32, (Ptr{UInt8}, Csize_t, Ref{Csize_t}, Pointer),
                       letters, length(letters), bad, out)
        return check(status, status == INVALID_DNA ? ", at position $(bad[] + 1)" : "")
    end
    return Sequence(@handle(create, :opsq_sequence_free))
end

"""
    textsequence(text) -> Sequence

Reads a protein, or any other text, from a string or bytes. Each byte is a letter as it stands, so
positions are those of `codeunits(text)`. Its [`repeats`](@ref) are `:exact` by default.
"""
textsequence(text::AbstractString)::Sequence = textsequence(codeunits(String(text)))
function textsequence(text::AbstractVector{UInt8})::Sequence
    letters = convert(Vector{UInt8}, text)
    create(out::Pointer)::Nothing =
        check(ccall((:opsq_sequence_from_text, LIBRARY), Int32, (Ptr{UInt8}, Csize_t, Pointer), letters, length(letters), out))
    return Sequence(@handle(create, :opsq_sequence_free))
end

"""
    collect(T, sequence) -> Vector{Union{T,Missing}}

The values again, as the type `T` that they were made from. DNA comes as the `UInt8` letters ACGT, and
values of a type that the library lacks, such as `BigInt`, as `Int` ranks.
"""
function Base.collect(::Type{T}, sequence::Sequence)::Vector{Union{T,Missing}} where {T<:Native}
    values, gaps = roomfor(T, length(sequence)), roomfor(Bool, length(sequence))
    check(ccall((:opsq_sequence_values, LIBRARY), Int32, (Pointer, Csize_t, Csize_t, UInt32, Pointer, Ptr{Bool}),
                sequence.handle, 0, length(values), findfirst(==(T), Tuple(NATIVE)), values, gaps))
    return Union{T,Missing}[gap ? missing : value for (value, gap) in zip(values, gaps)]
end

"Calls `work` with a sequence. One that was made for the purpose is freed at once."
withsequence(work::Function, sequence::Sequence; options...) = work(sequence)
function withsequence(work::Function, values::AbstractVector; threads::Integer = 1, options...)
    sequence = Sequence(values; threads = threads)
    try
        return work(sequence)
    finally
        close(sequence)
    end
end
