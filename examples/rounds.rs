//! Runs many rounds of push, assert, check and pop with fresh variables and constraints, and prints the
//! time per round and the memory in use. Both should level off.
//!
//! `cargo run --release --example rounds [ROUNDS]`

use std::time::Instant;

use eqcad::solver::{Answer, Error, Op, Solver, Sort, Term};

const REPORTS: i64 = 10;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rounds: i64 = std::env::args().nth(1).map_or(Ok(100_000), |count| count.parse())?;
    let batch = (rounds / REPORTS).max(1);
    let mut solver = Solver::default();
    let (x, y) = (solver.declare(Sort::Real), solver.declare(Sort::Real));
    let (norm, one) = (sum_of_squares(&mut solver, &[x, y])?, solver.integer(1));
    let disc = solver.apply(Op::Lt, &[norm, one])?;
    solver.assert(disc)?;

    println!("{:>8} {:>6} {:>6} {:>9} {:>7} {:>6}", "rounds", "sat", "unsat", "us/round", "MiB", "terms");
    for report in 1..=REPORTS {
        let (start, mut sat) = (Instant::now(), 0);
        for round in (report - 1) * batch..report * batch {
            solver.push(1);
            assert_near_curve(&mut solver, [x, y], round)?;
            match solver.check() {
                Answer::Unknown(reason) => return Err(reason.into()),
                answer => sat += i64::from(answer == Answer::Sat),
            }
            solver.pop(1)?;
        }
        let micros = start.elapsed().as_secs_f64() * 1e6 / batch as f64;
        let memory = memory_stats::memory_stats().map_or(0.0, |usage| usage.physical_mem as f64 / 1048576.0);
        let terms = solver.statistics().get("terms-held");
        println!("{:>8} {sat:>6} {:>6} {micros:>9.1} {memory:>7.1} {terms:>6}", report * batch, batch - sat);
    }
    Ok(())
}

fn sum_of_squares(solver: &mut Solver, terms: &[Term]) -> Result<Term, Error> {
    let squares =
        terms.iter().map(|&term| solver.apply(Op::Pow(2), &[term])).collect::<Result<Vec<_>, _>>()?;
    solver.apply(Op::Add, &squares)
}

/// Asserts `x y = z` and `c < z < c + 1/100` for a new variable `z`, and a `c` in (-1, 1) that no other of a
/// million rounds has.
fn assert_near_curve(solver: &mut Solver, point: [Term; 2], round: i64) -> Result<(), Error> {
    let (z, product) = (solver.declare(Sort::Real), solver.apply(Op::Mul, &point)?);
    let scale = solver.integer(1_000_003);
    let scaled = solver.apply(Op::Mul, &[scale, z])?;
    let low = round * 1_236_071 % 2_000_003 - 1_000_001;
    let (low, high) = (solver.integer(low), solver.integer(low + 10_000));
    for formula in [solver.apply(Op::Eq, &[product, z])?, solver.apply(Op::Lt, &[low, scaled, high])?] {
        solver.assert(formula)?;
    }
    Ok(())
}
