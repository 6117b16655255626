//! Which atoms the rules for a statement may have in heads, if the theory is grounded in several shots.
//!
//! Each shot is a module, and clingo takes an atom in a head to be defined in it. That atom is no external any more, and
//! no other shot may define it. Yet the rules for `(e -> q) -> r` have `e` in a head. An atom that is on no positive loop
//! with what the statement derives is *settled* for it: by the splitting lemma of Ferraris, Lee, Lifschitz and Palla, `not not e`
//! may take its place there, and that stands in no head.

mod index;
mod occurrences;
mod overlap;
mod status;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::theory::Theory;
use crate::logic::{
    Action, Flags, Formula, FormulaId, Predicates, Relation, Side, Signature, Store, Symbol, Term, TermId, Variable,
    normal_form,
};
use index::{Index, has_names};
use occurrences::Occurrences;
use overlap::{Overlap, Parameters, Shift};

/// What an atom is to a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// It has its usual meaning.
    Open,
    Settled,
    /// It is settled unless two terms are equal, and then it is that `atom`. So is `p(T)` where `p(t)` is derived.
    SettledUnless {
        terms: [TermId; 2],
        atom: TermId,
    },
}

/// Whether more rules may join `base`, and close positive loops through its atoms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Base {
    #[default]
    Whole,
    /// It is then grounded for just one assignment, in which a false external is an atom like any other.
    Open,
}

impl Base {
    /// For a theory that is grounded as it is. Only steps need more than the one assignment.
    pub fn for_solving(theory: &Theory) -> Base {
        if theory.is_incremental() { Base::Whole } else { Base::Open }
    }
}

/// One statement.
struct Member {
    part: TermId,
    form: FormulaId,
    /// Its atoms, with each variable as the source names it.
    derived: FxHashSet<TermId>,
    nested: FxHashSet<TermId>,
    nested_predicates: FxHashSet<Signature>,
}

pub struct Modules {
    members: Vec<Member>,
    base: TermId,
    predicates: Predicates,
    constants: FxHashSet<Symbol>,
    heads: Index,
    externals: Index,
    /// The atoms that `base` must leave to others: externals, and the heads of the other parts.
    beyond_base: Index,
    /// The predicate whose atoms the incremental mode declares external, if there is that mode.
    query: Option<Signature>,
}

/// The atom without what tells the copies of a variable apart.
fn as_named(store: &mut Store, atom: TermId) -> TermId {
    store.map_term(atom, &mut |store, term| match store.as_variable(term) {
        Some(variable) => Some(store.add_term(Term::Variable(Variable { copy: 0, local: false, ..variable }), &[])),
        None => (!store.term_has(term, Flags::VARIABLE)).then_some(term),
    })
}

/// The atom that a statement declares external, and its value if that is given.
fn declaration(store: &Store, statement: FormulaId) -> Option<(TermId, Option<TermId>)> {
    let (Action::External, terms) = store.action(statement)? else { return None };
    let terms = store.arguments(terms);
    Some((*terms.first()?, terms.get(1).copied()))
}

impl Modules {
    /// `None` if the theory has no externals and no parts, so that any atom may stand in a head.
    pub fn of(store: &mut Store, theory: &Theory, base: Base) -> Option<Modules> {
        let first = store.function("base", &[]);
        let is_multi_shot = theory.is_incremental()
            || theory.parts().flatten().any(|part| part != first)
            || theory.formulas().any(|(_, statement)| declaration(store, statement).is_some());
        is_multi_shot.then(|| Modules::new(store, theory, base))
    }

    pub fn new(store: &mut Store, theory: &Theory, openness: Base) -> Modules {
        let base = store.function("base", &[]);
        let constants: FxHashSet<_> = theory.constants().into_iter().map(|(name, _)| name).collect();
        let parameters = theory.parts().flatten().unique().flat_map(|part| store.arguments(part));
        let open: FxHashSet<_> =
            parameters.filter_map(|&term| store.as_constant(term)).chain(constants.clone()).collect();
        let (mut members, [mut heads, mut externals, mut beyond_base]) =
            (Vec::new(), [(); 3].map(|()| Index::new(open.clone())));
        for (number, (core, part)) in theory.cores().zip(theory.parts()).enumerate() {
            let (form, part) = (normal_form(store, core, theory.negation).unwrap_or(core), part.unwrap_or(base));
            let Occurrences { derived, nested } = Occurrences::of(store, form);
            for &atom in &derived {
                heads.add(store, number, atom);
                if part != base && openness == Base::Whole {
                    beyond_base.add(store, number, atom);
                }
            }
            let written = theory.statements[number].as_sentence().map(|sentence| sentence.written);
            if let Some((atom, value)) = written.and_then(|written| declaration(store, written)) {
                externals.add(store, number, atom);
                if value.is_some() || openness == Base::Whole {
                    beyond_base.add(store, number, atom);
                }
            }
            let nested_predicates = nested.iter().flat_map(|&atom| store.signatures(atom)).collect();
            let [derived, nested] =
                [derived, nested].map(|atoms| atoms.into_iter().map(|atom| as_named(store, atom)).collect());
            members.push(Member { part, form, derived, nested, nested_predicates });
        }
        let has_steps = theory.is_incremental() || members.iter().any(|member| member.part != base);
        let query = has_steps.then(|| Signature { name: store.symbol("query"), arity: 1, negative: false });
        let predicates = Predicates::new(store, &members.iter().map(|member| member.form).collect_vec());
        Modules { members, base, predicates, constants, heads, externals, beyond_base, query }
    }

    fn overlap<'a>(&'a self, store: &'a Store, statements: [usize; 2], parameters: Parameters) -> Overlap<'a> {
        Overlap { store, constants: &self.constants, parts: statements.map(|at| self.members[at].part), parameters }
    }

    /// Whether the atom of a statement may be an external, or belong to another shot.
    pub fn may_be_foreign(&self, store: &Store, statement: usize, atom: TermId) -> bool {
        // Any name may yet be given a value.
        let may_get_values = |predicate| {
            self.beyond_base.has_names(predicate) || (self.beyond_base.has(predicate) && has_names(store, atom))
        };
        let meets =
            |(number, other)| self.overlap(store, [statement, number], Parameters::Unknown).of_atoms(atom, other);
        self.members[statement].part != self.base
            || self.is_query(store, atom)
            || store.signatures(atom).any(may_get_values)
            || self.beyond_base.like(store, atom).any(meets)
    }

    fn is_query(&self, store: &Store, atom: TermId) -> bool {
        self.query.is_some_and(|query| store.signatures(atom).contains(&query))
    }

    /// Whether the rules for a statement may have such an atom in a head where the statement does not derive it.
    pub fn is_at_risk(&self, store: &Store, statement: usize) -> bool {
        self.members[statement].nested.iter().any(|&atom| self.may_be_foreign(store, statement, atom))
    }

    /// What is known of the parameters if the parts of two statements are grounded together. `None` if they never are.
    fn together(&self, store: &Store, statements: [usize; 2]) -> Option<Parameters> {
        let parts = statements.map(|statement| self.members[statement].part);
        let [first, second] = parts.map(|part| store.arguments(part).len());
        let is_step =
            |&part| store.signature(part).is_some_and(|part| store.name(part.name) == "step" && part.arity == 1);
        if parts.contains(&self.base) && parts.iter().any(is_step) {
            return None;
        }
        Some(if first == second { Parameters::Equal } else { Parameters::Unknown })
    }

    pub fn standing(&self, store: &mut Store, statement: usize, atom: TermId) -> Standing {
        if !self.may_be_foreign(store, statement, atom) {
            return Standing::Open;
        }
        let rivals = self.heads.like(store, atom).filter_map(|(other, head)| {
            let may_loop = other == statement || self.predicates.are_mutual(statement, other);
            let parameters = may_loop.then(|| self.together(store, [statement, other]))??;
            self.overlap(store, [statement, other], parameters)
                .of_atoms(atom, head)
                .then_some((other, head, parameters))
        });
        let rivals = rivals.collect_vec();
        if rivals.is_empty() {
            return Standing::Settled;
        }
        let (part, mut arguments) = (self.members[statement].part, store.arguments(atom).to_vec());
        let has_several = store.term_has(atom, Flags::INTERVAL | Flags::POOL | Flags::ANONYMOUS);
        for (place, term) in arguments.clone().into_iter().enumerate().filter(|_| !has_several) {
            let shifts = rivals.iter().map(|&(other, head, parameters)| {
                let is_plain = parameters == Parameters::Equal && store.term(head) != Term::Pool;
                is_plain.then(|| Shift::of(store, store.arguments(head)[place], self.members[other].part))?
            });
            if let Ok(Some(shift)) = shifts.into_iter().all_equal_value()
                && Shift::of(store, term, part) != Some(shift)
                && let Some(current) = shift.term(store, part)
            {
                arguments[place] = current;
                let atom = store.add_term(store.term(atom), &arguments);
                return Standing::SettledUnless { terms: [term, current], atom };
            }
        }
        Standing::Open
    }

    /// Whether the rules for a statement may have this atom in a head: it is not settled there, or the part derives it.
    pub fn may_define(&self, store: &mut Store, statement: usize, atom: TermId) -> bool {
        let is_alongside = |store: &Store, (other, head): (usize, TermId)| {
            self.members[other].part == self.members[statement].part
                && self.overlap(store, [statement, other], Parameters::Equal).of_atoms(atom, head)
        };
        match self.standing(store, statement, atom) {
            Standing::Open => true,
            // Rules may be shared by statements, or move from one to another.
            Standing::Settled => {
                !self.is_at_risk(store, statement) && self.heads.like(store, atom).any(|head| is_alongside(store, head))
            }
            Standing::SettledUnless { .. } => !self.is_at_risk(store, statement),
        }
    }

    /// The statement, or one of its rules, with `not not` before each atom that is settled for it. Those of the `new`
    /// predicates are not.
    pub fn with_tests(
        &self,
        store: &mut Store,
        statement: usize,
        formula: FormulaId,
        new: &FxHashSet<Symbol>,
    ) -> FormulaId {
        store.map(formula, |store, node| match self.standing(store, statement, store.as_atom(node)?) {
            _ if store.predicate(node).is_some_and(|predicate| new.contains(&predicate.name)) => Some(node),
            Standing::Open => Some(node),
            Standing::Settled => Some(store.not_not(node)),
            Standing::SettledUnless { terms: [left, right], atom } => {
                let current = [store.compare(Relation::Equal, left, right), store.atom(atom)];
                let other = [store.compare(Relation::Unequal, left, right), store.not_not(node)];
                let cases = [store.and(&current), store.and(&other)];
                Some(store.or(&cases))
            }
        })
    }

    /// Whether the source derives an atom that the rules for this statement have in a head, in the same shot.
    pub fn derives(&self, store: &mut Store, statement: usize, atom: TermId) -> bool {
        self.is_own_head(store, statement, atom) || self.ground_derivers(store, statement, atom).next().is_some()
    }

    /// As `derives`, but not by a rule that the grounder may drop while it keeps this statement's.
    pub fn surely_derives(&self, store: &mut Store, statement: usize, atom: TermId) -> bool {
        self.is_own_head(store, statement, atom)
            || self.ground_derivers(store, statement, atom).any(|other| {
                let form = self.members[other].form;
                has_without_antecedent(store, if other == statement { store.uncurry(form).1 } else { form }, atom)
            })
    }

    /// Whether a rule that lacks the statement's body and guards may have the atom in its head, as the definition of a new
    /// predicate does. The grounder may keep instances of that which it drops of the statement.
    pub fn may_always_define(&self, store: &Store, statement: usize, atom: TermId) -> bool {
        !self.may_be_foreign(store, statement, atom)
            || self.is_of_this_shot(store, statement, atom)
            || (self.ground_derivers(store, statement, atom))
                .any(|other| has_without_antecedent(store, self.members[other].form, atom))
    }

    /// The statements that may derive an external, or what the condition of one depends on. What is external hangs on which
    /// instances of these the grounder keeps, even of those that change no model.
    pub fn bearing_on_externals(&self, store: &Store) -> FxHashSet<usize> {
        let heads =
            self.heads.all().flat_map(|(statement, atom)| store.signatures(atom).map(move |head| (head, statement)));
        let mut deriving = heads.into_group_map();
        let mut found: FxHashSet<_> = self
            .externals
            .all()
            .flat_map(|(_, atom)| self.heads.like(store, atom))
            .map(|(statement, _)| statement)
            .collect();
        let conditions = self.externals.all().flat_map(|(statement, _)| store.uncurry(self.members[statement].form).0);
        let mut pending = conditions.flat_map(|condition| store.predicates(condition)).collect_vec();
        while let Some(predicate) = pending.pop() {
            for statement in deriving.remove(&predicate).into_iter().flatten() {
                found.insert(statement);
                pending.extend(store.predicates(self.members[statement].form));
            }
        }
        found
    }

    /// Whether the atom can have come into a head only from a consequent of the statement.
    fn is_own_head(&self, store: &mut Store, statement: usize, atom: TermId) -> bool {
        let (member, named) = (&self.members[statement], as_named(store, atom));
        let is_nested = store.signatures(atom).any(|predicate| member.nested_predicates.contains(&predicate));
        !member.nested.contains(&named)
            && (member.derived.contains(&named) || !is_nested)
            && store.signatures(atom).any(|predicate| self.predicates.derives(statement, predicate))
    }

    /// The ground statements that derive the atom in each grounding of this statement's part.
    fn ground_derivers<'a>(&'a self, store: &'a Store, statement: usize, atom: TermId) -> impl Iterator<Item = usize> {
        let part = self.members[statement].part;
        let is_parameter = move |term| store.arguments(part).contains(&term);
        let heads = self.heads.like(store, atom).filter(move |&(other, head)| {
            let form = self.members[other].form;
            head == atom
                && self.members[other].part == part
                && !store.has(form, Flags::VARIABLE | Flags::COMPARISON)
                && (store.any_subterm(atom, is_parameter) || !store.constants(form).into_iter().any(is_parameter))
        });
        heads.map(|(other, _)| other)
    }

    /// Whether no external and no other shot can have this atom of a statement.
    pub fn is_of_this_shot(&self, store: &Store, statement: usize, atom: TermId) -> bool {
        let part = self.members[statement].part;
        let overlap = |other, parameters| self.overlap(store, [statement, other], parameters);
        let is_elsewhere = |(other, head): (usize, TermId)| {
            let parts = [part, self.members[other].part];
            let parameters = if parts.contains(&self.base) { Parameters::Positive } else { Parameters::Unknown };
            let is_same_shot = if store.arguments(part).is_empty() {
                parts[0] == parts[1]
            } else {
                overlap(other, parameters).ties_parameters(atom, head)
            };
            !is_same_shot && overlap(other, parameters).of_atoms(atom, head)
        };
        let is_external = |(other, external)| overlap(other, Parameters::Unknown).of_atoms(atom, external);
        store.arguments(part).iter().all(|&parameter| store.any_subterm(atom, |term| term == parameter))
            && !self.is_query(store, atom)
            && !self.externals.like(store, atom).any(is_external)
            && !self.heads.like(store, atom).any(is_elsewhere)
    }
}

/// Whether a formula has the atom as a fact, a choice or a disjunct.
fn has_without_antecedent(store: &Store, formula: FormulaId, atom: TermId) -> bool {
    let mut is_found = false;
    store.walk(formula, |node| match store.node(node) {
        (Formula::And | Formula::Or | Formula::Aggregate(_, Side::Head), _) | (Formula::Element(_), [_]) => true,
        _ => {
            is_found |= store.as_atom(node) == Some(atom);
            false
        }
    });
    is_found
}

/// The atoms that a literal in a head derives.
pub fn head_atoms(store: &Store, leaf: FormulaId) -> Vec<TermId> {
    match store.kind(leaf) {
        Formula::Atom(atom) => vec![atom],
        _ => Occurrences::of(store, leaf).derived,
    }
}
