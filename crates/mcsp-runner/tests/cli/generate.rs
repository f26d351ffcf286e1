//! `mcsp generate` and `mcsp families`, run as a user runs them.

use std::fs;
use std::path::Path;
use std::process::Command;

use mcsp_topology::Network;
use mcsp_topology::family::Registry;
use mcsp_topology::format::{self, ReadOptions};
use tempfile::tempdir;

/// The exit code, standard output and standard error of `mcsp` in `folder`.
fn mcsp(folder: impl AsRef<Path>, arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mcsp"));
    command
        .current_dir(folder)
        .args(shlex::split(arguments).unwrap());
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

/// Generates `file`, reads it back, and gives the notices too.
fn generate(arguments: &str, file: &str) -> (Network, String) {
    let folder = tempdir().unwrap();
    let (code, out, err) = mcsp(&folder, &format!("generate {arguments} --out {file}"));
    assert_eq!(code, 0, "{err}");
    let network = format::read(&[folder.path().join(file)], &ReadOptions::default())
        .unwrap()
        .network;
    assert!(
        out.contains(&format!(" {} links,", network.link_count())),
        "{out}"
    );
    (network, err)
}

fn weights(network: &Network, metric: &str) -> Vec<f64> {
    let weight = |link| network.value(link, metric).number().unwrap().to_f64();
    network.links().map(weight).collect()
}

#[test]
fn every_family_generates_with_its_defaults() {
    for family in Registry::builtin().iter() {
        let (network, _) = generate(&format!("{} --nodes 3100", family.name()), "n.json");
        assert!(network.node_count().abs_diff(3100) < 200, "{family:?}");
        assert_eq!(network.metric_names(), ["w1", "w2"]);
    }
}

#[test]
fn every_format_holds_the_same_weights() {
    let [csv, graphml, json] = ["n.csv", "n.graphml", "n.json"].map(|file| {
        weights(
            &generate("waxman --nodes 200 --set p_max=0.2", file).0,
            "w2",
        )
    });
    assert!(csv.len() > 1000 && csv == graphml && csv == json);
}

#[test]
fn the_seed_alone_decides_the_file() {
    let folder = tempdir().unwrap();
    let [first, again, other] = [7, 7, 8].map(|seed| {
        mcsp(
            &folder,
            &format!("generate power-law --nodes 500 --seed {seed} --out n.csv"),
        );
        fs::read(folder.path().join("n.csv")).unwrap()
    });
    assert!(first == again && first != other);
}

#[test]
fn weights_are_set_like_parameters() {
    let settings = "--set metrics=3 --set 'range=[0, 1]' --set weights.correlation=1";
    let (network, _) = generate(&format!("grid --nodes 100 {settings}"), "n.csv");
    assert_eq!(network.metric_names(), ["w1", "w2", "w3"]);
    assert_eq!(weights(&network, "w1"), weights(&network, "w3"));
    assert!(
        weights(&network, "w2")
            .iter()
            .all(|weight| (0.0..=1.0).contains(weight))
    );
}

#[test]
fn a_file_that_differs_from_the_request_comes_with_a_notice() {
    assert_eq!(generate("grid --nodes 100", "n.csv").1, "");
    assert!(generate("grid --nodes 1000", "n.csv").1.contains("has 992"));
    let sparse = "erdos-renyi --nodes 100 --set mean_degree=1";
    let (network, notices) = generate(sparse, "n.csv");
    let lost = 100 - network.node_count();
    assert!(
        notices.contains(&format!("without links ({lost} here)")),
        "{notices}"
    );
    let (network, notices) = generate(sparse, "n.graphml");
    assert_eq!(network.node_count(), 100);
    assert!(
        notices.contains("components") && !notices.contains("CSV"),
        "{notices}"
    );
}

#[test]
fn bad_requests_are_explained_and_write_nothing() {
    let folder = tempdir().unwrap();
    let refuses = |arguments: &str, message: &str| {
        let (code, out, err) = mcsp(&folder, &format!("generate {arguments}"));
        assert!(
            code == 2 && out.is_empty() && err.contains(message),
            "{arguments}: {err}"
        );
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    };
    for (request, message) in [
        ("waxmen --nodes 50", "did you mean `waxman`?"),
        ("inet --nodes 100", "must be from 3037 to 20000, not 100"),
        ("grid --nodes -4", "must be from 2 to"),
        ("waxman --nodes 1000000000 --set p_max=0.5", "MB of memory"),
    ] {
        refuses(&format!("{request} --out n.csv"), message);
    }
    for (settings, message) in [
        ("reach", "--set reach: expected KEY=VALUE"),
        ("reach=far", "--set reach=far: not a decimal number"),
        ("corelation=1", "did you mean `correlation`?"),
        ("zzz=1", "waxman takes mean_degree, p_max, reach, metrics,"),
        ("metrics=2.5", "not a count"),
        ("metrics=0", "`metrics` must be from 1"),
        ("range=5", "expected LOW,HIGH"),
        ("range=1,2 --set range=1,3", "`range` is given twice"),
        ("nodes=60", "`nodes` is given twice"),
    ] {
        refuses(
            &format!("waxman --nodes 50 --set {settings} --out n.csv"),
            message,
        );
    }
    refuses("grid --nodes 9 --out n.txt", "must end in .csv");
    refuses(
        "grid --nodes 9 --out absent/n.csv",
        "cannot write absent/n.csv",
    );
}

#[test]
fn families_lists_every_declaration() {
    let (code, listing, _) = mcsp(".", "families");
    assert_eq!(code, 0);
    let blocks: Vec<_> = listing.split("\n\n").collect();
    assert_eq!(blocks.len(), Registry::builtin().iter().count());
    for (family, block) in Registry::builtin().iter().zip(blocks) {
        assert!(block.starts_with(family.name()));
        for parameter in family.parameters() {
            let line = block
                .lines()
                .find(|line| line.trim().starts_with(parameter.name()));
            assert!(line.unwrap().contains(&parameter.range()));
        }
    }
    let (_, waxman, _) = mcsp(".", "families waxman");
    assert!(waxman.contains("default 0.3") && waxman.contains("in place of mean_degree"));
    assert!(!waxman.contains("inet"));
    assert_eq!(mcsp(".", "families waxmen").0, 2);
}

#[test]
fn the_examples_in_the_help_run() {
    let folder = tempdir().unwrap();
    for command in ["generate", "families"] {
        let (_, help, _) = mcsp(&folder, &format!("{command} --help"));
        let examples: Vec<_> = help.split("\n  mcsp ").skip(1).collect();
        assert!(!examples.is_empty());
        for example in examples {
            assert_eq!(mcsp(&folder, example).0, 0, "{example}");
        }
    }
}
