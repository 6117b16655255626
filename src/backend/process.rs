//! Child processes that are bounded in time, memory and output, and that never outlive Hither.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use super::streams::{Heard, Streams};
use super::transcript::{Counted, Excess, Transcript};
use crate::budget::Budget;

/// The address space of a child, and the most that it may hand over.
const MEMORY: u64 = 8 << 30;
const MOST_OUTPUT: u64 = 1 << 30;
/// clingo flushes after each statement. Waking for each one would halve its speed.
const PAUSE: Duration = Duration::from_micros(300);

pub struct Output {
    pub stdout: Vec<u8>,
    pub stderr: String,
    /// `None` if it cannot be learnt, as in a host that ignores SIGCHLD.
    pub status: Option<ExitStatus>,
}

pub enum Stop {
    /// It did not start.
    Unstarted(io::Error),
    Time,
    Size(Excess),
}

/// A shell that waits for its input to close, which it does however Hither ends, and then kills its process group.
/// It is given no text of the user's.
#[cfg(unix)]
fn reaper(command: &mut Command) -> Option<Child> {
    use std::os::unix::process::CommandExt;
    use std::process::Stdio;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "read line; kill -s KILL 0"]).process_group(0);
    let reaper = shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?;
    command.process_group(reaper.id() as i32);
    Some(reaper)
}

#[cfg(not(unix))]
fn reaper(_: &mut Command) -> Option<Child> {
    None
}

/// Ends the reaper's group. It does not wait for the pipe to close, which a fork of the host may keep open.
fn reap(mut reaper: Child) {
    #[cfg(unix)]
    let _ =
        rustix::process::kill_process_group(rustix::process::Pid::from_child(&reaper), rustix::process::Signal::KILL);
    _ = reaper.wait();
}

/// The most that this process may have, if that is limited.
#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}

#[cfg(target_os = "linux")]
fn limit_memory(child: &Child) {
    use rustix::process::{Pid, Resource, Rlimit, prlimit};
    let most = Some(address_space().map_or(MEMORY, |space| space.min(MEMORY)));
    _ = prlimit(Some(Pid::from_child(child)), Resource::As, Rlimit { current: most, maximum: most });
}

#[cfg(not(target_os = "linux"))]
fn limit_memory(_: &Child) {}

/// A child. It is ended when this is dropped, and so are its own children.
pub struct Running {
    child: Child,
    streams: Streams,
    reaper: Option<Child>,
    has_ended: bool,
    status: Option<ExitStatus>,
}

impl Running {
    pub fn start(mut command: Command) -> Result<Running, Stop> {
        let reaper = reaper(&mut command);
        match Streams::spawn(command) {
            Ok((child, streams)) => {
                limit_memory(&child);
                Ok(Running { child, streams, reaper, has_ended: false, status: None })
            }
            Err(error) => {
                reaper.into_iter().for_each(reap);
                Err(Stop::Unstarted(error))
            }
        }
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Sends a request, and reads until the reply `is_whole` or the child has ended.
    pub fn ask(
        &mut self,
        request: String,
        budget: &Budget,
        counted: Counted,
        is_whole: impl Fn(&Transcript) -> bool,
    ) -> Result<Output, Stop> {
        self.streams.send(request.into(), false);
        self.read(budget, counted, is_whole)
    }

    fn read(
        &mut self,
        budget: &Budget,
        counted: Counted,
        is_whole: impl Fn(&Transcript) -> bool,
    ) -> Result<Output, Stop> {
        // What has been read has yet to be worked on.
        let bytes = address_space().map_or(MOST_OUTPUT, |space| MOST_OUTPUT.min(space / 16));
        let (start, mut transcript) = (Instant::now(), Transcript::new(counted, budget.lines, bytes as usize));
        while !is_whole(&transcript) {
            budget.check();
            if budget.run_time.is_some_and(|time| start.elapsed() > time) {
                return Err(Stop::Time);
            }
            let length = match self.streams.listen() {
                Heard::Output(bytes) => transcript.add_output(bytes).map(|()| bytes.len()).map_err(Stop::Size)?,
                Heard::Messages(bytes) => transcript.add_messages(bytes).map(|()| bytes.len()).map_err(Stop::Size)?,
                Heard::Progress => continue,
                // All that it wrote has been read since it was seen to have ended.
                Heard::Nothing | Heard::End if self.has_ended => break,
                Heard::Nothing | Heard::End => {
                    // There is an error if the system or the host has waited for it.
                    let status = self.child.try_wait();
                    (self.has_ended, self.status) = (!matches!(status, Ok(None)), status.ok().flatten());
                    0
                }
            };
            if length < 1024 && !self.has_ended && !is_whole(&transcript) {
                std::thread::sleep(PAUSE);
            }
        }
        let (stdout, stderr) = transcript.finish();
        Ok(Output { stdout, stderr, status: self.status })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.reaper.take().into_iter().for_each(reap);
        if !self.has_ended && matches!(self.child.try_wait(), Ok(None)) {
            _ = self.child.kill();
            _ = self.child.wait();
        }
    }
}

/// Runs a child to its end.
pub fn run(command: Command, input: &str, budget: &Budget, counted: Counted) -> Result<Output, Stop> {
    let mut running = Running::start(command)?;
    running.streams.send(input.into(), true);
    running.read(budget, counted, |_| false)
}

/// A child that takes one job after another. For each it writes what `run` would read, then to its standard error a line
/// with the job's wait status, and then a zero byte to both streams.
pub struct Server(Running);

impl Server {
    pub fn start(command: Command) -> Result<Server, Stop> {
        Running::start(command).map(Server)
    }

    /// What a job writes; and the server, unless it has ended.
    pub fn ask(mut self, request: String, budget: &Budget, counted: Counted) -> Result<(Output, Option<Server>), Stop> {
        let is_whole =
            |transcript: &Transcript| transcript.output.ends_with(b"\0") && transcript.messages.ends_with(b"\0");
        let mut output = self.0.ask(request, budget, counted, is_whole)?;
        if self.0.has_ended {
            return Ok((output, None));
        }
        output.stdout.pop();
        let (messages, status) = output.stderr.rsplit_once('\n').unwrap_or_default();
        output.status = status.trim_end_matches('\0').parse().ok().and_then(exit_status);
        output.stderr.truncate(messages.len());
        Ok((output, Some(self)))
    }
}

#[cfg(unix)]
fn exit_status(wait_status: i32) -> Option<ExitStatus> {
    Some(std::os::unix::process::ExitStatusExt::from_raw(wait_status))
}

#[cfg(not(unix))]
fn exit_status(_: i32) -> Option<ExitStatus> {
    None
}
