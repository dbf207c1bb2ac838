//! The clauses that travel between workers, threads and checks, typed by what they follow from.
//!
//! | A clause that follows from | is | and may go to |
//! |---|---|---|
//! | the clauses of the problem in hand | a [`Consequence`] | any worker on that problem |
//! | the premises behind that problem | [`Recalled`] | the problem, if [`Recalled::admit`] lets it in |
//! | those clauses, but only off boundaries | neither: see [`Validity`] | nobody |

use crate::formula::problem::{Lit, Problem};

/// Where the clauses that a reasoner derives are true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Validity {
    /// In every model of the problem.
    Everywhere,
    /// In the models at which no polynomial vanishes. That keeps the satisfiability of a
    /// [full-dimensional](Problem::is_full_dimensional) problem, and of no other.
    OffBoundaries,
}

/// A clause, ascending, that holds in every model of one problem and of the clauses admitted to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Consequence(Vec<Lit>);

impl Consequence {
    /// `None` unless the reasoner that derived the clause is right everywhere.
    pub(super) fn derived(clause: &[Lit], validity: Validity) -> Option<Consequence> {
        (validity == Validity::Everywhere).then(|| Consequence::sorted(clause.to_vec()))
    }

    fn sorted(mut clause: Vec<Lit>) -> Consequence {
        clause.sort_unstable();
        Consequence(clause)
    }

    pub(super) fn literals(&self) -> &[Lit] {
        &self.0
    }
}

/// A clause from an earlier check. Simplification may have dropped the clauses that it followed from,
/// so it can exclude models of the problem in hand.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Recalled(pub(super) Vec<Lit>);

impl Recalled {
    /// The clauses that can join `problem` without voiding what the workers conclude from its shape: a
    /// weak or an equal sign could squeeze all solutions onto the boundaries that they skip.
    pub(super) fn admit(mut clauses: Vec<Recalled>, problem: &Problem) -> Vec<Consequence> {
        if !clauses.is_empty() && problem.is_full_dimensional() {
            clauses.retain(|clause| clause.0.iter().all(|&lit| problem.is_open(lit)));
        }
        clauses.into_iter().map(|clause| Consequence::sorted(clause.0)).collect()
    }
}
