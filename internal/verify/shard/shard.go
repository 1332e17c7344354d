// Package shard splits a numbered list of jobs between processes, and puts their results together again.
package shard

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// format is the version of the file.
const format = 1

// ID is shard Index of Count, counting from 1. It serves as a flag; the zero value is the whole run.
type ID struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

func (id ID) String() string {
	if id.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", id.Index, id.Count)
}

// Type names the flag's kind.
func (id ID) Type() string { return "shard" }

// Set reads I/N.
func (id *ID) Set(text string) error {
	index, count, _ := strings.Cut(text, "/")
	var indexErr, countErr error
	id.Index, indexErr = strconv.Atoi(index)
	id.Count, countErr = strconv.Atoi(count)
	if indexErr != nil || countErr != nil || !id.valid() {
		return errors.New("write I/N, with I from 1 to N")
	}
	return nil
}

func (id ID) valid() bool { return 1 <= id.Index && id.Index <= id.Count }

// Has reports whether a job, counting from 0, is this shard's. Neighbouring jobs cost much the same, so they are dealt in turn.
func (id ID) Has(job int) bool { return id.Count == 0 || job%id.Count == id.Index-1 }

func (id ID) share(jobs int) int {
	if id.Index <= jobs%id.Count {
		return jobs/id.Count + 1
	}
	return jobs / id.Count
}

// Run is what all shards of one run have in common.
type Run struct {
	Format  int    `json:"sigtabShard"`
	Command string `json:"command"`
	Version string `json:"version"`
	// Inputs is a digest of the tables, and of the flags that bear on the results.
	Inputs string `json:"inputs"`
	Jobs   int    `json:"jobs"`
}

// NewRun describes a run.
func NewRun(command, version string, inputs []string, jobs int) Run {
	return Run{format, command, version, digest(fmt.Appendf(nil, "%q", inputs)), jobs}
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// Results are the results of some jobs, in order, and whatever else the report needs.
type Results[Common, Result any] struct {
	Common  Common   `json:"common"`
	Results []Result `json:"results"`
}

// File is one shard's partial results.
type File struct {
	Run
	Shard       ID   `json:"shard"`
	Interrupted bool `json:"interrupted,omitempty"`
	// Sum is a digest of Body, so that damage cannot turn a failure into a pass.
	Sum  string          `json:"sum"`
	Body json.RawMessage `json:"body"`

	path string
}

// Encode returns the contents of a shard's file.
func Encode[Common, Result any](run Run, id ID, interrupted bool, results Results[Common, Result]) ([]byte, error) {
	body, err := json.Marshal(results)
	if err != nil {
		return nil, err
	}
	data, err := json.Marshal(File{Run: run, Shard: id, Interrupted: interrupted, Sum: bodySum(body), Body: body})
	return append(data, '\n'), err
}

// Read reads a shard's file, and refuses one that is not whole.
func Read(path string) (*File, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	f := &File{path: path}
	err = json.Unmarshal(data, f)
	switch _, cut := errors.AsType[*json.SyntaxError](err); {
	case cut:
		return nil, fmt.Errorf("%s is cut off, or is not a shard's results: %w", path, err)
	case f.Format > format:
		return nil, fmt.Errorf("%s was written by a later sigtab, %s", path, f.Version)
	case err != nil || f.Format < 1 || !f.Shard.valid():
		return nil, fmt.Errorf("%s is not a shard's results: make those with --shard I/N", path)
	case f.Sum != bodySum(f.Body):
		return nil, fmt.Errorf("%s is damaged: its checksum does not match", path)
	case f.Interrupted:
		return nil, fmt.Errorf("%s is cut off: shard %s was interrupted, so run it again", path, f.Shard)
	}
	return f, nil
}

// bodySum does not depend on white space, so a file may be pretty-printed.
func bodySum(body json.RawMessage) string {
	compact, _ := json.Marshal(body) // it has been parsed already
	return digest(compact)
}
