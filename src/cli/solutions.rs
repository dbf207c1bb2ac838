//! `eqcad solutions FILE`: lists every real solution of a script's assertions.

use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use eqcad::smtlib::{Session, quote_symbol};
use eqcad::solver::{Coverage, Error, Solution, Solutions, Sort, Term};
use eqcad::{Limits, Reason};
use serde_json::{Map, Value as Json, json};

use super::input::Input;
use super::{Fallible, json};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The most threads to use
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    /// Print one JSON object, with exact values
    #[arg(long)]
    json: bool,
    /// The digits behind the point
    #[arg(long, value_name = "N", default_value = "6", value_parser = clap::value_parser!(u32).range(..=100_000))]
    digits: u32,
}

/// What is printed of one solution. A limit can leave it with fewer digits, and without exact forms.
struct Entry {
    decimals: Vec<String>,
    exact: Option<Vec<Json>>,
}

pub fn run(args: &Args) -> Fallible<ExitCode> {
    let mut session = args.input.session(args.threads.get());
    let (list, coverage) = match args.input.read(&mut session) {
        Ok(mut script) => {
            let variables = reals(&script).1;
            let Solutions { list, coverage, .. } = script.solver_mut().solutions(&variables)?;
            (list, coverage)
        }
        Err(error) => match error.downcast_ref() {
            Some(&Error::Stopped(reason)) => (Vec::new(), Coverage::Incomplete(reason)),
            _ => return Err(error),
        },
    };
    let (entries, shortfall) = entries(&list, args, &session.solver().options().limits)?;
    let (names, mut output) = (reals(&session).0, BufWriter::new(io::stdout().lock()));
    if args.json {
        writeln!(output, "{}", document(&names, entries, coverage, shortfall))?;
    } else {
        write_table(&mut output, &names, entries)?;
        writeln!(output, "{}", summary(list.len(), coverage))?;
        if let Some(reason) = shortfall {
            writeln!(output, "some have only {} digits ({reason})", Solution::KNOWN_PLACES)?;
        }
    }
    output.flush()?;
    // The operating system takes the memory back faster than dropping it would.
    std::mem::forget(list);
    Ok(if coverage == Coverage::Complete && shortfall.is_none() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

fn reals(session: &Session) -> (Vec<String>, Vec<Term>) {
    let reals = session.constants().filter(|constant| session.solver().sort(constant.1) == Ok(Sort::Real));
    reals.map(|(name, term)| (name.to_owned(), term)).unzip()
}

/// An entry for every solution, and the limit that left some of them with less than was asked for.
fn entries(list: &[Solution], args: &Args, limits: &Limits) -> Result<(Vec<Entry>, Option<Reason>), Error> {
    let brief = |solution: &Solution| {
        Ok(Entry { decimals: solution.decimals(args.digits.min(Solution::KNOWN_PLACES))?, exact: None })
    };
    let mut entries = list.iter().map(brief).collect::<Result<Vec<_>, Error>>()?;
    let mut complete = || {
        for (entry, solution) in entries.iter_mut().zip(list) {
            entry.decimals = solution.decimals_within(args.digits, limits)?;
        }
        for (entry, solution) in entries.iter_mut().zip(list).filter(|_| args.json) {
            let values = solution.values(limits)?;
            entry.exact =
                Some(values.iter().map(|value| json::of_value(value, limits)).collect::<Result<_, _>>()?);
        }
        Ok(())
    };
    match complete() {
        Err(Error::Stopped(reason)) => Ok((entries, Some(reason))),
        outcome => outcome.map(|()| (entries, None)),
    }
}

fn summary(count: usize, coverage: Coverage) -> String {
    let counted = format!("{count} real solution{}", if count == 1 { "" } else { "s" });
    match coverage {
        Coverage::Complete => counted,
        Coverage::Incomplete(reason) => format!("the list is incomplete ({reason}): {counted} so far"),
        _ => "there are infinitely many real solutions".to_owned(),
    }
}

fn write_table(output: &mut dyn Write, names: &[String], entries: Vec<Entry>) -> io::Result<()> {
    if entries.is_empty() || names.is_empty() {
        return Ok(());
    }
    let mut rows: Vec<Vec<String>> = vec![names.iter().map(|name| quote_symbol(name).into_owned()).collect()];
    rows.extend(entries.into_iter().map(|entry| entry.decimals));
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..names.len()).map(width).collect();
    for row in &rows {
        let padded =
            row.iter().zip(&widths).map(|(cell, width)| " ".repeat(width - cell.chars().count()) + cell);
        writeln!(output, "{}", padded.collect::<Vec<_>>().join("  "))?;
    }
    writeln!(output)
}

fn object(Entry { decimals, exact }: Entry, names: &[String]) -> Json {
    let (mut object, mut exact) = (Map::new(), exact.into_iter().flatten());
    for (name, decimal) in names.iter().zip(decimals) {
        let mut described =
            exact.next().unwrap_or_else(|| json!({"approximation": decimal.parse::<f64>().ok()}));
        described["decimal"] = decimal.into();
        object.insert(name.clone(), described);
    }
    object.into()
}

/// The status is complete only if nothing at all is missing.
fn document(names: &[String], entries: Vec<Entry>, coverage: Coverage, shortfall: Option<Reason>) -> Json {
    let (status, reason) = match (coverage, shortfall) {
        (Coverage::Incomplete(reason), _) | (_, Some(reason)) => ("incomplete", Some(reason.to_string())),
        (Coverage::Complete, None) => ("complete", None),
        _ => ("infinite", None),
    };
    let solutions: Json = entries.into_iter().map(|entry| object(entry, names)).collect();
    json!({
        "status": status,
        "reason": reason,
        "all_found": coverage == Coverage::Complete,
        "variables": names,
        "solutions": solutions,
    })
}
