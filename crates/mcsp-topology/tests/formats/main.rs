//! Reading and writing networks. One binary, since linking is slow.

mod public_data;
