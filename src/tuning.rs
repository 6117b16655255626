//! The thresholds of the checker. None of them can make a verdict wrong: each decides only what is tried, and how far.

use std::time::Duration;

// Domains.

/// A domain that gives about this many ground rules is grounded without trying anything smaller first.
pub const CHEAP_GROUNDING: usize = 60_000;
/// Up to about this many ground rules, no size in between is grounded.
pub const AFFORDABLE_GROUNDING: usize = 1_000_000;
/// The most ground statements for a search that is only worth a try.
pub const TRIAL_GROUNDING: usize = 200_000;
/// Its longest grounding.
pub const TRIAL_TIME: Duration = Duration::from_secs(10);
/// The same for a search that is to cost next to nothing, and the steps of its SAT solvers.
pub const GLANCE_GROUNDING: usize = 20_000;
pub const GLANCE_TIME: Duration = Duration::from_secs(2);
pub const GLANCE_STEPS: usize = 3000;
/// The numbers of input atoms in the rounds of scenarios, before the first try at a proof and after it.
pub const SMALL_SCENARIOS: [usize; 4] = [3, 8, 16, 16];
pub const LARGE_SCENARIOS: [usize; 6] = [24, 24, 32, 48, 64, 96];
/// The longest chain of rules in a scenario, and about the most rules.
pub const SCENARIO_DEPTH: usize = 8;
pub const SCENARIO_RULES: usize = 60;
/// The most passes over the rules of whole encodings, in looking for inputs that they also derive.
pub const DERIVATION_ROUNDS: usize = 100;
/// The most ground rules that are read to find which rule has too many.
pub const BLAMED_LINES: usize = 1_000_000;
/// Rules are wide if they have more instances than this over two integers. Their bodies are then tried first.
pub const WIDE_RULES: usize = 200;
/// Up to this size or step a search goes a little further if the differing rules fired only where there was no answer set.
pub const SMALL_BOUND: usize = 5;
/// No larger domain and no later step than this is tried for the sake of a bound in a rule.
pub const FURTHEST_BOUND: usize = 32;
/// The most critical values for one argument; and the most once only the neighbours of plain constants are left.
pub const CRITICAL_VALUES: usize = 64;
pub const NEIGHBOURING_VALUES: usize = 24;
/// The most operations through which a threshold is followed, and the most thresholds that this adds.
pub const THRESHOLD_HOPS: usize = 4;
pub const FOLLOWED_THRESHOLDS: usize = 20_000;
/// The deepest nesting of function terms in a value that patterns lead to.
pub const PATTERN_DEPTH: usize = 3;
/// A test that is not linear is tried on the integers up to this far from zero.
pub const TRIED_INTEGERS: i32 = 1000;
/// Where critical values cannot be combined with all others, about so many atoms of one predicate have them.
pub const SAMPLE_ATOMS: usize = 256;
/// Each value of a placeholder takes a grounding, so it has few critical ones, and none that is large.
pub const PLACEHOLDER_THRESHOLDS: usize = 3;
pub const LARGEST_PLACEHOLDER: i32 = 200;

// Strategies.

/// The most shared statements that do not cancel. With half as many shared ones, what is left is searched by itself.
pub const KEPT_NEIGHBOURS: usize = 200;
/// The most families of instances by the atoms of one predicate, and the most groundings for one file.
pub const INSTANCE_FAMILIES: usize = 64;
pub const INSTANCE_GROUNDINGS: usize = 1024;
/// The most groundings of one round for the sake of externals.
pub const EXTERNAL_GROUNDINGS: usize = 64;
/// The most values from the prover's models that are tried as inputs.
pub const SUGGESTED_VALUES: usize = 8;
/// The most inputs that they may make if aggregates differ. Two sums of more can be very hard to compare.
pub const SUGGESTED_SUMMANDS: usize = 16;
/// A product of a few numbers of this size may not fit in 32 bits.
pub const LARGE_INTEGER: u32 = 1000;

// Ground comparisons with facts as contexts.

/// With more independent parts than this, each search takes several.
pub const INDEPENDENT_PARTS: usize = 256;
/// The largest domain that is searched by itself before the whole one.
pub const SMALL_DOMAIN: usize = 3;
/// Up to this many statements, it is worth looking for the new atoms of a translation, so as not to guess them.
pub const REDUCED_STATEMENTS: usize = 20_000;
/// With up to this many facts left, shrinking searches all their subsets. With more, that could take as long as a proof.
pub const FEW_FACTS: usize = 10;
/// From this many rules on, a thread for the second direction pays.
pub const THREADED_RULES: usize = 1000;
/// With optimisation, the most candidates for one search, times the rules of the programs.
pub const OPTIMAL_CANDIDATES: usize = 4_000_000;
/// With so many tuples in the objectives, they are compared one by one only if the sides share most.
pub const MANY_TUPLES: usize = 1000;
/// The most cores that are taken for a first bound on the optimum.
pub const CORES: usize = 1000;
/// The most guesses that are given up one at a time in looking for a better answer set near a candidate.
pub const NEAR_GUESSES: usize = 64;

// Ground comparisons with programs as contexts.

/// No rule is deeper than this, so a statement that is gets taken apart.
pub const RULE_DEPTH: u32 = 4;
/// How many unrelated statements may lie before those that match the next one.
pub const SKIPPED_STATEMENTS: usize = 32;
/// With a statement of more nodes than this, one search serves for all goals: a single one may be very hard to prove.
pub const LARGE_STATEMENT: usize = 40;
/// A context for a statement with more nodes than this is not made as small as it could be. That could take very long.
pub const SHRUNK_STATEMENT: usize = 200;
/// Diagrams come first for a statement deeper than this, or deep for its size. Merging is quicker for a large, bushy one.
pub const CHAIN_DEPTH: usize = 100;
/// The steps of decision diagrams at the start: for a first try, and for one when a search has found no clue that holds.
pub const FIRST_DIAGRAMS: usize = 50_000;
pub const SECOND_DIAGRAMS: usize = 1_000_000;
/// Their steps for each connective. So wide diagrams are given up early, and the work is at most linear.
pub const DIAGRAM_STEPS: usize = 40;
/// The steps of the SAT solvers for a search that can be done without, such as shrinking; and more for each statement.
pub const OPTIONAL_STEPS: usize = 20_000;
pub const OPTIONAL_STEPS_PER_STATEMENT: usize = 10;
/// The steps after which the search for spoilers makes way for one for facts.
pub const FIRST_SPOILER_STEPS: usize = 1000;
/// The most attempts to read a definition of one atom off a part of its rules.
pub const DEFINITION_ATTEMPTS: usize = 6;
/// How far below the meanings the proof of a hint looks. A part of one may have got a name that the whole has already.
pub const HINT_LEVELS: usize = 4;

// Merging gates.

/// The most candidates for one gate; and the most nodes that are looked at, below it and among its candidates.
pub const MERGE_CANDIDATES: usize = 4;
pub const MERGED_NODES: usize = 4096;
/// How many gates may go unmatched, beyond those that successes pay for.
pub const UNMERGED_GATES: usize = 40;
/// A gate that rests on more unmatched ones than this, one below the other, is not tried.
pub const LOOSE_GATES: usize = 4;
/// A gate no deeper than this is not worth a cut.
pub const SHALLOW_GATE: u32 = 3;

// Proofs.

/// What the questions that come to nothing may use up in one proof, in Z3's units; and what a refuted one counts as.
pub const QUICK_PROOF: u64 = 800_000;
pub const THOROUGH_PROOF: u64 = 40_000_000;
pub const REFUTED_OBLIGATION: u64 = 15_000;
/// The most statements that are offered to the prover for one goal.
pub const PREMISES: usize = 200;
/// The most relations that an invariant is built from.
pub const INVARIANT_RELATIONS: usize = 12;
/// The most atoms that a list may name and still restrict an input.
pub const LISTED_ATOMS: usize = 256;
/// The largest count that is written with witnesses, and the most elements without variables that are added up.
pub const COUNTED_WITNESSES: i32 = 4;
pub const ADDED_ELEMENTS: usize = 12;
/// With so many of the latest counts or sums a new one is related.
pub const RELATED_TOTALS: usize = 24;
/// Higher powers are not multiplied out.
pub const MULTIPLIED_POWER: i32 = 8;
/// Larger and deeper statements are not encoded. Nested implications repeat their parts.
pub const PIECES: usize = 2_000;
pub const ENCODED_NODES: usize = 200_000;
pub const ENCODED_DEPTH: u32 = 400;
pub const ENCODED_TERM_DEPTH: u32 = 200;

// The reason for a "no".

/// It may take this long, or as long as the verdict did; and it is not sought in a side of more statements.
pub const DIAGNOSIS_TIME: Duration = Duration::from_secs(4);
pub const DIAGNOSED_STATEMENTS: usize = 20_000;
/// The answer sets of each side that changes to the right one are tested on, and about the most changes.
pub const SAMPLED_ANSWERS: usize = 8;
pub const REPAIRS: usize = 300;
/// A changed recursive rule computes no larger value.
pub const REPAIRED_VALUES: i32 = 12;
/// What it counts that a side is mended if a rule is optional, if a literal is changed, and if one token is.
pub const REPAIR_WEIGHTS: [usize; 3] = [60, 80, 100];

// The audit.

/// Ground sides of more bytes are not audited: clingo would take far longer to read them than their comparison did.
pub const AUDITED_GROUND_BYTES: usize = 20_000;
/// How many answer sets of a side are listed; and how many if shown terms keep the others from being looked up.
pub const AUDITED_MODELS: usize = 8;
pub const AUDITED_SHOWN_MODELS: usize = 500;
/// The conflicts for one run of clingo.
pub const AUDITED_CONFLICTS: usize = 2_000;
/// The most facts of a context that is made up, and the most instances of a rule that its values may give.
pub const AUDITED_FACTS: usize = 30;
pub const AUDITED_INSTANCES: usize = 20_000;
/// A run of clingo may take this long, or as long as the question has so far.
pub const AUDIT_RUN: Duration = Duration::from_secs(3);
/// After the first input of a "yes" it has this long, or a twentieth of that; and all inputs have four times as much.
pub const LATER_AUDIT_RUN: Duration = Duration::from_millis(400);
