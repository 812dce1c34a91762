package opsquares

// #include <opsquares.h>
import "C"

import (
	"context"
	"unsafe"
)

// Repeat is a stretch of Length positions from Start, whose copies are all aligned to one unit that
// is learnt from them. A copy may be flawed, hold gaps, or be longer or shorter than the next.
type Repeat struct {
	Start, Length int
	// Period is the unit's length for [Exact], and the mean length of a copy for [Order].
	Period, Copies float64
	// Identity is the share of its values, or for [Order] of its comparisons, that agree with the unit.
	Identity float64
	// Score is the bits that the unit saves over chance, after paying for itself, the flaws and the slips.
	Score float64
	// Bounds has where each copy begins, and then Start+Length. The last copy may be a part.
	Bounds []int
	// Unit has positions whose values spell the consensus, or for [Order] the most typical whole copy.
	Unit []int
}

// SeriesRepeat is a [Repeat] in one series of a [Collection]. Its positions count within that series.
type SeriesRepeat struct {
	Series int
	Repeat
}

// FindRepeats is [Sequence.FindRepeats] on a slice.
func FindRepeats[T Number](ctx context.Context, values []T, options ...Option) ([]Repeat, error) {
	return once(ctx, values, options, (*Sequence).FindRepeats)
}

// FindRepeats returns the stretches that repeat a unit, in ascending (Start, Period). Start here for
// measurements and DNA. [MinPeriod] and [MaxPeriod] bound the search, and
// [MinScore], [MinCopies] and [MinLength] only remove rows. The rows are estimates, which a later
// release may improve.
func (s *Sequence) FindRepeats(ctx context.Context, options ...Option) ([]Repeat, error) {
	search := func(source unsafe.Pointer, query *C.opsq_query, out **C.opsq_repeats) C.opsq_status {
		return C.opsq_repeats_new((*C.opsq_sequence)(source), query, out)
	}
	return findRepeats(ctx, s.owner(), options, search, func(_ int, repeat Repeat) Repeat { return repeat })
}

// FindRepeats returns those of each series as if it stood alone, in ascending (Series, Start, Period).
func (c *Collection) FindRepeats(ctx context.Context, options ...Option) ([]SeriesRepeat, error) {
	search := func(source unsafe.Pointer, query *C.opsq_query, out **C.opsq_repeats) C.opsq_status {
		return C.opsq_series_repeats_new((*C.opsq_collection)(source), query, out)
	}
	place := func(series int, repeat Repeat) SeriesRepeat { return SeriesRepeat{series, repeat} }
	return findRepeats(ctx, c.owner(), options, search, place)
}

func findRepeats[T any](ctx context.Context, h *handle, options []Option,
	search func(unsafe.Pointer, *C.opsq_query, **C.opsq_repeats) C.opsq_status, place func(int, Repeat) T) (repeats []T, err error) {
	err = withJob(ctx, h, options, forRepeats, func(j *job, source unsafe.Pointer) error {
		var found *C.opsq_repeats
		// A search may succeed just as it is cancelled.
		defer func() { C.opsq_repeats_free(found) }()
		if err := j.run(func() C.opsq_status { return search(source, j.query, &found) }); err != nil {
			return err
		}
		repeats, err = readRepeats(ctx, found, place)
		return err
	})
	return repeats, err
}

// readRepeats copies everything out. The positions of all rows share one array.
func readRepeats[T any](ctx context.Context, found *C.opsq_repeats, place func(int, Repeat) T) ([]T, error) {
	quick := &job{ctx: context.Background()}
	rows, err := list[C.opsq_repeat](quick, 0, func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_repeats_rows(found, (*C.opsq_repeat)(buffer), capacity, out)
	})
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	series, err := list[int](quick, len(rows), func(buffer unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_repeats_series(found, (*C.size_t)(buffer), capacity, out)
	})
	if err != nil {
		return nil, err
	}
	// listPositions counts the bounds and the unit of a row, and writes them if there is room.
	var bounds, unit C.size_t
	listPositions := func(row int, room []int) error {
		if err := check(C.opsq_repeats_bounds(found, C.size_t(row), (*C.size_t)(first(room)), C.size_t(len(room)), &bounds)); err != nil {
			return err
		}
		if len(room) > 0 {
			room = room[bounds:]
		}
		if err := check(C.opsq_repeats_unit(found, C.size_t(row), (*C.size_t)(first(room)), C.size_t(len(room)), &unit)); err != nil {
			return err
		}
		return ctx.Err()
	}
	var total uint64
	for row := range rows {
		if err := listPositions(row, nil); err != nil {
			return nil, err
		}
		total += uint64(bounds + unit)
	}
	room, err := roomFor[int](total, "")
	if err != nil {
		return nil, err
	}
	repeats, err := roomFor[T](uint64(len(rows)), "")
	if err != nil {
		return nil, err
	}
	for row, r := range rows {
		if err := listPositions(row, room); err != nil {
			return nil, err
		}
		end := bounds + unit
		repeats[row] = place(series[row], Repeat{int(r.start), int(r.length), float64(r.period), float64(r.copies),
			float64(r.identity), float64(r.score), room[:bounds:bounds], room[bounds:end:end]})
		room = room[end:]
	}
	return repeats, nil
}
