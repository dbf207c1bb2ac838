//! Prunes by propagation and linear programs, which suits many variables of low degree.

use super::lifted::Lifted;
use super::program::{Advice, Program};
use super::{Core, Pruner, Visit, anchor, is_bounded, magnitude, width};
use crate::algebra::real::Interval;
use crate::budget::{Budget, Budgeted};
use crate::tuning::numeric::boxes_relaxation::{FARTHEST, MAX_TABLEAU, PROGRESS, SHORTEST};

pub(super) struct Relaxation {
    lifted: Lifted,
    /// The variables that occur in products. With those fixed, the rest is linear.
    factors: Vec<usize>,
    /// The greatest finite width that each variable has had.
    spans: Vec<f64>,
    boxes: Vec<Vec<Interval>>,
}

impl Relaxation {
    pub(super) fn new(lifted: Lifted, ranges: Vec<Interval>) -> Relaxation {
        let is_factor = |var: &usize| lifted.products.iter().any(|product| product.factors.contains(var));
        let factors = (0..lifted.dimension).filter(is_factor).collect();
        Relaxation { factors, spans: vec![0.0; lifted.dimension], lifted, boxes: vec![ranges] }
    }

    fn can_split(&self, var: usize, range: Interval) -> bool {
        !is_bounded(range) || width(range) > SHORTEST * magnitude(range).max(self.spans[var].min(1.0))
    }

    /// An unbounded variable, or else one whose products are most to blame.
    fn choose(&self, ranges: &[Interval], mut blame: Vec<f64>) -> Option<usize> {
        let unbounded = (0..self.lifted.dimension).filter(|&var| !is_bounded(ranges[var]));
        let urgent = unbounded.filter(|&var| ranges[var] == Interval::ALL || self.factors.contains(&var));
        if let Some(var) =
            urgent.min_by_key(|&var| (ranges[var] != Interval::ALL, anchor(ranges[var]).abs() as u64))
        {
            return Some(var).filter(|_| anchor(ranges[var]).abs() < FARTHEST);
        }
        for product in self.lifted.products.iter().rev() {
            product.factors.iter().for_each(|&factor| blame[factor] += blame[product.column] / 2.0);
        }
        let score = |var: usize| (blame[var] + 1e-6) * (width(ranges[var]) / self.spans[var]).sqrt();
        let choices = self.factors.iter().copied().filter(|&var| self.can_split(var, ranges[var]));
        choices.max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }

    /// The half to be visited first goes on top: an unbounded one, so as to give up early, or the sample's.
    fn split(&mut self, ranges: Vec<Interval>, var: usize, sample: f64) {
        let range = ranges[var];
        let outwards = f64::from(range.upper.is_infinite()) - f64::from(range.lower.is_infinite());
        let cut = anchor(range) + outwards * (1.0 + 8.0 * anchor(range).abs());
        let mut halves = [ranges.clone(), ranges];
        (halves[0][var].upper, halves[1][var].lower) = (cut, cut);
        if outwards < 0.0 || (outwards == 0.0 && sample < cut) {
            halves.reverse();
        }
        self.boxes.extend(halves);
    }
}

impl Pruner for Relaxation {
    fn visit(&mut self, core: &mut Core, budget: &Budget) -> Budgeted<Visit> {
        let lifted = &self.lifted;
        if lifted.width() * (lifted.rows().count() + 4 * lifted.products.len()) > MAX_TABLEAU {
            return Ok(Visit::TooLarge);
        }
        let Some(mut ranges) = self.boxes.last().cloned() else { return Ok(Visit::NoneLeft) };
        let outcome = lifted.propagate(&mut ranges, core, budget)?;
        let before = ranges.clone();
        let outcome = match outcome {
            Ok(()) => Program::new(lifted, &ranges).narrow(&self.factors, &mut ranges, core, budget)?,
            Err(empty) => Err(empty),
        };
        self.boxes.pop();
        let Ok(Advice { sample, blame }) = outcome else { return Ok(Visit::Settled) };
        for (span, &range) in self.spans.iter_mut().zip(&ranges).filter(|side| is_bounded(*side.1)) {
            *span = span.max(width(range));
        }
        let shrunk =
            self.factors.iter().filter(|&&var| is_bounded(ranges[var]) && self.can_split(var, before[var]));
        if shrunk.map(|&var| width(ranges[var]) / width(before[var])).product::<f64>() < PROGRESS {
            self.boxes.push(ranges);
        } else if let Some(var) = self.choose(&ranges, blame) {
            self.split(ranges, var, sample[var]);
        } else {
            return Ok(Visit::Undecided(sample));
        }
        Ok(Visit::Sampled(sample))
    }
}
