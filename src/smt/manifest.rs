//! Writes a proof as `manifest.json`, with a file for each obligation.

use std::io;
use std::path::Path;

use serde_json::{Value, json};

use super::attempt::Attempt;
use super::kernel::Proof;
use crate::backend::Answer;
use crate::fault::{Fault, Result};

/// The files replace those of an earlier run. Without `proofs` the manifest lists each question that was asked instead.
pub fn write_obligations(folder: &Path, proofs: Option<&[Proof]>, attempt: &Attempt) -> Result<()> {
    let mut scripts = Vec::new();
    let manifest = match proofs {
        Some(proofs) => {
            let steps: Vec<_> = proofs.iter().map(|proof| tree(proof, &mut scripts)).collect();
            json!({"proved": true, "steps": steps})
        }
        None => {
            let questions = attempt.record.iter().map(|exchange| {
                let answer = match exchange.answer {
                    Answer::Unsatisfiable => "unsat",
                    Answer::Satisfiable => "sat",
                    Answer::Unknown => "unknown",
                };
                let file = add(&mut scripts, &exchange.title, &exchange.script);
                json!({"about": exchange.title, "file": file, "answer": answer})
            });
            json!({"proved": false, "questions": questions.collect::<Vec<_>>()})
        }
    };
    write(folder, &manifest, &scripts).map_err(|error| {
        Fault::input(format!("cannot write to {}: {error}", folder.display())).help("name another folder")
    })
}

fn file_name(number: usize) -> String {
    format!("obligation-{number:04}.smt2")
}

/// Adds a script, and returns the name of its file.
fn add(scripts: &mut Vec<String>, title: &str, script: &str) -> String {
    scripts.push(format!("; {}\n{script}", title.replace(char::is_control, " ")));
    file_name(scripts.len())
}

fn tree(proof: &Proof, scripts: &mut Vec<String>) -> Value {
    let mut node = json!({"step": proof.step_name(), "about": proof.about()});
    match proof.script() {
        Some(script) => node["file"] = add(scripts, proof.about(), script).into(),
        None => node["steps"] = proof.premises().iter().map(|premise| tree(premise, scripts)).collect(),
    }
    node
}

fn write(folder: &Path, manifest: &Value, scripts: &[String]) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    for entry in folder.read_dir()? {
        let path = entry?.path();
        let number =
            path.file_stem().and_then(|stem| stem.to_str()?.strip_prefix("obligation-")?.parse::<usize>().ok());
        // Release 0.2 also wrote files that end in `.attempt`.
        if number.is_some() && path.extension().is_some_and(|end| end == "smt2" || end == "attempt") {
            std::fs::remove_file(path)?;
        }
    }
    for (script, number) in scripts.iter().zip(1..) {
        std::fs::write(folder.join(file_name(number)), script)?;
    }
    std::fs::write(folder.join("manifest.json"), format!("{manifest:#}\n"))
}
