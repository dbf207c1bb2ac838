//! `eqcad._core`. Terms live in Python and arrive as SMT-LIB, so this is a thin layer. `eqcad/_core.pyi` has its types.

#![forbid(unsafe_code)]

#[path = "../../src/cli/mod.rs"]
mod cli;
mod running;
mod session;
mod theory;

use std::ffi::OsString;
use std::fmt::Display;

use eqcad::{BigInt, BigRational, Limits, Value};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

pyo3::create_exception!(
    eqcad._core,
    EqcadError,
    PyException,
    "A call that eqcad refused, or that a limit stopped."
);

fn refusal(cause: impl Display) -> PyErr {
    EqcadError::new_err(cause.to_string())
}

/// The coefficients of a polynomial, and ends that hold one of its roots. A rational has none, and is both ends.
type Number = (Vec<BigInt>, BigRational, BigRational);

fn number(value: &Value) -> Number {
    match value {
        Value::Rational(value) => (Vec::new(), value.clone(), value.clone()),
        Value::Algebraic(root) => {
            let (lower, upper) = root.isolating_interval();
            (root.minimal_polynomial(), lower, upper)
        }
    }
}

/// [`number`] for each value, within the limits.
fn numbers(values: &[Value], limits: &Limits) -> PyResult<Vec<Number>> {
    values
        .iter()
        .map(|value| value.prepare_exact_form(limits).map(|()| number(value)).map_err(refusal))
        .collect()
}

#[pyfunction]
fn check_refutation(py: Python, problem: &str, evidence: &str, check: usize) -> PyResult<()> {
    py.detach(|| eqcad_check::check_refutation(problem, evidence, check)).map_err(refusal)
}

/// Runs the command line. `program` is a command that starts it again.
#[pyfunction]
fn command_line(py: Python, arguments: Vec<OsString>, program: Vec<OsString>) -> bool {
    py.detach(|| cli::main(arguments.into_iter(), program)) == std::process::ExitCode::SUCCESS
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("EqcadError", module.py().get_type::<EqcadError>())?;
    module.add_class::<session::Session>()?;
    module.add_class::<theory::Theory>()?;
    module.add_function(wrap_pyfunction!(check_refutation, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
