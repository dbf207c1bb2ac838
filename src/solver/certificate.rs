//! The solver's call for a certificate.

use super::check::Conclusion;
use super::{Error, Solver, Term};
use crate::budget::Budget;
use crate::proof;

impl Solver {
    /// A certificate that the last check's assertions and assumptions have no model, for `eqcad-check`.
    ///
    /// The checker reads those from a script, in which this is check number `check`, counted from 1, and the
    /// variables have these `names`. The certificate is found by this call, under the limits of a check.
    pub fn certificate<'a>(
        &self,
        names: impl IntoIterator<Item = (&'a str, Term)>,
        check: usize,
    ) -> Result<String, Error> {
        let Some(Conclusion::Unsat(_)) = self.conclusion else { return Err(Error::NoRefutation) };
        let names = names.into_iter().map(|(name, term)| Ok((self.pool.resolve(term)?, format!("|{name}|"))));
        let (names, premises) = (
            names.collect::<Result<_, Error>>()?,
            Vec::from_iter(self.premises.iter().map(|premise| premise.id)),
        );
        let job = proof::Job { check, threads: self.options.threads };
        Solver::contained_reading(|| {
            proof::certificate(&self.pool, &premises, &names, job, &Budget::new(&self.options.limits))?
                .ok_or(Error::NoCertificate)
        })
    }
}
