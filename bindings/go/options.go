package opsquares

// #include <opsquares.h>
import "C"

import (
	"fmt"
	"math"
)

// Kinds is a set of kinds of square. Join them with |.
type Kinds uint32

const (
	// Order squares have arms that rank alike and differ in value.
	Order Kinds = C.OPSQ_KIND_ORDER
	// Exact squares have equal arms: they are tandem repeats.
	Exact Kinds = C.OPSQ_KIND_EXACT
)

// String returns "order", "exact" or "order|exact".
func (k Kinds) String() string {
	if name, ok := map[Kinds]string{Order: "order", Exact: "exact", Order | Exact: "order|exact"}[k]; ok {
		return name
	}
	return fmt.Sprintf("Kinds(%d)", uint32(k))
}

// Distinct says which occurrences of a square are reported.
type Distinct uint32

const (
	// Occurrences reports them all. This is the default.
	Occurrences Distinct = C.OPSQ_DISTINCT_NONE
	// Words reports the leftmost occurrence of each string of values.
	Words Distinct = C.OPSQ_DISTINCT_WORDS
	// Shapes reports the leftmost of each class of squares that are order-isomorphic as wholes.
	Shapes Distinct = C.OPSQ_DISTINCT_SHAPES
)

// Engine says how squares are found. Every engine gives the same results.
type Engine uint32

const (
	// Auto is a vector scan with closed forms for periodic stretches. This is the default.
	Auto Engine = C.OPSQ_ENGINE_AUTO
	// Tree is the order-preserving suffix tree of the whole sequence.
	Tree Engine = C.OPSQ_ENGINE_TREE
	// Paper is the algorithm of Gawrychowski, Ghazawi and Landau, for Order squares only.
	Paper Engine = C.OPSQ_ENGINE_PAPER
)

// An Option adjusts a call. One that the call has no use for, or two that contradict each other, are
// [ErrOptions]. Calls that are no search take only [WithProgress], unless they say otherwise.
type Option struct {
	name  string
	sets  setting
	value any
}

// A setting is what an option sets. Joined with |, they say what a call takes.
type setting uint

const (
	minArm setting = 1 << iota
	maxArm
	kinds
	distinct
	engine
	threads
	progress
	minCopies
	minLength
	minScore

	forStreams = minArm | maxArm | kinds | distinct | engine
	forSquares = forStreams | threads | progress
	forRuns    = forSquares | minCopies | minLength
	forRepeats = forRuns | minScore
)

// MinArm keeps to arms of at least this length.
func MinArm(arm int) Option { return Option{"MinArm", minArm, arm} }

// MaxArm keeps to arms of at most this length.
func MaxArm(arm int) Option { return Option{"MaxArm", maxArm, arm} }

// MinPeriod keeps to runs and repeats with at least this period. It is [MinArm] by another name.
func MinPeriod(period int) Option { return Option{"MinPeriod", minArm, period} }

// MaxPeriod keeps to runs and repeats with at most this period. It is [MaxArm] by another name.
func MaxPeriod(period int) Option { return Option{"MaxPeriod", maxArm, period} }

// MinScore keeps to repeats of at least this many bits: 10 or more. The default is 10 for [Order]
// and 22 for [Exact].
func MinScore(bits float64) Option { return Option{"MinScore", minScore, bits} }

// MinCopies keeps to runs and repeats of at least this many whole periods. Every run has 2.
func MinCopies(copies int) Option { return Option{"MinCopies", minCopies, copies} }

// MinLength keeps to runs and repeats of at least this many values.
func MinLength(length int) Option { return Option{"MinLength", minLength, length} }

// WithKinds keeps to these kinds. Without it, squares are [Order], runs are of both kinds, and
// repeats are [Exact] for DNA and else [Order].
func WithKinds(chosen Kinds) Option { return Option{"WithKinds", kinds, chosen} }

// WithDistinct chooses which occurrences are reported.
func WithDistinct(chosen Distinct) Option { return Option{"WithDistinct", distinct, chosen} }

// WithEngine chooses the engine.
func WithEngine(chosen Engine) Option { return Option{"WithEngine", engine, chosen} }

// WithThreads lets a search, or the copy before it, use up to this many threads; 0 means one for each processor.
func WithThreads(most int) Option { return Option{"WithThreads", threads, most} }

// WithProgress has report called now and then, on the calling goroutine, with a fraction that ends at 1.
func WithProgress(report func(float64)) Option { return Option{"WithProgress", progress, report} }

// only returns the options that set one of wanted.
func only(options []Option, wanted setting) (kept []Option) {
	for _, option := range options {
		if option.sets&wanted != 0 {
			kept = append(kept, option)
		}
	}
	return kept
}

// valueOf returns what the options say of one setting.
func valueOf[T any](options []Option, wanted setting, otherwise T) T {
	for _, option := range only(options, wanted) {
		return option.value.(T)
	}
	return otherwise
}

func checkOptions(options []Option, taken setting) error {
	for at, option := range options {
		if option.sets&^taken != 0 {
			return fmt.Errorf("%w: this call has no use for %s", ErrOptions, option.name)
		}
		if number, _ := option.value.(int); number < 0 {
			return fmt.Errorf("%w: %s is %d", ErrNegative, option.name, number)
		}
		for _, earlier := range only(options[:at], option.sets) {
			if option.sets == progress {
				return fmt.Errorf("%w: WithProgress is given twice", ErrOptions)
			} else if earlier.value != option.value {
				return contradiction(ErrOptions, earlier, option)
			}
		}
	}
	if low, high := only(options, minArm), only(options, maxArm); low != nil && high != nil && low[0].value.(int) > high[0].value.(int) {
		return contradiction(ErrEmptyArms, low[0], high[0])
	}
	return nil
}

func contradiction(kind error, one, other Option) error {
	return fmt.Errorf("%w: %s(%v) contradicts %s(%v)", kind, one.name, one.value, other.name, other.value)
}

// withQuery runs work with the query that the options describe. What they leave unset is each job's own default.
func withQuery(options []Option, taken setting, work func(*C.opsq_query) error) error {
	if err := checkOptions(options, taken); err != nil {
		return err
	}
	var query *C.opsq_query
	if err := check(C.opsq_query_new(&query)); err != nil {
		return err
	}
	defer C.opsq_query_free(query)
	most := C.size_t(valueOf(options, maxArm, math.MaxInt))
	if most == math.MaxInt {
		most = C.SIZE_MAX
	}
	status := C.opsq_query_set_arms(query, C.size_t(valueOf(options, minArm, 1)), most)
	for at := 0; at < len(options) && status == C.OPSQ_OK; at++ {
		status = options[at].applyTo(query)
	}
	if err := check(status); err != nil {
		return err
	}
	return work(query)
}

func (o Option) applyTo(query *C.opsq_query) C.opsq_status {
	switch o.sets {
	case kinds:
		return C.opsq_query_set_kinds(query, C.uint32_t(o.value.(Kinds)))
	case distinct:
		return C.opsq_query_set_distinct(query, C.uint32_t(o.value.(Distinct)))
	case engine:
		return C.opsq_query_set_engine(query, C.uint32_t(o.value.(Engine)))
	case threads:
		return C.opsq_query_set_threads(query, C.size_t(o.value.(int)))
	case minCopies:
		return C.opsq_query_set_min_copies(query, C.size_t(o.value.(int)))
	case minLength:
		return C.opsq_query_set_min_length(query, C.size_t(o.value.(int)))
	case minScore:
		return C.opsq_query_set_min_score(query, C.double(o.value.(float64)))
	}
	return C.OPSQ_OK
}
