//! What the variables for an `ite`, a quotient or a root mean, and what they depend on.

use super::{ByZero, Translator};
use crate::algebra::Var;
use crate::budget::Budgeted;
use crate::collections::{Set, sorted_set};
use crate::formula::circuit::Gate;
use crate::formula::problem::Lit;
use crate::quantifiers::{Formula, Formulas};

pub(super) struct Definition {
    pub(super) var: Var,
    pub(super) constraint: Lit,
    /// The constraint as a formula, which only approximates it if it depends on [`ByZero`].
    pub(super) meaning: Formula,
    /// The variables that its value depends on directly.
    pub(super) operands: Vec<Var>,
}

impl Translator<'_> {
    /// The defined variables that are free in `roots`, and what they mean.
    pub(crate) fn definitions(
        &mut self,
        roots: &[Formula],
        formulas: &mut Formulas,
    ) -> Budgeted<(Vec<Var>, Formula)> {
        let mut free: Vec<Var> = roots.iter().flat_map(|&root| formulas.free(root)).copied().collect();
        free.extend(self.hoisted.values());
        let definitions = self.closure(free, ByZero::Helpful, formulas)?;
        let (defined, mut parts): (Vec<Var>, Vec<Formula>) =
            definitions.iter().map(|each| (each.var, each.meaning)).unzip();
        for lemma in self.lowering.congruences(&defined, self.budget)? {
            parts.push(self.wire(lemma, ByZero::Helpful, formulas)?);
        }
        Ok((defined, formulas.all(parts)))
    }

    /// The definitions that some variables depend on, each after those that it uses.
    pub(super) fn closure(
        &mut self,
        mut waiting: Vec<Var>,
        by_zero: ByZero,
        formulas: &mut Formulas,
    ) -> Budgeted<Vec<Definition>> {
        let (mut seen, mut definitions) = (Set::default(), Vec::new());
        while let Some(var) = waiting.pop() {
            let Some((constraint, arguments)) = self.lowering.definition(var).filter(|_| seen.insert(var))
            else {
                continue;
            };
            let meaning = self.wire(constraint, by_zero, formulas)?;
            let mut operands = self.inputs(constraint, formulas)?;
            // A quantified condition can leave definitions of its own outside its binder.
            operands.extend(formulas.free(meaning).iter().chain(&arguments));
            let operands = sorted_set(operands.into_iter().filter(|&other| other != var));
            waiting.extend(&operands);
            definitions.push(Definition { var, constraint, meaning, operands });
        }
        definitions.sort_by_key(|definition| definition.var);
        Ok(definitions)
    }

    /// The variables that a wire depends on. They are read from the circuit and the terms, since a formula that
    /// approximates the wire can lose some.
    fn inputs(&mut self, wire: Lit, formulas: &mut Formulas) -> Budgeted<Vec<Var>> {
        let mut inputs = Vec::new();
        for name in self.lowering.circuit().gates_behind(wire) {
            self.budget.spend(10)?;
            match *self.lowering.circuit().gate(name) {
                Gate::Atom(ref atom) => inputs.extend(atom.poly.vars()),
                Gate::Distinct(repeated) => {
                    inputs.extend(self.lowering.definition(repeated).into_iter().flat_map(|found| found.1));
                }
                Gate::Input(term) => {
                    for variable in self.free_variables.of(term, self.pool, self.budget)?.to_vec() {
                        inputs.push(self.variable(variable, formulas));
                    }
                }
                Gate::And(_) | Gate::Xor(_) | Gate::Ite(_) => {}
            }
        }
        Ok(inputs)
    }
}
