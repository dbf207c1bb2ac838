//! Products of sparse polynomials.

use super::accumulator::{NarrowSums, Sums, WideSums};
use super::cost::product_steps;
use super::packing::{BitFields, Packing, Unpacked, packed};
use super::sorting::sorted_descending;
use super::{Monomial, Poly, check_bits, check_degree};
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;

/// Up to this many products of terms, packing costs more than it saves.
const FEW_PRODUCTS: usize = 12;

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
                    check_bits(left.1.bits() + right.1.bits())?;
                    budget.spend(4 + product_steps(left.1.bits(), right.1.bits()))?;
                    terms.push((left.0.checked_times(&right.0)?, &left.1 * &right.1));
                }
            }
            return Ok(Poly::from_terms(terms));
        }
        let (mut ceiling, mut bits, mut one_word) = (Monomial::default(), 0, true);
        for (a, b) in pairs {
            let (a_bits, b_bits) = (a.height_bits(), b.height_bits());
            budget.spend((a.terms().len() + b.terms().len()) / 8)?;
            let degrees = a.degrees().times(&b.degrees());
            if check_degree(degrees.wide_total_degree()).is_err() {
                check_degree(u64::from(a.total_degree()) + u64::from(b.total_degree()))?;
            }
            ceiling.raise_to(&degrees);
            bits = bits.max(a_bits + b_bits + count.ilog2() as usize + 1);
            one_word &= a_bits.max(b_bits) < 64;
        }
        check_bits(bits)?;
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
                sums.settle(budget)?;
            }
            budget.spend(
                2 + row.len() * product_steps(factor.bits(), row_bits)
                    + (slots.len() - known) * (8 + bits / 64),
            )?;
        }
    }
    let slots = sorted_descending(slots.into_iter().collect(), budget)?;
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
