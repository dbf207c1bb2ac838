//! The solvers that take part, and the commands that start them.

use std::io;
use std::path::Path;
use std::process::Command;

use crate::cli::Fallible;

const EQCAD: &str = "eqcad";

#[derive(Clone)]
pub struct Solver {
    pub name: String,
    pub command: String,
    program: String,
    arguments: Vec<String>,
}

impl Solver {
    /// Reads `NAME=COMMAND`. The command is split as a shell would split it, but no shell runs.
    pub fn parse(text: &str) -> Result<Solver, String> {
        let (name, command) = text.split_once('=').ok_or("expected NAME=COMMAND")?;
        match shlex::split(command).ok_or("a quotation is not closed")?.split_first() {
            Some((program, arguments)) if !name.is_empty() => Ok(Solver {
                name: name.to_owned(),
                command: command.to_owned(),
                program: program.clone(),
                arguments: arguments.to_vec(),
            }),
            _ => Err("expected NAME=COMMAND".to_owned()),
        }
    }

    /// Whether this is some build of eqcad, whose crashes are ours to fix.
    pub fn is_eqcad(&self) -> bool {
        self.name == EQCAD || Path::new(&self.program).ends_with(EQCAD)
    }

    pub fn command_for(&self, file: &Path) -> io::Result<Command> {
        let program =
            if self.program == EQCAD { std::env::current_exe()? } else { self.program.clone().into() };
        let mut command = Command::new(program);
        command.args(self.arguments.iter().map(|argument| argument.replace("{}", &file.to_string_lossy())));
        if !self.arguments.iter().any(|argument| argument.contains("{}")) {
            command.arg(file);
        }
        Ok(command)
    }
}

/// The given solvers, after plain eqcad unless one of them has taken its name.
pub fn line_up(given: &[Solver], with_eqcad: bool) -> Fallible<Vec<Solver>> {
    let mut solvers = Vec::new();
    if with_eqcad && given.iter().all(|solver| solver.name != EQCAD) {
        solvers.push(Solver::parse("eqcad=eqcad")?);
    }
    for solver in given {
        if solvers.iter().any(|other| other.name == solver.name) {
            return Err(format!("two solvers are named {}", solver.name).into());
        }
        solvers.push(solver.clone());
    }
    Ok(solvers)
}
