//! The functions of one argument that bounds pass through, in both directions.

use crate::algebra::real::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Power(u32),
}

impl Function {
    /// Holds the value at each member of `argument`.
    pub(crate) fn image(self, argument: Range) -> Range {
        match self {
            Function::Power(exponent) => argument.pow(exponent),
        }
    }

    /// Holds each member of `argument` at which the value lies in `value`.
    pub(crate) fn preimage(self, value: Range, argument: Range) -> Range {
        let value = value.meet(self.image(argument));
        match self {
            _ if value.is_empty() => value,
            Function::Power(exponent) => value.root(exponent, argument),
        }
    }
}
