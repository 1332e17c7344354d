// The race detector would see nothing new here, and compiling the browser's protocol for it is slow.
//go:build !race

package serve

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sigtab/sigtab/internal/run/scenario"
	"github.com/sigtab/sigtab/internal/testkit/testenv"
	"github.com/sigtab/sigtab/internal/verify/explore"
)

// tab is a page in Chromium.
type tab struct {
	*testing.T
	ctx context.Context
}

func newTab(t *testing.T) tab {
	// Chromium's sandbox does not start as root, which is how containers run. It sees only the test's own server.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.NoSandbox,
		chromedp.WindowSize(1400, 1000), chromedp.StartTimeout(patience))
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), 5*patience)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return tab{t, ctx}
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	require.NoError(b, chromedp.Do(b.ctx, steps...))
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// sees waits for an element that has the text. Unlike chromedp.Poll, it outlasts a reload of the page.
func (b tab) sees(selector, text string) {
	b.Helper()
	script := fmt.Sprintf(`[...document.querySelectorAll(%q)].map((e) => e.textContent.replace(/\s+/g, " ")).join("\n")`, selector)
	require.EventuallyWithT(b, func(c *assert.CollectT) {
		shown, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](script))
		assert.NoError(c, err)
		assert.Contains(c, shown, text)
	}, patience, 50*time.Millisecond)
}

func (b tab) choose(selector, value string) {
	b.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(
		`{ const e = document.querySelector(%q); e.value = %q; e.dispatchEvent(new Event("change", { bubbles: true })); }`, selector, value)))
}

func TestInChromium(t *testing.T) {
	ctx := newTab(t).ctx
	for name, test := range map[string]func(tab){
		"report follows edits": reportFollowsEdits, "simulator": simulator, "simulator follows edits": simulatorFollowsEdits, "legible": legible,
		"run until": runsUntil,
	} {
		t.Run(name, func(t *testing.T) { test(tab{t, ctx}) })
	}
}

func reportFollowsEdits(b tab) {
	path := copyOfLine(b.T)
	s, stop := start(b.T, Config{Path: path})
	b.do(chromedp.Navigate(s.URL()))
	b.sees("h1", "signals fail")
	b.click(".headline a")
	b.click(".trace a:has(> text.halo) text")
	b.sees("tr:target", "send line.SETUP(from = Party(digit = digit))")

	b.do(chromedp.Evaluate[chromedp.Void](`history.back()`))
	b.click(".simulate")
	b.sees("#length", "4")
	b.sees(".breach", "unexpected fails after step 4")
	b.click(`#bar a[href="/"]`)
	b.sees("h1", "signals fail")

	edit(b.T, path, lastRow, "| Actve | line.CONNECT |")
	b.sees(".problem", "line.md:42")
	edit(b.T, path, "| Actve | line.CONNECT |", mendedRow)
	b.sees("h1", "signals pass")
	stop()
	b.sees(".stale #status", "server stopped")
}

func simulator(b tab) {
	s, _ := start(b.T, Config{Path: copyOfLine(b.T)})
	await(b.T, s, `"fail"`)
	b.do(chromedp.Navigate(s.URL() + "simulator"))
	b.sees("#length", "0")
	b.choose(`[data-parameter="user.patient"]`, "true")
	b.sees("#values tr", "patienttrue")
	b.click(`[data-offer="1"]`)
	b.sees("#values .changed", "digit1")
	b.sees("#chart text", "T303")

	b.do(chromedp.SendKeys(chromedp.CSS("#filter"), "net receives"))
	b.sees(`[data-offer="0"]:last-of-type`, "net receives line.SETUP")
	// A double click, made while the answer to a keystroke is still due, is one step.
	b.do(chromedp.Evaluate[chromedp.Void](`{
		document.getElementById("filter").dispatchEvent(new Event("input"));
		const offer = document.querySelector(".offer");
		offer.click();
		offer.click();
	}`))
	b.sees("#chart text", "CONNECT")
	b.sees("#length", "2")
	b.click("#undo")
	b.sees("#length", "1")
	b.click("#redo")
	b.sees("#length", "2")

	downloads := b.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: downloads})
	require.NoError(b, err)
	b.click("#save")
	file := filepath.Join(downloads, "Line.run.json")
	require.Eventually(b, func() bool { info, err := os.Stat(file); return err == nil && info.Size() > 0 }, patience, 20*time.Millisecond)
	saved, err := scenario.ReadFile(file)
	require.NoError(b, err)
	require.Len(b, saved.Steps, 2)
	assert.Equal(b, "net receives line.SETUP(from.digit = 1), sends line.CONNECT, ends in Ready", saved.Steps[1].String())

	b.choose("#trace", "unexpected")
	b.sees(".breach", "unexpected fails")
	b.click("#restart")
	b.sees("#length", "0")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{file}))
	b.sees("#length", "2")
}

func simulatorFollowsEdits(b tab) {
	path := copyOfLine(b.T)
	s, _ := start(b.T, Config{Path: path})
	run, err := filepath.Abs(lineRun)
	require.NoError(b, err)
	b.do(chromedp.Navigate(s.URL() + "simulator"))
	b.sees("#length", "0")
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{run}))
	b.sees("#length", "5")

	edit(b.T, path, "| stop T303", "| digit := 0")
	b.sees("#diverged", "step 5")
	edit(b.T, path, "| digit := 0", "| stop T303")
	b.sees("#length", "5")
	edit(b.T, path, "System Line", "System Access")
	b.sees("#error", "the tables have no system Line")
	b.click("#restart")
	b.sees("#system", "Access")
}

func runsUntil(b tab) {
	s, _ := start(b.T, Config{Path: copyOfLine(b.T)})
	await(b.T, s, `"fail"`)
	b.do(chromedp.Navigate(s.URL() + "simulator"))
	b.sees("#diagram h4", "user is in Null")
	b.choose("#goal", "net:0")
	b.sees("#length", "2")
	b.sees("#diagram h4", "net is in Ready")

	until := func(condition string) {
		b.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(
			`{ document.getElementById("condition").value = %q; document.getElementById("run").requestSubmit(); }`, condition)))
	}
	until("user in Actve")
	b.sees("#error", "did you mean Active?")
	until("user in Active")
	b.sees("#length", "3")
	b.sees("#diagram h4", "user is in Active")
	b.sees(`#diagram a[href^="/?fired"]`, "CONNECT")
	until("user in Active and user in Null")
	b.sees("#error", "that cannot happen from here")
}

// shown waits until the page with that id is the only one that the browser lays out.
func (b tab) shown(id string) {
	b.Helper()
	require.EventuallyWithT(b, func(c *assert.CollectT) {
		ids, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](`[...document.querySelectorAll(".page")].filter((p) => p.offsetHeight).map((p) => p.id)`))
		assert.NoError(c, err)
		assert.Equal(c, []string{id}, ids)
	}, patience, 50*time.Millisecond)
}

// legible opens the largest shipped spec, searches it, and measures its pictures' text as the browser sets it.
func legible(b tab) {
	s, _ := start(b.T, Config{Path: "isn", Search: explore.Options{Workers: 1, MaxStates: 1000}})
	await(b.T, s, `"outcome"`)
	b.do(chromedp.Navigate(s.URL()))
	b.shown("summary")
	fits, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](`document.documentElement.scrollHeight <= innerHeight`))
	require.NoError(b, err)
	assert.True(b, fits, "the summary takes more than one screen")

	b.do(chromedp.SendKeys(chromedp.CSS("#search"), "outgoingisn t24 StopCheck"))
	b.shown("found")
	b.click("#results a")
	b.shown("isn-OutgoingISN")
	b.sees("tr:target", "T24")

	problems, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](contents(b.T, "testdata/legible.js")))
	require.NoError(b, err)
	assert.Empty(b, problems)
}
