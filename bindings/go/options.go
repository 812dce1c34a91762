package opsquares

// #include <opsquares.h>
import "C"

import "math"

// Kinds is a set of kinds of square. Join them with |.
type Kinds uint32

const (
	// Order squares have arms that rank alike and differ in value. This is the default.
	Order Kinds = C.OPSQ_KIND_ORDER
	// Exact squares have equal arms: they are tandem repeats.
	Exact Kinds = C.OPSQ_KIND_EXACT
)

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

// An Option adjusts a call. Calls that are no search heed only [WithProgress], unless they say otherwise.
type Option func(*settings)

type settings struct {
	minArm, maxArm, threads int
	minCopies, minLength    int
	minScore                *float64
	kinds                   Kinds
	distinct                Distinct
	engine                  Engine
	progress                func(float64)
}

// MinArm keeps to arms of at least this length.
func MinArm(arm int) Option { return func(s *settings) { s.minArm = arm } }

// MaxArm keeps to arms of at most this length.
func MaxArm(arm int) Option { return func(s *settings) { s.maxArm = arm } }

// MinPeriod keeps to runs and repeats with at least this period. It is [MinArm] by another name.
func MinPeriod(period int) Option { return MinArm(period) }

// MaxPeriod keeps to runs and repeats with at most this period. It is [MaxArm] by another name.
func MaxPeriod(period int) Option { return MaxArm(period) }

// MinScore keeps to repeats, or approximate runs, of at least this many bits: 10 or more. The default is
// 10 for [Order] repeats, 22 for [Exact] ones, and 30 for approximate runs.
func MinScore(bits float64) Option { return func(s *settings) { s.minScore = &bits } }

// MinCopies keeps to runs and repeats of at least this many whole periods. Every run has 2.
func MinCopies(copies int) Option { return func(s *settings) { s.minCopies = copies } }

// MinLength keeps to runs and repeats of at least this many values.
func MinLength(length int) Option { return func(s *settings) { s.minLength = length } }

// WithKinds keeps to these kinds.
func WithKinds(kinds Kinds) Option { return func(s *settings) { s.kinds = kinds } }

// WithDistinct chooses which occurrences are reported.
func WithDistinct(distinct Distinct) Option { return func(s *settings) { s.distinct = distinct } }

// WithEngine chooses the engine.
func WithEngine(engine Engine) Option { return func(s *settings) { s.engine = engine } }

// WithThreads lets a search, or the copy before it, use up to this many threads; 0 means one for each processor.
func WithThreads(threads int) Option { return func(s *settings) { s.threads = threads } }

// WithProgress has report called now and then, on the calling goroutine, with a fraction that ends at 1.
func WithProgress(report func(float64)) Option { return func(s *settings) { s.progress = report } }

func (s *settings) applyTo(query *C.opsq_query) error {
	if s.minArm < 0 || s.maxArm < 0 || s.threads < 0 || s.minCopies < 0 || s.minLength < 0 {
		return ErrNegative
	}
	maxArm := C.size_t(s.maxArm)
	if s.maxArm == math.MaxInt {
		maxArm = C.SIZE_MAX
	}
	for _, status := range [...]C.opsq_status{
		C.opsq_query_set_arms(query, C.size_t(s.minArm), maxArm),
		C.opsq_query_set_min_copies(query, C.size_t(s.minCopies)),
		C.opsq_query_set_min_length(query, C.size_t(s.minLength)),
		C.opsq_query_set_kinds(query, C.uint32_t(s.kinds)),
		C.opsq_query_set_distinct(query, C.uint32_t(s.distinct)),
		C.opsq_query_set_engine(query, C.uint32_t(s.engine)),
		C.opsq_query_set_threads(query, C.size_t(s.threads)),
	} {
		if err := check(status); err != nil {
			return err
		}
	}
	// Left unset, each search has its own default.
	if s.minScore != nil {
		return check(C.opsq_query_set_min_score(query, C.double(*s.minScore)))
	}
	return nil
}

func gather(options []Option) settings {
	s := settings{minArm: 1, maxArm: math.MaxInt, threads: 1, kinds: Order}
	for _, option := range options {
		option(&s)
	}
	return s
}
