//! Runs whole commands in a temporary folder, and takes their time and peak memory.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use itertools::Itertools;

pub struct Run {
    /// `None` if it was stopped.
    pub status: Option<i32>,
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

impl Run {
    /// The lines of output that are no comments or directives.
    pub fn rules(&self) -> usize {
        self.output.lines().filter(|line| !line.trim().is_empty() && !line.starts_with(['%', '#'])).count()
    }

    /// A figure counts only if the answer was right.
    pub fn expecting(&self, status: i32) -> Result<&Run, String> {
        self.status
            .filter(|&own| own != status)
            .map_or(Ok(self), |own| Err(format!("status {own}, not {status}: {}", self.output)))
    }
}

pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> io::Result<Bench> {
        let bench = Bench(tempfile::tempdir()?);
        std::os::unix::fs::symlink(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"),
            bench.0.path().join("examples"),
        )?;
        Ok(bench)
    }

    pub fn write(&self, name: &str, text: &str) -> io::Result<()> {
        fs::write(self.0.path().join(name), text)
    }

    pub fn read(&self, name: &str) -> io::Result<String> {
        fs::read_to_string(self.0.path().join(name))
    }

    pub fn has(&self, program: &str) -> bool {
        self.once(&format!("{program} --help")).is_ok()
    }

    /// The command `hither-alone` is Hither without a prover.
    pub fn within(&self, line: &str, limit: f64) -> io::Result<Run> {
        let (words, output) = (line.split(' ').collect_vec(), self.0.path().join("output"));
        let mut command =
            Command::new(if words[0].starts_with("hither") { env!("CARGO_BIN_EXE_hither") } else { words[0] });
        command.envs((words[0] == "hither-alone").then_some(("HITHER_PROVER", "none")));
        command.args(&words[1..]).current_dir(self.0.path()).env_remove("PYTHONUNBUFFERED");
        let start = Instant::now();
        let mut child = command.stdin(Stdio::null()).stdout(File::create(&output)?).stderr(Stdio::null()).spawn()?;
        let mut megabytes: f64 = 0.0;
        let status = loop {
            match child.try_wait()? {
                Some(status) => break status.code(),
                None if start.elapsed().as_secs_f64() > limit => child.kill()?,
                None => megabytes = megabytes.max(peak(child.id()).unwrap_or(0.0)),
            }
            std::thread::sleep((start.elapsed() / 100).clamp(Duration::from_micros(500), Duration::from_millis(20)));
        };
        Ok(Run { status, seconds: start.elapsed().as_secs_f64(), megabytes, output: fs::read_to_string(output)? })
    }

    pub fn once(&self, line: &str) -> io::Result<Run> {
        let run = self.within(line, 120.0)?;
        run.status.map(|_| run).ok_or_else(|| io::Error::other(format!("`{line}` did not finish")))
    }

    /// The middle one of five runs; of fewer, if they take long.
    pub fn median(&self, line: &str) -> io::Result<Run> {
        let mut runs = vec![self.once(line)?];
        for _ in 0..if runs[0].seconds < 1.0 {
            4
        } else if runs[0].seconds < 5.0 {
            2
        } else {
            0
        } {
            runs.push(self.once(line)?);
        }
        runs.sort_by(|first, second| first.seconds.total_cmp(&second.seconds));
        Ok(runs.swap_remove(runs.len() / 2))
    }
}

/// The most memory that a process has had so far, where the system tells.
fn peak(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}
