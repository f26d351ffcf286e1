//! Answers a file of queries on all cores, as CSV.

use std::collections::BTreeMap;
use std::io;

use mcsp_solver::{LookAhead, NodeId, Query, Solver, solve_batch};
use mcsp_topology::Missing;
use rayon::prelude::*;

use super::Args;
use super::answer::{Found, Reported, node_name};
use super::problem::Problem;
use super::question::{Floors, Question, Terms};
use crate::commands::input::print_notices;
use crate::sheet::Sheet;

const FIRST_COLUMNS: [&str; 4] = ["from", "to", "status", "hops"];
const LAST_COLUMNS: [&str; 2] = ["path", "rank"];
/// The most rankings in one share of work, so that a single destination still uses every core.
const SHARE: usize = 64;

pub(super) fn run(terms: &Terms<'_>, questions: &[Question], args: &Args) -> anyhow::Result<()> {
    let reported = Reported::all(terms)?;
    let ranked = args.paths.is_some();
    // All answers come before any output, so that a failure leaves no partial table.
    let mut answers = Vec::new();
    let mut printed = Vec::new();
    for ((idle, floors), places) in groups(terms, questions, args.missing) {
        let mut problem = Problem::new(terms, &idle, &floors, args)?;
        problem.notices.retain(|notice| !printed.contains(notice));
        print_notices(&problem.notices);
        printed.append(&mut problem.notices);

        let questions: Vec<_> = places.iter().map(|&place| &questions[place]).collect();
        let queries = queries(&problem, &questions);
        let found = search(&problem, &queries, args)?;
        let answered = (places, questions, queries, found).into_par_iter().map(
            |(place, question, query, found)| {
                found.verify(&problem, &query)?;
                Ok((place, rows(&problem, &reported, question, &found, ranked)))
            },
        );
        answers.extend(answered.collect::<anyhow::Result<Vec<_>>>()?);
    }
    answers.sort_by_key(|&(place, _)| place);

    let mut sheet = Sheet::new(io::stdout().lock(), header(&reported, ranked))?;
    for row in answers.iter().flat_map(|(_, rows)| rows) {
        sheet.row(row)?;
    }
    io::Write::flush(&mut sheet.finish()?)?;
    Ok(())
}

/// The places of the questions, by the metrics that must stay out of their graph and by their
/// floors. A link that lacks a metric is dropped only for the questions that use it.
fn groups(
    terms: &Terms<'_>,
    questions: &[Question],
    missing: Missing,
) -> BTreeMap<(Vec<usize>, Floors), Vec<usize>> {
    let may_drop_links = |&metric: &usize| {
        let searched = &terms.searched[metric];
        let is_missing = |link| searched.metric.value(link).is_missing();
        missing == Missing::DropLink
            && !searched.is_for_all
            && terms.network.links().any(is_missing)
    };
    let patchy: Vec<_> = (0..terms.searched.len()).filter(may_drop_links).collect();
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (place, question) in questions.iter().enumerate() {
        let mut idle = patchy.clone();
        idle.retain(|&metric| question.limits.total(metric).is_none());
        groups
            .entry((idle, question.limits.floors.clone()))
            .or_default()
            .push(place);
    }
    groups
}

fn header(reported: &[Reported<'_>], ranked: bool) -> Vec<String> {
    let last = &LAST_COLUMNS[..=usize::from(ranked)];
    let mut header = FIRST_COLUMNS.map(String::from).to_vec();
    for name in reported.iter().map(|it| it.metric.name()) {
        // Of two columns with one name, most readers keep only one.
        let is_taken = FIRST_COLUMNS.contains(&name) || last.contains(&name);
        header.push(format!("{name}{}", if is_taken { " (metric)" } else { "" }));
    }
    header.extend(last.iter().copied().map(String::from));
    header
}

/// Maps `work` over the indices of `destinations`, in shares of at most `share` equal ones. Each
/// share has its own state from `start`, so no result depends on how the threads divide them.
fn by_destination<S, T: Send>(
    destinations: &[NodeId],
    share: usize,
    start: impl Fn(NodeId) -> S + Sync,
    work: impl Fn(&mut S, usize) -> T + Sync,
) -> Vec<T> {
    let mut order: Vec<usize> = (0..destinations.len()).collect();
    order.sort_by_key(|&index| destinations[index]);
    let groups = order.chunk_by(|&a, &b| destinations[a] == destinations[b]);
    let shares: Vec<_> = groups.flat_map(|group| group.chunks(share)).collect();
    let work = &work;
    let mut results: Vec<_> = shares
        .into_par_iter()
        .flat_map_iter(|share| {
            let mut state = start(destinations[share[0]]);
            share
                .iter()
                .map(move |&index| (index, work(&mut state, index)))
        })
        .collect();
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn queries(problem: &Problem<'_>, questions: &[&Question]) -> Vec<Query> {
    if problem.tightness.is_none() {
        return questions
            .iter()
            .map(|question| problem.query(question, None))
            .collect();
    }
    let graph = problem.graph();
    let destinations: Vec<_> = questions.iter().map(|question| question.to.node).collect();
    by_destination(
        &destinations,
        usize::MAX,
        |destination| LookAhead::new(graph, destination),
        |look_ahead, index| problem.query(questions[index], Some(look_ahead)),
    )
}

fn search(problem: &Problem<'_>, queries: &[Query], args: &Args) -> anyhow::Result<Vec<Found>> {
    let graph = problem.graph();
    if args.paths.is_none() {
        let answers = solve_batch(graph, args.algorithm, args.budget(), queries);
        return answers
            .into_iter()
            .map(|answer| Ok(answer?.into()))
            .collect();
    }
    let new_solver = |_| {
        let mut solver = Solver::new(graph);
        solver.set_budget(args.budget());
        solver
    };
    let destinations: Vec<_> = queries.iter().map(Query::destination).collect();
    let found = by_destination(&destinations, SHARE, new_solver, |solver, index| {
        Found::search(solver, args.algorithm, &queries[index], args.paths)
    });
    found.into_iter().collect()
}

/// A row per path, and one for a failure.
fn rows(
    problem: &Problem<'_>,
    reported: &[Reported<'_>],
    question: &Question,
    found: &Found,
    ranked: bool,
) -> Vec<Vec<String>> {
    let paths = found.paths.iter().map(|path| ("optimal", Some(path)));
    let failure = found.failure().map(|outcome| (outcome.status(), None));
    let row = |(rank, (status, path)): (usize, (&str, Option<&mcsp_solver::Path>))| {
        let mut row = vec![
            question.from.name.clone(),
            question.to.name.clone(),
            status.to_owned(),
        ];
        row.push(path.map(|path| path.hops().to_string()).unwrap_or_default());
        for metric in reported {
            let total = path.and_then(|path| metric.total(problem, path));
            row.push(total.map(|total| total.to_string()).unwrap_or_default());
        }
        let nodes = path.map_or(&[][..], |path| path.nodes());
        let names: Vec<_> = nodes
            .iter()
            .map(|&node| node_name(problem, question, node))
            .collect();
        row.push(names.join(" > "));
        row.extend(ranked.then(|| rank.to_string()));
        row
    };
    (1..).zip(paths.chain(failure)).map(row).collect()
}
