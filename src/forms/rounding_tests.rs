use super::{Finding, RoundingErrors};
use crate::algebra::Relation::{self, Eq, Ge, Gt, Le, Lt};
use crate::algebra::testing::poly;
use crate::algebra::{Int, Poly, Rational, Var};
use crate::budget::Budget;

/// Large, so that effects of second order matter.
const UNIT: f64 = 1.0 / 2048.0;

/// Conditions that describe a computation, and a solution of them in doubles.
#[derive(Default)]
struct Program {
    conditions: Vec<(Poly, Relation)>,
    values: Vec<f64>,
}

/// A multiple of `poly - value`.
fn less(poly: &Poly, value: f64) -> Poly {
    let value = Rational::from_f64(value).unwrap();
    &poly.scaled(value.denominator()) - &Poly::constant(value.numerator().clone())
}

impl Program {
    fn variable(&mut self, value: f64) -> (Poly, f64) {
        self.values.push(value);
        (Poly::var(Var(self.values.len() as u32 - 1)), value)
    }

    fn bounded(&mut self, value: f64, [lower, upper]: [f64; 2]) -> (Poly, f64) {
        let (var, _) = self.variable(value);
        self.conditions.extend([(less(&var, lower), Ge), (less(&var, upper), Le)]);
        (var, value)
    }

    fn apply(&mut self, operation: usize, (a, x): &(Poly, f64), (b, y): &(Poly, f64)) -> (Poly, f64) {
        let (v, value) =
            self.variable([x + y, x - y, x * y, x / y, x.hypot(*y), x.sqrt(), -x.abs()][operation]);
        let square = &v * &v;
        let sides =
            [(&v, a + b), (&v, a - b), (&v, a * b), (&(&v * b), a.clone())].map(|side| side.0 - &side.1);
        let roots = [&(a * a) + &(b * b), a.clone(), a * a].map(|radicand| &square - &radicand);
        self.conditions.push(([&sides[..], &roots].concat().swap_remove(operation), Eq));
        self.conditions.extend((operation >= 4).then(|| (v.clone(), if operation == 6 { Le } else { Ge })));
        (v, value)
    }

    fn rounded(&mut self, exact: &(Poly, f64), error: f64) -> (Poly, f64) {
        let (error, size) = self.bounded(error, [-UNIT, UNIT]);
        self.apply(2, exact, &(&error + &Poly::constant(1), 1.0 + size))
    }

    /// The first finding other than a candidate, and whether there was a candidate.
    fn outcome(&self) -> (Option<Vec<usize>>, bool) {
        let (budget, mut has_candidate) = (Budget::unlimited(), false);
        let conditions = Vec::from_iter(self.conditions.iter().map(|(poly, relation)| (poly, *relation)));
        let Ok(Some(mut errors)) = RoundingErrors::new(&conditions, &budget) else { return (None, false) };
        for _ in 0..200 {
            match errors.advance(&budget).unwrap() {
                Finding::Nothing => {}
                Finding::Candidate(_) => has_candidate = true,
                Finding::Refuted(core) => return (Some(core), has_candidate),
                Finding::GaveUp => break,
            }
        }
        (None, has_candidate)
    }
}

/// A program, and its last value less the one without errors. `None` if the planted point is near a singularity.
fn planted(rng: &mut fastrand::Rng) -> Option<(Program, Poly, f64)> {
    let (mut program, mut pairs) = (Program::default(), Vec::new());
    for _ in 0..2 {
        let (value, width) = (f64::from(rng.i32(-4..=8)) / 4.0, [0.0, 1.0 / 64.0, 1.0][rng.usize(..3)]);
        let input =
            program.bounded(value, if rng.bool() { [value, value + width] } else { [value - width, value] });
        pairs.push([input.clone(), input]);
    }
    for _ in 0..rng.usize(1..5) {
        let (operation, a, b) =
            (rng.usize(..7), pairs[pairs.len() - 1].clone(), pairs[rng.usize(..pairs.len())].clone());
        if (0..2)
            .any(|side| (operation == 3 && b[side].1.abs() < 0.01) || (operation == 5 && a[side].1 < 0.01))
        {
            return None;
        }
        let [computed, exact] = [0, 1].map(|side| program.apply(operation, &a[side], &b[side]));
        pairs.push([program.rounded(&computed, if rng.bool() { UNIT } else { -UNIT }), exact]);
    }
    let [computed, exact] = pairs.pop()?;
    Some((program, &computed.0 - &exact.0, computed.1 - exact.1))
}

#[test]
fn an_error_that_occurs_is_never_ruled_out_and_a_far_larger_one_mostly_is() {
    let (mut tried, mut refuted) = (0, 0);
    for seed in 0..1200 {
        let Some((mut program, error, size)) = planted(&mut fastrand::Rng::with_seed(seed)) else { continue };
        let (relation, sign) = if size < 0.0 { (Lt, -1.0) } else { (Gt, 1.0) };
        program.conditions.push((less(&error, size - sign * 1e-9), relation));
        assert_eq!(program.outcome().0, None, "seed {seed}: {:?}", program.conditions);
        *program.conditions.last_mut().unwrap() = (less(&error, 100.0 * size + sign * 0.1), relation);
        (tried, refuted) = (tried + 1, refuted + usize::from(program.outcome().0.is_some()));
    }
    assert!(10 * refuted > 8 * tried, "{refuted} of {tried}");
}

#[test]
fn a_quotient_by_zero_may_be_anything() {
    let texts = [
        ("x", Ge),
        ("x", Le),
        ("2048*y - 1", Le),
        ("2048*y + 1", Ge),
        ("z*x - x*y*x", Eq),
        ("z + y - 1", Gt),
    ];
    let program = Program { conditions: texts.map(|text| (poly(text.0), text.1)).into(), values: Vec::new() };
    assert_eq!(program.outcome().0, None);
}

#[test]
fn a_product_is_off_by_just_one_unit_and_the_core_leaves_out_the_rest() {
    let outcome = |units: f64| {
        let mut program = Program::default();
        let [_, x, y] = [0; 3].map(|_| program.bounded(1.0, [0.0, 1.0]));
        let exact = program.apply(2, &x, &y);
        let error = (&program.rounded(&exact, 0.0).0 - &exact.0).scaled(&Int::from(2048));
        program.conditions.push((less(&error, units), Gt));
        program.outcome()
    };
    assert_eq!(outcome(1.0), (Some((2..11).collect()), false));
    assert_eq!(outcome(0.99), (None, true));
}
