//! Gcds, resultants, subresultants and Gröbner bases.

use super::{Poly, UPoly, Var};
use crate::budget::{Budget, Budgeted};

/// The gcd, with a positive leading coefficient.
pub(crate) fn gcd(a: &Poly, b: &Poly, budget: &Budget) -> Budgeted<Poly> {
    unimplemented!()
}
/// The primitive gcd, with a positive leading coefficient.
pub(crate) fn univariate_gcd(a: &UPoly, b: &UPoly, budget: &Budget) -> Budgeted<UPoly> {
    unimplemented!()
}
/// The quotient, if `divisor` divides `dividend` over the integers.
pub(crate) fn divide_exactly(dividend: &Poly, divisor: &Poly, budget: &Budget) -> Budgeted<Option<Poly>> {
    unimplemented!()
}
/// The remainder of `lc(b)^(deg a - deg b + 1) * a` by `b` in `var`; `a` itself if its degree is lower.
pub(crate) fn pseudo_remainder(a: &Poly, b: &Poly, var: Var, budget: &Budget) -> Budgeted<Poly> {
    unimplemented!()
}
pub(crate) fn resultant(a: &Poly, b: &Poly, var: Var, budget: &Budget) -> Budgeted<Poly> {
    unimplemented!()
}
pub(crate) fn discriminant(poly: &Poly, var: Var, budget: &Budget) -> Budgeted<Poly> {
    unimplemented!()
}
/// The subresultants S_0, S_1, ... below the smaller degree.
pub(crate) fn subresultants(a: &Poly, b: &Poly, var: Var, budget: &Budget) -> Budgeted<Vec<Poly>> {
    unimplemented!()
}
/// The reduced lexicographic basis; `order` lists the lowest variable first.
pub(crate) fn groebner_basis(generators: &[Poly], order: &[Var], budget: &Budget) -> Budgeted<Vec<Poly>> {
    unimplemented!()
}
