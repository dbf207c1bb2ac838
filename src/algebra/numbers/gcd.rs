//! The gcd of integers. That of very long ones takes subquadratic time, in pieces between which a budget is polled.
//!
//! The long case follows Möller, "On Schönhage's algorithm and subquadratic integer gcd computation". Every
//! matrix has determinant one, so the gcd is right however well the leading bits predict the rest.
//!
//! Source for half-gcd: Möller, "On Schönhage's algorithm and subquadratic integer gcd computation" (2008).

use dashu_int::IBig;
use dashu_int::ops::Gcd;

use super::cost::{LONG_GCD_WORDS, gcd_steps};
use super::int::Int::{self, Big, Small};
use crate::algebra::check_bits;
use crate::budget::{Budget, Budgeted, Later, Meter, bill_later};
use crate::tuning::algebra::numbers_gcd::LEHMER_WORDS;

/// Numbers of this length are reduced in machine integers.
const NATIVE_BITS: usize = 126;

type Pair = [Int; 2];

/// Two positive numbers, and the rows that give them as combinations of two original ones.
struct Reduction {
    pair: Pair,
    rows: [Pair; 2],
}

impl Int {
    /// The greatest common divisor, never negative.
    pub(crate) fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) => Int::from(i128::from(gcd_u64(a.unsigned_abs(), b.unsigned_abs()))),
            (Small(0), big) | (big, Small(0)) => big.abs(),
            (Small(1), _) | (_, Small(1)) => Int::ONE,
            (small @ Small(_), big) | (big, small @ Small(_)) => small.gcd(&(big % small)),
            _ if self.words().min(other.words()) > LEHMER_WORDS => {
                let Ok(gcd) = long_gcd(self, other, &Later);
                gcd
            }
            (Big(a), Big(b)) => {
                if self.words().max(other.words()) > LONG_GCD_WORDS {
                    bill_later(gcd_steps(self.bits(), other.bits()));
                }
                IBig::from(a.gcd(b)).into()
            }
        }
    }

    /// [`Int::gcd`], which a limit can stop part way.
    #[inline]
    pub(crate) fn gcd_within<M: Meter>(&self, other: &Int, budget: &M) -> Result<Int, M::Stop> {
        if self.words().min(other.words()) > LEHMER_WORDS {
            return long_gcd(self, other, budget);
        }
        budget.settle()?;
        Ok(self.gcd(other))
    }

    /// The gcd of all the values.
    pub(crate) fn gcd_of<'a, M: Meter>(
        values: impl Iterator<Item = &'a Int> + Clone,
        budget: &M,
    ) -> Result<Int, M::Stop> {
        // Starting from a short value keeps every gcd short.
        let shortest = values.clone().filter(|value| !value.is_zero()).min_by_key(|value| value.bits());
        let mut common = shortest.map_or(Int::ZERO, Int::abs);
        for value in values {
            if common.is_one() {
                break;
            }
            common = common.gcd_within(value, budget)?;
        }
        Ok(common)
    }

    pub(crate) fn lcm(&self, other: &Int) -> Int {
        (self / &self.gcd(other) * other).abs()
    }

    pub(crate) fn lcm_within(&self, other: &Int, budget: &Budget) -> Budgeted<Int> {
        let missing = self / &self.gcd_within(other, budget)?;
        check_bits(missing.bits() + other.bits())?;
        Ok((missing * other).abs())
    }
}

#[inline]
pub(in crate::algebra) fn gcd_u64(a: u64, b: u64) -> u64 {
    match (a.min(b), a.max(b)) {
        (0, other) => other,
        (1, _) => 1,
        (low, high) => binary_gcd(low, high),
    }
}

/// Stein's algorithm, after one division that brings `b` down to the size of the nonzero `a`.
fn binary_gcd(mut a: u64, mut b: u64) -> u64 {
    b %= a;
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

/// Neither number may be zero.
fn long_gcd<M: Meter>(a: &Int, b: &Int, budget: &M) -> Result<Int, M::Stop> {
    let twos = [a, b].map(Int::trailing_zeros);
    let mut pair = [&a.abs() >> twos[0], &b.abs() >> twos[1]];
    loop {
        pair.sort();
        budget.spend(1)?;
        let [low, high] = &pair;
        if low.words() <= LEHMER_WORDS {
            return Ok(&low.gcd(high) << twos[0].min(twos[1]));
        }
        let shift = 2 * high.bits() / 3;
        pair = reduce_leading(&pair, shift, budget)?.map_or(pair, |reduction| reduction.pair);
        pair.sort();
        pair[1] = &pair[1] % &pair[0];
    }
}

/// Two remainders, the larger first, from just before the middle of Euclid's algorithm on `modulus` and a
/// smaller positive `value`. Each comes with what multiplies `value` to it modulo `modulus`.
pub(in crate::algebra) fn halved_with_cofactors(
    modulus: &Int,
    value: &Int,
    budget: &Budget,
) -> Budgeted<[(Int, Int); 2]> {
    let mut remainders = match halve([modulus.clone(), value.clone()], budget)? {
        Some(Reduction { pair: [a, b], rows: [[_, s], [_, t]] }) => [(a, s), (b, t)],
        None => [(modulus.clone(), Int::ZERO), (value.clone(), Int::ONE)],
    };
    remainders.sort_by(|a, b| b.cmp(a));
    Ok(remainders)
}

fn bits(pair: &Pair) -> usize {
    pair[0].bits().max(pair[1].bits())
}

fn dot(row: &Pair, column: [&Int; 2]) -> Int {
    &row[0] * column[0] + &(&row[1] * column[1])
}

/// Does to the whole numbers what halves their bits from `shift` up.
fn reduce_leading<M: Meter>(pair: &Pair, shift: usize, budget: &M) -> Result<Option<Reduction>, M::Stop> {
    let leading = pair.each_ref().map(|number| number >> shift);
    let Some(Reduction { pair: reduced, rows }) = halve(leading, budget)? else { return Ok(None) };
    let [a, b] = pair.each_ref().map(|number| number.low_bits(shift));
    let pair = [0, 1].map(|side| dot(&rows[side], [&a, &b]) + &(&reduced[side] << shift));
    Ok(Some(Reduction { pair, rows }))
}

/// Subtracts the numbers from each other for as long as both keep over half their bits; `None` if that
/// allows no step.
fn halve<M: Meter>(mut pair: Pair, budget: &M) -> Result<Option<Reduction>, M::Stop> {
    let length = bits(&pair);
    let kept = length / 2 + 1;
    budget.spend(100 + length / 4)?;
    if length <= NATIVE_BITS {
        return Ok(halve_natively(&pair, kept));
    }
    let mut rows: Option<[Pair; 2]> = None;
    while pair.iter().all(|number| number.bits() > kept) && (&pair[0] - &pair[1]).abs().bits() > kept {
        let leading = (2 * (bits(&pair) - kept) - 1).min((length / 2).max(NATIVE_BITS));
        let step = reduce_leading(&pair, bits(&pair) - leading, budget)?;
        let step = step.unwrap_or_else(|| divide(&pair, kept));
        budget.settle()?;
        pair = step.pair;
        rows = Some(match rows {
            None => step.rows,
            Some([upper, lower]) => {
                step.rows.map(|row| [0, 1].map(|column| dot(&row, [&upper[column], &lower[column]])))
            }
        });
    }
    Ok(rows.map(|rows| Reduction { pair, rows }))
}

/// Takes the smaller number from the larger as often as leaves it more than `kept` bits.
fn divide(pair: &Pair, kept: usize) -> Reduction {
    let high = usize::from(pair[0] < pair[1]);
    let quotient = (&pair[high] - &(&Int::ONE << kept)) / &pair[1 - high];
    let mut step = Reduction { pair: pair.clone(), rows: [[Int::ONE, Int::ZERO], [Int::ZERO, Int::ONE]] };
    step.pair[high] -= &(&quotient * &pair[1 - high]);
    step.rows[high][1 - high] = -&quotient;
    step
}

fn halve_natively(pair: &Pair, kept: usize) -> Option<Reduction> {
    let (mut pair, least) = ([pair[0].to_u128()?, pair[1].to_u128()?], 1 << kept);
    let (original, mut rows) = (pair, [[1i64, 0], [0, 1]]);
    while pair[0].min(pair[1]) >= least && pair[0].abs_diff(pair[1]) >= least {
        let high = usize::from(pair[0] < pair[1]);
        let quotient = (pair[high] - least) / pair[1 - high];
        pair[high] -= quotient * pair[1 - high];
        rows[high] = [0, 1].map(|column| rows[high][column] - quotient as i64 * rows[1 - high][column]);
    }
    (pair != original).then(|| Reduction {
        pair: pair.map(|number| Int::from(number as i128)),
        rows: rows.map(|row| row.map(Int::from)),
    })
}

#[cfg(test)]
mod tests {
    use dashu_int::UBig;

    use super::*;
    use crate::budget::{Limits, Reason};

    fn random(rng: &mut fastrand::Rng, words: usize) -> Int {
        IBig::from(UBig::from_words(&Vec::from_iter((0..words).map(|_| rng.u64(1..))))).into()
    }

    #[test]
    fn halving_keeps_the_gcd_and_just_over_half_the_bits() {
        let mut rng = fastrand::Rng::with_seed(1);
        for words in (1..60).cycle().take(600) {
            let original = [random(&mut rng, words), &random(&mut rng, words) >> rng.usize(..8 * words)];
            let Reduction { pair, rows } = halve(original.clone(), &Budget::unlimited()).unwrap().unwrap();
            assert_eq!(pair, rows.each_ref().map(|row| dot(row, original.each_ref())));
            assert_eq!(&rows[0][0] * &rows[1][1] - &(&rows[0][1] * &rows[1][0]), Int::ONE);
            let least = &Int::ONE << (bits(&original) / 2 + 1);
            assert!(pair.iter().all(|number| *number >= least) && (&pair[0] - &pair[1]).abs() < least);
        }
    }

    #[test]
    fn long_gcds_agree_with_lehmer() {
        let mut rng = fastrand::Rng::with_seed(2);
        let [a, b, short, common] = [3000, 2900, 3, 2100].map(|words| random(&mut rng, words));
        let ones = |bits: usize| (&Int::ONE << bits) - &Int::ONE;
        let table = [
            (&a * &short, &-&b * &short),
            (&a * &common, &short * &common),
            (&(&a * &common) << 70, &(&b * &common) << 200_000),
            (a.clone(), a.clone()),
            (a.clone(), &a + &short),
            (a.clone(), &Int::ONE << 300_000),
            (ones(210_000), ones(330_000)),
        ];
        for (row, (a, b)) in table.iter().enumerate() {
            assert!(a.gcd(b) == IBig::from(a.to_big().gcd(&b.to_big())).into(), "row {row}");
        }
    }

    #[test]
    fn a_long_gcd_stops_part_way() {
        let mut rng = fastrand::Rng::with_seed(3);
        let [a, b] = [30_000; 2].map(|words| random(&mut rng, words));
        let budget = Budget::new(&Limits { steps: Some(1_000_000), ..Limits::default() });
        assert!(a.gcd_within(&b, &budget) == Err(Reason::Steps));
        assert!(budget.spent() < 2_000_000);
    }
}
