//! Dialects, guides and the text of files.

mod f2lp;
mod guides;
mod scripts;
mod text;
mod tptp;
