//! `solve`, `prove` and `qbf`.

mod ground;
mod qbfs;
mod with_clingo;
