package memory

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestTheTightestLimitCounts(t *testing.T) {
	for want, files := range map[uint64]map[string]string{
		8 << 20: {"proc/self/cgroup": "0::/job\n", "sys/fs/cgroup/job/memory.max": "max\n"},
		4096:    {"proc/self/cgroup": "0::/pod/job\n", "sys/fs/cgroup/pod/job/memory.max": "9000\n", "sys/fs/cgroup/pod/memory.max": "4096\n"},
		2048:    {"proc/self/cgroup": "5:cpu:/a\n4:memory:/outside\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2048\n"},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 99999 kB\nMemAvailable: 8192 kB\n")}}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, want, allowedBy(root))
	}
}
