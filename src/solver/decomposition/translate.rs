//! Copies a solver's terms into a decomposition's own formulas.

use super::{Decomposition, Error};
use crate::algebra::{Poly, Var};
use crate::budget::Budget;
use crate::cad::PolyId;
use crate::cad::decomposition::{Formula, Wire};
use crate::collections::Map;
use crate::collections::sorted_set;
use crate::formula::circuit::Gate;
use crate::formula::clauses::Cone;
use crate::formula::problem::{BoolVar, Lit};
use crate::solver::{Op, Solver, Sort, Term};

impl Decomposition {
    pub(super) fn translate(&mut self, solver: &mut Solver, term: Term) -> Result<Formula, Error> {
        let id = solver.resolve(term, Sort::Bool, 0)?;
        let root = solver.decider.lowering.lower(&solver.pool, id, &Budget::unlimited())?;
        let lowering = &solver.decider.lowering;
        let cone = Cone::of(lowering, [root].into_iter(), &Budget::unlimited())?;
        if !cone.defined.is_empty() {
            return Err(Error::Unsupported(
                "a division by a term that is not a nonzero number, or a large ite",
            ));
        }
        let (mut formula, mut wires) = (Formula::default(), Map::default());
        let wire = |wires: &Map<BoolVar, Wire>, lit: Lit| {
            if lit.is_positive() { wires[&lit.var()] } else { !wires[&lit.var()] }
        };
        // Inputs are older than their gates, so they are translated first.
        for name in sorted_set(cone.uses.into_keys()) {
            let gate = lowering.circuit().gate(name);
            let inputs: Vec<Wire> = gate.inputs().iter().map(|&input| wire(&wires, input)).collect();
            let output = match gate {
                Gate::Input(_) => return Err(Error::Unsupported("a Boolean variable")),
                Gate::Atom(atom) => formula.atom(self.intern(solver, &atom.poly)?, atom.relation),
                Gate::And(_) => formula.all(inputs),
                Gate::Xor(_) => formula.choice(inputs[0], !inputs[1], inputs[1]),
                Gate::Ite(_) => formula.choice(inputs[0], inputs[1], inputs[2]),
            };
            wires.insert(name, output);
        }
        formula.assert(wire(&wires, root));
        Ok(formula)
    }

    /// `None` unless the term is a polynomial that is not constant.
    pub(super) fn translate_polynomial(
        &mut self,
        solver: &mut Solver,
        term: Term,
    ) -> Result<Option<PolyId>, Error> {
        if solver.sort(term)? != Sort::Real {
            return Ok(None);
        }
        let zero = solver.integer(0);
        let equation = solver.apply(Op::Eq, &[term, zero])?;
        let formula = self.translate(solver, equation)?;
        Ok(formula.as_equation())
    }

    fn intern(&mut self, solver: &Solver, poly: &Poly) -> Result<PolyId, Error> {
        // A variable's number is handed out again after a pop, so the term must still stand for it.
        let is_listed = |var: &Var| {
            self.variables.get(var).is_some_and(|known| solver.real_variable(known.1) == Some(*var))
        };
        if !poly.vars().iter().all(is_listed) {
            return Err(Error::UnlistedVariable);
        }
        Ok(self.store.intern(poly.clone()).expect("an atom is not constant"))
    }
}
