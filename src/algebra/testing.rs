//! Polynomials for tests: from text, or at random.

use super::{Int, Monomial, Poly, Var};

/// Reads an expanded polynomial such as `x^2 - 2*x*y + 1`. The variables `x y z w v u` are 0 to 5.
pub(crate) fn poly(text: &str) -> Poly {
    let spaced = text.replace(' ', "").replace('-', "+-1*");
    let terms = spaced.split('+').filter(|term| !term.is_empty());
    terms
        .fold(Poly::ZERO, |sum, term| &sum + &term.split('*').fold(Poly::constant(1), |p, f| &p * &factor(f)))
}

fn factor(text: &str) -> Poly {
    let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
    let exponent = exponent.parse().unwrap();
    match "xyzwvu".find(base) {
        Some(index) => Poly::term(Monomial::power(Var(index as u32), exponent), Int::ONE),
        None => Poly::constant(base.parse::<Int>().unwrap().pow(exponent)),
    }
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
