//! Makes the variables that stand for calls behave as functions, by Ackermann's lemmas. Saying so beforehand
//! would take a clause for each pair of calls, so a search gets only those that its models break.

use super::Lowering;
use super::definitions::{Call, Meaning};
use crate::algebra::real::{Exact, Point, Real, sign_at};
use crate::algebra::{Poly, Relation, Sign, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;
use crate::formula::functions::{Callee, Tables};
use crate::formula::problem::Lit;
use crate::tuning::formula::lower_congruence::{MANY_LEMMAS, MAX_RIVALS};

impl Call {
    fn differences(&self, other: &Call) -> impl Iterator<Item = Poly> {
        self.args.iter().zip(&other.args).map(|(own, theirs)| own.compared_with(theirs))
    }
}

/// What a point says about functions.
#[derive(Default)]
pub(crate) struct Tabulation {
    pub(crate) tables: Tables,
    /// Valid formulas that the point breaks, by giving a function two values in one place.
    pub(crate) broken: Vec<Lit>,
    /// Formulas that move the arguments of clashing calls apart. They may serve only to find a model.
    pub(crate) guesses: Vec<Lit>,
}

impl Lowering {
    pub(super) fn call_of(&self, var: Var) -> Option<&Call> {
        match &self.definitions.get(&var)?.meaning {
            Meaning::Call(call) => Some(call),
            _ => None,
        }
    }

    /// Reads the functions off the calls among `defined`.
    pub(crate) fn tabulate(
        &mut self,
        defined: &[Var],
        point: &Point,
        budget: &Budget,
    ) -> Budgeted<Tabulation> {
        let (mut tabulation, mut by_place) = (Tabulation::default(), Map::<_, Vec<(Var, Exact)>>::default());
        for &var in defined {
            let Some(Call { callee, args, divisor }) = self.call_of(var) else { continue };
            if sign_at(&divisor.numerator, point, budget)? != Sign::Zero {
                continue;
            }
            let place = args.iter().map(|arg| arg.value_at(point, budget)).collect::<Budgeted<Vec<_>>>()?;
            let value = Exact::of(point.get(var).unwrap_or(&Real::ZERO), budget)?;
            let earlier = by_place.entry((*callee, place.clone())).or_default();
            tabulation.tables.set(*callee, place, value.clone());
            if let Some((last, _)) = earlier.last().filter(|last| last.1 != value) {
                tabulation.guesses.extend(self.separation(*last, var));
            }
            let limit = if tabulation.broken.len() < MANY_LEMMAS { MAX_RIVALS } else { 1 };
            budget.spend(earlier.len() / 4)?;
            for (rival, _) in earlier.iter().rev().filter(|rival| rival.1 != value).take(limit) {
                budget.spend(200)?;
                tabulation.broken.extend(self.congruence(*rival, var));
            }
            earlier.push((var, value));
        }
        Ok(tabulation)
    }

    /// The lemmas for every pair of calls among `defined`.
    pub(crate) fn congruences(&mut self, defined: &[Var], budget: &Budget) -> Budgeted<Vec<Lit>> {
        let (mut lemmas, mut by_callee) = (Vec::new(), Map::<Callee, Vec<Var>>::default());
        for &var in defined {
            let Some(call) = self.call_of(var) else { continue };
            let earlier = by_callee.entry(call.callee).or_default();
            budget.spend(200 * earlier.len())?;
            lemmas.extend(earlier.iter().filter_map(|&rival| self.congruence(rival, var)));
            earlier.push(var);
        }
        Ok(lemmas)
    }

    /// Some argument of one call of a declared function is less than that of another.
    fn separation(&mut self, a: Var, b: Var) -> Option<Lit> {
        let (first, second) =
            (self.call_of(a)?, self.call_of(b).filter(|call| matches!(call.callee, Callee::Declared(_)))?);
        let differences: Vec<Poly> = first.differences(second).collect();
        let cases: Vec<Lit> =
            differences.into_iter().map(|poly| self.circuit.atom(poly, Relation::Lt)).collect();
        Some(self.circuit.or(&cases))
    }

    /// Two calls of one function are equal if their arguments are, and their divisors are zero.
    fn congruence(&mut self, a: Var, b: Var) -> Option<Lit> {
        let (first, second) = (self.call_of(a)?, self.call_of(b)?);
        let premises: Vec<Poly> = first
            .differences(second)
            .chain([first, second].map(|call| call.divisor.numerator.clone()))
            .collect();
        let mut clause: Vec<Lit> =
            premises.into_iter().map(|poly| self.circuit.atom(poly, Relation::Ne)).collect();
        clause.push(self.circuit.atom(&Poly::var(a) - &Poly::var(b), Relation::Eq));
        Some(self.circuit.or(&clause))
    }
}
