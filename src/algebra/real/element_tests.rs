//! Elements and the points of parametrisations, against numbers that have their minimal polynomials.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::ball::Ball;
use super::dyadic::dyadic;
use super::fibre::exact_quotient_at;
use super::*;
use crate::algebra::elimination::univariate_gcd;
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Coordinate, Int, Parametrisation, Poly, Rational, Sign, UPoly, Var};
use crate::budget::{Budget, Limits, Reason};

fn parametrisation(modulus: &Poly, denominator: &Poly, numerators: &[(Poly, i64)]) -> Parametrisation {
    let coordinate = |((numerator, scale), var): (&(Poly, i64), u32)| Coordinate {
        var: Var(var),
        numerator: numerator.to_univariate(),
        scale: Int::from(*scale),
    };
    let coordinates = numerators.iter().zip(0..).map(coordinate).collect();
    Parametrisation {
        modulus: modulus.to_univariate(),
        denominator: denominator.to_univariate(),
        coordinates,
    }
}

/// Three coordinates over a product of factors, on one of which the last coordinate is rational and on
/// another the first two are equal.
fn random_parametrisation(rng: &mut fastrand::Rng) -> Parametrisation {
    let is_coprime = |a: &Poly, b: &Poly| {
        univariate_gcd(&a.to_univariate(), &b.to_univariate(), &Budget::unlimited()).unwrap().degree() == 0
    };
    loop {
        let [a, b, c, first, denominator] = [3, 3, 1, 4, 3].map(|degree| random_poly(rng, 1, degree, 5, 6));
        let modulus = &(&a * &b) * &c;
        let is_fit = is_coprime(&modulus, &modulus.derivative(Var(0))) && is_coprime(&modulus, &denominator);
        if is_fit && !modulus.is_zero() && !denominator.is_zero() {
            let value = Int::from(rng.i64(-3..=3) * [1, 1_000_000_000_000_037][rng.usize(..2)]);
            let last = (&denominator.scaled(&value) + &a, rng.i64(1..=4));
            return parametrisation(&modulus, &denominator, &[(first.clone(), 2), (&first + &b, 2), last]);
        }
    }
}

fn exact_points(parametrisation: &Parametrisation) -> Vec<Point> {
    let (budget, sparse) = (&Budget::unlimited(), |poly: &UPoly| Poly::from_univariate(poly, Var(0)));
    let point_at = |root: Real| {
        let (mut parameter, mut point) = (Point::default(), Point::default());
        parameter.set(Var(0), root);
        for Coordinate { var, numerator, scale } in &parametrisation.coordinates {
            let below = sparse(&parametrisation.denominator).scaled(scale);
            point.set(*var, exact_quotient_at(&sparse(numerator), &below, &parameter, budget).unwrap());
        }
        point
    };
    fibre_of(&parametrisation.modulus, budget).unwrap().roots.into_iter().map(point_at).collect()
}

fn assert_same(lazy: &Real, exact: &Real) {
    let (budget, hasher) = (&Budget::unlimited(), FixedState::default());
    assert_eq!(lazy.to_decimal(40, budget), exact.to_decimal(40, budget));
    assert!([0, 2, 200].iter().all(|&scale| lazy.floor(scale, budget) == exact.floor(scale, budget)));
    assert_eq!(lazy.below(2, budget), exact.below(2, budget));
    assert!((lazy.to_f64() - exact.to_f64()).abs() <= 1e-11 * exact.to_f64().abs());
    assert_eq!(lazy.classified(budget).unwrap().as_rational(), exact.as_rational());
    assert_eq!(Value::from(lazy).to_string(), Value::from(exact).to_string());
    assert!(lazy == exact && hasher.hash_one(lazy) == hasher.hash_one(exact));
}

#[test]
fn balls_hold_exact_results() {
    let (mut rng, budget) = (fastrand::Rng::with_seed(1), &Budget::unlimited());
    let holds = |ball: &Ball, value: &Rational| {
        let end = |units: Int| dyadic(units, -ball.exponent);
        end(&ball.middle - &ball.radius) <= *value && *value <= end(&ball.middle + &ball.radius)
    };
    for _ in 0..3000 {
        let [(a, x), (b, y)] = [0; 2].map(|_| {
            let middle = Int::from(rng.i64(-9..=9)).pow([1, 1, 9, 70][rng.usize(..4)]);
            let (radius, exponent) = (Int::from(rng.i64(0..4)), rng.isize(-200..20) / rng.isize(1..50));
            let member = dyadic(&middle + &(&radius * &Int::from(rng.i64(-1..=1))), -exponent);
            (Ball { middle, radius, exponent }, member)
        });
        let (precision, poly) = (rng.usize(4..150), random_poly(&mut rng, 1, 9, 6, 1 << 40));
        assert!(holds(&a.times(&b, precision, budget).unwrap(), &(&x * &y)));
        assert!(a.over(&b, precision, budget).unwrap().is_none_or(|ball| holds(&ball, &(&x / &y))));
        let mut point = Point::default();
        point.set(Var(0), x.into());
        let Ok(Real::Rational(value)) = value_at(&poly, &point, budget) else { panic!("irrational") };
        assert!(holds(&a.image(&poly.to_univariate(), precision, budget).unwrap(), &value), "{a:?} {poly:?}");
        assert!(holds(&Ball::of_poly(&poly, &[a], precision, budget).unwrap(), &value));
    }
}

#[test]
fn points_of_reducible_moduli_agree_with_exact_ones() {
    let (mut rng, budget) = (fastrand::Rng::with_seed(2), &Budget::unlimited());
    let (mut zeros, mut hidden_rationals) = (0, 0);
    for _ in 0..60 {
        let parametrisation = random_parametrisation(&mut rng);
        let (points, exact) =
            (real_points(&parametrisation, budget).unwrap(), exact_points(&parametrisation));
        assert_eq!(points.len(), exact.len(), "{parametrisation:?}");
        let [above, below] = [0; 2].map(|_| random_poly(&mut rng, 3, 2, 4, 5));
        for (point, exact) in points.iter().zip(&exact) {
            for poly in [&above, &(&above * &poly("x - y")), &poly("10^60*x - 10^60*y + 1")] {
                let sign = sign_at(poly, point, budget).unwrap();
                assert_eq!(Ok(sign), sign_at(poly, exact, budget));
                zeros += usize::from(sign == Sign::Zero);
            }
            match quotient_at(&above, &below, point, budget).unwrap() {
                Some(value) => {
                    assert_same(&value, &exact_quotient_at(&above, &below, exact, budget).unwrap())
                }
                None => assert_eq!(sign_at(&below, exact, budget), Ok(Sign::Zero)),
            }
            for ((_, lazy), (_, exact)) in point.iter().zip(exact.iter()) {
                hidden_rationals += usize::from(lazy.as_rational() != exact.as_rational());
                assert_same(lazy, exact);
            }
            for line in [&(&above * &poly("w")) - &below, &poly("w^2") - &above] {
                let [lazy, exact] =
                    [point, exact].map(|point| fibre_at(&line, Var(3), point, budget).unwrap());
                assert_eq!((lazy.roots, lazy.signs), (exact.roots, exact.signs));
            }
        }
        let [lazy, exact] = [&points, &exact].map(|points| {
            let values: Vec<_> = points.iter().flat_map(Point::iter).map(|entry| entry.1).collect();
            values.iter().flat_map(|a| values.iter().map(move |b| a.cmp(b))).collect::<Vec<_>>()
        });
        assert_eq!(lazy, exact);
    }
    assert!(zeros > 20 && hidden_rationals > 10, "{zeros} {hidden_rationals}");
}

#[test]
fn chains_of_quotients_agree_with_exact_ones() {
    let (mut rng, budget) = (fastrand::Rng::with_seed(3), &Budget::unlimited());
    for _ in 0..40 {
        let mut point = Point::default();
        for (var, text) in [(0, "x^3 - 3*x + 1"), (1, "y^2 - x - 2")] {
            let roots = fibre_at(&poly(text), Var(var), &point, budget).unwrap().roots;
            point.set(Var(var), rng.choice(roots).unwrap());
        }
        let mut exact = point.clone();
        for var in 2..5 {
            let [above, below] = [2, 1].map(|degree| random_poly(&mut rng, var, degree, 3, 4));
            let Some(value) = quotient_at(&above, &below, &point, budget).unwrap() else { break };
            exact.set(Var(var), exact_quotient_at(&above, &below, &exact, budget).unwrap());
            assert_same(&value, exact.get(Var(var)).unwrap());
            if let Some(reciprocal) = value.reciprocal(budget).unwrap() {
                assert!(value.times(&reciprocal, budget).unwrap().as_rational() == Some(&Rational::ONE));
            }
            point.set(Var(var), value);
            let definition = &(&below * &Poly::var(Var(var))) - &above;
            assert_eq!(sign_at(&definition, &point, budget), Ok(Sign::Zero));
        }
    }
}

#[test]
fn an_unlucky_prime_proves_no_zero() {
    let (budget, prime) = (&Budget::unlimited(), "1152921504606846883");
    let tiny = [
        (poly("10^90*x"), 1),
        (poly(&format!("10^90*x + {prime}")), 1),
        (poly(&format!("10^90*x + {prime}*x^3 - 2*{prime}")), 1),
    ];
    let modulus = &poly("x^3 - 2") * &poly("x^3 - 5");
    let points = real_points(&parametrisation(&modulus, &poly("1"), &tiny), budget).unwrap();
    let signs =
        |text| points.iter().map(|point| sign_at(&poly(text), point, budget).unwrap()).collect::<Vec<_>>();
    assert_eq!(signs("y - x"), [Sign::Positive; 2]);
    assert_eq!(signs("z - x"), [Sign::Zero, Sign::Positive]);
}

/// The points `(t, 1 / t, t^2)` at the roots of a Chebyshev polynomial, which has many factors.
fn chebyshev_points(degree: usize) -> Parametrisation {
    let (mut previous, mut current) = (poly("1"), poly("x"));
    for _ in 1..degree {
        (previous, current) = (current.clone(), &(&poly("2*x") * &current) - &previous);
    }
    let slope = current.derivative(Var(0));
    let numerators = ["x^2", "1", "x^3"].map(|text| (&(&poly(text) * &slope) + &current, 1));
    parametrisation(&current, &(&poly("x") * &slope), &numerators)
}

#[test]
fn many_conjugate_points_stay_cheap() {
    let budget = &Budget::new(&Limits { steps: Some(30_000_000), ..Limits::default() });
    let points = real_points(&chebyshev_points(150), budget).unwrap();
    assert_eq!(points.len(), 150);
    for (index, point) in points.iter().rev().enumerate() {
        let angle = std::f64::consts::PI * (index as f64 + 0.5) / 150.0;
        assert!((point.get(Var(0)).unwrap().to_f64() - angle.cos()).abs() < 1e-12);
        assert_eq!(sign_at(&poly("x*y - 1"), point, budget), Ok(Sign::Zero));
        assert_eq!(sign_at(&poly("y^3*z^2 - x"), point, budget), Ok(Sign::Zero));
        assert_eq!(sign_at(&poly("2*z - 1"), point, budget) == Ok(Sign::Zero), index % 75 == 37);
    }
}

#[test]
fn a_budget_stops_the_search_for_points() {
    let budget = Budget::new(&Limits { steps: Some(20_000), ..Limits::default() });
    assert_eq!(real_points(&chebyshev_points(60), &budget).unwrap_err(), Reason::Steps);
}

#[test]
fn roots_without_norms_agree_with_exact_ones() {
    let (mut rng, budget) = (fastrand::Rng::with_seed(4), &Budget::unlimited());
    let mut tall = 0;
    for _ in 0..80 {
        let mut point = Point::default();
        let base = fibre_of(&poly("x^3 - 3*x + 1").to_univariate(), budget).unwrap().roots;
        point.set(Var(0), rng.choice(base).unwrap());
        let mut exact = point.clone();
        for var in [Var(1), Var(2)] {
            let a = &(&Poly::var(var) * &Poly::var(var)) + &random_poly(&mut rng, var.0 + 1, 2, 3, 3);
            let b = &Poly::var(var) + &random_poly(&mut rng, var.0 + 1, 1, 2, 3);
            let third = [&a, &b, &poly("1"), &poly("x^3 - 3*x + 1")][rng.usize(..13) / 4].clone();
            let product = &(&a * &b) * &third;
            let fibre = rolle::element_fibre(&product, var, &point, budget).unwrap();
            let known = fibre_at(&product, var, &exact, budget).unwrap();
            assert_eq!(fibre.signs, known.signs, "{product:?} at {exact:?}");
            let parts = [&a, &b]
                .map(|factor| rolle::element_fibre(factor, var, &point, budget).unwrap().roots)
                .concat();
            assert!(fibre.is_nullified() || parts.iter().all(|root| fibre.roots.contains(root)));
            let pairs: Vec<_> = fibre.roots.into_iter().zip(known.roots).collect();
            pairs.iter().for_each(|(lazy, known)| assert_same(lazy, known));
            let Some((lazy, known)) = rng.choice(pairs) else { break };
            tall += usize::from(var == Var(2) && known.degree() > 3);
            point.set(var, lazy);
            exact.set(var, known);
            for factor in [&a, &b, &(&a.scaled(&Int::from(10).pow(200)) + &b)] {
                assert_eq!(sign_at(factor, &point, budget), sign_at(factor, &exact, budget));
            }
        }
    }
    assert!(tall > 10, "only {tall} towers were tall");
}

#[test]
fn sums_of_radicals_get_their_minimal_polynomials() {
    let degree_of_sum = |radicals: &[(u32, i64)]| {
        let budget = &Budget::new(&Limits { steps: Some(40_000_000), ..Limits::default() });
        let (mut point, mut sum) = (Point::default(), Poly::ZERO);
        for (&(degree, radicand), var) in radicals.iter().zip((0..).map(Var)) {
            let roots =
                fibre_of(&poly(&format!("x^{degree} - {radicand}")).to_univariate(), budget).unwrap().roots;
            point.set(var, roots[roots.len() - 1].clone());
            sum = &sum + &Poly::var(var);
        }
        let value = value_at(&sum, &point, budget).unwrap();
        let exact = value.exact(budget).unwrap();
        assert_eq!(exact.to_decimal(30, budget), value.to_decimal(30, budget));
        exact.degree()
    };
    assert_eq!(degree_of_sum(&[2, 3, 5, 7, 11, 13, 17, 19].map(|prime| (2, prime))), 256);
    assert_eq!(degree_of_sum(&[(3, 2), (3, 3), (2, 2), (3, 5)]), 54);
    // These towers are no fields.
    assert_eq!(degree_of_sum(&[2, 3, 5, 7, 30].map(|radicand| (2, radicand))), 16);
    assert_eq!(degree_of_sum(&[(3, 2), (3, 4), (2, 3), (2, 5)]), 12);
}
