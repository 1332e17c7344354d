package resolve

import "github.com/sigtab/sigtab/internal/lang/model"

func (r *resolver) clauses(rows []row) {
	seen := map[string]row{}
	for _, w := range rows {
		c := r.cell(w, "Clause")
		clause := &model.Clause{Origin: w.Origin, Number: c.Line(), Title: r.cell(w, "Title").Line()}
		if excluded := r.cell(w, "Excluded"); !excluded.blank() {
			clause.Excluded = excluded.Line()
		}
		if earlier, taken := seen[clause.Number]; taken {
			c.fail(0, "this clause is already listed at "+earlier.Pos.Row())
		} else if c.blank() {
			c.fail(0, "the clause's number is missing")
		}
		seen[clause.Number] = w
		r.spec.Clauses = append(r.spec.Clauses, clause)
	}
}
