//! A trace of the kernel's operations, one a line, for replay beside another library.
//!
//! `RUST_LOG=eqcad::algebra::record=trace` turns it on. A line reads `resultant; x1; x0*x1 - 1; x1^2 - 2`.

use super::{Poly, UPoly, Var};

#[inline]
pub(super) fn multivariate(operation: &str, var: Option<Var>, operands: &[&Poly]) {
    if log::log_enabled!(log::Level::Trace) {
        let fields: Vec<_> = var
            .map(Poly::var)
            .iter()
            .chain(operands.iter().copied())
            .map(|poly| format!("{poly:?}"))
            .collect();
        log::trace!("{operation}; {}", fields.join("; "));
    }
}

#[inline]
pub(super) fn univariate(operation: &str, operands: &[&UPoly]) {
    if log::log_enabled!(log::Level::Trace) {
        let operands: Vec<_> = operands.iter().map(|poly| Poly::from_univariate(poly, Var(0))).collect();
        multivariate(operation, None, &operands.iter().collect::<Vec<_>>());
    }
}
