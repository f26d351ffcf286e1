//! Claims with their verdicts and evidence.

use std::io;

use super::document::{Block, Cell, Grid, Mark};
use super::render::terminal;
use super::{note, number, tables};
use crate::analysis::claim::{Check, Judgement, Verdict};
use crate::analysis::sweep::{ALPHA, Point};
use crate::config::{Claim, Rule, Trend};
use crate::sheet::Sheet;

fn verdict(verdict: Verdict) -> Cell {
    Cell::marked(
        verdict.name(),
        match verdict {
            Verdict::Holds => Mark::Good,
            Verdict::Fails => Mark::Bad,
            Verdict::Undecided => Mark::Doubtful,
        },
    )
}

/// The check in words.
fn rule(claim: &Claim) -> String {
    let must = match claim.rule() {
        Some(Rule::AtLeast(least)) => format!("be at least {least}"),
        Some(Rule::AtMost(most)) => format!("be at most {most}"),
        Some(Rule::Within(distance)) => {
            let others = claim.of.as_deref().unwrap_or_default().join(", ");
            format!("lie within {distance} of its counterpart in {others}")
        }
        Some(Rule::Trend(Trend::Falling)) => "never rise from one α to the next".into(),
        Some(Rule::Trend(Trend::Rising)) => "never fall from one α to the next".into(),
        None => return String::new(),
    };
    format!(
        "For every network and α, the value of “{}” must {must}.",
        claim.quantity.title()
    )
}

fn show(claim: &Claim, value: f64) -> String {
    if claim.quantity.is_percentage() {
        number::percent(value) + "%"
    } else {
        number::short(value)
    }
}

fn value(claim: &Claim, point: Point<'_>) -> String {
    number::or_none(point.reading.value(), |value| show(claim, value))
}

fn place(point: Point<'_>) -> String {
    let mut parts = vec![point.place.case.topology()];
    if point.place.study.topology.family.is_some() {
        parts[0] = format!("{} {}", parts[0], number::count(point.summary.nodes));
    }
    parts.extend(point.place.text(ALPHA).map(|alpha| format!("α = {alpha}")));
    parts.extend(
        point
            .place
            .algorithm
            .map(|algorithm| algorithm.title().into()),
    );
    parts.join(", ")
}

/// Names the counterpart too, unless it goes by the same name.
fn case(claim: &Claim, check: &Check<'_>) -> String {
    let own = place(check.point);
    match check.other.map(place) {
        Some(other) if claim.of.is_some() && other != own => format!("{own} against {other}"),
        _ => own,
    }
}

fn figures(claim: &Claim, check: &Check<'_>) -> String {
    let own = value(claim, check.point);
    match check.other.map(|other| value(claim, other)) {
        Some(before) if claim.trend.is_some() => format!("{before} → {own}"),
        Some(other) => format!("{own} against {other}"),
        None => own,
    }
}

fn worst(judgement: &Judgement<'_>) -> String {
    let describe = |check: &Check<'_>| {
        format!(
            "{} ({})",
            figures(judgement.claim, check),
            case(judgement.claim, check)
        )
    };
    judgement.worst().map_or(number::NONE.into(), describe)
}

fn score(judgement: &Judgement<'_>) -> String {
    format!(
        "{} of {}",
        judgement.count(Verdict::Holds),
        judgement.checks.len()
    )
}

pub(super) fn overview(judgements: &[Judgement<'_>]) -> Grid {
    let mut grid = Grid::new("Claims")
        .words(["Verdict", "Claim"])
        .numbers("", ["Cases that pass"])
        .words(["Worst case"]);
    for each in judgements {
        let claim = format!("{}: {}", each.claim.id, each.claim.text);
        grid.push(
            true,
            [
                verdict(each.verdict()),
                claim.into(),
                score(each).into(),
                worst(each).into(),
            ],
        );
    }
    grid
}

pub(super) fn text(judgements: &[Judgement<'_>]) -> String {
    let entry = |each: &Judgement<'_>| {
        let (id, verdict, claim) = (
            &each.claim.id,
            each.verdict().name(),
            terminal::text(&each.claim.text),
        );
        format!(
            "{id} {verdict}: {claim}\n    {} cases pass; worst {}\n",
            score(each),
            terminal::text(&worst(each))
        )
    };
    judgements.iter().map(entry).collect()
}

pub(super) fn blocks(judgements: &[Judgement<'_>]) -> Vec<Block<'static>> {
    let details = judgements.iter().map(|each| {
        let claim = each.claim;
        let mut grid = Grid::default()
            .words(["Case", "Verdict"])
            .numbers("", ["value", "range over replicates", "queries", "gave up"]);
        for check in &each.checks {
            let reading = check.point.reading;
            let range = number::span(reading.replicates.iter().copied(), |value| {
                show(claim, value)
            });
            grid.push(
                false,
                [
                    case(claim, check).into(),
                    verdict(check.verdict),
                    figures(claim, check).into(),
                    range.into(),
                    number::count(reading.queries).into(),
                    tables::gave_up(reading.gave_up),
                ],
            );
        }
        let summary = format!("{} {}: {}", claim.id, each.verdict().name(), claim.text);
        Block::Details(summary, vec![note(rule(claim)), Block::Grid(grid)])
    });
    details.collect()
}

pub(super) fn csv(judgements: &[Judgement<'_>]) -> io::Result<Vec<u8>> {
    let header = "claim,claim_verdict,topology,nodes,alpha,algorithm,verdict,value,compared_with,queries,gave_up";
    let mut sheet = Sheet::new(Vec::new(), header.split(','))?;
    for each in judgements {
        for Check {
            point,
            other,
            verdict,
            ..
        } in &each.checks
        {
            sheet.row([
                each.claim.id.clone(),
                each.verdict().name().into(),
                point.place.case.topology(),
                point.summary.nodes.to_string(),
                point.place.text(ALPHA).unwrap_or_default(),
                point
                    .place
                    .algorithm
                    .map_or("", |algorithm| algorithm.name())
                    .into(),
                verdict.name().into(),
                number::plain(point.reading.value()),
                number::plain(other.and_then(|other| other.reading.value())),
                point.reading.queries.to_string(),
                point.reading.gave_up.to_string(),
            ])?;
        }
    }
    sheet.finish()
}
