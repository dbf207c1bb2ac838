//! The minimal polynomial of a quotient of two forms, at a root of an irreducible polynomial.
//!
//! Modulo each prime, Newton's identities turn the traces of its powers into the polynomial, and Wang's
//! rational reconstruction guesses the true one. A resultant's bound would prove the guess only after as
//! many times more primes as the degree is high, so it is proved one step of Horner's rule at a time.

use super::vanishing::{Form, Images, product, sum_bits};
use crate::algebra::modular::{Field, Remainders, Residues, large_fields};
use crate::algebra::{Int, UPoly};
use crate::budget::{Budget, Budgeted};

/// A guess is tried once the primes have this many bits to spare.
const SPARE_BITS: usize = 40;

/// The quotient modulo a prime and the irreducible polynomial.
struct Image {
    field: Field,
    modulus: Residues,
    slope: Residues,
    value: Residues,
}

struct Quotient<'a> {
    parts: &'a [Form<'a>; 2],
    modulus: &'a UPoly,
    budget: &'a Budget,
}

/// Primitive, with a positive leading coefficient. `modulus` is primitive too, and the forms have one degree.
pub(super) fn minimal_polynomial(
    parts: &[Form; 2],
    modulus: &UPoly,
    images: &mut Images,
    budget: &Budget,
) -> Budgeted<UPoly> {
    let (quotient, mut fields) = (Quotient { parts, modulus, budget }, large_fields());
    let (mut known, mut next_guess) = (Remainders::new(0), 0);
    loop {
        let image = quotient.next_image(&mut fields, images)?;
        let minimal = image.square_free_characteristic(budget)?;
        // No image has a higher degree than the minimal polynomial, so a multiple of this degree is that.
        if minimal.len() > known.values.len() {
            (known, next_guess) = (Remainders::new(minimal.len()), 0);
        } else if minimal.len() < known.values.len() {
            continue;
        }
        known.include(image.field, &minimal, budget)?;
        if known.modulus.bits() >= next_guess {
            next_guess = known.modulus.bits() + known.modulus.bits() / 8;
            if let Some(guess) = reconstruct(&known, budget)?
                && guess.degree() + 1 == minimal.len()
                && quotient.is_root_of(&guess, images)?
            {
                return Ok(guess);
            }
        }
    }
}

impl Quotient<'_> {
    /// Skips the primes at which the modulus loses its degree, or the divisor has no inverse.
    fn next_image(&self, fields: &mut impl Iterator<Item = Field>, images: &mut Images) -> Budgeted<Image> {
        let budget = self.budget;
        for field in fields.filter(|field| field.residue(self.modulus.leading()) != 0) {
            budget.spend(10 + self.modulus.words() / 3)?;
            let modulus = field.image(self.modulus);
            if let Some(inverse) =
                field.inverse_modulo(&self.parts[1].image(field, images, budget)?, &modulus, budget)?
            {
                let above = field.divide(self.parts[0].image(field, images, budget)?, &modulus, budget)?.1;
                let value = field.product_modulo(&above, &inverse, &modulus, budget)?;
                return Ok(Image { field, slope: field.derivative(&modulus), modulus, value });
            }
        }
        unreachable!("the supply of primes has no end")
    }

    /// Whether `guess` is shown to vanish, as the minimal polynomial is. Its partial sums in Horner's rule are
    /// algebraic integers, so times the derivative of the modulus they are short integer polynomials. A step
    /// from one to the next that holds modulo enough primes is exact: the resultant of its error with the
    /// modulus is too small to be divisible by them all.
    fn is_root_of(&self, guess: &UPoly, images: &mut Images) -> Budgeted<bool> {
        let (budget, degree) = (self.budget, self.modulus.degree());
        let modulus_bits = sum_bits(self.modulus.coefficients());
        let partial_bits = sum_bits(guess.coefficients()) + modulus_bits + degree.ilog2() as usize + 1;
        let error_degree = degree + self.parts[0].length();
        let part_bits = self.parts[0].height_bits().max(self.parts[1].height_bits());
        let error_bits = partial_bits + part_bits + 2 * (error_degree.ilog2() as usize + 2);
        let needed = error_bits + (error_degree * modulus_bits).div_ceil(degree);
        let (mut fields, mut partials, mut bits) = (large_fields(), Vec::new(), 0);
        while bits <= needed {
            let image = self.next_image(&mut fields, images)?;
            bits += image.field.prime().ilog2() as usize;
            partials.push((image, Residues::new()));
        }
        for coefficient in guess.coefficients().iter().rev() {
            let mut whole = Remainders::new(degree);
            for (image, partial) in &mut partials {
                let field = image.field;
                budget.spend(degree * (2 + whole.modulus.bits().min(partial_bits) / 200))?;
                let added = field.scaled(image.slope.clone(), field.neg(field.residue(coefficient)));
                *partial = field.difference(image.times(partial, budget)?, &added);
                let mut padded = partial.clone();
                padded.resize(degree, 0);
                whole.include(field, &padded, budget)?;
            }
            if whole.values.iter().any(|value| value.bits() > partial_bits) {
                return Ok(false);
            }
        }
        Ok(partials.iter().all(|(_, partial)| partial.is_empty()))
    }
}

impl Image {
    fn times(&self, other: &[u64], budget: &Budget) -> Budgeted<Residues> {
        Ok(self.field.divide(product(self.field, &self.value, other, budget)?, &self.modulus, budget)?.1)
    }

    /// The monic product of the distinct factors of the characteristic polynomial.
    fn square_free_characteristic(&self, budget: &Budget) -> Budgeted<Residues> {
        let (field, degree) = (self.field, self.modulus.len() - 1);
        let scale = field.inverse(self.modulus[degree]);
        // By Euler's formula, the trace of a value is the top coefficient of its product with the derivative.
        let (mut power, mut traces, mut descending) = (self.slope.clone(), Vec::new(), vec![field.one()]);
        for count in 1..=degree {
            budget.spend(30 + count / 3)?;
            power = self.times(&power, budget)?;
            traces.push(power.get(degree - 1).map_or(0, |&top| field.mul(top, scale)));
            let pairs = traces.iter().zip(descending.iter().rev());
            let sum = pairs.fold(0, |sum, (&trace, &known)| field.sub(sum, field.mul(trace, known)));
            descending.push(field.mul(sum, field.inverse(field.element(count as u64))));
        }
        descending.reverse();
        let repeated = field.gcd(descending.clone(), field.derivative(&descending), budget)?;
        Ok(field.monic(field.divide(descending, &repeated, budget)?.0))
    }
}

/// The primitive polynomial whose monic multiple has these remainders, if a short one has.
fn reconstruct(known: &Remainders, budget: &Budget) -> Budgeted<Option<UPoly>> {
    let (modulus, bits) = (&known.modulus, known.modulus.bits());
    let scaled = |value: &Int, factor: &Int| {
        budget.spend(10 + modulus.words().pow(2) / 2)?;
        let rest = value * factor % modulus;
        let other = if rest.is_negative() { &rest + modulus } else { &rest - modulus };
        Ok(if other.abs() < rest.abs() { other } else { rest })
    };
    let mut denominator = Int::ONE;
    for value in known.values.iter().rev() {
        let (mut earlier, mut last) =
            ((modulus.clone(), Int::ZERO), (scaled(value, &denominator)?.abs(), Int::ONE));
        if last.0.bits() + SPARE_BITS < bits {
            continue;
        }
        while 2 * last.0.bits() > bits {
            budget.spend(20 + modulus.words())?;
            let quotient = &earlier.0 / &last.0;
            let next = (earlier.0 - &(&quotient * &last.0), earlier.1 + &(&quotient * &last.1));
            (earlier, last) = (last, next);
        }
        denominator *= &last.1;
        if last.0.bits() + last.1.bits() + SPARE_BITS > bits || denominator.bits() + SPARE_BITS > bits {
            return Ok(None);
        }
    }
    let coefficients =
        known.values.iter().map(|value| scaled(value, &denominator)).collect::<Budgeted<_>>()?;
    UPoly::new(coefficients).into_primitive(budget).map(Some)
}
