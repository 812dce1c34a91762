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
	// Identity is the share of it that agrees with the unit, from 0 to 1.
	Identity float64
	// Score is the bits that the unit saves beyond chance and the better rows, after paying for
	// itself, the flaws and the slips.
	Score float64
	// Bounds has where each copy begins, and then Start+Length. The last copy may be a part.
	Bounds []int
	// Unit has positions whose values spell the consensus, or for [Order] the most typical whole copy.
	Unit []int
	// Identities has for each copy the share of it that agrees with the unit.
	Identities []float64
	// Columns has for each position from Start an index into Unit, or [Inserted].
	Columns []int
}

// Inserted is the column of a position that is aligned to none.
const Inserted = -1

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
// measurements and DNA. [MinPeriod], [MaxPeriod],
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

// readRepeats copies everything out.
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
	bounds, boundsErr := eachRow[int](ctx, len(rows), func(row C.size_t, room unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_repeats_bounds(found, row, (*C.size_t)(room), capacity, out)
	})
	units, unitsErr := eachRow[int](ctx, len(rows), func(row C.size_t, room unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_repeats_unit(found, row, (*C.size_t)(room), capacity, out)
	})
	identities, identitiesErr := eachRow[float64](ctx, len(rows), func(row C.size_t, room unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_repeats_identities(found, row, (*C.double)(room), capacity, out)
	})
	columns, columnsErr := eachRow[int](ctx, len(rows), func(row C.size_t, room unsafe.Pointer, capacity C.size_t, out *C.size_t) C.opsq_status {
		return C.opsq_repeats_columns(found, row, (*C.size_t)(room), capacity, out)
	})
	repeats, err := roomFor[T](uint64(len(rows)), "")
	for _, err := range []error{boundsErr, unitsErr, identitiesErr, columnsErr, err} {
		if err != nil {
			return nil, err
		}
	}
	for row, r := range rows {
		repeats[row] = place(series[row], Repeat{int(r.start), int(r.length), float64(r.period), float64(r.copies),
			float64(r.identity), float64(r.score), bounds[row], units[row], identities[row], columns[row]})
	}
	return repeats, nil
}

// eachRow lists one part of every row. The parts share one array.
func eachRow[T any](ctx context.Context, rows int, list func(C.size_t, unsafe.Pointer, C.size_t, *C.size_t) C.opsq_status) ([][]T, error) {
	var count C.size_t
	listInto := func(row int, room []T) error {
		if err := check(list(C.size_t(row), first(room), C.size_t(len(room)), &count)); err != nil {
			return err
		}
		return ctx.Err()
	}
	var total uint64
	for row := 0; row < rows; row++ {
		if err := listInto(row, nil); err != nil {
			return nil, err
		}
		total += uint64(count)
	}
	room, err := roomFor[T](total, "")
	if err != nil {
		return nil, err
	}
	parts, err := roomFor[[]T](uint64(rows), "")
	if err != nil {
		return nil, err
	}
	for row := range parts {
		if err := listInto(row, room); err != nil {
			return nil, err
		}
		parts[row], room = room[:count:count], room[count:]
	}
	return parts, nil
}
