//! Refutes conjunctions by sums of squares: Parrilo's semidefinite search for Positivstellensatz certificates.
//! Floating point finds a candidate, and [`Certificate::refutes`] decides.
//!
//! Source: Parrilo, "Semidefinite programming relaxations for semialgebraic problems" (2003).

mod certificate;
mod cliques;
mod echelon;
mod face;
mod frame;
mod ideal;
mod levels;
mod program;
mod relaxation;
mod rounding;
mod scales;
mod symmetry;
mod synthesis;
mod template;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

pub(crate) use self::certificate::Certificate;
pub(crate) use self::echelon::Echelon;
use self::frame::Frame;
use self::levels::Level;
use self::program::{GramSearch, Progress};
pub(crate) use self::synthesis::{Requirement, Synthesis};
use self::template::Template;
use crate::algebra::{Poly, Relation};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::sorted_set;
use crate::tuning::squares::MAX_VARIABLES;

/// `poly relation 0`, where the polynomial is not constant.
type Condition = (Poly, Relation);

/// A search through the levels, in steps that can be taken again if a limit ends them.
pub(crate) struct Prover {
    conditions: Vec<Condition>,
    frames: Vec<Frame>,
    /// Of the conditions as the frames flatten them.
    template: Template,
    /// The first is in hand.
    levels: VecDeque<Level>,
    search: Option<GramSearch>,
}

impl Prover {
    /// Fails with [`Reason::Incomplete`] if there are too many variables.
    pub(crate) fn new(conditions: &[(&Poly, Relation)], budget: &Budget) -> Budgeted<Prover> {
        if sorted_set(conditions.iter().flat_map(|(poly, _)| poly.vars())).len() > MAX_VARIABLES {
            return Err(Reason::Incomplete);
        }
        let conditions: Vec<Condition> =
            conditions.iter().map(|&(poly, relation)| (poly.clone(), relation)).collect();
        let frames = Frame::find(&conditions, budget)?;
        let flat = certificate::flattened(&conditions, &frames, budget)?.ok_or(Reason::Incomplete)?;
        log::trace!("refuting {flat:?}");
        let template = Template::new(flat, budget)?;
        let levels = template.levels().into();
        Ok(Prover { conditions, frames, template, levels, search: None })
    }

    /// Takes a step, and returns a certificate once one has passed the check. Fails with
    /// [`Reason::Incomplete`] when no level is left.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Budgeted<Option<Certificate>> {
        let level = *self.levels.front().ok_or(Reason::Incomplete)?;
        match self.work_at(level, budget) {
            Err(Reason::Incomplete) => {
                // Too large a start stays so at higher degrees.
                let has_shrunk = self.leave_level().is_some_and(|search| search.faces > 0);
                self.levels.retain(|later| has_shrunk || !later.includes(level));
                Ok(None)
            }
            outcome => outcome,
        }
    }

    fn work_at(&mut self, level: Level, budget: &Budget) -> Budgeted<Option<Certificate>> {
        let Some(search) = &mut self.search else {
            log::debug!("trying {level:?}");
            let blocks = self.template.blocks(level, budget)?;
            self.search = Some(GramSearch::new(blocks, self.template.ideal(level.degree, budget)?));
            return Ok(None);
        };
        match search.advance(&self.template.conditions, &self.template.scales, budget)? {
            Progress::Open => return Ok(None),
            Progress::Found(identity) => {
                let certificate = Certificate { frames: self.frames.clone(), ..identity };
                // Without frames, the search has checked it against these very conditions.
                if self.frames.is_empty() || certificate.refutes(&self.conditions, budget)? {
                    return Ok(Some(certificate));
                }
            }
            Progress::Nothing => {}
        }
        self.leave_level();
        Ok(None)
    }

    fn leave_level(&mut self) -> Option<GramSearch> {
        self.levels.pop_front();
        self.search.take()
    }
}
