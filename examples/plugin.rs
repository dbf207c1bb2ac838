//! The theory plugin on its own: where does the unit circle meet two other curves?

use eqcad::Relation;
use eqcad::theory::{Effort, Error, Theory, Verdict};

fn main() -> Result<(), Error> {
    let mut theory = Theory::new();
    let (x, y) = (theory.new_variable(), theory.new_variable());
    let circle = theory.register(&(x * x + y * y - 1), Relation::Eq)?;
    theory.assert(circle)?;

    for (name, curve) in [("the parabola", x * x - y), ("the hyperbola", x * y - 1)] {
        let on_curve = theory.register(&curve, Relation::Eq)?;
        theory.push();
        theory.assert(on_curve)?;
        match theory.check(Effort::Complete) {
            Verdict::Sat(sample) => println!("{name}: x = {}, y = {}", sample.value(x), sample.value(y)),
            Verdict::Unsat(core) => println!("{name}: nowhere, by {} constraints", core.len()),
            other => println!("{name}: {other:?}"),
        }
        theory.pop(1)?;
    }
    Ok(())
}
