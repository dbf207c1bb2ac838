//! The two operations of every hot loop, in portable code and in vector instructions.

pub(crate) const LANES: usize = 8;

/// One residue for each prime, in Montgomery form: `x` is stored as `x * 2^32`, so zero is zero.
pub(crate) type Lanes = [u32; LANES];
pub(crate) const ZERO: Lanes = [0; LANES];

/// An unreduced sum of products in each lane, below `prime * 2^32`. The order of the words is the unit's.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Sum([u64; LANES]);

impl Sum {
    /// A sum that has been added to may be zero modulo the primes without being blank.
    #[inline(always)]
    pub(crate) fn is_blank(&self) -> bool {
        self.0.iter().fold(0, |bits, word| bits | word) == 0
    }
}

pub(super) trait Unit: Copy {
    /// `sum + a * b`. The lanes of `a` may have 32 bits.
    fn mul_add(self, sum: Sum, a: Lanes, b: Lanes) -> Sum;
    /// Montgomery's reduction.
    fn reduce(self, sum: Sum) -> Lanes;

    #[inline(always)]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        self.reduce(self.mul_add(Sum::default(), a, b))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Portable {
    pub(super) primes: Lanes,
    /// The inverses of the primes modulo 2^32.
    pub(super) inverses: Lanes,
}

impl Unit for Portable {
    #[inline(always)]
    fn mul_add(self, sum: Sum, a: Lanes, b: Lanes) -> Sum {
        Sum(std::array::from_fn(|lane| {
            let total = sum.0[lane] + u64::from(a[lane]) * u64::from(b[lane]);
            total.min(total.wrapping_sub(u64::from(self.primes[lane]) << 32))
        }))
    }

    #[inline(always)]
    fn reduce(self, sum: Sum) -> Lanes {
        std::array::from_fn(|lane| {
            let (word, prime) = (sum.0[lane], self.primes[lane]);
            let multiple = u64::from((word as u32).wrapping_mul(self.inverses[lane])) * u64::from(prime);
            let difference = ((word >> 32) as u32).wrapping_sub((multiple >> 32) as u32);
            difference.min(difference.wrapping_add(prime))
        })
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2 {
    use std::arch::x86_64::__m256i;

    use pulp::cast;
    use pulp::x86::V3;

    use super::{Lanes, Portable, Sum, Unit};

    /// A sum has its even lanes in one register and its odd lanes in another.
    #[derive(Clone, Copy)]
    pub(crate) struct Avx2(pub(crate) V3, pub(in super::super) Portable);

    impl Avx2 {
        /// The even and the odd lanes, each in the low halves of words.
        #[inline(always)]
        fn split(self, lanes: Lanes) -> [__m256i; 2] {
            [cast(lanes), self.0.avx2._mm256_srli_epi64::<32>(cast(lanes))]
        }

        #[inline(always)]
        fn mul_add_half(self, sum: __m256i, a: __m256i, b: __m256i, primes: __m256i) -> __m256i {
            let simd = self.0.avx2;
            let total = simd._mm256_add_epi64(sum, simd._mm256_mul_epu32(a, b));
            // Only the high halves change, so 32-bit instructions can take the prime off them.
            simd._mm256_min_epu32(total, simd._mm256_sub_epi32(total, simd._mm256_slli_epi64::<32>(primes)))
        }

        #[inline(always)]
        fn reduce_half(self, sum: __m256i, primes: __m256i, inverses: __m256i) -> __m256i {
            let simd = self.0.avx2;
            simd._mm256_sub_epi32(sum, simd._mm256_mul_epu32(simd._mm256_mul_epu32(sum, inverses), primes))
        }
    }

    impl Unit for Avx2 {
        #[inline(always)]
        fn mul_add(self, sum: Sum, a: Lanes, b: Lanes) -> Sum {
            let sum: [__m256i; 2] = cast(sum.0);
            let (a, b, primes) = (self.split(a), self.split(b), self.split(self.1.primes));
            Sum(cast([
                self.mul_add_half(sum[0], a[0], b[0], primes[0]),
                self.mul_add_half(sum[1], a[1], b[1], primes[1]),
            ]))
        }

        #[inline(always)]
        fn reduce(self, sum: Sum) -> Lanes {
            let (simd, sum): (_, [__m256i; 2]) = (self.0.avx2, cast(sum.0));
            let (primes, inverses) = (self.split(self.1.primes), self.split(self.1.inverses));
            let even = simd._mm256_srli_epi64::<32>(self.reduce_half(sum[0], primes[0], inverses[0]));
            let odd = self.reduce_half(sum[1], primes[1], inverses[1]);
            let difference = simd._mm256_blend_epi32::<0b1010_1010>(even, odd);
            cast(simd._mm256_min_epu32(difference, simd._mm256_add_epi32(difference, primes[0])))
        }
    }
}
