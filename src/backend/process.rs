//! Child processes that are bounded in time, memory and output, and that never outlive Hither.

use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::interrupt;

#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Option<Duration>,
    /// The most lines of output.
    pub lines: usize,
}

/// The address space of a child, and so the most that it can be asked to hand over.
const MEMORY: u64 = 8 << 30;
const MOST_OUTPUT: usize = 1 << 30;

pub struct Output {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub status: ExitStatus,
}

pub enum Stop {
    /// It did not start.
    Unstarted(io::Error),
    Time,
    Size,
}

/// A shell that waits for its input to close, which it does however Hither ends, and then kills its process group.
/// It is given no text of the user's.
#[cfg(unix)]
fn reaper(command: &mut Command) -> Option<Child> {
    use std::os::unix::process::CommandExt;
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

#[cfg(target_os = "linux")]
fn limit_memory(child: &Child) {
    use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};
    let most = Some(getrlimit(Resource::As).current.map_or(MEMORY, |own| own.min(MEMORY)));
    _ = prlimit(Some(Pid::from_child(child)), Resource::As, Rlimit { current: most, maximum: most });
}

#[cfg(not(target_os = "linux"))]
fn limit_memory(_: &Child) {}

/// Everything up to the end, or `None` once there are more than `lines`.
fn read_lines(mut source: impl Read, lines: usize) -> Option<Vec<u8>> {
    let (mut bytes, mut buffer, mut count) = (Vec::new(), vec![0; 1 << 16], 0);
    while let Ok(length @ 1..) = source.read(&mut buffer) {
        bytes.extend_from_slice(&buffer[..length]);
        count += buffer[..length].iter().filter(|&&byte| byte == b'\n').count();
        if count > lines || bytes.len() > MOST_OUTPUT {
            return None;
        }
        // clingo flushes after each statement. Waking for each one would halve its speed.
        if length < 1024 {
            std::thread::sleep(Duration::from_micros(300));
        }
    }
    Some(bytes)
}

/// The start and the end of a stream of messages, of which a script may write any amount.
fn read_messages(mut source: impl Read) -> String {
    const KEPT: usize = 1 << 16;
    let (mut bytes, mut buffer) = (Vec::new(), vec![0; KEPT]);
    while let Ok(length @ 1..) = source.read(&mut buffer) {
        bytes.extend_from_slice(&buffer[..length]);
        if bytes.len() > 4 * KEPT {
            bytes.drain(KEPT..bytes.len() - KEPT);
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A child with all its streams piped. It is ended when this is dropped, and so are its own children.
pub struct Running {
    pub child: Child,
    reaper: Option<Child>,
}

impl Running {
    pub fn start(mut command: Command) -> io::Result<Running> {
        let mut reaper = reaper(&mut command);
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let child = started.inspect_err(|_| _ = reaper.take().map(|mut reaper| reaper.wait()))?;
        limit_memory(&child);
        Ok(Running { child, reaper })
    }

    fn reap(&mut self) {
        _ = self.reaper.take().map(|mut reaper| reaper.wait());
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
        self.reap();
    }
}

pub fn run(command: Command, input: &str, limits: Limits) -> Result<Output, Stop> {
    let mut running = Running::start(command).map_err(Stop::Unstarted)?;
    let child = &mut running.child;
    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let output = std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
        scope.spawn(move || sender.send(stdout.and_then(|stdout| read_lines(stdout, limits.lines))));
        let stderr = scope.spawn(move || stderr.map(read_messages));
        let stdout =
            interrupt::receive(&receiver, limits.time).ok_or(Stop::Time).and_then(|text| text.ok_or(Stop::Size));
        if stdout.is_err() {
            _ = running.child.kill();
        }
        let status = running.child.wait();
        running.reap();
        let stderr = stderr.join().ok().flatten().unwrap_or_default();
        Ok(Output { stdout: stdout?, stderr, status: status.map_err(Stop::Unstarted)? })
    });
    interrupt::check();
    output
}

/// A child that takes one job after another. For each it writes what `run` would read, then to its standard error a line
/// with the job's wait status, and then a zero byte to both streams.
pub struct Server(Running);

/// A stream up to its next zero byte, after which the server writes nothing until it is asked again.
struct Reply<R> {
    stream: R,
    is_whole: bool,
}

impl<R: Read> Read for Reply<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_whole {
            return Ok(0);
        }
        let length = self.stream.read(buffer)?;
        self.is_whole = buffer[..length].last() == Some(&0);
        Ok(length - usize::from(self.is_whole))
    }
}

impl Server {
    pub fn start(command: Command) -> Result<Server, Stop> {
        Running::start(command).map(Server).map_err(Stop::Unstarted)
    }

    /// What a job writes; and the server, unless it has ended.
    pub fn ask(mut self, request: &str, limits: Limits) -> Result<(Output, Option<Server>), Stop> {
        let running = &mut self.0;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (running.child.stdin.take(), running.child.stdout.take(), running.child.stderr.take())
        else {
            return Err(Stop::Unstarted(io::ErrorKind::BrokenPipe.into()));
        };
        let (mut reply, mut messages) =
            (Reply { stream: stdout, is_whole: false }, Reply { stream: stderr, is_whole: false });
        let (stdout, mut stderr) = std::thread::scope(|scope| {
            let ((sender, receiver), reply) = (mpsc::channel(), &mut reply);
            scope.spawn(|| stdin.write_all(request.as_bytes()));
            scope.spawn(move || sender.send(read_lines(reply, limits.lines)));
            let stderr = scope.spawn(|| read_messages(&mut messages));
            let stdout =
                interrupt::receive(&receiver, limits.time).ok_or(Stop::Time).and_then(|text| text.ok_or(Stop::Size));
            if stdout.is_err() {
                _ = running.child.kill();
                running.reap();
            }
            (stdout, stderr.join().unwrap_or_default())
        });
        interrupt::check();
        let stdout = stdout?;
        if let Some((text, status)) = stderr.rsplit_once('\n')
            && let Ok(status) = status.parse()
            && reply.is_whole
        {
            stderr.truncate(text.len());
            let child = &mut running.child;
            (child.stdin, child.stdout, child.stderr) = (Some(stdin), Some(reply.stream), Some(messages.stream));
            return Ok((Output { stdout, stderr, status: exit_status(status) }, Some(self)));
        }
        drop(stdin);
        Ok((Output { stdout, stderr, status: running.child.wait().map_err(Stop::Unstarted)? }, None))
    }
}

#[cfg(unix)]
fn exit_status(wait_status: i32) -> ExitStatus {
    std::os::unix::process::ExitStatusExt::from_raw(wait_status)
}

#[cfg(not(unix))]
fn exit_status(_: i32) -> ExitStatus {
    ExitStatus::default()
}
