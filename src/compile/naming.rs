//! The pass that names subformulas, from the inside out, where distributing them would give too many clauses.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::clauses::FEW_RULES;
use super::clausifier::{Clausifier, too_many};
use super::definitions::Definitions;
use super::forms::{Matrix, Node, Position};
use super::names::Names;
use super::options::Aux;
use super::settled::foreign_head;
use super::site::Site;
use super::split::{DEPTH, Piece, Purpose, Splitter};
use crate::fault::Result;
use crate::logic::{Flags, Formula, FormulaId, Literal, Side, Store};
use crate::stack::deep;

/// The most clauses that a product of subformulas may have.
const PRODUCT: f64 = 8.0;
/// Beyond this many parts, all that multiply the clauses are named, without counting again after each.
const WIDE: usize = 16;

/// Matrices with few clauses, or with many that are short.
pub fn name_subformulas(
    store: &mut Store,
    names: &mut Names,
    clausifier: &mut Clausifier,
    site: Site,
    matrices: Vec<Matrix>,
) -> Result<Vec<Matrix>> {
    let (mut definitions, mut splitter) = (Definitions::new(names, site), Splitter::new(site));
    let (mut small, mut rules) = (Vec::new(), 0);
    definitions.pending.extend(matrices.into_iter().map(|matrix| (matrix.formula(), matrix.defines)));
    while let Some((formula, defines)) = definitions.pending.pop_front() {
        let pieces = match clausifier.has_few(store, definitions.names, formula) {
            true => vec![Piece { body: Vec::new(), head: formula }],
            false => splitter.split(store, formula, Purpose::Rules(&mut definitions, site.options))?,
        };
        let (mut done, is_crowded) = (FxHashMap::default(), pieces.len() > FEW_RULES);
        for Piece { body, head } in pieces {
            let mut matrix = store.rule(&body, head);
            // The pieces of a chain all have the rest of it, and trying each in full would take quadratic time.
            let is_hopeless = is_crowded && store.depth(matrix) > DEPTH;
            if site.options.may_name() && (is_hopeless || !clausifier.has_few(store, definitions.names, matrix)) {
                let own = defines.and_then(|predicate| definitions.names.subformulas.get(&predicate).copied());
                let (definitions, splitter) = (&mut definitions, &mut splitter);
                matrix = Namer { store, definitions, splitter, site, own, done: &mut done }.implication(matrix)?;
            }
            rules += clausifier.rules(store, definitions.names, matrix)?.len();
            if rules > site.options.max_rules {
                return Err(too_many(site.options));
            }
            if definitions.awaits_converses() {
                let heads = clausifier.heads(store, definitions.names, matrix)?;
                definitions.derived(store, &heads, defines);
            }
            if let Some(predicate) = defines.filter(|predicate| definitions.names.bodies.contains(predicate)) {
                definitions.names.derivation.restate(store, predicate.name, matrix);
            }
            small.push(Matrix::new(store, matrix, defines));
        }
    }
    Ok(small)
}

/// The number of clauses that say that a formula is false, and that it is true.
#[derive(Clone, Copy)]
struct Size {
    falsity: f64,
    truth: f64,
}

#[derive(Clone, Copy)]
struct Sized {
    formula: FormulaId,
    size: Size,
}

impl Sized {
    fn literal(formula: FormulaId) -> Sized {
        Sized { formula, size: Size { falsity: 1.0, truth: 1.0 } }
    }
}

/// What the clauses must say of a subformula.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Role {
    position: Position,
    falsity: bool,
    truth: bool,
}

impl Role {
    fn of_part(self, node: Node, index: usize) -> Role {
        match node {
            Node::Not(_) => Role { position: Position::Tested, falsity: self.truth, truth: self.falsity },
            Node::Implies(..) => Role { position: self.position.sides()[index], falsity: true, truth: true },
            _ => self,
        }
    }

    /// The largest of the numbers that a node in this role multiplies.
    fn weight(self, node: Node, size: Size) -> f64 {
        let falsity = if self.falsity && !matches!(node, Node::Or | Node::Not(_)) { size.falsity } else { 1.0 };
        let truth = if self.truth && !matches!(node, Node::And | Node::Not(_)) { size.truth } else { 1.0 };
        falsity.max(truth).max(1.0)
    }
}

fn size(node: Node, position: Position, parts: &[Sized]) -> Size {
    let (falsities, truths) = (parts.iter().map(|part| part.size.falsity), parts.iter().map(|part| part.size.truth));
    match (node, parts) {
        (Node::Not(_), [inner]) => Size { falsity: inner.size.truth, truth: inner.size.falsity },
        (Node::Implies(..), [Sized { size: f, .. }, Sized { size: g, .. }]) => match position {
            Position::Tested => Size { falsity: f.truth + g.falsity, truth: f.falsity * g.truth },
            _ => Size { falsity: f.truth + g.falsity + f.truth * g.falsity, truth: 2.0 * f.falsity * g.truth },
        },
        (Node::And, _) => Size { falsity: falsities.product(), truth: truths.sum() },
        _ => Size { falsity: falsities.sum(), truth: truths.product() },
    }
}

/// The work on one implication.
struct Namer<'a, 'b, 'c> {
    store: &'a mut Store,
    definitions: &'a mut Definitions<'b, 'c>,
    splitter: &'a mut Splitter,
    site: Site<'a>,
    /// The formula that the implication defines an atom for. It must not be named there.
    own: Option<FormulaId>,
    done: &'a mut FxHashMap<(FormulaId, Role, u32), Sized>,
}

impl Namer<'_, '_, '_> {
    fn implication(&mut self, formula: FormulaId) -> Result<FormulaId> {
        let (body, head) = if let Node::Implies(body, head) = Node::of(self.store, formula) {
            (body, head)
        } else {
            (FormulaId::TRUE, formula)
        };
        let mark = self.definitions.context.enter(self.store, body);
        let body = self.sized(body, Role { position: Position::Body, falsity: true, truth: false })?;
        let head = self.sized(head, Role { position: Position::Head, falsity: false, truth: true })?;
        let [has_body, has_head] = [body, head].map(|side| Literal::of(self.store, side.formula).is_none());
        let many = if self.site.options.aux == Aux::Always { 1.0 } else { PRODUCT };
        let body = if has_head && body.size.falsity > many { self.named(body, Position::Body)? } else { body };
        let head = if has_body && head.size.truth > many { self.named(head, Position::Head)? } else { head };
        self.definitions.context.leave(self.store, mark);
        Ok(self.store.implies(body.formula, head.formula))
    }

    fn named(&mut self, part: Sized, position: Position) -> Result<Sized> {
        let store = &mut *self.store;
        let is_only_for_heads = store.has(part.formula, Flags::AGGREGATE)
            && store.any_node(part.formula, |kind| kind == Formula::Conditional(Side::Head));
        if Literal::of(store, part.formula).is_some() || Some(part.formula) == self.own || is_only_for_heads {
            return Ok(part);
        }
        // The converse of a definition would derive it also where the statement has no instance.
        if let (Position::Head, Some(modules)) = (position, self.site.all_modules)
            && foreign_head(store, self.definitions.names, modules, self.site.statement, part.formula).is_some()
        {
            return Ok(part);
        }
        let formula = match (Node::of(store, part.formula), position) {
            (Node::Not(denied), _) => {
                let atom = deep(|| self.named(Sized { formula: denied, ..part }, Position::Tested))?.formula;
                if atom == denied && Literal::of(self.store, atom).is_none() {
                    return Ok(part);
                }
                let negated = self.store.not(atom);
                // Three negations are one.
                return Ok(Sized::literal(if Literal::of(self.store, negated).is_some() {
                    negated
                } else {
                    self.store.parts(atom)[0]
                }));
            }
            (_, Position::Tested) => self.splitter.classically(store, part.formula)?,
            _ => part.formula,
        };
        if Some(formula) == self.own {
            Ok(part)
        } else {
            self.definitions.name(self.store, formula).map(Sized::literal)
        }
    }

    fn sized(&mut self, formula: FormulaId, role: Role) -> Result<Sized> {
        if Literal::of(self.store, formula).is_some() {
            return Ok(Sized::literal(formula));
        }
        let key = (formula, role, self.definitions.context.id());
        if let Some(&known) = self.done.get(&key) {
            return Ok(known);
        }
        let node = Node::of(self.store, formula);
        let (known, parts) = match node {
            Node::And => (formula, self.store.conjuncts(formula)),
            Node::Or => (FormulaId::TRUE, self.store.disjuncts(formula)),
            Node::Implies(antecedent, consequent) => (antecedent, vec![antecedent, consequent]),
            _ => (FormulaId::TRUE, self.store.parts(formula).to_vec()),
        };
        let mark = self.definitions.context.enter(self.store, known);
        let parts = deep(|| self.small_parts(node, role, &parts))?;
        self.definitions.context.leave(self.store, mark);
        let rebuilt = self.store.add(self.store.kind(formula), &parts.iter().map(|part| part.formula).collect_vec());
        Ok(*self.done.entry(key).or_insert(Sized { formula: rebuilt, size: size(node, role.position, &parts) }))
    }

    /// The parts of a node, the heaviest named until their product is small.
    fn small_parts(&mut self, node: Node, role: Role, parts: &[FormulaId]) -> Result<Vec<Sized>> {
        let mut parts: Vec<_> =
            parts.iter().enumerate().map(|(index, &part)| self.sized(part, role.of_part(node, index))).try_collect()?;
        let weight = |size| role.weight(node, size);
        let is_large = |parts: &[Sized]| weight(size(node, role.position, parts)) > PRODUCT;
        let is_crowded = (parts.len() > WIDE).then(|| is_large(&parts));
        for index in (0..parts.len()).sorted_by(|&a, &b| weight(parts[b].size).total_cmp(&weight(parts[a].size))) {
            let is_heavy = weight(parts[index].size) > 1.0 && is_crowded.unwrap_or_else(|| is_large(&parts));
            if is_heavy || self.site.options.aux == Aux::Always || self.store.depth(parts[index].formula) > DEPTH {
                parts[index] = self.named(parts[index], role.of_part(node, index).position)?;
            }
        }
        Ok(parts)
    }
}
