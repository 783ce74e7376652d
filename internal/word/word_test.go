package word_test

import (
	"reflect"
	"testing"

	"github.com/bean/bean/internal/word"
)

func TestWordsAgreeWithReflect(t *testing.T) {
	values := []any{new(int), new(int), (*int)(nil), new(string), map[int]int{}, map[int]int(nil), make(chan int), (func())(nil)}
	for _, a := range values {
		if got, want := word.Data(a), reflect.ValueOf(a).Pointer(); got != want {
			t.Errorf("the data of a %T is %x, want %x", a, got, want)
		}
		for _, b := range values {
			if same := reflect.TypeOf(a) == reflect.TypeOf(b); (word.Type(a) == word.Type(b)) != same {
				t.Errorf("%T and %T should have the same word: %v", a, b, same)
			}
		}
	}
	if word.Type(nil) != 0 || word.Data(nil) != 0 || word.Data(t.Name) == 0 {
		t.Error("only nil has zero words")
	}
}
