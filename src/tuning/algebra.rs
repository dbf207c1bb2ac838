//! The tuning constants of `algebra/`.

pub(crate) mod elimination_gcd {
    /// From this many variables on, lifting makes sparse operands much denser.
    pub(crate) const MANY_VARS: usize = 6;
    /// The most that a pseudo-remainder may cost before lifting takes over.
    pub(crate) const MAX_REMAINDER_STEPS: usize = 200_000;
}

pub(crate) mod elimination_groebner {
    /// Beyond this many steps, F4 modulo primes repays the cost of lifting and proving its result.
    pub(crate) const BUCHBERGER_STEPS: u64 = 100_000;
}

pub(crate) mod elimination_interpolation {
    /// A larger grid would take too much memory.
    pub(crate) const MAX_POINTS: usize = 1 << 22;
    /// The most entries in the operands' dense image, and the most products in one determinant, which cannot stop.
    pub(crate) const MAX_DENSE_SIZE: usize = 1 << 23;
    /// A smaller grid is not worth a search for ways to shrink it.
    pub(crate) const FEW_POINTS: usize = 64;
    /// With more variables than this, every grid is too large.
    pub(crate) const MAX_VARS: usize = 14;
    /// With more than this, the search for relations among their exponents can cost more than the resultant.
    pub(crate) const MAX_RELATED_VARS: usize = 8;
    /// This many determinants share one inversion.
    pub(crate) const BATCH: usize = 256;
}

pub(crate) mod elimination_resultant {
    /// The degree from which a chain counts as long.
    pub(crate) const LONG_CHAIN: usize = 7;
}

pub(crate) mod factor_univariate {
    /// With more modular factors than this, lattice reduction beats trying their subsets.
    pub(crate) const MAX_FACTORS_FOR_SUBSETS: usize = 12;
    /// How many primes may show that a number is not a power.
    pub(crate) const POWER_TESTS: usize = 8;
    /// Below this degree, factoring is too quick to be worth avoiding.
    pub(crate) const SIFTED_DEGREE: usize = 12;
}

pub(crate) mod groebner_quotient {
    /// How many branches the search for a larger independent set may take.
    pub(crate) const INDEPENDENCE_BRANCHES: usize = 2000;
}

pub(crate) mod modular_lanes_lifting {
    /// With fewer rings, leaving some out saves nothing.
    pub(crate) const MANY_RINGS: usize = 6;
}

pub(crate) mod modular_lanes_remainders {
    /// Up to this many rings are combined by a flat sum.
    pub(crate) const LEAF_RINGS: usize = 8;
}

pub(crate) mod modular_lanes_spread {
    /// Shorter work is over before a thread has started.
    pub(crate) const THREAD_STEPS: u64 = 30_000;
}

pub(crate) mod numbers_gcd {
    /// Up to this length Lehmer's algorithm is faster, and is over within milliseconds.
    pub(crate) const LEHMER_WORDS: usize = 2048;
}

pub(crate) mod polynomials_accumulator {
    /// Above this length the subquadratic product repays its allocation.
    pub(crate) const SCHOOLBOOK_WORDS: usize = 24;
}

pub(crate) mod polynomials_product {
    /// Up to this many products of terms, packing costs more than it saves.
    pub(crate) const FEW_PRODUCTS: usize = 12;
    /// From this many on, the table of their sums may outgrow the processor's cache.
    pub(crate) const MANY_PRODUCTS: usize = 1 << 17;
    /// Runs of terms are multiplied apart only if they are this long on average.
    pub(crate) const RUN_TERMS: usize = 16;
    /// A longer list of pairs of runs would itself be slow to go through.
    pub(crate) const MAX_RUN_PAIRS: usize = 1 << 18;
}

pub(crate) mod real_algebraic {
    /// The bits behind the point at which a comparison starts, once doubles have failed.
    pub(crate) const FIRST_SCALE: isize = 64;
}

pub(crate) mod real_element {
    /// Fractions up to this length are looked for when an element is made.
    pub(crate) const SHORT_FRACTION_BITS: usize = 36;
    /// Up to this height, digits tell whether a number is rational.
    pub(crate) const MAX_HEIGHT_BITS: usize = 1 << 16;
    /// An element with longer coefficients gets its minimal polynomial.
    pub(crate) const MAX_COEFFICIENT_BITS: usize = 1 << 12;
    /// What cancelling a common factor may cost for each term.
    pub(crate) const CANCELLING_STEPS: u64 = 2_000;
}

pub(crate) mod real_evaluate {
    /// Up to this many bits, computing digits is cheaper than trying algebra first.
    pub(crate) const CHEAP_BITS: usize = 256;
}

pub(crate) mod real_expansion {
    /// Beyond these, minimal polynomials are likely the shorter way to name the coordinates.
    pub(crate) const MAX_TERMS: usize = 20_000;
    pub(crate) const MAX_TERM_PRODUCTS: usize = 1 << 21;
    pub(crate) const MAX_DEGREE: u32 = 1 << 10;
}

pub(crate) mod real_fibre {
    /// From this degree on, it pays to look for a proof that a norm needs no factoring.
    pub(crate) const COSTLY_DEGREE: usize = 32;
}

pub(crate) mod real_generator {
    /// The precision of the first ball for a number.
    pub(crate) const FIRST_PRECISION: usize = 80;
    /// Numbers from unrelated fields are compared to this precision before their minimal polynomials are found.
    pub(crate) const UNRELATED_PRECISION: usize = 16 * FIRST_PRECISION;
}

pub(crate) mod real_isolate {
    /// From this degree on, floating point is faster than integers.
    pub(crate) const FLOATING_DEGREE: usize = 24;
}

pub(crate) mod real_range {
    /// A power takes one product for each unit of its exponent, and a higher one counts its own cost.
    pub(crate) const LONG_EXPONENT: u32 = 256;
}

pub(crate) mod real_rolle {
    /// Up to this degree a norm is cheap, and gives minimal polynomials.
    pub(crate) const MAX_NORM_DEGREE: usize = 32;
    /// A higher degree has too many derivatives.
    pub(crate) const MAX_DEGREE: u32 = 48;
    /// Over taller towers the roots get minimal polynomials, which bounds the depth of every recursion.
    pub(crate) const MAX_LEVEL: usize = 24;
}

pub(crate) mod real_tower {
    /// Longer ancestries are forgotten, which bounds the memory that a number holds on to.
    pub(crate) const MAX_DEPTH: usize = 24;
    /// For independent radicals, about one prime in the degree of their field shows the last equation irreducible.
    pub(crate) const PRIMES_PER_DEGREE: usize = 8;
}

pub(crate) mod real_vanishing {
    /// Shorter factors are multiplied by the schoolbook method.
    pub(crate) const KARATSUBA_LENGTH: usize = 96;
}
