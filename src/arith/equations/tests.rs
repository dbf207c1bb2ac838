use super::*;
use crate::algebra::Int;
use crate::algebra::modular::lanes::Primes;
use crate::algebra::testing::poly;

/// The first primes take the roots of `x^2 - 7 - their product` for those of `x^2 - 7`.
#[test]
fn points_that_the_first_primes_got_wrong_refute_nothing() {
    let (mut primes, budget) = (Primes::default(), Budget::unlimited());
    let mut product = Int::from(primes.field().unwrap().primes()[0]);
    for _ in 0..6 {
        product = primes
            .ring()
            .unwrap()
            .primes()
            .iter()
            .fold(product, |product, &prime| product * &Int::from(prime));
        let polys =
            [&format!("x^2 - {}", &product + &Int::from(7)), "y - x", "x^3*y - 100", "x - 100"].map(poly);
        let with = |other: usize| {
            [(&polys[0], Relation::Eq), (&polys[1], Relation::Eq), (&polys[other], Relation::Gt)]
        };
        for reduces_between in [false, true] {
            let mut equations = Equations::default();
            equations.search_slice(&with(2), 1, &budget).unwrap();
            if reduces_between {
                assert!(equations.refute_by_reduction(&with(2), &budget).unwrap().is_none());
            }
            assert!(matches!(equations.decide_finite(&with(3), &budget), Ok(Some(Decision::Sat(_)))));
        }
        let unbounded = Equations::default().decide_finite(&with(3)[..2], &budget);
        assert!(matches!(unbounded, Ok(Some(Decision::Sat(_)))));
    }
}
