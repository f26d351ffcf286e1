//! One answer, for scripts.

use std::borrow::Cow;
use std::io::{self, Write};

use mcsp_solver::{Decimal, Path};
use serde::Serialize;

use super::answer::{Reported, node_name};
use super::single::{Solved, Step};
use crate::commands::json::{self, Exact, Object};

#[derive(Serialize)]
struct Answer<'a> {
    status: &'static str,
    reason: Option<String>,
    #[serde(flatten)]
    best: Route<'a>,
    limits: Object<'a, Exact>,
    at_least: Object<'a, Exact>,
    max_hops: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paths: Option<Vec<Route<'a>>>,
    work: Object<'a, u64>,
}

#[derive(Serialize)]
struct Route<'a> {
    hops: Option<u32>,
    path: Vec<Cow<'a, str>>,
    totals: Object<'a, Exact>,
    links: Vec<Link<'a>>,
}

#[derive(Serialize)]
struct Link<'a> {
    /// Node ids, even where the path has labels.
    from: Cow<'a, str>,
    to: Cow<'a, str>,
    /// The link's place in the file, counted from 0.
    index: u32,
    line: Option<u32>,
    weights: Object<'a, Exact>,
}

pub(super) fn write(out: &mut impl Write, solved: &Solved<'_>, ranked: bool) -> io::Result<()> {
    let (found, work) = (&solved.found, solved.found.work);
    let answer = Answer {
        status: found.status(),
        reason: solved.reason(),
        best: route(solved, found.paths.first()),
        limits: by_metric(solved, |metric| solved.limit(metric)),
        at_least: by_metric(solved, |metric| metric.floor),
        max_hops: solved.question.limits.hops,
        paths: ranked.then(|| {
            found
                .paths
                .iter()
                .map(|path| route(solved, Some(path)))
                .collect()
        }),
        work: Object(vec![
            ("expansions", work.expansions),
            ("eligibility_tests", work.eligibility_tests),
            ("iterations", work.iterations),
            ("peak_paths", work.peak_paths),
        ]),
    };
    json::write(out, &answer)
}

fn route<'a>(solved: &'a Solved<'a>, path: Option<&Path>) -> Route<'a> {
    let problem = solved.problem;
    let network = problem.terms.network;
    let link = |step: Step| Link {
        from: network.node_name(step.from),
        to: network.node_name(step.to),
        index: step.link.0,
        line: network.line(step.link),
        weights: by_metric(solved, |metric| metric.value(problem, step.link)),
    };
    let nodes = path.into_iter().flat_map(Path::nodes);
    Route {
        hops: path.map(Path::hops),
        path: nodes
            .map(|&node| node_name(problem, &solved.question, node))
            .collect(),
        totals: by_metric(solved, |metric| metric.total(problem, path?)),
        links: path
            .into_iter()
            .flat_map(|path| solved.steps(path))
            .map(link)
            .collect(),
    }
}

fn by_metric<'a>(
    solved: &'a Solved<'a>,
    value: impl Fn(&Reported<'_>) -> Option<Decimal>,
) -> Object<'a, Exact> {
    let member = |metric: &'a Reported<'a>| Some((metric.metric.name(), Exact(value(metric)?)));
    Object(solved.reported.iter().filter_map(member).collect())
}
