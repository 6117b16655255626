//! Programs written against each release.

mod v0_1;
mod v0_2;
