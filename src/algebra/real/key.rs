//! Real numbers as the keys of tables. Neither kind needs any algebra to be hashed or told apart.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::Real;
use super::dyadic::dyadic;
use crate::algebra::{Int, Rational, UPoly};
use crate::budget::{Budget, Budgeted};

/// A number as the key of a cache, where a miss does no harm: an element equals only itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Identity<R>(pub(crate) R);

impl<R: Borrow<Real>> PartialEq for Identity<R> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.borrow().is_identical_to(other.0.borrow())
    }
}

impl<R: Borrow<Real>> Eq for Identity<R> {}

impl<R: Borrow<Real>> Hash for Identity<R> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.0.borrow() {
            Real::Rational(value) => value.hash(state),
            Real::Irrational(value) => (value.minimal.hash, value.index).hash(state),
            Real::Element(value) => value.enclosure.lower.to_bits().hash(state),
        }
    }
}

/// A rational, or a number with its minimal polynomial. Two are equal just if their values are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Exact(Identity<Real>);

/// An irrational number as a root of its minimal polynomial.
pub(crate) struct IsolatedRoot<'a> {
    pub(crate) poly: &'a UPoly,
    /// Counts the real roots from zero, ascending.
    pub(crate) index: usize,
    /// Hold no other root between them, and are no roots themselves.
    pub(crate) ends: [Rational; 2],
}

impl Exact {
    pub(crate) fn of(value: &Real, budget: &Budget) -> Budgeted<Exact> {
        value.exact(budget).map(|value| Exact(Identity(value)))
    }

    /// `None` for a rational. The ends are at most `2^-bits` apart.
    pub(crate) fn as_root(&self, bits: u32, budget: &Budget) -> Budgeted<Option<IsolatedRoot<'_>>> {
        let Real::Irrational(number) = &**self else { return Ok(None) };
        let scale = number.isolating_scale.max(bits as isize);
        let floor = number.floor_at(scale, budget)?;
        let ends = [floor.clone(), floor + &Int::ONE].map(|end| dyadic(end, scale));
        Ok(Some(IsolatedRoot { poly: number.poly(), index: number.index, ends }))
    }

    /// `None` for an element.
    pub(crate) fn already(value: &Real) -> Option<Exact> {
        (!matches!(value, Real::Element(_))).then(|| Exact(Identity(value.clone())))
    }
}

impl From<Rational> for Exact {
    fn from(value: Rational) -> Exact {
        Exact(Identity(value.into()))
    }
}

impl From<Int> for Exact {
    fn from(value: Int) -> Exact {
        Exact(Identity(value.into()))
    }
}

impl Deref for Exact {
    type Target = Real;

    fn deref(&self) -> &Real {
        &self.0.0
    }
}
