package serve

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/lang/model"
)

const (
	patience = time.Minute
	lineSpec = "../../run/scenario/testdata/line.md"
	lineRun  = "../../run/scenario/testdata/version-1.run.json"
	// The spec fails until its last row takes a late CONNECT too.
	lastRow, mendedRow = "| Active  | line.CONNECT |", "| Null, Active | line.CONNECT |"
)

func contents(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

// save replaces a file as many editors do, by renaming.
func save(t *testing.T, path, text string) {
	require.NoError(t, os.WriteFile(path+"~", []byte(text), 0o600))
	require.NoError(t, os.Rename(path+"~", path))
}

func edit(t *testing.T, path, old, with string) {
	text := contents(t, path)
	require.Contains(t, text, old)
	save(t, path, strings.ReplaceAll(text, old, with))
}

func copyOfLine(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "line.md")
	save(t, path, contents(t, lineSpec))
	return path
}

func start(t *testing.T, config Config) (s *Server, stop func()) {
	config.Log = io.Discard
	config.Search.Engine = model.Explicit // so that chain-5 takes long
	s, err := Listen(config)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { assert.NoError(t, s.Run(ctx)) })
	stop = func() { cancel(); running.Wait() }
	t.Cleanup(stop)
	return s, stop
}

// ask sends a request to the test's server. Headers are given as names and values in turn.
func ask(t *testing.T, s *Server, method, path, body string, headers ...string) (status int, answer string) {
	request, err := http.NewRequestWithContext(t.Context(), method, s.URL()+path, strings.NewReader(body))
	require.NoError(t, err)
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Add(headers[i], headers[i+1]); headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer func() { assert.NoError(t, response.Body.Close()) }()
	data, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return response.StatusCode, string(data)
}

func await(t *testing.T, s *Server, text string) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		_, status := ask(t, s, "GET", "status", "")
		if strings.Contains(status, text) {
			return
		}
		require.True(t, time.Now().Before(deadline), "no %s in %s", text, status)
	}
}

func TestOnlyItsOwnPagesAreAnswered(t *testing.T) {
	s, _ := start(t, Config{Path: copyOfLine(t)})
	await(t, s, `"fail"`)
	assert.True(t, s.listener.Addr().(*net.TCPAddr).IP.IsLoopback())
	for _, c := range []struct {
		headers []string
		want    int
	}{
		{nil, 200},
		{[]string{"Origin", "http://127.0.0.1:" + s.port}, 200},
		{[]string{"Host", "localhost:" + s.port, "Origin", "http://localhost:" + s.port}, 200},
		{[]string{"Host", "other.example:" + s.port}, 403},
		{[]string{"Host", "other.example:" + s.port, "Origin", "http://other.example:" + s.port}, 403},
		{[]string{"Host", "localhost.example:" + s.port}, 403},
		{[]string{"Host", "127.0.0.1"}, 403},
		{[]string{"Origin", "http://other.example"}, 403},
		{[]string{"Origin", "http://127.0.0.1:1"}, 403},
		{[]string{"Origin", "null"}, 403},
	} {
		for path, method := range map[string]string{"": "GET", "simulator": "GET", "status": "GET", "trace?check=unexpected": "GET", "simulate": "POST"} {
			status, _ := ask(t, s, method, path, "", c.headers...)
			assert.Equal(t, c.want, status, "/%s with %s", path, c.headers)
		}
	}
}

func TestNoFileIsServed(t *testing.T) {
	path := copyOfLine(t)
	beside := filepath.Join(filepath.Dir(path), "notes.txt")
	save(t, beside, "private")
	s, _ := start(t, Config{Path: filepath.Dir(path)})
	for _, name := range []string{"line.md", "notes.txt", "../notes.txt", "%2e%2e/notes.txt", filepath.ToSlash(beside), "serve.go", "serve.js/", "trace?check=notes.txt"} {
		status, _ := ask(t, s, "GET", name, "")
		assert.Equal(t, http.StatusNotFound, status, name)
	}
}

func TestEverySaveIsChecked(t *testing.T) {
	path := copyOfLine(t)
	dir := filepath.Dir(path)
	s, _ := start(t, Config{Path: path})
	await(t, s, `"fail"`)
	edit(t, path, lastRow, mendedRow)
	await(t, s, `"pass"`)

	edit(t, path, "## Machine User", "| Import |\n|-|\n| ./more.md |\n\n## Machine User")
	await(t, s, "there is no file")
	_, shown := ask(t, s, "GET", "", "")
	assert.NotContains(t, shown, `class="verdict pass"`, "the old verdict is gone")
	save(t, filepath.Join(dir, "more.md"), "| Signal |\n|-|\n| MORE |\n")
	await(t, s, `"pass"`)
	edit(t, filepath.Join(dir, "more.md"), "MORE", "SETUP")
	await(t, s, `"problem"`)
}

func TestVerdictsShowWhileALongSearchGoesOn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "long.md")
	stuck := "\n## Machine Stuck\n\n| State |\n|-|\n| Only |\n\n## System Small\n\n| Instance | Machine |\n|-|-|\n| m | Stuck |\n"
	save(t, path, contents(t, "../../../checks/testdata/bench/chain-5.md")+stuck)
	s, stop := start(t, Config{Path: path})
	await(t, s, "1 of 2 systems done")
	_, shown := ask(t, s, "GET", "", "")
	assert.Contains(t, shown, "m is in Only, which is not a Rest state")
	status, _ := ask(t, s, "GET", "trace?system=Small&check=deadlock", "")
	assert.Equal(t, http.StatusOK, status)
	stop()

	s, _ = start(t, Config{Path: path, Systems: []string{"Small"}})
	await(t, s, `"outcome":"fail"`)
	_, err := Listen(Config{Path: path, Systems: []string{"Smal"}})
	assert.ErrorContains(t, err, "there is no system Smal")
}

func TestFileAddedToFolderIsChecked(t *testing.T) {
	dir := filepath.Dir(copyOfLine(t))
	s, _ := start(t, Config{Path: dir})
	await(t, s, `"fail"`)
	save(t, filepath.Join(dir, "more.md"), "| Sgnal |\n|-|\n| MORE |\n")
	await(t, s, "more.md:1")
}

func TestSaveEndsLongSearch(t *testing.T) {
	path := filepath.Join(t.TempDir(), "long.md")
	save(t, path, contents(t, "../../../checks/testdata/bench/chain-5.md"))
	s, _ := start(t, Config{Path: path})
	require.Eventually(t, func() bool { return s.current.Load().spec != nil }, patience, time.Millisecond)
	status, _ := ask(t, s, "POST", "simulate", "")
	assert.Equal(t, http.StatusOK, status, "the simulator does not wait for the search")
	save(t, path, contents(t, lineSpec))
	await(t, s, `"fail"`)
}

func TestTimeoutLeavesVerdictUnknown(t *testing.T) {
	s, _ := start(t, Config{Path: "../../../checks/testdata/bench/chain-5.md", Timeout: 20 * time.Millisecond})
	await(t, s, `"unknown"`)
}

func TestSimulateRefusesWhatIsNoRunOfTheseTables(t *testing.T) {
	s, _ := start(t, Config{Path: copyOfLine(t)})
	await(t, s, `"fail"`)
	run := contents(t, lineRun)
	for body, want := range map[string]string{
		"# tables": "not a saved run",
		strings.Replace(run, `"Line"`, `"Other"`, 1): "the tables have no system Other",
		strings.Replace(run, `"true"`, `"maybe"`, 1): "Line cannot start with user.patient = maybe",
	} {
		status, answer := ask(t, s, "POST", "simulate", body)
		assert.Equal(t, http.StatusUnprocessableEntity, status)
		assert.Contains(t, answer, want)
	}

	_, answer := ask(t, s, "POST", "simulate", strings.Replace(run, `"Active"`, `"<i>Active"`, 1))
	var got simulated
	require.NoError(t, json.Unmarshal([]byte(answer), &got))
	assert.Contains(t, got.HTML, "ends in &lt;i&gt;Active")
}
