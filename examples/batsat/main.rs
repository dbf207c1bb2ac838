//! A complete SMT solver made of the `batsat` SAT solver and eqcad's theory plugin, and nothing else of eqcad.
//!
//! `cargo run --example batsat -- problem.smt2`

mod engine;
mod script;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: batsat FILE")?;
    print!("{}", script::run(&std::fs::read_to_string(path)?)?);
    Ok(())
}
