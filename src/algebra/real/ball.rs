//! Intervals of any precision, as a midpoint and a radius. They are always rounded outwards.

use super::Interval;
use super::dyadic::{dyadic, power_of_two, shifted};
use crate::algebra::numbers::cost::long_product_steps;
use crate::algebra::{Int, Poly, Rational, Sign, UPoly};
use crate::budget::{Budget, Budgeted};

/// The bits of a radius that are kept. Those of the midpoint below them mean nothing.
const RADIUS_BITS: usize = 24;

/// The reals within `radius * 2^exponent` of `middle * 2^exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub(crate) middle: Int,
    pub(crate) radius: Int,
    pub(crate) exponent: isize,
}

impl From<Int> for Ball {
    fn from(middle: Int) -> Self {
        Ball { middle, radius: Int::ZERO, exponent: 0 }
    }
}

impl Ball {
    /// `None` unless the double is finite.
    pub(crate) fn from_f64(value: f64) -> Option<Ball> {
        let exact = Rational::from_f64(value)?;
        Some(Ball { exponent: 1 - exact.denominator().bits() as isize, ..exact.numerator().clone().into() })
    }

    /// The midpoint alone.
    pub(crate) fn centre(&self) -> Ball {
        Ball { radius: Int::ZERO, ..self.clone() }
    }

    /// Holds everything from `floor / 2^scale` to `(floor + 1) / 2^scale`.
    pub(super) fn above(floor: &Int, scale: isize) -> Ball {
        Ball { middle: (floor << 1) + &Int::ONE, radius: Int::ONE, exponent: -scale - 1 }
    }

    /// The ball whose ends are the midpoints of these two.
    pub(super) fn between(lower: &Ball, upper: &Ball) -> Ball {
        let unit = lower.exponent.min(upper.exponent);
        let [lower, upper] = [lower, upper].map(|end| shifted(&end.middle, end.exponent - unit));
        Ball { middle: &lower + &upper, radius: (upper - &lower).abs(), exponent: unit - 1 }
    }

    pub(crate) fn ends(&self) -> [Ball; 2] {
        [&self.middle - &self.radius, &self.middle + &self.radius].map(|middle| Ball {
            middle,
            radius: Int::ZERO,
            exponent: self.exponent,
        })
    }

    pub(crate) fn midpoint(&self) -> Rational {
        dyadic(self.middle.clone(), -self.exponent)
    }

    pub(crate) fn holds(&self, other: &Ball) -> bool {
        let unit = self.exponent.min(other.exponent);
        let (own, other) = (self.in_units(unit), other.in_units(unit));
        (own.middle - &other.middle).abs() + &other.radius <= own.radius
    }

    /// The radius is below two to this power.
    pub(crate) fn radius_bits(&self) -> isize {
        self.exponent + self.radius.bits() as isize
    }

    /// The sign that all members share, unless zero is one.
    pub(super) fn sign(&self) -> Option<Sign> {
        (self.middle.abs() > self.radius).then(|| self.middle.sign())
    }

    /// About how many leading bits the members share.
    pub(super) fn accuracy(&self) -> usize {
        match self.radius.bits() {
            0 if !self.middle.is_zero() => usize::MAX,
            bits => self.middle.bits().saturating_sub(bits + 1),
        }
    }

    /// The two ends times `2^scale`, rounded down.
    pub(super) fn floors(&self, scale: isize) -> [Int; 2] {
        [&self.middle - &self.radius, &self.middle + &self.radius]
            .map(|end| shifted(&end, self.exponent + scale))
    }

    /// Has every member strictly inside.
    pub(super) fn enclosure(&self) -> Interval {
        let short = self.in_units(self.exponent + self.middle.bits() as isize - 52);
        let reach = short.radius + &Int::ONE;
        let end = |units: Int| match short.exponent {
            -900..900 => Interval::from(&units) * Interval::point(power_of_two(short.exponent)),
            _ => Interval::from(&dyadic(units, -short.exponent)),
        };
        Interval::new(end(&short.middle - &reach).lower, end(&short.middle + &reach).upper)
    }

    /// A member whose numerator and denominator have at most `bits` together, if the continued fraction of
    /// the midpoint passes one.
    pub(super) fn short_member(&self, bits: usize, budget: &Budget) -> Budgeted<Option<Rational>> {
        if self.size().unsigned_abs() > bits + 2 {
            return Ok(None);
        }
        let (up, down) = (self.exponent.max(0), (-self.exponent).max(0));
        let radius = shifted(&self.radius, up);
        let (mut dividend, mut divisor) = (shifted(&self.middle.abs(), up), shifted(&Int::ONE, down));
        let (mut earlier, mut last) = ([Int::ZERO, Int::ONE], [Int::ONE, Int::ZERO]);
        loop {
            budget.spend(20 + dividend.words())?;
            let quotient = &dividend / &divisor;
            let rest = dividend - &(&quotient * &divisor);
            let next = [0, 1].map(|side| &last[side] * &quotient + &earlier[side]);
            if next[0].bits() + next[1].bits() > bits {
                return Ok(None);
            }
            // The remainder is the convergent's distance from the midpoint, times its denominator.
            if rest <= &radius * &next[1] {
                let [above, below] = next;
                let above = if self.middle.is_negative() { -&above } else { above };
                return Ok(Some(Rational::from_coprime(above, below)));
            }
            (dividend, divisor, earlier, last) = (divisor, rest, last, next);
        }
    }

    fn in_units(&self, exponent: isize) -> Ball {
        let shift = self.exponent - exponent;
        let rounding = Int::from(if shift < 0 { 2 } else { 0 });
        Ball {
            middle: shifted(&self.middle, shift),
            radius: shifted(&self.radius, shift) + &rounding,
            exponent,
        }
    }

    fn rounded(self, precision: usize) -> Ball {
        let dropped =
            self.middle.bits().saturating_sub(precision).max(self.radius.bits().saturating_sub(RADIUS_BITS));
        if dropped == 0 { self } else { self.in_units(self.exponent + dropped as isize) }
    }

    /// Every member is smaller in size than two to this power.
    pub(crate) fn size(&self) -> isize {
        self.exponent + self.middle.bits().max(self.radius.bits()) as isize + 1
    }

    pub(crate) fn scaled(&self, factor: &Int) -> Ball {
        Ball { middle: &self.middle * factor, radius: &self.radius * &factor.abs(), exponent: self.exponent }
    }

    pub(crate) fn times(&self, other: &Ball, precision: usize, budget: &Budget) -> Budgeted<Ball> {
        budget.spend(30 + long_product_steps(self.middle.bits(), other.middle.bits()))?;
        let radius =
            (self.middle.abs() + &self.radius) * &other.radius + &(other.middle.abs() * &self.radius);
        let product =
            Ball { middle: &self.middle * &other.middle, radius, exponent: self.exponent + other.exponent };
        Ok(product.rounded(precision))
    }

    /// `None` if the divisor holds zero.
    pub(super) fn over(&self, divisor: &Ball, precision: usize, budget: &Budget) -> Budgeted<Option<Ball>> {
        if divisor.sign().is_none() {
            return Ok(None);
        }
        let shift = precision + divisor.middle.bits();
        budget.spend(40 + 2 * long_product_steps(precision, divisor.middle.bits()))?;
        let middle = (&Int::ONE << shift) / &divisor.middle;
        // 1/(m - r) - 1/m is (1/m) r / (m - r), and each of the two divisions drops less than one.
        let spread = (middle.abs() + &Int::ONE) * &divisor.radius / &(divisor.middle.abs() - &divisor.radius);
        let reciprocal =
            Ball { middle, radius: spread + &Int::from(2), exponent: -divisor.exponent - shift as isize };
        self.times(&reciprocal, precision, budget).map(Some)
    }

    fn pow(&self, exponent: u32, precision: usize, budget: &Budget) -> Budgeted<Ball> {
        (0..exponent.ilog2()).rev().try_fold(self.clone(), |power, bit| {
            let square = power.times(&power, precision, budget)?;
            if exponent >> bit & 1 == 1 { square.times(self, precision, budget) } else { Ok(square) }
        })
    }

    /// The value of `poly` where `Var(i)` lies in `values[i]`.
    pub(crate) fn of_poly(poly: &Poly, values: &[Ball], precision: usize, budget: &Budget) -> Budgeted<Ball> {
        let mut terms = Vec::with_capacity(poly.terms().len());
        for (monomial, coefficient) in poly.terms() {
            let mut term = Ball::from(coefficient.clone()).rounded(precision);
            for &(var, exponent) in monomial.powers() {
                term =
                    term.times(&values[var.index()].pow(exponent, precision, budget)?, precision, budget)?;
            }
            terms.push(term);
        }
        Ball::sum(&terms, precision, budget)
    }

    /// The value on this ball of a polynomial with these coefficients, constant term first.
    pub(super) fn horner(&self, coefficients: &[Ball], precision: usize, budget: &Budget) -> Budgeted<Ball> {
        coefficients.iter().rev().try_fold(Ball::from(Int::ZERO), |sum, coefficient| {
            Ball::sum(&[sum.times(self, precision, budget)?, coefficient.clone()], precision, budget)
        })
    }

    pub(crate) fn sum(terms: &[Ball], precision: usize, budget: &Budget) -> Budgeted<Ball> {
        let nonzero = terms.iter().filter(|term| !term.middle.is_zero() || !term.radius.is_zero());
        let exponent = nonzero.clone().map(Ball::size).max().unwrap_or(0) - precision as isize;
        let mut sum = Ball { middle: Int::ZERO, radius: Int::ZERO, exponent };
        for term in nonzero {
            budget.spend(10 + precision / 256)?;
            let term = term.in_units(exponent);
            sum.middle += &term.middle;
            sum.radius += &term.radius;
        }
        Ok(sum.rounded(precision))
    }

    /// The value of `poly` on this ball, to `precision` bits of its largest term. This is Horner's rule, in
    /// which each partial sum keeps just the bits that still matter after its remaining products.
    pub(super) fn image(&self, poly: &UPoly, precision: usize, budget: &Budget) -> Budgeted<Ball> {
        let (coefficients, reach) = (poly.coefficients(), self.middle.abs() + &self.radius);
        let sizes = power_sizes(&reach, self.exponent, coefficients.len());
        let terms = coefficients.iter().zip(&sizes).filter(|term| !term.0.is_zero());
        let largest = terms.map(|(value, size)| value.bits() as isize + size).max().unwrap_or(0);
        let exponent = largest - precision as isize;
        let (mut middle, mut unit) = (Int::ZERO, 0);
        for (coefficient, size) in coefficients.iter().zip(&sizes).rev() {
            budget.spend(10 + long_product_steps(middle.bits(), self.middle.bits()))?;
            let next = exponent - size;
            middle =
                shifted(&(middle * &self.middle), unit + self.exponent - next) + &shifted(coefficient, -next);
            unit = next;
        }
        // Each step drops less than two units. The term of degree k moves by at most k times its size
        // times the relative radius.
        let count = Int::from(coefficients.len() as i64);
        let mut radius = &count << 1;
        if !self.radius.is_zero() {
            let drift = &count * &count * &self.radius;
            radius += &(shifted(&drift, precision as isize + 1 - reach.bits() as isize) + &Int::ONE);
        }
        Ok(Ball { middle, radius, exponent })
    }
}

/// For each `k` below `count`, an exponent of two that bounds the `k`th power of `base * 2^exponent`.
fn power_sizes(base: &Int, exponent: isize, count: usize) -> Vec<isize> {
    const BITS: usize = 31;
    let excess = base.bits() as isize - BITS as isize;
    // The base is below `factor * 2^(excess + exponent)`, and the power at most `leading * 2^(size - BITS)`.
    let factor = shifted(base, -excess).to_f64() as u64 + 1;
    let (mut leading, mut size) = (1u64 << BITS, 0);
    let step = |_| {
        let (current, product) = (size, leading * factor);
        let dropped = (product.ilog2() as usize + 1).saturating_sub(BITS);
        (leading, size) = ((product >> dropped) + 1, size + dropped as isize + excess + exponent);
        current
    };
    (0..count).map(step).collect()
}
