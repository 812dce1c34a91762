package opsquares

import (
	"context"
	"errors"
	"math/rand"
	"reflect"
	"runtime"
	"sort"
	"strings"
	"sync"
	"testing"
	"time"
	"unsafe"
)

func noise(length int) []int { return rand.New(rand.NewSource(1)).Perm(length) }

func ramp(length int) []int {
	values := noise(length)
	sort.Ints(values)
	return values
}

func failure[T any](_ T, err error) error { return err }

func TestOneCallOnASlice(t *testing.T) {
	type pitch uint8
	melody := []pitch{67, 67, 67, 63, 65, 65, 65, 62}
	found := []any{
		must(Longest(background, melody)), must(Count(background, melody, WithThreads(2))),
		must(FindSpans(background, melody, MinArm(2))), must(Find[float64](background, nil)),
	}
	if !reflect.DeepEqual(found, []any{Square{0, 4}, uint64(4), []Span{{0, 4, 1, Order}}, []Square{}}) {
		t.Error(found)
	}
	if !strings.HasPrefix(Version(), "2.") || Backend() == "" {
		t.Error(Version(), Backend())
	}
}

func TestErrors(t *testing.T) {
	values := []int{1, 2}
	index := must(NewIndex(background, must(NewSequence(values))))
	closed := must(NewSequence(values))
	closed.Close()
	closed.Close()
	for number, pair := range [][2]error{
		{failure(Find(background, values, MinArm(3), MaxArm(2))), ErrEmptyArms},
		{failure(Find(background, values, MinArm(-1))), ErrNegative},
		{failure(Count(background, values, WithKinds(0))), ErrUnknownKinds},
		{failure(FindSpans(background, values, WithKinds(Exact), WithEngine(Paper))), ErrPaperNeedsOrder},
		{failure(Find(background, ramp(300_000))), ErrOutOfMemory},
		{failure(NewSequenceWithGaps(values, []bool{true})), ErrMaskLength},
		{failure(NewDNASequence([]byte("AC!"))), ErrInvalidDNA},
		{failure(must(NewDNASequence("ANA")).Borders(background)), ErrGap},
		{failure(index.LCE(-1, 0)), ErrOutOfRange},
		{failure(index.Fingerprint(0, -1)), ErrOutOfRange},
		{failure(index.Find(background, nil)), ErrClosed},
		{failure(closed.Count(background)), ErrClosed},
	} {
		if !errors.Is(pair[0], pair[1]) {
			t.Errorf("case %d: %v is not %v", number, pair[0], pair[1])
		}
	}
	var bad *DNAError
	if !errors.As(failure(NewDNASequence("AC!")), &bad) || *bad != (DNAError{2, '!'}) {
		t.Error(bad)
	}
}

func TestIterationOutlivesCollectionsAndClose(t *testing.T) {
	values := noise(50_000)
	sequence := must(NewSequence(values))
	var found []Square
	sequence.Squares(background)(func(square Square, err error) bool {
		if found = append(found, must(square, err)); len(found)%10_000 == 1 {
			sequence.Close()
			runtime.GC()
		}
		return true
	})
	if !reflect.DeepEqual(found, must(Find(background, values))) {
		t.Error("the iterator differs from Find")
	}
}

func TestPanicsReachTheCaller(t *testing.T) {
	sequence := must(NewSequence(ramp(300_000)))
	for _, call := range []func(){
		func() { sequence.Squares(background, MaxArm(4))(func(Square, error) bool { panic("mine") }) },
		func() {
			_, _ = sequence.Count(background, WithEngine(Paper), WithProgress(func(float64) { panic("mine") }))
		},
	} {
		func() {
			defer func() {
				if recovered := recover(); recovered != "mine" {
					t.Error(recovered)
				}
			}()
			call()
		}()
	}
}

func TestContextEndsASearchOfHours(t *testing.T) {
	ctx, cancel := context.WithTimeout(background, 300*time.Millisecond)
	defer cancel()
	if _, err := Count(ctx, ramp(1_000_000), WithEngine(Paper)); !errors.Is(err, context.DeadlineExceeded) {
		t.Error(err)
	}
	if _, err := NewIndex(ctx, must(NewSequence(noise(10)))); !errors.Is(err, context.DeadlineExceeded) {
		t.Error(err)
	}
}

func TestProgressRisesToOne(t *testing.T) {
	var readings []float64
	must(Find(background, noise(100_000), WithEngine(Tree), WithProgress(func(done float64) { readings = append(readings, done) })))
	if !sort.Float64sAreSorted(readings) || readings[0] == 1 || readings[len(readings)-1] != 1 {
		t.Error(readings)
	}
}

func TestSearchesRaceWithCloseAndTheCollector(t *testing.T) {
	values := noise(200_000)
	expected, shared := must(Count(background, values)), must(NewSequence(values))
	var group sync.WaitGroup
	for worker := 0; worker < 4; worker++ {
		group.Add(1)
		go func() {
			defer group.Done()
			for round := 0; round < 20; round++ {
				// Nothing refers to the second sequence while it is searched.
				for _, get := range []func() *Sequence{func() *Sequence { return shared }, func() *Sequence { return must(NewSequence(values)) }} {
					if count, err := get().Count(background); count != expected && !errors.Is(err, ErrClosed) {
						t.Error(count, err)
					}
				}
			}
		}()
	}
	for round := 0; round < 10; round++ {
		runtime.GC()
	}
	shared.Close()
	group.Wait()
}

func TestTheFinalizerFreesWhatIsNotClosed(t *testing.T) {
	freed := make(chan bool, 1)
	newHandle(unsafe.Pointer(new(int)), func(unsafe.Pointer) { freed <- true })
	for attempt := 0; attempt < 1000 && len(freed) == 0; attempt++ {
		runtime.GC()
		time.Sleep(time.Millisecond)
	}
	if len(freed) == 0 {
		t.Error("never freed")
	}
}

func TestASequenceIsMadeOnThreadsOrCancelled(t *testing.T) {
	values := noise(300_000)
	gaps := make([]bool, len(values))
	gaps[200_000] = true
	one, three := must(NewSequenceWithGaps(values, gaps)), must(NewSequenceContext(background, values, gaps, WithThreads(3)))
	if !reflect.DeepEqual(must(one.Find(background)), must(three.Find(background))) {
		t.Error("the squares differ")
	}
	ctx, cancel := context.WithCancel(background)
	cancel()
	if _, err := NewSequenceContext(ctx, values, nil); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	if _, err := NewSequenceContext(background, values, nil, WithThreads(-1)); !errors.Is(err, ErrNegative) {
		t.Error(err)
	}
}
