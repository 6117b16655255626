//! clingo's ground format.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::backend::read_symbol;
use crate::fault::{Fault, Result, Span};
use crate::log::Log;
use crate::logic::{Action, Binary, Formula, FormulaId, Store, Symbol, Term, TermId, formula_text};

/// The value of an external that ends its being one.
const RELEASE: i32 = 3;

fn malformed() -> Fault {
    Fault::input("this line of aspif is malformed").help("give what `clingo --mode=gringo` writes, unchanged")
}

/// The rest of a line.
struct Fields<'a>(&'a str);

impl Fields<'_> {
    fn number(&mut self) -> Result<i32> {
        let field;
        (field, self.0) = self.0.split_once(' ').unwrap_or((self.0, ""));
        field.parse().map_err(|_| malformed())
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..u32::try_from(self.number()?).map_err(|_| malformed())?).map(|_| item(self)).collect()
    }

    fn literal(&mut self) -> Result<i32> {
        Some(self.number()?).filter(|&literal| literal != 0 && literal != i32::MIN).ok_or_else(malformed)
    }

    fn atom(&mut self) -> Result<i32> {
        Some(self.number()?).filter(|&atom| atom > 0).ok_or_else(malformed)
    }
}

/// What the output table of a program holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    /// All its atoms, since it was grounded without `#show`.
    Atoms,
    /// Whatever its author chose to show. A term may look like an atom.
    Shown,
}

/// A line of the output table.
struct Entry {
    span: Span,
    symbol: TermId,
    condition: Vec<i32>,
}

/// The bodies of the plain constraints, without the atoms that are facts.
fn constraints<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> FxHashSet<Vec<i32>> {
    let facts = lines.clone().filter_map(|line| line.strip_prefix("1 0 1 ")?.strip_suffix(" 0 0")?.parse().ok());
    let facts: FxHashSet<i32> = facts.collect();
    let bodies = lines.filter_map(|line| Fields(line.strip_prefix("1 0 0 0 ")?).list(Fields::literal).ok());
    bodies.map(|body| body.into_iter().filter(|literal| !facts.contains(literal)).sorted().collect()).collect()
}

struct Reader<'a> {
    store: &'a mut Store,
    atoms: FxHashMap<i32, FormulaId>,
    /// How often each name is in the output table.
    names: std::collections::HashMap<TermId, usize>,
}

pub struct Aspif {
    pub statements: Vec<(Span, FormulaId)>,
    /// The atoms that have been declared external, each with the offset of its first declaration.
    pub declared: FxHashMap<FormulaId, u32>,
    /// Those of them that have been released, and so are false for good.
    pub released: FxHashSet<FormulaId>,
    /// The external atoms that are free or true, each with the statement that says so.
    externals: Vec<(Span, FormulaId, FormulaId)>,
    /// The external atoms that have been given several values, of which the last counts.
    pub revalued: Vec<FormulaId>,
}

/// A true or free external atom that has a rule.
pub struct Ended {
    pub span: Span,
    pub atom: FormulaId,
    /// Whether that is a fact or a choice without a body.
    is_certain: bool,
}

impl Ended {
    /// The atom stays external if the solver drops each of its rules, and it drops whichever it sees to be idle.
    pub fn check(&self, store: &Store) -> Result<()> {
        if self.is_certain {
            return Ok(());
        }
        let name = formula_text(store, self.atom, 200);
        let message =
            format!("the external `{name}` is true or free unless a rule derives it, and clingo may drop its rules");
        Err(Fault::limit(message).help("write a fact or a choice in place of `#external`"))
    }
}

impl Aspif {
    /// Adds what the externals say, unless they have a rule, which as in clingo ends their being external.
    /// Returns those that have one.
    pub fn apply_externals(&mut self, store: &Store) -> Vec<Ended> {
        if self.externals.is_empty() {
            return Vec::new();
        }
        let (mut derived, mut certain) = (FxHashSet::default(), FxHashSet::default());
        for &(_, statement) in &self.statements {
            let (body, head) = store.uncurry(statement);
            let atoms = store.positive_atoms(head);
            if body.is_empty() && (atoms.len() == 1 || store.kind(head) == Formula::And) {
                certain.extend(atoms.iter().copied());
            }
            derived.extend(atoms);
        }
        let (ended, kept): (Vec<_>, Vec<_>) =
            self.externals.drain(..).partition(|external| derived.contains(&external.1));
        self.statements.extend(kept.into_iter().map(|(span, _, statement)| (span, statement)));
        ended.into_iter().map(|(span, atom, _)| Ended { span, atom, is_certain: certain.contains(&atom) }).collect()
    }
}

/// `start` is the offset of the text among the sources.
pub fn read_aspif(store: &mut Store, text: &str, start: u32, names: Names, log: &Log) -> Result<Aspif> {
    let lines = text.split_inclusive('\n').scan(start, |offset, line| {
        let span = Span::new(*offset, *offset + line.trim_end().len() as u32);
        *offset += line.len() as u32;
        Some((span, line.trim_end()))
    });
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with("10 "));
    let header = lines.next().unwrap_or((Span::new(start, start), ""));
    if !header.1.starts_with("asp 1 ") {
        return Err(Fault::input("aspif starts with `asp 1 0 0`")
            .at(header.0)
            .help("give what `clingo --mode=gringo` writes"));
    }
    let mut reader = Reader { store, atoms: FxHashMap::default(), names: Default::default() };
    let mut statements = reader.names(lines.clone(), names)?;
    let (mut externals, mut revalued, mut last) = (FxHashMap::default(), Vec::new(), header.0);
    let (mut declared, mut released) = (FxHashMap::default(), FxHashSet::default());
    while let Some((span, line)) = lines.next() {
        let mut fields = Fields(line);
        let refuse = |what: &str| {
            Err(Fault::input(format!("this program has {what}, which Hither cannot reason about"))
                .at(span)
                .help("remove them"))
        };
        let ignore = |what: &str| {
            log.warn_once(Fault::input(format!("{what} ignored: only answer sets are considered")).at(span))
        };
        let at = |fault: Fault| fault.at(span);
        match fields.number().map_err(at)? {
            0 if lines.next().is_some() => return refuse("several steps"),
            0 => {
                let externals =
                    externals.into_iter().sorted_by_key(|external| external.0).filter_map(|(atom, (span, value))| {
                        let atom = reader.literal(atom);
                        [reader.store.excluded_middle(atom), atom]
                            .get(value as usize)
                            .map(|&statement| (span, atom, statement))
                    });
                return Ok(Aspif { statements, declared, released, externals: externals.collect(), revalued });
            }
            1 => statements.push((span, reader.rule(&mut fields).map_err(at)?)),
            2 => {
                let costs = reader.objective(&mut fields, statements.len()).map_err(at)?;
                statements.extend(costs.into_iter().map(|cost| (span, cost)));
            }
            3 => ignore("projection is"),
            4 => {}
            5 => {
                let (atom, value) = (fields.atom().map_err(at)?, fields.number().map_err(at)?);
                declared.entry(reader.literal(atom)).or_insert(span.start);
                let value = if released.contains(&reader.literal(atom)) { RELEASE } else { value };
                if value == RELEASE {
                    released.insert(reader.literal(atom));
                }
                if externals.insert(atom, (span, value)).is_some_and(|(_, earlier)| earlier != value) {
                    revalued.push(reader.literal(atom));
                }
            }
            6 => {
                for literal in fields.list(Fields::literal).map_err(at)? {
                    let literal = reader.literal(literal);
                    statements.push((span, reader.store.not_not(literal)));
                }
            }
            7 => ignore("heuristics are"),
            8 => return refuse("acyclicity constraints (`#edge`)"),
            9 => return refuse("theory atoms"),
            10 => {}
            _ => return Err(at(malformed())),
        }
        last = span;
    }
    Err(Fault::input("the aspif program breaks off after this line").at(last).help("its last line must be `0`"))
}

impl Reader<'_> {
    /// Reads the output table. A name that is shown just when one atom holds becomes that atom's; any other gets rules.
    fn names<'a>(
        &mut self,
        lines: impl Iterator<Item = (Span, &'a str)> + Clone,
        names: Names,
    ) -> Result<Vec<(Span, FormulaId)>> {
        let table = lines.clone().filter_map(|(span, line)| Some((span, line.strip_prefix("4 ")?)));
        let entries: Vec<Entry> =
            table.map(|(span, line)| self.entry(span, Fields(line)).map_err(|fault| fault.at(span))).try_collect()?;
        self.names = entries.iter().map(|entry| entry.symbol).counts();
        let terms = match names {
            Names::Atoms => FxHashSet::default(),
            Names::Shown => self.negated_terms(&entries, lines.map(|(_, line)| line)),
        };
        let mut derived = Vec::new();
        for Entry { span, symbol, condition } in entries {
            let is_named = self.store.signature(symbol).is_some_and(|signature| signature.name != Symbol::EMPTY);
            let head = if is_named && !terms.contains(&symbol) {
                self.store.atom(symbol)
            } else {
                let shown = self.store.tuple(&[symbol]);
                self.store.add(Formula::Action(Action::Show, shown), &[])
            };
            match condition[..] {
                [number]
                    if number > 0
                        && self.store.as_atom(head).is_some()
                        && self.names[&symbol] == 1
                        && *self.atoms.entry(number).or_insert(head) == head => {}
                _ => derived.push((span, condition, head)),
            }
        }
        let rules = derived.into_iter().map(|(span, condition, head)| {
            let body = condition.into_iter().map(|literal| self.literal(literal)).collect_vec();
            (span, self.store.rule(&body, head))
        });
        Ok(rules.collect())
    }

    /// Each `-p` that is no atom. For atoms the grounder writes a constraint that keeps `p` and `-p` apart.
    fn negated_terms<'a>(
        &mut self,
        entries: &[Entry],
        lines: impl Iterator<Item = &'a str> + Clone,
    ) -> FxHashSet<TermId> {
        let conditions = entries.iter().map(|entry| (entry.symbol, &entry.condition)).into_group_map();
        let (known, mut terms) = (std::cell::LazyCell::new(|| constraints(lines)), FxHashSet::default());
        for entry in entries {
            if self.store.signature(entry.symbol).is_some_and(|signature| signature.negative) {
                let are_apart = |&other: &&Vec<i32>| {
                    let both = entry.condition.iter().chain(other).copied().sorted().dedup().collect_vec();
                    both.len() <= 2 && both.into_iter().powerset().any(|body| known.contains(&body))
                };
                let affirmed = conditions.get(&self.store.opposite(entry.symbol));
                terms.extend((!affirmed.into_iter().flatten().all(are_apart)).then_some(entry.symbol));
            }
        }
        terms
    }

    fn entry(&mut self, span: Span, mut fields: Fields) -> Result<Entry> {
        let length = usize::try_from(fields.number()?).map_err(|_| malformed())?;
        let (name, rest) = fields.0.split_at_checked(length).ok_or_else(malformed)?;
        let symbol = read_symbol(self.store, name).ok_or_else(|| {
            Fault::input(format!("`{name}` is shown here, which is no symbol of clingo's"))
                .help(r#"show a ground term; the escapes in a string are `\"`, `\\` and `\n`"#)
        })?;
        Ok(Entry { span, symbol, condition: Fields(rest.trim_start()).list(Fields::literal)? })
    }

    fn literal(&mut self, literal: i32) -> FormulaId {
        let atom = *self.atoms.entry(literal.abs()).or_insert_with(|| {
            // The program may stem from one that was read like this.
            let mut term = self.store.integer(literal.abs());
            loop {
                term = self.store.unnamed(term);
                if !self.names.contains_key(&term) {
                    break self.store.atom(term);
                }
            }
        });
        if literal > 0 { atom } else { self.store.not(atom) }
    }

    /// A weak constraint for each weighted literal. Their tuples are told apart by numbers from `first` on.
    fn objective(&mut self, fields: &mut Fields, first: usize) -> Result<Vec<FormulaId>> {
        let priority = self.store.integer(fields.number()?);
        let terms = fields.list(|fields| Ok((fields.literal()?, fields.number()?)))?;
        let constraints = terms.into_iter().zip(first..).map(|((literal, weight), number)| {
            let (body, weight) = (self.literal(literal), self.store.integer(weight));
            let terms =
                [self.store.add_term(Term::Binary(Binary::At), &[weight, priority]), self.store.integer(number as i32)];
            let tuple = self.store.tuple(&terms);
            let head = self.store.add(Formula::Action(Action::Weak, tuple), &[]);
            self.store.implies(body, head)
        });
        Ok(constraints.collect())
    }

    fn rule(&mut self, fields: &mut Fields) -> Result<FormulaId> {
        let (kind, numbers) = (fields.number()?, fields.list(Fields::atom)?);
        let atoms = numbers.into_iter().map(|atom| self.literal(atom)).collect_vec();
        let head = match kind {
            0 => self.store.or(&atoms),
            1 => {
                let choices = atoms.into_iter().map(|atom| self.store.excluded_middle(atom)).collect_vec();
                self.store.and(&choices)
            }
            _ => return Err(malformed()),
        };
        let body = match fields.number()? {
            0 => fields.list(|fields| Ok(self.literal(fields.literal()?)))?,
            1 => {
                let bound = fields.number()?;
                let mut terms = fields.list(|fields| {
                    Ok((self.literal(fields.literal()?), fields.number()?)).map(|(literal, weight)| (weight, literal))
                })?;
                terms.retain(|term| term.0 != 0);
                terms
                    .iter()
                    .all(|term| term.0 > 0)
                    .then(|| vec![self.store.at_least(bound, &terms)])
                    .ok_or_else(malformed)?
            }
            _ => return Err(malformed()),
        };
        if fields.0.is_empty() { Ok(self.store.rule(&body, head)) } else { Err(malformed()) }
    }
}
