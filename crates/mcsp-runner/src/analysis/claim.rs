//! Verdicts on claims.

use super::Findings;
use super::sweep::{self, Point};
use crate::config::{Claim, Config, Fault, Key, Measure, Rule, Trend};
use crate::plan::Plan;

/// Sums of floats miss by about this, and a claim must not fail for it.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Holds,
    Fails,
    /// Nothing fails for sure, but somewhere a search gave up or no query counts.
    Undecided,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Undecided => "undecided",
        }
    }
}

/// One comparison that a claim must pass.
#[derive(Debug)]
pub(crate) struct Check<'f> {
    pub point: Point<'f>,
    /// The previous α of a trend, or the counterpart of `within`.
    pub other: Option<Point<'f>>,
    /// By how much it passes, or fails if negative. Trends are relative, so that networks with
    /// small values weigh as much as others.
    margin: Option<f64>,
    pub verdict: Verdict,
}

#[derive(Debug)]
pub(crate) struct Judgement<'f> {
    pub claim: &'f Claim,
    pub checks: Vec<Check<'f>>,
}

impl<'f> Judgement<'f> {
    pub(crate) fn new(findings: &'f Findings<'f>, claim: &'f Claim) -> Self {
        let points = sweep::points(findings, &claim.id, &claim.studies);
        let pairs: Vec<(Point<'f>, Option<Point<'f>>)> = if let Some(others) = &claim.of {
            let others = by_algorithm(sweep::points(findings, &claim.id, others));
            by_algorithm(points)
                .into_iter()
                .zip(others.into_iter().map(Some))
                .collect()
        } else if claim.trend.is_some() {
            let step = |(index, point): (usize, &Point<'f>)| {
                let mut before = points[..index].iter().rev();
                let previous = before.find(|other| other.place.algorithm == point.place.algorithm);
                (point.place.alpha > 0).then(|| (*point, previous.copied()))
            };
            points.iter().enumerate().filter_map(step).collect()
        } else {
            points.into_iter().map(|point| (point, None)).collect()
        };
        let checks = pairs.into_iter().map(|(point, other)| {
            let other_value = other.and_then(|other| other.reading.value());
            let margin = point
                .reading
                .value()
                .and_then(|value| margin(claim, value, other_value));
            let cut_short = claim.quantity.measure != Measure::GaveUp
                && other
                    .iter()
                    .chain([&point])
                    .any(|each| each.reading.gave_up > 0);
            let verdict = match margin {
                Some(margin) if !cut_short && margin >= -ROUNDING => Verdict::Holds,
                Some(_) if !cut_short => Verdict::Fails,
                _ => Verdict::Undecided,
            };
            Check {
                point,
                other,
                margin,
                verdict,
            }
        });
        Self {
            claim,
            checks: checks.collect(),
        }
    }

    pub(crate) fn count(&self, verdict: Verdict) -> usize {
        self.checks
            .iter()
            .filter(|check| check.verdict == verdict)
            .count()
    }

    pub(crate) fn verdict(&self) -> Verdict {
        match (self.count(Verdict::Fails), self.count(Verdict::Undecided)) {
            (0, 0) if !self.checks.is_empty() => Verdict::Holds,
            (0, _) => Verdict::Undecided,
            _ => Verdict::Fails,
        }
    }

    /// Of the checks that give the claim its verdict, the one with the least margin.
    pub(crate) fn worst(&self) -> Option<&Check<'f>> {
        let (verdict, margin) = (self.verdict(), |check: &Check<'_>| {
            check.margin.unwrap_or(f64::MAX)
        });
        let deciding = self.checks.iter().filter(|check| check.verdict == verdict);
        deciding.min_by(|a, b| margin(a).total_cmp(&margin(b)))
    }
}

/// Two studies may list their algorithms in different orders.
fn by_algorithm(mut points: Vec<Point<'_>>) -> Vec<Point<'_>> {
    let together = |a: &Point<'_>, b: &Point<'_>| {
        std::ptr::eq(a.place.case, b.place.case) && a.place.alpha == b.place.alpha
    };
    for group in points.chunk_by_mut(together) {
        group.sort_by_key(|point| point.place.algorithm);
    }
    points
}

fn margin(claim: &Claim, value: f64, other: Option<f64>) -> Option<f64> {
    let growth = || other.map(|before| (value - before) / before.abs().max(ROUNDING));
    match claim.rule()? {
        Rule::AtLeast(least) => Some(value - least.0.to_f64()),
        Rule::AtMost(most) => Some(most.0.to_f64() - value),
        Rule::Within(distance) => Some(distance.0.to_f64() - (value - other?).abs()),
        Rule::Trend(Trend::Rising) => growth(),
        Rule::Trend(Trend::Falling) => growth().map(|growth| -growth),
    }
}

pub(super) fn check(config: &Config, plan: &Plan, claim: &Claim, key: &Key) -> Result<(), Fault> {
    let Some(others) = &claim.of else {
        return Ok(());
    };
    let count = |studies| sweep::places(config, plan, studies, &claim.quantity).len();
    let (own, other) = (count(&claim.studies), count(others));
    let mut studies = claim.studies.iter().chain(others.iter());
    if own != other && !studies.any(|study| plan.skipped.contains_key(study)) {
        return Err(key.then("of").fault(format!(
            "these studies give {other} values to set against {own}; \
             give both sides as many networks, α and algorithms"
        )));
    }
    Ok(())
}
