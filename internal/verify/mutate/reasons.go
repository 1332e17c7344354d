package mutate

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/lang/source"
	"github.com/sigtab/sigtab/spec"
)

const reasonsFile = "survivors.yaml"

// readReasons returns the reasons that the spec's author gives for survivors, by mutant, and where they are kept.
func readReasons(s *model.Spec) (reasons map[string]string, path string, err error) {
	var data []byte
	switch {
	case s.Embedded:
		path = s.Path + "/" + reasonsFile
		data, err = fs.ReadFile(spec.FS(), s.Name+"/"+reasonsFile)
	case s.Folder:
		path = filepath.Join(s.Path, reasonsFile)
		data, err = source.Disk.Read(path)
	default:
		path = filepath.Join(filepath.Dir(s.Path), s.Name+"."+reasonsFile)
		data, err = source.Disk.Read(path)
	}
	var groups []struct {
		Reason  string   `yaml:"reason"`
		Mutants []string `yaml:"mutants"`
	}
	if err == nil {
		decoder := yaml.NewDecoder(bytes.NewReader(data))
		decoder.KnownFields(true)
		err = decoder.Decode(&groups)
	}
	if typeErr, ok := errors.AsType[*yaml.TypeError](err); ok {
		line, _, _ := strings.Cut(typeErr.Errors[0], ":")
		err = fmt.Errorf(`%s: expected a list whose items have "reason" and a list "mutants"`, line)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, io.EOF) {
		return nil, path, fmt.Errorf("%s: %w", path, err)
	}
	reasons = map[string]string{}
	for _, group := range groups {
		for _, id := range group.Mutants {
			reasons[strings.Join(strings.Fields(id), " ")] = strings.TrimSpace(group.Reason)
		}
	}
	return reasons, path, nil
}
