use super::*;
use crate::algebra::elimination::{buchberger_basis, divide_exactly, univariate_gcd};
use crate::algebra::modular::lanes::Primes;
use crate::algebra::testing::{poly, random_poly};
use crate::algebra::{Int, Monomial, UPoly};

/// The prime of the first basis.
const FIRST: i64 = (1 << 31) - 1;
const CYCLIC_4_CUT: [&str; 5] = [
    "x + y + z + w",
    "x*y + y*z + z*w + w*x",
    "x*y*z + y*z*w + z*w*x + w*x*y",
    "x*y*z*w - 1",
    "x^2 + 3*y - 2*z*w - 1",
];

fn system(equations: &[&str]) -> System {
    System::new(equations.iter().map(|text| poly(text)).collect(), 1)
}

fn finite(solutions: Solutions) -> Parametrisation {
    match solutions {
        Solutions::Finite(points) => points,
        Solutions::Infinite { independent } => panic!("{independent:?} are free"),
    }
}

/// The proved points, the equations that the proof used, and the number of wrong guesses.
fn proved(system: &mut System) -> (Parametrisation, Vec<usize>, usize) {
    let budget = Budget::unlimited();
    let attempt = |wrong| {
        let points = finite(system.solve(&budget).unwrap());
        system.prove_complete(&budget).unwrap().map(|used| (points, used, wrong))
    };
    let outcome = (0..40).find_map(attempt).unwrap();
    assert!(system.equations.iter().all(|equation| vanishes(equation, &outcome.0)));
    outcome
}

fn count(equations: &[&str]) -> usize {
    proved(&mut system(equations)).0.modulus.degree()
}

/// Substitutes over the integers, which shares nothing with the proof.
fn vanishes(equation: &Poly, points: &Parametrisation) -> bool {
    let (budget, parameter) = (Budget::unlimited(), Var(99));
    let sparse = |poly: &UPoly| Poly::from_univariate(poly, parameter);
    let value = points.coordinates.iter().fold(equation.clone(), |value, own| {
        let denominator = sparse(&points.denominator.scaled(&own.scale));
        value.substitute(own.var, &sparse(&own.numerator), &denominator, &budget).unwrap()
    });
    points.modulus.degree() == 0
        || divide_exactly(&value, &sparse(&points.modulus), &budget).unwrap().is_some()
}

#[test]
fn square_systems_have_their_points() {
    assert_eq!(count(&["3*x - 2"]), 1);
    assert_eq!(count(&["x", "y"]), 1);
    assert_eq!(count(&["x^2 + y^2 - 1", "x - y"]), 2);
    assert_eq!(count(&["x + 2*y + 2*z - 1", "x^2 + 2*y^2 + 2*z^2 - x", "2*x*y + 2*y*z - y"]), 4);
    assert_eq!(
        count(&["x^3 - 123456789123456789123456789*y + 1", "7*y^3 - 987654321987654321987654321*x*y - 2"]),
        9
    );
    assert_eq!(count(&["x^30 - 2*y^9 + x^5*y^4", "3*y^2 - x - 1"]), 60);
}

#[test]
fn trivial_equations_leave_one_point_or_none() {
    assert_eq!(
        [count(&[]), count(&["0"]), count(&["0", "x - 1"]), count(&["2"]), count(&["x*y", "2"])],
        [1, 1, 1, 0, 0]
    );
}

#[test]
fn a_form_that_fails_to_separate_is_replaced() {
    assert_eq!(count(&["x^2 - 2", "y - 1"]), 2);
    assert_eq!(count(&["x^2 - 1", "y^2 - 1", "z^2 - 1", "w^2 - 1"]), 16);
    assert_eq!(count(&["x^5 - 5*x^3 + 4*x", "y^5 - 5*y^3 + 4*y"]), 25);
    // Both points have y = 0, and the double one hides the other from the powers of y.
    assert_eq!(count(&["x^2 - x", "x*y", "y^2"]), 2);
}

#[test]
fn multiple_points_count_once() {
    assert_eq!(count(&["x^3 - 3*x + 2"]), 2);
    assert_eq!(count(&["x^2", "y^2"]), 1);
    assert_eq!(count(&["x^2 + y^2 - 1", "y - 1"]), 1);
    assert_eq!(count(&["x^4 - 4*x^2 + 4", "y^3 - 3*x*y^2 + 3*x^2*y - x^3"]), 2);
    assert_eq!(count(&["x^2 + y + z - 1", "x + y^2 + z - 1", "x + y + z^2 - 1"]), 5);
}

#[test]
fn solutions_at_infinity_are_not_counted() {
    let table: [(&[&str], usize); 3] = [
        (&["x*y - 1", "x*y + x - 3"], 1),
        (&["x^2 + y^2 - 4", "x^2 + y^2 - 2*x - 2*y"], 2),
        (&["x*y - 2", "y*z - 3", "x*z + x - 6"], 2),
    ];
    for (equations, expected) in table {
        assert_eq!(count(equations), expected);
    }
    let mut hyperbolas = system(table[2].0);
    proved(&mut hyperbolas);
    assert!(hyperbolas.attempt.unwrap().heads.is_some());
}

#[test]
fn inconsistent_and_overdetermined_systems_cite_what_they_need() {
    let cited = |equations: &[&str]| {
        let (points, used, _) = proved(&mut system(equations));
        (points.modulus.degree(), used)
    };
    assert_eq!(cited(&["z^2 - w", "x*y - 1", "w^3 - 2", "x"]), (0, vec![1, 3]));
    assert_eq!(cited(&["x^2 - 1", "y - x", "x^3*y - 1"]), (2, vec![0, 1]));
    assert_eq!(cited(&["x^2 - 1", "y^2 - 1", "x*y - 1", "x + y - 2"]).0, 1);
}

#[test]
fn an_unlucky_prime_proves_nothing() {
    let next = FIRST + 1;
    let table = [
        // Modulo the prime there is no solution, one too many, one too few, and a wrong one.
        (["x + y".into(), format!("x + {next}*y - 1")], 1),
        (["x - 1".into(), format!("x - {next}")], 0),
        (["x - y".into(), format!("{next}*x^2 - x*y + x - 1")], 2),
        (["x*y - 1".into(), format!("{next}*x*y - x^2*y + x - y")], 1),
        (["x^2 - 2*x + 1".into(), format!("x^2 - {}*x + {next}", next + 1)], 1),
    ];
    for (equations, expected) in &table {
        assert_eq!(count(&equations.each_ref().map(String::as_str)), *expected, "{equations:?}");
    }
    assert_eq!(proved(&mut system(&table[0].0.each_ref().map(String::as_str))).2, 1);
    assert_eq!(count(&[&format!("{FIRST}*x - 1")]), 1);
}

#[test]
fn any_of_the_first_primes_may_be_unlucky() {
    let mut primes = Primes::default();
    for prime in (0..8).flat_map(|_| primes.ring().unwrap().primes()).step_by(3) {
        let next = prime + 1;
        assert_eq!(count(&["x*y - y - 1", &format!("{next}*x*y^2 - y^2 - {next}*y^2 + x*y")]), 2);
        assert_eq!(count(&["x - y", &format!("{next}*x^2 - x*y + x - 1")]), 2);
        assert_eq!(count(&[&format!("x^2 - {prime}*x")]), 2);
    }
}

#[test]
fn a_wrong_guess_is_refuted() {
    // The first rings cannot tell these roots from one, nor these two roots from a double one.
    let mut primes = Primes::default();
    let _ = primes.field();
    let ring = primes.ring().unwrap().primes();
    let product = ring.iter().fold(Int::ONE, |product, &prime| product * &Int::from(prime));
    let (points, _, wrong) = proved(&mut system(&[&format!("x - {}", &product + &Int::ONE)]));
    assert_eq!((points.modulus.degree(), wrong), (1, 1));
    assert_eq!(count(&[&format!("x^2 - {product}*x")]), 2);
    assert_eq!(count(&[&format!("x^3 - {product}*x^2")]), 2);
}

#[test]
fn a_solution_that_hundreds_of_primes_lose_is_found() {
    let mut primes = Primes::default();
    let unlucky = (0..40).flat_map(|_| primes.ring().unwrap().primes());
    let next = unlucky.fold(Int::ONE, |product, prime| product * &Int::from(prime)) + &Int::ONE;
    assert_eq!(count(&["x - y", &format!("{next}*x^2 - x*y + x - 1")]), 2);
    assert_eq!(count(&["x + y", &format!("x + {next}*y - 1")]), 1);
    assert_eq!(count(&["x - y + 1", &format!("{next}*x^2 - x*y + y^2 - x^2 - x - 1")]), 1);
    assert_eq!(count(&["x - y", &format!("x^2 - x*y + y^2 - {next}*x + y")]), 2);
}

#[test]
fn infinitely_many_solutions_leave_variables_free() {
    let free = |equations: &[&str]| match system(equations).solve(&Budget::unlimited()) {
        Ok(Solutions::Infinite { independent }) => independent,
        other => panic!("{other:?}"),
    };
    assert_eq!(free(&["x^2 + y^2 + z^2 - 1"]), [Var(1), Var(2)]);
    assert_eq!(free(&["x*z", "y*z"]), [Var(0), Var(1)]);
    assert_eq!(free(&CYCLIC_4_CUT[..4]).len(), 1);
    assert_eq!(system(&["x - y"]).prove_complete(&Budget::unlimited()), Err(Reason::Incomplete));
}

#[test]
fn a_normal_form_keeps_the_sign_and_cites_its_equations() {
    let reduced =
        |equations: &[&str], text| system(equations).reduce(&poly(text), &Budget::unlimited()).unwrap();
    let equations = ["2*x^2 + y - 1", "-3*z + w"];
    assert_eq!(reduced(&equations, "-x^2"), (poly("y - 1"), vec![0]));
    assert_eq!(reduced(&equations, "x*y - w"), (poly("x*y - w"), vec![]));
    assert_eq!(reduced(&equations, "v*z - u*x^2 + 1"), (poly("2*v*w + 3*u*y - 3*u + 6"), vec![0, 1]));
    assert_eq!(reduced(&["x*y - 1", "x*z"], "z"), (Poly::ZERO, vec![0, 1]));
    // Modulo the first prime, everything reduces to zero.
    assert_eq!(reduced(&["x + y", &format!("x + {}*y - 1", FIRST + 1)], "-y").0, poly("-1"));
}

#[test]
fn degrees_beyond_the_packing_are_refused() {
    let budget = Budget::unlimited();
    for equations in [&["x^40000 - 2"][..], &["x^20000*y - 1", "x*y^20000 - 2"], &["x^200 - 1", "y^200 - 1"]]
    {
        assert_eq!(system(equations).solve(&budget).err(), Some(Reason::Incomplete));
    }
}

/// Calls `work` with slices that grow by one step, so that it is stopped nearly everywhere.
fn in_slices<T>(mut work: impl FnMut(&Budget) -> Budgeted<T>) -> T {
    let budget = Budget::unlimited();
    (1..).find_map(|steps| budget.slice(steps, || work(&budget)).unwrap()).unwrap()
}

#[test]
fn work_resumes_after_a_stop_at_any_step() {
    let table: [&[&str]; 4] = [
        &["x*y - 2", "y*z - 3", "x*z + x - 6"],
        &["x^2 + y + z - 1", "x + y^2 + z - 1", "x + y + z^2 - 1"],
        &["x^2*y - 1", "x*y^2 - 2", "x + y"],
        &CYCLIC_4_CUT,
    ];
    for equations in table {
        let (expected, used, _) = proved(&mut system(equations));
        let resume = |mut system: System| {
            let points = finite(in_slices(|budget| system.solve(budget)));
            assert_eq!(points.modulus.degree(), expected.modulus.degree());
            assert_eq!(in_slices(|budget| system.prove_complete(budget)).as_ref(), Some(&used));
            assert!(in_slices(|budget| system.reduce(&poly(equations[0]), budget)).0.is_zero());
        };
        resume(system(equations));
        for steps in (0..).step_by(37) {
            let (mut stopped, budget) = (system(equations), Budget::unlimited());
            if budget.slice(steps, || stopped.prove_complete(&budget)).unwrap().is_some() {
                break;
            }
            assert_eq!(stopped.prove_complete(&budget).unwrap().as_ref(), Some(&used));
            assert_eq!(finite(stopped.solve(&budget).unwrap()).modulus.degree(), expected.modulus.degree());
        }
    }
}

#[test]
fn threads_find_the_same_points() {
    let mut rng = fastrand::Rng::with_seed(1);
    let equations: Vec<Poly> = (0..3).map(|_| random_poly(&mut rng, 3, 4, 60, 1 << 8)).collect();
    let budget = Budget::unlimited();
    let [alone, together] = [1, 3].map(|threads| {
        let mut system = System::new(equations.clone(), threads);
        assert!(system.prove_complete(&budget).unwrap().is_some());
        finite(system.solve(&budget).unwrap()).modulus
    });
    assert!(alone.degree() > 40 && alone == together);
}

/// The number of distinct solutions by Buchberger's algorithm, unless it is infinite.
fn lexicographic_count(equations: &[Poly], vars: &[Var]) -> Option<usize> {
    let (budget, parameter) = (Budget::unlimited(), Var(0));
    let terms = vars
        .iter()
        .zip([1, 1009, 1_000_003])
        .map(|(&var, value)| (Monomial::power(var, 1), Int::from(value)));
    let raised = equations.iter().cloned().chain([Poly::from_terms(terms)]);
    let mut generators: Vec<Poly> = raised.map(|poly| poly.renamed(|var| Var(var.0 + 1))).collect();
    generators[equations.len()] = &generators[equations.len()] - &Poly::var(parameter);
    let basis = buchberger_basis(&generators, &budget).unwrap();
    let lowest = basis[0].vars().iter().all(|&var| var == parameter).then(|| basis[0].to_univariate())?;
    let repeated = univariate_gcd(&lowest, &lowest.derivative(), &budget).unwrap();
    Some(lowest.degree() - repeated.degree())
}

#[test]
fn random_systems_agree_with_buchberger() {
    let (mut rng, budget) = (fastrand::Rng::with_seed(2), Budget::unlimited());
    for _ in 0..400 {
        let vars = rng.u32(1..=3);
        let degree = if vars == 3 { 2 } else { 4 };
        let equations: Vec<Poly> =
            (0..vars + rng.u32(..3) / 2).map(|_| random_poly(&mut rng, vars, degree, 4, 2)).collect();
        let vars = crate::collections::sorted_set(equations.iter().flat_map(Poly::vars));
        let mut system = System::new(equations.clone(), 1);
        match lexicographic_count(&equations, &vars) {
            Some(expected) => {
                let (points, used, _) = proved(&mut system);
                let cited: Vec<Poly> = used.iter().map(|&index| equations[index].clone()).collect();
                assert_eq!(points.modulus.degree(), expected, "{equations:?}");
                assert_eq!(lexicographic_count(&cited, &vars), Some(expected), "{equations:?}");
            }
            None => assert!(matches!(system.solve(&budget), Ok(Solutions::Infinite { .. })), "{equations:?}"),
        }
        let multiple = |equation| &random_poly(&mut rng, 4, 2, 3, 9) * equation;
        let member = equations.iter().map(multiple).fold(Poly::ZERO, |sum, term| &sum + &term);
        assert!(system.reduce(&member, &budget).unwrap().0.is_zero());
    }
}
