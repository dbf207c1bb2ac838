//! Checks a printed model against the first check of a script, by exact evaluation.

use num_bigint::{BigInt, Sign};

use crate::algebra::{Point, Poly, Var};
use crate::problem::{Fraction, Gate, Graph, Lit, Problem, Real};
use crate::text::Expr;
use crate::{Checked, require};

/// A point is a list, which signs and drops follow by recursion.
const MAX_VARIABLES: usize = 100_000;

pub(crate) fn check(script: &str, definitions: &[Expr]) -> Checked<()> {
    let mut problem = Problem::under_model(script, definitions)?;
    let assertions = problem.premises();
    let mut evaluator =
        Evaluator { graph: problem.graph(), point: Point::default(), assigned: 0, truths: Vec::new() };
    for (place, assertion) in assertions.into_iter().enumerate() {
        let holds =
            assertion.and_then(|assertion| require(evaluator.truth(assertion)?, "it is false in the model"));
        holds.map_err(|fault| format!("assertion {}: {fault}", place + 1))?;
    }
    Ok(())
}

/// Gates and variables use only earlier ones, so both are evaluated in order.
struct Evaluator<'a> {
    graph: &'a Graph,
    point: Point,
    assigned: usize,
    truths: Vec<bool>,
}

impl Evaluator<'_> {
    fn truth(&mut self, lit: Lit) -> Checked<bool> {
        while self.truths.len() <= lit.gate {
            let known = |lit: &Lit| self.truths[lit.gate] == lit.is_positive;
            let truth = match &self.graph.gates.items[self.truths.len()] {
                Gate::Constant(name) => return Err(format!("{name} has no value")),
                Gate::And(inputs) => inputs.iter().all(known),
                Gate::Xor([a, b]) => known(a) != known(b),
                Gate::Ite([condition, a, b]) => known(if known(condition) { a } else { b }),
                Gate::Atom(poly, signs) => signs.has(self.sign(poly)?),
            };
            self.truths.push(truth);
        }
        Ok(self.truths[lit.gate] == lit.is_positive)
    }

    fn sign(&mut self, poly: &Poly) -> Checked<Sign> {
        while poly.vars().last() >= Some(&self.assigned) {
            require(self.assigned < MAX_VARIABLES, "the model needs too many roots, choices and quotients")?;
            let (equation, index) = self.equation(self.assigned)?;
            let root =
                self.point.roots(&equation, self.assigned).and_then(|roots| roots.into_iter().nth(index));
            self.point = self.point.with(self.assigned, root.ok_or("an algebraic number does not exist")?);
            self.assigned += 1;
        }
        Ok(self.point.sign(poly))
    }

    /// A polynomial, and the index of its root that is the variable's value. By default `n / 0` is 0.
    fn equation(&mut self, var: Var) -> Checked<(Poly, usize)> {
        let own = Fraction::new(&BigInt::from(1).into(), &Poly::var(var));
        Ok(match &self.graph.reals.items[var] {
            Real::Constant(name) => return Err(format!("{name} has no value")),
            Real::Root(poly, index) => (Poly::from_coefficients(&poly.coefficients(0), var), *index),
            Real::Choice(condition, [a, b]) => (own.less(if self.truth(*condition)? { a } else { b }), 0),
            Real::Quotient([_, below]) if self.sign(&below.poly)? == Sign::NoSign => (own.poly, 0),
            Real::Quotient([above, below]) => (own.times(below)?.less(above), 0),
        })
    }
}
