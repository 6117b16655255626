//! QDIMACS, QCIR and readable text.

use std::fmt::Write;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::formula::Qbf;
use super::options::QbfFormat;
use crate::backend::sat::Gate;
use crate::budget::Budget;

/// A formula with its nodes numbered from 1: first the variables, then the gates.
struct Numbered<'a> {
    budget: &'a Budget,
    names: Vec<&'a str>,
    /// Non-empty and alternating; `true` is universal.
    blocks: Vec<(bool, Vec<i64>)>,
    /// The operands of each `and`.
    gates: Vec<Vec<i64>>,
    output: i64,
}

impl Qbf {
    fn numbered<'a>(&'a self, budget: &'a Budget) -> Numbered<'a> {
        let matrix = self.matrix.unwrap_or(Gate::TRUE);
        if matrix.unsigned() == Gate::TRUE {
            // No format has constants that every solver reads.
            let (blocks, gates) = (vec![(false, vec![1])], vec![vec![-1], vec![1, 2]]);
            return Numbered {
                budget,
                names: vec!["unused"],
                blocks,
                gates,
                output: if matrix == Gate::TRUE { -3 } else { 3 },
            };
        }
        let cone = self.circuit.cone(&[matrix], |_| false);
        let variables = self
            .variables
            .iter()
            .filter(|(_, gate, _)| cone.binary_search(gate).is_ok())
            .sorted_by_key(|variable| variable.0)
            .collect_vec();
        let gates = cone.iter().copied().filter(|&gate| !self.circuit.is_input(gate)).collect_vec();
        let numbers: FxHashMap<Gate, i64> =
            variables.iter().map(|variable| variable.1).chain(gates.iter().copied()).zip(1..).collect();
        let number = |gate: Gate| numbers[&gate.unsigned()] * if gate.is_positive() { 1 } else { -1 };
        let blocks = variables.iter().chunk_by(|variable| (variable.0 % 2 == 1) != self.is_dual);
        Numbered {
            budget,
            blocks: blocks
                .into_iter()
                .map(|(universal, block)| (universal, block.map(|variable| number(variable.1)).collect()))
                .collect(),
            names: variables.iter().map(|variable| &*variable.2).collect(),
            gates: gates
                .iter()
                .inspect(|_| budget.check())
                .map(|&gate| self.circuit.operands(gate).iter().map(|&operand| number(operand)).collect())
                .collect(),
            output: number(matrix),
        }
    }

    pub fn text(&self, format: QbfFormat, budget: &Budget) -> String {
        let numbered = self.numbered(budget);
        match format {
            QbfFormat::Qdimacs => numbered.qdimacs(),
            QbfFormat::Qcir => numbered.qcir(),
            QbfFormat::Text => numbered.readable(),
        }
    }
}

impl Numbered<'_> {
    fn legend(&self, comment: &str) -> String {
        self.names.iter().zip(1..).map(|(name, number): (_, u32)| format!("{comment} {number} {name}\n")).collect()
    }

    fn numbered_gates(&self) -> impl Iterator<Item = (i64, &Vec<i64>)> {
        (self.names.len() as i64 + 1..).zip(&self.gates).inspect(|_| self.budget.check())
    }

    fn qdimacs(mut self) -> String {
        let mut text = self.legend("c");
        let mut inner = self.numbered_gates().map(|(number, _)| number).collect_vec();
        let mut count = self.names.len() + self.gates.len();
        match self.blocks.last_mut() {
            Some((false, block)) => block.append(&mut inner),
            _ if inner.is_empty() => {
                count += 1;
                self.blocks.push((false, vec![count as i64]));
            }
            _ => self.blocks.push((false, inner)),
        }
        _ = writeln!(text, "p cnf {count} {}", self.gates.iter().map(|operands| operands.len() + 1).sum::<usize>() + 1);
        for (universal, block) in &self.blocks {
            _ = writeln!(text, "{} {} 0", if *universal { "a" } else { "e" }, block.iter().format(" "));
        }
        for (number, operands) in self.numbered_gates() {
            operands.iter().for_each(|operand| _ = writeln!(text, "-{number} {operand} 0"));
            _ = writeln!(text, "{number} {} 0", operands.iter().map(|operand| -operand).format(" "));
        }
        text + &format!("{} 0\n", self.output)
    }

    fn qcir(self) -> String {
        let output = self.names.len() + self.gates.len() + 1;
        let mut text = format!("#QCIR-G14 {output}\n{}", self.legend("#"));
        for (universal, block) in &self.blocks {
            _ = writeln!(text, "{}({})", if *universal { "forall" } else { "exists" }, block.iter().format(", "));
        }
        _ = writeln!(text, "output({output})");
        self.numbered_gates()
            .for_each(|(number, operands)| _ = writeln!(text, "{number} = and({})", operands.iter().format(", ")));
        text + &format!("{output} = and({})\n", self.output)
    }

    fn readable(self) -> String {
        let literal = |literal: &i64| {
            let (sign, index) = (if *literal < 0 { "not " } else { "" }, literal.unsigned_abs() as usize - 1);
            match self.names.get(index).and_then(|name| name.split_once(' ')) {
                Some((role, atom)) => format!("{sign}{role}[{atom}]"),
                None if index < self.names.len() => format!("{sign}{}", self.names[index]),
                None => format!("{sign}g{}", index + 1 - self.names.len()),
            }
        };
        let mut text = String::new();
        for (universal, block) in &self.blocks {
            _ = writeln!(
                text,
                "{} {}",
                if *universal { "forall" } else { "exists" },
                block.iter().map(literal).format(" ")
            );
        }
        _ = writeln!(text, "{}{}", literal(&self.output), if self.gates.is_empty() { "" } else { "\nwhere" });
        self.numbered_gates().for_each(|(number, operands)| {
            _ = writeln!(text, "  {} = {}", literal(&number), operands.iter().map(literal).format(" & "))
        });
        text
    }
}
