//! Dialects, guides and the text of files.

mod f2lp;
mod guides;
mod scripts;
mod sides;
mod text;
mod tptp;
