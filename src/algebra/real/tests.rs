//! Known values, and properties of random polynomials over random towers of algebraic numbers.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::*;
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Int, Poly, Rational, Sign, Var};
use crate::budget::{Budget, Limits, Reason};

fn simple_between(lower: Option<&Real>, upper: Option<&Real>) -> Rational {
    super::simple_between(lower, upper, &Budget::unlimited()).unwrap()
}

fn roots(text: &str) -> Vec<Real> {
    fibre_of(&poly(text).to_univariate(), &Budget::unlimited()).unwrap().roots
}

fn largest_root(text: &str) -> Real {
    roots(text).pop().unwrap()
}

fn fraction(numerator: i64, denominator: i64) -> Rational {
    Rational::new(numerator.into(), denominator.into())
}

fn point_of(values: &[Real]) -> Point {
    let mut point = Point::default();
    values.iter().zip(0..).for_each(|(value, index)| point.set(Var(index), value.clone()));
    point
}

fn sign(poly: &Poly, point: &Point) -> Sign {
    sign_at(poly, point, &Budget::unlimited()).unwrap()
}

fn without_origin(value: &Real) -> Real {
    let Real::Irrational(number) = value else { return value.clone() };
    fibre_of(number.poly(), &Budget::unlimited()).unwrap().roots.swap_remove(number.index)
}

/// Lifts, and checks the result against signs computed one by one.
fn checked_fibre(poly: &Poly, var: Var, point: &Point) -> Fibre {
    let fibre = fibre_at(poly, var, point, &Budget::unlimited()).unwrap();
    let mut point = point.clone();
    assert!(fibre.roots.is_sorted_by(|a, b| a < b));
    for (index, &expected) in fibre.signs.iter().enumerate() {
        point.set(var, simple_between(fibre.roots[..index].last(), fibre.roots.get(index)).into());
        assert_eq!(sign(poly, &point), expected, "{poly:?} at {point:?}");
    }
    for root in &fibre.roots {
        // A copy without its origin, so that the check does not lean on what it checks.
        let plain = without_origin(root);
        assert_eq!(&plain, root);
        point.set(var, plain);
        assert_eq!(sign(poly, &point), Sign::Zero, "{poly:?} at {point:?}");
    }
    fibre
}

#[test]
fn intervals_hold_exact_results() {
    let mut rng = fastrand::Rng::with_seed(1);
    let holds = |interval: Interval, value: &Rational| {
        assert!(interval.lower < f64::INFINITY && interval.upper > f64::NEG_INFINITY);
        Rational::from_f64(interval.lower).is_none_or(|lower| lower <= *value)
            && Rational::from_f64(interval.upper).is_none_or(|upper| *value <= upper)
    };
    let mut draw = || {
        let size = fraction(2, 3).pow([0, 0, 5, 40, 900, 1800][rng.usize(..6)]);
        let value =
            &fraction(rng.i64(-9..=9), rng.i64(1..5)) * &if rng.bool() { size } else { size.reciprocal() };
        let mut slack = || [0.0, 0.0, 2.5, f64::INFINITY][rng.usize(..4)];
        (Interval::from(&value) + Interval::new(-slack(), slack()), value)
    };
    for round in 0..2000 {
        let ((a, x), (b, y), exponent) = (draw(), draw(), round % 4 + 1);
        assert!(
            holds(a + b, &(&x + &y)) && holds(a - b, &(&x - &y)) && holds(a * b, &(&x * &y)),
            "{a:?} {b:?}"
        );
        assert!(y.is_zero() || holds(a / b, &(&x / &y)), "{a:?} {b:?}");
        assert!(holds(a.pow(exponent), &x.pow(exponent)), "{a:?}");
        let root = a.pow(exponent).root(exponent).unwrap();
        assert!(holds(root, &if exponent % 2 == 0 { x.abs() } else { x }), "{a:?} {exponent}");
    }
    assert_eq!(
        Interval::new(0.0, 3.0) * Interval::new(2.0, f64::INFINITY),
        Interval::new(0.0, f64::INFINITY)
    );
    assert_eq!(Interval::new(-4.0, 9.0).root(2), Some(Interval::new(0.0, 3.0)));
    assert_eq!(Interval::new(-4.0, -1.0).root(2), None);
}

#[test]
fn isolates_close_huge_and_tiny_roots() {
    assert_eq!(roots("x^20 - 20000*x^2 + 400*x - 2").len(), 4);
    assert_eq!(roots("x^80 - 100").len(), 2);
    assert_eq!(roots("x^4 - 10^900*x^3 + 3*10^900*x - 10^900").len(), 4);
    for text in
        ["x^2 - 3*10^700", "3*10^700*x^2 - 1", "x^3 - 2*10^999", "2*10^999*x^3 - 1", "x^2 + 10^400*x - 1"]
    {
        let root = largest_root(text);
        assert!(root > Real::ZERO, "{text}");
        checked_fibre(&poly(text), Var(0), &Point::default());
    }
}

#[test]
fn finds_planted_roots_of_random_products() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..150 {
        let [a, b] = [0; 2].map(|_| random_poly(&mut rng, 1, 9, 8, 1000));
        let mut planted =
            [&a, &b].map(|factor| checked_fibre(factor, Var(0), &Point::default()).roots).concat();
        planted.sort();
        planted.dedup();
        assert_eq!(checked_fibre(&(&(&a * &a) * &b), Var(0), &Point::default()).roots, planted);
    }
}

#[test]
fn counts_all_roots_of_chebyshev_polynomials() {
    let (mut previous, mut current) = (poly("1"), poly("x"));
    for degree in 2..=33 {
        (previous, current) = (current.clone(), &(&poly("2*x") * &current) - &previous);
        let found = fibre_of(&current.to_univariate(), &Budget::unlimited()).unwrap().roots;
        assert_eq!(found.len(), degree);
        for (index, root) in found.iter().rev().enumerate() {
            let angle = std::f64::consts::PI * (index as f64 + 0.5) / degree as f64;
            assert!((root.to_f64() - angle.cos()).abs() < 1e-12);
        }
    }
}

#[test]
fn orders_numbers_that_doubles_cannot_tell_apart() {
    let (a, b) = (largest_root("x^3 - 2"), largest_root("10^90*x^3 - 2*10^90 - 1"));
    let between = Real::from(simple_between(Some(&a), Some(&b)));
    assert!(a < b && a < between && between < b);
}

#[test]
fn picks_the_simplest_rational() {
    let between = |lower: Option<(i64, i64)>, upper: Option<(i64, i64)>| {
        let [lower, upper] = [lower, upper].map(|end| end.map(|(a, b)| Real::from(fraction(a, b))));
        simple_between(lower.as_ref(), upper.as_ref()).to_string()
    };
    assert_eq!(between(None, None), "0");
    assert_eq!(between(None, Some((0, 1))), "-1");
    assert_eq!(between(Some((5, 2)), None), "3");
    assert_eq!(between(Some((-7, 1)), Some((-2, 1))), "-3");
    assert_eq!(between(Some((1, 1)), Some((2, 1))), "3/2");
    assert_eq!(between(Some((-1, 2)), Some((-1, 3))), "-3/8");
}

#[test]
fn does_arithmetic() {
    let budget = &Budget::unlimited();
    let (two, three) = (largest_root("x^2 - 2"), largest_root("x^2 - 3"));
    assert_eq!(
        value_at(&poly("x + y"), &point_of(&[two.clone(), three.clone()]), budget),
        Ok(largest_root("x^4 - 10*x^2 + 1"))
    );
    assert_eq!(two.times(&three, budget), Ok(largest_root("x^2 - 6")));
    assert_eq!(value_at(&poly("x + y"), &point_of(&roots("x^2 - 2")), budget), Ok(Real::ZERO));
    for root in roots("x^5 - 5*x^3 + 4*x - 1") {
        assert_eq!(root.times(&root.reciprocal(budget).unwrap().unwrap(), budget), Ok(Rational::ONE.into()));
    }
}

#[test]
fn survives_a_conjugate_point_that_nullifies() {
    // At (a, a) the polynomial is a multiple of z - 1, but at the conjugate point (a, -a) it is zero.
    let root = largest_root("x^4 - 2");
    let successor = value_at(&poly("x + 1"), &point_of(std::slice::from_ref(&root)), &Budget::unlimited());
    let point = point_of(&[root.clone(), successor.unwrap().exact(&Budget::unlimited()).unwrap()]);
    let plain = without_origin(point.get(Var(1)).unwrap());
    for point in [point, point_of(&[root, plain])] {
        let fibre = checked_fibre(&(&poly("x + y - 1") * &poly("z - 1")), Var(2), &point);
        assert_eq!(fibre.roots, [Rational::ONE.into()]);
        assert!(checked_fibre(&(&poly("x - y + 1") * &poly("z - 1")), Var(2), &point).is_nullified());
    }
}

#[test]
fn survives_an_origin_that_vanishes_at_a_conjugate_point() {
    // y comes from a reducible equation, on whose other root, 1, the equation for z is zero throughout.
    let mut point = point_of(&[largest_root("x^2 - 2")]);
    for (var, factors) in [(1, ["y - 1", "y^2 - x"]), (2, ["y - 1", "z^2 - y - x"])] {
        let fibre = checked_fibre(&(&poly(factors[0]) * &poly(factors[1])), Var(var), &point);
        point.set(Var(var), fibre.roots.last().unwrap().clone());
    }
    assert_eq!(checked_fibre(&poly("w^2 - x*w - y*z"), Var(3), &point).roots.len(), 2);
}

#[test]
fn finds_planted_multiple_roots_over_random_towers() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut irrational = 0;
    for _ in 0..160 {
        let mut point = Point::default();
        for level in 0..3 {
            let var = Var(level);
            let top = Poly::var(var).pow(rng.u32(1..=3 - level.min(1)), &Budget::unlimited()).unwrap();
            let a = &top + &random_poly(&mut rng, level + 1, 2, 4, 4);
            let b = &Poly::var(var) + &random_poly(&mut rng, level + 1, 1, 3, 4);
            let fibres = [&a, &b].map(|factor| checked_fibre(factor, var, &point));
            if fibres.iter().any(Fibre::is_nullified) {
                break;
            }
            let mut planted = fibres.map(|fibre| fibre.roots).concat();
            planted.sort();
            planted.dedup();
            let product = &(&a * &b) * if rng.bool() { &a } else { &b };
            let found = fibre_at(&product, var, &point, &Budget::unlimited()).unwrap().roots;
            assert_eq!(found, planted, "{product:?} at {point:?}");
            let Some(root) = rng.choice(found) else { break };
            irrational += usize::from(level == 2 && root.degree() > 2);
            point.set(var, root);
            assert_eq!(sign(&product, &point), Sign::Zero);
        }
    }
    assert!(irrational > 15, "only {irrational} towers were tall");
}

#[test]
fn many_numbers_from_one_field_stay_cheap() {
    let budget = &Budget::new(&Limits { steps: Some(5_000_000), ..Limits::default() });
    let mut values = vec![largest_root("x^5 - x - 1")];
    for step in 1..12 {
        let next = poly(&format!("x^{} - {step}", 1 + step % 2));
        values.push(
            value_at(&next, &point_of(&values[values.len() - 1..]), budget).unwrap().exact(budget).unwrap(),
        );
    }
    let sum = (0..12).fold(Poly::ZERO, |sum, index| &sum + &Poly::var(Var(index)));
    assert_eq!(value_at(&sum, &point_of(&values), budget).unwrap().exact(budget).unwrap().degree(), 5);
}

#[test]
fn a_budget_stops_lifting() {
    let budget = Budget::new(&Limits { steps: Some(200), ..Limits::default() });
    let point = point_of(&[largest_root("x^7 - 3"), largest_root("x^5 - x - 1")]);
    assert_eq!(fibre_at(&poly("z^3 - x*z + y"), Var(2), &point, &budget).unwrap_err(), Reason::Steps);
}

#[test]
fn describes_public_numbers() {
    let Value::Algebraic(number) = Value::from(&roots("x^2 - 2")[0]) else { panic!("rational") };
    let integer = |value: i32| BigRational::from(BigInt::from(value));
    assert_eq!(number.minimal_polynomial(), [-2, 0, 1].map(BigInt::from));
    assert_eq!(number.isolating_interval(), (integer(-2), integer(-1)));
    assert_eq!(number.to_string(), "-1.414213... (root 1 of x^2 - 2)");
    assert!((number.to_f64() + std::f64::consts::SQRT_2).abs() < 1e-15);
    let Value::Algebraic(number) = Value::from(&largest_root("x^3 - 2")) else { panic!("rational") };
    assert_eq!(number.to_decimal(30), "1.259921049894873164767210607278");
    let (lower, upper) = number.approximate(5000);
    assert!(lower.pow(3) < integer(2) && integer(2) < upper.pow(3));
    assert_eq!((upper - lower).recip(), BigRational::from(BigInt::from(&(&Int::ONE << 5000))));
}

#[test]
fn skipping_factors_without_real_roots_loses_no_root() {
    assert_eq!(roots("25*x^20 + 10*x^10 + 36"), []);
    assert_eq!(roots("x^120 - 1"), [fraction(-1, 1).into(), fraction(1, 1).into()]);
    // The roots are dyadic, or become so over a small prime, and the signs at zero and infinity agree.
    let rootless = poly("x^40 + x^2 - x + 1");
    for (low, high) in [(1, 2), (2, 4), (-8, -4), (3, 6), (-15, -5), (12, 20), (105, 210)] {
        let pair = [low, high].map(|root| &poly("4*x") - &Poly::constant(root));
        let product = &(&pair[0] * &pair[1]) * &rootless;
        let found = fibre_of(&product.to_univariate(), &Budget::unlimited()).unwrap().roots;
        assert_eq!(found, [fraction(low, 4).into(), fraction(high, 4).into()]);
    }
}

#[test]
fn a_negated_root_is_the_root_of_the_mirrored_polynomial() {
    let budget = &Budget::unlimited();
    for (text, mirrored) in [("x^2 - x - 1", "x^2 + x - 1"), ("x^5 - 4*x^2 + 1", "x^5 + 4*x^2 - 1")] {
        for (root, expected) in roots(text).iter().zip(roots(mirrored).iter().rev()) {
            let negated = root.negated(budget).unwrap();
            assert!(negated.is_identical_to(expected));
            assert_eq!(negated.to_decimal(60, budget), expected.to_decimal(60, budget));
        }
    }
}

#[test]
fn long_numbers_are_written_by_halves() {
    let budget = &Budget::unlimited();
    for number in [Int::from(-7).pow(300_001), Int::from(10).pow(200_000) + &Int::ONE] {
        assert!(number.digits(budget) == Ok(number.to_string()));
        assert_eq!(
            number.digits(&Budget::new(&Limits { steps: Some(1000), ..Limits::default() })),
            Err(Reason::Steps)
        );
    }
}
