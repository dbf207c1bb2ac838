use super::*;
use crate::algebra::real::{Point, sign_at};
use crate::algebra::testing::poly;
use crate::algebra::{Int, Monomial, Poly, Rational, Relation, Var};
use crate::budget::Budget;
use crate::collections::sorted_set;

/// The places of the conditions that a conflict rests on.
fn core(conditions: &[(Poly, Relation)], products: Products) -> Option<Vec<usize>> {
    let (mut network, budget) = (Network::new(0, products), Budget::unlimited());
    for (place, (poly, relation)) in conditions.iter().enumerate() {
        network.add_condition((poly, *relation), place, &budget).unwrap();
    }
    let (broken, inferences) = Trace::conflict(&network, &budget).unwrap()?;
    let rules = inferences.iter().map(|inference| inference.rule).chain([broken]);
    Some(sorted_set(rules.filter_map(|rule| network.rules[rule].source())))
}

#[test]
fn a_conflict_names_just_the_conditions_that_it_uses() {
    use Relation::{Eq, Ge, Gt, Le, Ne};
    let core = |texts: &[(&str, Relation)]| {
        core(&Vec::from_iter(texts.iter().map(|text| (poly(text.0), text.1))), Products::AtOnce)
    };
    assert_eq!(core(&[("y - 9", Le), ("x^3 - 8", Gt), ("z", Gt), ("x - 1", Le)]), Some(vec![1, 3]));
    assert_eq!(core(&[("x*y - 1", Eq), ("x", Ge), ("y", Le)]), Some(vec![0, 1, 2]));
    assert_eq!(core(&[("x*y", Ne), ("z - 1", Gt), ("x", Eq)]), Some(vec![0, 2]));
    assert_eq!(core(&[("x^2 + y^2", Le), ("x", Ge)]), None);
}

#[test]
fn every_core_is_false_at_every_point_of_a_grid() {
    let (mut rng, budget, mut cores) = (fastrand::Rng::with_seed(3), Budget::unlimited(), 0);
    let relations = [Relation::Lt, Relation::Le, Relation::Eq, Relation::Ne, Relation::Ge, Relation::Gt];
    let values = [-3, -1, 0, 1, 3, 6].map(|thirds| Rational::new(Int::from(thirds), Int::from(3)));
    for round in 0..1500 {
        let mut condition = || {
            let terms = (0..rng.usize(1..4)).map(|_| {
                let powers = (0..3).map(|index| (Var(index), [0, 0, 0, 0, 1, 1, 2, 3][rng.usize(..8)]));
                (Monomial::from_powers(powers.filter(|power| power.1 > 0)), Int::from(rng.i64(-3..=3)))
            });
            (Poly::from_terms(Vec::from_iter(terms)), relations[rng.usize(..6)])
        };
        let mut conditions = Vec::from_iter((0..5).map(|_| condition()));
        conditions.retain(|condition| condition.0.total_degree() > 0);
        let Some(core) = core(&conditions, [Products::AtOnce, Products::InPairs][round % 2]) else {
            continue;
        };
        cores += 1;
        for code in 0..216 {
            let value = |index: u32| (Var(index), values[code / 6usize.pow(index) % 6].clone().into());
            let point = Point::from_iter((0..3).map(value));
            let holds =
                |(poly, relation): &(Poly, Relation)| relation.holds(sign_at(poly, &point, &budget).unwrap());
            assert!(!core.iter().all(|&place| holds(&conditions[place])), "{conditions:?} {core:?}");
        }
    }
    assert!(cores > 200, "only {cores} conflicts");
}
