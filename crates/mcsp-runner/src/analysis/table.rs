//! Tables of length differences, beside their reference values.

use super::statistics::{self, Spread};
use super::{Findings, Summary};
use crate::config::{Alpha, Reference, Table};
use crate::store::Tally;

/// One network at one α.
#[derive(Debug)]
pub(crate) struct TableRow<'a> {
    pub topology: String,
    pub nodes: u32,
    pub alpha: &'a Alpha,
    /// Summed over replicates, but for `feasible_percent`, which is their mean.
    pub total: Tally,
    /// The replicates that count any pair. Only they have percentages.
    pub replicates: usize,
    /// By length difference, as far as the data or the reference goes.
    pub shares: Vec<Share>,
}

impl TableRow<'_> {
    pub(crate) fn is_published(&self) -> bool {
        self.shares.iter().any(|share| share.published.is_some())
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub count: u64,
    pub percent: Option<Spread>,
    pub published: Option<f64>,
    /// Whether no replicate comes as low, or as high, as a number that rounds to `published`.
    pub outside: bool,
}

impl Share {
    /// Measured minus published, in points.
    pub(crate) fn gap(&self) -> Option<f64> {
        Some(self.percent?.mean - self.published?)
    }
}

pub(crate) fn rows<'a>(findings: &Findings<'a>, table: &Table) -> Vec<TableRow<'a>> {
    let reference = findings.manifest.plan.references.get(&table.id);
    let summaries = findings.of(&table.studies).into_iter();
    let rows = summaries.flat_map(|summary| {
        (0..summary.tallies.len()).map(move |alpha| row(summary, alpha, reference))
    });
    rows.collect()
}

fn row<'a>(summary: &Summary<'a>, alpha: usize, reference: Option<&Reference>) -> TableRow<'a> {
    let tallies = &summary.tallies[alpha];
    let (topology, alpha) = (summary.case.topology(), &summary.study.alphas[alpha]);
    let mut total = Tally::default();
    for tally in tallies {
        total.add(tally);
    }
    let feasible: Vec<f64> = tallies
        .iter()
        .filter_map(|tally| tally.feasible_percent)
        .collect();
    total.feasible_percent = statistics::mean(&feasible);

    let counting: Vec<&Tally> = tallies.iter().filter(|tally| tally.counted() > 0).collect();
    let columns = total.differences.len().max(1);
    let published = reference.map_or_else(
        || vec![None; columns],
        |values| values.row(&topology, summary.nodes, alpha, columns),
    );
    let rounding = reference.map_or(0.0, Reference::rounding);
    let share = |(difference, published): (usize, Option<f64>)| {
        let count = |tally: &Tally| tally.differences.get(difference).copied().unwrap_or(0);
        let percent = |tally: &&Tally| 100.0 * count(tally) as f64 / tally.counted() as f64;
        let percent = Spread::of(&counting.iter().map(percent).collect::<Vec<_>>());
        let outside = percent.zip(published).is_some_and(|(spread, published)| {
            published < spread.min - rounding || published > spread.max + rounding
        });
        Share {
            count: count(&total),
            percent,
            published,
            outside,
        }
    };
    TableRow {
        shares: published.into_iter().enumerate().map(share).collect(),
        replicates: counting.len(),
        topology,
        nodes: summary.nodes,
        alpha,
        total,
    }
}

/// How a table compares with its reference, over the cells where either is not zero.
#[derive(Debug)]
pub(crate) struct Agreement<'r, 'a> {
    pub cells: usize,
    pub outside: usize,
    /// The mean distance, in points.
    pub mean_gap: f64,
    /// The farthest cell: its distance, row and length difference.
    pub worst: (f64, &'r TableRow<'a>, usize),
}

pub(crate) fn agreement<'r, 'a>(rows: &'r [TableRow<'a>]) -> Option<Agreement<'r, 'a>> {
    let mut gaps = Vec::new();
    for row in rows {
        for (difference, share) in row.shares.iter().enumerate() {
            if let Some(gap) = share.gap()
                && (share.count > 0 || share.published > Some(0.0))
            {
                gaps.push((gap.abs(), row, difference));
            }
        }
    }
    Some(Agreement {
        cells: gaps.len(),
        outside: gaps
            .iter()
            .filter(|(_, row, at)| row.shares[*at].outside)
            .count(),
        mean_gap: statistics::mean(&gaps.iter().map(|gap| gap.0).collect::<Vec<_>>())?,
        worst: gaps.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?,
    })
}
