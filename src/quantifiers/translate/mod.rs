//! Turns terms into formulas. A variable for an `ite` or a quotient is bound with the innermost variable that
//! it depends on, and a Boolean is a real that is positive. Integers and calls must be free.

mod binder;
mod definitions;

use super::formula::{Formula, Formulas};
use crate::algebra::{Poly, Signs, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::{Map, Set, StackMap};
use crate::formula::circuit::Gate;
use crate::formula::error::Error;
use crate::formula::free::FreeVariables;
use crate::formula::functions::Tables;
use crate::formula::lower::Lowering;
use crate::formula::problem::Lit;
use crate::formula::term::{Kind, Pool, TermId};

/// The formulas are walked by recursion, which this keeps within any thread's stack.
const MAX_DEPTH: usize = 400;

/// What `n / 0` is where `n` has a bound variable. It is one function, chosen outside all quantifiers, which
/// no formula over the reals can say.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ByZero {
    /// Whatever makes the formula true: it holds wherever the term does for some function.
    Helpful,
    /// Whatever makes it false.
    Hostile,
    /// For every `n`, bound or not, what [`Translator::tables`] says, and otherwise zero.
    Tabled,
}

impl ByZero {
    fn under_negation(self) -> ByZero {
        match self {
            ByZero::Helpful => ByZero::Hostile,
            ByZero::Hostile => ByZero::Helpful,
            ByZero::Tabled => ByZero::Tabled,
        }
    }
}

pub(crate) struct Translator<'a> {
    pool: &'a Pool,
    pub(crate) lowering: Lowering,
    pub(crate) booleans: StackMap<TermId, Var>,
    /// For a quotient with a free numerator `n` and a bound divisor, the free variable for `n / 0`.
    pub(crate) hoisted: Map<Var, Var>,
    pub(crate) tables: Tables,
    /// Whether any result has depended on [`ByZero`].
    pub(crate) is_loose: bool,
    /// The variables of the binders that have been entered.
    bound: Set<Var>,
    free_variables: FreeVariables,
    done: Map<(Lit, ByZero), Formula>,
    depth: usize,
    budget: &'a Budget,
}

impl<'a> Translator<'a> {
    pub(crate) fn new(pool: &'a Pool, budget: &'a Budget) -> Self {
        let (lowering, booleans, hoisted, tables, bound, free_variables, done) = Default::default();
        Translator {
            pool,
            lowering,
            booleans,
            hoisted,
            tables,
            is_loose: false,
            bound,
            free_variables,
            done,
            depth: 0,
            budget,
        }
    }

    pub(crate) fn term(
        &mut self,
        term: TermId,
        by_zero: ByZero,
        formulas: &mut Formulas,
    ) -> Budgeted<Formula> {
        let wire = self.lowering.lower(self.pool, term, self.budget).map_err(Error::into_reason)?;
        self.wire(wire, by_zero, formulas)
    }

    fn wire(&mut self, wire: Lit, by_zero: ByZero, formulas: &mut Formulas) -> Budgeted<Formula> {
        if !wire.is_positive() {
            return Ok(!self.wire(!wire, by_zero.under_negation(), formulas)?);
        }
        if let Some(&formula) = self.done.get(&(wire, by_zero)) {
            return Ok(formula);
        }
        if self.depth == MAX_DEPTH {
            return Err(Reason::Incomplete);
        }
        self.depth += 1;
        let formula = self.gate(self.lowering.circuit().gate(wire.var()).clone(), by_zero, formulas);
        self.depth -= 1;
        let formula = Some(formula?)
            .filter(|&formula| formulas.depth(formula) <= MAX_DEPTH)
            .ok_or(Reason::Incomplete)?;
        self.done.insert((wire, by_zero), formula);
        Ok(formula)
    }

    fn gate(&mut self, gate: Gate, by_zero: ByZero, formulas: &mut Formulas) -> Budgeted<Formula> {
        self.budget.spend(30)?;
        let cases = match gate {
            Gate::Atom(atom) => return Ok(formulas.atom(atom.poly, atom.relation.into())),
            Gate::Input(term) if self.pool.node(term).kind == Kind::Exists => {
                return self.binder(term, by_zero, formulas);
            }
            Gate::Input(term) => {
                let var = self.variable(term, formulas);
                return Ok(formulas.atom(Poly::var(var), Signs::POSITIVE));
            }
            Gate::Distinct(repeated) => vec![vec![self.lowering.all_pairs(repeated, self.budget)?]],
            Gate::And(inputs) => vec![self.conjuncts(inputs)?],
            Gate::Xor([a, b]) => vec![vec![a, !b], vec![!a, b]],
            Gate::Ite([condition, then, otherwise]) => {
                vec![vec![condition, then], vec![!condition, otherwise]]
            }
        };
        let mut options = Vec::new();
        for case in cases {
            let parts = case
                .into_iter()
                .map(|wire| self.wire(wire, by_zero, formulas))
                .collect::<Budgeted<Vec<_>>>()?;
            options.push(formulas.all(parts));
        }
        Ok(formulas.any(options))
    }

    /// Flattens nested conjunctions, so that a long chain of them is no depth.
    fn conjuncts(&self, mut waiting: Vec<Lit>) -> Budgeted<Vec<Lit>> {
        let (mut seen, mut leaves) = (Set::default(), Vec::new());
        while let Some(wire) = waiting.pop() {
            self.budget.spend(5)?;
            match self.lowering.circuit().gate(wire.var()) {
                _ if !seen.insert(wire) => {}
                Gate::And(inputs) if wire.is_positive() => waiting.extend(inputs),
                _ => leaves.push(wire),
            }
        }
        Ok(leaves)
    }

    fn variable(&mut self, term: TermId, formulas: &mut Formulas) -> Var {
        self.pool
            .node(term)
            .var
            .unwrap_or_else(|| *self.booleans.entry(term).or_insert_with(|| formulas.new_var()))
    }
}
