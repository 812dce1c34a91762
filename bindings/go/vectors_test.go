package opsquares

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
)

var background = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse[T Number](words []string) (values []T, gaps []bool) {
	for _, word := range words {
		var value T
		if word != "gap" {
			must(fmt.Sscan(word, &value))
		}
		values, gaps = append(values, value), append(gaps, word == "gap")
	}
	return values, gaps
}

type streamer func(query []Option) []Square

func read[T Number](words []string) (*Sequence, streamer) {
	values, gaps := parse[T](words)
	return must(NewSequenceWithGaps(values, gaps)), func(query []Option) []Square {
		stream := must(NewStream[T](append([]Option{MaxArm(valueOf(query, maxArm, 64))}, query...)...))
		defer stream.Close()
		return must(stream.PushWithGaps(nil, values, gaps))
	}
}

var readers = map[string]func([]string) (*Sequence, streamer){
	"i8": read[int8], "i16": read[int16], "i32": read[int32], "i64": read[int64], "f32": read[float32],
	"u8": read[uint8], "u16": read[uint16], "u32": read[uint32], "u64": read[uint64], "f64": read[float64],
}

func queryOf(words []string) []Option {
	arms, _ := parse[int](words[3:])
	options := []Option{
		WithKinds(map[string]Kinds{"order": Order, "exact": Exact, "both": Order | Exact}[words[0]]),
		WithDistinct(map[string]Distinct{"words": Words, "shapes": Shapes}[words[1]]),
		WithEngine(map[string]Engine{"tree": Tree, "paper": Paper}[words[2]]),
		MinArm(arms[0]),
	}
	if arms[1] > 0 {
		options = append(options, MaxArm(arms[1]))
	}
	return options
}

func answer(s *Sequence, stream streamer, query []Option, operation string, n []int) any {
	index := must(NewIndex(background, s))
	defer index.Close()
	halves := must(s.Split([]int{0, s.Len() / 2, s.Len()}))
	defer halves.Close()
	switch operation {
	case "runs":
		return must(s.FindRuns(background, append([]Option{MinCopies(n[0]), MinLength(n[1])}, query...)...))
	case "count_by_arm":
		return must(s.CountByArm(background, query...))
	case "halves_counts":
		return must(halves.Counts(background, query...))
	case "halves_squares":
		return must(halves.Find(background, query...))
	case "halves_runs":
		return must(halves.FindRuns(background, query...))
	case "stream":
		return stream(query)
	case "scan":
		return must(s.Matches(background, must(NewSequence(n))))
	case "motifs":
		return must(index.Motifs(background, n[0], []Motifs{Maximal, Closed}[n[1]]))
	case "squares":
		return must(s.Find(background, query...))
	case "spans":
		return must(s.FindSpans(background, query...))
	case "count":
		return must(s.Count(background, query...))
	case "longest":
		if square := must(s.Longest(background, query...)); square.Arm > 0 {
			return square
		}
		return ""
	case "lce":
		return must(index.LCE(n[0], n[1]))
	case "isomorphic":
		return must(index.Isomorphic(n[0], n[1], n[2]))
	case "same_fingerprint":
		return must(index.Fingerprint(n[0], n[2])) == must(index.Fingerprint(n[1], n[2]))
	case "code":
		return must(index.Code(n[0], n[1]))
	case "matches":
		return must(index.Find(background, must(NewSequence(n))))
	case "order_code":
		return must(s.OrderCode(background))
	case "borders":
		return must(s.Borders(background))
	case "periods":
		return must(s.Periods(background))
	}
	panic(operation)
}

func TestVectors(t *testing.T) {
	var sequence *Sequence
	var stream streamer
	var query []Option
	checked := 0
	toNumbers := strings.NewReplacer("order", "1", "exact", "2", "[", "", "]", "", "{", "", "}", "", "true", "1", "false", "0")
	for _, line := range strings.Split(string(must(os.ReadFile("../vectors.txt"))), "\n") {
		question, expected, _ := strings.Cut(line, "=")
		switch words := strings.Fields(question); {
		case len(words) == 0 || words[0] == "#":
		case words[0] == "values":
			sequence, stream = readers[words[1]](words[2:])
		case words[0] == "dna":
			sequence = must(NewDNASequence(words[1]))
		case words[0] == "query":
			query = queryOf(words[1:])
		default:
			arguments, _ := parse[int](words[1:])
			found := toNumbers.Replace(fmt.Sprint(answer(sequence, stream, query, words[0], arguments)))
			if checked++; found != strings.TrimSpace(expected) {
				t.Errorf("%s, but found %s", line, found)
			}
		}
	}
	if checked < 100 {
		t.Errorf("only %d vectors", checked)
	}
}
