package shard

import (
	"encoding/json"
	"fmt"
	"strings"
)

// Merge returns the results of all jobs, as one process would have given them.
// It refuses unless the files, of which there is at least one, are all the shards of one run, each once.
func Merge[Common, Result any](files []*File) (Results[Common, Result], error) {
	var all Results[Common, Result]
	byIndex, err := arrange(files)
	if err != nil {
		return all, err
	}
	first := files[0]
	parts := make([]Results[Common, Result], len(byIndex))
	for i := range parts {
		f := byIndex[i+1]
		if err := json.Unmarshal(f.Body, &parts[i]); err != nil {
			return all, fmt.Errorf("%s is damaged: %w", f.path, err)
		}
		if got, want := len(parts[i].Results), f.Shard.share(f.Jobs); got != want {
			return all, fmt.Errorf("%s is cut off: it has %d results, and shard %s needs %d", f.path, got, f.Shard, want)
		}
	}
	all.Common = parts[0].Common
	for job := range first.Jobs {
		all.Results = append(all.Results, parts[job%len(parts)].Results[job/len(parts)])
	}
	return all, nil
}

func arrange(files []*File) (map[int]*File, error) {
	first, byIndex := files[0], map[int]*File{}
	for _, f := range files {
		if difference := f.differsFrom(first); difference != "" {
			return nil, fmt.Errorf("%s and %s are not from one run: %s", first.path, f.path, difference)
		}
		if other := byIndex[f.Shard.Index]; other != nil {
			return nil, fmt.Errorf("shard %s is repeated: it is in %s and in %s", f.Shard, other.path, f.path)
		}
		byIndex[f.Shard.Index] = f
	}
	const named = 20
	var missing []string
	for index := 1; index <= first.Shard.Count && len(missing) <= named; index++ {
		if byIndex[index] == nil {
			missing = append(missing, ID{index, first.Shard.Count}.String())
		}
	}
	if len(missing) > named {
		missing[named] = "and more"
	}
	if missing != nil {
		return nil, fmt.Errorf("shards are missing: %s", strings.Join(missing, ", "))
	}
	return byIndex, nil
}

func (f *File) differsFrom(other *File) string {
	switch {
	case f.Command != other.Command:
		return fmt.Sprintf("the commands were %s and %s", other.Command, f.Command)
	case f.Version != other.Version:
		return fmt.Sprintf("sigtab's versions were %s and %s", other.Version, f.Version)
	case f.Shard.Count != other.Shard.Count:
		return fmt.Sprintf("they are shards %s and %s", other.Shard, f.Shard)
	case f.Run != other.Run:
		return "the tables, their paths or the flags were different"
	}
	return ""
}
