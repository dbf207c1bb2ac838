//! The functions of one argument that bounds pass through, in both directions.

use crate::algebra::Relation;
use crate::algebra::real::{Elementary, Interval, Range};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Power(u32),
    Elementary(Elementary),
}

impl Function {
    /// Holds the value at each member of `argument`.
    pub(crate) fn image(self, argument: Range) -> Range {
        match self {
            Function::Power(exponent) => argument.pow(exponent),
            Function::Elementary(function) => {
                let Some(image) = function.on(argument.closure()).map(Range::from) else {
                    return Range::EMPTY;
                };
                if function == Elementary::Exp { image.meet(Range::satisfying(Relation::Gt)) } else { image }
            }
        }
    }

    /// Holds each member of `argument` at which the value lies in `value`.
    pub(crate) fn preimage(self, value: Range, argument: Range) -> Range {
        let value = value.meet(self.image(argument));
        match self {
            _ if value.is_empty() => value,
            Function::Power(exponent) => value.root(exponent, argument),
            Function::Elementary(Elementary::Exp) => Function::Elementary(Elementary::Log).image(value),
            Function::Elementary(Elementary::Log) => Function::Elementary(Elementary::Exp).image(value),
            Function::Elementary(Elementary::Atan) => {
                let ends = [-value.closure().lower, value.closure().upper].map(tangent_above);
                Interval::new(-ends[0], ends[1]).into()
            }
            Function::Elementary(Elementary::Sin | Elementary::Cos) => argument,
        }
    }
}

/// At least the tangent of each angle from a negative right one up to this.
fn tangent_above(angle: f64) -> f64 {
    let point = Interval::point(angle.max(-1.5));
    let tangent = Elementary::Sin.on(point).zip(Elementary::Cos.on(point)).filter(|_| angle < 1.57);
    tangent.map_or(f64::INFINITY, |(sine, cosine)| (sine / cosine).upper)
}
