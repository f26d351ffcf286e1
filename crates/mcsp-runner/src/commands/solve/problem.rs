//! Turns the user's terms into the solver's graph and queries.

use anyhow::{Context, anyhow, ensure};
use mcsp_solver::{Decimal, LinkId, LookAhead, NodeId, Objective, Query, Weight};
use mcsp_topology::{MetricError, MetricOptions, Missing, Weighted};

use super::Args;
use super::question::{Question, Terms};
use crate::commands::input::print_notices;

pub(super) struct Problem<'a> {
    pub terms: Terms<'a>,
    pub weighted: Weighted,
    pub tightness: Option<Decimal>,
    pub missing: Missing,
    /// Whether links are left out, by the limits or for a missing value.
    pub is_narrowed: bool,
}

impl<'a> Problem<'a> {
    pub fn new(terms: Terms<'a>, args: &Args) -> anyhow::Result<Self> {
        let closed = closed_links(&terms, args)?;
        let is_narrowed = !closed.is_empty() || args.missing == Missing::DropLink;
        let mut options = MetricOptions::default().missing(args.missing).close(closed);
        for (index, searched) in terms.searched.iter().enumerate() {
            let name = searched.metric.name();
            if searched.is_loss {
                options = options.loss(index);
            } else if name.to_lowercase().contains("loss") {
                notice!("notice: `{name}` is added up; if it is a rate that compounds, use --loss");
            }
        }
        let names: Vec<_> = terms.searched.iter().map(|it| it.metric.name()).collect();
        let weighted = terms.network.graph(&names, &options).map_err(|error| {
            let takes_all = args.tightness.is_some() && args.metrics.is_empty();
            let error = with_advice(error);
            if takes_all {
                anyhow!("{error}\n--tightness uses every metric unless --metrics names some")
            } else {
                error
            }
        })?;
        print_notices(&weighted.notices);
        Ok(Self {
            terms,
            weighted,
            tightness: args.tightness,
            missing: args.missing,
            is_narrowed,
        })
    }

    /// The limit on each metric of the graph. `look_ahead` is needed for a tightness only.
    pub fn limits(
        &self,
        question: &Question,
        look_ahead: Option<&LookAhead>,
    ) -> Vec<Option<Weight>> {
        let searched = self.terms.searched.iter().enumerate();
        searched
            .map(|(metric, searched)| match question.limits.total(metric) {
                Some(limit) => self.weighted.limit(metric, limit),
                None if searched.is_tight => {
                    let least = look_ahead?.least(question.from.node, metric)?;
                    Some(self.tightness?.floor_mul(least))
                }
                None => None,
            })
            .collect()
    }

    pub fn query(&self, question: &Question, look_ahead: Option<&LookAhead>) -> Query {
        let mut query = Query::new(question.from.node, question.to.node).minimize(
            self.terms
                .minimized
                .map_or(Objective::Hops, Objective::Metric),
        );
        for (metric, limit) in self.limits(question, look_ahead).into_iter().enumerate() {
            if let Some(limit) = limit {
                query = query.limit(metric, limit);
            }
        }
        match question.limits.hops {
            Some(hops) => query.max_hops(hops),
            None => query,
        }
    }
}

/// The links that are avoided or below a floor.
fn closed_links(terms: &Terms<'_>, args: &Args) -> anyhow::Result<Vec<LinkId>> {
    let network = terms.network;
    let unordered = |(a, b): (NodeId, NodeId)| (a.min(b), a.max(b));
    let mut avoided_pairs = Vec::new();
    for [a, b] in args.avoid_link.as_chunks().0 {
        let find = |name| terms.finder.find(name).context("--avoid-link");
        let pair = unordered((find(a)?, find(b)?));
        ensure!(
            network.endpoints().any(|ends| unordered(ends) == pair),
            "--avoid-link: no link joins `{a}` and `{b}`"
        );
        avoided_pairs.push(pair);
    }
    let mut closed = Vec::new();
    let mut absent = 0_usize;
    for (link, (from, to)) in network.links().zip(network.endpoints()) {
        let mut is_open = !terms.avoided.contains(&from)
            && !terms.avoided.contains(&to)
            && !avoided_pairs.contains(&unordered((from, to)));
        for (metric, floor) in &terms.floors {
            if is_open {
                let value = metric.weight(link, args.missing).map_err(with_advice)?;
                absent += usize::from(metric.value(link).is_missing());
                is_open = value.is_some_and(|value| value >= *floor);
            }
        }
        if !is_open {
            closed.push(link);
        }
    }
    for (metric, _) in &terms.floors {
        print_notices(&metric.notices());
    }
    if absent > 0 {
        notice!("notice: values for --at-least that --missing stands in for: {absent}");
    }
    Ok(closed)
}

/// The library does not know the flag's name.
fn with_advice(error: MetricError) -> anyhow::Error {
    match error {
        MetricError::Missing { message, .. } => {
            anyhow!(
                "{message}; leave such links out with --missing drop, or give them a value with --missing VALUE"
            )
        }
        other => other.into(),
    }
}
