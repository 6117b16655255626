//! The solvers for theory atoms that PyPI has.

/// Solves a program from standard input with a theory, and prints as plain clingo does.
pub const DRIVER: &str = r"
import sys
sys.path[:] = [folder for folder in sys.path if folder not in ('', '.')]
import importlib, clingo, clingo.ast
theory = getattr(importlib.import_module(sys.argv[1]), sys.argv[2])()
class Solver(clingo.Application):
    def main(self, control, files):
        theory.register(control)
        with clingo.ast.ProgramBuilder(control) as builder:
            clingo.ast.parse_files(files, lambda statement: theory.rewrite_ast(statement, builder.add))
        control.ground([('base', [])])
        theory.prepare(control)
        control.solve()
sys.exit(clingo.clingo_main(Solver(), sys.argv[3:]))";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TheorySolver {
    ClingoDl,
    Clingcon,
}

impl TheorySolver {
    /// The one that has atoms of all these names.
    pub fn of<'a>(mut names: impl Iterator<Item = &'a str> + Clone) -> Option<TheorySolver> {
        if names.clone().all(|name| name == "diff") {
            return Some(TheorySolver::ClingoDl);
        }
        // Its `&minimize` is left out, since clingo's report would not tell what is optimal.
        names
            .all(|name| ["diff", "sum", "nsum", "dom", "distinct", "disjoint", "show"].contains(&name))
            .then_some(TheorySolver::Clingcon)
    }

    /// Its command, and its name on PyPI.
    pub fn name(self) -> &'static str {
        if self == TheorySolver::ClingoDl { "clingo-dl" } else { "clingcon" }
    }

    /// Its module and its class.
    pub fn in_python(self) -> [&'static str; 2] {
        if self == TheorySolver::ClingoDl { ["clingodl", "ClingoDLTheory"] } else { ["clingcon", "ClingconTheory"] }
    }
}
