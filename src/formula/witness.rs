//! A known model, against which tests have the solver check each clause that it derives or is handed.

use super::circuit::{Circuit, Gate};
use super::literal::{BoolVar, Lit};
use crate::algebra::real::{Point, sign_at};
use crate::algebra::{Poly, Sign};
use crate::budget::Budget;

/// A point, and the truth at it of those Boolean variables whose meaning is known.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub(crate) reals: Point,
    truths: Vec<Option<bool>>,
}

impl Witness {
    pub(crate) fn at(reals: Point) -> Witness {
        Witness { reals, truths: Vec::new() }
    }

    /// The truth of every gate at `reals`, where all inputs are false. No `distinct` may be long.
    pub(crate) fn of_circuit(circuit: &Circuit, reals: Point) -> Witness {
        let mut witness = Witness::at(reals);
        for name in (0..circuit.len() as u32).map(BoolVar) {
            let holds = |lit: Lit| witness.truth(lit) == Some(true);
            let truth = match circuit.gate(name) {
                Gate::Input(_) | Gate::Distinct(_) => false,
                Gate::Atom(atom) => atom.relation.holds(witness.sign(&atom.poly)),
                Gate::And(inputs) => inputs.iter().copied().all(holds),
                &Gate::Xor([a, b]) => holds(a) != holds(b),
                &Gate::Ite([condition, then, otherwise]) => {
                    holds(if holds(condition) { then } else { otherwise })
                }
            };
            witness.set(name, Some(truth));
        }
        witness
    }

    /// What tests do with a known model must not use up the limits of the check that they watch.
    #[allow(clippy::disallowed_methods, reason = "only tests give a known model")]
    pub(crate) fn budget() -> Budget {
        Budget::unlimited()
    }

    pub(crate) fn sign(&self, poly: &Poly) -> Sign {
        sign_at(poly, &self.reals, &Witness::budget()).expect("a known model has short values")
    }

    pub(crate) fn set(&mut self, var: BoolVar, truth: Option<bool>) {
        self.truths.resize(self.truths.len().max(var.index() + 1), None);
        self.truths[var.index()] = truth;
    }

    pub(crate) fn truth(&self, lit: Lit) -> Option<bool> {
        Some((*self.truths.get(lit.var().index())?)? == lit.is_positive())
    }

    /// # Panics
    /// If the clause, which `what` describes, excludes the model.
    pub(crate) fn check(&self, clause: &[Lit], what: &str) {
        let may_hold = clause.iter().any(|&lit| self.truth(lit) != Some(false));
        assert!(may_hold, "{what} is false in the known model: {clause:?}");
    }
}
