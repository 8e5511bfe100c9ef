//! `ir`: what a source is lowered to.

use std::path::Path;
use std::sync::Arc;

use ampersat_project::{Plan, Project};

use super::show::is_cut_short;
use crate::Outcome;
use crate::outputs::{Kind, Outputs};
use crate::terminal::Diagnostics;

pub(crate) fn ir(project: &Arc<Project>, file: &Path, target: Option<&Path>) -> Outcome {
    let (plan, outputs) = (Plan::of(project, Some(file))?, Outputs::new(project));
    let source = plan.read(file)?;
    let (statements, report) =
        plan.lower(plan.dialect(&source)?, &source.name, source.bytes.into())?;
    let target = outputs.claim_main(target, Kind::Document)?;
    outputs.stream(&target, |mut output| {
        ampersat_reports::ir::write(&statements, &mut output)?;
        Ok(!is_cut_short(&report))
    })?;
    let mut diagnostics = Diagnostics::default();
    report.diagnostics.iter().for_each(|diagnostic| diagnostics.show(diagnostic));
    Ok(report.failed)
}
