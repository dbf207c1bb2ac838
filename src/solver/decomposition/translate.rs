//! Copies a solver's terms into a decomposition's own formulas.

use std::ops::Not;

use super::{Decomposition, Error};
use crate::algebra::{Poly, Relation, Var};
use crate::budget::Budget;
use crate::cad::PolyId;
use crate::cad::decomposition::{Formula, Wire};
use crate::collections::Map;
use crate::formula::circuit::Gate;
use crate::formula::problem::{Atom, BoolVar, Lit};
use crate::formula::term::TermId;
use crate::solver::{Op, Solver, Sort, Term};

/// The most quotients in one comparison, each of which is a level of recursion.
const MAX_QUOTIENTS: usize = 64;
const STEPS_PER_QUOTIENT: u64 = 20_000_000;

/// A comparison that divides by zero is neither true nor false, as in Kleene's logic. Without one, the two
/// wires are the same.
#[derive(Clone, Copy)]
struct Truth {
    surely: Wire,
    possibly: Wire,
}

impl From<Wire> for Truth {
    fn from(wire: Wire) -> Truth {
        Truth { surely: wire, possibly: wire }
    }
}

impl Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        Truth { surely: !self.possibly, possibly: !self.surely }
    }
}

struct Translation<'a> {
    owner: &'a mut Decomposition,
    solver: &'a mut Solver,
    formula: Formula,
    done: Map<BoolVar, Truth>,
    budget: &'a Budget,
}

impl Decomposition {
    pub(super) fn translate(&mut self, solver: &mut Solver, term: Term) -> Result<Formula, Error> {
        let id = solver.resolve(term, Sort::Bool, 0)?;
        let budget = &solver.showing_budget();
        let root = solver.decider.lowering.lower(&solver.pool, id, budget)?;
        let mut translation =
            Translation { owner: self, solver, formula: Formula::default(), done: Map::default(), budget };
        let truth = translation.wire(root, 0)?;
        translation.formula.assert(truth.surely);
        Ok(translation.formula)
    }

    /// `None` unless the term is a polynomial that is not constant.
    pub(super) fn translate_polynomial(
        &mut self,
        solver: &mut Solver,
        term: Term,
    ) -> Result<Option<PolyId>, Error> {
        if !solver.sort(term)?.is_numeric() {
            return Ok(None);
        }
        let zero = solver.integer(0);
        let equation = solver.apply(Op::Eq, &[term, zero])?;
        let formula = self.translate(solver, equation)?;
        Ok(formula.as_equation())
    }

    /// Says that each Boolean's coordinate is 0 or 1.
    pub(super) fn boolean_ranges(&mut self) -> Formula {
        let mut formula = Formula::default();
        for var in self.booleans.clone() {
            let product = &Poly::var(var) * &(&Poly::var(var) - &Poly::constant(1));
            let atom = formula.atom(self.intern(product), Relation::Eq);
            formula.assert(atom);
        }
        formula
    }

    fn intern(&mut self, poly: Poly) -> PolyId {
        self.store.intern(poly).expect("an atom is not constant")
    }
}

impl Translation<'_> {
    /// `cleared` counts the quotients that have been multiplied away on the way here.
    fn wire(&mut self, root: Lit, cleared: usize) -> Result<Truth, Error> {
        // Inputs are older than their gates, so they are translated first.
        for name in self.solver.decider.lowering.circuit().gates_behind(root) {
            self.budget.spend(20)?;
            if !self.done.contains_key(&name) {
                let truth = self.gate(self.solver.decider.lowering.circuit().gate(name).clone(), cleared)?;
                self.done.insert(name, truth);
            }
        }
        Ok(self.known(root))
    }

    fn known(&self, lit: Lit) -> Truth {
        if lit.is_positive() { self.done[&lit.var()] } else { !self.done[&lit.var()] }
    }

    fn gate(&mut self, gate: Gate, cleared: usize) -> Result<Truth, Error> {
        let inputs: Vec<Truth> = gate.inputs().iter().map(|&input| self.known(input)).collect();
        Ok(match gate {
            Gate::Input(id) => self.boolean(id)?.into(),
            Gate::Distinct(repeated) => {
                let pairs = self.solver.decider.lowering.all_pairs(repeated, self.budget)?;
                self.wire(pairs, cleared)?
            }
            Gate::Atom(atom) => self.comparison(atom, cleared)?,
            Gate::And(_) => self.all(&inputs),
            Gate::Xor(_) => self.choice(inputs[0], !inputs[1], inputs[1]),
            Gate::Ite(_) => self.choice(inputs[0], inputs[1], inputs[2]),
        })
    }

    fn all(&mut self, inputs: &[Truth]) -> Truth {
        let (sure, possible): (Vec<Wire>, Vec<Wire>) =
            inputs.iter().map(|input| (input.surely, input.possibly)).unzip();
        if sure == possible {
            return self.formula.all(sure).into();
        }
        Truth { surely: self.formula.all(sure), possibly: self.formula.all(possible) }
    }

    fn choice(&mut self, condition: Truth, then: Truth, otherwise: Truth) -> Truth {
        let failures = [!self.all(&[condition, then]), !self.all(&[!condition, otherwise])];
        !self.all(&failures)
    }

    fn boolean(&mut self, id: TermId) -> Result<Wire, Error> {
        if self.solver.pool.node(id).has_quantifier {
            return Err(Error::Unsupported("a quantifier"));
        }
        let (term, owner) = (self.solver.pool.handle(id), &mut *self.owner);
        let var = owner.booleans.iter().find(|var| owner.variables[*var].1 == term);
        let less_one = &Poly::var(*var.ok_or(Error::UnlistedVariable)?) - &Poly::constant(1);
        Ok(self.formula.atom(owner.intern(less_one), Relation::Eq))
    }

    fn comparison(&mut self, atom: Atom, cleared: usize) -> Result<Truth, Error> {
        let (lowering, budget) = (&mut self.solver.decider.lowering, self.budget);
        let attempt = budget.attempt(STEPS_PER_QUOTIENT, || lowering.clear_quotient(&atom, budget))?;
        let attempt = attempt.filter(|_| cleared <= MAX_QUOTIENTS);
        let Some(parts) = attempt.ok_or(Error::Unsupported("a comparison with too many quotients"))? else {
            let poly = self.polynomial(atom.poly)?;
            return Ok(self.formula.atom(poly, atom.relation).into());
        };
        let is_defined = self.wire(parts.is_defined, cleared + 1)?.surely;
        let holds = self.wire(parts.holds, cleared + 1)?;
        Ok(Truth {
            surely: self.formula.all(vec![is_defined, holds.surely]),
            possibly: !self.formula.all(vec![is_defined, !holds.possibly]),
        })
    }

    fn polynomial(&mut self, poly: Poly) -> Result<PolyId, Error> {
        self.budget.spend(30 * poly.terms().len())?;
        let Translation { owner, solver, .. } = self;
        if poly.vars().into_iter().any(|var| solver.decider.lowering.definition(var).is_some()) {
            return Err(Error::Unsupported("a term that is not a polynomial, such as a root or a large ite"));
        }
        // A variable's number is handed out again after a pop, so the term must still stand for it.
        let is_listed = |var: &Var| {
            owner.variables.get(var).is_some_and(|known| solver.real_variable(known.1) == Some(*var))
        };
        if poly.vars().iter().all(is_listed) { Ok(owner.intern(poly)) } else { Err(Error::UnlistedVariable) }
    }
}
