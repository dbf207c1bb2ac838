//! The bounds that unit clauses put on single variables, and the literals that those bounds decide.

use std::convert::Infallible;

use smallvec::smallvec;

use super::Simplifier;
use super::database::{Database, Literal, SubjectId};
use crate::algebra::{Poly, Rational, Sign, Signs, Var};
use crate::budget::Budgeted;
use crate::collections::Map;
use crate::formula::origin::{Origin, Origins};
use crate::ranges::signs_by_terms;

struct Bound {
    value: Rational,
    is_strict: bool,
    subject: SubjectId,
    origin: Origin,
}

/// The tightest bound of each variable, by the sign that the variable minus the bound may have.
#[derive(Default)]
pub(super) struct Bounds(Map<(Var, Sign), Bound>);

const SIDES: [Sign; 2] = [Sign::Positive, Sign::Negative];

impl Bounds {
    pub(super) fn of(database: &Database) -> Self {
        let mut bounds = Bounds::default();
        for subject in database.ids() {
            let (allowed, origin) = (database.subject(subject).allowed, database.subject(subject).origin);
            if let Some(side) = allowed.side()
                && let Some((var, value)) = database.live_poly(subject).and_then(|poly| poly.as_threshold())
                && bounds.0.get(&(var, side)).is_none_or(|known| Sign::from(value.cmp(&known.value)) == side)
            {
                let is_strict = !allowed.contains(Sign::Zero);
                bounds.0.insert((var, side), Bound { value, is_strict, subject, origin });
            }
        }
        bounds
    }

    pub(super) fn is_bounded(&self, var: Var) -> bool {
        SIDES.iter().any(|&side| self.0.contains_key(&(var, side)))
    }

    /// The signs of `var - value`, going by all bounds but `except`. Adds the bounds used to `reasons`.
    fn signs_around(
        &self,
        var: Var,
        value: &Rational,
        except: Option<SubjectId>,
        reasons: &mut Vec<Origin>,
    ) -> Signs {
        let mut signs = Signs::ALL;
        for side in SIDES {
            let Some(bound) = self.0.get(&(var, side)).filter(|bound| Some(bound.subject) != except) else {
                continue;
            };
            let gap = Sign::from(bound.value.cmp(value));
            if gap != -side {
                let may_touch = gap == Sign::Zero && !bound.is_strict;
                signs = signs & if may_touch { Signs::ZERO | side.into() } else { side.into() };
                reasons.push(bound.origin);
            }
        }
        signs
    }

    /// The signs that `poly` can have, going by the sign of each term, and why. Unless all signs are
    /// possible, no two terms can have opposite signs.
    pub(super) fn signs_of(&self, poly: &Poly, origins: &mut Origins) -> (Signs, Origin) {
        let mut reasons = Vec::new();
        let Ok(signs) = signs_by_terms(poly, |var| {
            Ok::<_, Infallible>(self.signs_around(var, &Rational::ZERO, None, &mut reasons))
        });
        (signs, if signs == Signs::ALL { Origin::NONE } else { origins.join_all(reasons) })
    }
}

impl Simplifier<'_> {
    /// Settles the literals that the bounds decide. The bounds themselves stay, so nothing justifies itself.
    pub(super) fn apply_bounds(&mut self) -> Budgeted<()> {
        for id in self.database.ids() {
            let Some(poly) = self.database.live_poly(id) else { continue };
            self.budget.spend(10 + poly.terms().len())?;
            let (signs, reason) = match poly.as_threshold() {
                Some((var, root)) => {
                    let mut reasons = Vec::new();
                    let signs = self.bounds.signs_around(var, &root, Some(id), &mut reasons);
                    (signs, self.database.origins.join_all(reasons))
                }
                None => self.bounds.signs_of(&poly, &mut self.database.origins),
            };
            if signs == Signs::NONE {
                self.database.add_clause(smallvec![], reason);
                break;
            }
            if signs == Signs::ALL {
                continue;
            }
            self.database.rewrite(id, reason, |_, asked| {
                let is_decided = signs.implies(asked) || !signs.meets(asked);
                is_decided.then(|| smallvec![Literal::constant(signs.meets(asked))])
            });
            if self.database.subject(id).allowed & signs == Signs::ZERO && poly.terms().len() > 1 {
                self.make_terms_vanish(id, &poly, reason);
            }
        }
        self.database.propagate(self.budget)
    }

    /// Terms of one sign add up to zero only if each is zero.
    fn make_terms_vanish(&mut self, id: SubjectId, poly: &Poly, reason: Origin) {
        if poly.as_threshold().is_some() {
            return;
        }
        let origin = self.database.origins.join(reason, self.database.subject(id).origin);
        for (monomial, _) in poly.terms() {
            let factors =
                monomial.powers().iter().map(|power| self.database.literal(Poly::var(power.0), Signs::ZERO));
            let clause = factors.collect();
            self.database.add_clause(clause, origin);
        }
        self.database
            .rewrite(id, origin, |_, asked| Some(smallvec![Literal::constant(asked.contains(Sign::Zero))]));
    }
}
