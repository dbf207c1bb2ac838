use super::construction::Construction;
use super::signs::KnownSigns;
use super::symmetry::symmetries;
use super::*;
use crate::algebra::Relation::{self, Eq, Ge, Gt, Le, Lt, Ne};
use crate::algebra::real::{Point, sign_at};
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Int, Poly, Rational, Var};
use crate::arith::Condition;
use crate::budget::Budget;

type Conjunction = Vec<(Poly, Relation)>;

const POSITIVE: [(&str, Relation); 3] = [("x", Gt), ("y", Gt), ("z", Gt)];
/// The three quotients of Nesbitt's inequality.
const NESBITT: [(&str, Relation); 3] = [("w*y + w*z - x", Eq), ("v*z + v*x - y", Eq), ("u*x + u*y - z", Eq)];
/// `z` is the square root of `x*y`.
const MEAN: [(&str, Relation); 4] = [("x", Ge), ("y", Ge), ("z", Ge), ("z^2 - x*y", Eq)];

fn read(groups: &[&[(&str, Relation)]]) -> Conjunction {
    groups.concat().into_iter().map(|(text, relation)| (poly(text), relation)).collect()
}

fn borrowed(conjunction: &Conjunction) -> Vec<Condition<'_>> {
    conjunction.iter().map(|(poly, relation)| (poly, *relation)).collect()
}

fn is_refuted(conjunction: &Conjunction, steps: u64) -> bool {
    let budget = Budget::unlimited();
    let verdict = budget.attempt(steps, || {
        let Some(mut sectors) = Sectors::new(&borrowed(conjunction), &budget)? else {
            return Ok(Verdict::GaveUp);
        };
        loop {
            match sectors.advance(&budget)? {
                Verdict::Open => {}
                verdict => return Ok(verdict),
            }
        }
    });
    verdict.unwrap() == Some(Verdict::Refuted)
}

fn proves(groups: &[&[(&str, Relation)]]) -> bool {
    is_refuted(&read(groups), 100_000_000)
}

fn holds(conjunction: &Conjunction, point: &Point) -> bool {
    conjunction
        .iter()
        .all(|(poly, relation)| relation.holds(sign_at(poly, point, &Budget::unlimited()).unwrap()))
}

#[test]
fn inequalities_that_touch_are_proved() {
    assert!(proves(&[&POSITIVE, &NESBITT, &[("2*w + 2*v + 2*u - 3", Lt)]]));
    assert!(proves(&[&MEAN, &[("x + y - 2*z", Lt)]]));
    assert!(proves(&[&MEAN, &[("x + 9*y - 6*z", Lt)]]));
    assert!(proves(&[&POSITIVE, &[("x*y*z - 1", Eq), ("x + y + z - 3", Lt)]]));
    assert!(proves(&[&POSITIVE, &[("x*y*z - 1", Ge), ("x + y + z - 3", Lt)]]));
}

#[test]
fn a_counterexample_beside_the_point_of_equality_is_not_missed() {
    let big = "00000000000000000000";
    // The value at the point is negative.
    assert!(!proves(&[
        &POSITIVE,
        &NESBITT,
        &[(&format!("2{big}*w + 2{big}*v + 2{big}*u - 3{big} - 1"), Lt)]
    ]));
    // The value there is zero, but the slope is not.
    assert!(!proves(&[&MEAN, &[(&format!("1{big}*x + 9{big}*y - 6{big}*z + x - 9*y"), Lt)]]));
    assert!(!proves(&[&MEAN, &[(&format!("1{big}*x + 9{big}*y - 6{big}*z - x + 9*y"), Lt)]]));
    // Equality itself is the counterexample.
    assert!(!proves(&[&MEAN, &[("x", Gt), ("x + y - 2*z", Le)]]));
}

#[test]
fn a_problem_that_is_almost_symmetric_is_searched_whole() {
    let big = "00000000000000000000";
    for tilt in ["x - y", "y - x"] {
        assert!(!proves(&[&MEAN, &[(&format!("1{big}*x + 1{big}*y - 2{big}*z + {tilt}"), Lt)]]));
    }
    // Only the side condition breaks the symmetry.
    for side in ["x - 2*y", "y - 2*x"] {
        assert!(!proves(&[&MEAN, &[(side, Gt), ("x + y - 3*z", Lt)]]));
    }
}

#[test]
fn symmetries_follow_the_defined_variables() {
    let count = |goal: &str| {
        let (conjunction, budget) = (read(&[&POSITIVE, &NESBITT, &[(goal, Lt)]]), Budget::unlimited());
        let conditions = borrowed(&conjunction);
        let mut known = KnownSigns::new(conditions.iter().copied(), &budget).unwrap();
        let construction = Construction::of(&conditions, &mut known, |_, _| true, &budget).unwrap();
        symmetries(&construction, &conditions, &budget).unwrap().len()
    };
    assert_eq!(
        ["w + v + u - 1", "w*y + v*z + u*x - 1", "w + v + 2*u - 1", "w + 2*v + 3*u - 1"].map(count),
        [6, 3, 2, 1]
    );
}

#[test]
fn every_size_and_sign_is_searched() {
    assert!(!proves(&[&MEAN, &[("1000000 + x + y - 2*z - x*y", Lt)]]));
    assert!(!proves(&[&MEAN, &[("1000000*x^2 + 1000000*y^2 - z", Lt)]]));
    assert!(!proves(&[&[("y", Gt), ("x^2 + 3*x*y + 2*y^2", Lt)]]));
    assert!(!proves(&[&[("x", Eq), ("y", Ge), ("x^2 + y^2 - 1", Lt)]]));
    assert!(!proves(&[&POSITIVE, &[("x*y*z - 1", Le), ("x + y + z - 3", Lt)]]));
    assert!(!proves(&[&POSITIVE, &[("x*y*z - 1", Ge), ("1000000 - x*y - z", Lt)]]));
}

/// Two or three free variables, a quotient and a root, and conditions that hold at the point, some only just.
fn planted(rng: &mut fastrand::Rng) -> (Conjunction, Point) {
    let budget = Budget::unlimited();
    let (count, mut point, mut conjunction) = (rng.u32(2..=3), Point::default(), Conjunction::new());
    let value_of = |poly: &Poly, point: &Point| {
        let exact = crate::algebra::real::value_at(poly, point, &budget).unwrap();
        exact.as_rational().unwrap().clone()
    };
    // A multiple of the polynomial, less its value at the point.
    let through = |poly: &Poly, point: &Point| {
        let value = value_of(poly, point);
        &(poly * &Poly::constant(value.denominator().clone())) - &Poly::constant(value.numerator().clone())
    };
    for var in (0..count + 2).map(Var) {
        let value = Rational::new(rng.i64(-1..=6).into(), rng.i64(1..=3).into());
        let relations = [Gt, Ge, Lt, Le].into_iter().filter(|relation| relation.holds(value.sign()));
        conjunction.extend(
            rng.choice(Vec::from_iter(relations))
                .filter(|_| rng.u8(..8) > 0)
                .map(|side| (Poly::var(var), side)),
        );
        point.set(var, value.into());
    }
    for var in [Var(count), Var(count + 1)] {
        let (above, below) = (random_poly(rng, var.0, 2, 3, 3), random_poly(rng, var.0, 1, 2, 3));
        let power = Poly::var(var).pow(rng.u32(1..=3), &budget).unwrap();
        if !value_of(&below, &point).is_zero() && below.total_degree() > 0 {
            conjunction.push((below.clone(), Ne));
        }
        conjunction.push((through(&(&(&below * &power) - &above), &point), Eq));
    }
    if rng.bool() {
        let sum = (0..count).fold(Poly::ZERO, |sum, var| &sum + &Poly::var(Var(var)));
        conjunction.push((through(&sum, &point), rng.choice([Eq, Ge, Le]).unwrap()));
    }
    let squares = (0..3).fold(Poly::ZERO, |sum, _| {
        let root = through(&random_poly(rng, count + 2, 1, 3, 3), &point);
        &sum + &(&root * &root)
    });
    let scale = Poly::constant(Int::from(10).checked_pow(rng.u32(..25)).unwrap());
    conjunction.push((&(&squares * &scale) - &Poly::constant(1), Lt));
    conjunction.retain(|condition| condition.0.total_degree() > 0);
    assert!(holds(&conjunction, &point));
    (conjunction, point)
}

#[test]
fn a_planted_solution_is_never_refuted() {
    for seed in 0..150 {
        assert!(!is_refuted(&planted(&mut fastrand::Rng::with_seed(seed)).0, 500_000), "seed {seed}");
    }
}

#[test]
fn clearing_keeps_a_planted_solution() {
    let (budget, mut cleared_count) = (Budget::unlimited(), 0);
    for seed in 0..300 {
        let (conjunction, point) = planted(&mut fastrand::Rng::with_seed(seed));
        let cleared = Cleared::of(&borrowed(&conjunction), |_| true, &budget).unwrap();
        assert!(holds(&cleared.conditions, &point), "seed {seed}");
        let mut extended = point.clone();
        cleared.extend(&mut extended, &budget).unwrap();
        assert!(holds(&conjunction, &extended), "seed {seed}");
        cleared_count += usize::from(cleared.is_news);
    }
    assert!(cleared_count > 50);
}

#[test]
fn clearing_keeps_what_the_divisors_say() {
    let cleared = |groups: &[&[(&str, Relation)]]| {
        Cleared::of(&borrowed(&read(groups)), |var| var == Var(2), &Budget::unlimited()).unwrap().conditions
    };
    let quotient = [("z*y - x", Eq), ("z - 1", Gt)];
    assert_eq!(cleared(&[&[("y", Gt)], &quotient]), read(&[&[("y", Gt), ("y - x", Lt)]]));
    assert_eq!(cleared(&[&[("y", Lt)], &quotient]), read(&[&[("y", Lt), ("y - x", Gt)]]));
    assert_eq!(cleared(&[&[("y", Ne)], &quotient]), read(&[&[("y", Ne), ("y^2 - x*y", Lt)]]));
}
