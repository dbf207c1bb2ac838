//! Variable orders, and heuristics that choose one.

use std::cmp::Reverse;

use super::{PolyId, Store};
use crate::algebra::{Poly, Var};
use crate::collections::Map;

/// A variable order. A level is a place in it, from zero for the lowest variable.
#[derive(Clone, Debug, Default)]
pub(crate) struct Levels {
    pub(crate) order: Vec<Var>,
    places: Map<Var, usize>,
}

impl Levels {
    pub(crate) fn new(order: &[Var]) -> Self {
        Levels { order: order.to_vec(), places: order.iter().copied().zip(0..).collect() }
    }

    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    pub(crate) fn place(&self, var: Var) -> usize {
        self.places[&var]
    }

    /// The level of the polynomial's main variable.
    pub(crate) fn of(&self, poly: PolyId, store: &Store) -> usize {
        store.vars(poly).map(|var| self.place(var)).max().unwrap_or(0)
    }
}

/// Every order is sound; they differ by orders of magnitude in cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heuristic {
    /// Brown's: project first the variable of lowest degree, then that in the lowest and fewest terms.
    Brown,
    /// Project first the variable of lowest degree, then that in the fewest polynomials.
    Occurrences,
    /// Project first the variable whose degrees have the lowest sum.
    DegreeSum,
}

#[derive(Clone, Copy, Default)]
struct Profile {
    degree: u32,
    degree_sum: u32,
    term_degree: u32,
    terms: u32,
    polys: u32,
}

/// The variables of `polys`, lowest first: that is sampled first and projected last.
pub(crate) fn variable_order<'a>(
    polys: impl IntoIterator<Item = &'a Poly>,
    heuristic: Heuristic,
) -> Vec<Var> {
    let mut profiles: Map<Var, Profile> = Map::default();
    let mut degrees: Map<Var, u32> = Map::default();
    for poly in polys {
        for (monomial, _) in poly.terms() {
            for &(var, exponent) in monomial.powers() {
                let profile = profiles.entry(var).or_default();
                profile.term_degree = profile.term_degree.max(monomial.total_degree());
                profile.terms += 1;
                let degree = degrees.entry(var).or_default();
                *degree = exponent.max(*degree);
            }
        }
        for (var, degree) in degrees.drain() {
            let profile = profiles.entry(var).or_default();
            profile.degree = profile.degree.max(degree);
            profile.degree_sum = profile.degree_sum.saturating_add(degree);
            profile.polys += 1;
        }
    }
    let mut order: Vec<(Var, Profile)> = profiles.into_iter().collect();
    order.sort_unstable_by_key(|&(var, profile)| {
        let key = match heuristic {
            Heuristic::Brown => [profile.degree, profile.term_degree, profile.terms],
            Heuristic::Occurrences => [profile.degree, profile.polys, 0],
            Heuristic::DegreeSum => [profile.degree_sum, profile.degree, profile.terms],
        };
        (Reverse(key), var)
    });
    order.into_iter().map(|entry| entry.0).collect()
}
