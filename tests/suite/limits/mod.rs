//! Limits on size and time, and the programs that Hither starts.

mod child_processes;
mod installations;
mod sizes;
mod timeouts;
