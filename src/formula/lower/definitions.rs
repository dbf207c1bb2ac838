//! Removes `ite` and division from real terms, by cases where those are few and otherwise by a variable.

use super::{Lowering, expand};
use crate::algebra::{Poly, Rational, Relation, Var};
use crate::budget::{Budget, Budgeted};
use crate::formula::build::Op;
use crate::formula::error::Error;
use crate::formula::fraction::Fraction;
use crate::formula::functions::Callee;
use crate::formula::problem::Lit;
use crate::formula::term::{Kind, Node, Pool};
use crate::tuning::formula::lower_definitions::{LIFTING_STEPS, LONG_FACTOR, MAX_CASES, STEPS_PER_CASE};

pub(super) struct Definition {
    /// Ties the variable to its meaning. Some value of the variable always satisfies it.
    pub(super) constraint: Lit,
    pub(super) meaning: Meaning,
}

pub(super) enum Meaning {
    Choice {
        condition: Lit,
        branches: [Fraction; 2],
        cases: usize,
    },
    Call(Call),
    /// The constraint leaves just one value, as for a root or a long factor of a product.
    Determined,
    /// A value that two members of a `distinct` share, if there is one.
    Repeated {
        gate: Lit,
        members: Vec<Fraction>,
    },
}

/// What a variable equals wherever `divisor` is zero, as it always is for a declared function.
#[derive(Clone)]
pub(super) struct Call {
    pub(super) callee: Callee,
    pub(super) args: Vec<Fraction>,
    pub(super) divisor: Fraction,
}

impl Lowering {
    /// Records what `var` means, unless `node` is a variable.
    pub(super) fn define(&mut self, var: Var, node: &Node, budget: &Budget) -> Result<(), Error> {
        let real = |index: usize| self.reals[&node.args[index]].clone();
        let args = || (0..node.args.len()).map(real).collect();
        let definition = match node.kind {
            Kind::Ite => self.choice(var, self.formulas[&node.args[0]], [real(1), real(2)], budget)?,
            Kind::Quotient => self.quotient(var, real(0), real(1), budget)?,
            Kind::Root(degree) => self.root(var, &real(0), degree, budget)?,
            Kind::Algebraic(ref value) => self.algebraic(var, value, budget)?,
            Kind::Floor => self.floor(var, &real(0)),
            Kind::WholeQuotient => self.whole_quotient(var, real(0), real(1), budget)?,
            Kind::Modulo => self.modulo(var, real(0), real(1), &real(2), budget)?,
            Kind::Call(function) => self.unconstrained(Callee::Declared(function), args()),
            Kind::Outside(function) => self.unconstrained(Callee::Outside(function), args()),
            Kind::Elementary(function) => self.unconstrained(Callee::Elementary(function), args()),
            _ => return Ok(()),
        };
        self.definitions.insert(var, definition);
        Ok(())
    }

    fn choice(
        &mut self,
        var: Var,
        condition: Lit,
        branches: [Fraction; 2],
        budget: &Budget,
    ) -> Budgeted<Definition> {
        budget.spend(50 * (branches[0].len() + branches[1].len()))?;
        let named = Fraction::from(Poly::var(var));
        let [then, otherwise] = branches.each_ref().map(|branch| self.equation(&named, branch));
        let cases =
            branches.iter().map(|branch| self.cases(&branch.numerator)).fold(0, usize::saturating_add);
        self.spare_cases += 1;
        let constraint = self.circuit.ite(condition, then, otherwise);
        Ok(Definition { constraint, meaning: Meaning::Choice { condition, branches, cases } })
    }

    fn quotient(
        &mut self,
        var: Var,
        numerator: Fraction,
        denominator: Fraction,
        budget: &Budget,
    ) -> Result<Definition, Error> {
        let product = expand::product(&Poly::var(var).into(), &denominator, budget)?;
        let is_exact = self.equation(&product, &numerator);
        Ok(self.division(Op::Div, numerator, denominator, is_exact))
    }

    /// A variable that satisfies `regular`, unless the divisor is zero.
    pub(super) fn division(
        &mut self,
        op: Op,
        dividend: Fraction,
        divisor: Fraction,
        regular: Lit,
    ) -> Definition {
        let is_by_zero = self.circuit.atom(divisor.numerator.clone(), Relation::Eq);
        let call = Call { callee: Callee::ByZero(op), args: vec![dividend], divisor };
        Definition { constraint: self.circuit.or(&[is_by_zero, regular]), meaning: Meaning::Call(call) }
    }

    fn unconstrained(&mut self, callee: Callee, args: Vec<Fraction>) -> Definition {
        let call = Call { callee, args, divisor: Poly::ZERO.into() };
        Definition { constraint: self.circuit.and(Vec::new()), meaning: Meaning::Call(call) }
    }

    /// Puts a variable in the place of each long factor of a product or power, if factors are being named.
    pub(super) fn name_factors(&mut self, pool: &Pool, node: &Node) {
        let factors = || node.args.iter().filter(|&&arg| pool.as_number(arg).is_none());
        let is_product =
            matches!(node.kind, Kind::Power(_)) || (node.kind == Kind::Product && factors().count() > 1);
        for arg in factors().filter(|_| is_product) {
            let Some(var) = self.next_name else { return };
            // Multiplying out would hide that a square is not negative.
            let is_squared = matches!(node.kind, Kind::Power(_)) || node.args[..] == [*arg; 2];
            if self.reals[arg].len() >= if is_squared { 2 } else { LONG_FACTOR } {
                let named = Fraction::from(Poly::var(var));
                let constraint = self.equation(&named, &self.reals[arg].clone());
                self.definitions.insert(var, Definition { constraint, meaning: Meaning::Determined });
                self.reals.insert(*arg, named);
                self.next_name = Some(Var(var.0 + 1));
            }
        }
    }

    pub(super) fn equation(&mut self, a: &Fraction, b: &Fraction) -> Lit {
        self.circuit.atom(a.compared_with(b), Relation::Eq)
    }

    fn choice_of(&self, var: Var) -> Option<(Lit, &[Fraction; 2], usize)> {
        match &self.definitions.get(&var)?.meaning {
            Meaning::Choice { condition, branches, cases } => Some((*condition, branches, *cases)),
            _ => None,
        }
    }

    /// Into how many cases `poly` splits.
    fn cases(&self, poly: &Poly) -> usize {
        if self.definitions.is_empty() {
            return 1;
        }
        let choices = poly.vars().into_iter().filter_map(|var| self.choice_of(var));
        choices.fold(1, |cases: usize, choice| cases.saturating_mul(choice.2))
    }

    /// `poly relation 0`, with every `ite` lifted out if that gives few cases, or if there is one `ite`
    /// and its cases are no more than the formula spells out, as in a table.
    pub(super) fn lifted_atom(&mut self, poly: Poly, relation: Relation, budget: &Budget) -> Budgeted<Lit> {
        let cases = self.cases(&poly);
        let is_table = (MAX_CASES + 1..=self.spare_cases + 1).contains(&cases)
            && poly.vars().into_iter().filter(|&var| self.choice_of(var).is_some()).count() == 1;
        if is_table {
            self.spare_cases -= cases - 1;
        }
        if is_table || (2..=MAX_CASES).contains(&cases) {
            let steps = LIFTING_STEPS + STEPS_PER_CASE * cases as u64;
            if let Some(lit) = budget.attempt(steps, || self.split(poly.clone(), relation, budget))? {
                return Ok(lit);
            }
        }
        self.circuit.atom_within(poly, relation, budget)
    }

    fn split(&mut self, poly: Poly, relation: Relation, budget: &Budget) -> Budgeted<Lit> {
        enum Task {
            Split(Poly),
            Join(Lit),
        }
        let (mut tasks, mut results) = (vec![Task::Split(poly)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Join(condition) => {
                    let branches = results.split_off(results.len() - 2);
                    results.push(self.circuit.ite(condition, branches[0], branches[1]));
                }
                Task::Split(poly) => match poly
                    .vars()
                    .into_iter()
                    .rev()
                    .find_map(|var| Some((var, self.choice_of(var)?)))
                {
                    None => results.push(self.circuit.atom_within(poly, relation, budget)?),
                    Some((var, (condition, branches, _))) => {
                        tasks.push(Task::Join(condition));
                        for Fraction { numerator, denominator } in branches.iter().rev() {
                            let denominator = Poly::constant(denominator.clone());
                            tasks.push(Task::Split(poly.substitute(var, numerator, &denominator, budget)?));
                        }
                    }
                },
            }
        }
        Ok(results[0])
    }

    /// Whether any variable stands for another term.
    pub(crate) fn has_definitions(&self) -> bool {
        !self.definitions.is_empty()
    }

    /// If `var` is defined: the constraint on it, and the variables whose values tell if it needs a lemma.
    pub(crate) fn definition(&self, var: Var) -> Option<(Lit, Vec<Var>)> {
        let definition = self.definitions.get(&var)?;
        let operands = match &definition.meaning {
            Meaning::Choice { .. } | Meaning::Determined => Vec::new(),
            Meaning::Repeated { members, .. } => {
                members.iter().flat_map(|member| member.numerator.vars()).collect()
            }
            Meaning::Call(call) => {
                call.args.iter().chain([&call.divisor]).flat_map(|operand| operand.numerator.vars()).collect()
            }
        };
        Some((definition.constraint, operands))
    }

    pub(super) fn quotient_of(&self, var: Var) -> Option<(&Fraction, &Fraction)> {
        let call = self.call_of(var).filter(|call| call.callee == Callee::ByZero(Op::Div))?;
        Some((&call.args[0], &call.divisor))
    }

    /// Whether what `var` stands for cannot be said over the reals, as a formula in its operands.
    pub(crate) fn is_beyond_reals(&self, var: Var) -> bool {
        let is_declared = self.call_of(var).is_some_and(|call| !matches!(call.callee, Callee::ByZero(_)));
        is_declared || (self.circuit.integers.contains(var) && self.choice_of(var).is_none())
    }

    /// If `var` is a quotient, positive multiples of its numerator and its divisor.
    pub(crate) fn quotient_signs(&self, var: Var) -> Option<(Poly, Poly)> {
        self.quotient_of(var).map(|(above, below)| (above.numerator.clone(), below.numerator.clone()))
    }

    /// Zero just where the quotient's numerator has the value.
    pub(crate) fn numerator_less(&self, quotient: Var, value: &Rational) -> Poly {
        self.quotient_of(quotient).map_or(Poly::ZERO, |(numerator, _)| numerator.compared_with(&value.into()))
    }

    /// Makes `var` stand for the numerator of `quotient` over zero.
    pub(crate) fn define_by_zero(&mut self, var: Var, quotient: Var) {
        if let Some(call) = self.call_of(quotient) {
            let definition = self.unconstrained(call.callee, call.args.clone());
            self.definitions.insert(var, definition);
        }
    }
}
