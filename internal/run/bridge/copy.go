package bridge

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/sigtab/sigtab/internal/lang/model"
)

// tokenTexts are the strings that stand for the tokens, unless the caller has others.
var tokenTexts = func() (texts [model.MaxTokens]string) {
	for token := range texts {
		texts[token] = model.TokenText(int64(token))
	}
	return texts
}()

// Store writes v into the struct at base, which must be zero.
// Text gives the string for a token, or "" to leave an optional absent. If it is nil, the strings are #1, #2 and so on.
func (l Layout) Store(base unsafe.Pointer, v model.Value, text func(place *Opaque, token int64) string) {
	v = v[:len(l)]
	for i := 0; i < len(l); i++ {
		n := v[i]
		p := unsafe.Add(base, l[i].offset)
		switch kind := l[i].kind; {
		case kind == reflect.String && text == nil:
			*(*string)(p) = tokenTexts[n]
		case kind == reflect.String:
			s := text(l[i].opaque, n)
			*(*string)(p) = s
			if s == "" && l[i].opaque.optional {
				*(*bool)(unsafe.Add(base, l[i-1].offset)) = false
			}
		case n == 0:
			i += l[i].inside
		case kind == reflect.Bool, kind == reflect.Uint8, kind == reflect.Int8:
			*(*uint8)(p) = uint8(n)
		case kind == reflect.Uint16, kind == reflect.Int16:
			*(*uint16)(p) = uint16(n)
		case kind == reflect.Int64:
			*(*int64)(p) = n
		default:
			*(*uint32)(p) = uint32(n)
		}
	}
}

// Load reads the struct at base into v, which must be zero.
// Token numbers the strings that are present, in order. If it is nil, they must be tokens.
func (l Layout) Load(base unsafe.Pointer, v model.Value, token func(text string) int64) {
	v = v[:len(l)]
	for i := 0; i < len(l); i++ {
		switch p := unsafe.Add(base, l[i].offset); l[i].kind {
		case reflect.Bool, reflect.Uint8:
			v[i] = int64(*(*uint8)(p))
			if v[i] == 0 {
				i += l[i].inside
			}
		case reflect.String:
			if token == nil {
				v[i] = tokenOf(*(*string)(p))
			} else {
				v[i] = token(*(*string)(p))
			}
		case reflect.Int8:
			v[i] = int64(*(*int8)(p))
		case reflect.Uint16:
			v[i] = int64(*(*uint16)(p))
		case reflect.Int16:
			v[i] = int64(*(*int16)(p))
		case reflect.Uint32:
			v[i] = int64(*(*uint32)(p))
		case reflect.Int32:
			v[i] = int64(*(*int32)(p))
		default:
			v[i] = *(*int64)(p)
		}
	}
}

func tokenOf(text string) int64 {
	token, ok := model.ParseToken(text)
	if !ok {
		panic(fmt.Sprintf("generated code made up the opaque value %q", text))
	}
	return token
}
