//! Polynomials for tests: from text, or at random.

use super::{Int, Monomial, Poly, Var};

/// Reads an expanded polynomial such as `x^2 - 2*x*y + 1`. The variables `x y z w v u` are 0 to 5.
pub(crate) fn poly(text: &str) -> Poly {
    Poly::from_text(text, |name| "xyzwvu".find(name).map(|index| Var(index as u32))).unwrap()
}

/// At most `terms` terms in the first `vars` variables, of total degree at most `degree`.
pub(crate) fn random_poly(
    rng: &mut fastrand::Rng,
    vars: u32,
    degree: u32,
    terms: usize,
    height: i64,
) -> Poly {
    Poly::from_terms((0..terms).map(|_| {
        let monomial = (0..rng.u32(..=degree))
            .fold(Monomial::default(), |product, _| product.times(&Monomial::power(Var(rng.u32(..vars)), 1)));
        (monomial, Int::from(rng.i64(-height..=height)))
    }))
}
