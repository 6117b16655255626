//! A whole program.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Emitter, Target};
use crate::logic::{Directive, Formula, FormulaId, Quantifier, Rule, Signature, Store, Symbol, TermId};

pub enum Content {
    Rule(Rule),
    Directive(Box<Directive>),
}

pub struct Line {
    /// The number of the statement that it comes from.
    pub origin: u32,
    /// The new predicate to whose definition it belongs.
    pub defines: Option<Symbol>,
    pub content: Content,
}

impl Line {
    pub fn of_rule(statement: usize, defines: Option<Signature>, rule: Rule) -> Line {
        Line {
            origin: statement as u32,
            defines: defines.map(|predicate| predicate.name),
            content: Content::Rule(rule),
        }
    }

    pub fn rule(&self) -> Option<&Rule> {
        if let Content::Rule(rule) = &self.content { Some(rule) } else { None }
    }
}

/// What a recursive new predicate is meant to say: that its variables have a value of the range, and that the claim holds
/// for all, or for some, of the values from that one on. For the members of an interval the claim is `#true`.
#[derive(Clone)]
pub struct Walk {
    pub atom: FormulaId,
    pub variables: Vec<TermId>,
    /// What gives the atom's other variables their values.
    pub guards: FormulaId,
    pub range: FormulaId,
    pub quantifier: Quantifier,
    pub claim: FormulaId,
}

/// What a new atom without variables stands for. The formula may have other new atoms.
#[derive(Clone, Copy)]
pub struct Meaning {
    pub atom: FormulaId,
    pub formula: FormulaId,
}

/// How the compiler came to its rules. That shows a checker what to prove, and is never taken on trust.
#[derive(Clone, Default)]
pub struct Derivation {
    pub meanings: FxHashMap<Symbol, Meaning>,
    /// For the number of a statement, the directions of its equivalences whose consequents were taken apart.
    pub split_directions: FxHashMap<usize, Vec<FormulaId>>,
}

impl Derivation {
    /// If a matrix derives just the atom of this predicate, its body is from now on what that stands for.
    pub fn restate(&mut self, store: &Store, predicate: Symbol, matrix: FormulaId) {
        if let Some(meaning) = self.meanings.get_mut(&predicate)
            && let (Formula::Implies, &[body, head]) = store.node(matrix)
            && head == meaning.atom
        {
            meaning.formula = body;
        }
    }
}

pub struct Program {
    pub lines: Vec<Line>,
    /// The predicates to show, if the lines do not settle that.
    pub shown: Option<Vec<Signature>>,
    pub new_predicates: FxHashSet<Symbol>,
    /// Predicates that a statement's rules test and never derive, with the number of the statement.
    pub given: Vec<(usize, Signature)>,
    /// Likewise those of the settled atoms that were taken out of a statement's heads.
    pub settled: Vec<(usize, Signature)>,
    pub walks: Vec<Walk>,
    pub derivation: Derivation,
}

impl Program {
    pub fn text(&self, store: &Store, target: Target) -> String {
        let chunks = self.lines.par_chunks(2048).map(|lines| {
            let mut emitter = Emitter::new(store, target);
            lines.iter().for_each(|line| emitter.line(line));
            emitter.finish()
        });
        let mut chunks: Vec<String> = chunks.collect();
        let mut emitter = Emitter::new(store, target);
        self.shown.iter().for_each(|shown| emitter.show_only(shown));
        chunks.push(emitter.finish());
        chunks.concat()
    }

    /// As `text`, with the comment that each statement may have above its lines.
    pub fn commented_text(&self, store: &Store, target: Target, comments: &[Option<String>]) -> String {
        let (mut emitter, mut lines) = (Emitter::new(store, target), self.lines.iter().peekable());
        for (statement, comment) in comments.iter().enumerate() {
            comment.iter().for_each(|comment| emitter.comment(comment));
            while let Some(line) = lines.next_if(|line| line.origin as usize <= statement) {
                emitter.line(line);
            }
        }
        self.shown.iter().for_each(|shown| emitter.show_only(shown));
        emitter.finish()
    }
}
