//! Factorisation over the integers.

use super::{Int, Poly, UPoly};
use crate::budget::{Budget, Budgeted};

/// `content` times the powers of `factors`, which are irreducible, distinct, not constant, and
/// normalised as by [`Poly::into_primitive`].
pub(crate) struct Factorisation {
    pub(crate) content: Int,
    pub(crate) factors: Vec<(Poly, u32)>,
}

pub(crate) fn factor(poly: &Poly, budget: &Budget) -> Budgeted<Factorisation> {
    unimplemented!()
}
/// The irreducible factors of positive degree, normalised as by [`UPoly::into_primitive`], with multiplicities.
pub(crate) fn factor_univariate(poly: &UPoly, budget: &Budget) -> Budgeted<Vec<(UPoly, u32)>> {
    unimplemented!()
}
