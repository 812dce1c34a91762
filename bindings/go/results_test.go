package opsquares

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"
)

func TestThreeWaysToACollection(t *testing.T) {
	for _, collection := range []*Collection{
		must(NewCollection([][]int{{1, 1, 1}, {1, 2, 3}})),
		must(NewCollectionFromRows([]float32{1, 1, 1, 1, 2, 3}, 3)),
		must(NewCollectionFromOffsets([]byte{1, 1, 1, 1, 2, 3}, []int{0, 3, 6})),
	} {
		found := []any{collection.Len(), must(collection.Counts(background)), must(collection.FindRuns(background, WithKinds(Order)))}
		collection.Squares(background, WithDistinct(Shapes))(func(square SeriesSquare, err error) bool {
			found = append(found, must(square, err))
			return true
		})
		if !reflect.DeepEqual(found, []any{2, []uint64{0, 2}, []SeriesRun{{1, 0, 1, 3, Order}}, SeriesSquare{1, 0, 1}}) {
			t.Error(found)
		}
	}
}

func TestResultsLargerThanTheFirstGuess(t *testing.T) {
	values := ramp(20_000)
	found := []any{
		must(FindRuns(background, values)), len(must(FindSpans(background, values))), len(must(CountByArm(background, values))),
		len(must(Matches(background, values, []float64{1, 2}))),
		must(must(NewSequence(values)).CountMatches(background, must(NewSequence([]int{2, 1})))),
		len(must(must(NewIndex(background, must(NewSequence(values)))).Motifs(background, 2, Closed))),
		len(must(must(NewStream[int](MaxArm(2))).Push(nil, values...))),
	}
	if !reflect.DeepEqual(found, []any{[]Run{{0, 1, 20_000, Order}}, 10_000, 10_001, 19_999, 0, 19_999, 39_996}) {
		t.Error(found)
	}
}

func TestValuesOneByOne(t *testing.T) {
	stream := must(NewStream[uint8](MinArm(3), MaxArm(8)))
	var found []Square
	for at, pitch := range []uint8{67, 67, 67, 63, 65, 65, 65, 62} {
		if found = must(stream.Push(found[:0], pitch)); reflect.DeepEqual(found, []Square{{0, 4}}) != (at == 7) {
			t.Error(at, found)
		}
	}
}

func TestValuesAgain(t *testing.T) {
	bases := must(NewDNASequence("NTu"))
	letters, gaps, err := Values[byte](bases)
	if _, _, wrong := Values[int8](bases); !reflect.DeepEqual([]any{string(letters[1:]), gaps, err, wrong}, []any{"TT", []bool{true, false, false}, nil, ErrValueType}) {
		t.Error(letters, gaps, err, wrong)
	}
}

// The race detector sees it if the copies do not take turns.
func TestCopiesOfAStreamAreOneStream(t *testing.T) {
	stream, counts := must(NewStream[int](MaxArm(1), WithKinds(Exact))), make(chan int)
	for _, copied := range []Stream[int]{*stream, *stream} {
		go func(own Stream[int]) { counts <- len(must(own.Push(nil, make([]int, 50_000)...))) }(copied)
	}
	if total := <-counts + <-counts; total != 99_999 {
		t.Error(total)
	}
}

func TestOptionsThatDoNotFitAreNamed(t *testing.T) {
	values := []int{1, 2, 3, 4}
	sequence, report := must(NewSequence(values)), WithProgress(func(float64) {})
	for message, err := range map[string]error{
		"MinArm(2) contradicts MinPeriod(3)":     failure(FindRuns(background, values, MinArm(2), MinPeriod(3))),
		"WithKinds(order) contradicts WithKinds": failure(Count(background, values, WithKinds(Order), WithKinds(Exact))),
		"WithProgress is given twice":            failure(Count(background, values, report, report)),
		"no use for MinCopies":                   failure(NewStream[int](MaxArm(4), MinCopies(3))),
		"no use for WithProgress":                failure(NewStream[int](MaxArm(4), report)),
		"no use for MinLength":                   failure(must(sequence.Split([]int{0, 4})).Find(background, MinLength(3))),
		"no use for MinScore":                    failure(FindRuns(background, values, MinScore(30))),
		"no use for MaxArm":                      failure(Matches(background, values, values, MaxArm(3))),
		"no use for WithThreads":                 failure(NewIndex(background, sequence, WithThreads(2))),
		"no use for WithKinds":                   failure(NewSequenceContext(background, values, nil, WithKinds(Exact))),
	} {
		if !errors.Is(err, ErrOptions) || !strings.Contains(err.Error(), message) {
			t.Errorf("%v does not say %q", err, message)
		}
	}
	if err := failure(FindRuns(background, values, MinPeriod(3), MaxArm(2))); !errors.Is(err, ErrEmptyArms) || !strings.Contains(err.Error(), "MinPeriod(3) contradicts MaxArm(2)") {
		t.Error(err)
	}
	if runs := must(FindRuns(background, []int{1, 2, 1, 2}, MinArm(2), MinPeriod(2))); !reflect.DeepEqual(runs, []Run{{0, 2, 4, Exact}}) {
		t.Error(runs)
	}
}

func TestRefusals(t *testing.T) {
	closed := must(NewStream[int](MaxArm(4)))
	closed.Close()
	for number, pair := range [][2]error{
		{failure(FindRuns(background, []int{1}, WithDistinct(Words))), ErrDistinctRuns},
		{failure(FindRuns(background, []int{1}, MinCopies(-1))), ErrNegative},
		{failure(FindRepeats(background, []int{1}, MinScore(9))), ErrMinScore},
		{failure(new(Stream[int]).Push(nil, 1)), ErrClosed},
		{failure(NewStream[int]()), ErrStreamMaxArm},
		{failure(NewStream[int](MaxArm(4), WithEngine(Tree))), ErrStreamQuery},
		{failure(closed.Push(nil, 1)), ErrClosed},
		{failure(NewCollectionFromOffsets([]int{1}, nil)), ErrOffsets},
		{failure(NewCollectionFromOffsets([]int{1}, []int{0, -1, 1})), ErrOffsets},
		{failure(NewCollectionFromRows([]int{1, 2, 3}, 2)), ErrColumns},
		{failure(must(NewCollection([][]int{ramp(300_000)})).Find(background)), ErrOutOfMemory},
		{failure(must(NewIndex(background, must(NewSequence([]int{1})))).Motifs(background, 1, Maximal)), ErrMinCount},
	} {
		if !errors.Is(pair[0], pair[1]) {
			t.Errorf("case %d: %v is not %v", number, pair[0], pair[1])
		}
	}
}

// The squares need 6 GB, and the child may map 3 GB more than a running test has.
func TestAMemoryCapIsAnErrorNotTheEnd(t *testing.T) {
	if os.Getenv("OPSQUARES_CAPPED") != "" {
		size := 0
		_, status, _ := strings.Cut(string(must(os.ReadFile("/proc/self/status"))), "VmSize:")
		must(fmt.Sscan(status, &size))
		must(exec.Command("prlimit", fmt.Sprint("--pid=", os.Getpid()), fmt.Sprint("--as=", 1024*size+3<<30)).Output())
		fmt.Println(len(must(Find(background, ramp(3000)))), failure(Find(background, ramp(40_000))))
		return
	}
	child := exec.Command(os.Args[0], "-test.run=TestAMemoryCap")
	child.Env = append(os.Environ(), "OPSQUARES_CAPPED=1")
	output, err := child.CombinedOutput()
	if err != nil || !strings.HasPrefix(string(output), "2250000 opsquares: out of memory for 400000000 results, which need 6103 MiB; iterate") {
		t.Error(err, string(output))
	}
}
