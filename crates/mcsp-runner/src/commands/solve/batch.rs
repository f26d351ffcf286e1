//! Answers a file of queries on all cores, as CSV.

use std::io::{self, Write};

use mcsp_solver::{LookAhead, Query, Solver, solve_batch};
use mcsp_topology::text::csv_cell;
use rayon::prelude::*;

use super::Args;
use super::answer::{Found, Reported, node_name};
use super::problem::Problem;
use super::question::Question;

pub(super) fn run(
    problem: &Problem<'_>,
    questions: &[Question],
    args: &Args,
) -> anyhow::Result<()> {
    let threads = args.jobs.map_or(0, usize::from);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()?;
    let reported = Reported::all(problem)?;
    // All answers come before any output, so that a failure leaves no partial table.
    let rows: Vec<Vec<u8>> = pool.install(|| {
        let queries = queries(problem, questions);
        (search(problem, &queries, args)?, &queries, questions)
            .into_par_iter()
            .chunks(1024)
            .map(|chunk| {
                let mut table = csv::Writer::from_writer(Vec::new());
                for (found, query, question) in chunk {
                    found.verify(problem, query)?;
                    for row in rows(problem, &reported, question, &found, args.paths.is_some()) {
                        table.write_record(row.iter().map(|cell| csv_cell(cell).into_owned()))?;
                    }
                }
                Ok(table.into_inner()?)
            })
            .collect::<anyhow::Result<_>>()
    })?;

    let mut header = vec!["from", "to", "status", "hops"];
    header.extend(reported.iter().map(|it| it.metric.name()));
    header.push("path");
    header.extend(args.paths.map(|_| "rank"));
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(header.into_iter().map(|name| csv_cell(name).into_owned()))?;
    let mut out = io::stdout().lock();
    for bytes in [table.into_inner()?].iter().chain(&rows) {
        out.write_all(bytes)?;
    }
    Ok(())
}

/// Maps `work` over the indices of `destinations`, so that a thread meets equal ones in a row.
fn by_destination<S, T: Send>(
    destinations: &[mcsp_solver::NodeId],
    start: impl Fn() -> S + Send + Sync,
    work: impl Fn(&mut S, usize) -> T + Send + Sync,
) -> Vec<T> {
    let mut order: Vec<usize> = (0..destinations.len()).collect();
    order.sort_by_key(|&index| destinations[index]);
    let mut results: Vec<_> = order
        .into_par_iter()
        .map_init(start, |state, index| (index, work(state, index)))
        .collect();
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn queries(problem: &Problem<'_>, questions: &[Question]) -> Vec<Query> {
    if problem.tightness.is_none() {
        return questions
            .iter()
            .map(|question| problem.query(question, None))
            .collect();
    }
    let graph = &problem.weighted.graph;
    let destinations: Vec<_> = questions.iter().map(|question| question.to.node).collect();
    by_destination(
        &destinations,
        || None,
        |latest: &mut Option<LookAhead>, index| {
            let destination = destinations[index];
            let look_ahead = latest.get_or_insert_with(|| LookAhead::new(graph, destination));
            if look_ahead.destination() != destination {
                look_ahead.recompute(graph, destination);
            }
            problem.query(&questions[index], Some(look_ahead))
        },
    )
}

fn search(problem: &Problem<'_>, queries: &[Query], args: &Args) -> anyhow::Result<Vec<Found>> {
    let graph = &problem.weighted.graph;
    if args.paths.is_none() {
        let answers = solve_batch(graph, args.algorithm, args.budget(), queries);
        return answers
            .into_iter()
            .map(|answer| Ok(answer?.into()))
            .collect();
    }
    let new_solver = || {
        let mut solver = Solver::new(graph);
        solver.set_budget(args.budget());
        solver
    };
    let destinations: Vec<_> = queries.iter().map(Query::destination).collect();
    let found = by_destination(&destinations, new_solver, |solver, index| {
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
