//! Finds unknown coefficients for which some polynomials are sums of squares, by one semidefinite program.
//!
//! Each requirement is multiplied by a marker variable of its own, and all are added up. Whatever an unknown multiplies
//! in that sum counts as an equation, whose multiplier in a certificate is then the unknown's value.

use super::Condition;
use super::certificate::Certificate;
use super::ideal::Ideal;
use super::program::{GramSearch, Progress};
use super::scales::Scales;
use super::template::{Block, monomials};
use crate::algebra::{Int, Monomial, Poly, Rational, Relation, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::sorted_set;
use crate::tuning::squares::synthesis::{MAX_EXTRA_DEGREE, MAX_MULTIPLIED};

/// `poly` must not be negative wherever the hypotheses hold. It is linear in the unknowns, and they have none.
pub(crate) struct Requirement {
    pub(crate) poly: Poly,
    pub(crate) not_negative: Vec<Poly>,
    pub(crate) zero: Vec<Poly>,
    /// A variable of degree two, by which the polynomial stands for a symmetric matrix.
    pub(crate) direction: Option<Var>,
}

pub(crate) struct Synthesis {
    requirements: Vec<Requirement>,
    /// Ascending.
    unknowns: Vec<Var>,
    /// By how much the degree of what is squared exceeds the least that could do.
    extra_degree: u32,
    level: Option<Level>,
}

struct Level {
    /// The first belong to the unknowns, and the next to the terms without any.
    conditions: Vec<Condition>,
    scales: Scales,
    search: GramSearch,
}

impl Synthesis {
    pub(crate) fn new(requirements: Vec<Requirement>, unknowns: Vec<Var>) -> Synthesis {
        Synthesis { requirements, unknowns, extra_degree: 0, level: None }
    }

    /// Takes a step, and may propose values. Fails with [`Reason::Incomplete`] when no degree is left to try.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Budgeted<Option<Vec<(Var, Rational)>>> {
        let Some(Level { conditions, scales, search }) = &mut self.level else {
            // Only the multipliers of hypotheses can cancel higher degrees.
            let has_hypothesis =
                self.requirements.iter().any(|each| each.not_negative.len() + each.zero.len() > 0);
            if self.extra_degree > if has_hypothesis { MAX_EXTRA_DEGREE } else { 0 } {
                return Err(Reason::Incomplete);
            }
            self.level = Some(self.next_level(budget)?);
            return Ok(None);
        };
        let values = match search.advance(conditions, scales, budget)? {
            Progress::Open => return Ok(None),
            Progress::Found(certificate) => self.values(&certificate),
            Progress::Nothing => None,
        };
        (self.level, self.extra_degree) = (None, self.extra_degree + 1);
        Ok(values)
    }

    fn values(&self, certificate: &Certificate) -> Option<Vec<(Var, Rational)>> {
        let unit = certificate.summands.iter().find(|summand| summand.factors == [self.unknowns.len()])?;
        let mut values = Vec::from_iter(self.unknowns.iter().map(|&unknown| (unknown, Rational::ZERO)));
        for (place, multiplier) in
            certificate.multiples.iter().filter(|multiple| multiple.0 < self.unknowns.len())
        {
            values[*place].1 = Rational::new(multiplier.as_constant()?.clone(), -&unit.gram[0][0]);
        }
        Some(values)
    }

    fn next_level(&self, budget: &Budget) -> Budgeted<Level> {
        let unused = self.requirements.iter().flat_map(Requirement::vars).max().map_or(0, |last| last.0 + 1);
        let markers =
            Vec::from_iter((unused..).take(self.requirements.len()).map(|var| Monomial::power(Var(var), 1)));
        let mut conditions = self.marked_sums(&markers, budget)?;
        let mut multiples =
            Vec::from_iter((0..self.unknowns.len()).map(|place| (place, Monomial::default())));
        let mut blocks = vec![block(&conditions, vec![Poly::constant(1)])];
        for (requirement, marker) in self.requirements.iter().zip(&markers) {
            let mut vars = requirement.vars();
            vars.retain(|&var| {
                self.unknowns.binary_search(&var).is_err() && Some(var) != requirement.direction
            });
            let degree = |poly: &Poly| {
                let own = |monomial: &Monomial| vars.iter().map(|&var| monomial.degree(var)).sum::<u32>();
                poly.terms().iter().map(|term| own(&term.0)).max().unwrap_or(0)
            };
            let whole = 2 * (degree(&requirement.poly).div_ceil(2) + self.extra_degree);
            for weight in requirement.weights(budget)? {
                let Some(room) = whole.checked_sub(degree(&weight)) else { continue };
                let basis = requirement.directed(monomials(&vars, room / 2, budget)?, 1);
                conditions.push((weight.times_term(marker, &Int::ONE), Relation::Ge));
                blocks.push(block(
                    &conditions,
                    basis.into_iter().map(|each| Poly::term(each, Int::ONE)).collect(),
                ));
            }
            for equation in &requirement.zero {
                let Some(room) = whole.checked_sub(degree(equation)) else { continue };
                let multipliers = requirement.directed(monomials(&vars, room, budget)?, 2);
                multiples.extend(multipliers.into_iter().map(|monomial| (conditions.len(), monomial)));
                conditions.push((equation.times_term(marker, &Int::ONE), Relation::Eq));
            }
        }
        let vars = sorted_set(conditions.iter().flat_map(|condition| condition.0.vars()));
        let others = self.requirements.iter().flat_map(Requirement::vars);
        let scales = Scales::new(&sorted_set(others.chain(vars)), &[], budget)?;
        let search = GramSearch::new(blocks, Ideal::new(multiples, &conditions, &scales, budget)?);
        Ok(Level { conditions, scales, search })
    }

    /// What each unknown multiplies, as an equation; and then the negated rest, as a strict inequality.
    fn marked_sums(&self, markers: &[Monomial], budget: &Budget) -> Budgeted<Vec<Condition>> {
        let mut sums = vec![Vec::new(); self.unknowns.len() + 1];
        for (requirement, marker) in self.requirements.iter().zip(markers) {
            for (monomial, weight) in requirement.poly.terms() {
                budget.spend(30)?;
                match monomial.powers().iter().find_map(|power| self.unknowns.binary_search(&power.0).ok()) {
                    Some(place) => sums[place]
                        .push((monomial.without(self.unknowns[place]).times(marker), weight.clone())),
                    None => sums[self.unknowns.len()].push((monomial.times(marker), -weight)),
                }
            }
        }
        let relation = |place: usize| if place < self.unknowns.len() { Relation::Eq } else { Relation::Gt };
        Ok(sums
            .into_iter()
            .enumerate()
            .map(|(place, terms)| (Poly::from_terms(terms), relation(place)))
            .collect())
    }
}

/// The squares that multiply the last condition.
fn block(conditions: &[Condition], basis: Vec<Poly>) -> Block {
    let (place, (weight, relation)) = (conditions.len() - 1, &conditions[conditions.len() - 1]);
    Block { factors: vec![place], weight: weight.clone(), basis, is_strict: relation.is_strict() }
}

impl Requirement {
    fn vars(&self) -> Vec<Var> {
        sorted_set([&self.poly].into_iter().chain(&self.not_negative).chain(&self.zero).flat_map(Poly::vars))
    }

    /// One, the hypotheses, and their pairs if those are few.
    fn weights(&self, budget: &Budget) -> Budgeted<Vec<Poly>> {
        let mut weights = [&[Poly::constant(1)], &self.not_negative[..]].concat();
        for (place, first) in
            self.not_negative.iter().enumerate().filter(|_| self.not_negative.len() <= MAX_MULTIPLIED)
        {
            for second in &self.not_negative[..place] {
                weights.push(first.times(second, budget)?);
            }
        }
        Ok(weights)
    }

    /// The monomials times each power of the direction up to `degree`.
    fn directed(&self, monomials: Vec<Monomial>, degree: u32) -> Vec<Monomial> {
        let Some(direction) = self.direction else { return monomials };
        let powers = (1..=degree).map(|exponent| Monomial::power(direction, exponent));
        let products = powers.flat_map(|power| monomials.iter().map(move |monomial| monomial.times(&power)));
        monomials.iter().cloned().chain(products).collect()
    }
}
