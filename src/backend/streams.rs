//! The three standard streams of a child process. No call here waits for longer than a glance.

use std::io;

#[cfg(unix)]
pub use polled::Streams;
#[cfg(not(unix))]
pub use threaded::Streams;

/// What the child has done meanwhile.
pub enum Heard<'a> {
    Output(&'a [u8]),
    Messages(&'a [u8]),
    /// It has taken some input, or closed a stream.
    Progress,
    Nothing,
    /// Both of its streams have ended.
    End,
}

const CHUNK: usize = 1 << 16;

/// A host that forks gives its copies each descriptor, so closing one tells nobody anything. The input is therefore a socket,
/// which can be shut down for all of them; and no reader waits for the end of a pipe.
#[cfg(unix)]
mod polled {
    use std::io::{Read, Write};
    use std::net::Shutdown;
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;
    use std::process::{Child, Command, Stdio};

    use rustix::event::{PollFd, PollFlags, poll};

    use super::{CHUNK, Heard, io};
    use crate::budget::GLANCE;

    pub struct Streams {
        input: UnixStream,
        unsent: io::Cursor<Vec<u8>>,
        is_last: bool,
        /// The output and the messages, until they end.
        readers: [Option<io::PipeReader>; 2],
        buffer: Vec<u8>,
    }

    impl Streams {
        pub fn spawn(mut command: Command) -> io::Result<(Child, Streams)> {
            let (input, theirs) = UnixStream::pair()?;
            input.set_nonblocking(true)?;
            let mut child =
                command.stdin(OwnedFd::from(theirs)).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
            let pipes = [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
            let readers = pipes.map(|pipe| pipe.map(io::PipeReader::from));
            Ok((
                child,
                Streams { input, unsent: io::Cursor::default(), is_last: false, readers, buffer: vec![0; CHUNK] },
            ))
        }

        /// The bytes go out as the child takes them. If they are the last, its input then ends.
        pub fn send(&mut self, bytes: Vec<u8>, is_last: bool) {
            (self.unsent, self.is_last) = (io::Cursor::new(bytes), is_last);
        }

        /// Whether the child has taken anything.
        fn write(&mut self) -> bool {
            let rest = &self.unsent.get_ref()[self.unsent.position() as usize..];
            let written = match if rest.is_empty() { Ok(0) } else { self.input.write(rest) } {
                Ok(written) => written,
                Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => 0,
                // It has stopped reading.
                Err(_) => rest.len(),
            };
            if written < rest.len() {
                self.unsent.set_position(self.unsent.position() + written as u64);
                return written > 0;
            }
            self.unsent = io::Cursor::default();
            if std::mem::take(&mut self.is_last) {
                _ = self.input.shutdown(Shutdown::Write);
            }
            false
        }

        pub fn listen(&mut self) -> Heard<'_> {
            if self.write() {
                return Heard::Progress;
            }
            let mut waiting: Vec<_> =
                self.readers.iter().flatten().map(|pipe| PollFd::new(pipe, PollFlags::IN)).collect();
            if waiting.is_empty() {
                return Heard::End;
            }
            if !self.unsent.get_ref().is_empty() {
                waiting.push(PollFd::new(&self.input, PollFlags::OUT));
            }
            if poll(&mut waiting, GLANCE.try_into().ok().as_ref()) == Ok(0) {
                return Heard::Nothing;
            }
            let ready = waiting.iter().position(|stream| !stream.revents().is_empty());
            let Some(stream) = ready.and_then(|ready| (0..2).filter(|&at| self.readers[at].is_some()).nth(ready))
            else {
                return Heard::Progress;
            };
            match self.readers[stream].as_mut().map_or(Ok(0), |pipe| pipe.read(&mut self.buffer)) {
                Ok(length @ 1..) if stream == 0 => return Heard::Output(&self.buffer[..length]),
                Ok(length @ 1..) => return Heard::Messages(&self.buffer[..length]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => self.readers[stream] = None,
            }
            Heard::Progress
        }
    }
}

/// Where pipes cannot be polled, each has a thread, which ends with the child.
#[cfg(any(not(unix), test))]
mod threaded {
    use std::io::{Read, Write};
    use std::process::{Child, Command, Stdio};
    use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
    use std::thread;

    use super::{CHUNK, Heard, io};
    use crate::budget::GLANCE;

    /// Bytes, and whether they are output.
    type Chunk = (Vec<u8>, bool);

    pub struct Streams {
        input: Option<Sender<Vec<u8>>>,
        chunks: Receiver<Chunk>,
        buffer: Vec<u8>,
    }

    fn forward(mut pipe: impl Read + Send + 'static, is_output: bool, chunks: SyncSender<Chunk>) -> io::Result<()> {
        let mut buffer = vec![0; CHUNK];
        let copy = move || {
            while let Ok(length @ 1..) = pipe.read(&mut buffer)
                && chunks.send((buffer[..length].to_vec(), is_output)).is_ok()
            {}
        };
        thread::Builder::new().spawn(copy).map(drop)
    }

    impl Streams {
        pub fn spawn(mut command: Command) -> io::Result<(Child, Streams)> {
            let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
            let ((input, texts), (sender, chunks)) = (channel::<Vec<u8>>(), sync_channel(16));
            if let Some(mut pipe) = child.stdin.take() {
                thread::Builder::new().spawn(move || texts.iter().try_for_each(|text| pipe.write_all(&text)))?;
            }
            child.stdout.take().map(|pipe| forward(pipe, true, sender.clone())).transpose()?;
            child.stderr.take().map(|pipe| forward(pipe, false, sender)).transpose()?;
            Ok((child, Streams { input: Some(input), chunks, buffer: Vec::new() }))
        }

        pub fn send(&mut self, bytes: Vec<u8>, is_last: bool) {
            _ = self.input.as_ref().map(|input| input.send(bytes));
            if is_last {
                self.input = None;
            }
        }

        pub fn listen(&mut self) -> Heard<'_> {
            match self.chunks.recv_timeout(GLANCE) {
                Ok((bytes, is_output)) => {
                    self.buffer = bytes;
                    if is_output { Heard::Output(&self.buffer) } else { Heard::Messages(&self.buffer) }
                }
                // A thread may still be passing on what a child that has ended wrote, so only the end of the pipes counts.
                Err(RecvTimeoutError::Timeout) => Heard::Progress,
                Err(RecvTimeoutError::Disconnected) => Heard::End,
            }
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::Command;

    use super::*;

    macro_rules! assert_echoes {
        ($streams:ty) => {
            let mut command = Command::new("sh");
            command.args(["-c", "cat; echo done >&2"]);
            let (mut child, mut streams) = <$streams>::spawn(command).unwrap();
            let (input, mut output, mut messages) = (b"a line\n".repeat(300_000), Vec::<u8>::new(), Vec::<u8>::new());
            streams.send(input.clone(), true);
            loop {
                match streams.listen() {
                    Heard::Output(bytes) => output.extend(bytes),
                    Heard::Messages(bytes) => messages.extend(bytes),
                    Heard::Progress | Heard::Nothing => {}
                    Heard::End => break,
                }
            }
            assert!(child.wait().unwrap().success() && input == output && b"done\n".to_vec() == messages);
        };
    }

    #[test]
    fn more_than_a_pipe_holds_goes_in_and_comes_out() {
        assert_echoes!(polled::Streams);
        assert_echoes!(threaded::Streams);
    }
}
