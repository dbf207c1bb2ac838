//! The signs that some conditions plainly leave to a polynomial.

use crate::algebra::factor::factor;
use crate::algebra::real::{Point, fibre_at};
use crate::algebra::{Poly, Relation, Sign, Signs, Var, divide_exactly};
use crate::arith::{Arith, Condition, Effort, Verdict};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, StackMap};
use crate::ranges::signs_by_terms;
use crate::tuning::forms::FACTORING_STEPS;

#[derive(Default)]
pub(super) struct KnownSigns {
    /// The polynomials are normalised.
    stated: StackMap<Poly, Signs>,
    /// Has the linear conditions.
    linear: Arith,
    found: Map<Poly, Signs>,
}

impl KnownSigns {
    pub(super) fn new<'a>(
        conditions: impl IntoIterator<Item = Condition<'a>>,
        budget: &Budget,
    ) -> Budgeted<KnownSigns> {
        let mut known = KnownSigns::default();
        conditions.into_iter().try_for_each(|(poly, relation)| known.learn(poly, relation.into(), budget))?;
        Ok(known)
    }

    pub(super) fn learn(&mut self, poly: &Poly, signs: Signs, budget: &Budget) -> Budgeted<()> {
        budget.spend(50 + 10 * poly.terms().len())?;
        if poly.total_degree() == 1 && !matches!(signs, Signs::NONE | Signs::ALL) {
            let constraint = self.linear.linear.register_within(poly, signs.relation(), budget)?;
            self.linear.linear.assert(constraint.into());
        }
        let (content, poly) = poly.clone().into_primitive_within(budget)?;
        if poly.as_constant().is_none() {
            let stated = self.stated.entry(poly).or_insert(Signs::ALL);
            *stated = *stated & (signs * content.sign());
        }
        self.found.clear();
        Ok(())
    }

    /// Also tries the factors, unless the sign is already known.
    pub(super) fn of(&mut self, poly: &Poly, budget: &Budget) -> Budgeted<Signs> {
        let signs = self.of_whole(poly, budget)?;
        if signs.count() <= 1 || poly.total_degree() <= 1 {
            return Ok(signs);
        }
        let Some(found) = budget.attempt(FACTORING_STEPS, || factor(poly, budget))? else { return Ok(signs) };
        let mut product = Signs::from(found.content.sign());
        for (factor, multiplicity) in &found.factors {
            let own = self.of_whole(factor, budget)?;
            product = product * if multiplicity % 2 == 0 { own.squared() } else { own };
        }
        Ok(signs & product)
    }

    pub(super) fn of_variable(&mut self, var: Var, budget: &Budget) -> Budgeted<Signs> {
        self.of_whole(&Poly::var(var), budget)
    }

    /// Without factoring.
    pub(super) fn of_whole(&mut self, poly: &Poly, budget: &Budget) -> Budgeted<Signs> {
        budget.spend(20 + 10 * poly.terms().len())?;
        let (content, poly) = poly.clone().into_primitive_within(budget)?;
        if poly.as_constant().is_some() {
            return Ok(content.sign().into());
        }
        if let Some(&signs) = self.found.get(&poly) {
            return Ok(signs * content.sign());
        }
        let mut signs = self.stated.get(&poly).copied().unwrap_or(Signs::ALL);
        if poly.total_degree() == 1 {
            signs = self.by_simplex(&poly, signs, budget)?;
        }
        if signs.count() > 1 && (poly.terms().len() > 1 || poly.total_degree() > 1) {
            signs = signs & signs_by_terms(&poly, |var| self.of_variable(var, budget))?;
        }
        if signs.count() > 1 && has_no_root(&poly, budget)? {
            signs = signs & poly.terms()[0].1.sign().into();
        }
        if signs.contains(Sign::Zero) && self.divides_nonzero(&poly, budget)? {
            signs = signs & !Signs::ZERO;
        }
        self.found.insert(poly, signs);
        Ok(signs * content.sign())
    }

    fn by_simplex(&mut self, poly: &Poly, mut signs: Signs, budget: &Budget) -> Budgeted<Signs> {
        for sign in signs.iter() {
            let constraint = self.linear.linear.register_within(poly, Relation::of(sign), budget)?;
            budget.spend(100)?;
            self.linear.linear.push();
            self.linear.linear.assert(constraint.into());
            let verdict = self.linear.check(Effort::Partial, budget);
            self.linear.linear.pop_to(0);
            if let Verdict::Unsat(_) = verdict? {
                signs = signs & !Signs::from(sign);
            }
        }
        Ok(signs)
    }

    fn divides_nonzero(&self, poly: &Poly, budget: &Budget) -> Budgeted<bool> {
        budget.spend(self.stated.len())?;
        for (multiple, _) in self.stated.iter().filter(|entry| !entry.1.contains(Sign::Zero)) {
            if multiple.total_degree() > poly.total_degree()
                && divide_exactly(multiple, poly, budget)?.is_some()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Of a polynomial in one variable. Any other counts as having one.
fn has_no_root(poly: &Poly, budget: &Budget) -> Budgeted<bool> {
    let &[var] = &poly.vars()[..] else { return Ok(false) };
    Ok(poly.total_degree().is_multiple_of(2)
        && fibre_at(poly, var, &Point::default(), budget)?.roots.is_empty())
}
