//! The actions of the grammar for directives.

use super::builder::{Builder, Parsed};
use super::style::Dialect;
use super::token::Keyword;
use crate::fault::{Fault, Result};
use crate::logic::{Action, Binary, Directive, Flags, Formula, FormulaId, Relation, Signature, Store, Term, TermId};

/// The signature that a term such as `-p/2` spells.
pub fn as_signature(store: &Store, term: TermId) -> Option<Signature> {
    let (Term::Binary(Binary::Divide), &[name, arity]) = (store.term(term), store.arguments(term)) else { return None };
    let signature = store.signature(name).filter(|s| s.arity == 0 && !store.name(s.name).is_empty())?;
    Some(Signature { arity: u32::try_from(store.as_integer(arity)?).ok()?, ..signature })
}

impl Builder<'_, '_> {
    pub fn action(&mut self, action: Action, terms: &[TermId], body: &[FormulaId]) -> FormulaId {
        let terms = self.store.tuple(terms);
        let head = self.store.add(Formula::Action(action, terms), &[]);
        self.store.rule(body, head)
    }

    pub fn weak(&mut self, body: Vec<FormulaId>, terms: &[TermId]) -> Parsed {
        Parsed::Formula(self.action(Action::Weak, terms, &body))
    }

    pub fn constant(
        &mut self,
        name: TermId,
        relation: Relation,
        value: TermId,
        mode: Option<TermId>,
    ) -> Result<Parsed> {
        let word = |term| self.store.signature(term).filter(|s| s.arity == 0 && !s.negative).map(|s| s.name);
        let mode = mode.map_or(Some("default"), |mode| word(mode).map(|mode| self.store.name(mode)));
        let single = !self.store.term_has(value, Flags::VARIABLE | Flags::ANONYMOUS | Flags::INTERVAL | Flags::POOL);
        match (word(name), mode) {
            (Some(name), Some(mode @ ("default" | "override"))) if single && relation == Relation::Equal => {
                Ok(Parsed::Directive(Directive::Const { name, value, overrides: mode == "override" }))
            }
            _ => Err(Fault::input("a constant needs a plain name and one value, without variables")
                .help("write it as in `#const n = 3.`")),
        }
    }

    pub fn include(&mut self, start: u32, end: u32) -> Parsed {
        Parsed::Include(self.text(start + 1, end - 1).replace("\\\\", "\\").replace("\\\"", "\""))
    }

    pub fn include_library(&mut self, name: &str, brackets: [Relation; 2]) -> Result<Parsed> {
        if brackets != [Relation::Less, Relation::Greater] {
            return Err(Fault::input("this `#include` is malformed")
                .help("write `#include \"file.lp\".` or `#include <incmode>.`"));
        }
        Ok(Parsed::Directive(Directive::Library(name.to_owned())))
    }

    pub fn optimize(&mut self, keyword: Keyword, elements: Vec<FormulaId>) -> Result<Parsed> {
        let action = match keyword {
            Keyword::Minimize => Action::Minimize,
            Keyword::Maximize => Action::Maximize,
            _ => return Err(malformed(keyword)),
        };
        let mut statements = Vec::new();
        for element in elements {
            let terms = self.store.kind(element).terms().into_iter();
            let terms: Vec<_> = terms.flat_map(|tuple| self.store.arguments(tuple).to_vec()).collect();
            if terms.is_empty() {
                return Err(malformed(keyword));
            }
            let body = self.store.parts(element).to_vec();
            statements.push(self.action(action, &terms, &body));
        }
        Ok(Parsed::Formulas(statements))
    }

    pub fn directive(
        &mut self,
        keyword: Keyword,
        terms: Vec<TermId>,
        body: Option<Vec<FormulaId>>,
        tail: Option<Vec<TermId>>,
    ) -> Result<Parsed> {
        use Keyword::*;
        let store = &*self.store;
        let signature = terms.first().and_then(|&term| as_signature(store, term)).filter(|_| body.is_none());
        let patterns = terms.iter().all(|&term| self.is_atom(term) || as_signature(store, term).is_some());
        let is_name = |&term: &TermId| store.signature(term).is_some_and(|s| s.arity == 0 && !s.negative);
        let plain = |directive| Ok(Parsed::Directive(directive));
        let action = match (keyword, &terms[..], tail.as_deref(), signature) {
            (Show, [_, ..], None, _) if self.dialect == Dialect::F2lp && patterns => None,
            (Show, [], None, _) if self.dialect == Dialect::F2lp => None,
            (External, [_], None, _) if self.dialect == Dialect::F2lp && patterns => None,
            (Hide, _, None, _) | (Extensional, [_, ..], None, _) if patterns => None,
            (Domain, [_, ..], None, None) if patterns && body.is_none() => None,
            (Base, [], None, _) if body.is_none() => None,
            (Cumulative | Volatile, [step], None, _) if is_name(step) && body.is_none() => None,
            (Show, [], None, _) if body.is_none() => return plain(Directive::Show(None)),
            (Show, [_], None, Some(signature)) => return plain(Directive::Show(Some(signature))),
            (Defined, [_], None, Some(signature)) => return plain(Directive::Defined(signature)),
            (Project, [_], None, Some(signature)) => return plain(Directive::Project(signature)),
            (Program, &[part], None, _)
                if store.signature(part).is_some() && store.arguments(part).iter().all(is_name) =>
            {
                return plain(Directive::Program(part));
            }
            (Show, [_], None, _) => Some(Action::Show),
            (Edge, &[ends], None, _) if store.signatures(ends).any(|pair| pair.arity == 2) => Some(Action::Edge),
            (Project, &[atom], None, _) if self.is_atom(atom) => Some(Action::Project),
            (External, &[atom], None | Some([_]), _) if self.is_atom(atom) => Some(Action::External),
            (Heuristic, &[atom], Some([_, _]), _) if self.is_atom(atom) => Some(Action::Heuristic),
            _ => return Err(malformed(keyword)),
        };
        let body = body.unwrap_or_default();
        Ok(match action {
            Some(action) => Parsed::Formula(self.action(action, &[terms, tail.unwrap_or_default()].concat(), &body)),
            None => Parsed::Declaration(keyword, terms, body),
        })
    }
}

pub fn malformed(keyword: Keyword) -> Fault {
    let example = match keyword {
        Keyword::Show => "`#show.`, `#show p/1.` or `#show t(X) : p(X).`",
        Keyword::Hide => "`#hide.`, `#hide p/1.` or `#hide p(X).`",
        Keyword::Program => "`#program step(t).`",
        Keyword::Defined => "`#defined p/1.`",
        Keyword::External => "`#external p(X) : d(X).`",
        Keyword::Heuristic => "`#heuristic p(X) : d(X). [1,true]`",
        Keyword::Edge => "`#edge (X,Y) : arc(X,Y).`",
        Keyword::Project => "`#project p/1.` or `#project p(X) : d(X).`",
        Keyword::Minimize | Keyword::Maximize => "`#minimize { W,X : p(X,W) }.`",
        Keyword::Compute => "`#compute { a, not b }.`, which only F2LP's dialect has",
        Keyword::Domain => "`#domain d(X;Y), e(Z).`",
        Keyword::Extensional => "`#extensional p(X).` or `#extensional p/1.`",
        Keyword::Base | Keyword::Cumulative | Keyword::Volatile => "`#base.`, `#cumulative t.` or `#volatile t.`",
    };
    Fault::input("this directive is malformed").help(format!("write it as in {example}"))
}
