# Loading the library, its statuses, and its handles.

const MAJOR, MINOR = 2, 0

# Once the library is open, the loader knows it by this name wherever it came from.
const LIBRARY = Sys.iswindows() ? "opsquares.dll" :
                Sys.isapple() ? "@rpath/libopsquares.$MAJOR.dylib" : "libopsquares.so.$MAJOR"

const Pointer = Ptr{Cvoid}

"At exit Julia runs every finalizer, while other threads may still be in the library."
const EXITING = Threads.Atomic{Bool}(false)

function __init__()::Nothing
    atexit(() -> EXITING[] = true)
    path = get(ENV, "OPSQUARES_LIBRARY", "")
    isempty(path) && (path = basename(LIBRARY))
    try
        version = unsafe_string(ccall(dlsym(dlopen(path), :opsq_version), Cstring, ()))
        VersionNumber(MAJOR, MINOR) <= VersionNumber(version) < VersionNumber(MAJOR + 1) ||
            error("its version is $version, not $MAJOR.$MINOR or a later $MAJOR.x")
    catch failure
        failure isa ErrorException || rethrow()
        error("""
            OpSquares cannot load "$path": $(failure.msg)
            Build the library with `cargo build --release` in the opsquares project. Then set the variable
            OPSQUARES_LIBRARY to the full path of libopsquares.$dlext, or install it on the loader's path.""")
    end
    return nothing
end

"The version of the loaded library."
version()::VersionNumber = VersionNumber(unsafe_string(ccall((:opsq_version, LIBRARY), Cstring, ())))

"The vector instructions in use, such as `\"avx2\"`."
backend()::String = unsafe_string(ccall((:opsq_backend, LIBRARY), Cstring, ()))

"A failure of the library. `status` is the C API's `OPSQ_ERROR_*`."
struct OpSquaresError <: Exception
    status::Int32
    msg::String
end

Base.showerror(io::IO, failure::OpSquaresError) = print(io, "OpSquaresError: ", failure.msg)

const OUT_OF_MEMORY = 1
const INVALID_DNA = 6

function check(status::Integer, detail::String = "")::Nothing
    status == 0 && return nothing
    message = unsafe_string(ccall((:opsq_status_message, LIBRARY), Cstring, (Int32,), status))
    throw(OpSquaresError(status, message * detail))
end

"Owns a C object. As an argument of `ccall` it stays alive for the call."
mutable struct Handle
    pointer::Pointer
end

function Base.unsafe_convert(::Type{Pointer}, handle::Handle)::Pointer
    handle.pointer == C_NULL && throw(ArgumentError("this has been closed"))
    return handle.pointer
end

# A copy would have the pointer and no finalizer, and so would outlive the object.
uncopyable() = throw(ArgumentError("the library's objects cannot be copied or serialized; copy their values instead"))
Base.deepcopy_internal(::Handle, ::IdDict) = uncopyable()
Serialization.serialize(::Serialization.AbstractSerializer, ::Handle) = uncopyable()

"Calls `create(out)`, and returns a handle that the C function `free` will end."
macro handle(create::Any, free::QuoteNode)
    quote
        handle = finalizer(Handle(C_NULL)) do dying
            EXITING[] && return
            ccall(($free, LIBRARY), Cvoid, (Pointer,), dying.pointer)
            dying.pointer = C_NULL
        end
        GC.@preserve handle $(esc(create))(pointer_from_objref(handle))
        handle
    end
end

"Calls `call(out)` and returns what it wrote."
function answer(call::Function, ::Type{T})::T where {T}
    out = Ref{T}()
    check(call(out))
    return out[]
end

"Room for a result. Linux grants more than it has, and then kills the process that uses it."
function roomfor(::Type{T}, count::Integer, advice::String = ""; spare::Int = 0)::Vector{T} where {T}
    if count >= 2^20 && count >= ccall((:opsq_available_memory, LIBRARY), Csize_t, ()) ÷ sizeof(T)
        check(OUT_OF_MEMORY, " for $count results, which need $(count ÷ (2^20 ÷ sizeof(T))) MiB$advice")
    end
    return Vector{T}(undef, count + spare)
end
