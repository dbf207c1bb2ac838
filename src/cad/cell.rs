//! One level of a cell: a section or sector over a sample, and what keeps it so over a cell below.

use std::cmp::Ordering::{Greater, Less};
use std::sync::Arc;

use super::cut::Span;
use super::rules::{Derivation, Invariance, Obligations};
use super::{PolyId, Store};
use crate::algebra::Var;
use crate::algebra::real::{Fibre, Point, Real, outermost};
use crate::budget::{Budget, Budgeted};

/// The line that one variable spans over a sample of the variables below it.
pub(crate) struct Site<'a> {
    pub(crate) store: &'a mut Store,
    pub(crate) var: Var,
    pub(crate) sample: &'a Point,
    pub(crate) budget: &'a Budget,
}

impl Site<'_> {
    pub(crate) fn fibre(&mut self, poly: PolyId) -> Budgeted<Arc<Fibre>> {
        self.store.fibre(poly, self.var, self.sample, self.budget)
    }

    pub(crate) fn derive<'b>(&'b mut self, obligations: &'b mut Obligations) -> Derivation<'b> {
        Derivation { store: self.store, var: self.var, sample: self.sample, budget: self.budget, obligations }
    }

    pub(super) fn member(&mut self, poly: PolyId, delineated: bool) -> Budgeted<Member> {
        Ok(Member { poly, fibre: self.fibre(poly)?, delineated })
    }
}

/// An irreducible polynomial that the cell keeps sign-invariant. A lifted one is not nullified.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub(crate) poly: PolyId,
    pub(crate) fibre: Arc<Fibre>,
    /// Whether it must be delineable even where the rule of equational constraints applies.
    pub(super) delineated: bool,
}

impl Member {
    /// A member of a section that another polynomial defines, where its own roots do not matter.
    pub(super) fn unlifted(poly: PolyId) -> Member {
        Member { poly, fibre: Arc::new(Fibre { roots: Vec::new(), signs: Vec::new() }), delineated: false }
    }
}

/// A root of a member.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    member: usize,
    index: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(crate) span: Span,
    /// On a section both bounds are the same root.
    pub(crate) lower: Option<Bound>,
    pub(crate) upper: Option<Bound>,
    members: Vec<Member>,
    /// What is already known to be needed of the levels below.
    below: Obligations,
}

impl Cell {
    /// The cell over `span`, whose ends must be roots of members. The cheapest such member bounds it.
    pub(super) fn new(
        span: Span,
        mut members: Vec<Member>,
        below: Obligations,
        site: &Site,
    ) -> Budgeted<Cell> {
        site.budget.charge(30 + 10 * members.len());
        members.sort_by_key(|member| site.store.cost(member.poly, site.var));
        let bound = |end: &Real| -> Budgeted<Bound> {
            for (member, Member { fibre, .. }) in members.iter().enumerate() {
                if let Some(index) = fibre.root_index(end, site.budget)? {
                    return Ok(Bound { member, index });
                }
            }
            unreachable!("every end is a root of a member")
        };
        let [lower, upper] = [&span.start, &span.end].map(|end| end.value().map(bound).transpose());
        Ok(Cell { span, lower: lower?, upper: upper?, members, below })
    }

    /// The largest cell around the sample's value of `site.var` that meets `obligations`. If
    /// `equation` is given it vanishes there, and the cell is its section unless nothing depends on
    /// this level.
    pub(crate) fn around(
        site: &mut Site,
        mut obligations: Obligations,
        equation: Option<&Member>,
    ) -> Budgeted<Cell> {
        let value = site.sample.get(site.var).expect("the sample has a value at this level");
        let mut members = Self::members(site, value, &mut obligations)?;
        if let Some(equation) = equation
            && !members.is_empty()
            && members.iter().all(|member| member.poly != equation.poly)
        {
            members.push(equation.clone());
        }
        let (mut lower, mut upper): (Option<&Real>, Option<&Real>) = (None, None);
        for Member { fibre, .. } in &members {
            let Err(sector) = fibre.place_of(value, site.budget)? else {
                return Cell::new(Span::point(value), members, obligations, site);
            };
            lower = outermost(lower.into_iter().chain(fibre.roots[..sector].last()), Greater, site.budget)?;
            upper = outermost(upper.into_iter().chain(fibre.roots.get(sector)), Less, site.budget)?;
        }
        Cell::new(Span::open(lower, upper), members, obligations, site)
    }

    /// Takes this level out of `obligations`. Nullified polynomials are replaced by what the rules
    /// ask for them, which may land on this level again.
    fn members(site: &mut Site, value: &Real, obligations: &mut Obligations) -> Budgeted<Vec<Member>> {
        let mut members: Vec<Member> = Vec::new();
        loop {
            let level = obligations.take_level(site.var, site.store);
            if level.is_empty() {
                return Ok(members);
            }
            for (poly, invariance) in level {
                let fibre = site.fibre(poly)?;
                if fibre.is_nullified() {
                    site.derive(obligations).stays_nullified(poly)?;
                    if invariance == Invariance::Order {
                        site.derive(obligations).keeps_order_while_zero(poly)?;
                    }
                } else if members.iter().all(|member| member.poly != poly) {
                    // Only the first round asks for order-invariance, so a repeat asks nothing new.
                    let delineated =
                        invariance == Invariance::Order && fibre.root_index(value, site.budget)?.is_some();
                    members.push(Member { poly, fibre, delineated });
                }
            }
        }
    }

    pub(crate) fn is_section(&self) -> bool {
        self.span.as_point().is_some()
    }

    /// The polynomial of a bound, and the index of its root.
    pub(crate) fn root(&self, bound: Bound) -> (&Member, usize) {
        (&self.members[bound.member], bound.index)
    }

    /// Adds to `obligations` what makes this level valid over a cell below.
    pub(crate) fn project(&self, site: &mut Site, obligations: &mut Obligations) -> Budgeted<()> {
        obligations.absorb(&self.below);
        let mut rules = site.derive(obligations);
        match self.lower {
            Some(bound) if self.is_section() => self.project_section(self.root(bound).0.poly, &mut rules),
            _ => self.project_sector(&mut rules),
        }
    }

    fn project_section(&self, equation: PolyId, rules: &mut Derivation) -> Budgeted<()> {
        for member in &self.members {
            if member.delineated || member.poly == equation {
                rules.delineable(member.poly)?;
            }
            rules.keeps_sign_on_section(equation, member.poly)?;
        }
        Ok(())
    }

    /// Every root is held outside the sector by the bound on its side, and the bounds stay apart.
    fn project_sector(&self, rules: &mut Derivation) -> Budgeted<()> {
        let [lower, upper] = [self.lower, self.upper].map(|bound| bound.map(|bound| self.root(bound).0.poly));
        for Member { poly, fibre, .. } in &self.members {
            rules.delineable(*poly)?;
            if let Some(lower) = lower
                && let Some((first, start)) = fibre.roots.first().zip(self.span.start.value())
                && first.compare(start, rules.budget)?.is_le()
            {
                rules.roots_keep_order(lower, *poly)?;
            }
            if let Some(upper) = upper
                && let Some((last, end)) = fibre.roots.last().zip(self.span.end.value())
                && last.compare(end, rules.budget)?.is_ge()
            {
                rules.roots_keep_order(upper, *poly)?;
            }
        }
        lower.zip(upper).map_or(Ok(()), |(lower, upper)| rules.roots_keep_order(lower, upper))
    }
}
