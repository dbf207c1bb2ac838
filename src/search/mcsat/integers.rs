//! Gives an integer a whole value, or else splits its range, as in Jovanović's MCSAT for integers.

use super::reasoner::PartialModel;
use crate::algebra::real::Real;
use crate::algebra::{Int, Poly, Relation, Var};
use crate::budget::{Budget, Budgeted};
use crate::cad::Constraint;
use crate::cad::cut::{Cut, Span};
use crate::formula::integers::split_at;
use crate::search::cdcl::Core;

impl PartialModel {
    /// `sample` is feasible for `var`, and is not whole.
    pub(super) fn decide_integer(
        &mut self,
        var: Var,
        sample: &Real,
        core: &mut Core,
        budget: &Budget,
    ) -> Budgeted<()> {
        let wholes = self.feasible.spans(var).iter().map(|span| smallest_integer(span, budget));
        if let Some(whole) = wholes.collect::<Budgeted<Vec<_>>>()?.into_iter().flatten().min_by_key(Int::abs)
        {
            return self.assign(var, whole.into(), core, budget);
        }
        budget.charge(200);
        let [below, above] = split_at(&Poly::var(var), &sample.floor(0, budget)?);
        let sides = [(below, Relation::Le), (above, Relation::Ge)].map(|(poly, relation)| {
            let constraint = Constraint::new(self.store.intern_primitive(poly), relation);
            let (lit, _) = self.atoms.literal(constraint, &self.store, &self.values, || core.new_var());
            self.show_witness(lit.var(), &self.store, core);
            lit
        });
        core.add_clause(sides.to_vec(), true);
        core.offer(self.proxies[var.index()]);
        if sides.iter().all(|&side| core.value(side).is_none()) {
            core.decide(sides[0]);
        }
        Ok(())
    }
}

/// The integer in the span that is nearest to zero.
fn smallest_integer(span: &Span, budget: &Budget) -> Budgeted<Option<Int>> {
    let last_before = |cut: &Cut| match cut {
        Cut::Before(value) => value.below(0, budget).map(Some),
        Cut::After(value) => value.floor(0, budget).map(Some),
        Cut::Bottom | Cut::Top => Ok(None),
    };
    let (first, last) = (last_before(&span.start)?.map(|before| before + &Int::ONE), last_before(&span.end)?);
    let raised = first.clone().unwrap_or(Int::ZERO).max(Int::ZERO);
    let nearest = last.map_or(raised.clone(), |last| last.min(raised));
    Ok(first.is_none_or(|first| first <= nearest).then_some(nearest))
}
