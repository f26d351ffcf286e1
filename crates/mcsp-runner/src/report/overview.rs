//! The report's first screen: what holds, what does not, and what is missing.

use super::document::{self, Block, Cell, Grid};
use super::tables::DrawnTable;
use super::{claims, number, speed};
use crate::analysis::claim::Judgement;
use crate::analysis::{Findings, table};

pub(super) fn blocks(
    findings: &Findings<'_>,
    tables: &[DrawnTable<'_>],
    judgements: &[Judgement<'_>],
) -> Vec<Block<'static>> {
    let description = findings
        .manifest
        .config
        .description
        .as_deref()
        .unwrap_or_default();
    let description = description.replace("\r\n", "\n");
    let paragraphs = description
        .split("\n\n")
        .filter(|text| !text.trim().is_empty());
    let mut blocks: Vec<Block<'_>> = paragraphs
        .map(|text| Block::Paragraph(text.trim().into()))
        .collect();
    blocks.extend(warnings(findings).into_iter().map(Block::Warning));
    blocks.extend(tables.iter().filter_map(unmatched).map(Block::Warning));
    let notices = &findings.manifest.plan.notices;
    if !notices.is_empty() {
        let title = format!("Notices on reading the networks: {}", notices.len());
        let notices = notices.iter().cloned().map(Block::Note);
        blocks.push(Block::Details(title, notices.collect()));
    }
    let claims = (!judgements.is_empty()).then(|| claims::overview(judgements));
    let grids = [agreement(tables), claims, speed::overview(findings)];
    blocks.extend(document::section(
        "Summary",
        grids.into_iter().flatten().map(Block::Grid),
    ));
    blocks
}

fn warnings(findings: &Findings<'_>) -> Vec<String> {
    let manifest = findings.manifest;
    let mut warnings = Vec::new();
    let missing = manifest
        .config
        .outputs()
        .filter(|output| !findings.can_draw(output.id));
    let missing: Vec<&str> = missing.map(|output| output.id).collect();
    if !missing.is_empty() {
        warnings.push(format!(
            "Left out, since their studies were not run in full: {}.",
            missing.join(", ")
        ));
    }
    let skipped = manifest.skipped();
    warnings.extend(skipped.map(|(study, reason)| format!("Study {study} was skipped: {reason}")));

    let summaries: Vec<_> = findings.summaries.iter().collect();
    warnings.extend(speed::mixed_cpus(&summaries).map(|cpus| {
        format!(
            "Timings from different CPUs are pooled here: {cpus}. A query's algorithms ran on \
             one CPU, so ratios are less affected than times. Work counters are not affected."
        )
    }));
    let timed = summaries
        .iter()
        .any(|summary| summary.study.timing.is_some());
    if timed
        && manifest
            .measured_by
            .iter()
            .any(|by| by.build.profile != "release")
    {
        warnings.push("Times come from a debug build. Do not quote them.".into());
    }
    if summaries
        .iter()
        .any(|summary| summary.study.budget.seconds.is_some())
    {
        warnings.push(
            "A study has a time budget, so which queries gave up depends on the machine.".into(),
        );
    }
    warnings
}

/// A slip in a reference's names must not pass for agreement on fewer cells.
fn unmatched(drawn: &DrawnTable<'_>) -> Option<String> {
    let reference = drawn.table.reference.as_ref()?;
    let mut rows = drawn.rows.iter().filter(|row| !row.is_published());
    let first = rows.next()?;
    Some(format!(
        "{}: {reference} has no values for {} of its {} rows, first for {}, N = {}, α = {}.",
        drawn.table.title(),
        rows.count() + 1,
        drawn.rows.len(),
        first.topology,
        number::count(first.nodes),
        first.alpha
    ))
}

fn agreement(tables: &[DrawnTable<'_>]) -> Option<Grid> {
    let mut grid = Grid::new("Tables against their published values")
        .words(["Table"])
        .numbers("Cells", ["compared", "outside our draws"])
        .numbers("Gap in points", ["mean", "largest"])
        .words(["Largest at"]);
    for drawn in tables
        .iter()
        .filter(|drawn| drawn.table.reference.is_some())
    {
        let mut cells = vec![drawn.table.title().to_owned()];
        match table::agreement(&drawn.rows) {
            Some(agreement) => {
                let (gap, row, difference) = agreement.worst;
                let (nodes, alpha) = (number::count(row.nodes), row.alpha);
                cells.extend([agreement.cells, agreement.outside].map(|count| count.to_string()));
                cells.extend([agreement.mean_gap, gap].map(number::percent));
                cells.push(format!(
                    "{}, N = {nodes}, α = {alpha}, difference {difference}",
                    row.topology
                ));
            }
            None => cells.extend(["0", "", "", "", "no row matches the reference"].map(Into::into)),
        }
        grid.push(true, cells.into_iter().map(Cell::from));
    }
    (!grid.rows.is_empty()).then_some(grid)
}
