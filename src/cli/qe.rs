//! `eqcad qe FILE`: prints a script's formula without its quantifiers.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use eqcad::smtlib::{Notation, Session, quote_symbol};
use eqcad::solver::decomposition::{Decomposition, Options};
use eqcad::solver::{Sort, Term};

use super::cad::picture;
use super::input::Input;
use super::{Fallible, spinner};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The most threads to use
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    /// Simplify under this side condition, in SMT-LIB; may be repeated
    #[arg(long, value_name = "TERM")]
    assume: Vec<String>,
    /// Print an SMT-LIB term
    #[arg(long, conflicts_with = "latex")]
    smtlib: bool,
    /// Print LaTeX
    #[arg(long)]
    latex: bool,
    /// Draw the region of two real parameters into this file
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
}

pub fn run(args: &Args) -> Fallible<ExitCode> {
    let mut session = args.input.session(args.threads.get());
    let mut session = args.input.read(&mut session)?;
    let assumed = args
        .assume
        .iter()
        .map(|text| session.parse_formula(text).map_err(|error| format!("--assume: {error}")));
    let assumed = assumed.collect::<Result<Vec<_>, _>>()?;
    let (formula, progress) = (session.subject()?, session.solver().options().progress.clone());
    let plane =
        args.svg.as_ref().map(|_| plane(&session, &[&[formula], &assumed[..]].concat())).transpose()?;
    let result = spinner::showing(&progress, || session.solver_mut().eliminate(formula, &assumed))?;
    let notation = match (args.smtlib, args.latex) {
        (true, _) => Notation::SmtLib,
        (_, true) => Notation::Latex,
        _ => Notation::Infix,
    };
    writeln!(io::stdout(), "{}", session.write(result, notation)?)?;
    if let Some((path, plane)) = args.svg.as_ref().zip(plane) {
        draw(&mut session, plane, &[&[result], &assumed[..]].concat(), path)?;
    }
    Ok(ExitCode::SUCCESS)
}

/// An empty decomposition of the plane of the two constants that the formulas mention.
fn plane(session: &Session, formulas: &[Term]) -> Fallible<Decomposition> {
    let declared =
        Vec::from_iter(session.constants().map(|(name, term)| (quote_symbol(name).into_owned(), term)));
    let (solver, used) = (session.solver(), session.solver().variables_in(formulas)?);
    let parameters =
        declared.iter().filter(|entry| declared.len() == 2 || used.binary_search(&entry.1).is_ok());
    let parameters = Vec::from_iter(parameters.map(|(name, term)| (name.as_str(), *term)));
    if parameters.len() != 2 || parameters.iter().any(|parameter| solver.sort(parameter.1) != Ok(Sort::Real))
    {
        let names = Vec::from_iter(parameters.iter().map(|parameter| parameter.0));
        let found = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        return Err(format!("--svg needs exactly two parameters, both real; the formula has {found}").into());
    }
    Ok(Decomposition::new(solver, &parameters, Options::default())?)
}

fn draw(session: &mut Session, mut plane: Decomposition, region: &[Term], path: &Path) -> Fallible<()> {
    for &formula in region {
        plane.add(session.solver_mut(), formula)?;
    }
    let limits = &session.solver().options().limits;
    picture::save(&plane.build(limits)?, path, limits)
}
