package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/testkit/testenv"
)

var fencedBlock = regexp.MustCompile("(?s)```(\\w*)\n(.*?)```")

func TestTutorial(t *testing.T) { followPage(t, "docs/tutorial.md") }

func TestReadme(t *testing.T) { followPage(t, "README.md") }

func TestOwnProtocol(t *testing.T) { followPage(t, "docs/own-protocol.md") }

// followPage runs a page's console sessions, applies each diff to call.md, and saves the Go as main.go.
func followPage(t *testing.T, page string) {
	testenv.Tool(t, "sh")
	root, err := filepath.Abs("../..")
	require.NoError(t, err)
	text, err := os.ReadFile(filepath.Join(root, page))
	require.NoError(t, err)
	dir := t.TempDir()
	blocks := fencedBlock.FindAllStringSubmatch(string(text), -1)
	require.NotEmpty(t, blocks)
	for _, block := range blocks {
		switch language, body := block[1], block[2]; language {
		case "console":
			for _, session := range regexp.MustCompile(`(?m)^\$ `).Split(body, -1)[1:] {
				runAsShown(t, dir, root, session)
			}
		case "diff":
			applyRows(t, filepath.Join(dir, "call.md"), body)
		case "": // rows that are only shown
		case "sh": // make, which CI runs itself
		default:
			require.Equal(t, "go", language)
			require.NoError(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte(body), 0o600))
		}
	}
}

func runAsShown(t *testing.T, dir, root, session string) {
	command, shown, _ := strings.Cut(session, "\n")
	cmd := exec.CommandContext(t.Context(), "sh", "-c", command)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "SIGTAB="+root, "GOWORK=off", "COLUMNS=")
	output, _ := cmd.CombinedOutput()
	status := 0
	if strings.HasSuffix(command, "# exits with 1") {
		status = 1
	}
	require.Equal(t, status, cmd.ProcessState.ExitCode(), "%s\n%s", command, output)
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(shown), `\.\.\.`+"\n", `(.*\n)*`) + "$"
	require.True(t, regexp.MustCompile(pattern).Match(output), "%s printed\n%s", command, output)
}

// applyRows applies a diff of table rows, in which padding does not count.
func applyRows(t *testing.T, path, diff string) {
	var before, after string
	for line := range strings.Lines(diff) {
		if line[0] != '+' {
			before += line[1:]
		}
		if line[0] != '-' {
			after += line[1:]
		}
	}
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	rows := regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(before), " ", " +"))
	require.Len(t, rows.FindAll(data, -1), 1, before)
	require.NoError(t, os.WriteFile(path, rows.ReplaceAllLiteral(data, []byte(after)), 0o600))
}
