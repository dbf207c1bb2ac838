//! What a script asserted and the solver never received. No result may rest on the rest as if it were all.

use super::premises::Premise;
use super::{Error, Solver};
use crate::budget::Reason;

#[derive(Default)]
pub(super) struct Gaps {
    /// The outermost open scope in which an assertion was rejected or left unbuilt, and why.
    missing: Option<(usize, Reason)>,
    /// Whether a `push`, a `pop` or a reset may have been lost. Then nobody knows what is asserted.
    has_lost_scope: bool,
}

impl Gaps {
    /// Why the assertions are not the script's, if they are not.
    pub(super) fn reason(&self) -> Option<Reason> {
        self.missing.map(|missing| missing.1).or(self.has_lost_scope.then_some(Reason::Incomplete))
    }

    /// Why no check is worth making, if none is. Past a rejected assertion there may still be a refutation.
    pub(super) fn obstacle(&self) -> Option<Reason> {
        self.reason().filter(|&reason| reason != Reason::Incomplete || self.has_lost_scope)
    }

    pub(super) fn retract(&mut self, depth: usize) {
        self.missing.take_if(|missing| missing.0 > depth);
    }
}

impl Solver {
    /// Records that an assertion or an objective of the innermost scope is missing.
    pub(crate) fn note_missing(&mut self, reason: Reason) {
        self.gaps.missing.get_or_insert((self.depth, reason));
    }

    /// Records that the rest of a script is missing, which no pop can mend.
    pub(crate) fn note_unread(&mut self, reason: Reason) {
        self.gaps.missing = Some((0, reason));
        self.note_lost_scope();
    }

    pub(crate) fn note_lost_scope(&mut self) {
        self.gaps.has_lost_scope = true;
    }

    /// The limit that has stopped an assertion, if one has.
    pub(crate) fn stopping_limit(&self) -> Option<Reason> {
        self.gaps.reason().filter(|&reason| reason != Reason::Incomplete)
    }

    /// Fails unless the solver has every assertion.
    pub(crate) fn require_whole(&self) -> Result<(), Error> {
        self.gaps.reason().map_or(Ok(()), |reason| Err(Error::MissingAssertion(reason)))
    }

    /// The premises, for whatever speaks of all their solutions. Only a refutation may use a part of them.
    pub(super) fn whole_premises(&self) -> Result<&[Premise], Error> {
        self.require_whole().map(|()| &self.premises[..])
    }
}
