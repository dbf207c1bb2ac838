//! Proves that a system with multiple solutions has none but the points of its parametrisation.
//!
//! The polynomials that define the points must vanish at every solution. They do if a power of each reduces to
//! zero modulo polynomials of the ideal.

use super::guess::Points;
use crate::algebra::groebner::{Basis, ExactBasis, Multiplication};
use crate::algebra::modular::lanes::Fractions;
use crate::algebra::{Int, UPoly};
use crate::budget::{Budget, Budgeted};

/// A proof in progress. Whatever stops it, it can be resumed.
#[derive(Default)]
pub(super) struct Nilpotence {
    /// How many polynomials are done: the modulus, then one for each variable.
    proved: usize,
    /// The latest power of the next one, up to a factor, and its exponent.
    power: Option<(Vec<Int>, usize)>,
}

impl Nilpotence {
    pub(super) fn prove(
        &mut self,
        basis: &mut Basis,
        exact: &ExactBasis,
        points: &Points,
        budget: &Budget,
    ) -> Budgeted<bool> {
        let (parametrisation, dimension) = (&points.parametrisation, points.staircase.dimension());
        while self.proved <= parametrisation.coordinates.len() {
            let one = || ((0..dimension).map(|place| Int::from(i32::from(place == 0))).collect(), 0);
            let (power, exponent) = self.power.get_or_insert_with(one);
            if power.iter().all(Int::is_zero) {
                log::debug!("nilpotent {} {}", self.proved, exponent);
                (self.proved, self.power) = (self.proved + 1, None);
                continue;
            }
            if *exponent + points.count() > dimension {
                return Ok(false);
            }
            *power = match self.proved.checked_sub(1) {
                None => apply(&[(&parametrisation.modulus, power)], exact, points, budget)?,
                Some(index) => {
                    let coordinate = &parametrisation.coordinates[index];
                    let variable = Multiplication::new(vec![(index, 1)], basis, &points.staircase, budget)?;
                    let product = exact.multiply(&variable, power, budget)?;
                    let denominator = parametrisation.denominator.scaled(&coordinate.scale);
                    let numerator = coordinate.numerator.scaled(&-&product.denominator);
                    apply(&[(&denominator, &product.numerators), (&numerator, power)], exact, points, budget)?
                }
            };
            *exponent += 1;
        }
        Ok(true)
    }
}

/// A nonzero multiple of the sum of each polynomial in the form times its element, by Horner's rule.
fn apply(
    terms: &[(&UPoly, &[Int])],
    exact: &ExactBasis,
    points: &Points,
    budget: &Budget,
) -> Budgeted<Vec<Int>> {
    let mut sum =
        Fractions { numerators: vec![Int::ZERO; points.staircase.dimension()], denominator: Int::ONE };
    for degree in (0..=terms.iter().map(|term| term.0.degree()).max().unwrap_or(0)).rev() {
        let earlier = sum.denominator;
        sum = exact.multiply(&points.multiplication, &sum.numerators, budget)?;
        sum.denominator *= &earlier;
        for (poly, element) in terms {
            let Some(coefficient) = poly.coefficients().get(degree) else { continue };
            sum.add_multiple(element, coefficient, budget)?;
        }
        sum.cancel(budget)?;
    }
    sum.denominator = Int::ZERO;
    sum.cancel(budget)?;
    Ok(sum.numerators)
}
