//! Reading and writing networks. One binary, since linking is slow.

mod as_saved;
mod bad_input;
mod limits;
mod metrics;
mod mutations;
mod public_data;
mod readers;
mod rocketfuel;
mod round_trip;
mod support;
