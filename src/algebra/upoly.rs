//! Dense univariate polynomials over the integers.

use super::{Int, Rational, Sign};

/// Constant term first, with no trailing zeros.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct UPoly(Vec<Int>);

impl UPoly {
    pub(crate) fn new(mut coefficients: Vec<Int>) -> Self {
        while coefficients.last().is_some_and(Int::is_zero) {
            coefficients.pop();
        }
        UPoly(coefficients)
    }

    pub(crate) fn coefficients(&self) -> &[Int] {
        &self.0
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Zero for the zero polynomial too.
    pub(crate) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn derivative(&self) -> UPoly {
        UPoly(self.0.iter().zip(0u32..).skip(1).map(|(value, degree)| value * &Int::from(degree)).collect())
    }

    /// Divided by the gcd of its coefficients, and with a positive leading one.
    pub(crate) fn into_primitive(mut self) -> UPoly {
        let mut content = self.0.iter().fold(Int::ZERO, |content, value| content.gcd(value));
        if self.0.last().is_some_and(Int::is_negative) {
            content = -&content;
        }
        if !content.is_one() {
            self.0.iter_mut().for_each(|value| *value = &*value / &content);
        }
        self
    }

    pub(crate) fn sign_at(&self, point: &Rational) -> Sign {
        let (mut sum, mut scale) = (Int::ZERO, Int::ONE);
        for value in self.0.iter().rev() {
            sum = sum * point.numerator() + &(value * &scale);
            scale *= point.denominator();
        }
        sum.sign()
    }
}
