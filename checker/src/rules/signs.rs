//! The rules that reason about signs through identities of polynomials.

use std::collections::HashMap;

use num_bigint::{BigInt, Sign};

use crate::algebra::{Poly, Signs, Var};
use crate::certificate::{Boolean, Names, relation};
use crate::problem::{Fraction, Lit, Real};
use crate::text::Expr;
use crate::worker::poll;
use crate::{Checked, require};

/// The signs that primitive polynomials can have while a clause is false.
#[derive(Clone, Default)]
struct Known {
    signs: HashMap<Poly, Signs>,
    is_absurd: bool,
}

impl Known {
    fn denying(clause: &[Lit], names: &Names) -> Known {
        let mut known = Known::default();
        for lit in clause {
            if let Boolean::Atom(poly, signs) = &names.booleans[&lit.gate] {
                known.learn_of_primitive(poly.clone(), if lit.is_positive { !*signs } else { *signs });
            }
        }
        known
    }

    fn of(&self, poly: &Poly) -> Signs {
        if let Some(value) = poly.as_constant() {
            return Signs::of(value.sign());
        }
        self.signs.get(poly).copied().unwrap_or_else(|| {
            let (sign, primitive) = poly.primitive();
            self.signs.get(&primitive).unwrap_or(&Signs::ALL).times(Signs::of(sign))
        })
    }

    fn learn(&mut self, poly: &Poly, signs: Signs) {
        let (sign, primitive) = poly.primitive();
        self.learn_of_primitive(
            primitive,
            if sign == Sign::Minus { signs.times(Signs::NEGATIVE) } else { signs },
        );
    }

    fn learn_of_primitive(&mut self, poly: Poly, signs: Signs) {
        let at_first = poly.as_constant().map_or(Signs::ALL, |value| Signs::of(value.sign()));
        let known = self.signs.entry(poly).or_insert(at_first);
        *known = *known & signs;
        self.is_absurd |= *known == Signs::NONE;
    }

    fn is_zero(&self, poly: &Poly) -> bool {
        self.of(poly) == Signs::ZERO
    }

    fn is_nonzero(&self, poly: &Poly) -> bool {
        !self.of(poly).has(Sign::NoSign)
    }
}

/// The axioms of an ordered ring. Linear combinations, products, squares and ideal membership are all such sums.
pub(crate) fn signs(clause: &[Lit], steps: &[Expr], names: &Names) -> Checked<()> {
    deduce(Known::denying(clause, names), steps, names)
}

fn deduce(mut known: Known, steps: &[Expr], names: &Names) -> Checked<()> {
    for step in steps {
        poll();
        match step.form()? {
            ("sum", products) => {
                let products = products.iter().map(|product| multiply(product, &known, names));
                let (polys, signs): (Vec<Poly>, Vec<Signs>) = products.collect::<Checked<_>>()?;
                known.learn(&polys.into_iter().sum(), signs.into_iter().fold(Signs::ZERO, Signs::plus));
            }
            ("deny", [poly, signs, steps @ ..]) => {
                let (poly, signs, mut supposed) = (names.poly(poly)?, relation(signs)?, known.clone());
                supposed.learn(poly, signs);
                deduce(supposed, steps, names)?;
                known.learn(poly, !signs);
            }
            _ => return Err("expected sum or deny".to_owned()),
        }
    }
    require(known.is_absurd, "the signs do not contradict each other")
}

/// `(COEFFICIENT POLYNOMIAL EXPONENT ...)`, and the signs that its factors leave it.
fn multiply(product: &Expr, known: &Known, names: &Names) -> Checked<(Poly, Signs)> {
    let (weight, powers) = product.list()?.split_first().ok_or("a product has no coefficient")?;
    let weight = weight.integer()?;
    let (mut signs, mut value) = (Signs::of(weight.sign()), Poly::constant(weight));
    for pair in powers.chunks(2) {
        let (poly, exponent) =
            (names.poly(&pair[0])?, pair.get(1).ok_or("an exponent is missing")?.number::<u32>()?);
        require(exponent > 0, "an exponent is zero")?;
        value = value.checked_mul(&poly.checked_pow(exponent.into())?)?;
        if signs != Signs::ZERO {
            signs = signs.times(known.of(poly).power(exponent));
        }
    }
    Ok((value, signs))
}

/// An `ite` equals the branch that its condition picks. A quotient times a divisor that is not zero is its numerator.
pub(crate) fn meaning(clause: &[Lit], var: Var, names: &Names) -> Checked<()> {
    let (known, own) =
        (Known::denying(clause, names), Fraction::new(&BigInt::from(1).into(), &Poly::var(var)));
    let follows = match &names.reals[&var] {
        Real::Choice(condition, branches) => {
            let mut cases = [!*condition, *condition].into_iter().zip(branches);
            cases.any(|(guard, branch)| clause.contains(&guard) && known.is_nonzero(&own.less(branch)))
        }
        Real::Quotient([above, below]) => {
            known.is_nonzero(&below.poly) && known.is_nonzero(&own.times(below)?.less(above))
        }
        _ => false,
    };
    require(follows, "the clause does not follow from the variable's meaning")
}

/// Division by zero is a function of the numerator.
pub(crate) fn congruence(clause: &[Lit], vars: [Var; 2], names: &Names) -> Checked<()> {
    let [Real::Quotient(first), Real::Quotient(second)] = vars.map(|var| &names.reals[&var]) else {
        return Err("the variables are not quotients".to_owned());
    };
    let known = Known::denying(clause, names);
    let are_alike = [&first[0].less(&second[0]), &first[1].poly, &second[1].poly]
        .into_iter()
        .all(|poly| known.is_zero(poly));
    require(
        are_alike && known.is_nonzero(&(&Poly::var(vars[0]) - &Poly::var(vars[1]))),
        "the clause does not follow by congruence",
    )
}
