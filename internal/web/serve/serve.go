// Package serve shows a report and a simulator to a browser on the same machine, and keeps both up to date.
package serve

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"io"
	"net"
	"net/http"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sigtab/sigtab/internal/lang/load"
	"github.com/sigtab/sigtab/internal/lang/model"
	"github.com/sigtab/sigtab/internal/render/page"
	"github.com/sigtab/sigtab/internal/run/result"
	"github.com/sigtab/sigtab/internal/verify/prove"
	"github.com/sigtab/sigtab/internal/verify/recheck"
	"github.com/sigtab/sigtab/internal/web/report"
)

var (
	//go:embed serve.html
	markup string
	//go:embed serve.css
	style string
	//go:embed serve.js
	script string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"anchor": report.Anchor, "join": strings.Join, "style": func() template.CSS { return template.CSS(style) },
	}).Parse(markup))
})

// Config says what to serve.
type Config struct {
	// Path names the spec. It is watched, and so is whatever it imports.
	Path string
	// Systems names those to check, unless all are.
	Systems []string
	// Port is 0 for any that is free.
	Port uint16
	// Search and Timeout limit each check. A Timeout of 0 is none.
	Search  prove.Options
	Timeout time.Duration
	// Log gets the tables' errors and a line for each verdict.
	Log io.Writer
}

// snapshot is all that is known about one saved version of the tables. It never changes.
type snapshot struct {
	// Edition differs between any two snapshots, also of different servers.
	Edition  string         `json:"edition"`
	Checking bool           `json:"checking"`
	Outcome  result.Verdict `json:"outcome,omitempty"`
	Problem  string         `json:"problem,omitempty"`
	// Progress shows the verdicts that are known while the rest are still being sought.
	Progress template.HTML `json:"progress,omitempty"`

	spec    *model.Spec
	results map[*model.System]*result.System
	body    template.HTML
}

// Server serves one spec.
type Server struct {
	config   Config
	listener net.Listener
	port     string
	current  atomic.Pointer[snapshot]
}

// Listen opens a port that only this machine can reach. The tables may have errors, but they must exist.
func Listen(config Config) (*Server, error) {
	spec, diagnostics := load.Path(config.Path)
	if _, err := os.Stat(config.Path); err != nil && spec == nil {
		return nil, errors.New(strings.TrimSpace(diagnostics.String()))
	}
	if spec != nil {
		if _, err := recheck.Jobs([]*model.Spec{spec}, config.Systems); err != nil {
			return nil, err
		}
	}
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: int(config.Port)})
	if err != nil {
		return nil, err
	}
	s := &Server{config: config, listener: listener, port: strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)}
	s.publish(snapshot{Checking: true})
	return s, nil
}

// URL is the address of the report.
func (s *Server) URL() string { return "http://127.0.0.1:" + s.port + "/" }

// Run serves until the context ends.
func (s *Server) Run(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	defer watcher.Wait()
	defer cancel()
	watcher.Go(func() { s.watch(ctx) })

	web := &http.Server{Handler: s.guard(s.routes()), ReadHeaderTimeout: 10 * time.Second}
	context.AfterFunc(ctx, func() { _ = web.Close() }) // Serve reports what matters
	if err := web.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (s *Server) publish(next snapshot) {
	next.Edition = fmt.Sprint(time.Now().UnixNano(), next.Checking)
	s.current.Store(&next)
}

// routes has no way to name a file.
func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) { s.page(w, "report") })
	mux.HandleFunc("GET /simulator", func(w http.ResponseWriter, _ *http.Request) { s.page(w, "simulator") })
	mux.HandleFunc("GET /serve.js", func(w http.ResponseWriter, _ *http.Request) { reply(w, "text/javascript", []byte(script)) })
	mux.HandleFunc("GET /status", func(w http.ResponseWriter, _ *http.Request) { replyJSON(w, s.current.Load()) })
	mux.HandleFunc("GET /trace", s.trace)
	mux.HandleFunc("POST /simulate", s.simulate)
	mux.HandleFunc("POST /until", s.runUntil)
	return mux
}

// guard keeps other web sites out: one may post to a local port, or point its own name at 127.0.0.1.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host := strings.ToLower(r.Host)
		if s.port == "80" && !strings.Contains(host, ":") {
			host += ":80"
		}
		origins := r.Header.Values("Origin")
		if host != "127.0.0.1:"+s.port && host != "localhost:"+s.port ||
			len(origins) > 0 && strings.Join(origins, ",") != "http://"+r.Host {
			http.Error(w, "sigtab answers only its own pages, at "+s.URL(), http.StatusForbidden)
			return
		}
		header := w.Header()
		header.Set("Content-Security-Policy",
			"default-src 'none'; script-src 'self' "+report.ScriptHash()+"; connect-src 'self'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

func (s *Server) page(w http.ResponseWriter, name string) {
	now := s.current.Load()
	body, err := render(name, struct {
		*snapshot
		Body template.HTML
	}{now, now.body})
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	reply(w, "text/html", page.HTML(s.config.Path+" · sigtab "+name, body))
}

func render[T any](name string, data T) (template.HTML, error) {
	var b strings.Builder
	err := templates().ExecuteTemplate(&b, name, data)
	return template.HTML(b.String()), err
}

func reply(w http.ResponseWriter, mediaType string, body []byte) {
	w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
	_, _ = w.Write(body) // a browser that has gone needs no answer
}

func replyJSON[T any](w http.ResponseWriter, value *T) {
	body, _ := json.Marshal(value) // strings and numbers always encode
	reply(w, "application/json", body)
}
