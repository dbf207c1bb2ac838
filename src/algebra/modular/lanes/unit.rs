//! The two operations of every hot loop, in portable code and in vector instructions.

pub(crate) const LANES: usize = 8;

/// One residue for each prime, in Montgomery form: `x` is stored as `x * 2^32`, so zero is zero.
pub(crate) type Lanes = [u32; LANES];
pub(crate) const ZERO: Lanes = [0; LANES];

/// An unreduced sum of products in each lane, below `prime * 2^32`. The order of the words is the unit's.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Sum([u64; LANES]);

impl Sum {
    pub(crate) const BLANK: Sum = Sum([0; LANES]);

    /// A sum that has been added to may be zero modulo the primes without being blank.
    #[inline(always)]
    pub(crate) fn is_blank(&self) -> bool {
        let [a, b, c, d, e, f, g, h] = self.0;
        a | b | c | d | e | f | g | h == 0
    }
}

pub(super) trait Unit: Copy {
    /// `sum + a * b`. The lanes of `a` may have 32 bits.
    fn mul_add(self, sum: Sum, a: Lanes, b: Lanes) -> Sum;
    /// `sum + a * b + c * d`, for residues.
    #[inline(always)]
    fn mul_add_twice(self, sum: Sum, (a, b): (Lanes, Lanes), (c, d): (Lanes, Lanes)) -> Sum {
        self.mul_add(self.mul_add(sum, a, b), c, d)
    }

    /// Montgomery's reduction.
    fn reduce(self, sum: Sum) -> Lanes;

    #[inline(always)]
    fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        self.reduce(self.mul_add(Sum::BLANK, a, b))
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
        fn plus_product(self, sum: Sum, a: Lanes, b: Lanes) -> Sum {
            let (simd, sum): (_, [__m256i; 2]) = (self.0.avx2, cast(sum.0));
            let (a, b) = (self.split(a), self.split(b));
            let even = simd._mm256_add_epi64(sum[0], simd._mm256_mul_epu32(a[0], b[0]));
            Sum(cast([even, simd._mm256_add_epi64(sum[1], simd._mm256_mul_epu32(a[1], b[1]))]))
        }

        /// Takes `prime * 2^32` off a sum below twice that. Only the high halves of the words change.
        #[inline(always)]
        fn lowered(self, sum: Sum) -> Sum {
            let (simd, sum): (_, [__m256i; 2]) = (self.0.avx2, cast(sum.0));
            let primes = self.split(self.1.primes);
            let even = simd._mm256_sub_epi32(sum[0], simd._mm256_slli_epi64::<32>(primes[0]));
            let odd = simd._mm256_sub_epi32(sum[1], simd._mm256_slli_epi64::<32>(primes[1]));
            Sum(cast([simd._mm256_min_epu32(sum[0], even), simd._mm256_min_epu32(sum[1], odd)]))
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
            self.lowered(self.plus_product(sum, a, b))
        }

        #[inline(always)]
        fn mul_add_twice(self, sum: Sum, (a, b): (Lanes, Lanes), (c, d): (Lanes, Lanes)) -> Sum {
            self.lowered(self.plus_product(self.plus_product(sum, a, b), c, d))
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
