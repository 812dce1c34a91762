package opsquares_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"opsquares"
)

const slipped = "TTAGGGTTAGGGTTAGGGTAGGGTTAGGGTTAGGGTTAGGG"

func TestRepeatsHaveBoundsAndUnits(t *testing.T) {
	ctx, exact := context.Background(), opsquares.WithKinds(opsquares.Exact)
	bases := []byte(slipped + "CAC" + strings.Repeat("A", 30))
	rows, err := opsquares.FindRepeats(ctx, bases, exact)
	if err != nil || len(rows) != 2 || rows[0].Period != 6 || rows[1].Period != 1 {
		t.Fatal(rows, err)
	}
	var unit []byte
	for _, position := range rows[0].Unit {
		unit = append(unit, bases[position])
	}
	if string(unit) != "TTAGGG" || !reflect.DeepEqual(rows[0].Bounds, []int{0, 6, 12, 18, 23, 29, 35, 41}) {
		t.Fatal(string(unit), rows[0])
	}
	if cap(rows[0].Bounds) != 8 || cap(rows[0].Unit) != 6 {
		t.Fatal("appending to one row's positions would change the next")
	}
	reads, _ := opsquares.NewCollection([][]byte{nil, bases})
	each, err := reads.FindRepeats(ctx, exact, opsquares.WithThreads(2))
	if err != nil || !reflect.DeepEqual(each, []opsquares.SeriesRepeat{{Series: 1, Repeat: rows[0]}, {Series: 1, Repeat: rows[1]}}) {
		t.Fatal(each, err)
	}
}

func TestRepeatsTakeTheDefaultScoreOfTheirKind(t *testing.T) {
	var weeks []float64
	for week := 0; week < 5; week++ {
		weeks = append(weeks, 5, 7, 6, 8, 9, 2, 1)
	}
	weeks[17] = math.NaN()
	rows, err := opsquares.FindRepeats(context.Background(), weeks)
	if err != nil || len(rows) != 1 || rows[0].Period != 7 || rows[0].Score < 10 {
		t.Fatal(rows, err)
	}
	if rows, err := opsquares.FindRepeats(context.Background(), weeks, opsquares.MinScore(rows[0].Score+1)); rows != nil || err != nil {
		t.Fatal(rows, err)
	}
}

func TestATextIsExactByDefaultAndHasIdentitiesAndColumns(t *testing.T) {
	text, _ := opsquares.NewTextSequence("tick tock tick tock tick, tock tick tock ")
	rows, err := text.FindRepeats(context.Background(), opsquares.MinPeriod(10))
	if err != nil || len(rows) != 1 || rows[0].Columns[24] != opsquares.Inserted || rows[0].Columns[25] != 4 {
		t.Fatal(rows, err)
	}
	if shown := fmt.Sprintf("%.2f", rows[0].Identities); shown != "[1.00 1.00 0.91 1.00]" {
		t.Error(shown)
	}
}

func TestAKindPrintsAsAWord(t *testing.T) {
	if shown := fmt.Sprint(opsquares.Run{Kind: opsquares.Exact}, opsquares.Order|opsquares.Exact); shown != "{0 0 0 exact} order|exact" {
		t.Error(shown)
	}
}

func TestRepeatsReportMistakesAndStopWhenCancelled(t *testing.T) {
	for want, option := range map[error]opsquares.Option{
		opsquares.ErrRepeatKinds:    opsquares.WithKinds(opsquares.Order | opsquares.Exact),
		opsquares.ErrRepeatEngine:   opsquares.WithEngine(opsquares.Tree),
		opsquares.ErrRepeatDistinct: opsquares.WithDistinct(opsquares.Words),
		opsquares.ErrRepeatPeriods:  opsquares.MaxPeriod(1),
		opsquares.ErrMinScore:       opsquares.MinScore(0),
	} {
		if _, err := opsquares.FindRepeats(context.Background(), []int{1, 2}, option); !errors.Is(err, want) {
			t.Error(err, want)
		}
	}
	long, _ := opsquares.NewSequence([]byte(strings.Repeat(slipped, 500000)))
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	if _, err := long.FindRepeats(ctx, opsquares.WithProgress(func(float64) { cancel() })); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
