//! Public data sets: where they are looked for, and how they are fetched.
