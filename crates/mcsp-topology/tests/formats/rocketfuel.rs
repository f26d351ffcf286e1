//! Rocketfuel's two files are joined by their routers, never by their order.

use mcsp_topology::format::{self, Format, Loaded, ReadOptions};

use crate::support::{assert_says, edited, fixture, fixture_path, folder_of, gzip, links};

const WEIGHTS: &str = "rocketfuel/weights.intra";
const LATENCIES: &str = "rocketfuel/latencies.intra";
const JOINED: [&str; 2] = ["Evora,+PT1 - Faro,+PT2 2.5 3", "Faro,+PT2 - Sines,+PT3 1 7"];

/// Messages come without the folder's path.
fn read(weights: &str, latencies: &str) -> Result<Loaded, String> {
    let folder = folder_of(&[
        ("weights.intra", weights.as_bytes()),
        ("latencies.intra", latencies.as_bytes()),
    ]);
    let prefix = folder.path().join("").display().to_string();
    format::read(&[folder.path()], &ReadOptions::default())
        .map_err(|error| error.to_string().replace(&prefix, ""))
}

fn values(loaded: &Loaded) -> Vec<String> {
    links(&loaded.network, &["weight", "latency"])
}

#[test]
fn the_folder_either_file_or_both_name_the_network() {
    for names in [
        &["rocketfuel"][..],
        &[WEIGHTS],
        &[LATENCIES],
        &[LATENCIES, WEIGHTS],
    ] {
        let paths: Vec<_> = names.iter().map(|name| fixture_path(name)).collect();
        let loaded = format::read(&paths, &ReadOptions::default()).unwrap();
        assert_eq!(loaded.format, Format::Rocketfuel);
        assert_eq!(loaded.files, [WEIGHTS, LATENCIES].map(fixture_path));
        assert_eq!(values(&loaded), JOINED);
    }
}

#[test]
fn the_files_may_be_compressed_and_named_after_their_as() {
    let folder = folder_of(&[
        ("7.weights.intra.gz", &gzip(fixture(WEIGHTS).as_bytes())),
        ("7.latencies.intra", fixture(LATENCIES).as_bytes()),
    ]);
    let loaded = format::read(
        &[folder.path().join("7.weights.intra.gz")],
        &ReadOptions::default(),
    );
    assert_eq!(values(&loaded.unwrap()), JOINED);
}

#[test]
fn directions_that_differ_stay_one_way() {
    let loaded = read(&fixture(WEIGHTS), &edited(LATENCIES, "PT2 7", "PT2 8")).unwrap();
    assert_eq!(
        values(&loaded),
        [
            JOINED[0],
            "Faro,+PT2 > Sines,+PT3 1 7",
            "Sines,+PT3 > Faro,+PT2 1 8"
        ]
    );
    assert!(loaded.notices[0].contains("weights.intra:3: this link has no opposite"));
}

#[test]
fn files_that_do_not_match_are_refused() {
    let last = "Faro,+PT2 Evora,+PT1 3\n";
    for (new, place, cause) in [
        ("", "weights.intra:2", "is missing from latencies.intra"),
        (
            &format!("{last}a b 1\n"),
            "latencies.intra:5",
            "is missing from weights.intra",
        ),
        (&last.repeat(2), "latencies.intra:5", "already on line 4"),
        (&last.replace('3', "-3"), "latencies.intra:4", "negative"),
        (
            &last.replace(" 3", ""),
            "latencies.intra:4",
            "ends before the weight",
        ),
    ] {
        let message = read(&fixture(WEIGHTS), &edited(LATENCIES, last, new)).unwrap_err();
        assert_says(&message, place, cause);
    }
}

#[test]
fn one_file_alone_is_refused() {
    let folder = folder_of(&[("weights.intra", fixture(WEIGHTS).as_bytes())]);
    for path in [
        folder.path().to_owned(),
        folder.path().join("weights.intra"),
    ] {
        let error = format::read(&[&path], &ReadOptions::default()).unwrap_err();
        assert_says(
            &error.to_string(),
            &path.display().to_string(),
            "latencies.intra",
        );
    }
}
