//! The rules for sums and products, where only signs are known.

use crate::algebra::{Poly, Signs, Var};

/// The signs that `poly` can have, going by those of its variables. Unless all are possible, no two terms can have
/// opposite signs.
pub(crate) fn signs_by_terms<E>(
    poly: &Poly,
    mut signs_of: impl FnMut(Var) -> Result<Signs, E>,
) -> Result<Signs, E> {
    let (mut sides, mut zero) = (Signs::NONE, Signs::ZERO);
    for (monomial, coefficient) in poly.terms() {
        let mut signs = Signs::from(coefficient.sign());
        for &(var, exponent) in monomial.powers() {
            let own = signs_of(var)?;
            signs = signs * if exponent % 2 == 0 { own.squared() } else { own };
        }
        (sides, zero) = (sides | (signs & !Signs::ZERO), zero & signs);
        if sides == !Signs::ZERO && poly.terms().len() > 1 {
            return Ok(Signs::ALL);
        }
    }
    Ok(sides | zero)
}
