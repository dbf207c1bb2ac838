//! The `eqcad` program, run as people and client libraries run it.

#[cfg(unix)]
mod bench;
mod clients;
mod dialects;
mod files;
mod limits;
mod proofs;
mod qe;
mod solutions;
mod solve;

use std::io::Write;
use std::process::{Child, Command, Stdio};

const EQCAD: &str = env!("CARGO_BIN_EXE_eqcad");

struct Finished {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(EQCAD);
    command.args(arguments).env_remove("RUST_LOG");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(child: Child) -> Finished {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn run(arguments: &[&str], input: &str) -> Finished {
    let mut child = start(arguments);
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    finish(child)
}
