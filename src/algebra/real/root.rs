//! A simple real root of a polynomial over other generators, which needs no norm and no factoring.
//!
//! Digits come from Moore's interval Newton method. A polynomial is zero at the root if its gcd with the
//! root's own polynomial, the first subresultant that keeps its degree, changes sign there.

use std::sync::{Mutex, OnceLock};

use super::algebraic::lock;
use super::ball::Ball;
use super::generator::{Generator, Generators, sign_over};
use super::point::FREE;
use super::{Real, fibre_at};
use crate::algebra::elimination::{pseudo_remainder, subresultants};
use crate::algebra::{Int, Poly, Sign, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::tuning::algebra::real_generator::FIRST_PRECISION;

/// The bits that are worked with beyond those that are asked for.
const GUARD_BITS: usize = 32;

#[derive(Debug)]
pub(super) struct Root {
    /// In [`FREE`] and the generators. Its leading coefficient is not zero at them.
    poly: Poly,
    generators: Generators,
    /// Holds no other root of the polynomial, and has none at its ends.
    isolating: Ball,
    rising: bool,
    /// More than that of any root among the generators.
    pub(super) level: usize,
    /// A bound on the degree of the field that it generates with its generators.
    pub(super) degree: usize,
    /// A bound on its logarithmic Weil height, which exceeds that of the coefficients by at most one bit.
    pub(super) height_bits: Option<usize>,
    /// The narrowest ball so far, and the working precision that it took.
    digits: Mutex<(Ball, usize)>,
    exact: OnceLock<Real>,
}

impl Root {
    /// `rising` says that `poly` is negative left of the root.
    pub(super) fn new(poly: &Poly, generators: &[Generator], isolating: Ball, rising: bool) -> Root {
        let mut polys = [poly.clone()];
        let generators = Generators::used_by(generators, &mut polys);
        let ([poly], level) = (polys, 1 + generators.level());
        let digits = Mutex::new((isolating.clone(), FIRST_PRECISION));
        let degree = generators.degree().saturating_mul(poly.degree(FREE) as usize);
        let height_bits =
            generators.height_bits(&poly.coefficients(FREE)).and_then(|bits| bits.checked_add(1));
        Root {
            poly,
            generators,
            isolating,
            rising,
            level,
            degree,
            height_bits,
            digits,
            exact: OnceLock::new(),
        }
    }

    /// A ball whose radius is at most `2^-precision`.
    pub(super) fn ball(&self, precision: usize, budget: &Budget) -> Budgeted<Ball> {
        let (mut ball, mut working) = lock(&self.digits).clone();
        let is_narrow = |ball: &Ball| ball.radius_bits() <= -(precision as isize);
        if is_narrow(&ball) {
            return Ok(ball);
        }
        working = working.max(precision + GUARD_BITS);
        loop {
            let coefficients = self.generators.coefficient_balls(&self.poly, working, budget)?;
            while let Some(narrower) = self.narrowed(&ball, &coefficients, working, budget)? {
                ball = narrower;
                if is_narrow(&ball) {
                    *lock(&self.digits) = (ball.clone(), working);
                    return Ok(ball);
                }
            }
            working += working / 2;
        }
    }

    /// A step of Newton's method or of bisection, unless the precision is too low for both.
    fn narrowed(
        &self,
        ball: &Ball,
        coefficients: &[Ball],
        precision: usize,
        budget: &Budget,
    ) -> Budgeted<Option<Ball>> {
        let middle = Ball { radius: Int::ZERO, ..ball.clone() };
        let value = middle.horner(coefficients, precision, budget)?;
        let slopes =
            coefficients.iter().zip(0..).skip(1).map(|(each, degree)| each.scaled(&Int::from(degree)));
        let slope = ball.horner(&slopes.collect::<Vec<_>>(), precision, budget)?;
        if let Some(step) = value.over(&slope, precision, budget)? {
            let next = Ball::sum(&[middle.clone(), step.scaled(&Int::from(-1))], precision, budget)?;
            if next.radius_bits() < ball.radius_bits() - 1 && self.isolating.holds(&next) {
                return Ok(Some(next));
            }
        }
        let [lower, upper] = ball.ends();
        let side = |probe: &Ball, sign: Sign| match (sign == Sign::Negative) == self.rising {
            true => Ball::between(probe, &upper),
            false => Ball::between(&lower, probe),
        };
        // Exact ends grow by a bit a step, which is of no use beyond the precision of the values.
        if ball.accuracy() > precision {
            return Ok(None);
        }
        if let Some(sign) = value.sign() {
            return Ok(Some(side(&middle, sign)));
        }
        // The midpoint may be the root itself.
        let probe = Ball { radius: Int::ZERO, ..Ball::between(&middle, &upper) };
        Ok(probe.horner(coefficients, precision, budget)?.sign().map(|sign| side(&probe, sign)))
    }

    /// Whether `poly` is zero, where [`FREE`] is this root and no generator depends on it.
    pub(super) fn is_zero_of(
        &self,
        poly: &Poly,
        generators: &[Generator],
        budget: &Budget,
    ) -> Budgeted<bool> {
        let mut generators = Generators(generators.to_vec());
        let names: Vec<Var> = self.generators.0.iter().map(|each| generators.adopt(each)).collect();
        let own = self.poly.renamed(|var| names.get(var.index()).copied().unwrap_or(FREE));
        let rest = pseudo_remainder(poly, &own, FREE, budget)?.into_primitive_within(budget)?.1;
        let Some((mut gcd, _)) = generators.with_true_degree(&rest, budget)? else { return Ok(true) };
        for (degree, member) in subresultants(&own, &gcd, FREE, budget)?.into_iter().enumerate() {
            if member.degree(FREE) as usize == degree
                && sign_over(member.leading_coefficient(FREE), &generators.0, budget)? != Sign::Zero
            {
                gcd = member;
                break;
            }
        }
        if gcd.degree(FREE) == 0 {
            return Ok(false);
        }
        let sign = |end: Ball| generators.sign_on_line(&gcd, &end.midpoint(), budget);
        let [lower, upper] = self.isolating.ends();
        Ok(sign(lower)? != sign(upper)?)
    }

    /// The root as a rational, or with its minimal polynomial.
    pub(super) fn exact(&self, budget: &Budget) -> Budgeted<&Real> {
        if let Some(exact) = self.exact.get() {
            return Ok(exact);
        }
        let lower = Real::from(self.isolating.ends()[0].midpoint());
        let mut fibre = fibre_at(&self.poly, FREE, &self.generators.exact_point(budget)?, budget)?;
        let (Ok(above) | Err(above)) = fibre.place_of(&lower, budget)?;
        let exact = fibre.roots.drain(above..).next().ok_or(Reason::Incomplete)?;
        Ok(self.exact.get_or_init(|| exact))
    }
}
