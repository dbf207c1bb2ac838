//! Finds Gram matrices for some blocks, so that the summands cancel modulo an ideal.

use super::Condition;
use super::certificate::Certificate;
use super::face::smaller_blocks;
use super::ideal::Ideal;
use super::relaxation::Relaxation;
use super::rounding::{GramProjection, with_multiples};
use super::scales::Scales;
use super::template::Block;
use crate::budget::{Budget, Budgeted};
use crate::numeric::semidefinite::{CentralPath, Finding};
use crate::tuning::squares::{GRID_BITS, MAX_FACES};

pub(super) enum Progress {
    Open,
    /// It has passed the check.
    Found(Certificate),
    Nothing,
}

/// A search in steps that can be taken again if a limit ends them.
pub(super) struct GramSearch {
    blocks: Vec<Block>,
    ideal: Ideal,
    /// How often the blocks have shrunk.
    pub(super) faces: usize,
    program: Option<Box<Program>>,
}

struct Program {
    relaxation: Relaxation,
    independent: Vec<usize>,
    path: CentralPath,
    finding: Option<Finding>,
}

impl GramSearch {
    pub(super) fn new(blocks: Vec<Block>, ideal: Ideal) -> GramSearch {
        GramSearch { blocks, ideal, faces: 0, program: None }
    }

    /// The blocks and the ideal name places among the `conditions`.
    pub(super) fn advance(
        &mut self,
        conditions: &[Condition],
        scales: &Scales,
        budget: &Budget,
    ) -> Budgeted<Progress> {
        let Some(program) = &mut self.program else {
            let Some(relaxation) = Relaxation::new(&self.blocks, &mut self.ideal, scales, budget)? else {
                return Ok(Progress::Nothing);
            };
            self.program = Some(Box::new(Program::new(relaxation, budget)?));
            return Ok(Progress::Open);
        };
        match &program.finding {
            None => program.finding = program.path.advance(budget)?,
            Some(Finding::Definite { point, margin }) => {
                let projection = GramProjection::new(&program.relaxation, &program.independent, budget)?;
                for grid in GRID_BITS.map(|bits| 2f64.powi(margin.log2() as i32 - bits)) {
                    let summands = projection.summands(point, grid, budget)?;
                    let candidate = with_multiples(summands, &mut self.ideal, conditions, budget)?;
                    if candidate.refutes(conditions, budget)? {
                        return Ok(Progress::Found(candidate));
                    }
                    log::debug!("rounding to {grid:e} fails");
                }
                return Ok(Progress::Nothing);
            }
            Some(Finding::Singular { earlier, last }) if self.faces < MAX_FACES => {
                let Some(blocks) = smaller_blocks(&program.relaxation, earlier, last, budget)? else {
                    return Ok(Progress::Nothing);
                };
                (self.blocks, self.program, self.faces) = (blocks, None, self.faces + 1);
            }
            Some(_) => return Ok(Progress::Nothing),
        }
        Ok(Progress::Open)
    }
}

impl Program {
    fn new(relaxation: Relaxation, budget: &Budget) -> Budgeted<Program> {
        let mut forms = relaxation.forms(budget)?;
        let independent = forms.keep_independent(budget)?;
        log::debug!("{} unknowns, {} equations", relaxation.unknowns.len(), independent.len());
        Ok(Program { relaxation, independent, path: CentralPath::new(forms), finding: None })
    }
}
