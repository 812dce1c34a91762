using OpSquares, Serialization, Test

const PACKAGE = dirname(@__DIR__)
const FIFTH = [67, 67, 67, 63, 65, 65, 65, 62]

noise(n) = Int[hash(i) % 1000 for i in 1:n]

"Runs code in a new Julia, and returns all that it printed."
function printed_by(code; variables...)
    log = tempname()
    command = `$(Base.julia_cmd()) --startup-file=no --project=$(Base.active_project()) -e $code`
    withenv((String(name) => value for (name, value) in variables)...) do
        open(io -> run(pipeline(ignorestatus(command); stdout = io, stderr = io)), log, "w")
    end
    return read(log, String)
end

@testset "OpSquares" begin
    include("vectors.jl")

    @testset "ranges count from 1" begin
        square = longestsquare(FIFTH)
        @test (leftarm(square), rightarm(square), positions(square)) == (1:4, 5:8, 1:8)
        span = spans(FIFTH)[2]
        @test (span, starts(span), positions(span)) == (Span(3, 1, 2, :order), 3:4, 3:5)
        @test occurrences(Index(FIFTH), [2, 2, 1]) == [2:4, 6:8]
        @test ordercode(Index(FIFTH), 5:8) == ordercode(FIFTH[1:4])
        @test issorted(squares(FIFTH; threads = 2))
        long = [i % 1000 == 0 ? missing : sin(i^2) for i in 1:300_000]
        @test squares(Sequence(long; threads = 3)) == squares(long)
        @test_throws ArgumentError Sequence(FIFTH; threads = -1)
    end

    @testset "any vector of reals" begin
        values = noise(300)
        for picked in (1:2:300, 300:-1:1, [5, 1, 9, 9, 2, 7], 20:80)
            @test squares(view(values, picked)) == squares(values[picked])
        end
        for T in (Float16, BigInt, Int128, Rational{Int}, Real, Any, Union{Int,Float64}, Union{Int,Missing})
            @test squares(Vector{T}(values)) == squares(values)
        end
        @test countsquares(1:10) == 25
        @test countsquares(BitVector([0, 1, 0, 1]); kinds = :exact) == 1
        @test squares([2^62, 2^62 + 1, missing, 1]) == [Square(1, 1)]
        @test squares(Any[2.0^62, 2^62 + 1, NaN, 0.0, -0.0, missing]) == [Square(1, 1)]
        @test countsquares(Sequence([1, 2, 3, missing, 5]; gaps = BitVector([1, 0, 0, 0, 0]))) == 1
        @test squares([]) == squares([missing]) == Square[]
    end

    @testset "iteration survives collections" begin
        values = noise(60_000)
        lazy, found = eachsquare(values), Square[]
        for square in lazy
            length(push!(found, square)) % 20_000 == 1 && GC.gc()
        end
        @test found == squares(values) == collect(lazy)
        @test eltype(lazy) == Square
        @test first(eachsquare(1:100_000)) == Square(1, 1)
        @test countsquares(Sequence(values); engine = :tree, progress = _ -> GC.gc()) == length(found)
    end

    @testset "errors" begin
        closed = Sequence(FIFTH)
        close(closed)
        close(closed)
        for (T, call, text) in (
            (OpSquaresError, () -> eachsquare(FIFTH; min_arm = 3, max_arm = 2), "arm range is empty"),
            (OpSquaresError, () -> dnasequence("AC!"), "at position 3"),
            (OpSquaresError, () -> borders([1, missing]), "gap"),
            (OpSquaresError, () -> squares(1:300_000), "use `spans` or `eachsquare`"),
            (ArgumentError, () -> squares(FIFTH; kinds = :odd), ":odd"),
            (ArgumentError, () -> squares(FIFTH; min_arm = -1), "negative"),
            (ArgumentError, () -> squares(["a"]), "not a real number"),
            (ArgumentError, () -> squares(closed), "closed"),
            (ArgumentError, () -> fingerprint(Index(FIFTH), 1:3), "power of two"),
            (DimensionMismatch, () -> Sequence(FIFTH; gaps = [true]), "1 gaps for 8"),
            (BoundsError, () -> lce(Index(FIFTH), 0, 1), "[0]"),
        )
            failure = try call() catch caught caught end
            @test failure isa T && occursin(text, sprint(showerror, failure))
        end
    end

    @testset "progress, and ending a search of hours" begin
        readings = Float64[]
        Index(noise(200_000); progress = done -> push!(readings, done))
        @test issorted(readings) && readings[1] < 1 && readings[end] == 1
        @test_throws DomainError countsquares(1:1_000_000; engine = :paper, progress = _ -> throw(DomainError(0)))
        @test printed_by("""
            using OpSquares
            Base.exit_on_sigint(false)
            countsquares(1:10_000; engine = :paper, max_arm = 2)
            run(`sh -c "sleep 2; kill -INT \$(getpid())"`; wait = false)
            try countsquares(1:1_000_000; engine = :paper) catch caught print(caught) end
            print(" ", countsquares(1:100_000; max_arm = 1))
            """) == "InterruptException() 99999"
    end

    @testset "any number of tasks and threads" begin
        @test printed_by("""
            using OpSquares
            sequence = Sequence(Int[hash(i) % 1000 for i in 1:300_000])
            expected, counts = countsquares(sequence), zeros(Int, 200)
            Threads.@threads for i in 1:200
                counts[i] = countsquares(sequence; engine = i % 20 == 0 ? :tree : :auto, progress = _ -> i % 50 == 0 && GC.gc())
            end
            tasks = [Threads.@spawn(length(squares(sequence; threads = 2))) for _ in 1:20]
            append!(tasks, [@async(countsquares(sequence; engine = :tree)) for _ in 1:8])
            print(Threads.nthreads() > 1, all(==(expected), [counts; fetch.(tasks)]))

            # Collections and timers go on during searches of hours, and one Ctrl-C ends them all.
            Base.exit_on_sigint(false)
            started, ended = Threads.Atomic{Int}(0), fill(false, Threads.nthreads())
            Threads.@threads for i in eachindex(ended)
                first = true
                function note(_)
                    first && Threads.atomic_add!(started, 1) == length(ended) - 1 && (GC.gc(); run(`sh -c "sleep 2; kill -INT \$(getpid())"`; wait = false))
                    first = false
                end
                try countsquares(1:1_000_000; engine = :paper, progress = note) catch caught ended[i] = caught isa InterruptException end
            end
            print(all(ended))
            """; JULIA_NUM_THREADS = "4") == "truetruetrue"
    end

    @testset "runs, collections and streams" begin
        run = only(runs(FIFTH; min_length = 8))
        @test (positions(run), firstperiod(run), copies(run), countbyarm(FIFTH)) == (1:8, 1:4, 2.0, [3, 0, 0, 1])
        for collection in (
            Collection([[1, 1, 1], [1, 2, 3]]), Collection([1 1 1; 1 2 3]), Collection([1 1; 1 2; 1 3]; dims = 2),
            Collection([1, 1, 1, 1, 2, 3], [1, 4, 7]), Collection(Any[[0.5, 0.5, missing], 2^62 .+ (1:3)]),
        )
            @test (length(collection), countsquares(collection), runs(collection; kinds = :order)) == (2, [0, 2], [SeriesRun(2, 1, 1, 3, :order)])
            @test squares(collection; distinct = :shapes) == [first(eachsquare(collection))] == [SeriesSquare(2, 1, 1)]
        end
        @test squares(Collection([])) == []
        @test length(occurrences(1:20_000, [1, 2])) == countoccurrences(1:20_000, [1, 2]) == 19_999
        stream = Stream{Int}(; min_arm = 3, max_arm = 64)
        @test isempty(feed!(stream, fill(70, 9000))) && isempty(feed!(stream, missing))
        @test_throws InexactError feed!(stream, [1, 1.5])
        @test [feed!(stream, pitch) for pitch in FIFTH] == [fill([], 7); [[Square(9002, 4)]]]
        @test_throws InexactError feed!(Stream(; max_arm = 1), 2^62 + 1)
        @test_throws OpSquaresError Stream()
        @test_throws OpSquaresError eachrun(FIFTH; distinct = :words)
        @test_throws OpSquaresError motifs(Index(FIFTH), 1)
        @test_throws ArgumentError Collection(FIFTH, [0, 8])
        @test_throws ArgumentError Collection(FIFTH)
    end

    @testset "periods and values" begin
        bases = dnasequence("NTTAGGGTTAGGG")
        run, letters = only(eachrun(bases; kinds = :exact, min_period = 6)), collect(UInt8, bases)
        @test (positions(run), String(UInt8.(letters[firstperiod(run)])), copies(run)) == (2:13, "TTAGGG", 2.0)
        @test ismissing(letters[1])
        @test runs(FIFTH; min_period = 2, max_period = 4) == [Run(1, 4, 8, :order)]
        @test_throws OpSquaresError repeats(FIFTH; min_score = 9)
        @test_throws OpSquaresError collect(Int, bases)
    end

    @testset "options that do not fit are named" begin
        @test_throws "min_arm = 3 contradicts min_period = 2" runs(FIFTH; min_period = 2, min_arm = 3)
        @test_throws "min_period is 3, and max_arm or max_period is 2" runs(FIFTH; min_period = 3, max_arm = 2)
        @test_throws "no option min_copies" Stream(; max_arm = 4, min_copies = 3)
        @test_throws "no option threads" Stream(; max_arm = 4, threads = 2)
        @test_throws "no option min_length" squares(FIFTH; min_length = 3)
        @test_throws "no option min_length" countsquares(Collection([FIFTH]); min_length = 3)
        @test_throws "no option min_score" eachrun(FIFTH; min_score = 30)
        @test runs([1, 2, 1, 2]; min_arm = 2, min_period = 2) == [Run(1, 2, 4, :exact)]
    end

    @testset "repeats" begin
        bases = "TTAGGGTTAGGGTTAGGGTAGGGTTAGGGTTAGGGTTAGGG"
        found = only(repeats(dnasequence(bases)))
        @test (positions(found), found.period, copies(found), bases[found.unit]) == (1:41, 6, 7, "TTAGGG")
        @test (found.bounds, copyranges(found)[4]) == ([1, 7, 13, 19, 24, 30, 36, 42], 19:23)
        @test startswith(repr(found), "Repeat(1:41, period 6.0, 7.0 copies, ")
        ticks = only(repeats(textsequence("tick tock tick tock tick, tock tick tock "); min_period = 10))
        @test (ticks.identities, ticks.columns[24:26]) == ([1, 1, 10 / 11, 1], [4, 0, 5])
        weeks = [day == 18 ? missing : [5, 7, 6, 8, 9, 2, 1][mod1(day, 7)] for day in 1:35]
        @test only(repeats(weeks)).period == 7 && repeats(weeks; min_score = 300) == Repeat[]
        @test repeats(weeks) == repeats(weeks; min_period = 7, max_period = 7) && length(Set([repeats(weeks); repeats(weeks)])) == 1
        each = only(repeats(Collection([ones(Int, 35) weeks]; dims = 2); threads = 2))
        @test (each.series, each.bounds) == (2, 1:7:36)
        @test_throws OpSquaresError repeats(weeks; kinds = :both)
        # Its search outlasts some twenty reports of progress.
        long = noise(10_000_000) .+ 200 .* ((1:10_000_000) .% 7)
        @test_throws DomainError repeats(long; progress = done -> 0 < done < 1 && throw(DomainError(done)))
    end

    @testset "nothing that holds a handle is copied" begin
        lazy = eachsquare(FIFTH)
        for holder in (Sequence(FIFTH), Index(FIFTH), Collection([FIFTH]), Stream(; max_arm = 2), lazy, iterate(lazy)[2])
            @test_throws ArgumentError deepcopy((; holder = [holder]))
            @test_throws ArgumentError serialize(IOBuffer(), holder)
        end
    end

    @testset "an iterator that moves to another thread, and an exit during a search" begin
        @test printed_by("""
            using OpSquares
            polls = Threads.Atomic{Int}(0)
            query, watch = OpSquares.makequery(; engine = :paper, progress = _ -> Threads.atomic_add!(polls, 1) > 5 && error("polled"))
            cursor = OpSquares.newcursor(Run, Sequence(1:1_000_000), query)
            Threads.@threads for i in 1:2
                i == 2 && try OpSquares.readbatch(Run, cursor, watch, 9) catch caught print(caught.msg) end
            end
            """; JULIA_NUM_THREADS = "2") == "polled"
        @test printed_by("""
            # Hooks run in reverse, so this one follows the package's own.
            atexit(() -> (finalize(index.handle); print(lce(index, 1, 2))))
            using OpSquares
            index, begun = Index(1:9), Threads.Atomic{Bool}(false)
            Threads.@spawn countsquares(1:1_000_000; engine = :paper, progress = _ -> begun[] = true)
            while !begun[] sleep(0.1) end
            """; JULIA_NUM_THREADS = "2") == "8"
    end

    @testset "a missing library says how to mend it" begin
        @test occursin("OPSQUARES_LIBRARY to the full path", printed_by("using OpSquares"; OPSQUARES_LIBRARY = "/no/such.so"))
        @test OpSquares.version().major == 2 && !isempty(OpSquares.backend())
    end

    @testset "the README's example" begin
        code, output = match(r"```julia\n(.*?)```.*?```text\n(.*?)```"s, read(joinpath(PACKAGE, "README.md"), String)).captures
        @test printed_by(code) == output
    end
end
