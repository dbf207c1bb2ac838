//! A dyadic interval around one irrational root, and its quadratic refinement.

use super::Interval;
use crate::algebra::cost::long_product_steps;
use crate::algebra::{Int, Rational, UPoly};
use crate::budget::{Budget, Budgeted};

/// The open interval from `floor / 2^scale` to `(floor + 1) / 2^scale`.
///
/// The polynomials here have no rational roots, so no end and no probe is ever a root.
#[derive(Clone, Debug)]
pub(super) struct Bracket {
    pub(super) floor: Int,
    pub(super) scale: isize,
}

/// The leading bits of a root that are worked out as soon as it is found.
pub(super) const KNOWN_BITS: usize = 44;

/// `value * 2^shift`, rounded down.
pub(super) fn shifted(value: &Int, shift: isize) -> Int {
    if shift >= 0 { value << shift.unsigned_abs() } else { value >> shift.unsigned_abs() }
}

/// `numerator / 2^scale`.
pub(super) fn dyadic(numerator: Int, scale: isize) -> Rational {
    if scale <= 0 {
        return shifted(&numerator, -scale).into();
    }
    Rational::new(numerator, shifted(&Int::ONE, scale))
}

pub(super) fn horner(coefficients: &[Interval], at: Interval) -> Interval {
    coefficients.iter().rev().fold(Interval::ZERO, |sum, &coefficient| sum * at + coefficient)
}

impl Bracket {
    pub(super) fn mirrored(&self) -> Bracket {
        Bracket { floor: &Int::from(-1) - &self.floor, scale: self.scale }
    }

    pub(super) fn enclosure(&self) -> Interval {
        if self.floor.bits() < 53 && self.scale.abs() < 900 {
            let (floor, unit) = (self.floor.to_f64(), power_of_two(-self.scale));
            return Interval::new(floor * unit, (floor + 1.0) * unit);
        }
        let end = |numerator: Int| Interval::from(&dyadic(numerator, self.scale));
        Interval::new(end(self.floor.clone()).lower, end(&self.floor + &Int::ONE).upper)
    }

    /// Narrows until [`KNOWN_BITS`] are known. `rising` says that `poly` is negative left of the root.
    pub(super) fn sharpen(&mut self, poly: &UPoly, rising: bool, budget: &Budget) -> Budgeted<()> {
        if let Some(guess) = self.guess(poly, rising, budget)? {
            *self = guess;
        }
        while self.floor.bits() < KNOWN_BITS {
            let missing = KNOWN_BITS - self.floor.bits();
            let is_next_to_zero = self.floor.bits() <= 1;
            let step = if is_next_to_zero { self.scale.max(missing as isize) } else { missing as isize };
            self.refine(poly, rising, self.scale + step, budget)?;
        }
        Ok(())
    }

    /// A much narrower bracket that Newton's method proposes in doubles, if it proves right.
    fn guess(&self, poly: &UPoly, rising: bool, budget: &Budget) -> Budgeted<Option<Bracket>> {
        budget.spend(30 + 10 * poly.degree())?;
        let coefficients: Vec<Interval> = poly.coefficients().iter().map(Interval::from).collect();
        let root = newton(&coefficients, self.enclosure(), rising);
        if !(1e-200..1e200).contains(&root.abs()) {
            return Ok(None);
        }
        let scale = KNOWN_BITS as isize - root.abs().log2().floor() as isize;
        let guess = Bracket { floor: Int::from((root * power_of_two(scale)).floor() as i64), scale };
        if scale <= self.scale || shifted(&guess.floor, self.scale - scale) != self.floor {
            return Ok(None);
        }
        let ends = guess.enclosure();
        for (end, offset, negative) in [(ends.lower, 0, rising), (ends.upper, 1, !rising)] {
            let is_negative = match horner(&coefficients, Interval::point(end)) {
                value if !value.contains(0.0) => value.upper < 0.0,
                _ => estimate(poly, &(&guess.floor + &Int::from(offset)), scale, 0, budget)?.0.is_negative(),
            };
            if is_negative != negative {
                return Ok(None);
            }
        }
        Ok(Some(guess))
    }

    /// Abbott's quadratic interval refinement: each good secant step doubles the bits that the next tries for.
    pub(super) fn refine(
        &mut self,
        poly: &UPoly,
        rising: bool,
        scale: isize,
        budget: &Budget,
    ) -> Budgeted<()> {
        let mut stride = (self.floor.bits() / 2).max(2);
        while self.scale < scale {
            let bits = stride.min((scale - self.scale).unsigned_abs());
            let finer = self.scale + bits as isize;
            let is_left = |probe: &Int| -> Budgeted<bool> {
                Ok(estimate(poly, probe, finer, 0, budget)?.0.is_negative() == rising)
            };
            let offset = if bits == 1 { Int::ONE } else { self.secant(poly, bits, budget)? };
            let probe = &self.floor << bits;
            let probe = probe + &offset;
            // The ends of the bracket have the signs that keep a confirmed step inside it.
            let (floor, confirmed) = if is_left(&probe)? {
                let confirmed = bits == 1 || !is_left(&(&probe + &Int::ONE))?;
                (probe, confirmed)
            } else {
                let floor = probe - &Int::ONE;
                let confirmed = bits == 1 || is_left(&floor)?;
                (floor, confirmed)
            };
            if confirmed {
                *self = Bracket { floor, scale: finer };
            }
            stride = if confirmed { 2 * bits } else { bits / 2 };
        }
        Ok(())
    }

    /// Which of the marks that cut the bracket into `2^bits` parts is nearest the secant's root.
    fn secant(&self, poly: &UPoly, bits: usize, budget: &Budget) -> Budgeted<Int> {
        let (left, left_scale) = estimate(poly, &self.floor, self.scale, bits + 2, budget)?;
        let (right, right_scale) = estimate(poly, &(&self.floor + &Int::ONE), self.scale, bits + 2, budget)?;
        let common = left_scale.max(right_scale);
        let (left, right) = (&left.abs() << (common - left_scale), &right.abs() << (common - right_scale));
        budget.spend(2 * long_product_steps(left.bits(), bits))?;
        Ok(&((&left << (bits + 1)) / &(&left + &right) + &Int::ONE) >> 1)
    }
}

/// The exponent must be one that a normal double can have.
pub(super) fn power_of_two(exponent: isize) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// Newton's method, kept inside `range` by bisection.
fn newton(coefficients: &[Interval], range: Interval, rising: bool) -> f64 {
    let Interval { mut lower, mut upper } = range;
    let mut at = lower.midpoint(upper);
    for _ in 0..80 {
        let step =
            |(value, slope): (f64, f64), next: &Interval| (value * at + next.lower, slope * at + value);
        let (value, slope) = coefficients.iter().rev().fold((0.0, 0.0), step);
        let next = at - value / slope;
        if !value.is_finite() || (next - at).abs() <= 1e-11 * at.abs() {
            return next;
        }
        *(if (value < 0.0) == rising { &mut lower } else { &mut upper }) = at;
        at = if lower < next && next < upper { next } else { lower.midpoint(upper) };
    }
    at
}

/// `poly(numerator / 2^scale)` as `value / 2^precision`, with its sign and `bits` more bits right.
fn estimate(
    poly: &UPoly,
    numerator: &Int,
    scale: isize,
    bits: usize,
    budget: &Budget,
) -> Budgeted<(Int, usize)> {
    // Each step of Horner's rule drops less than one unit, and multiplies the earlier losses by the point.
    let growth = (numerator.bits() as isize - scale).max(0).unsigned_abs();
    let error_bits = poly.degree() * growth + poly.degree().ilog2() as usize + 1;
    let mut precision = error_bits + scale.max(0).unsigned_abs() + bits + 24;
    loop {
        let mut value = Int::ZERO;
        for coefficient in poly.coefficients().iter().rev() {
            budget.spend(6 + long_product_steps(value.bits(), numerator.bits()))?;
            value = shifted(&(value * numerator), -scale) + &(coefficient << precision);
        }
        if value.bits() > error_bits + bits + 1 {
            return Ok((value, precision));
        }
        precision *= 2;
    }
}
