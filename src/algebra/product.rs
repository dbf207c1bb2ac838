//! Products and exact quotients of sparse polynomials, with exponents packed into a word for the occasion.

use std::collections::BinaryHeap;
use std::hash::Hash;

use smallvec::SmallVec;

use super::accumulator::{NarrowSums, Sums, WideSums, product_steps};
use super::{Int, Monomial, Poly, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;

/// Up to this many products of terms, packing costs more than it saves.
const FEW_PRODUCTS: usize = 12;

/// An encoding of monomials that keeps their order.
trait Packing {
    type Key: Clone + Ord + Hash;
    fn pack(&self, monomial: &Monomial) -> Self::Key;
    fn unpack(&self, key: &Self::Key) -> Monomial;
    fn times(a: &Self::Key, b: &Self::Key) -> Self::Key;
}

/// For each variable, highest first, the position and mask of its bits in a word.
struct BitFields(SmallVec<[(Var, u32, u64); 8]>);

impl BitFields {
    /// Room for every divisor of `ceiling`, if a word has it.
    fn new(ceiling: &Monomial) -> Option<Self> {
        let mut free = u64::BITS;
        let fields = ceiling.powers().iter().map(|&(var, degree)| {
            let width = degree.ilog2() + 1;
            free = free.checked_sub(width)?;
            Some((var, free, (1 << width) - 1))
        });
        fields.collect::<Option<_>>().map(BitFields)
    }
}

impl Packing for BitFields {
    type Key = u64;

    fn pack(&self, monomial: &Monomial) -> u64 {
        let mut fields = self.0.iter();
        let mut place =
            |&(var, degree): &(Var, u32)| Some(u64::from(degree) << fields.find(|field| field.0 == var)?.1);
        monomial.powers().iter().filter_map(&mut place).sum()
    }

    fn unpack(&self, key: &u64) -> Monomial {
        Monomial::from_descending(
            self.0.iter().map(|&(var, shift, mask)| (var, (key >> shift & mask) as u32)),
        )
    }

    #[inline]
    fn times(a: &u64, b: &u64) -> u64 {
        a + b
    }
}

/// For exponents that do not fit a word.
struct Unpacked;

impl Packing for Unpacked {
    type Key = Monomial;

    fn pack(&self, monomial: &Monomial) -> Monomial {
        monomial.clone()
    }

    fn unpack(&self, key: &Monomial) -> Monomial {
        key.clone()
    }

    fn times(a: &Monomial, b: &Monomial) -> Monomial {
        a.times(b)
    }
}

fn packed<'a, P: Packing>(packing: &P, terms: &'a [(Monomial, Int)]) -> Vec<(P::Key, &'a Int)> {
    terms.iter().map(|(monomial, value)| (packing.pack(monomial), value)).collect()
}

impl Poly {
    /// The sum of the products of the pairs.
    pub(crate) fn sum_of_products(pairs: &[(&Poly, &Poly)], budget: &Budget) -> Budgeted<Poly> {
        let count: usize = pairs.iter().map(|(a, b)| a.terms().len() * b.terms().len()).sum();
        if count <= FEW_PRODUCTS {
            let mut terms = Vec::with_capacity(count);
            for (a, b) in pairs {
                for (left, right) in
                    a.terms().iter().flat_map(|left| b.terms().iter().map(move |right| (left, right)))
                {
                    budget.spend(4 + product_steps(left.1.bits(), right.1.bits()))?;
                    terms.push((left.0.times(&right.0), &left.1 * &right.1));
                }
            }
            return Ok(Poly::from_terms(terms));
        }
        let (mut ceiling, mut bits, mut one_word) = (Monomial::default(), 0, true);
        for (a, b) in pairs {
            let (a_bits, b_bits) = (a.height_bits(), b.height_bits());
            ceiling.raise_to(&a.degrees().times(&b.degrees()));
            bits = bits.max(a_bits + b_bits + count.ilog2() as usize + 1);
            one_word &= a_bits.max(b_bits) < 64;
        }
        match BitFields::new(&ceiling) {
            Some(fields) if one_word && bits <= NarrowSums::BITS => {
                multiply::<_, NarrowSums>(&fields, pairs, bits, budget)
            }
            Some(fields) => multiply::<_, WideSums>(&fields, pairs, bits, budget),
            None => multiply::<_, WideSums>(&Unpacked, pairs, bits, budget),
        }
    }
}

fn multiply<P: Packing, S: Sums>(
    packing: &P,
    pairs: &[(&Poly, &Poly)],
    bits: usize,
    budget: &Budget,
) -> Budgeted<Poly> {
    let longest = pairs.iter().map(|(a, b)| a.terms().len() + b.terms().len()).max().unwrap_or(0);
    let mut slots = Map::with_capacity_and_hasher(2 * longest, Default::default());
    let mut sums = S::with_capacity(bits);
    for (a, b) in pairs {
        let (row, row_bits) = (packed(packing, b.terms()), b.height_bits());
        for (monomial, factor) in a.terms() {
            let (key, known) = (packing.pack(monomial), slots.len());
            for (other, value) in &row {
                let slot = *slots.entry(P::times(&key, other)).or_insert_with(|| sums.open());
                sums.add_product(slot, factor, value);
            }
            budget.spend(
                2 + row.len() * product_steps(factor.bits(), row_bits)
                    + (slots.len() - known) * (8 + bits / 64),
            )?;
        }
    }
    let mut slots: Vec<_> = slots.into_iter().collect();
    slots.sort_unstable_by(|a, b| b.0.cmp(&a.0));
    let mut terms = Vec::with_capacity(slots.len());
    for (key, slot) in slots {
        budget.spend(4 + bits / 64)?;
        let value = sums.value(slot);
        if !value.is_zero() {
            terms.push((packing.unpack(&key), value));
        }
    }
    Ok(Poly::from_descending(terms))
}

/// The quotient, if `divisor` divides `dividend` over the integers.
pub(crate) fn divide_exactly(dividend: &Poly, divisor: &Poly, budget: &Budget) -> Budgeted<Option<Poly>> {
    let (Some(last), Some(divisor_last)) = (dividend.terms().last(), divisor.terms().last()) else {
        return Ok((!divisor.is_zero()).then_some(Poly::ZERO));
    };
    if divisor.terms().len() == 1 {
        budget.spend(
            dividend.terms().len() * (3 + product_steps(dividend.height_bits(), divisor_last.1.bits())),
        )?;
        let terms = dividend.terms().iter().map(|term| divide_term(term, divisor_last));
        return Ok(terms.collect::<Option<_>>().map(Poly::from_descending));
    }
    budget.spend(2 * (dividend.terms().len() + divisor.terms().len()))?;
    let degrees = dividend.degrees();
    let (Some(ceiling), Some(_)) = (degrees.divide(&divisor.degrees()), divide_term(last, divisor_last))
    else {
        return Ok(None);
    };
    let (height, divisor_height) = (dividend.height_bits(), divisor.height_bits());
    let mut division = Division { dividend, divisor, ceiling, quotient_bits: height.max(63) };
    let fields = BitFields::new(&degrees);
    loop {
        let bits = division.quotient_bits + divisor_height + divisor.terms().len().ilog2() as usize + 1;
        let outcome = match &fields {
            Some(fields) if division.quotient_bits < 64 && bits <= NarrowSums::BITS => {
                division.run::<_, NarrowSums>(fields, bits, budget)
            }
            Some(fields) => division.run::<_, WideSums>(fields, bits, budget),
            None => division.run::<_, WideSums>(&Unpacked, bits, budget),
        };
        match outcome? {
            Outcome::Quotient(quotient) => return Ok(Some(quotient)),
            Outcome::Inexact => return Ok(None),
            Outcome::TooWide => division.quotient_bits *= 2,
        }
    }
}

fn divide_term(term: &(Monomial, Int), divisor: &(Monomial, Int)) -> Option<(Monomial, Int)> {
    Some((term.0.divide(&divisor.0)?, term.1.divide_exactly(&divisor.1)?))
}

struct Division<'a> {
    dividend: &'a Poly,
    divisor: &'a Poly,
    /// Every monomial of an exact quotient divides this.
    ceiling: Monomial,
    /// A guess at the size of the quotient's coefficients.
    quotient_bits: usize,
}

enum Outcome {
    Quotient(Poly),
    Inexact,
    TooWide,
}

impl Division<'_> {
    /// Finds the quotient's terms from the top, keeping their products with the divisor's tail in `sums`.
    fn run<P: Packing, S: Sums>(&self, packing: &P, bits: usize, budget: &Budget) -> Budgeted<Outcome> {
        let (leading, tail) = (&self.divisor.terms()[0], packed(packing, &self.divisor.terms()[1..]));
        let tail_bits = self.divisor.height_bits();
        let mut given = packed(packing, self.dividend.terms()).into_iter().peekable();
        let mut slots = Map::with_capacity_and_hasher(given.len(), Default::default());
        let (mut sums, mut pending, mut quotient) = (S::with_capacity(bits), BinaryHeap::new(), Vec::new());
        while let Some(key) = given.peek().map(|term| &term.0).max(pending.peek()).cloned() {
            budget.spend(8 + bits / 64)?;
            let mut value = given.next_if(|term| term.0 == key).map_or(Int::ZERO, |term| term.1.clone());
            if pending.peek() == Some(&key) {
                pending.pop();
                value -= &sums.value(slots[&key]);
            }
            if value.is_zero() {
                continue;
            }
            let term = divide_term(&(packing.unpack(&key), value), leading);
            let Some((monomial, factor)) = term.filter(|term| term.0.divides(&self.ceiling)) else {
                return Ok(Outcome::Inexact);
            };
            if factor.bits() > self.quotient_bits {
                return Ok(Outcome::TooWide);
            }
            budget.spend(tail.len() * product_steps(factor.bits(), tail_bits))?;
            let key = packing.pack(&monomial);
            for (other, value) in &tail {
                let slot = *slots.entry(P::times(&key, other)).or_insert_with_key(|product| {
                    pending.push(product.clone());
                    sums.open()
                });
                sums.add_product(slot, &factor, value);
            }
            quotient.push((monomial, factor));
        }
        Ok(Outcome::Quotient(Poly::from_descending(quotient)))
    }
}
