// Searches bytes with the installed pkm: go run . TEXT PATTERN K
package main

/*
#cgo pkg-config: pkm
#include <stdlib.h>
#include <pkm.h>
*/
import "C"

import (
	"errors"
	"fmt"
	"log"
	"os"
	"strconv"
)

func failure(status C.pkm_status) error {
	return errors.New(C.GoString(C.pkm_status_message(status)))
}

// view copies s to C's memory, which the caller frees: a struct that is passed to C may not point
// into Go's. Since Go 1.21, runtime.Pinner can spare the copy.
func view(s string) C.pkm_seq {
	return C.pkm_seq{data: C.CBytes([]byte(s)), len: C.uint64_t(len(s)), bits: 8}
}

// search collects matches in batches, since a callback into Go for each would be slow.
func search(text, pattern string, k uint32) ([]C.pkm_match, error) {
	seq := view(text)
	defer C.free(seq.data)
	query := C.pkm_query{size: C.sizeof_pkm_query, pattern: view(pattern), k: C.uint32_t(k)}
	defer C.free(query.pattern.data)

	var size C.size_t
	if status := C.pkm_searcher_size(&query, 1, nil, &size); status < 0 {
		return nil, failure(status)
	}
	memory := C.malloc(size)
	defer C.free(memory)
	var searcher *C.pkm_searcher
	if status := C.pkm_searcher_init(memory, size, &query, 1, nil, &searcher); status < 0 {
		return nil, failure(status)
	}

	var matches []C.pkm_match
	var cursor C.pkm_cursor
	batch := make([]C.pkm_match, 1024)
	for {
		var found C.size_t
		status := C.pkm_search_collect(searcher, &seq, &cursor, &batch[0], C.size_t(len(batch)), &found)
		if status < 0 {
			return nil, failure(status)
		}
		matches = append(matches, batch[:found]...)
		if status == C.PKM_OK {
			return matches, nil
		}
	}
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 4 {
		log.Fatal("usage: go run . TEXT PATTERN K")
	}
	k, err := strconv.ParseUint(os.Args[3], 10, 32)
	if err != nil {
		log.Fatal("K: ", err)
	}
	matches, err := search(os.Args[1], os.Args[2], uint32(k))
	if err != nil {
		log.Fatal(err)
	}
	for _, match := range matches {
		fmt.Println(match.position, match.mismatches)
	}
}
