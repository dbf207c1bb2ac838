//! The functions on intervals of doubles. Every operation here rounds outwards.

use std::f64::consts;

use super::Elementary;
use crate::algebra::real::Interval;
use crate::algebra::real::dyadic::power_of_two;

pub(crate) const PI: Interval = Interval::new(consts::PI, consts::PI.next_up());
/// Constants in parts. All but the last are short, so that their small multiples are exact, and the last is rounded.
pub(super) const LOG_TWO: [f64; 2] = [0.6931471675634384, 1.2996506893889889e-08];
pub(super) const RIGHT_ANGLE: [f64; 3] = [1.5707963109016418, 1.5893254712295857e-08, 6.123233995736766e-17];
const UNIT_RANGE: Interval = Interval::new(-1.0, 1.0);

/// Holds every number that rounds to `nearest`.
fn around(nearest: f64) -> Interval {
    Interval::new(nearest.next_down(), nearest.next_up())
}

fn reciprocal(whole: u32) -> Interval {
    around(1.0 / f64::from(whole))
}

/// `value` less a multiple of a constant.
pub(super) fn reduced(value: f64, times: f64, parts: &[f64]) -> Interval {
    parts.iter().enumerate().fold(Interval::point(value), |rest, (place, &part)| {
        rest - Interval::point(times)
            * if place + 1 < parts.len() { Interval::point(part) } else { around(part) }
    })
}

fn exp(value: f64) -> Interval {
    match value {
        709.0.. => return Interval::new(8e307, f64::INFINITY),
        ..-708.0 => return Interval::new(0.0, 4e-308),
        _ => {}
    }
    let doublings = (value / consts::LN_2).round();
    let rest = reduced(value, doublings, &LOG_TWO);
    // Lagrange's remainder has the function's value somewhere between zero and `rest`.
    let remainder = Interval::new(0.5, 2.0);
    let series =
        (1..=15).rev().fold(remainder, |later, degree| Interval::ONE + rest * reciprocal(degree) * later);
    series * Interval::point(power_of_two(doublings as isize))
}

/// `z + ratio z / 3 + ratio^2 z / 5 + ...`, where the ratio is at most 1/2 in size.
fn odd_series(z: Interval, ratio: Interval, terms: u32) -> Interval {
    let later = (1..terms)
        .rev()
        .fold(Interval::new(0.0, 1.0), |later, place| reciprocal(2 * place + 1) + ratio * later);
    z + z * ratio * later
}

/// Of a positive, finite number.
fn log(value: f64) -> Interval {
    let (value, lift) = if value < f64::MIN_POSITIVE { (value * power_of_two(64), 64) } else { (value, 0) };
    let exponent = (value.to_bits() >> 52) as isize - 1023;
    let mantissa = f64::from_bits(value.to_bits() & ((1 << 52) - 1) | 1.0f64.to_bits());
    let (mantissa, exponent) =
        if mantissa > consts::SQRT_2 { (mantissa / 2.0, exponent + 1) } else { (mantissa, exponent) };
    let z = (Interval::point(mantissa) - Interval::ONE) / (Interval::point(mantissa) + Interval::ONE);
    Interval::point(2.0) * odd_series(z, z.pow(2), 12) - reduced(0.0, (exponent - lift) as f64, &LOG_TWO)
}

fn atan(value: f64) -> Interval {
    let (x, eighth_turn) = (Interval::point(value), PI * Interval::point(0.25));
    let series = |z: Interval| odd_series(z, -z.pow(2), 23);
    match value {
        ..0.0 => -atan(-value),
        ..0.42 => series(x),
        ..2.4 => eighth_turn + series((x - Interval::ONE) / (x + Interval::ONE)),
        f64::INFINITY => eighth_turn + eighth_turn,
        _ => eighth_turn + eighth_turn - series(Interval::ONE / x),
    }
}

/// The sine of `value` plus some right angles. The value must be below 2^50 in size.
fn sine(value: f64, right_angles: i64) -> Interval {
    let turns = (value / consts::FRAC_PI_2).round();
    let (rest, quadrant) = (reduced(value, turns, &RIGHT_ANGLE), (turns as i64 + right_angles).rem_euclid(4));
    let (square, first) = (rest.pow(2), if quadrant % 2 == 0 { 2 } else { 1 });
    // The terms alternate and shrink, so what is left out is between nothing and the next term.
    let degrees = (0..10).rev().map(|place| first + 2 * place);
    let series = degrees.fold(Interval::new(0.0, 1.0), |later, degree| {
        Interval::ONE - square * reciprocal(degree * (degree + 1)) * later
    });
    let size = if quadrant % 2 == 0 { rest * series } else { series };
    if quadrant < 2 { size } else { -size }
}

fn wave(argument: Interval, right_angles: i64) -> Interval {
    let Interval { lower, upper } = argument;
    if upper - lower >= 7.0 || upper.max(-lower) >= 1e15 {
        return UNIT_RANGE;
    }
    let first = sine(lower, right_angles);
    let last = if lower == upper { first } else { sine(upper, right_angles) };
    let mut range =
        Interval::new(first.lower.min(last.lower).max(-1.0), first.upper.max(last.upper).min(1.0));
    let angles = argument * (Interval::point(2.0) / PI);
    for passed in angles.lower.ceil() as i64..=angles.upper.floor() as i64 {
        match (passed + right_angles).rem_euclid(4) {
            1 => range.upper = 1.0,
            3 => range.lower = -1.0,
            _ => {}
        }
    }
    range
}

fn rising(argument: Interval, at: impl Fn(f64) -> Interval) -> Interval {
    let first = at(argument.lower);
    Interval::new(
        first.lower,
        if argument.lower == argument.upper { first.upper } else { at(argument.upper).upper },
    )
}

impl Elementary {
    /// Holds the value at every member at which there is one. `None` if that is none.
    pub(crate) fn on(self, argument: Interval) -> Option<Interval> {
        Some(match self {
            Elementary::Exp => rising(argument, exp),
            Elementary::Log if argument.upper <= 0.0 => return None,
            Elementary::Log => {
                rising(argument, |end| if end > 0.0 && end.is_finite() { log(end) } else { Interval::ALL })
            }
            Elementary::Sin => wave(argument, 0),
            Elementary::Cos => wave(argument, 1),
            Elementary::Atan => rising(argument, atan),
        })
    }

    /// The first two derivatives on an argument, on which the function has the range `value`.
    pub(crate) fn derivatives(self, argument: Interval, value: Interval) -> [Interval; 2] {
        match self {
            Elementary::Exp => [value; 2],
            Elementary::Log => [Interval::ONE / argument, -(Interval::ONE / argument.pow(2))],
            Elementary::Sin => [wave(argument, 1), -value],
            Elementary::Cos => [wave(argument, 2), -value],
            Elementary::Atan => {
                let slope = Interval::ONE / (Interval::ONE + argument.pow(2));
                [slope, Interval::point(-2.0) * argument * slope.pow(2)]
            }
        }
    }
}
