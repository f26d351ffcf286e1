//! Decoding and format detection, followed by whichever reader they choose.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| mcsp_fuzz::read(data, None));
