//! Proves a conflict of interval propagation, by replaying its inferences with rational bounds on monomials.

use super::deduction::{Deduction, Product, product};
use crate::algebra::{Int, Monomial, Poly, Rational, Relation, Sign, Signs};
use crate::budget::{Budgeted, Reason};
use crate::collections::Map;
use crate::ranges::{Inference, Network, Products, Row, Rule, Trace};
use crate::search::Queries;

struct Replay<'a, 'b> {
    deduction: &'a mut Deduction<'b>,
    network: &'a Network,
    /// Each is not negative.
    facts: &'a [Poly],
    /// For each column and side, a polynomial that the bound keeps from being negative.
    slacks: Map<(usize, usize), Poly>,
}

impl Deduction<'_> {
    pub(super) fn propagate_bounds(&mut self, queries: &mut Queries) -> Budgeted<()> {
        let (mut network, mut facts) = (Network::new(0, Products::InPairs), Vec::new());
        for (poly, &signs) in &self.known {
            for side in [Sign::Positive, Sign::Negative].into_iter().filter(|&side| !signs.contains(-side)) {
                let fact = if side == Sign::Positive { poly.clone() } else { -poly };
                let relation = if signs.contains(Sign::Zero) { Relation::Ge } else { Relation::Gt };
                network.add_condition((&fact, relation), facts.len(), self.budget)?;
                facts.push(fact);
            }
        }
        let Some((broken, inferences)) = Trace::conflict(&network, self.budget)? else { return Ok(()) };
        let mut replay = Replay { deduction: self, network: &network, facts: &facts, slacks: Map::default() };
        for inference in &inferences {
            if replay.deduction.is_absurd || !replay.infer(inference, queries)? {
                return Ok(());
            }
        }
        match &network.rules[broken] {
            Rule::NotNegative { row, source, .. } => replay.add_up(row, *source, None).map(drop),
            rule => {
                let candidates = replay.envelopes(rule, None);
                self.combine_products(candidates, queries)
            }
        }
    }
}

impl Replay<'_, '_> {
    /// Tells whether the bound, or a tighter one, has been deduced.
    fn infer(&mut self, inference: &Inference, queries: &mut Queries) -> Budgeted<bool> {
        let &Inference { rule, column, side, end, .. } = inference;
        let slack = match &self.network.rules[rule] {
            Rule::NotNegative { row, source, .. } => self.add_up(row, *source, Some(column))?,
            rule => {
                let bound = Rational::from_f64(end.value).ok_or(Reason::Incomplete)?;
                let weight = if side == 0 { bound.denominator().clone() } else { -bound.denominator() };
                let claim = Poly::from_terms([
                    (self.network.columns[column].clone(), weight),
                    (Monomial::default(), bound.numerator().clone()),
                ]);
                let candidates = self.envelopes(rule, Some((column, &claim)));
                let denied = if end.closed { Signs::NEGATIVE } else { !Signs::POSITIVE };
                let refute = |supposed: &mut Deduction| supposed.combine_products(candidates, queries);
                self.deduction.deny(&claim, denied, refute)?.then_some(claim)
            }
        };
        Ok(slack.map(|slack| self.slacks.insert((column, side), slack)).is_some())
    }

    /// Adds to a fact the bounds that cancel all its monomials but one. `None` if a bound is missing.
    fn add_up(&mut self, row: &Row, source: usize, except: Option<usize>) -> Budgeted<Option<Poly>> {
        let fact = &self.facts[source];
        let mut parts = vec![(Rational::ONE, fact)];
        // The constant comes last, so the columns of a row line up with the terms of its fact.
        for (&(column, _), (_, weight)) in row.terms.iter().zip(fact.terms()) {
            self.deduction.budget.spend(100)?;
            if Some(column) != except {
                let Some(slack) = self.slacks.get(&(column, usize::from(!weight.is_negative()))) else {
                    return Ok(None);
                };
                parts.push((Rational::new(weight.abs(), slack.terms()[0].1.abs()), slack));
            }
        }
        let budget = self.deduction.budget;
        let scale =
            parts.iter().try_fold(Int::ONE, |scale, part| scale.lcm_within(part.0.denominator(), budget))?;
        let weights =
            Vec::from_iter(parts.iter().map(|part| &scale / part.0.denominator() * part.0.numerator()));
        let terms =
            parts.iter().zip(&weights).flat_map(|(part, weight)| part.1.scaled(weight).terms().to_vec());
        let (content, sum) = Poly::from_terms(terms).into_primitive_within(budget)?;
        let products =
            weights.into_iter().zip(parts).map(|(weight, part)| (weight, vec![(part.1.clone(), 1)]));
        self.deduction.conclude(products.collect())?;
        Ok(Some(if content.is_negative() { sum.negated() } else { sum }))
    }

    /// The bounds of a product and of its factors, and their products: McCormick's envelopes. A claim about one of
    /// the columns counts as a bound.
    fn envelopes(&self, rule: &Rule, claim: Option<(usize, &Poly)>) -> Vec<Product> {
        let Some((whole, [a, b])) = rule.as_pair() else { return Vec::new() };
        let slacks = |column: usize| {
            let known = (0..2).filter_map(|side| self.slacks.get(&(column, side)));
            Vec::from_iter(known.chain(claim.filter(|claim| claim.0 == column).map(|claim| claim.1)))
        };
        let (first, second) = (slacks(a), slacks(b));
        let all = [&first[..], &second, &slacks(whole)].concat();
        let mut candidates = Vec::from_iter(all.into_iter().map(|slack| product([(slack, 1)])));
        candidates.extend(first.iter().flat_map(|x| second.iter().map(move |y| product([(x, 1), (y, 1)]))));
        let [a, b] = [a, b].map(|column| Poly::term(self.network.columns[column].clone(), Int::ONE));
        // These count where a factor is zero or a square, whatever the bounds are.
        candidates.extend(first.iter().map(|slack| product([(slack, 1), (&b, 1)])));
        candidates.extend(second.iter().map(|slack| product([(slack, 1), (&a, 1)])));
        candidates.extend((a == b).then(|| product([(&a, 2)])));
        candidates
    }
}
