//! `qbf`.

use super::equiv::check_substitution;
use super::{EquivOptions, Error, Hither, Input, Query};
use crate::fault::Fault;
use crate::logic::{FormulaId, Statement, Theory};
use crate::qbf::{self, Encoding, QbfFormat};
use crate::reason::Comparison;

/// How a question is written as a QBF.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct QbfOptions {
    /// The format of the text.
    pub format: QbfFormat,
    /// By default the smallest one that fits the question.
    pub encoding: Option<Encoding>,
}

impl Hither {
    /// A QBF that is true just when the answer to the query is yes.
    pub fn qbf(&self, inputs: &[Input], query: &Query, options: &QbfOptions) -> Result<String, Error> {
        self.session(|session| {
            let theory = session.read(inputs)?;
            let mut theory = session.subject(theory)?.theory;
            let mut formula = FormulaId::TRUE;
            if let Query::Brave(text) | Query::Skeptical(text) = query {
                let (span, asked) = session.query(text, &theory)?;
                let constants =
                    theory.directives().map(|(span, directive)| Statement::directive(span, directive.clone()));
                let tested = Statement::formula(span, session.store.not_not(asked));
                match session
                    .expand(&Theory { statements: constants.chain([tested]).collect(), ..Theory::default() }, true)?
                {
                    Ok(expanded) => formula = session.store.and(&expanded),
                    // A query with quantifiers is grounded along with the theory, as a constraint.
                    Err(_) => {
                        session.add_query(&mut theory, query)?;
                        formula = FormulaId::constant(matches!(query, Query::Brave(_)));
                    }
                }
            }
            let query = match query {
                Query::Consistency => qbf::Query::Consistency,
                Query::Brave(_) => qbf::Query::Brave(formula),
                Query::Skeptical(_) => qbf::Query::Skeptical(formula),
            };
            let statements = session.ground_alone(&theory)?.0;
            Ok(qbf::reasoning(&mut session.store, &statements, query, options.encoding)?.text(options.format))
        })
    }

    /// A QBF that is true just when [`Hither::equiv`] finds no difference. With variables, that is up to the bound.
    pub fn qbf_equiv(
        &self,
        left: &Input,
        right: &Input,
        equiv: &EquivOptions,
        options: &QbfOptions,
    ) -> Result<String, Error> {
        self.session(|session| {
            let question = session.question([left, right], equiv, false)?;
            [true, false].into_iter().try_for_each(|holds| question.universe.supports(&session.store, holds))?;
            let closed = session.closed(&question, true)?;
            let negations = if equiv.substitution { session.closed(&question, false)? } else { None };
            check_substitution(equiv, &question, negations.is_some())?;
            let comparison = match (closed, negations) {
                // A new atom selects between the sides and their explicit negations.
                (Some(affirmed), Some(negated)) => {
                    let store = &mut session.store;
                    let selector = store.function("negated°", &[]);
                    let selector = store.atom(selector);
                    let guards = [store.not(selector), store.not_not(selector)];
                    let sides = [0, 1].map(|side| {
                        let both = [&affirmed, &negated].map(|comparison| store.and(&comparison.sides[side]));
                        guards.into_iter().zip(both).map(|(guard, theory)| store.implies(guard, theory)).collect()
                    });
                    let atoms =
                        crate::reason::atoms_of(store, &[affirmed.inputs, negated.inputs, vec![selector]].concat());
                    Comparison { sides, inputs: atoms.clone(), outputs: atoms, ..Comparison::default() }
                }
                (Some(comparison), None) => comparison,
                _ if !question.placeholders.is_empty() => {
                    return Err(Fault::input("one QBF cannot range over a placeholder")
                        .help("take it out of the guide, and give it a value with `-c`"));
                }
                _ => {
                    let open = session.open_question(&question)?;
                    let inputs = session.inputs_within(&question, &open, equiv.max_size)?;
                    if question.inputs.signatures.iter().any(|signature| signature.arity > 0) {
                        let warning = Fault::input(format!(
                            "the formula covers inputs only up to domain size {}",
                            equiv.max_size
                        ));
                        session.warn(warning.help("`--max-size` sets that bound"));
                    }
                    session.grounded(&question, &open, inputs, &[])?
                }
            };
            Ok(qbf::equivalence(&mut session.store, &comparison, options.encoding)?.text(options.format))
        })
    }
}
