//! Finds the constants of a template, by multipliers that show each universal part: Motzkin's transposition
//! theorem where that is linear, and Handelman's products otherwise. It proves only satisfiability, and takes
//! turns with the game and with [synthesis](super::synthesis).
//!
//! Source for templates by Farkas multipliers: Colon, Sankaranarayanan and Sipma, "Linear Invariant Generation
//! using Non-linear Constraint Solving" (2003).

use super::formula::{Formula, View};
use super::game::{Game, Question};
use super::synthesis::Proposals;
use crate::algebra::real::Point;
use crate::algebra::{Int, Monomial, Poly, Sign, Signs, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::{Map, StackMap, sorted_set};
use crate::search::Finding;
use crate::tuning::quantifiers::templates::{FIRST_TURN, MAX_CONJUNCTIONS, MIN_CONSTANTS};

#[derive(Clone, Copy, PartialEq)]
enum Try {
    Multipliers,
    Products,
    Squares,
}

impl Game {
    /// A model of the formula and the tracked ones, or the places of those that have none with it.
    pub(crate) fn decide(
        &mut self,
        parts: &[Formula],
        tracked: &[Formula],
        budget: &Budget,
    ) -> Budgeted<Finding<Point>> {
        let formula = self.formulas.all(parts.iter().copied());
        let nothing = Point::default();
        let question = Question { tracked, ..Question::new(formula, &nothing) };
        let whole = self.formulas.all(tracked.iter().copied().chain([formula]));
        let open = self.open(whole, budget)?;
        let has_template =
            self.formulas.has_quantifier(open) && self.formulas.free(open).len() >= MIN_CONSTANTS;
        let mut tries =
            if has_template { vec![Try::Multipliers, Try::Products, Try::Squares] } else { Vec::new() };
        let (mut turn, mut proposals) = (FIRST_TURN, Proposals::default());
        loop {
            match budget
                .slice(if tries.is_empty() { u64::MAX } else { turn }, || self.play(question, budget))?
            {
                Some(Finding::Sat(win)) => return Ok(Finding::Sat(win.point)),
                Some(Finding::Unsat(core)) => return Ok(Finding::Unsat(core)),
                None => {}
            }
            for method in tries.clone() {
                let search = || match method {
                    Try::Squares => self.synthesise(open, &mut proposals, budget).map(Some),
                    _ => self
                        .certified(open, method == Try::Products, &mut Map::default(), budget)
                        .and_then(|shown| self.find(shown, budget)),
                };
                // Only the synthesis goes on where it paused, so it needs less.
                match budget.slice(if method == Try::Squares { turn } else { 2 * turn }, search) {
                    Ok(Some(Some(point))) => {
                        let is_squares = method == Try::Squares;
                        self.statistics.add(
                            if is_squares { "answered-by-synthesis" } else { "answered-by-multipliers" },
                            1,
                        );
                        return Ok(Finding::Sat(point));
                    }
                    Ok(Some(None)) | Err(Reason::Incomplete) => tries.retain(|&other| other != method),
                    other => _ = other?,
                }
            }
            turn = turn.saturating_mul(3).min(u64::MAX / 2);
        }
    }

    /// A formula without quantifiers, in further variables, that implies an open one.
    fn certified(
        &mut self,
        formula: Formula,
        has_products: bool,
        done: &mut Map<Formula, Formula>,
        budget: &Budget,
    ) -> Budgeted<Formula> {
        if let Some(&known) = done.get(&formula) {
            return Ok(known);
        }
        let certified = match self.formulas.view(formula) {
            _ if !self.formulas.has_quantifier(formula) => formula,
            View::All(parts) | View::Any(parts) => {
                let is_all = formula.signs == Signs::POSITIVE;
                let parts = parts.into_iter().map(|part| self.certified(part, has_products, done, budget));
                let parts = parts.collect::<Budgeted<Vec<_>>>()?;
                if is_all { self.formulas.all(parts) } else { self.formulas.any(parts) }
            }
            _ => {
                let (failure, constants) =
                    (self.open(!formula, budget)?, self.formulas.free(formula).to_vec());
                let cases = self.conjunctions(failure, budget)?.into_iter();
                let cases = cases.map(|case| self.contradiction(&case, &constants, has_products, budget));
                let cases = cases.collect::<Budgeted<Vec<_>>>()?;
                self.formulas.all(cases)
            }
        };
        done.insert(formula, certified);
        Ok(certified)
    }

    /// Conjunctions that cover a formula. Each polynomial is zero, positive, or not negative. Bound
    /// variables keep their names, which two binders may share unless the formula is open.
    pub(super) fn conjunctions(
        &self,
        formula: Formula,
        budget: &Budget,
    ) -> Budgeted<Vec<Vec<(Poly, Signs)>>> {
        budget.spend(50)?;
        let cases = match self.formulas.view(formula) {
            View::Atom(poly, signs) if signs == !Signs::ZERO => {
                vec![vec![(poly.clone(), Signs::POSITIVE)], vec![(-poly, Signs::POSITIVE)]]
            }
            View::Atom(poly, signs) if signs.contains(Sign::Negative) => {
                vec![vec![(-poly, signs * Sign::Negative)]]
            }
            View::Atom(poly, signs) => vec![vec![(poly.clone(), signs)]],
            View::Any(parts) => parts
                .into_iter()
                .map(|part| self.conjunctions(part, budget))
                .collect::<Budgeted<Vec<_>>>()?
                .concat(),
            View::All(parts) => parts.into_iter().try_fold(vec![Vec::new()], |cases, part| {
                let own = self.conjunctions(part, budget)?;
                let joined = cases.iter().flat_map(|case| own.iter().map(|more| [&case[..], more].concat()));
                if cases.len() * own.len() <= MAX_CONJUNCTIONS {
                    Ok(joined.collect())
                } else {
                    Err(Reason::Incomplete)
                }
            })?,
            View::Exists(_, body) => self.conjunctions(body, budget)?,
            View::Forall => vec![Vec::new()],
        };
        if cases.len() <= MAX_CONJUNCTIONS { Ok(cases) } else { Err(Reason::Incomplete) }
    }

    /// Says that a combination of the conditions is zero for all values of the other variables, and yet positive.
    fn contradiction(
        &mut self,
        case: &[(Poly, Signs)],
        constants: &[Var],
        has_products: bool,
        budget: &Budget,
    ) -> Budgeted<Formula> {
        let split = |monomial: &Monomial, is_constant: bool| {
            Monomial::from_powers(
                monomial.powers().iter().copied().filter(|power| constants.contains(&power.0) == is_constant),
            )
        };
        let mut facts = [case, &[(Poly::constant(1), Signs::POSITIVE)]].concat();
        if has_products {
            facts.extend(products(case, constants, budget)?);
        }
        let (mut parts, mut strict, mut coefficients) =
            (Vec::new(), Vec::new(), StackMap::<Monomial, Vec<_>>::default());
        for (poly, signs) in facts {
            budget.spend(50 * poly.terms().len())?;
            let multiplier = Monomial::power(self.formulas.new_var(), 1);
            for (monomial, weight) in poly.terms() {
                let term = (split(monomial, true).times(&multiplier), weight.clone());
                coefficients.entry(split(monomial, false)).or_default().push(term);
            }
            let multiplier = Poly::term(multiplier, Int::ONE);
            strict.extend(
                (signs == Signs::POSITIVE).then(|| self.formulas.atom(multiplier.clone(), Signs::POSITIVE)),
            );
            parts.extend((signs != Signs::ZERO).then(|| self.formulas.atom(multiplier, !Signs::NEGATIVE)));
        }
        parts.extend(
            coefficients.into_values().map(|terms| self.formulas.atom(Poly::from_terms(terms), Signs::ZERO)),
        );
        parts.push(self.formulas.any(strict));
        Ok(self.formulas.all(parts))
    }
}

/// The squares of the variables, and the products of two conditions, or of an equation and a variable, that have
/// no higher degree than the conditions do and are linear in the constants.
fn products(case: &[(Poly, Signs)], constants: &[Var], budget: &Budget) -> Budgeted<Vec<(Poly, Signs)>> {
    let degree = |poly: &Poly, in_constants: bool| {
        let own = |monomial: &Monomial| {
            monomial
                .powers()
                .iter()
                .filter(|power| constants.contains(&power.0) == in_constants)
                .map(|power| power.1)
                .sum()
        };
        poly.terms().iter().map(|term| own(&term.0)).max().unwrap_or(0u32)
    };
    let highest = case.iter().map(|fact| degree(&fact.0, false)).fold(2, u32::max);
    let mut vars = sorted_set(case.iter().flat_map(|fact| fact.0.vars()));
    vars.retain(|var| !constants.contains(var));
    let factors: Vec<(Poly, Signs)> =
        case.iter().cloned().chain(vars.into_iter().map(|var| (Poly::var(var), Signs::ALL))).collect();
    let mut products = Vec::new();
    for (place, (first, own)) in factors.iter().enumerate() {
        for (second, other) in &factors[..=place] {
            budget.spend(5 * (first.terms().len() + second.terms().len()))?;
            let signs = if first == second { own.squared() } else { *own * *other };
            let fits =
                |in_constants, most| degree(first, in_constants) + degree(second, in_constants) <= most;
            if signs != Signs::ALL && fits(false, highest) && fits(true, 1) {
                products.push((first.times(second, budget)?, signs));
            }
        }
    }
    Ok(products)
}
