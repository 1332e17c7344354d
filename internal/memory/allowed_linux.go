package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Allowed returns the bytes that this process can use: the least of what the machine has available
// and what its control groups and resource limits permit.
func Allowed() uint64 {
	root := os.DirFS("/")
	allowed := allowedBy(root)
	for resource, taken := range map[int]string{unix.RLIMIT_AS: "VmSize:", unix.RLIMIT_DATA: "VmData:"} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur != unix.RLIM_INFINITY {
			// The runtime reserves far more address space than it uses.
			reserved, _ := kilobytes(root, "proc/self/status", taken)
			allowed = min(allowed, limit.Cur-min(limit.Cur, reserved)+Used())
		}
	}
	return allowed
}

func allowedBy(root fs.FS) uint64 {
	allowed := uint64(math.MaxInt64)
	if available, ok := kilobytes(root, "proc/meminfo", "MemAvailable:"); ok {
		allowed = available
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		mount := "sys/fs/cgroup" // version 2, whose line names no controller
		file := "memory.max"
		if strings.Contains(fields[1], "memory") {
			mount = "sys/fs/cgroup/memory"
			file = "memory.limit_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		// A limit on any group above this one binds it too.
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, file))
			if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
				allowed = min(allowed, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return allowed
}

// kilobytes reads a line such as "MemAvailable: 123 kB", and returns bytes.
func kilobytes(root fs.FS, file, label string) (uint64, bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if fields := strings.Fields(line); len(fields) > 1 && fields[0] == label {
			n, err := strconv.ParseUint(fields[1], 10, 64)
			return n << 10, err == nil
		}
	}
	return 0, false
}
