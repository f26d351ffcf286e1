//! Algorithms against each other, per network and α.

use std::collections::BTreeSet;
use std::io;

use super::document::{Block, Cell, Grid};
use super::{note, number, tables};
use crate::analysis::speed::Speed;
use crate::analysis::{Findings, Summary};
use crate::config::{AlgorithmName, Measure, Queries, Study};
use crate::sheet::Sheet;

/// A study with more rows than this, over all its grids, shows only its main ones.
const MAX_ROWS: usize = 600;

const LEGEND: &str = "A ratio is the geometric mean over queries, with a 95% interval from \
    resampling destinations. An algorithm wins a query with the smaller value; the rest are ties. \
    A search that gave up loses, and counts at what it had spent. A query that none decided \
    is in no ratio, and both groups count it under “gave up”. Only the values of auto include a \
    look-ahead. speed.csv has every figure.";
const TIMING_LEGEND: &str = "A search is repeated for timing, which warms caches and branch \
    predictors; work counters are the same on every machine. Search times leave out the \
    look-ahead, which is computed once per destination. Noise is the study's first algorithm \
    timed against itself: the ratio, and how far the two times differ for 95% of queries.";

type Entry<'f> = (&'f Summary<'f>, &'f Speed);
type Contest = ([AlgorithmName; 2], Queries, Measure);

/// A study's comparisons, each with its rows. The first of each two algorithms is their main one.
fn contests<'f>(findings: &'f Findings<'f>, study: &Study) -> Vec<(Contest, Vec<Entry<'f>>)> {
    let mut contests: Vec<(Contest, Vec<Entry<'f>>)> = Vec::new();
    for summary in findings.of(std::slice::from_ref(&study.name)) {
        for speed in &summary.speeds {
            let contest = (speed.algorithms, speed.group, speed.measure);
            match contests.iter_mut().find(|each| each.0 == contest) {
                Some((_, entries)) => entries.push((summary, speed)),
                None => contests.push((contest, vec![(summary, speed)])),
            }
        }
    }
    contests
}

/// The CPUs that timed `summaries`, if there are several.
pub(super) fn mixed_cpus(summaries: &[&Summary<'_>]) -> Option<String> {
    let timed = summaries
        .iter()
        .filter(|summary| summary.study.timing.is_some());
    let cpus: BTreeSet<&str> = timed
        .flat_map(|summary| &summary.cpus)
        .map(String::as_str)
        .collect();
    (cpus.len() > 1).then(|| Vec::from_iter(cpus).join("; "))
}

/// One line for each timed study and two algorithms.
pub(super) fn overview(findings: &Findings<'_>) -> Option<Grid> {
    let mut grid = Grid::new("Search time on feasible queries, as ranges over networks and α")
        .words(["Study", "Algorithms"])
        .numbers(
            "",
            [
                "time ratio",
                "first wins (%)",
                "self-timing ratio",
                "look-ahead ÷ first's search",
                "gave up",
            ],
        );
    for study in &findings.manifest.config.studies {
        for (([a, b], group, measure), entries) in contests(findings, study) {
            if (group, measure) != (Queries::Feasible, Measure::Time) {
                continue;
            }
            let span = |value: fn(&Speed) -> Option<f64>| -> Cell {
                number::span(
                    entries.iter().filter_map(|entry| value(entry.1)),
                    number::short,
                )
                .into()
            };
            grid.push(
                false,
                [
                    Cell::from(&study.name),
                    format!("{} ÷ {}", a.title(), b.title()).into(),
                    span(|speed| speed.ratio),
                    span(|speed| Some(speed.wins[0])),
                    span(|speed| Some(speed.noise?.ratio)),
                    span(|speed| Some(speed.look_ahead? / speed.medians[0]?)),
                    tables::gave_up(entries.iter().flat_map(|entry| entry.1.gave_up).sum()),
                ],
            );
        }
    }
    (!grid.rows.is_empty()).then_some(grid)
}

pub(super) fn blocks(findings: &Findings<'_>) -> Vec<Block<'static>> {
    let mut blocks = Vec::new();
    for study in &findings.manifest.config.studies {
        let contests = contests(findings, study);
        let main = study
            .timing
            .map_or(Measure::EligibilityTests, |_| Measure::Time);
        let brief = contests.iter().map(|each| each.1.len()).sum::<usize>() > MAX_ROWS;
        if !contests.is_empty() {
            blocks.push(Block::Heading(study.name.clone()));
        }
        for (([a, b], group, measure), entries) in contests {
            let caption = format!(
                "{} against {}: {}, {} queries",
                a.title(),
                b.title(),
                measure.title(),
                group.name()
            );
            let grid = grid(&entries, [a, b], measure);
            if measure == main && group == Queries::Feasible && !brief {
                blocks.push(Block::Grid(Grid { caption, ..grid }));
            } else if measure == main || !brief {
                blocks.push(Block::Details(caption, vec![Block::Grid(grid)]));
            }
        }
    }
    if !blocks.is_empty() {
        let timed = findings
            .summaries
            .iter()
            .any(|summary| summary.study.timing.is_some());
        blocks.splice(
            ..0,
            [note(LEGEND)]
                .into_iter()
                .chain(timed.then(|| note(TIMING_LEGEND))),
        );
    }
    blocks
}

fn grid(entries: &[Entry<'_>], algorithms: [AlgorithmName; 2], measure: Measure) -> Grid {
    let mut grid = Grid::default()
        .words(["Network"])
        .numbers("", ["N", "α", "queries", "ratio", "95% interval"]);
    let any_gave_up = entries.iter().any(|entry| entry.1.gave_up != [0; 2]);
    for algorithm in algorithms {
        let columns = ["wins (%)", "median", "99th"]
            .into_iter()
            .chain(any_gave_up.then_some("gave up"));
        grid = grid.numbers(algorithm.title(), columns);
    }
    if measure.is_time() {
        grid = grid.numbers("", ["look-ahead", "noise"]);
    }
    let mut previous = None;
    for (summary, speed) in entries {
        let first = previous
            .replace(summary.case)
            .is_none_or(|case| !std::ptr::eq(case, summary.case));
        let network = first.then(|| [summary.case.topology(), number::count(summary.nodes)]);
        let mut cells: Vec<Cell> = network.unwrap_or_default().map(Cell::from).into();
        let interval = speed.interval.into_iter().flat_map(<[f64; 2]>::from);
        cells.extend(
            [
                summary.study.alphas[speed.alpha].to_string(),
                number::count(speed.queries),
                number::or_none(speed.ratio, number::short),
                number::span(interval, number::short),
            ]
            .map(Cell::from),
        );
        for side in 0..2 {
            cells.push(format!("{:.1}", speed.wins[side]).into());
            let quantiles = [speed.medians[side], speed.p99s[side]];
            cells.extend(quantiles.map(|value| number::or_none(value, number::short).into()));
            cells.extend(any_gave_up.then(|| tables::gave_up(speed.gave_up[side])));
        }
        if measure.is_time() {
            let noise = speed
                .noise
                .map(|noise| format!("{:.2} ± {:.0}%", noise.ratio, noise.percent));
            cells.push(number::or_none(speed.look_ahead, number::short).into());
            cells.push(noise.unwrap_or(number::NONE.into()).into());
        }
        grid.push(first, cells);
    }
    grid
}

pub(super) fn csv(findings: &Findings<'_>) -> io::Result<Vec<u8>> {
    let header = "study,topology,nodes,alpha,group,measure,first,second,queries,first_gave_up,\
        second_gave_up,ratio,ratio_low,ratio_high,first_wins,second_wins,first_median,second_median,\
        first_p99,second_p99,look_ahead_us,noise_ratio,noise_percent";
    let mut sheet = Sheet::new(Vec::new(), header.split(','))?;
    for summary in &findings.summaries {
        for speed in &summary.speeds {
            let mut cells = vec![
                summary.study.name.clone(),
                summary.case.topology(),
                summary.nodes.to_string(),
                summary.study.alphas[speed.alpha].to_string(),
                speed.group.name().into(),
                speed.measure.key(),
            ];
            cells.extend(speed.algorithms.map(|algorithm| algorithm.name().into()));
            cells
                .extend([speed.queries, speed.gave_up[0], speed.gave_up[1]].map(|n| n.to_string()));
            let (low, high) = speed.interval.unzip();
            let (noise, percent) = speed
                .noise
                .map(|noise| (noise.ratio, noise.percent))
                .unzip();
            let numbers: [&[Option<f64>]; 5] = [
                &[speed.ratio, low, high],
                &speed.wins.map(Some),
                &speed.medians,
                &speed.p99s,
                &[speed.look_ahead, noise, percent],
            ];
            cells.extend(numbers.concat().into_iter().map(number::plain));
            sheet.row(cells)?;
        }
    }
    sheet.finish()
}
