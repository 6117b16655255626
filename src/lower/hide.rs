//! gringo 3's `#hide` and `#show`, as clingo 5's `#show`.

use itertools::Itertools;

use crate::fault::{Result, Span};
use crate::logic::{
    Action, Directive, Formula, FormulaId, Relation, Side, Signature, Store, Term, TermId, unpool_term,
};
use crate::syntax::{Entry, as_signature};

/// The atoms that a line names: the instances of `atom` for which `condition` holds.
#[derive(Clone)]
pub struct Pattern {
    pub span: Span,
    pub atom: TermId,
    pub condition: Vec<FormulaId>,
}

#[derive(Default)]
pub struct Display {
    pub hide_all: Option<Span>,
    pub hidden: Vec<Pattern>,
    pub shown: Vec<Pattern>,
}

/// Whether every atom of the signature is an instance.
pub fn is_general(store: &Store, atom: TermId) -> bool {
    let named = store.arguments(atom).iter().filter(|&&argument| store.term(argument) != Term::Anonymous);
    named.clone().all_unique() && named.clone().all(|&argument| store.as_variable(argument).is_some())
}

fn general(store: &mut Store, signature: Signature) -> TermId {
    let variables = (0..signature.arity).map(|_| store.fresh_variable("X")).collect_vec();
    store.instance(signature, &variables)
}

/// The atoms that a term of a declaration spells: `p/1` is `p(X)`.
pub fn atoms(store: &mut Store, term: TermId) -> Result<Vec<TermId>> {
    match as_signature(store, term) {
        Some(signature) if signature.arity > 1000 => Ok(Vec::new()),
        Some(signature) => Ok(vec![general(store, signature)]),
        None => {
            let named = store.name_anonymous(term, &mut Vec::new());
            unpool_term(store, named)
        }
    }
}

impl Pattern {
    fn is_whole(&self, store: &Store) -> bool {
        self.condition.is_empty() && is_general(store, self.atom)
    }
}

impl Display {
    /// Statements that show the same atoms of a theory with these `formulas`. Without a `#hide` everything is shown.
    pub fn entries(&self, store: &mut Store, formulas: impl Iterator<Item = FormulaId>) -> Vec<(Span, Entry)> {
        let Some(span) = self.hide_all.or(self.hidden.first().map(|pattern| pattern.span)) else { return Vec::new() };
        let mut whole = self
            .shown
            .iter()
            .filter(|shown| shown.is_whole(store))
            .filter_map(|shown| store.signature(shown.atom))
            .collect_vec();
        let mut partial = self
            .shown
            .iter()
            .filter(|shown| store.signature(shown.atom).is_some_and(|s| !whole.contains(&s)))
            .cloned()
            .collect_vec();
        if self.hide_all.is_none() {
            let predicates = formulas.flat_map(|formula| store.predicates(formula));
            for signature in predicates.unique().filter(|signature| !whole.contains(signature)).collect_vec() {
                let hidden =
                    self.hidden.iter().filter(|hidden| store.signature(hidden.atom) == Some(signature)).collect_vec();
                if hidden.is_empty() {
                    whole.push(signature);
                } else if !hidden.iter().any(|hidden| hidden.is_whole(store)) {
                    let atom = general(store, signature);
                    let condition = hidden.into_iter().map(|hidden| differs(store, atom, hidden)).collect();
                    partial.push(Pattern { span, atom, condition });
                }
            }
        }
        let mut statements = whole
            .into_iter()
            .unique()
            .map(|signature| (span, Entry::Directive(Box::new(Directive::Show(Some(signature))))))
            .collect_vec();
        if statements.is_empty() {
            statements.push((span, Entry::Directive(Box::new(Directive::Show(None)))));
        }
        for Pattern { span, atom, mut condition } in partial {
            condition.insert(0, store.atom(atom));
            let terms = store.tuple(&[atom]);
            let show = store.add(Formula::Action(Action::Show, terms), &[]);
            statements.push((span, Entry::Formula(store.rule(&condition, show))));
        }
        statements
    }
}

/// The literal `#false : pattern, pattern = atom, condition`, which says that `atom` is no instance of the pattern.
fn differs(store: &mut Store, atom: TermId, pattern: &Pattern) -> FormulaId {
    let parts = [FormulaId::FALSE, store.atom(pattern.atom), store.compare(Relation::Equal, pattern.atom, atom)];
    let literal = store.add(Formula::Conditional(Side::Body), &[&parts, &pattern.condition[..]].concat());
    let own = store.term_variables(atom);
    let others = store.variables(literal).into_iter().filter(|variable| !own.contains(variable)).collect_vec();
    let locals = store.local_renaming(&others);
    store.substitute(literal, &locals)
}
