//! `not` in a head and `not not`, for the targets that lack them.

use itertools::Itertools;

use super::compiler::Compiler;
use crate::emit::{Content, Line, Target};
use crate::fault::Result;
use crate::logic::{FormulaId, Literal, Rule};

impl Compiler<'_> {
    /// Rewrites each rule into what the target takes.
    pub fn adapt(&mut self) -> Result<()> {
        if !self.options.simulates() && !self.options.is_portable() {
            return Ok(());
        }
        self.part = None;
        let mut pending = std::mem::take(&mut self.lines);
        let mut done: Vec<Line> = Vec::with_capacity(pending.len());
        pending.reverse();
        let mut arities = Default::default();
        while let Some(line) = pending.pop() {
            self.origin = line.origin as usize;
            let rules = match &line.content {
                Content::Directive(directive) => {
                    self.note_part(directive);
                    self.check_directive(directive).map_err(|fault| fault.at(self.span()))?;
                    done.push(line);
                    continue;
                }
                Content::Rule(rule) => self.simulate(rule).and_then(|rule| match self.options.is_portable() {
                    true => self.portable(rule, &mut arities),
                    false => Ok(vec![rule]),
                }),
            };
            let rules = rules.and_then(|rules| self.drain().map(|()| rules)).map_err(|fault| fault.at(self.span()))?;
            done.extend(rules.into_iter().map(|rule| Line { content: Content::Rule(rule), ..line }));
            pending.extend(self.lines.drain(..).rev());
        }
        self.lines = done;
        if self.options.is_portable() { self.check_aggregates() } else { Ok(()) }
    }

    fn simulate(&mut self, rule: &Rule) -> Result<Rule> {
        let (mut head, mut body) = (rule.head().to_vec(), rule.body().to_vec());
        let is_portable = self.options.is_portable();
        if head.iter().all(|literal| literal.nots == 0) && (!is_portable || body.iter().all(|literal| literal.nots < 2))
        {
            return Ok(rule.clone());
        }
        if let [Literal { leaf, nots: 0 }, Literal { leaf: denied, nots: 1 }] = head[..]
            && let Some(atom) =
                self.store.as_atom(leaf).filter(|_| leaf == denied && self.options.target == Target::AspCore)
        {
            head = vec![Literal::positive(self.store.choice(atom))];
        }
        let positive = body.iter().filter(|literal| literal.nots == 0).map(|literal| literal.leaf).collect_vec();
        let known = self.store.and(&positive);
        self.assuming(known, |this| {
            for literal in head.iter_mut().filter(|literal| literal.nots == 1) {
                *literal = Literal::positive(this.complement(literal.leaf)?);
                this.define_heads(&Rule::new([*literal], []), None);
            }
            for literal in body.iter_mut().filter(|literal| literal.nots == 2 && is_portable) {
                *literal = Literal { leaf: this.complement(literal.leaf)?, nots: 1 };
            }
            Ok(())
        })?;
        Ok(Rule::new(head, body))
    }

    /// A new atom for `not leaf`.
    fn complement(&mut self, leaf: FormulaId) -> Result<FormulaId> {
        let name = self
            .predicate(leaf)
            .filter(|_| !self.is_new(leaf))
            .map_or("aux", |signature| self.store.name(signature.name));
        let prefix = format!("not_{}", name.chars().filter(char::is_ascii_alphanumeric).take(24).collect::<String>());
        let denied = self.store.not(leaf);
        self.define(&prefix, denied, &self.store.variables(denied))
    }
}
