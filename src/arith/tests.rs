use super::*;
use crate::Limits;
use crate::algebra::Var;
use crate::algebra::testing::random_poly;

const RELATIONS: [Relation; 6] =
    [Relation::Lt, Relation::Le, Relation::Eq, Relation::Ne, Relation::Ge, Relation::Gt];

fn holds(arith: &Arith, literal: Literal, point: &Point) -> bool {
    let (poly, relation) = arith.linear.meaning(literal);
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
        let (mut rng, mut arith) = (fastrand::Rng::with_seed(seed), Arith::default());
        let (degree, mut asserted) = (rng.u32(1..=2), Vec::new());
        for _ in 0..8 {
            let id = arith.linear.register(random_poly(&mut rng, 3, degree, 3, 2), RELATIONS[rng.usize(..6)]);
            asserted.push(id.literal(rng.bool()));
            arith.linear.push();
            arith.linear.assert(asserted[asserted.len() - 1]);
            let impossible = |arith: &Arith, literals: &[Literal]| {
                !grid.iter().any(|point| literals.iter().all(|&literal| holds(arith, literal, point)))
            };
            match arith.check(Effort::Complete, &Budget::unlimited()).unwrap() {
                Verdict::Sat(sample) => {
                    seen[0] += 1;
                    assert!(asserted.iter().all(|&literal| holds(&arith, literal, &sample.0)), "seed {seed}");
                    for lemma in linearisation_lemmas(&mut arith) {
                        seen[2] += 1;
                        assert!(
                            impossible(&arith, &lemma.iter().map(|&literal| !literal).collect::<Vec<_>>()),
                            "seed {seed}"
                        );
                    }
                }
                Verdict::Unsat(core) => {
                    seen[1] += 1;
                    assert!(
                        core.iter().all(|literal| asserted.contains(literal)) && impossible(&arith, &core),
                        "seed {seed}"
                    );
                    arith.linear.pop_to(arith.linear.level() - 1);
                    asserted.pop();
                }
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

/// Small problems are decided before a final check gets to lemmas, so this asks for them directly.
fn linearisation_lemmas(arith: &mut Arith) -> Vec<Vec<Literal>> {
    let (linear, budget) = (&mut arith.linear, Budget::unlimited());
    assert_eq!(linear.check(&budget), Ok(None));
    let (solution, required) = (linear.simplex.solution(&budget), linear.required().collect::<Vec<_>>());
    linearisation::Linearisation::refine(linear, solution, &required, &budget).unwrap()
}

#[test]
fn a_linear_check_can_be_stopped_inside_any_pivot() {
    let mut seen = [0; 2];
    for seed in 0..200 {
        let (mut rng, mut pair) = (fastrand::Rng::with_seed(seed), [Arith::default(), Arith::default()]);
        let mut asserted = Vec::new();
        for _ in 0..rng.usize(6..14) {
            let (poly, relation) = (random_poly(&mut rng, 6, 1, 8, 9), RELATIONS[rng.usize(..6)]);
            for arith in &mut pair {
                let literal = arith.linear.register(poly.clone(), relation).into();
                arith.linear.assert(literal);
                asserted.push(literal);
            }
            let budget = Budget::new(&Limits { steps: Some(rng.u64(..300)), ..Limits::default() });
            let _ = pair[0].check(Effort::Partial, &budget);
        }
        match pair.each_mut().map(|arith| arith.check(Effort::Complete, &Budget::unlimited()).unwrap()) {
            [Verdict::Sat(sample), Verdict::Sat(_)] => {
                seen[0] += 1;
                assert!(asserted.iter().all(|&literal| holds(&pair[0], literal, &sample.0)), "seed {seed}");
            }
            [Verdict::Unsat(_), Verdict::Unsat(_)] => seen[1] += 1,
            verdicts => panic!("seed {seed}: {verdicts:?}"),
        }
    }
    assert!(seen.iter().all(|&count| count > 10), "{seen:?}");
}
