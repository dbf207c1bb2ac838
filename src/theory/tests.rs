use super::*;
use crate::algebra::Rational;
use crate::algebra::real::sign_at;
use crate::algebra::testing::{poly, random_poly};

const RELATIONS: [Relation; 6] =
    [Relation::Lt, Relation::Le, Relation::Eq, Relation::Ne, Relation::Ge, Relation::Gt];

fn assert_new(theory: &mut Theory, text: &str, relation: Relation) -> Literal {
    let literal = theory.register_poly(poly(text), relation).into();
    theory.assert(literal).unwrap();
    literal
}

fn holds(theory: &Theory, literal: Literal, point: &Point) -> bool {
    let (poly, relation) = theory.meaning(literal);
    relation.holds(sign_at(poly, point, &Budget::unlimited()).unwrap())
}

/// The halves from -2 to 2, in three variables.
fn grid() -> Vec<Point> {
    let point = |index: i64| {
        let mut point = Point::default();
        (0..3).for_each(|var| {
            point.set(Var(var), Rational::new((index / 9i64.pow(var) % 9 - 4).into(), 2.into()).into())
        });
        point
    };
    (0..729).map(point).collect()
}

#[test]
fn samples_satisfy_and_no_grid_point_refutes_a_core_or_a_lemma() {
    let (grid, mut seen) = (grid(), [0; 3]);
    for seed in 0..300 {
        let (mut rng, mut theory) = (fastrand::Rng::with_seed(seed), Theory::new());
        let (degree, mut asserted) = (rng.u32(1..=2), Vec::new());
        for _ in 0..8 {
            let id = theory.register_poly(random_poly(&mut rng, 3, degree, 3, 2), RELATIONS[rng.usize(..6)]);
            asserted.push(id.literal(rng.bool()));
            theory.push();
            theory.assert(asserted[asserted.len() - 1]).unwrap();
            let impossible = |theory: &Theory, literals: &[Literal]| {
                !grid.iter().any(|point| literals.iter().all(|&literal| holds(theory, literal, point)))
            };
            match theory.check(Effort::Complete) {
                Verdict::Sat(sample) => {
                    seen[0] += 1;
                    assert!(
                        asserted.iter().all(|&literal| holds(&theory, literal, &sample.0)),
                        "seed {seed}"
                    );
                    for lemma in linearisation_lemmas(&mut theory) {
                        seen[2] += 1;
                        assert!(
                            impossible(&theory, &lemma.iter().map(|&literal| !literal).collect::<Vec<_>>()),
                            "seed {seed}"
                        );
                    }
                }
                Verdict::Unsat(core) => {
                    seen[1] += 1;
                    assert!(
                        core.iter().all(|literal| asserted.contains(literal)) && impossible(&theory, &core),
                        "seed {seed}"
                    );
                    theory.pop(1).unwrap();
                    asserted.pop();
                }
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

/// Small problems are decided before a final check gets to lemmas, so this asks for them directly.
fn linearisation_lemmas(theory: &mut Theory) -> Vec<Vec<Literal>> {
    let (linear, budget) = (&mut theory.layers.linear, Budget::unlimited());
    assert_eq!(linear.check(&budget), Ok(None));
    let (solution, required) = (linear.simplex.solution(&budget), linear.required().collect::<Vec<_>>());
    linearisation::Linearisation::refine(linear, solution, &required, &budget).unwrap()
}

#[test]
fn a_bound_implies_weaker_ones_until_it_is_popped() {
    let mut theory = Theory::new();
    let weaker = theory.register_poly(poly("2*x + 2*y - 2"), Relation::Le).literal(false);
    theory.push();
    let bound = assert_new(&mut theory, "x + y - 3", Relation::Ge);
    assert!(matches!(theory.check(Effort::Partial), Verdict::Consistent));
    assert_eq!(theory.take_implied(), [weaker]);
    assert_eq!(theory.explain(weaker), Ok(vec![bound]));
    theory.pop(1).unwrap();
    assert_eq!(theory.explain(weaker), Err(Error::NotImplied));
}

#[test]
fn signs_refute_a_positive_sum_without_projection() {
    let mut theory = Theory::new();
    let mut needed = ["x", "y"].map(|text| assert_new(&mut theory, text, Relation::Gt)).to_vec();
    assert_new(&mut theory, "w - 5", Relation::Lt);
    needed.push(assert_new(&mut theory, "x^7*y^3 + x*y*z^2 + 3*y^5", Relation::Eq));
    assert!(matches!(theory.check(Effort::Complete), Verdict::Unsat(core) if core == needed));
    assert_eq!(theory.statistics().get("root-isolations-computed"), 0);
}

#[test]
fn a_core_cites_the_designated_equation() {
    let mut theory = Theory::new();
    let circle = assert_new(&mut theory, "x^2 + y^2 - 1", Relation::Eq);
    let beyond = assert_new(&mut theory, "2*x*y - 1", Relation::Gt);
    assert!(matches!(theory.check(Effort::Complete), Verdict::Unsat(core) if core == [circle, beyond]));
    assert_eq!(theory.designated(), [circle]);
}

#[test]
fn a_linear_check_can_be_stopped_inside_any_pivot() {
    let mut seen = [0; 2];
    for seed in 0..200 {
        let (mut rng, mut theories) = (fastrand::Rng::with_seed(seed), [Theory::new(), Theory::new()]);
        let mut asserted = Vec::new();
        for _ in 0..rng.usize(6..14) {
            let (poly, relation) = (random_poly(&mut rng, 6, 1, 8, 9), RELATIONS[rng.usize(..6)]);
            for theory in &mut theories {
                let literal = theory.register_poly(poly.clone(), relation).into();
                theory.assert(literal).unwrap();
                asserted.push(literal);
            }
            let budget = Budget::new(&Limits { steps: Some(rng.u64(..300)), ..Limits::default() });
            let _ = theories[0].check_within(Effort::Partial, &budget);
        }
        match theories.each_mut().map(|theory| theory.check(Effort::Complete)) {
            [Verdict::Sat(sample), Verdict::Sat(_)] => {
                seen[0] += 1;
                assert!(
                    asserted.iter().all(|&literal| holds(&theories[0], literal, &sample.0)),
                    "seed {seed}"
                );
            }
            [Verdict::Unsat(_), Verdict::Unsat(_)] => seen[1] += 1,
            verdicts => panic!("seed {seed}: {verdicts:?}"),
        }
    }
    assert!(seen.iter().all(|&count| count > 10), "{seen:?}");
}

#[test]
fn misuse_is_an_error() {
    let (mut theory, mut other) = (Theory::new(), Theory::new());
    let foreign = other.new_variable();
    let constraint = other.register(&foreign.into(), Relation::Gt).unwrap();
    assert_eq!(theory.register(&foreign.into(), Relation::Gt), Err(Error::UnknownVariable));
    assert_eq!(theory.assert(constraint), Err(Error::UnknownConstraint));
    assert_eq!(theory.pop(1), Err(Error::NoSuchLevel));
    let undefined = crate::BigRational::new_raw(1.into(), 0.into());
    assert_eq!(other.register(&(foreign + undefined), Relation::Eq), Err(Error::ZeroDenominator));
    let steep = Polynomial::term(&crate::BigRational::from_integer(1.into()), &[(foreign, MAX_DEGREE)]);
    assert_eq!(other.register(&(steep * foreign), Relation::Eq), Err(Error::DegreeTooHigh));
}

#[test]
fn an_interrupt_from_another_thread_leaves_the_theory_usable() {
    let (mut theory, limits) = (Theory::new(), Limits::default());
    theory.set_limits(limits.clone());
    assert_new(&mut theory, "x^2 - 2", Relation::Eq);
    limits.interrupt.raise();
    let (mut theory, verdict) = std::thread::spawn(move || {
        let verdict = theory.check(Effort::Complete);
        (theory, verdict)
    })
    .join()
    .unwrap();
    assert!(matches!(verdict, Verdict::Unknown(Reason::Interrupted)));
    limits.interrupt.clear();
    assert!(matches!(theory.check(Effort::Complete), Verdict::Sat(_)));
}
