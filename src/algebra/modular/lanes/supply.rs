//! The primes below 2^31, in descending order.

use super::{LANES, Ring};
use crate::budget::{Budgeted, Reason};

const CEILING: u32 = 1 << 31;
/// Eight primes above this have over [`super::RING_BITS`] bits together.
const FLOOR: u32 = 1_970_000_000;

/// Small systems need no more than these.
const FIRST_PRIMES: [u32; 96] = {
    let (mut primes, mut index) = ([prime_below(CEILING + 1); 96], 1);
    while index < primes.len() {
        primes[index] = prime_below(primes[index - 1]);
        index += 1;
    }
    primes
};

/// Gives no prime twice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Primes {
    given: usize,
    last: u32,
}

impl Primes {
    fn prime(&mut self) -> Budgeted<u32> {
        self.last = FIRST_PRIMES.get(self.given).copied().unwrap_or_else(|| prime_below(self.last));
        self.given += 1;
        if self.last > FLOOR { Ok(self.last) } else { Err(Reason::Incomplete) }
    }

    /// Differs after each prime, so that a bad random choice is not made again.
    pub(crate) fn seed(&self) -> u64 {
        self.given as u64
    }

    /// What the next ring costs.
    pub(super) fn ring_steps(&self) -> usize {
        if self.given < FIRST_PRIMES.len() { 30 } else { 1000 }
    }

    /// A ring of eight new primes.
    pub(crate) fn ring(&mut self) -> Budgeted<Ring> {
        let mut primes = [0; LANES];
        for prime in &mut primes {
            *prime = self.prime()?;
        }
        Ok(Ring::new(primes))
    }

    /// A ring with one new prime in all its lanes.
    pub(crate) fn field(&mut self) -> Budgeted<Ring> {
        Ok(Ring::new([self.prime()?; LANES]))
    }
}

const fn prime_below(mut odd: u32) -> u32 {
    loop {
        odd -= 2;
        let sieved = odd.is_multiple_of(3) || odd.is_multiple_of(5) || odd.is_multiple_of(7);
        // These bases leave no exception below 2^32.
        if !sieved && passes(odd as u64, 2) && passes(odd as u64, 7) && passes(odd as u64, 61) {
            return odd;
        }
    }
}

/// One round of the Miller-Rabin test.
const fn passes(odd: u64, mut base: u64) -> bool {
    let mut twos = (odd - 1).trailing_zeros();
    let (mut exponent, mut power) = (odd >> twos, 1);
    while exponent > 0 {
        power = if exponent & 1 == 1 { power * base % odd } else { power };
        (base, exponent) = (base * base % odd, exponent >> 1);
    }
    if power == 1 {
        return true;
    }
    while twos > 1 && power != odd - 1 {
        (power, twos) = (power * power % odd, twos - 1);
    }
    power == odd - 1
}

#[cfg(test)]
mod tests {
    use super::super::RING_BITS;
    use super::*;

    #[test]
    fn the_supply_agrees_with_trial_division() {
        let is_prime = |odd: &u32| (3..46_342).step_by(2).all(|divisor| !odd.is_multiple_of(divisor));
        let mut primes = Primes::default();
        for expected in (FLOOR..CEILING).rev().step_by(2).filter(is_prime).take(150) {
            assert_eq!(primes.prime(), Ok(expected));
        }
        assert!(f64::from(FLOOR).log2() * LANES as f64 > RING_BITS as f64);
    }
}
