//! Irrational algebraic numbers, each named by its minimal polynomial and its place among the real roots.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::fast::FixedState;

use super::ball::Ball;
use super::bracket::{Bracket, KNOWN_BITS};
use super::dyadic::{power_of_two, shifted};
use super::isolate::isolate;
use super::tower::RootOrigin;
use super::{Interval, Real};
use crate::algebra::numbers::cost::long_product_steps;
use crate::algebra::{Int, Rational, UPoly, check_bits};
use crate::budget::{Budget, Budgeted};
use crate::tuning::algebra::real_algebraic::FIRST_SCALE;

#[derive(Debug)]
pub(crate) struct Algebraic {
    pub(super) minimal: Arc<Minimal>,
    /// Counts the real roots from zero, ascending.
    pub(super) index: usize,
    /// Decides most comparisons and signs, without a lock.
    pub(super) enclosure: Interval,
    /// How the number arose over other algebraic numbers, if it did.
    pub(super) origin: Option<Arc<RootOrigin>>,
    /// At this scale and finer, the number's bracket holds no other root.
    pub(super) isolating_scale: isize,
    /// The narrowest bracket so far. The root of a quadratic has a formula instead.
    bracket: Option<Mutex<Bracket>>,
}

/// What conjugates share.
#[derive(Debug)]
pub(super) struct Minimal {
    /// Irreducible, primitive, of degree two or more, with a positive leading coefficient.
    pub(super) poly: UPoly,
    pub(super) hash: u64,
    root_count: usize,
}

impl Minimal {
    fn new(poly: UPoly, root_count: usize) -> Arc<Self> {
        Arc::new(Minimal { hash: FixedState::default().hash_one(&poly), poly, root_count })
    }

    fn rises_at(&self, index: usize) -> bool {
        (self.root_count - index) % 2 == 1
    }
}

/// Of the quadratic with these coefficients, constant term first.
pub(super) fn discriminant(quadratic: &[Int]) -> Int {
    &quadratic[1] * &quadratic[1] - &(&(&quadratic[0] * &quadratic[2]) << 2)
}

/// What these locks guard is replaced whole, so it is valid whatever became of the last holder.
pub(super) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Algebraic {
    /// The real roots, ascending, of a polynomial that is fit to be [`Minimal`].
    pub(super) fn roots_of(poly: UPoly, budget: &Budget) -> Budgeted<Vec<Algebraic>> {
        if poly.degree() == 2 {
            let discriminant = discriminant(poly.coefficients());
            if discriminant.is_negative() {
                return Ok(Vec::new());
            }
            return Ok(Algebraic::quadratic_roots(poly, &discriminant, budget)?.into());
        }
        let brackets = isolate(&poly, budget)?;
        let minimal = Minimal::new(poly, brackets.len());
        let root = |(index, bracket)| Algebraic::isolated(&minimal, index, bracket, budget);
        brackets.into_iter().enumerate().map(root).collect()
    }

    fn isolated(
        minimal: &Arc<Minimal>,
        index: usize,
        mut bracket: Bracket,
        budget: &Budget,
    ) -> Budgeted<Algebraic> {
        let isolating_scale = bracket.scale;
        // Refining works with the root's powers, and a comparison must never be refused them.
        let size = (bracket.floor.bits() as isize - bracket.scale).max(0).unsigned_abs();
        check_bits(size.saturating_mul(minimal.poly.degree()))?;
        bracket.sharpen(&minimal.poly, minimal.rises_at(index), budget)?;
        let (enclosure, bracket) = (bracket.enclosure(), Some(Mutex::new(bracket)));
        Ok(Algebraic { minimal: minimal.clone(), index, enclosure, origin: None, isolating_scale, bracket })
    }

    /// The discriminant must be positive and not a square.
    pub(super) fn quadratic_roots(
        poly: UPoly,
        discriminant: &Int,
        budget: &Budget,
    ) -> Budgeted<[Algebraic; 2]> {
        let isolating_scale = poly.coefficients()[2].bits() as isize - (discriminant.bits() as isize - 1) / 2;
        let enclosures = quadratic_enclosures(poly.coefficients(), discriminant);
        let minimal = Minimal::new(poly, 2);
        let root = |index: usize| {
            let (minimal, enclosure) = (minimal.clone(), enclosures[index]);
            let mut root =
                Algebraic { minimal, index, enclosure, origin: None, isolating_scale, bracket: None };
            // Only coefficients beyond the range of doubles leave the enclosure wide.
            let is_narrow = enclosure.upper - enclosure.lower < 1e-12 * enclosure.lower.abs().min(1e300);
            if !is_narrow {
                let scale =
                    (root.poly().coefficients().iter().map(Int::bits).sum::<usize>() + KNOWN_BITS) as isize;
                root.enclosure = Bracket { floor: root.floor_at(scale, budget)?, scale }.enclosure();
            }
            Ok(root)
        };
        Ok([root(0)?, root(1)?])
    }

    pub(super) fn poly(&self) -> &UPoly {
        &self.minimal.poly
    }

    /// The number times `2^scale`, rounded down.
    pub(super) fn floor_at(&self, scale: isize, budget: &Budget) -> Budgeted<Int> {
        if let Some(floor) = self.floor_by_enclosure(scale) {
            return Ok(floor);
        }
        let Some(bracket) = &self.bracket else {
            let finer = scale.max(0).unsigned_abs();
            let (b, a) = (&self.poly().coefficients()[1], &self.poly().coefficients()[2]);
            let radicand = &discriminant(self.poly().coefficients()) << (2 * finer);
            budget.spend(20 + long_product_steps(radicand.bits(), radicand.bits()))?;
            let root = radicand.floor_sqrt().expect("the roots are real");
            let root = if self.index == 0 { Int::from(-1) - &root } else { root };
            return Ok(shifted(&(root - &(b << finer)).div_floor(&(a << 1)), scale.min(0)));
        };
        // Refining a copy keeps other threads from waiting, past their deadlines, for this one.
        let mut copy = lock(bracket).clone();
        if copy.scale < scale {
            let outcome = copy.refine(self.poly(), self.minimal.rises_at(self.index), scale, budget);
            let mut shared = lock(bracket);
            if shared.scale < copy.scale {
                *shared = copy.clone();
            }
            outcome?;
        }
        Ok(shifted(&copy.floor, scale - copy.scale))
    }

    fn floor_by_enclosure(&self, scale: isize) -> Option<Int> {
        let unit = (0..900).contains(&scale).then(|| power_of_two(scale))?;
        let floor = (self.enclosure.lower * unit).floor();
        (floor.abs() < 1e15 && self.enclosure.upper * unit <= floor + 1.0).then(|| Int::from(floor as i64))
    }

    pub(super) fn is_conjugate_of(&self, other: &Algebraic) -> bool {
        Arc::ptr_eq(&self.minimal, &other.minimal)
            || self.minimal.hash == other.minimal.hash && self.poly() == other.poly()
    }

    /// The mirror image, as a root of the mirrored polynomial.
    pub(super) fn negated(&self) -> Algebraic {
        let (degree, root_count) = (self.poly().degree(), self.minimal.root_count);
        let mirrored =
            |(power, value): (usize, &Int)| if (degree - power) % 2 == 1 { -value } else { value.clone() };
        let poly = UPoly::new(self.poly().coefficients().iter().enumerate().map(mirrored).collect());
        let bracket = self.bracket.as_ref().map(|bracket| {
            let Bracket { floor, scale } = lock(bracket).clone();
            Mutex::new(Bracket { floor: Int::from(-1) - &floor, scale })
        });
        Algebraic {
            minimal: Minimal::new(poly, root_count),
            index: root_count - 1 - self.index,
            enclosure: -self.enclosure,
            origin: None,
            isolating_scale: self.isolating_scale,
            bracket,
        }
    }
}

/// The real roots of an irreducible polynomial, isolated but not refined.
#[derive(Debug)]
pub(super) enum Conjugates {
    Rational(Rational),
    Irrational(Arc<Minimal>, Vec<Bracket>),
}

impl Conjugates {
    /// The polynomial must be primitive, with a positive leading coefficient.
    pub(super) fn of(poly: UPoly, budget: &Budget) -> Budgeted<Conjugates> {
        if let [b, a] = poly.coefficients() {
            return Ok(Conjugates::Rational(Rational::from_coprime(-b, a.clone())));
        }
        let brackets = isolate(&poly, budget)?;
        Ok(Conjugates::Irrational(Minimal::new(poly, brackets.len()), brackets))
    }

    /// The root that `approximate` shrinks to as its precision grows.
    pub(super) fn root_near(
        &self,
        approximate: impl Fn(usize) -> Budgeted<Ball>,
        origin: Option<Arc<RootOrigin>>,
        budget: &Budget,
    ) -> Budgeted<Real> {
        let (minimal, brackets) = match self {
            Conjugates::Rational(value) => return Ok(value.clone().into()),
            Conjugates::Irrational(minimal, brackets) => (minimal, brackets),
        };
        let mut precision = FIRST_SCALE.unsigned_abs();
        let index = loop {
            let ball = approximate(precision)?;
            budget.spend(20 * brackets.len())?;
            let holds =
                |bracket: &Bracket| ball.floors(bracket.scale).iter().all(|end| *end == bracket.floor);
            if let Some(index) = brackets.iter().position(holds) {
                break index;
            }
            precision *= 2;
        };
        let root = match minimal.poly.degree() {
            2 => Algebraic::roots_of(minimal.poly.clone(), budget)?.swap_remove(index),
            _ => Algebraic::isolated(minimal, index, brackets[index].clone(), budget)?,
        };
        Ok(Algebraic { origin, ..root }.into())
    }
}

/// The order of two numbers, of which one is irrational, if their enclosures show it.
#[inline]
pub(super) fn order_of(a: Interval, b: Interval) -> Option<Ordering> {
    if a.upper <= b.lower { Some(Ordering::Less) } else { (b.upper <= a.lower).then_some(Ordering::Greater) }
}

/// The quadratic formula, in the form that never cancels.
fn quadratic_enclosures(coefficients: &[Int], discriminant: &Int) -> [Interval; 2] {
    let [c, b, a] = [0, 1, 2].map(|degree| Interval::from(&coefficients[degree]));
    let root = Interval::from(discriminant).root(2).unwrap_or(Interval::ALL);
    let half = Interval::point(0.5);
    if coefficients[1].is_negative() {
        let far = (root - b) * half;
        [c / far, far / a]
    } else {
        let far = -(root + b) * half;
        [far / a, c / far]
    }
}
