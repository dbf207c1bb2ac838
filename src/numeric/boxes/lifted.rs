//! Inequalities made linear by a column for each monomial, and the propagation of ranges through them.

use super::inequality::Inequality;
use super::{Core, Empty, narrow, width};
use crate::algebra::real::Interval;
use crate::algebra::{Monomial, Sign};
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;
use crate::tuning::numeric::boxes_lifted::{MAX_ROUNDS, PROGRESS};

/// The constant plus the multiples of columns is at least zero.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) terms: Vec<(usize, Interval)>,
    pub(super) constant: Interval,
}

impl Row {
    pub(super) fn range(&self, ranges: &[Interval]) -> Interval {
        self.terms.iter().fold(self.constant, |sum, &(column, factor)| sum + factor * ranges[column])
    }

    /// Each term must make up for what the others cannot reach. Tells whether a range changed.
    pub(super) fn narrow(&self, ranges: &mut [Interval]) -> Result<bool, Empty> {
        let values: Vec<Interval> =
            self.terms.iter().map(|&(column, factor)| factor * ranges[column]).collect();
        let finite_top =
            |value: &Interval| Interval::point(if value.upper.is_finite() { value.upper } else { 0.0 });
        let unlimited = values.iter().filter(|value| value.upper.is_infinite()).count();
        let reach = values.iter().fold(self.constant, |sum, value| sum + finite_top(value));
        if unlimited == 0 && reach.upper < 0.0 {
            return Err(Empty);
        }
        let mut has_changed = false;
        for (&(column, factor), value) in self.terms.iter().zip(&values) {
            let least = (finite_top(value) - reach).lower;
            let are_others_limited = unlimited == usize::from(value.upper.is_infinite());
            if are_others_limited && least > value.lower && !factor.contains(0.0) {
                has_changed |= narrow(&mut ranges[column], Interval::new(least, f64::INFINITY) / factor)?;
            }
        }
        Ok(has_changed)
    }
}

/// A column that is the product of two earlier ones.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub(super) column: usize,
    pub(super) factors: [usize; 2],
}

impl Product {
    fn narrow_column(self, ranges: &mut [Interval]) -> Result<bool, Empty> {
        let [left, right] = self.factors;
        let range = if left == right { ranges[left].pow(2) } else { ranges[left] * ranges[right] };
        narrow(&mut ranges[self.column], range)
    }

    fn narrow_factors(self, ranges: &mut [Interval]) -> Result<(), Empty> {
        let ([left, right], product) = (self.factors, ranges[self.column]);
        if left == right {
            let root = product.root(2).ok_or(Empty)?;
            let lower = if ranges[left].lower > -root.lower { root.lower } else { -root.upper };
            let upper = if ranges[left].upper < root.lower { -root.lower } else { root.upper };
            return narrow(&mut ranges[left], Interval::new(lower, upper)).map(drop);
        }
        for (factor, other) in [(left, right), (right, left)] {
            let divisor = ranges[other];
            if !product.contains(0.0) || matches!(divisor.sign(), Some(Sign::Negative | Sign::Positive)) {
                narrow(&mut ranges[factor], product / divisor)?;
            }
        }
        Ok(())
    }
}

/// The variables are the first columns, and the products follow.
pub(super) struct Lifted {
    pub(super) dimension: usize,
    pub(super) products: Vec<Product>,
    /// Each with the place of its condition.
    pub(super) rows: Vec<(Row, usize)>,
}

impl Lifted {
    pub(super) fn new(inequalities: &[Inequality], dimension: usize, budget: &Budget) -> Budgeted<Lifted> {
        let mut lifted = Lifted { dimension, products: Vec::new(), rows: Vec::new() };
        let mut columns = Map::default();
        for inequality in inequalities {
            budget.spend(15 * inequality.terms.len())?;
            let mut row = Row { terms: Vec::new(), constant: Interval::ZERO };
            for (monomial, coefficient) in &inequality.terms {
                match monomial.is_one() {
                    true => row.constant = row.constant + *coefficient,
                    false => row.terms.push((lifted.column(monomial, &mut columns, budget)?, *coefficient)),
                }
            }
            lifted.rows.push((row, inequality.source));
        }
        Ok(lifted)
    }

    fn column(
        &mut self,
        monomial: &Monomial,
        columns: &mut Map<Monomial, usize>,
        budget: &Budget,
    ) -> Budgeted<usize> {
        if let Some(&column) = columns.get(monomial) {
            return Ok(column);
        }
        let (var, exponent) = monomial.powers()[0];
        let factors = match (monomial.powers().len(), exponent) {
            (1, 1) => return Ok(var.index()),
            (1, _) if exponent.is_multiple_of(2) => [exponent / 2; 2].map(|part| Monomial::power(var, part)),
            (1, _) => [exponent - 1, 1].map(|part| Monomial::power(var, part)),
            _ => [Monomial::power(var, exponent), monomial.without(var)],
        };
        let mut column_of = |factor| budget.nested(|| self.column(factor, columns, budget));
        let factors = [column_of(&factors[0])?, column_of(&factors[1])?];
        let column = self.width();
        self.products.push(Product { column, factors });
        columns.insert(monomial.clone(), column);
        Ok(column)
    }

    pub(super) fn width(&self) -> usize {
        self.dimension + self.products.len()
    }

    /// Hull consistency, in the manner of HC4.
    pub(super) fn propagate(
        &self,
        ranges: &mut [Interval],
        core: &mut Core,
        budget: &Budget,
    ) -> Budgeted<Result<(), Empty>> {
        let terms: usize = self.rows.iter().map(|row| 2 + row.0.terms.len()).sum();
        for _ in 0..MAX_ROUNDS {
            budget.spend(3 * terms + 8 * self.products.len())?;
            let before = ranges[..self.dimension].to_vec();
            if self.sweep(ranges, core).is_err() {
                return Ok(Err(Empty));
            }
            let has_shrunk = |(&old, &new): (&Interval, &Interval)| {
                width(new) < PROGRESS * width(old) || (old == Interval::ALL && new != old)
            };
            if !before.iter().zip(&*ranges).any(has_shrunk) {
                break;
            }
        }
        Ok(Ok(()))
    }

    fn sweep(&self, ranges: &mut [Interval], core: &mut Core) -> Result<(), Empty> {
        for product in &self.products {
            product.narrow_column(ranges)?;
        }
        for (row, source) in &self.rows {
            let outcome = row.narrow(ranges);
            if !matches!(outcome, Ok(false)) {
                core.insert(*source);
            }
            outcome?;
        }
        self.products.iter().rev().try_for_each(|product| product.narrow_factors(ranges))
    }
}
