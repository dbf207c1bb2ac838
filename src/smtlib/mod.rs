//! Runs scripts in SMT-LIB 2.6, answering each command as it arrives.
//!
//! ```
//! use eqcad::smtlib::Session;
//!
//! let script = "(declare-const x Real) (assert (= (* x x x) 8)) (check-sat) (get-value (x))";
//! let mut output = Vec::new();
//! Session::default().run(script.as_bytes(), &mut output)?;
//! assert_eq!(output, b"sat\n((x 2.0))\n");
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! To act between commands, take them from a [`Reader`] and pass each to [`Session::execute`].

mod algebraic;
mod amendments;
mod building;
mod certificates;
mod commands;
mod counting;
mod dialect;
mod elimination;
mod entries;
mod error;
mod foreign;
mod functions;
mod lemmas;
mod lenient;
mod names;
mod notation;
mod objectives;
mod print;
mod queries;
mod reader;
mod scoped;
mod session;
mod settings;
mod sorts;
mod source;
mod split;
mod syntax;
mod terms;
mod whole;

pub use dialect::Dialect;
pub use error::{Error, LoadError};
pub use notation::Notation;
pub use reader::Reader;
pub use session::Session;
pub use settings::{AlgebraicFormat, Settings};
pub use syntax::{Command, quote_symbol};
pub use whole::Whole;
