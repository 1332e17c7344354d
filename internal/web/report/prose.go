package report

import (
	"bytes"
	"html/template"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/util"
)

// textOnly renders what could run, load or lead anywhere as the text that it is.
type textOnly struct{}

// markdown's own renderer has the priority 1000, and the lower number wins.
var markdown = goldmark.New(goldmark.WithExtensions(extension.Table),
	goldmark.WithRendererOptions(renderer.WithNodeRenderers(util.Prioritized(textOnly{}, 1))))

func (textOnly) RegisterFuncs(r renderer.NodeRendererFuncRegisterer) {
	for _, kind := range []ast.NodeKind{ast.KindLink, ast.KindImage, ast.KindAutoLink, ast.KindRawHTML, ast.KindHTMLBlock} {
		r.Register(kind, renderAsText)
	}
}

func renderAsText(w util.BufWriter, source []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
	if !entering {
		return ast.WalkContinue, nil
	}
	switch n := node.(type) {
	case *ast.AutoLink:
		template.HTMLEscape(w, n.Label(source))
	case *ast.RawHTML:
		template.HTMLEscape(w, n.Segments.Value(source))
	case *ast.HTMLBlock:
		if n.HTMLBlockType != ast.HTMLBlockType2 { // a comment is not meant to be seen
			template.HTMLEscape(w, n.Lines().Value(source))
		}
	}
	return ast.WalkContinue, nil
}

// prose renders a spec's commentary.
func prose(text string) template.HTML {
	var b bytes.Buffer
	if err := markdown.Convert([]byte(text), &b); err != nil {
		return template.HTML(template.HTMLEscapeString(text))
	}
	return template.HTML(b.String())
}
