//! Projects by a single cell, and describes it by signs alone. Where the sign of a bound does not tell its
//! root from the others, those of its derivatives do, by Thom's lemma.

use crate::algebra::real::{Point, Real, simple_between};
use crate::algebra::{Poly, Sign, Signs, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::cad::cell::{Cell, Member, Site};
use crate::cad::cut::{Cut, Span, intersect};
use crate::cad::order::{Heuristic, variable_order};
use crate::cad::rules::Obligations;
use crate::cad::single_cell::extension;
use crate::cad::{Constraint, PolyId, Store};
use crate::formula::threshold::offset;

/// Conditions on the `kept` variables that hold at the sample, and under which `polys` can have their signs there.
pub(super) fn describe_shadow(
    polys: Vec<Poly>,
    kept: &[Var],
    heuristic: Heuristic,
    sample: &Point,
    store: &mut Store,
    budget: &Budget,
) -> Budgeted<Vec<(Poly, Signs)>> {
    let (lower, upper): (Vec<Var>, Vec<Var>) =
        variable_order(&polys, heuristic).into_iter().partition(|var| kept.contains(var));
    let mut description =
        Description { below: extension(polys, &upper, sample, store, budget)?, conditions: Vec::new() };
    for &var in lower.iter().rev() {
        let mut site = Site { store, var, sample, budget };
        let cell = Cell::around(&mut site, std::mem::take(&mut description.below), None)?;
        cell.project(&mut site, &mut description.below)?;
        let sides = match cell.is_section() {
            true => [(cell.lower, cell.span.clone()), (None, Span::LINE)],
            false => [
                (cell.lower, Span { end: Cut::Top, ..cell.span.clone() }),
                (cell.upper, Span { start: Cut::Bottom, ..cell.span.clone() }),
            ],
        };
        for (bound, side) in sides {
            if let Some((member, index)) = bound.map(|bound| cell.root(bound)) {
                description.confine(member, index, &side, &mut site)?;
            }
        }
    }
    Ok(description.conditions)
}

struct Description {
    conditions: Vec<(Poly, Signs)>,
    below: Obligations,
}

impl Description {
    /// Adds conditions that keep the variable within `side`, whose ends are a root of the member or infinite.
    fn confine(&mut self, member: &Member, index: usize, side: &Span, site: &mut Site) -> Budgeted<()> {
        let (mut poly, mut left, mut chain) = (member.poly, vec![Span::LINE], Vec::<PolyId>::new());
        loop {
            let sign = site.store.sign(poly, site.sample, site.budget)?;
            let fibre = site.fibre(poly)?;
            let alike = Constraint::new(poly, Signs::from(sign).relation()).solutions(&fibre);
            left = intersect(&left, &alike, site.budget)?;
            self.conditions.push((Poly::clone(site.store.poly(poly)), sign.into()));
            self.keep_in_order(poly, &mut chain, site)?;
            if side.covers(&left, site.budget)? {
                return Ok(());
            }
            if site.store.vars(member.poly).len() == 1 {
                return self.confine_by_numbers(&member.fibre.roots, index, side, site);
            }
            let slope = site.store.poly(poly).derivative(site.var);
            poly = site.store.intern_within(slope, site.budget)?.ok_or(Reason::Incomplete)?;
        }
    }

    /// Makes the roots of `poly` and of the earlier ones form one stack over the cell below, so that the
    /// conditions pick the same pieces of it everywhere.
    fn keep_in_order(&mut self, poly: PolyId, chain: &mut Vec<PolyId>, site: &mut Site) -> Budgeted<()> {
        for &factor in site.store.factors(poly, site.budget)?.iter() {
            let is_lower = site.store.degree(factor, site.var) == 0;
            let is_nullified = !is_lower && site.fibre(factor)?.is_nullified();
            let mut rules = site.derive(&mut self.below);
            if is_lower {
                rules.keeps_sign(factor)?;
            } else if is_nullified {
                rules.stays_nullified(factor)?;
            } else {
                rules.delineable(factor)?;
                chain.iter().try_for_each(|&earlier| rules.roots_keep_order(earlier, factor))?;
                chain.push(factor);
            }
        }
        Ok(())
    }

    /// The roots of an irreducible polynomial in one variable are simple, so between the neighbours of one its
    /// sign tells the side.
    fn confine_by_numbers(&mut self, roots: &[Real], index: usize, side: &Span, site: &Site) -> Budgeted<()> {
        let Site { var, budget, .. } = *site;
        if side.start.value().is_some() && index > 0 {
            let number = simple_between(Some(&roots[index - 1]), Some(&roots[index]), budget)?;
            self.conditions.push((offset(var, &number), Sign::Positive.into()));
        }
        if side.end.value().is_some() && index + 1 < roots.len() {
            let number = simple_between(Some(&roots[index]), Some(&roots[index + 1]), budget)?;
            self.conditions.push((offset(var, &number), Sign::Negative.into()));
        }
        Ok(())
    }
}
