//! Recursion over input of any permitted depth.

/// The deepest nesting of brackets, connectives or terms that is read. It bounds every recursion over formulas.
pub const MAX_DEPTH: u32 = 100_000;

/// Runs one level of a recursion, on a new stack segment if the current one is nearly used up.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
