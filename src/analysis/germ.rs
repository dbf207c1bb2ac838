//! Taylor models of a function of `t`, for `0 < t <= reach`, with the way in which it grows or vanishes taken out.
//!
//! A coefficient is a function of `t` that stays within its estimate, so the last one holds the remainder. Leading
//! coefficients that are exactly zero move into the scale. That is how a function that touches zero at `t = 0` still
//! shows its sign, and how one at `x = 1 / t` shows it on an unbounded range.
//!
//! Source for remainders that are relative: Joldes, "Rigorous Polynomial Approximations and Applications" (2011).

use std::cmp::Reverse;

use super::arithmetic::{Arithmetic, if_known};
use crate::algebra::real::{Elementary, Estimate, Precision};
use crate::algebra::{Rational, Sign};
use crate::budget::{Budgeted, Reason};
use crate::numeric::graph::Exponent;
use crate::tuning::analysis::REMAINDER_BITS;

/// `exp(rate / t) * t^order * (-log t)^logs`, which is positive. The greater of two outgrows the other as `t` vanishes.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Scale {
    rate: Rational,
    order: Reverse<Rational>,
    logs: i64,
}

/// A scale times a polynomial, constant term first. Zero has no coefficient, and the first of any other is not zero
/// for sure.
#[derive(Clone, Default)]
pub(super) struct Germ {
    scale: Scale,
    coefficients: Vec<Estimate>,
}

#[derive(Clone, Copy)]
pub(super) struct Germs<'a> {
    pub(super) precision: Precision<'a>,
    pub(super) reach: &'a Estimate,
    /// The most coefficients that a germ keeps.
    pub(super) length: usize,
}

fn whole(value: i64) -> Estimate {
    Rational::from(value).into()
}

fn ratio(above: i64, below: i64) -> Estimate {
    Rational::new(above.into(), below.into()).into()
}

impl Scale {
    fn of_order(order: i64) -> Scale {
        Scale { order: Reverse(order.into()), ..Scale::default() }
    }

    fn times(&self, other: &Scale) -> Budgeted<Scale> {
        let logs = self.logs.checked_add(other.logs).ok_or(Reason::Incomplete)?;
        Ok(Scale { rate: &self.rate + &other.rate, order: Reverse(&self.order.0 + &other.order.0), logs })
    }

    fn power(&self, exponent: &Rational) -> Budgeted<Scale> {
        let logs = Some(exponent * &self.logs.into()).filter(|logs| logs.is_integer() && logs.bits() < 32);
        let logs = logs.ok_or(Reason::Incomplete)?.to_f64() as i64;
        Ok(Scale { rate: &self.rate * exponent, order: Reverse(&self.order.0 * exponent), logs })
    }
}

impl Germ {
    fn new(mut scale: Scale, mut coefficients: Vec<Estimate>) -> Germ {
        let zeros = coefficients.iter().take_while(|coefficient| coefficient.is_zero()).count();
        coefficients.drain(..zeros);
        scale.order.0 += &(zeros as i64).into();
        Germ { scale, coefficients }
    }

    fn series(coefficients: Vec<Estimate>) -> Germ {
        Germ::new(Scale::default(), coefficients)
    }

    /// `start + direction * t`.
    pub(super) fn line(start: Estimate, direction: i64) -> Germ {
        Germ::series(vec![start, whole(direction)])
    }

    /// `direction / t`.
    pub(super) fn far(direction: i64) -> Germ {
        Germ::new(Scale::of_order(-1), vec![whole(direction)])
    }

    /// Whether so much has cancelled that longer series might tell more.
    pub(super) fn is_worn(&self) -> bool {
        self.coefficients.len() < 4
            && self.coefficients.first().is_some_and(|first| matches!(first, Estimate::Near(_)))
    }
}

impl Germs<'_> {
    /// The sign that the function has throughout, if the germ shows one.
    pub(super) fn sign(self, germ: &Germ) -> Budgeted<Option<Sign>> {
        self.precision.sign(&self.range(&germ.coefficients)?)
    }

    /// Holds the polynomial's values.
    fn range(self, coefficients: &[Estimate]) -> Budgeted<Estimate> {
        let precision = self.precision;
        coefficients.iter().rev().try_fold(Estimate::ZERO, |later, coefficient| {
            precision.plus(
                coefficient,
                &precision.between(&Estimate::ZERO, &precision.times(&later, self.reach)?)?,
            )
        })
    }

    /// Folds the coefficients past `length` into the last.
    fn cut(self, mut coefficients: Vec<Estimate>, length: usize) -> Budgeted<Vec<Estimate>> {
        if coefficients.len() > length {
            let rest = coefficients.split_off(length - 1);
            coefficients.push(self.range(&rest)?);
        }
        Ok(coefficients)
    }

    fn convolve(self, a: &[Estimate], b: &[Estimate], length: usize) -> Budgeted<Vec<Estimate>> {
        let mut product = vec![Estimate::ZERO; (a.len() + b.len()).saturating_sub(1)];
        for (place, own) in a.iter().enumerate() {
            // What would only be folded in the end is folded first.
            let kept = self.cut(b.to_vec(), length.saturating_sub(place).max(1))?;
            for (entry, other) in product[place..].iter_mut().zip(&kept) {
                *entry = self.precision.plus(entry, &self.precision.times(own, other)?)?;
            }
        }
        product.truncate(length.max(a.len()));
        self.cut(product, length)
    }

    /// The coefficients of the same function under a scale that is at least its own.
    fn under(self, germ: &Germ, scale: &Scale) -> Budgeted<Vec<Estimate>> {
        if germ.scale == *scale || germ.coefficients.is_empty() {
            return Ok(germ.coefficients.clone());
        }
        let mut ratio = germ.scale.times(&scale.power(&Rational::from(-1))?)?;
        if ratio > Scale::default() {
            return Err(Reason::Incomplete);
        }
        // Whole powers of `t` shift the coefficients. What is left must still vanish with `t`.
        let most =
            if ratio.logs > 0 { ratio.order.0.ceil().to_f64() - 1.0 } else { ratio.order.0.floor().to_f64() };
        let shift = if ratio.rate.is_zero() { (most as usize).min(self.length) } else { 0 };
        ratio.order.0 -= &(shift as i64).into();
        let mut coefficients = vec![Estimate::ZERO; shift];
        match ratio == Scale::default() {
            true => coefficients.extend_from_slice(&germ.coefficients),
            false => {
                let greatest =
                    self.precision.times(&self.range(&germ.coefficients)?, &self.greatest(&ratio)?)?;
                coefficients.push(self.precision.between(&Estimate::ZERO, &greatest)?);
            }
        }
        self.cut(coefficients, self.length)
    }

    /// The value at the reach of a scale that rises all the way from zero.
    fn greatest(self, Scale { rate, order: Reverse(order), logs }: &Scale) -> Budgeted<Estimate> {
        let precision = self.precision;
        let logarithm = precision.call(Elementary::Log, self.reach)?;
        let decay = precision.times(&rate.clone().into(), &precision.power(self.reach, -1, 1)?)?;
        let of_logs = if *logs > 0 {
            precision.times(&whole(*logs), &precision.power(&logarithm, -1, 1)?)?
        } else {
            Estimate::ZERO
        };
        // This is a lower bound on `t` times the slope of the scale's logarithm.
        let rise = precision.plus(&precision.minus(&order.clone().into(), &decay)?, &of_logs)?;
        let is_below_one = precision.sign(&logarithm)? == Some(Sign::Negative);
        if !matches!(precision.sign(&rise)?, Some(Sign::Positive | Sign::Zero))
            || (*logs != 0 && !is_below_one)
        {
            return Err(Reason::Incomplete);
        }
        let exponent = precision.plus(&decay, &precision.times(&order.clone().into(), &logarithm)?)?;
        precision.times(
            &precision.call(Elementary::Exp, &exponent)?,
            &precision.power(&logarithm.negated(), *logs, 1)?,
        )
    }

    /// A function of a series, given that function's Taylor coefficients at any estimate.
    fn compose(
        self,
        series: &[Estimate],
        taylor: impl Fn(Precision, &Estimate, usize) -> Budgeted<Vec<Estimate>>,
    ) -> Budgeted<Vec<Estimate>> {
        let (start, rest) = series.split_first().unwrap_or((const { &Estimate::ZERO }, &[]));
        if rest.is_empty() {
            return taylor(self.precision, start, 1);
        }
        let mut coefficients = taylor(self.precision, start, self.length - 1)?;
        let rough = Precision { bits: REMAINDER_BITS, ..self.precision };
        let way = rough.between(start, &self.range(series)?)?;
        coefficients.extend(taylor(rough, &way, self.length)?.pop());
        // Horner's rule, in which each step multiplies by `t` times the rest and so has room for one more coefficient.
        let mut value = Vec::new();
        for (done, coefficient) in coefficients.into_iter().rev().enumerate() {
            value = if done == 0 { value } else { self.convolve(&value, rest, done)? };
            value.insert(0, coefficient);
        }
        Ok(value)
    }

    fn exp(self, germ: &Germ) -> Budgeted<Germ> {
        let of_series = |series: &[Estimate]| {
            self.compose(series, |precision, at, count| taylor_of(Elementary::Exp, precision, at, count))
        };
        if germ.scale <= Scale::default() || germ.coefficients.is_empty() {
            return Ok(Germ::series(of_series(&self.under(germ, &Scale::default())?)?));
        }
        let (first, rest) = (&germ.coefficients[0], &germ.coefficients[1..]);
        if let Some(rate) = first.as_rational().filter(|_| germ.scale == Scale::of_order(-1)) {
            return Ok(Germ::new(Scale { rate: rate.clone(), ..Scale::default() }, of_series(rest)?));
        }
        // An exponent that stays below `-c / t` leaves a value below `exp(-c / t)`.
        let pole = Germ { scale: Scale::of_order(-1), coefficients: vec![Estimate::ONE] };
        let share = self.times(&pole, &self.power(germ, Exponent::RECIPROCAL)?)?;
        let least =
            self.precision.floors(&self.range(&self.under(&share, &Scale::default())?)?, 0)?[0].clone();
        if self.sign(germ)? != Some(Sign::Negative) {
            return Err(Reason::Incomplete);
        }
        let scale = Scale { rate: Rational::from(least).reciprocal(), ..Scale::default() };
        Ok(Germ::new(scale, vec![self.precision.between(&Estimate::ZERO, &Estimate::ONE)?]))
    }

    fn log(self, Germ { scale, coefficients }: &Germ) -> Budgeted<Germ> {
        let needs_logs = !scale.order.0.is_zero();
        let is_short =
            self.precision.sign(&self.precision.minus(self.reach, &Estimate::ONE)?)? == Some(Sign::Negative);
        if scale.logs != 0 || (needs_logs && !is_short) {
            return Err(Reason::Incomplete);
        }
        let series = self
            .compose(coefficients, |precision, at, count| taylor_of(Elementary::Log, precision, at, count))?;
        let of_rate = Germ::new(Scale::of_order(-1), vec![scale.rate.clone().into()]);
        let of_order = Germ::new(Scale { logs: 1, ..Scale::default() }, vec![(-&scale.order.0).into()]);
        self.plus(&self.plus(&Germ::series(series), &of_rate)?, &of_order)
    }

    fn bounded_call(self, function: Elementary, germ: &Germ) -> Budgeted<Germ> {
        let series = self.under(germ, &Scale::default())?;
        Ok(Germ::series(
            self.compose(&series, |precision, at, count| taylor_of(function, precision, at, count))?,
        ))
    }

    /// Far from zero it is a right angle less the arctangent of the reciprocal.
    fn atan(self, germ: &Germ) -> Budgeted<Germ> {
        let is_large = germ.scale > Scale::default()
            || (germ.scale == Scale::default()
                && germ.coefficients.first().is_some_and(|first| first.to_f64().abs() > 2.0));
        let sign = self.sign(germ)?.filter(|&sign| is_large && sign != Sign::Zero);
        let Some(sign) = sign else { return self.bounded_call(Elementary::Atan, germ) };
        let shortfall = self.bounded_call(Elementary::Atan, &self.power(germ, Exponent::RECIPROCAL)?)?;
        let right_angle =
            self.precision.times(&Estimate::PI, &ratio(if sign == Sign::Positive { 1 } else { -1 }, 2))?;
        self.plus(&self.constant(right_angle), &self.times(&self.constant(whole(-1)), &shortfall)?)
    }
}

impl Arithmetic for Germs<'_> {
    type Number = Germ;

    fn constant(self, value: Estimate) -> Germ {
        Germ::series(vec![value])
    }

    fn plus(self, a: &Germ, b: &Germ) -> Budgeted<Germ> {
        if a.coefficients.is_empty() || b.coefficients.is_empty() {
            return Ok(if a.coefficients.is_empty() { b.clone() } else { a.clone() });
        }
        let scale = (&a.scale).max(&b.scale);
        let (mut sum, other) = (self.under(a, scale)?, self.under(b, scale)?);
        sum.resize(sum.len().max(other.len()), Estimate::ZERO);
        for (entry, other) in sum.iter_mut().zip(&other) {
            *entry = self.precision.plus(entry, other)?;
        }
        Ok(Germ::new(scale.clone(), sum))
    }

    fn times(self, a: &Germ, b: &Germ) -> Budgeted<Germ> {
        self.precision.budget.spend(20)?;
        let (short, long) = if a.coefficients.len() <= b.coefficients.len() { (a, b) } else { (b, a) };
        Ok(Germ::new(
            a.scale.times(&b.scale)?,
            self.convolve(&short.coefficients, &long.coefficients, self.length)?,
        ))
    }

    fn power(self, base: &Germ, exponent: Exponent) -> Budgeted<Germ> {
        if exponent.below == 1 && exponent.above >= 0 {
            let one = self.constant(Estimate::ONE);
            return (0..i32::BITS - exponent.above.leading_zeros()).rev().try_fold(one, |power, bit| {
                let square = self.times(&power, &power)?;
                if exponent.above >> bit & 1 == 1 { self.times(&square, base) } else { Ok(square) }
            });
        }
        if base.coefficients.is_empty() {
            return if exponent.above > 0 { Ok(base.clone()) } else { Err(Reason::Incomplete) };
        }
        let series = self
            .compose(&base.coefficients, |precision, at, count| binomial(exponent, precision, at, count))?;
        Ok(Germ::new(base.scale.power(&exponent.into())?, series))
    }

    fn call(self, function: Elementary, argument: &Germ) -> Budgeted<Germ> {
        match function {
            Elementary::Exp => self.exp(argument),
            Elementary::Log => self.log(argument),
            Elementary::Atan => self.atan(argument),
            Elementary::Sin | Elementary::Cos => match if_known(self.bounded_call(function, argument))? {
                Some(germ) => Ok(germ),
                None => Ok(self.constant(self.precision.between(&whole(-1), &Estimate::ONE)?)),
            },
        }
    }
}

/// The first Taylor coefficients of a power.
fn binomial(
    exponent: Exponent,
    precision: Precision,
    at: &Estimate,
    count: usize,
) -> Budgeted<Vec<Estimate>> {
    let (above, below, reciprocal) =
        (i64::from(exponent.above), i64::from(exponent.below), precision.power(at, -1, 1)?);
    let mut coefficients = vec![precision.power(at, above, exponent.below)?];
    for degree in 1..count as i64 {
        let step = precision.times(&reciprocal, &ratio(above - (degree - 1) * below, degree * below))?;
        coefficients.push(precision.times(&coefficients[degree as usize - 1], &step)?);
    }
    Ok(coefficients)
}

/// The first Taylor coefficients of a function.
fn taylor_of(
    function: Elementary,
    precision: Precision,
    at: &Estimate,
    count: usize,
) -> Budgeted<Vec<Estimate>> {
    let mut coefficients = vec![precision.call(function, at)?];
    let slope = match function {
        _ if count == 1 => return Ok(coefficients),
        Elementary::Exp => coefficients[0].clone(),
        Elementary::Log => precision.power(at, -1, 1)?,
        Elementary::Sin => precision.call(Elementary::Cos, at)?,
        Elementary::Cos => precision.call(Elementary::Sin, at)?.negated(),
        Elementary::Atan => {
            precision.power(&precision.plus(&Estimate::ONE, &precision.times(at, at)?)?, -1, 1)?
        }
    };
    coefficients.push(slope.clone());
    // Each function satisfies a differential equation, which gives a coefficient from the two before.
    for degree in 2..count as i64 {
        let [earlier, last] = [2, 1].map(|back| &coefficients[degree as usize - back]);
        coefficients.push(match function {
            Elementary::Exp => precision.times(last, &ratio(1, degree))?,
            Elementary::Log => {
                precision.times(&precision.times(last, &slope)?, &ratio(1 - degree, degree))?
            }
            Elementary::Sin | Elementary::Cos => {
                precision.times(earlier, &ratio(-1, degree * (degree - 1)))?
            }
            Elementary::Atan => {
                let first = precision.times(&precision.times(last, at)?, &ratio(2 - 2 * degree, degree))?;
                precision.times(
                    &precision.plus(&first, &precision.times(earlier, &ratio(2 - degree, degree))?)?,
                    &slope,
                )?
            }
        });
    }
    Ok(coefficients)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    #[test]
    fn a_short_series_holds_the_function_throughout_its_reach() {
        let precision = Precision { bits: 100, budget: &Budget::unlimited() };
        let functions =
            [Elementary::Exp, Elementary::Log, Elementary::Sin, Elementary::Cos, Elementary::Atan];
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..300 {
            let (function, start) = (functions[rng.usize(..5)], ratio(rng.i64(4..40), 4));
            let (direction, reach) = (if rng.bool() { 1 } else { -1 }, ratio(1, rng.i64(4..20)));
            let germs = Germs { precision, reach: &reach, length: rng.usize(2..6) };
            let germ = germs.call(function, &Germ::line(start.clone(), direction)).unwrap();
            let t = precision.times(&reach, &ratio(rng.i64(1..=8), 8)).unwrap();
            let horner =
                |later, own: &Estimate| precision.plus(own, &precision.times(&later, &t).unwrap()).unwrap();
            let model =
                germs.under(&germ, &Scale::default()).unwrap().iter().rev().fold(Estimate::ZERO, horner);
            let point = precision.plus(&start, &precision.times(&t, &whole(direction)).unwrap()).unwrap();
            let gap = precision.minus(&model, &precision.call(function, &point).unwrap()).unwrap();
            assert!(matches!(precision.sign(&gap).unwrap(), None | Some(Sign::Zero)), "{function:?}");
        }
    }
}
