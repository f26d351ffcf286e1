//! `mcsp run --shard` and `mcsp merge`.

use crate::resume::{SWEEP, records, with_sweep};
use crate::sandbox::{Sandbox, assert_has, files};

fn shard(sandbox: &Sandbox, number: u32) {
    sandbox.ok(&format!("run c.toml --shard {number}/4 --out s{number}"));
}

#[test]
fn shards_give_the_tables_of_a_single_run() {
    let sandbox = with_sweep();
    let whole = sandbox.ok("run c.toml --out whole");
    (1..=4).for_each(|number| shard(&sandbox, number));
    let sizes = ["s1", "s2", "s3", "s4"].map(|folder| records(&sandbox, folder).len());
    assert_eq!(sizes, [2, 2, 1, 1]);
    assert_eq!(
        sandbox.ok("merge s4 s2 s3 s1 s2 --out merged").out,
        whole.out
    );
    assert!(files(&sandbox.path("merged/tables")) == files(&sandbox.path("whole/tables")));
}

#[test]
fn missing_and_unfinished_shards_are_named() {
    let sandbox = with_sweep();
    (1..=3).for_each(|number| shard(&sandbox, number));
    std::fs::remove_file(sandbox.path(&records(&sandbox, "s2")[0])).unwrap();
    assert_has(
        &sandbox.exits(3, "merge s1 s2 s3 s4 --out m").err,
        "2/4, 4/4",
    );
    assert!(
        !sandbox.path("m/tables").exists(),
        "half a table would mislead"
    );
}

#[test]
fn shards_of_different_runs_are_refused() {
    let sandbox = with_sweep();
    shard(&sandbox, 1);
    sandbox.ok("run c.toml --shard 2/4 --out s2 --seed 9");
    assert_has(
        &sandbox.exits(2, "merge s1 s2 --out m").err,
        "seeds are 1 and 9",
    );
    sandbox.write("c.toml", SWEEP.replace("1.5", "1.6"));
    shard(&sandbox, 2);
    assert_has(
        &sandbox.exits(2, "merge s1 s2 --out m").err,
        "configs differ",
    );
    for wrong in ["0/4", "5/4", "2"] {
        assert_has(
            &sandbox.exits(2, &format!("run c.toml --shard {wrong}")).err,
            "I from 1 to N",
        );
    }
}

#[test]
fn timings_from_different_cpus_are_not_pooled_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", format!("{SWEEP}timing = {{ repetitions = 1 }}"));
    (1..=4).for_each(|number| shard(&sandbox, number));
    sandbox.ok("merge s1 s2 s3 s4 --out m");
    assert!(!sandbox.read("m/README.md").contains("different CPUs"));

    let manifest = sandbox.read("s4/manifest.json");
    sandbox.write(
        "s4/manifest.json",
        manifest.replace("\"cpu\": \"", "\"cpu\": \"Z80 "),
    );
    crate::resume::edit_record(&sandbox, &records(&sandbox, "s4")[0], |text| {
        text.replace("\"cpu\":\"", "\"cpu\":\"Z80 ")
    });
    assert_has(
        &sandbox.ok("merge s1 s2 s3 s4 --out m").err,
        "different CPUs",
    );
    assert_has(
        &sandbox.read("m/README.md"),
        "Timings from different CPUs are pooled",
    );
}
