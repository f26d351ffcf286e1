//! `mcsp solve`: arguments → questions → the solver's problem → answers.

mod answer;
mod args;
mod as_json;
mod as_text;
mod batch;
mod map;
mod problem;
mod query_file;
mod question;
mod single;
mod weights;

use std::io::{self, BufWriter, Write};

use anyhow::Context;
use mcsp_solver::Outcome;

use super::input::print_notices;
use super::{Exit, use_threads};
pub(super) use args::Args;
use problem::Problem;
use question::{Question, Terms};
use single::Solved;

pub(super) fn run(args: &Args) -> anyhow::Result<Exit> {
    let mut network = args.input.read()?.network;
    if let Some(file) = &args.plot {
        map::check(&network, file)?;
    }
    args.weights.apply(&mut network)?;
    let mut terms = Terms::new(&network, args)?;
    if let Some(file) = &args.queries {
        let questions = query_file::read(file, &mut terms)?;
        use_threads(args.jobs)?;
        batch::run(&terms, &questions, args)?;
        return Ok(Exit::Done);
    }
    let end = |name: &Option<String>| terms.end(name.as_deref().unwrap_or_default());
    let question = Question {
        from: end(&args.from).context("--from")?,
        to: end(&args.to).context("--to")?,
        limits: terms.limits.clone(),
    };
    let problem = Problem::new(&terms, &[], &terms.limits.floors, args)?;
    print_notices(&problem.notices);
    answer_one(&problem, question, args)
}

fn answer_one(problem: &Problem<'_>, question: Question, args: &Args) -> anyhow::Result<Exit> {
    let solved = Solved::new(problem, question, args)?;
    if let Some(file) = &args.plot {
        map::draw(&solved, file)?;
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let written = if args.json {
        as_json::write(&mut out, &solved, args.paths.is_some())
    } else {
        as_text::write(&mut out, &solved)
    };
    match written.and_then(|()| out.flush()) {
        // The exit code is part of the answer, even if nobody reads the rest.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
        written => written?,
    }
    Ok(match solved.found.failure() {
        None => Exit::Done,
        Some(Outcome::GaveUp(_)) => Exit::Incomplete,
        Some(_) => Exit::NoPath,
    })
}
