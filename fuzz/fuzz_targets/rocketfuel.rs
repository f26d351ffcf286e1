//! The input is the weights file, then `|`, then the latencies file. Without `|` it is both.
#![no_main]

use std::fs;

use mcsp_topology::format::{self, ReadOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (weights, latencies) = match data.iter().position(|&byte| byte == b'|') {
        Some(bar) => (&data[..bar], &data[bar + 1..]),
        None => (data, data),
    };
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("weights.intra"), weights).unwrap();
    fs::write(folder.path().join("latencies.intra"), latencies).unwrap();
    mcsp_fuzz::exercise(format::read(&[folder.path()], &ReadOptions::default()));
});
