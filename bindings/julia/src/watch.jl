# Long calls, which report progress and stop at Ctrl-C.
#
# Julia can neither collect nor see an interrupt during a `ccall`. So the library calls `poll` every
# few milliseconds, on the calling thread, and that does both. No other thread ever enters Julia.

const Progress = Union{Function,Nothing}
const REPORT_SECONDS = 0.05

"Counts each Ctrl-C that a search has caught. It reaches one task, and must end the searches of all."
const INTERRUPTS = Threads.Atomic{Int}(0)

"The calls that are under way, and whether `listen` is."
const CALLS = Threads.Atomic{Int}(0)
const IS_LISTENING = Threads.Atomic{Bool}(false)

"""
Ctrl-C goes to whatever runs on the first thread. If that thread is interactive, as is usual from Julia
1.12, it runs no search and is idle while `@threads` works, and the interrupt is lost. So this task keeps it
awake, and passes the interrupt on.
"""
function listen()::Nothing
    try
        while CALLS[] > 0
            Libc.systemsleep(0.001)
            GC.safepoint()
            # An interrupt inside the scheduler could lose a task.
            disable_sigint(yield)
        end
    catch failure
        failure isa InterruptException || rethrow()
        Threads.atomic_add!(INTERRUPTS, 1)
    finally
        IS_LISTENING[] = false
    end
    return nothing
end

function ensure_listener()::Nothing
    if Threads.threadid() > 1 && Threads.threadpool(1) == :interactive && !Threads.atomic_xchg!(IS_LISTENING, true)
        task = Task(listen)
        ccall(:jl_set_task_tid, Cint, (Any, Cint), task, 0)
        schedule(task)
    end
    return nothing
end

mutable struct Watch
    progress::Progress
    next_report::Float64
    interrupts::Int
    "What ended the call, since no exception may pass through the library."
    failure::Union{Some,Nothing}
    monitor::Handle

    Watch(progress::Progress) = attach!(new(progress, 0.0, 0, nothing))
end

function report(watch::Watch)::Nothing
    if watch.progress !== nothing
        Base.invokelatest(watch.progress, ccall((:opsq_monitor_progress, LIBRARY), Float64, (Pointer,), watch.monitor))
        watch.next_report = time() + REPORT_SECONDS
    end
    return nothing
end

function poll(::Float64, pointer::Pointer)::Cint
    watch = unsafe_pointer_to_objref(pointer)::Watch
    try
        reenable_sigint() do
            GC.safepoint()
            ensure_listener()
            yield()
            INTERRUPTS[] == watch.interrupts || throw(InterruptException())
            time() >= watch.next_report && report(watch)
        end
        return 0
    catch failure
        failure isa InterruptException && Threads.atomic_cas!(INTERRUPTS, watch.interrupts, watch.interrupts + 1)
        watch.failure = Some(failure)
        return 1
    end
end

function attach!(watch::Watch)::Watch
    callback = @cfunction(poll, Cint, (Float64, Pointer))
    create(out::Pointer) = check(ccall((:opsq_monitor_with_poll, LIBRARY), Int32, (Pointer, Pointer, Pointer),
                                       callback, pointer_from_objref(watch), out))
    watch.monitor = @handle(create, :opsq_monitor_free)
    return watch
end

"Runs `call`, which returns a status of the library."
function supervise(call::Function, watch::Watch)::Nothing
    watch.next_report == 0 && report(watch)
    watch.interrupts, task = INTERRUPTS[], current_task()
    # The task yields with the library's frames on its stack, so it must stay on this thread.
    was_sticky, task.sticky = task.sticky, true
    Threads.atomic_add!(CALLS, 1)
    status = try
        # An iterator's task may have moved since its last read.
        check(ccall((:opsq_monitor_poll_this_thread, LIBRARY), Int32, (Pointer,), watch.monitor))
        GC.@preserve watch disable_sigint(call)
    finally
        Threads.atomic_sub!(CALLS, 1)
        task.sticky = was_sticky
    end
    if watch.failure !== nothing
        failure, watch.failure = something(watch.failure), nothing
        ccall((:opsq_monitor_reset, LIBRARY), Cvoid, (Pointer,), watch.monitor)
        throw(failure)
    end
    check(status)
    return report(watch)
end

# The calls that may be long. In their signatures `p` is a pointer, `z` a size and `u` a UInt32.
for (name, letters) in (
    opsq_count = "ppp", opsq_longest = "ppp", opsq_count_by_arm = "pppzp", opsq_collection_counts = "pppzp",
    opsq_cursor_remaining = "pp", opsq_cursor_next = "ppzp", opsq_span_cursor_next = "ppzp",
    opsq_run_cursor_next = "ppzp", opsq_series_cursor_next = "ppzp", opsq_series_run_cursor_next = "ppzp",
    opsq_repeats_new = "ppp", opsq_series_repeats_new = "ppp",
    opsq_index_new = "ppp", opsq_index_find = "ppppzp", opsq_match = "ppppzp", opsq_index_motifs = "pzuppzp",
    opsq_order_code = "pppzp", opsq_borders = "pppzp", opsq_periods = "pppzp",
) |> pairs
    types = Expr(:tuple, (Dict('p' => :Pointer, 'z' => :Csize_t, 'u' => :UInt32)[letter] for letter in letters)...)
    arguments = [Symbol(:argument, index) for index in 1:length(letters)]
    @eval $name(watch::Watch, $(arguments...))::Nothing =
        supervise(() -> ccall(($(QuoteNode(name)), LIBRARY), Int32, $types, $(arguments...)), watch)
end

"Makes a call that lists, and again if there are more than `guess` items."
function listed(call::Function, ::Type{T}, guess::Int, watch::Watch, arguments...)::Vector{T} where {T}
    items, total = roomfor(T, guess), Ref(0)
    call(watch, arguments..., items, guess, total)
    return total[] > guess ? listed(call, T, total[], watch, arguments...) : resize!(items, total[])
end
