//! Enclosures of the exponential, the logarithm, sine, cosine and arctangent, in doubles and at any precision.
//!
//! Each reduces its argument by an identity, adds up a series, and adds a bound on the rest of it. The platform's own
//! functions decide nothing.

mod balls;
mod doubles;
mod estimate;
#[cfg(test)]
mod tests;

pub(crate) use self::balls::Precision;
pub(crate) use self::doubles::PI;
pub(crate) use self::estimate::Estimate;

/// The functions to which all other transcendental ones are reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Elementary {
    Exp,
    /// Of a positive number.
    Log,
    Sin,
    Cos,
    Atan,
}

impl Elementary {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Elementary::Exp => "exp",
            Elementary::Log => "log",
            Elementary::Sin => "sin",
            Elementary::Cos => "cos",
            Elementary::Atan => "arctan",
        }
    }

    /// The platform's value, which may only propose.
    pub(crate) fn guess(self, argument: f64) -> f64 {
        match self {
            Elementary::Exp => argument.exp(),
            Elementary::Log => argument.ln(),
            Elementary::Sin => argument.sin(),
            Elementary::Cos => argument.cos(),
            Elementary::Atan => argument.atan(),
        }
    }
}
