//! At which roots of a parametrisation's modulus a polynomial in its coordinates is zero.
//!
//! Substituting the coordinates and clearing denominators gives an integer polynomial in the parameter,
//! which is too long to write down. Its gcd with the modulus is found modulo primes, as by Brown, and
//! proved by rebuilding the cofactor until the product of the primes exceeds both sides.

use crate::algebra::modular::{Field, Remainders, Residues, large_fields, trimmed};
use crate::algebra::{Int, Monomial, Parametrisation, Poly, UPoly, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;
use crate::tuning::algebra::real_vanishing::KARATSUBA_LENGTH;

/// A polynomial in which `Var(i)` is the `i`th coordinate, as a form in the numerators and the denominator.
pub(super) struct Form<'a> {
    parametrisation: &'a Parametrisation,
    /// With the scales multiplied out.
    poly: Poly,
    degree: u32,
}

/// The images of a parametrisation's polynomials, by prime and coordinate, where `None` is the denominator.
pub(super) type Images = Map<(u64, Option<Var>), Residues>;

/// The powers of those images that one evaluation has needed.
struct Powers<'a> {
    parametrisation: &'a Parametrisation,
    field: Field,
    images: &'a mut Images,
    known: Map<(Option<Var>, u32), Residues>,
}

impl<'a> Form<'a> {
    /// The polynomials, all times the same positive integer and the same power of the denominator.
    pub(super) fn of<const N: usize>(
        polys: &[Poly; N],
        parametrisation: &'a Parametrisation,
        budget: &Budget,
    ) -> Budgeted<[Self; N]> {
        let scale_of = |monomial: &Monomial| {
            monomial.powers().iter().try_fold(Int::ONE, |product, &(var, exponent)| {
                Ok(product * &parametrisation.coordinates[var.index()].scale.checked_pow(exponent)?)
            })
        };
        let mut common = Int::ONE;
        for (monomial, _) in polys.iter().flat_map(Poly::terms) {
            budget.spend(20 + 8 * common.words())?;
            common = common.lcm_within(&scale_of(monomial)?, budget)?;
        }
        let degree = polys.iter().map(Poly::total_degree).max().unwrap_or(0);
        let mut forms = [(); N].map(|()| Form { parametrisation, poly: Poly::ZERO, degree });
        for (form, poly) in forms.iter_mut().zip(polys) {
            let terms = poly.terms().iter().map(|(monomial, value)| {
                budget.settle()?;
                Ok((monomial.clone(), &common / &scale_of(monomial)? * value))
            });
            form.poly = Poly::from_terms(terms.collect::<Budgeted<Vec<_>>>()?);
        }
        Ok(forms)
    }

    /// At least the number of coefficients of the polynomial in the parameter.
    pub(super) fn length(&self) -> usize {
        let Parametrisation { denominator, coordinates, .. } = self.parametrisation;
        let longest =
            coordinates.iter().map(|each| each.numerator.degree()).fold(denominator.degree(), usize::max);
        longest * self.degree as usize + 1
    }

    /// Two to this power exceeds every coefficient of the polynomial in the parameter.
    pub(super) fn height_bits(&self) -> usize {
        let below = sum_bits(self.parametrisation.denominator.coefficients());
        let above: Vec<_> = self
            .parametrisation
            .coordinates
            .iter()
            .map(|each| sum_bits(each.numerator.coefficients()))
            .collect();
        let terms = self.poly.terms().iter().map(|(monomial, value)| {
            let powers =
                monomial.powers().iter().map(|&(var, exponent)| above[var.index()] * exponent as usize);
            value.bits() + powers.sum::<usize>() + below * (self.degree - monomial.total_degree()) as usize
        });
        terms.max().unwrap_or(0) + (self.poly.terms().len() + 1).ilog2() as usize + 2
    }

    /// The polynomial in the parameter, modulo a prime.
    pub(super) fn image(&self, field: Field, images: &mut Images, budget: &Budget) -> Budgeted<Residues> {
        budget.spend(self.poly.terms().iter().map(|term| 3 + term.1.words() / 3).sum())?;
        let terms: Vec<_> = self
            .poly
            .terms()
            .iter()
            .map(|(monomial, value)| (monomial.powers(), field.residue(value)))
            .collect();
        let mut powers =
            Powers { parametrisation: self.parametrisation, field, images, known: Map::default() };
        powers.horner(&terms, 0, self.degree, budget)
    }

    /// The factor of the modulus, which must be primitive, whose roots are those where the form is zero.
    pub(super) fn common_factor(&self, images: &mut Images, budget: &Budget) -> Budgeted<UPoly> {
        let modulus = &self.parametrisation.modulus;
        let mut known = Remainders::new(0);
        for field in large_fields().filter(|field| field.residue(modulus.leading()) != 0) {
            budget.spend(10 + modulus.words() / 3)?;
            let divisor = field.image(modulus);
            let rest = field.divide(self.image(field, images, budget)?, &divisor, budget)?.1;
            let gcd = field.gcd(divisor, rest, budget)?;
            if gcd.len() == 1 {
                break;
            }
            // No image has a lower degree than the true gcd, so a common factor of this degree is the greatest.
            let candidate = if gcd.len() == modulus.coefficients().len() {
                modulus.clone()
            } else {
                if known.values.is_empty() || gcd.len() < known.values.len() {
                    known = Remainders::new(gcd.len());
                } else if gcd.len() > known.values.len() {
                    continue;
                }
                known.include(
                    field,
                    &field.scaled(field.monic(gcd), field.residue(modulus.leading())),
                    budget,
                )?;
                if known.values.iter().any(|value| value.bits() + 12 >= known.modulus.bits()) {
                    continue;
                }
                let candidate = UPoly::new(known.values.clone()).into_primitive(budget)?;
                if modulus.divide_exactly(&candidate, budget)?.is_none() {
                    continue;
                }
                candidate
            };
            if self.is_multiple_of(&candidate, images, budget)? {
                return Ok(candidate);
            }
        }
        Ok(UPoly::new(vec![Int::ONE]))
    }

    /// For a primitive divisor, whose cofactor has integer coefficients by Gauss's lemma.
    fn is_multiple_of(&self, divisor: &UPoly, images: &mut Images, budget: &Budget) -> Budgeted<bool> {
        let (own_bits, divisor_bits) = (self.height_bits(), sum_bits(divisor.coefficients()));
        let mut cofactor = Remainders::new(0);
        for field in large_fields().filter(|field| field.residue(divisor.leading()) != 0) {
            budget.spend(10 + divisor.words() / 3)?;
            let (mut quotient, rest) =
                field.divide(self.image(field, images, budget)?, &field.image(divisor), budget)?;
            if !rest.is_empty() {
                return Ok(false);
            }
            quotient.resize(quotient.len().max(cofactor.values.len()), 0);
            cofactor.values.resize(quotient.len(), Int::ZERO);
            cofactor.include(field, &quotient, budget)?;
            let product_bits = divisor_bits + cofactor.values.iter().map(Int::bits).max().unwrap_or(0);
            if cofactor.modulus.bits() > own_bits.max(product_bits) + 3 {
                break;
            }
        }
        Ok(true)
    }
}

/// Two to this power is at least the sum of the sizes.
pub(super) fn sum_bits(values: &[Int]) -> usize {
    values.iter().map(Int::bits).max().unwrap_or(0) + values.len().next_power_of_two().ilog2() as usize
}

type ModularTerm<'a> = (&'a [(Var, u32)], u64);

impl Powers<'_> {
    /// The form of this degree that the terms give without their first `done` powers, which they share.
    fn horner(
        &mut self,
        terms: &[ModularTerm],
        done: usize,
        degree: u32,
        budget: &Budget,
    ) -> Budgeted<Residues> {
        let (field, mut sum) = (self.field, Vec::new());
        for group in terms.chunk_by(|a, b| a.0.get(done) == b.0.get(done)) {
            let (base, exponent, rest) = match group[0].0.get(done) {
                Some(&(var, exponent)) => (
                    Some(var),
                    exponent,
                    budget.nested(|| self.horner(group, done + 1, degree - exponent, budget))?,
                ),
                None => (None, degree, vec![group[0].1]),
            };
            let part = match exponent {
                0 => rest,
                _ => product(field, self.power(base, exponent, budget)?, &rest, budget)?,
            };
            add_at(field, &mut sum, &part, 0);
        }
        Ok(trimmed(sum))
    }

    fn power(&mut self, base: Option<Var>, exponent: u32, budget: &Budget) -> Budgeted<&[u64]> {
        let (field, key) = (self.field, (self.field.prime(), base));
        if exponent == 1 {
            if !self.images.contains_key(&key) {
                let Parametrisation { denominator, coordinates, .. } = self.parametrisation;
                let poly = base.map_or(denominator, |var| &coordinates[var.index()].numerator);
                budget.spend(10 + poly.words() / 3)?;
                self.images.insert(key, field.image(poly));
            }
            return Ok(&self.images[&key]);
        }
        if !self.known.contains_key(&(base, exponent)) {
            let part = if exponent % 2 == 1 { 1 } else { exponent / 2 };
            let first = self.power(base, part, budget)?.to_vec();
            let power = product(field, &first, self.power(base, exponent - part, budget)?, budget)?;
            self.known.insert((base, exponent), power);
        }
        Ok(&self.known[&(base, exponent)])
    }
}

fn add_at(field: Field, sum: &mut Vec<u64>, part: &[u64], offset: usize) {
    sum.resize(sum.len().max(offset + part.len()), 0);
    sum[offset..].iter_mut().zip(part).for_each(|(own, &other)| *own = field.add(*own, other));
}

/// Karatsuba's method. The operands and the result may end in zeros.
pub(super) fn product(field: Field, a: &[u64], b: &[u64], budget: &Budget) -> Budgeted<Vec<u64>> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.len() < KARATSUBA_LENGTH {
        return field.product(short, long, budget);
    }
    budget.spend(long.len() / 2)?;
    let half = long.len().div_ceil(2);
    let (long, short) = (long.split_at(half), short.split_at(half.min(short.len())));
    let (mut low, high) =
        (product(field, long.0, short.0, budget)?, product(field, long.1, short.1, budget)?);
    let middle = if short.1.is_empty() {
        product(field, long.1, short.0, budget)?
    } else {
        let [long, short] = [long, short].map(|(low, high)| {
            let mut sum = low.to_vec();
            add_at(field, &mut sum, high, 0);
            sum
        });
        field.difference(field.difference(product(field, &long, &short, budget)?, &low), &high)
    };
    add_at(field, &mut low, &middle, half);
    add_at(field, &mut low, &high, 2 * half);
    Ok(low)
}
