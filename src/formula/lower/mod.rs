//! Turns terms into a circuit over polynomial atoms, and remembers the results until their scope ends.

mod clearing;
mod congruence;
mod definitions;
mod distinct;
mod expand;
mod extended;

use self::definitions::Definition;
pub(crate) use self::distinct::Clashes;
use super::circuit::Circuit;
use super::error::Error;
use super::fraction::Fraction;
use super::problem::Lit;
use super::term::{Kind, Pool, Sort, TermId};
use super::threshold::Clauses;
use crate::algebra::{Int, Poly, Relation, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;

/// The work that one formula may take, besides [`STEPS_PER_TERM`]: about a second.
const STEPS: u64 = 100_000_000;
const STEPS_PER_TERM: u64 = 500;

#[derive(Default)]
pub(crate) struct Lowering {
    circuit: Circuit,
    formulas: Map<TermId, Lit>,
    reals: Map<TermId, Fraction>,
    /// What the variables that stand for other terms than variables mean.
    definitions: Map<Var, Definition>,
    /// The terms with a result, oldest first.
    trail: Vec<(TermId, Option<Var>)>,
    /// The `ite`s of the formula in hand that no lifted table has used up. This keeps lifting linear.
    spare_cases: usize,
    /// The variable for the next long factor, if those are being named.
    next_name: Option<Var>,
    /// Whether a transcendental term becomes a variable, about which nothing is said. Otherwise it is an error.
    forgets_functions: bool,
}

/// A state to return to. Of two states that both still stand, the later is the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark {
    gates: usize,
    trail: usize,
}

impl From<Circuit> for Lowering {
    fn from(circuit: Circuit) -> Lowering {
        Lowering { circuit, ..Lowering::default() }
    }
}

impl Lowering {
    /// One that names long factors, by variables beyond the pool's. It is not for undoing, nor for later terms.
    pub(crate) fn naming_factors(pool: &Pool) -> Lowering {
        Lowering { next_name: Some(pool.unused_var()), ..Lowering::default() }
    }

    /// One whose clauses follow from transcendental terms, and do not imply them.
    pub(crate) fn forgetting_functions() -> Lowering {
        Lowering { forgets_functions: true, ..Lowering::default() }
    }

    /// The wire for some clauses.
    pub(crate) fn clauses(&mut self, clauses: Clauses, budget: &Budget) -> Budgeted<Lit> {
        self.circuit.clauses(clauses, budget)
    }

    pub(crate) fn name_count(&self, pool: &Pool) -> usize {
        self.next_name.map_or(0, |next| next.index() - pool.unused_var().index())
    }

    pub(crate) fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// The wire for `poly relation 0`, where no variable stands for a term.
    pub(crate) fn atom(&mut self, poly: Poly, relation: Relation) -> Lit {
        self.circuit.atom(poly, relation)
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { gates: self.circuit.len(), trail: self.trail.len() }
    }

    pub(crate) fn undo(&mut self, mark: Mark) {
        self.circuit.truncate(mark.gates);
        for (id, var) in self.trail.drain(mark.trail..) {
            if self.formulas.remove(&id).is_none() {
                self.reals.remove(&id);
            }
            if let Some(var) = var {
                self.definitions.remove(&var);
                self.circuit.integers.remove(var);
            }
        }
    }

    /// The wire that carries the value of `formula`. If a limit stops this, the next call goes on from there.
    pub(crate) fn lower(&mut self, pool: &Pool, formula: TermId, budget: &Budget) -> Result<Lit, Error> {
        if let Some(&root) = self.formulas.get(&formula) {
            return Ok(root);
        }
        let mark = self.mark();
        self.spare_cases = 0;
        let steps = STEPS + STEPS_PER_TERM * pool.len() as u64;
        let outcome = budget.slice(steps, || match self.lower_all(pool, formula, budget) {
            Err(Error::Stopped(reason)) => Err(reason),
            finished => Ok(finished),
        })?;
        outcome.unwrap_or(Err(Error::ExpansionLimit)).inspect_err(|_| self.undo(mark))?;
        Ok(self.formulas[&formula])
    }

    /// A real term multiplied out, as a numerator and a denominator.
    pub(crate) fn expansion(
        &mut self,
        pool: &Pool,
        real: TermId,
        budget: &Budget,
    ) -> Result<(Poly, Int), Error> {
        self.lower_all(pool, real, budget)?;
        let Fraction { numerator, denominator } = self.reals[&real].clone();
        Ok((numerator, denominator))
    }

    fn lower_all(&mut self, pool: &Pool, root: TermId, budget: &Budget) -> Result<(), Error> {
        let mut stack = vec![(root, None)];
        while let Some((id, summands)) = stack.pop() {
            budget.spend(5)?;
            let node = pool.node(id);
            let Some(summands) = summands else {
                if let Some(name) = node.transcendental_name().filter(|_| !self.forgets_functions) {
                    return Err(Error::Transcendental(name));
                }
                if !self.has_result(pool, id) {
                    let summands = expand::summands(pool, id, budget)?;
                    let place = stack.len();
                    if summands.is_empty() && node.kind != Kind::Exists {
                        stack.extend(node.args.iter().rev().map(|&arg| (arg, None)));
                    }
                    stack.extend(summands.iter().map(|summand| (summand.0, None)));
                    stack.insert(place, (id, Some(summands)));
                }
                continue;
            };
            if node.sort == Sort::Bool {
                let lit = self.lower_formula(pool, id, budget)?;
                self.formulas.insert(id, lit);
            } else {
                let fraction = self.lower_real(pool, id, summands, budget)?;
                self.reals.insert(id, fraction);
            }
            self.trail.push((id, node.var));
        }
        Ok(())
    }

    fn has_result(&self, pool: &Pool, id: TermId) -> bool {
        match pool.node(id).sort {
            Sort::Bool => self.formulas.contains_key(&id),
            _ => self.reals.contains_key(&id),
        }
    }

    /// The arguments have results already.
    fn lower_formula(&mut self, pool: &Pool, id: TermId, budget: &Budget) -> Result<Lit, Error> {
        let node = pool.node(id);
        let arg = |index: usize| self.formulas[&node.args[index]];
        Ok(match node.kind {
            Kind::Variable(_) | Kind::Exists => self.circuit.input(id),
            Kind::Not => !arg(0),
            Kind::Distinct => {
                let members = node.args.iter().map(|arg| self.reals[arg].clone()).collect();
                self.distinct(node.var.expect("the pool names a repeated value"), members, budget)?
            }
            Kind::Xor => self.circuit.xor(arg(0), arg(1)),
            Kind::Ite => self.circuit.ite(arg(0), arg(1), arg(2)),
            Kind::Less | Kind::Equal => {
                let difference = self.reals[&node.args[0]].compared_with(&self.reals[&node.args[1]]);
                budget.spend(10 * difference.terms().len())?;
                let relation = if node.kind == Kind::Less { Relation::Lt } else { Relation::Eq };
                self.lifted_atom(difference, relation, budget)?
            }
            _ => self.circuit.and((0..node.args.len()).map(arg).collect()),
        })
    }

    /// The summands, or the arguments if there are none, have results already.
    fn lower_real(
        &mut self,
        pool: &Pool,
        id: TermId,
        summands: expand::Summands,
        budget: &Budget,
    ) -> Result<Fraction, Error> {
        let node = pool.node(id);
        if node.kind == Kind::Floor && self.is_whole(&self.reals[&node.args[0]]) {
            return Ok(self.reals[&node.args[0]].clone());
        }
        if let Some(var) = node.var {
            self.define(var, node, budget)?;
            // A choice between numerals alone does not make a problem one over the integers.
            if node.sort == Sort::Int && !(node.kind == Kind::Ite && self.circuit.integers.is_empty()) {
                self.circuit.integers.insert(var);
            }
            return Ok(Poly::var(var).into());
        }
        if self.next_name.is_some() {
            self.name_factors(pool, node);
        }
        let mut args = node.args.iter().map(|arg| &self.reals[arg]);
        match &node.kind {
            Kind::Number(value, _) => Ok(value.into()),
            Kind::Reduced(_) => Ok(self.reals[&node.args[0]].clone()),
            _ if !summands.is_empty() => {
                let parts: Vec<_> =
                    summands.into_iter().map(|(id, weight)| (weight, &self.reals[&id])).collect();
                expand::sum(&parts, budget)
            }
            Kind::Power(exponent) => expand::power(&self.reals[&node.args[0]], *exponent, budget),
            _ => {
                args.try_fold(Poly::constant(1).into(), |product, arg| expand::product(&product, arg, budget))
            }
        }
    }
}
