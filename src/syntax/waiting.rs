//! Reading from what may keep a reader waiting, such as a pipe, without missing a cancellation.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::budget::Budget;

#[cfg(target_os = "linux")]
mod system {
    use std::os::unix::fs::OpenOptionsExt;

    use rustix::event::{PollFd, PollFlags, poll};

    use super::{File, Path, io};
    pub use std::os::fd::AsFd as Stream;

    /// It does not wait for a named pipe to have a writer.
    pub fn open(path: &Path) -> io::Result<File> {
        File::options().read(true).custom_flags(rustix::fs::OFlags::NONBLOCK.bits() as i32).open(path)
    }

    pub fn is_ready(stream: &impl Stream) -> bool {
        let ready = poll(&mut [PollFd::new(stream, PollFlags::IN)], crate::budget::GLANCE.try_into().ok().as_ref());
        !matches!(ready, Ok(0) | Err(rustix::io::Errno::INTR))
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use super::{File, Path, io};
    pub use std::io::Read as Stream;

    pub fn open(path: &Path) -> io::Result<File> {
        File::open(path)
    }

    pub fn is_ready(_: &impl Stream) -> bool {
        true
    }
}

pub use system::open;

pub struct Waiting<'a, R>(pub R, pub &'a Budget);

impl<R: Read + system::Stream> Read for Waiting<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Waiting(stream, budget), length) = (self, buffer.len().min(1 << 20));
        loop {
            budget.check();
            if system::is_ready(stream) {
                match stream.read(&mut buffer[..length]) {
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                    read => return read,
                }
            }
        }
    }
}
