//! The solver against an oracle, published answers and its own promises.

mod oracle;
mod properties;
