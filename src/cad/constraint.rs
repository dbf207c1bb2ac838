//! Conditions on the sign of a polynomial, or on the side of one of its roots.

use super::PolyId;
use super::cut::Span;
use crate::algebra::real::{Fibre, Real};
use crate::algebra::{Relation, Sign, Var};
use crate::budget::{Budget, Budgeted};

/// `poly relation 0`, or, with `root`, `var relation (that root of poly)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Constraint {
    pub(crate) poly: PolyId,
    pub(crate) relation: Relation,
    pub(crate) root: Option<RootOf>,
}

/// Names a real root of an irreducible polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RootOf {
    pub(crate) var: Var,
    /// Counted from zero, upwards.
    pub(crate) index: usize,
    /// The truth of the constraint where there is no such root.
    pub(crate) otherwise: bool,
}

impl Constraint {
    pub(crate) fn new(poly: PolyId, relation: Relation) -> Self {
        Constraint { poly, relation, root: None }
    }

    pub(crate) fn negated(self) -> Self {
        let root = self.root.map(|root| RootOf { otherwise: !root.otherwise, ..root });
        Constraint { poly: self.poly, relation: self.relation.negated(), root }
    }

    pub(crate) fn is_equation(&self) -> bool {
        self.relation == Relation::Eq && self.root.is_none_or(|root| !root.otherwise)
    }

    /// Whether its solutions form an open set.
    pub(crate) fn is_open(&self) -> bool {
        self.root.is_none() && self.relation.is_strict()
    }

    /// The sections and sectors of the line, ascending, with the constraint's truth on each.
    /// `fibre` is that of the constraint's polynomial.
    pub(crate) fn pieces<'a>(&self, fibre: &'a Fibre) -> impl Iterator<Item = (Span, bool)> + 'a {
        let relation = self.relation;
        let (roots, signs): (&[Real], &[Sign]) = match self.root {
            None => (&fibre.roots, &fibre.signs),
            Some(RootOf { index, .. }) if index < fibre.roots.len() => {
                (&fibre.roots[index..=index], &[Sign::Negative, Sign::Positive])
            }
            Some(_) => (&[], &[Sign::Zero]),
        };
        let fixed = self.root.filter(|_| roots.is_empty()).map(|root| root.otherwise);
        (0..=2 * roots.len()).map(move |position| {
            let index = position / 2;
            if position % 2 == 1 {
                return (Span::point(&roots[index]), relation.holds(Sign::Zero));
            }
            let sector = Span::open(roots[..index].last(), roots.get(index));
            (sector, fixed.unwrap_or(relation.holds(signs[index])))
        })
    }

    /// The maximal intervals on which the constraint holds.
    pub(crate) fn solutions(&self, fibre: &Fibre) -> Vec<Span> {
        let mut spans: Vec<Span> = Vec::new();
        let mut adjacent = false;
        for (piece, holds) in self.pieces(fibre) {
            match spans.last_mut() {
                Some(last) if holds && adjacent => last.end = piece.end,
                _ if holds => spans.push(piece),
                _ => {}
            }
            adjacent = holds;
        }
        spans
    }

    pub(crate) fn holds_at(&self, fibre: &Fibre, value: &Real, budget: &Budget) -> Budgeted<bool> {
        let Some(root) = self.root else { return Ok(self.relation.holds(fibre.sign_at(value, budget)?)) };
        let Some(bound) = fibre.roots.get(root.index) else { return Ok(root.otherwise) };
        Ok(self.relation.holds(value.compare(bound, budget)?.into()))
    }
}
