//! From residues to fractions: Chinese remaindering along a product tree, and Wang's rational reconstruction.

use std::ops::Range;

use dashu_int::{IBig, UBig};

use super::{LANES, Lanes, RING_BITS, Ring};
use crate::algebra::cost::long_product_steps;
use crate::algebra::half_gcd::halved_with_cofactors;
use crate::algebra::{Int, check_bits};
use crate::budget::{Budget, Budgeted};

/// A value is believed if it leaves this many bits of the modulus unused.
const MARGIN_BITS: usize = 48;
/// Up to this many rings are combined by a flat sum.
const LEAF_RINGS: usize = 8;

/// Rationals over one positive denominator.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fractions {
    pub(crate) numerators: Vec<Int>,
    pub(crate) denominator: Int,
}

impl Fractions {
    /// Adds a multiple of some integers.
    pub(crate) fn add_multiple(&mut self, integers: &[Int], factor: &Int, budget: &Budget) -> Budgeted<()> {
        let factor = factor * &self.denominator;
        for (own, integer) in self.numerators.iter_mut().zip(integers) {
            budget.spend(if integer.is_zero() {
                1
            } else {
                long_product_steps(integer.bits(), factor.bits())
            })?;
            check_bits(integer.bits() + factor.bits())?;
            *own += &(integer * &factor);
        }
        Ok(())
    }

    /// Divides by the gcd of the numerators and the denominator.
    pub(crate) fn cancel(&mut self, budget: &Budget) -> Budgeted<()> {
        let common = Int::gcd_of(self.numerators.iter().chain([&self.denominator]), budget)?;
        if common > Int::ONE {
            for value in self.numerators.iter_mut().chain([&mut self.denominator]) {
                budget.spend(4 * long_product_steps(value.bits(), common.bits()))?;
                *value = &*value / &common;
            }
        }
        Ok(())
    }
}

/// A list of numbers, known modulo the primes of more and more rings.
#[derive(Default)]
pub(crate) struct Images {
    rings: Vec<Ring>,
    residues: Vec<Vec<Lanes>>,
    /// The product tree, and for each prime the inverse of all the others, not in Montgomery form.
    tree: Option<(Tree, Vec<Lanes>)>,
    /// How many rings there were when they last fell short.
    too_few: usize,
}

impl Images {
    pub(crate) fn rings(&self) -> usize {
        self.rings.len()
    }

    /// Whether there are enough new rings since [`Images::fractions`] failed, so that failures cost little.
    pub(crate) fn is_worth_trying(&self) -> bool {
        self.rings.len() > self.too_few + self.too_few / 5
    }

    /// The ring must have primes that are new.
    pub(crate) fn push(&mut self, ring: Ring, residues: Vec<Lanes>) {
        self.rings.push(ring);
        self.residues.push(residues);
        self.tree = None;
    }

    fn prepare(&mut self, budget: &Budget) -> Budgeted<()> {
        if self.tree.is_some() {
            return Ok(());
        }
        check_bits(self.rings.len() * RING_BITS)?;
        let tree = Tree::new(&self.rings, budget)?;
        // Modulo each prime, all but one of the cofactors in this sum vanish.
        let sum = tree.combine(&self.rings, &vec![[1; LANES]; self.rings.len()]);
        let mut weights = Vec::new();
        for ring in &self.rings {
            budget.spend(40 + 2 * sum.words())?;
            let inverse = ring.inverse(ring.residue(&sum)).expect("the primes differ");
            weights.push(ring.mul(inverse, [1; LANES]));
        }
        self.tree = Some((tree, weights));
        Ok(())
    }

    /// The most bits that are needed for integers with the residues at these places.
    pub(crate) fn height_bits(&mut self, mut places: Range<usize>, budget: &Budget) -> Budgeted<usize> {
        if places.is_empty() {
            return Ok(0);
        }
        self.prepare(budget)?;
        let (tree, weights) = self.tree.as_ref().expect("it has been prepared");
        let lift = |place: usize| tree.lift(&self.rings, weights, |ring| self.residues[ring][place], budget);
        places.try_fold(0, |bits, place| Ok(lift(place)?.bits().max(bits)))
    }

    /// The likely fractions with the residues at these places, if the primes suffice. Their denominator is
    /// a multiple of `known`, and a good guess at it saves primes.
    pub(crate) fn fractions(
        &mut self,
        places: Range<usize>,
        known: &Int,
        budget: &Budget,
    ) -> Budgeted<Option<Fractions>> {
        self.prepare(budget)?;
        let (tree, weights) = self.tree.as_ref().expect("it has been prepared");
        let (rings, mut weights) = (&self.rings, weights.clone());
        let include = |weights: &mut [Lanes], factor: &Int| {
            for (ring, weight) in rings.iter().zip(weights) {
                budget.spend(4 + 2 * factor.words())?;
                *weight = ring.mul(*weight, ring.residue(factor));
            }
            Ok(())
        };
        include(&mut weights, known)?;
        let mut fractions = Fractions { numerators: Vec::new(), denominator: known.clone() };
        // A mixture of the values goes first: it has nearly all of the denominator, and fails early.
        budget.spend(rings.len() * (1 + places.len() / 4))?;
        let mixture = |ring: usize| mixture(&rings[ring], &self.residues[ring][places.clone()]);
        for place in std::iter::once(None).chain(places.clone().map(Some)) {
            let residue =
                |ring: usize| place.map_or_else(|| mixture(ring), |place| self.residues[ring][place]);
            let mut numerator = tree.lift(rings, &weights, residue, budget)?;
            if numerator.bits() + MARGIN_BITS > tree.product.bits() {
                let Some((top, factor)) = reconstruct(&numerator, &tree.product, budget)? else {
                    self.too_few = rings.len();
                    return Ok(None);
                };
                include(&mut weights, &factor)?;
                budget.spend(fractions.numerators.len() * long_product_steps(top.bits(), factor.bits()))?;
                fractions.numerators.iter_mut().for_each(|earlier| *earlier *= &factor);
                fractions.denominator *= &factor;
                numerator = top;
            }
            fractions.numerators.extend(place.map(|_| numerator));
        }
        Ok(Some(fractions))
    }
}

/// A combination of the values with small factors, which are the same in every ring.
fn mixture(ring: &Ring, values: &[Lanes]) -> Lanes {
    let mut rng = fastrand::Rng::with_seed(0);
    let factors: Vec<Lanes> = values.iter().map(|_| [rng.u32(1..256); LANES]).collect();
    // The factors are not in Montgomery form, which the last product makes up for.
    ring.mul(ring.dot(factors.iter().zip(values)), ring.residue(&Int::from(1i64 << 32)))
}

/// The products of the primes of some rings, halved again and again.
struct Tree {
    product: Int,
    parts: Parts,
}

enum Parts {
    Halves(Box<[Tree; 2]>),
    /// The words of the product without each two neighbouring primes.
    Cofactors(Vec<Vec<u64>>),
}

impl Tree {
    fn new(rings: &[Ring], budget: &Budget) -> Budgeted<Tree> {
        budget.spend(60 * rings.len())?;
        if rings.len() > LEAF_RINGS {
            let (low, high) = rings.split_at(rings.len() / 2);
            let halves = Box::new([Tree::new(low, budget)?, Tree::new(high, budget)?]);
            return Ok(Tree {
                product: &halves[0].product * &halves[1].product,
                parts: Parts::Halves(halves),
            });
        }
        let primes: Vec<u32> = rings.iter().flat_map(Ring::primes).collect();
        let pairs = primes.chunks_exact(2).map(|pair| u64::from(pair[0]) * u64::from(pair[1]));
        let product = pairs.clone().fold(UBig::ONE, |product, pair| product * pair);
        let cofactors = pairs.map(|pair| (&product / pair).as_words().to_vec()).collect();
        Ok(Tree { product: IBig::from(product).into(), parts: Parts::Cofactors(cofactors) })
    }

    /// The sum of each digit times the product of all the primes but its own.
    fn combine(&self, rings: &[Ring], digits: &[Lanes]) -> Int {
        let cofactors = match &self.parts {
            Parts::Cofactors(cofactors) => cofactors,
            Parts::Halves(halves) => {
                let middle = rings.len() / 2;
                let low = halves[0].combine(&rings[..middle], &digits[..middle]) * &halves[1].product;
                return low + &(halves[1].combine(&rings[middle..], &digits[middle..]) * &halves[0].product);
            }
        };
        let mut words = [0u64; LEAF_RINGS * LANES / 2 + 2];
        for (index, cofactor) in cofactors.iter().enumerate() {
            let (ring, lane) = (2 * index / LANES, 2 * index % LANES);
            let (primes, digits) = (rings[ring].primes(), digits[ring]);
            let cross = |a: usize, b: usize| u64::from(digits[a]) * u64::from(primes[b]);
            let (factor, mut carry) = (cross(lane, lane + 1) + cross(lane + 1, lane), 0);
            let (low, high) = words.split_at_mut(cofactor.len());
            for (word, &part) in low.iter_mut().zip(cofactor) {
                (*word, carry) = part.carrying_mul_add(factor, *word, carry);
            }
            let overflow;
            (high[0], overflow) = high[0].overflowing_add(carry);
            high[1] += u64::from(overflow);
        }
        IBig::from(UBig::from_words(&words[..cofactors.len() + 2])).into()
    }

    fn lift(
        &self,
        rings: &[Ring],
        weights: &[Lanes],
        residue: impl Fn(usize) -> Lanes,
        budget: &Budget,
    ) -> Budgeted<Int> {
        let bits = self.product.bits();
        budget.spend(12 + 10 * rings.len() + long_product_steps(bits, bits) / 2)?;
        let digit = |(index, ring): (usize, &Ring)| ring.mul(residue(index), weights[index]);
        let digits: Vec<Lanes> = rings.iter().enumerate().map(digit).collect();
        let value = self.combine(rings, &digits) % &self.product;
        let negative = &value - &self.product;
        Ok(if negative.bits() < value.bits() { negative } else { value })
    }
}

/// A numerator and a positive denominator whose quotient is `value` modulo `modulus`, if short ones exist.
fn reconstruct(value: &Int, modulus: &Int, budget: &Budget) -> Budgeted<Option<(Int, Int)>> {
    let [mut larger, mut smaller] = halved_with_cofactors(modulus, &value.abs(), budget)?;
    while smaller.0.bits() > modulus.bits() / 2 {
        budget.spend(20 + modulus.words() / 4)?;
        let quotient = &larger.0 / &smaller.0;
        let next = (larger.0 - &(&quotient * &smaller.0), larger.1 - &(&quotient * &smaller.1));
        (larger, smaller) = (smaller, next);
    }
    let (numerator, denominator) = smaller;
    let numerator = if denominator.is_negative() == value.is_negative() { numerator } else { -&numerator };
    let is_short = numerator.bits() + denominator.bits() + MARGIN_BITS <= modulus.bits();
    Ok((is_short && !numerator.is_zero()).then(|| (numerator, denominator.abs())))
}

#[cfg(test)]
mod tests {
    use super::super::Primes;
    use super::*;

    #[test]
    fn fractions_return_once_the_primes_suffice() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::unlimited());
        for words in [0, 1, 2, 5, 20, 70] {
            let mut random = || Int::from(rng.i64(..) | 1).pow(words);
            let (numerators, denominator) = (vec![random(), Int::ZERO, random(), -&random()], random());
            let (mut images, mut primes) = (Images::default(), Primes::default());
            let found = loop {
                let ring = primes.ring().unwrap();
                let mut residues = ring.residues(&numerators);
                ring.scale(&mut residues, ring.inverse(ring.residue(&denominator)).unwrap());
                images.push(ring, residues);
                if let Some(found) = images.fractions(0..4, &Int::ONE, &budget).unwrap() {
                    break found;
                }
            };
            assert!(images.rings() <= 2 + words as usize * 128 / RING_BITS);
            for (own, expected) in found.numerators.iter().zip(&numerators) {
                assert_eq!(own * &denominator, expected * &found.denominator);
            }
        }
    }
}
