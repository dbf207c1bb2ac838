//! Real algebraic numbers, and signs and roots of polynomials over points made of them.

use super::{Poly, Rational, Sign, Var};
use crate::budget::{Budget, Budgeted};

/// A real algebraic number. Cheap to clone; `Send + Sync`; equality, order and hash are by value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Real(Rational);

impl Real {
    pub(crate) const ZERO: Real = Real(Rational::ZERO);
    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        Some(&self.0)
    }
    pub(crate) fn sign(&self) -> Sign {
        self.0.sign()
    }
    pub(crate) fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }
    /// The degree of the minimal polynomial.
    pub(crate) fn degree(&self) -> usize {
        1
    }
    pub(crate) fn negated(&self) -> Real {
        unimplemented!()
    }
    pub(crate) fn plus(&self, other: &Real, budget: &Budget) -> Budgeted<Real> {
        unimplemented!()
    }
    pub(crate) fn times(&self, other: &Real, budget: &Budget) -> Budgeted<Real> {
        unimplemented!()
    }
    /// `None` for zero.
    pub(crate) fn reciprocal(&self) -> Option<Real> {
        unimplemented!()
    }
}

impl From<Rational> for Real {
    fn from(value: Rational) -> Self {
        Real(value)
    }
}

/// A simple rational strictly between two ends, where `None` is infinite: the integer nearest zero if
/// there is one, otherwise a dyadic with the smallest denominator.
pub(crate) fn simple_between(lower: Option<&Real>, upper: Option<&Real>) -> Rational {
    unimplemented!()
}

/// Values for some of the variables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point(Vec<Option<Real>>);

impl Point {
    pub(crate) fn get(&self, var: Var) -> Option<&Real> {
        self.0.get(var.index())?.as_ref()
    }
    pub(crate) fn set(&mut self, var: Var, value: Real) {
        if self.0.len() <= var.index() {
            self.0.resize(var.index() + 1, None);
        }
        self.0[var.index()] = Some(value);
    }
    pub(crate) fn unset(&mut self, var: Var) -> Option<Real> {
        self.0.get_mut(var.index())?.take()
    }
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Var, &Real)> {
        (0..).zip(&self.0).filter_map(|(index, value)| Some((Var(index), value.as_ref()?)))
    }
}

/// The exact sign. A variable without a value counts as zero.
pub(crate) fn sign_at(poly: &Poly, point: &Point, budget: &Budget) -> Budgeted<Sign> {
    unimplemented!()
}
/// The exact value. A variable without a value counts as zero.
pub(crate) fn value_at(poly: &Poly, point: &Point, budget: &Budget) -> Budgeted<Real> {
    unimplemented!()
}

/// A polynomial on the line over a point.
#[derive(Clone, Debug)]
pub(crate) struct Fibre {
    /// The distinct real roots, ascending.
    pub(crate) roots: Vec<Real>,
    /// The sign on each of the `roots.len() + 1` sectors. It is `[Zero]` when nullified.
    pub(crate) signs: Vec<Sign>,
}

impl Fibre {
    pub(crate) fn is_nullified(&self) -> bool {
        self.signs[0] == Sign::Zero
    }
}

/// Lifts `poly` along `var`, ignoring any value that `point` has for `var`.
pub(crate) fn fibre_at(poly: &Poly, var: Var, point: &Point, budget: &Budget) -> Budgeted<Fibre> {
    unimplemented!()
}

/// The exact value of a real term.
pub enum Value {}
/// An irrational real algebraic number.
pub struct AlgebraicNumber;
