//! Tests of the `Solver` API, from the outside.

mod cores;
mod equations;
mod forms;
mod generated;
mod growth;
mod incremental;
mod limits;
mod misuse;
mod optima;
mod quantifiers;
mod semantics;
mod session;
mod simplification;
mod sizes;
