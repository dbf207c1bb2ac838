//! Narrows one box by linear programs over McCormick's envelopes of the products.
//!
//! A program only proposes multipliers. The rows are then added up in intervals, which gives a valid row
//! whatever the multipliers are (Neumaier and Shcherbina).

use super::lifted::{Lifted, Product};
use super::simplex::Simplex;
use super::{Core, Empty, anchor, is_bounded, narrow, width};
use crate::algebra::real::{Interval, Range};
use crate::budget::{Budget, Budgeted};
use crate::numeric::Matrix;
use crate::ranges::Row;
use crate::tuning::numeric::boxes_program::NEAR;

#[derive(Clone, Copy)]
enum Source {
    Condition(usize),
    Envelope(Product),
}

/// What the solutions of the programs suggest.
pub(super) struct Advice {
    /// Their mean.
    pub(super) sample: Vec<f64>,
    /// For each column, how much its being only nearly a product has cost.
    pub(super) blame: Vec<f64>,
}

pub(super) struct Program<'a> {
    lifted: &'a Lifted,
    rows: Vec<(Row, Source)>,
    /// What each row was divided by, and the least value that it may then take.
    sizes: Vec<f64>,
    floors: Vec<f64>,
    /// A column is its origin plus its unit times the simplex's unknown.
    frames: Vec<(f64, f64)>,
    simplex: Simplex,
}

impl<'a> Program<'a> {
    pub(super) fn new(lifted: &'a Lifted, ranges: &[Interval]) -> Program<'a> {
        let rows = useful_rows(lifted, ranges);
        let frame = |&range: &Interval| match is_bounded(range) {
            true => (anchor(range), (width(range) / 2.0).max(1e-150)),
            false => (anchor(range), anchor(range).abs().max(1.0)),
        };
        let frames: Vec<(f64, f64)> = ranges.iter().map(frame).collect();
        let origins: Vec<Interval> = frames.iter().map(|frame| Interval::point(frame.0)).collect();
        let (mut matrix, mut sizes, mut floors) =
            (Matrix::zero(rows.len() + 1, ranges.len()), vec![], vec![]);
        for (index, (row, _)) in rows.iter().enumerate() {
            let entries =
                || row.terms.iter().map(|&(column, factor)| (column, anchor(factor) * frames[column].1));
            let size = entries().fold(f64::MIN_POSITIVE, |size, entry| entry.1.abs().max(size));
            entries().for_each(|(column, entry)| matrix[index][column] += entry / size);
            sizes.push(size);
            floors.push(-row.range(&origins).upper / size);
        }
        // The last row measures how far out the variables with one bound are.
        for (entry, range) in matrix[rows.len()].iter_mut().zip(&ranges[..lifted.dimension]) {
            *entry = f64::from(range.upper.is_infinite()) - f64::from(range.lower.is_infinite());
        }
        let limits = ranges
            .iter()
            .zip(&frames)
            .map(|(range, (origin, unit))| [range.lower, range.upper].map(|end| (end - origin) / unit));
        let simplex = Simplex::new(matrix, rows.len() + 1, limits.collect(), vec![0.0; ranges.len()]);
        Program { lifted, rows, sizes, floors, frames, simplex }
    }

    /// Pushes each of `vars` both ways, and narrows the ranges by the rows that stop it.
    pub(super) fn narrow(
        mut self,
        vars: &[usize],
        ranges: &mut [Interval],
        core: &mut Core,
        budget: &Budget,
    ) -> Budgeted<Result<Advice, Empty>> {
        let columns = ranges.len();
        budget.spend(self.rows.len() * (30 + columns / 8))?;
        let mut advice = Advice { sample: vec![0.0; self.lifted.dimension], blame: vec![0.0; columns] };
        let mut goals: Vec<(usize, f64)> = vars.iter().flat_map(|&var| [(var, -1.0), (var, 1.0)]).collect();
        goals.push((columns + self.rows.len(), 1.0));
        let unmet = self.simplex.require(&self.floors, budget)?;
        if let Some(row) = unmet {
            goals = vec![(columns + row, 1.0)];
        }
        let mut solutions = 0.0;
        while let Some((goal, direction)) = goals.pop() {
            self.simplex.push(goal, direction, budget)?;
            let mut multipliers = self.simplex.multipliers(goal, direction);
            // After an overflow, the last row can seem to be at a limit.
            multipliers.retain(|&(row, _)| row < self.rows.len());
            multipliers.extend(unmet.map(|row| (row, 1.0)));
            budget.spend(3 * columns + 15 * multipliers.len())?;
            let demands =
                self.combine(&multipliers, core).demands(false, |column| ranges[column].into(), budget)?;
            let is_met =
                |(column, range): (usize, Range)| narrow(&mut ranges[column], range.closure()).is_ok();
            if !demands.is_some_and(|demands| demands.into_iter().all(is_met)) {
                return Ok(Err(Empty));
            }
            goals.retain(|&(var, direction)| self.simplex.room(var, direction) > NEAR);
            solutions += 1.0;
            for (var, mean) in advice.sample.iter_mut().enumerate() {
                *mean += (self.value(var) - *mean) / solutions;
            }
            self.add_blame(&multipliers, &mut advice.blame);
        }
        Ok(Ok(advice))
    }

    fn value(&self, column: usize) -> f64 {
        self.frames[column].0 + self.frames[column].1 * self.simplex.values[column]
    }

    fn combine(&self, multipliers: &[(usize, f64)], core: &mut Core) -> Row {
        let (mut factors, mut constant) = (vec![Interval::ZERO; self.frames.len()], Interval::ZERO);
        for &(index, weight) in multipliers {
            let (row, source) = &self.rows[index];
            let weight = Interval::point((weight / self.sizes[index]).clamp(0.0, f64::MAX));
            constant = constant + weight * row.constant;
            row.terms
                .iter()
                .for_each(|&(column, factor)| factors[column] = factors[column] + weight * factor);
            if let Source::Condition(place) = source {
                core.insert(*place);
            }
        }
        Row {
            terms: factors.into_iter().enumerate().filter(|term| term.1 != Interval::ZERO).collect(),
            constant,
        }
    }

    fn add_blame(&self, multipliers: &[(usize, f64)], blame: &mut [f64]) {
        for &(index, weight) in multipliers {
            if let Source::Envelope(Product { column, factors: [left, right] }) = self.rows[index].1 {
                let error = self.value(column) - self.value(left) * self.value(right);
                blame[column] += weight / self.sizes[index] * error.abs();
            }
        }
    }
}

/// Leaves out the rows that the box implies, and those with a product that has no envelope.
fn useful_rows(lifted: &Lifted, ranges: &[Interval]) -> Vec<(Row, Source)> {
    let is_useful = |row: &Row| {
        row.terms.len() > 1
            && row.terms.iter().all(|&(column, _)| column < lifted.dimension || is_bounded(ranges[column]))
            && row.range(ranges).lower < 0.0
    };
    let conditions = lifted.rows().filter(|row| is_useful(row.0));
    let mut rows: Vec<_> = conditions.map(|(row, place)| (row.clone(), Source::Condition(place))).collect();
    let mut is_needed = vec![false; ranges.len()];
    rows.iter().flat_map(|row| &row.0.terms).for_each(|term| is_needed[term.0] = true);
    for &product in lifted.products.iter().rev() {
        if is_needed[product.column] {
            product.factors.iter().for_each(|&factor| is_needed[factor] = true);
            rows.extend(envelope(product, ranges).map(|row| (row, Source::Envelope(product))));
        }
    }
    rows
}

/// Rows that say which sign `(left - p) (right - q)` has, for points `(p, q)` at which that is known.
fn envelope(product: Product, ranges: &[Interval]) -> impl Iterator<Item = Row> {
    let [left, right] = product.factors;
    let (a, b) = (ranges[left], ranges[right]);
    let last = if left == right { (anchor(a), anchor(a), 1.0) } else { (a.upper, b.lower, -1.0) };
    let points = [(a.lower, b.lower, 1.0), (a.upper, b.upper, 1.0), (a.lower, b.upper, -1.0), last];
    let is_usable = move |point: &(f64, f64, f64)| point.0.is_finite() && point.1.is_finite();
    points.into_iter().filter(is_usable).map(move |(p, q, sign)| {
        let [p, q, sign] = [p, q, sign].map(Interval::point);
        Row {
            terms: vec![(product.column, sign), (left, -sign * q), (right, -sign * p)],
            constant: sign * p * q,
        }
    })
}
