//! Enough rings to fix integers of a known size.

use std::sync::{Arc, LazyLock};

use super::remainders::Combiner;
use super::{LANES, Lanes, Primes, RING_BITS, Ring, ZERO};
use crate::algebra::numbers::cost::long_product_steps;
use crate::algebra::{Int, check_bits};
use crate::budget::{Budget, Budgeted};

pub(crate) struct Moduli {
    pub(crate) rings: Vec<Ring>,
    combiner: Combiner,
}

impl Moduli {
    /// How many rings fix an integer of this many bits, and its sign.
    pub(crate) fn rings_for(bits: usize) -> usize {
        (bits + 2).div_ceil(RING_BITS)
    }

    /// What [`Moduli::integer`] costs at most.
    pub(crate) fn integer_steps(rings: usize) -> usize {
        25 * rings + long_product_steps(rings * RING_BITS, rings * RING_BITS)
    }

    pub(crate) fn first(count: usize, budget: &Budget) -> Budgeted<Arc<Moduli>> {
        // Setting up one ring would cost a small resultant more than using it.
        #[allow(clippy::disallowed_methods, reason = "this takes microseconds, once")]
        static SINGLE: LazyLock<Budgeted<Arc<Moduli>>> =
            LazyLock::new(|| Moduli::new(1, &Budget::unlimited()));
        if count == 1 { SINGLE.clone() } else { Moduli::new(count, budget) }
    }

    fn new(count: usize, budget: &Budget) -> Budgeted<Arc<Moduli>> {
        check_bits(count.saturating_mul(RING_BITS))?;
        let mut primes = Primes::default();
        let rings = (0..count).map(|_| budget.spend(primes.ring_steps()).and_then(|()| primes.ring()));
        let rings: Vec<Ring> = rings.collect::<Budgeted<_>>()?;
        Ok(Arc::new(Moduli { combiner: Combiner::new(&rings, budget)?, rings }))
    }

    /// The integer that is `residue(i)` in each ring `i`.
    pub(crate) fn integer(&self, residue: impl Fn(usize) -> Lanes, budget: &Budget) -> Budgeted<Int> {
        budget.spend(self.rings.len())?;
        if (0..self.rings.len()).all(|index| residue(index) == ZERO) {
            return Ok(Int::ZERO);
        }
        if let [ring] = &self.rings[..] {
            let (plain, primes) = (ring.mul(residue(0), [1; LANES]), ring.primes());
            if plain == [plain[0]; LANES] {
                return Ok(plain[0].into());
            }
            if (1..LANES).all(|lane| primes[lane] - plain[lane] == primes[0] - plain[0]) {
                return Ok(Int::from(i64::from(plain[0]) - i64::from(primes[0])));
            }
        }
        self.combiner.weighted(&self.rings, residue, budget)
    }
}
