//! Covers the space of the free variables with images of the unit cube, in which each variable is a monomial.
//!
//! A chart fixes the sign of each variable and the order of their sizes. Its coordinates are the ratios of
//! neighbours in that order, and lie in (0, 1]. This is Hepp's division into sectors.

use super::symmetry::Permutation;
use crate::algebra::{Sign, Signs};
use crate::numeric::graph::MAX_DIMENSION;

/// The exponent of each coordinate in a monomial.
pub(super) type Exponents = [i64; MAX_DIMENSION];

/// The variables that are not zero, by their places, the largest first.
type Ranking = Vec<(usize, Sign)>;

#[derive(Clone)]
pub(super) struct Chart {
    /// For each variable that is not zero, its sign and its size, as a share of the largest.
    pub(super) shares: Vec<Option<(Sign, Exponents)>>,
    /// One more coordinate, which is left for the overall size.
    pub(super) scale: Exponents,
    /// How often it has been refined.
    pub(super) refinements: usize,
}

impl Chart {
    /// Charts for all points whose coordinates have the allowed signs, up to the symmetries. The smallest come last.
    pub(super) fn all(allowed: &[Signs], symmetries: &[Permutation]) -> Vec<Chart> {
        let (mut rankings, mut next): (Vec<Ranking>, _) = (vec![Vec::new()], 0);
        while let Some(ranking) = rankings.get(next).cloned() {
            for place in (0..allowed.len()).filter(|&place| ranking.iter().all(|entry| entry.0 != place)) {
                let signs = allowed[place].iter().filter(|&sign| sign != Sign::Zero);
                rankings.extend(signs.map(|sign| [&ranking[..], &[(place, sign)]].concat()));
            }
            next += 1;
        }
        let is_possible = |ranking: &&Ranking| {
            (0..allowed.len()).all(|place| {
                allowed[place].contains(Sign::Zero) || ranking.iter().any(|entry| entry.0 == place)
            })
        };
        let is_first_of_its_kind = |ranking: &&Ranking| {
            let image = |permutation: &Permutation| {
                Vec::from_iter(ranking.iter().map(|&(place, sign)| (permutation[place], sign)))
            };
            symmetries.iter().all(|permutation| **ranking <= image(permutation))
        };
        let rankings = rankings.iter().rev().filter(is_possible).filter(is_first_of_its_kind);
        rankings.map(|ranking| Chart::of(ranking, allowed.len())).collect()
    }

    fn of(ranking: &Ranking, count: usize) -> Chart {
        let (mut shares, mut scale) = (vec![None; count], [0; MAX_DIMENSION]);
        for (rank, &(place, sign)) in ranking.iter().enumerate() {
            shares[place] = Some((sign, std::array::from_fn(|axis| i64::from(axis < rank))));
        }
        scale[MAX_DIMENSION - 1] = 1;
        Chart { shares, scale, refinements: 0 }
    }

    /// The chart with the reciprocal of its overall size.
    pub(super) fn inverted(&self) -> Chart {
        Chart {
            scale: self.scale.map(|exponent| -exponent),
            refinements: self.refinements + 1,
            ..self.clone()
        }
    }

    /// The same points, with a root of one coordinate in its place.
    pub(super) fn stretched(&self, axis: usize, degree: u32) -> Chart {
        self.refined(|exponents| exponents[axis] *= i64::from(degree))
    }

    /// The points at which one coordinate is the smaller of two, and then those at which the other is. Its ratio
    /// to the larger takes its place.
    pub(super) fn blown_up(&self, axes: [usize; 2]) -> [Chart; 2] {
        [axes, [axes[1], axes[0]]]
            .map(|[smaller, larger]| self.refined(|exponents| exponents[larger] += exponents[smaller]))
    }

    fn refined(&self, change: impl Fn(&mut Exponents)) -> Chart {
        let mut chart = Chart { refinements: self.refinements + 1, ..self.clone() };
        chart
            .shares
            .iter_mut()
            .flatten()
            .map(|share| &mut share.1)
            .chain([&mut chart.scale])
            .for_each(change);
        chart
    }
}
