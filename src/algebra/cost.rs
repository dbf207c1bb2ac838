//! What arithmetic on long integers costs, in steps of a budget.

/// A product that is added to a sum in place, by the schoolbook method. The sizes are in bits.
pub(super) fn product_steps(a_bits: usize, b_bits: usize) -> usize {
    if a_bits.max(b_bits) < 64 { 1 } else { 2 + (a_bits / 64 + 1) * (b_bits / 64 + 1) / 10 }
}

/// A product that is allocated, and is subquadratic once it is long. The sizes are in bits.
pub(super) fn long_product_steps(a: usize, b: usize) -> usize {
    let (short, long) = (a.min(b) / 64 + 1, a.max(b) / 64 + 1);
    4 + long * short.min(6 * short.isqrt()) / 8
}
