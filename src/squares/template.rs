//! What a certificate may be made of, at one level.

use std::collections::BTreeMap;

use super::Condition;
use super::certificate::nonnegative_side;
use super::cliques::cliques;
use super::ideal::{Ideal, Multiple};
use super::levels::{Level, is_inequality, levels};
use super::scales::Scales;
use super::symmetry::Symmetry;
use crate::algebra::{Int, Monomial, Poly, Relation, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::sorted_set;
use crate::tuning::squares::template::{MAX_MONOMIALS, MAX_PRODUCTS, MAX_STRICT_PRODUCTS, MAX_TERMS};

/// A summand whose Gram matrix is still to be found.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) factors: Vec<usize>,
    /// The product of the factors.
    pub(super) weight: Poly,
    pub(super) basis: Vec<Poly>,
    /// Whether it may serve as the positive summand.
    pub(super) is_strict: bool,
}

pub(super) struct Template {
    pub(super) conditions: Vec<Condition>,
    pub(super) scales: Scales,
    symmetry: Symmetry,
    cliques: Vec<Vec<Var>>,
    /// If every condition is homogeneous, so is the certificate.
    is_homogeneous: bool,
}

impl Template {
    pub(super) fn new(conditions: Vec<Condition>, budget: &Budget) -> Budgeted<Template> {
        let is_homogeneous = conditions
            .iter()
            .all(|(poly, _)| poly.terms().is_sorted_by(|a, b| a.0.total_degree() == b.0.total_degree()));
        let symmetry = Symmetry::new(&conditions);
        let scales = Scales::new(&symmetry.vars, &conditions, budget)?;
        Ok(Template { cliques: cliques(&conditions), conditions, scales, symmetry, is_homogeneous })
    }

    pub(super) fn levels(&self) -> Vec<Level> {
        levels(
            &self.conditions,
            self.cliques.iter().all(|clique| 2 * clique.len() < self.symmetry.vars.len()),
        )
    }

    /// Fails with [`Reason::Incomplete`] if they are too large.
    pub(super) fn blocks(&self, level: Level, budget: &Budget) -> Budgeted<Vec<Block>> {
        let mut blocks = self.strict_blocks(level.degree, budget)?;
        if blocks.is_empty() {
            return Ok(blocks);
        }
        let products = self.products(is_inequality, level, false, MAX_PRODUCTS, budget)?;
        if products.len() == MAX_PRODUCTS {
            return Err(Reason::Incomplete);
        }
        let monomials = self.square_roots(level, budget)?;
        let mut terms = 0;
        for (factors, weight) in products {
            for basis in self.bases(&weight, &monomials, level, budget)? {
                terms += weight.terms().len() * basis.len() * (basis.len() + 1) / 2;
                blocks.push(Block {
                    factors: factors.clone(),
                    weight: weight.clone(),
                    basis,
                    is_strict: false,
                });
            }
            if terms > MAX_TERMS {
                return Err(Reason::Incomplete);
            }
        }
        Ok(blocks)
    }

    /// The monomials that squares are made of: those of half the degree that the equations do not reduce.
    fn square_roots(&self, level: Level, budget: &Budget) -> Budgeted<Vec<Monomial>> {
        let low =
            Ideal::new(self.multiples(level.degree / 2, budget)?, &self.conditions, &self.scales, budget)?;
        let mut monomials = monomials(&self.symmetry.vars, level.degree / 2, budget)?;
        monomials.retain(|monomial| !low.reduces(monomial));
        Ok(monomials)
    }

    /// For the squares that multiply `weight`: one for each class of signs, in each clique that holds the weight.
    fn bases(
        &self,
        weight: &Poly,
        monomials: &[Monomial],
        level: Level,
        budget: &Budget,
    ) -> Budgeted<Vec<Vec<Poly>>> {
        let (vars, used) = (weight.vars(), weight.total_degree());
        let cliques =
            if level.is_sparse { &self.cliques[..] } else { std::slice::from_ref(&self.symmetry.vars) };
        let mut cliques: Vec<&[Var]> = cliques.iter().map(Vec::as_slice).collect();
        cliques.retain(|clique| vars.iter().all(|var| clique.contains(var)));
        if cliques.is_empty() {
            cliques.push(&[]);
        }
        let mut bases = BTreeMap::<_, Vec<Poly>>::new();
        for monomial in monomials.iter().filter(|m| self.suits(used + 2 * m.total_degree(), level.degree)) {
            budget.spend(10 + 2 * cliques.len())?;
            for clique in cliques
                .iter()
                .filter(|clique| monomial.powers().iter().all(|power| clique.contains(&power.0)))
            {
                let element = Poly::term(monomial.clone(), Int::ONE);
                bases.entry((clique, self.symmetry.class(monomial))).or_default().push(element);
            }
        }
        Ok(sorted_set(bases.into_values()))
    }

    /// The multiples of the equations that can cancel terms of the blocks.
    pub(super) fn ideal(&self, degree: u32, budget: &Budget) -> Budgeted<Ideal> {
        let mut multiples = self.multiples(degree, budget)?;
        multiples.retain(|(place, monomial)| {
            self.suits(self.degree(*place) + monomial.total_degree(), degree)
                && self.symmetry.class(&monomial.times(&self.conditions[*place].0.terms()[0].0)) == 0
        });
        Ideal::new(multiples, &self.conditions, &self.scales, budget)
    }

    fn strict_blocks(&self, degree: u32, budget: &Budget) -> Budgeted<Vec<Block>> {
        let level = Level { degree, width: degree as usize, is_sparse: false };
        let products = self.products(Relation::is_strict, level, true, MAX_STRICT_PRODUCTS, budget)?;
        let suitable = products.into_iter().filter(|(_, weight)| self.suits(weight.total_degree(), degree));
        let block =
            |(factors, weight)| Block { factors, weight, basis: vec![Poly::constant(1)], is_strict: true };
        Ok(suitable.map(block).collect())
    }

    /// Up to `count` products of the chosen conditions, those with the fewest factors first.
    fn products(
        &self,
        chosen: fn(Relation) -> bool,
        level: Level,
        repeats: bool,
        count: usize,
        budget: &Budget,
    ) -> Budgeted<Vec<(Vec<usize>, Poly)>> {
        let (mut products, mut next) = (vec![(Vec::new(), Poly::constant(1))], 0);
        while let Some((factors, product)) = products.get(next).filter(|p| p.0.len() < level.width).cloned() {
            budget.spend(10 + 5 * self.conditions.len())?;
            let first = factors.last().map_or(0, |last| last + usize::from(!repeats));
            let room = level.degree - product.total_degree();
            let places = self.places(chosen).filter(|&place| place >= first && self.degree(place) <= room);
            for place in places.take(count - products.len()) {
                let longer = product.times(&nonnegative_side(&self.conditions[place], budget)?, budget)?;
                products.push(([&factors[..], &[place]].concat(), longer));
            }
            next += 1;
        }
        Ok(products)
    }

    fn multiples(&self, degree: u32, budget: &Budget) -> Budgeted<Vec<Multiple>> {
        let mut multiples = Vec::new();
        for place in self.places(|relation| relation == Relation::Eq) {
            let Some(room) = degree.checked_sub(self.degree(place)) else { continue };
            multiples.extend(
                monomials(&self.symmetry.vars, room, budget)?.into_iter().map(|monomial| (place, monomial)),
            );
            if multiples.len() > MAX_MONOMIALS {
                return Err(Reason::Incomplete);
            }
        }
        Ok(multiples)
    }

    fn places(&self, chosen: fn(Relation) -> bool) -> impl Iterator<Item = usize> {
        (0..self.conditions.len()).filter(move |&place| chosen(self.conditions[place].1))
    }

    /// That of the condition as a factor.
    fn degree(&self, place: usize) -> u32 {
        let (poly, relation) = &self.conditions[place];
        poly.total_degree().saturating_mul(if *relation == Relation::Ne { 2 } else { 1 })
    }

    /// Whether a summand of this degree belongs in a certificate of degree `whole`.
    fn suits(&self, degree: u32, whole: u32) -> bool {
        degree == whole || degree < whole && !self.is_homogeneous
    }
}

/// All up to the degree.
pub(super) fn monomials(vars: &[Var], degree: u32, budget: &Budget) -> Budgeted<Vec<Monomial>> {
    let mut monomials = vec![Monomial::default()];
    for &var in vars {
        for index in 0..monomials.len() {
            budget.spend(5)?;
            for exponent in 1..=degree - monomials[index].total_degree() {
                monomials.push(monomials[index].times(&Monomial::power(var, exponent)));
            }
            if monomials.len() > MAX_MONOMIALS {
                return Err(Reason::Incomplete);
            }
        }
    }
    Ok(monomials)
}
