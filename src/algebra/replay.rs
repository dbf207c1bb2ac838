//! Runs and times one line of a trace in the format of [`record`](super::record).

use std::hint::black_box;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

use super::elimination::{discriminant, gcd, resultant, univariate_gcd};
use super::factor::{factor, factor_univariate};
use super::real::{Point, fibre_at, fibre_of};
use super::{Poly, Var};
use crate::budget::{Budget, Budgeted, Limits};

/// An operation is repeated until a batch takes this long, which hides the cost of reading the clock.
const BATCH_TIME: Duration = Duration::from_micros(100);
const BATCHES: usize = 3;

/// The nanoseconds and the steps that the operation takes, then its results, joined by `; `.
/// `None` if the line is malformed, or the operation passes a limit.
///
/// Beside the recorded operations there is `lift; p0; p1; ...`, which finds all real solutions of a
/// triangular system whose polynomial `i` has `xi` as its highest variable.
pub fn replay(line: &str, limits: &Limits) -> Option<String> {
    let (operation, operands) = line.split_once("; ")?;
    let operands: Vec<Poly> =
        operands.split("; ").map(|text| Poly::from_text(text, numbered)).collect::<Option<_>>()?;
    let text = |poly: Poly| vec![format!("{poly:?}")];
    let powers = |factors: Vec<(Poly, u32)>| {
        factors.iter().map(|(poly, power)| format!("{power}; {poly:?}")).collect()
    };
    let sparse = |poly| Poly::from_univariate(&poly, Var(0));
    let is_univariate = operands.iter().all(|poly| poly.vars().iter().all(|&var| var == Var(0)));
    let dense: Vec<_> = operands.iter().filter(|_| is_univariate).map(Poly::to_univariate).collect();
    let var = *operands[0].vars().first().unwrap_or(&Var(0));
    match (operation, &operands[..], &dense[..]) {
        ("resultant", [_, a, b], _) => measure(limits, |budget| resultant(a, b, var, budget), text),
        ("discriminant", [_, a], _) => measure(limits, |budget| discriminant(a, var, budget), text),
        ("gcd", _, [a, b]) => measure(limits, |budget| univariate_gcd(a, b, budget), |gcd| text(sparse(gcd))),
        ("gcd", [a, b], _) => measure(limits, |budget| gcd(a, b, budget), text),
        ("factor", _, [a]) => measure(
            limits,
            |budget| factor_univariate(a, budget),
            |factors| powers(factors.into_iter().map(|(poly, power)| (sparse(poly), power)).collect()),
        ),
        ("factor", [a], _) => measure(limits, |budget| factor(a, budget), |found| powers(found.factors)),
        ("roots", _, [a]) => measure(
            limits,
            |budget| fibre_of(a, budget),
            |fibre| fibre.roots.iter().map(|root| format!("{:e}", root.to_f64())).collect(),
        ),
        ("lift", system, _) => measure(
            limits,
            |budget| count_solutions(system, 0, &mut Point::default(), budget),
            |count| vec![count.to_string()],
        ),
        _ => None,
    }
}

#[allow(clippy::disallowed_methods, reason = "a benchmark times each operation to its end")]
fn measure<T>(
    limits: &Limits,
    work: impl Fn(&Budget) -> Budgeted<T>,
    describe: impl Fn(T) -> Vec<String>,
) -> Option<String> {
    let (budget, start) = (Budget::new(limits), processor_time());
    let result = work(&budget).ok()?;
    let (mut best, steps) = (processor_time() - start, budget.spent());
    let budget = Budget::unlimited();
    for _ in 0..if best < 500 * BATCH_TIME { BATCHES } else { 0 } {
        let (repeats, start) =
            (1 + (BATCH_TIME.as_nanos() / best.as_nanos().max(1)) as u32, processor_time());
        (0..repeats).for_each(|_| drop(black_box(work(&budget))));
        best = best.min((processor_time() - start) / repeats);
    }
    Some([vec![best.as_nanos().to_string(), steps.to_string()], describe(result)].concat().join("; "))
}

fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

fn count_solutions(system: &[Poly], level: u32, point: &mut Point, budget: &Budget) -> Budgeted<usize> {
    let Some(poly) = system.get(level as usize) else { return Ok(1) };
    let roots = fibre_at(poly, Var(level), point, budget)?.roots;
    roots.into_iter().try_fold(0, |count, root| {
        point.set(Var(level), root);
        Ok(count + count_solutions(system, level + 1, point, budget)?)
    })
}

fn numbered(name: &str) -> Option<Var> {
    name.strip_prefix('x')?.parse().ok().map(Var)
}
